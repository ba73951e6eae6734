"""Connected regions of high density, and how they are arranged."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mesa_predprey.analysis._checks import Floats, numbers, positive


def label_patterns(
    field: ArrayLike,
    *,
    level: float = 0.75,
    periodic: bool = False,
    from_minimum: bool = False,
    corners: bool = False,
) -> NDArray[np.intp]:
    """Number the connected regions where the field is at least `level` × its maximum.

    Cells join along their sides and, with `corners`, at their corners too. With `from_minimum`,
    heights count from the field's minimum instead of from zero, so a uniform field has no region.
    Returns the shape of `field`, [x] or [x, y], with regions numbered from 1 and 0 elsewhere. A
    field that is nowhere positive has no region.
    """
    from scipy import ndimage

    values = numbers(field, "field", 1, 2)
    if not 0 < level <= 1:
        raise ValueError(f"level is {level}. Pass a share of the maximum, above 0 and at most 1.")
    heights = values - values.min() if from_minimum else values
    joins = ndimage.generate_binary_structure(values.ndim, values.ndim if corners else 1)
    is_high = (heights >= level * heights.max()) & (heights > 0)
    labels, count = ndimage.label(is_high, joins, output=np.intp)
    return _joined_across_edges(labels, count, corners) if periodic else labels


def _joined_across_edges(labels: NDArray[np.intp], count: int, corners: bool) -> NDArray[np.intp]:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    seams = [
        (labels.take([0], axis).ravel(), np.roll(labels.take([-1], axis).ravel(), shift))
        for axis in range(labels.ndim)
        for shift in ((-1, 0, 1) if corners else (0,))
    ]
    near, far = np.concatenate(seams, axis=1)
    both = (near > 0) & (far > 0)
    links = coo_array((np.ones(both.sum()), (near[both], far[both])), shape=(count + 1,) * 2)
    # Components are numbered in order of their first member, so the background stays 0.
    return connected_components(links, directed=False)[1].astype(np.intp)[labels]


def pattern_areas(
    field: ArrayLike,
    *,
    level: float = 0.75,
    periodic: bool = False,
    from_minimum: bool = False,
    corners: bool = False,
) -> NDArray[np.intp]:
    """Cells in each region of `label_patterns`, in the order of their numbers."""
    labels = label_patterns(
        field, level=level, periodic=periodic, from_minimum=from_minimum, corners=corners
    )
    return np.bincount(labels.ravel())[1:]


def mean_pattern_area(
    field: ArrayLike,
    *,
    level: float = 0.75,
    periodic: bool = False,
    count_whole: bool = True,
    from_minimum: bool = False,
    corners: bool = False,
) -> float:
    """Mean of `pattern_areas`, or 0 if there is no pattern.

    A nearly uniform field is one region that covers every cell. With `count_whole=False` that is
    no pattern, and gives 0.
    """
    areas = pattern_areas(
        field, level=level, periodic=periodic, from_minimum=from_minimum, corners=corners
    )
    if len(areas) == 0 or (not count_whole and areas[0] == np.size(field)):
        return 0.0
    return float(areas.mean())


def pattern_centres(field: ArrayLike, *, level: float = 0.75, periodic: bool = False) -> Floats:
    """Centre of mass of each region of `label_patterns`, in cells; shape (regions, dimensions)."""
    values = numbers(field, "field", 1, 2)
    labels = label_patterns(values, level=level, periodic=periodic)
    cells = np.nonzero(labels)
    region, mass = labels[cells] - 1, values[cells]
    centres = []
    for index, side in zip(cells, values.shape, strict=True):
        place = index.astype(float)
        if periodic:  # take each cell's image nearest to the region's circular mean
            angle = 2 * np.pi * index / side
            sine, cosine = np.bincount(region, np.sin(angle)), np.bincount(region, np.cos(angle))
            place -= side * np.rint((angle - np.arctan2(sine, cosine)[region]) / (2 * np.pi))
        centres.append(np.bincount(region, mass * place) / np.bincount(region, mass) % side)
    return np.column_stack(centres)


def hexagonal_order(
    points: ArrayLike, *, box: ArrayLike | None = None, local: bool = True
) -> float:
    """The bond order ψ6 of points of shape (n, 2), from each one's six nearest neighbours.

    It is the mean of |ψ6|: 1 on a hexagonal lattice, and about 0.37 for random points. With
    `local=False` it is |mean of ψ6|, which also needs one orientation throughout, and tends to 0
    for random points. `box` is the side, or the two sides, of a periodic space; without it, points
    on the rim lower the result. NaN for fewer than seven points.
    """
    from scipy.spatial import KDTree

    places = numbers(points, "points", 2, empty=True)
    if places.shape[1] != 2:
        raise ValueError(f"points has shape {places.shape}. Pass shape (n, 2).")
    sides = None
    if box is not None:
        if np.shape(box) not in ((), (2,)):
            raise ValueError(f"box is {box}. Pass one side or two.")
        sides = np.broadcast_to(np.asarray(box, dtype=float), 2).copy()
        positive(sides.min(), "box")
        places = places % sides % sides  # twice, since a tiny negative value wraps to the side
    if len(places) < 7:
        return math.nan
    distances, nearest = KDTree(places, boxsize=sides).query(places, 7)
    if (distances[:, 1] == 0).any():
        raise ValueError("Some points coincide, so their bond has no angle. Drop the duplicates.")
    bonds = places[nearest[:, 1:]] - places[:, None]
    if sides is not None:
        bonds -= sides * np.rint(bonds / sides)
    psi = np.exp(6j * np.arctan2(bonds[..., 1], bonds[..., 0])).mean(axis=1)
    return float(np.abs(psi).mean() if local else np.abs(psi.mean()))
