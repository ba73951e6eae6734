"""The densities that a run begins with."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

STARTS = ("uniform", "jittered", "patch", "gradients")


def expected_start(model: Any) -> list[Any]:
    """Each species' density before chance has its say: a number, or an array to broadcast."""
    x, y = ((np.arange(side) + 0.5) / side for side in model.shape)  # the sites' centres
    x = x[:, None]
    starts = []
    for index, species in enumerate(model.network.species):
        share: Any = 1.0
        if model.initial == "gradients":
            share = 2 * (x, y, 1 - x, 1 - y)[index % 4]
        elif model.initial == "patch" and not species.resident:
            share = _central_patch(model, x, y)
        starts.append(share * getattr(model, species.initial_name))
    return starts


def starting_densities(model: Any) -> NDArray[np.float64]:
    """Indexed [species, x, y]."""
    densities = np.array([np.broadcast_to(each, model.shape) for each in expected_start(model)])
    if model.initial == "jittered":
        densities *= 1 - model.jitter + 2 * model.jitter * model.rng.random(densities.shape)
    return np.ascontiguousarray(densities)


def _central_patch(model: Any, x: NDArray[Any], y: NDArray[Any]) -> NDArray[np.bool_]:
    """A disc, or on a line a stretch. It is never empty."""
    distances = np.hypot((x - 0.5) * model.width, (y - 0.5) * model.height)
    side = min([side for side in model.shape if side > 1], default=1)
    return distances <= max(model.patch_radius * side, distances.min()) + 1e-9
