"""The runs behind the results that the abstract and appendix describe."""

import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey import analysis
from mesa_predprey.claims.declarations import Data, Study, study
from mesa_predprey.papers.life_cycle.presets import PRESETS

SIGMAS = (0.5, 1.0, 2.0, 4.0)
SETTLED = 300
GRIDS = {"coarse": "fig11a", "fine, same occupancy": "fig11b", "fine, same animals": "fig12b"}

_STRIDE, _STRIDES, _BLOCK = 10, 10, 10


def _diffusivity(model: Any) -> float:
    """⟨r²⟩ / 4t of animals so sparse that they hardly meet."""
    walkers, places = copy.deepcopy(model), []
    for _ in range(_STRIDES + 1):
        places.append([a.pos for a in sorted(walkers.agents, key=lambda a: a.unique_id)])
        walkers.run(_STRIDE)
    moves = (np.diff(places, axis=0) + model.width / 2) % model.width - model.width / 2
    return float(np.mean(moves**2) / (2 * _STRIDE))


def _patchiness(model: Any) -> float:
    """The variance of prey in blocks, over that of the same prey placed at random."""
    prey = model.fields["prey"]
    blocks = prey.reshape(-1, _BLOCK, model.height // _BLOCK, _BLOCK).sum(axis=(1, 3))
    return blocks.var() / (_BLOCK**2 * prey.var()) if prey.var() else np.nan


def _pattern_size(model: Any) -> float:
    """The prey's correlation length as a share of the side, which is the same in real space."""
    profile = analysis.correlation_function(model.fields["prey"])
    return analysis.correlation_length(profile).value / model.width


def studies(is_paper_scale: bool) -> dict[str, Study]:
    runs, settled = (20 if is_paper_scale else 6), {"from": SETTLED, "every": 25}
    start = {"width": 200, "height": 200, "prey_sigma": 1.0, "predator_sigma": 1.0}
    start |= {"initial_prey_density": 0.2, "initial_predator_density": 0.02}
    return {
        "alone": study(0.2, preset="logistic", replicates=runs),
        "cycles": study(
            0.9,
            preset="cycles",
            steps=1500,
            replicates=runs,
            measurements={"patchiness": {"of": _patchiness, "at": settled}},
            snapshots={
                "fields": ["prey", "predators"],
                "at": [600, 630, 660, 690],
                "replicates": 1,
            },
        ),
        "walkers": study(
            0.05,
            steps=0,
            parameters={
                "width": 600,
                "height": 600,
                "initial_prey_density": 0.0005,
                "initial_predator_density": 0.0,
                "prey_maturity": 10**9,
                "prey_lifespan": 10**9,
                "prey_sigma": list(SIGMAS),
            },
            replicates=runs,
            measurements={"diffusivity": _diffusivity},
        ),
        "grids": study(
            1.5,
            steps=800,
            design=[
                start | dict(PRESETS[preset].parameters) | {"label": label}
                for label, preset in GRIDS.items()
            ],
            replicates=60 if is_paper_scale else runs,
            measurements={"size": {"of": _pattern_size, "at": settled}},
            snapshots={"fields": ["prey"], "at": 100, "replicates": 1},
        ),
    }


def settled_runs(data: Data, name: str, column: str, **where: Any) -> NDArray[np.float64]:
    steps, runs = data.series(name, column, **where)
    return runs[:, steps >= SETTLED]


def row_means(runs: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each run's mean over the steps at which there is a value."""
    return np.ma.masked_invalid(runs).mean(axis=1).filled(np.nan)
