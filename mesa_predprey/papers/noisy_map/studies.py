"""The runs behind the paper's figures, and what is measured in them."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey import analysis
from mesa_predprey.claims.declarations import Data, Study, study

PHASES = {"sine": -math.pi / 2, "cosine": 0.0}
NOISES = tuple(float(f"1e{power}") for power in range(-12, -1))
FIELDS = ("prey_1", "prey_2", "predators")
PERIOD = 2000
SITES = 100 * 100

# The share of the lattice from which a region is no pattern. The last was added after the first
# results: one site below ¾ of the maximum is enough to defeat the second.
READINGS = {
    "literal": (math.inf, "any region is a pattern"),
    "whole": (1.0, "the whole lattice is no pattern"),
    "nearly whole": (0.9, "90% of the lattice is no pattern"),
}


def _area(field: str, model: Any) -> float:
    return analysis.mean_pattern_area(model.fields[field])


def _areas(at: Any) -> dict[str, Any]:
    return {f"area_{field}": {"of": partial(_area, field), "at": at} for field in FIELDS}


def studies(is_paper_scale: bool) -> dict[str, Study]:
    many, few = (200, 20) if is_paper_scale else (12, 5)
    both, picture = list(PHASES.values()), {"fields": list(FIELDS), "replicates": 1}
    return {
        "constant": study(
            0.15,
            preset="fig1",
            parameters={"epsilon": [-0.1, 0.1]},
            replicates=few,
            every=20,
            snapshots=picture,
        ),
        "noiseless": study(
            0.35,
            preset="fig2",
            parameters={"epsilon": [-0.1, 0.0, 0.1], "phase": both},
            replicates=few,
            every=20,
        ),
        "faint": study(0.6, preset="fig3", replicates=many, every=20),
        "faint-cosine": study(
            0.6, preset="fig3", parameters={"phase": 0.0}, replicates=few, every=20
        ),
        **{
            f"areas-{name}": study(
                0.15,
                preset="fig4",
                parameters={"noise": list(NOISES), "phase": phase},
                replicates=many if name == "sine" else few,
                every=200,
                measurements=_areas([600, 800, 1200, 1400]),
                snapshots=picture,
            )
            for name, phase in PHASES.items()
        },
        "loud": study(
            0.75,
            preset="fig6",
            replicates=many,
            every=50,
            measurements=_areas({"from": 0, "every": 50}),
            snapshots=picture | {"at": 800},
        ),
    }


def as_read(found: NDArray[Any], reading: str) -> NDArray[Any]:
    return np.where(found < READINGS[reading][0] * SITES, found, 0.0)


def areas(data: Data, field: str, noise: float, phase: str, reading: str) -> NDArray[Any]:
    """Each run's mean pattern area at step 1400."""
    return as_read(data.last(f"areas-{phase}", f"area_{field}", noise=noise), reading)


def repeat_time(steps: NDArray[Any], runs: NDArray[Any]) -> float:
    """The shift, within half a period of that of β, at which the mean best matches itself."""
    mean = np.ma.masked_invalid(runs[:, steps >= PERIOD / 4]).mean(axis=0).filled(np.nan)
    if not np.isfinite(mean).all():
        return np.nan
    spacing = steps[-1] - steps[-2]
    shifts = range(PERIOD // 2 // spacing, 3 * PERIOD // 2 // spacing)
    match = np.array([analysis.site_correlation(mean[:-k, None], mean[k:, None]) for k in shifts])
    return shifts[match.argmax()] * spacing if match.max() > 0.5 else np.nan
