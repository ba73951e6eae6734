"""Starting fields. The paper gives none, only that patterns need an uneven one."""

import numpy as np
from numpy.typing import NDArray

_PATCHES = 5
_PATCH_RADIUS = 0.05  # as a share of the shorter side, like the bump's
_BUMP_RADIUS = 0.1
_SCATTERED_SHARE = 0.005  # of the cells, for each species


def scattered(
    share: float, shape: tuple[int, int], rng: np.random.Generator
) -> NDArray[np.float64]:
    """An empty field, but for a density of 1 on that share of the cells, for each species."""
    return (rng.random((2, *shape)) < share).astype(float)


def starting_fields(
    kind: str, shape: tuple[int, int], fixed_point: tuple[float, float], rng: np.random.Generator
) -> NDArray[np.float64]:
    """Prey and predators, of shape (2, *shape)."""
    if kind == "random":
        return rng.random((2, *shape))
    if kind == "scattered":
        return scattered(_SCATTERED_SHARE, shape, rng)
    start = np.ones((2, *shape))  # the other starts are in units of the fixed point
    x, y = (axis + 0.5 for axis in np.indices(shape, sparse=True))  # cell centres

    def distance_to(share_x: float, share_y: float) -> NDArray[np.float64]:
        return np.hypot(x - share_x * shape[0], y - share_y * shape[1]) / min(shape)

    if kind == "gradients":
        start[0], start[1] = 2 * x / shape[0], 2 * y / shape[1]
    elif kind == "jittered":
        start *= 2 * rng.random(start.shape)
    elif kind == "patches":
        start[1] = 0
        for centre in rng.random((_PATCHES, 2)):
            start[1][distance_to(*centre) <= max(_PATCH_RADIUS, 1 / min(shape))] = 1
    elif kind == "radial":
        start[1] += np.exp(-((distance_to(0.5, 0.5) / _BUMP_RADIUS) ** 2))
    elif kind == "uniform":
        start[1] = 0.5  # off the fixed point, where nothing would move
    return start * np.reshape(fixed_point, (2, 1, 1))
