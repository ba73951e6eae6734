"""Values that come with their coordinates, put in their places on a grid."""

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.errors import InputError
from mesa_predprey.files.reading import Reading

_SLACK = 0.1  # of a step, for coordinates that were rounded when they were written


def site_numbers(coordinates: NDArray[np.float64]) -> NDArray[np.int64] | None:
    """The steps from the lowest coordinate to each, or None if they keep to no one step."""
    if not (abs(coordinates) < 1e100).all():
        return None
    levels, inverse = np.unique(coordinates, return_inverse=True)
    gaps = np.diff(levels)
    gaps[gaps <= 1e-12 * abs(levels).max()] = 0  # 0.1 + 0.2 is the same place as 0.3
    steps = gaps / gaps[gaps > 0].min(initial=np.inf)
    if (abs(steps - steps.round()) > _SLACK).any():
        return None
    return np.concatenate([[0], steps.round().cumsum()]).astype(np.int64)[inverse]


def coverage(x: NDArray[np.float64], y: NDArray[np.float64]) -> float:
    """The share of a grid's sites that the points cover, or 0 if they are not on a grid."""
    across, up = site_numbers(x), site_numbers(y)
    if across is None or up is None or not across.any() or not up.any():
        return 0
    if len(np.unique(across + 1j * up)) < len(x):
        return 0
    return len(x) / (int(across.max()) + 1) / (int(up.max()) + 1)


def placed(
    coordinates: dict[str, NDArray[np.float64]],
    values: NDArray[np.float64],
    lines: NDArray[np.int64],
    reading: Reading,
) -> NDArray[np.float64]:
    """The array indexed [x, y]. `coordinates` has x or column first, and then y or row."""
    sites = []
    for axis, given in coordinates.items():
        if np.isnan(given).any():
            line = lines[np.isnan(given).argmax()]
            raise reading.error(f"line {line}", f"{axis} is missing. Put a number there.")
        numbers = site_numbers(-given if axis == "row" else given)  # rows count from the top
        if numbers is None:
            raise InputError(
                f"{reading.path}: the values of {axis} are not evenly spaced, so they make no "
                "grid. Resample the data onto one."
            )
        sites.append(numbers)
    shape = int(sites[0].max()) + 1, int(sites[1].max()) + 1
    reading.check_size(shape)
    flat = sites[0] * shape[1] + sites[1]
    counts = np.bincount(flat, minlength=shape[0] * shape[1])
    if counts.max() > 1:
        first, second = np.flatnonzero(flat == counts.argmax())[:2]
        site = ", ".join(f"{axis} = {given[first]:.12g}" for axis, given in coordinates.items())
        raise reading.error(
            f"line {lines[second]}",
            f"the site {site} is on line {lines[first]} too. Give each site one value.",
        )
    if not counts.all():
        gap = np.unravel_index(counts.argmin(), shape)
        site = ", ".join(
            f"{axis} = {np.interp(at, np.sort(numbers), given[numbers.argsort()]):.12g}"
            for (axis, given), numbers, at in zip(coordinates.items(), sites, gap, strict=True)
        )
        reading.need_nodata("", f"the site {site} has no value")
    grid = np.full(shape, np.nan)
    grid[sites[0], sites[1]] = values
    reading.remark(f"placed by {' and '.join(coordinates)}")
    return grid
