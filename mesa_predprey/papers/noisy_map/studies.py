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

LOUDER = (1e-6, 1e-4, 1e-2)  # than the 1e-7 from which the area is said to be periodic
UNSTEADY = 1e-10
AREA_STEPS = (600, 800, 1200, 1400)

# The readings of pattern area: the column, the share of the lattice from which a region is no
# pattern, and that in words.
READINGS = {
    "literal": ("area", math.inf, "any region is a pattern"),
    "whole": ("area", 1.0, "the whole lattice is no pattern"),
    "nearly": ("area", 0.9, "90% of the lattice is no pattern"),
    "range": ("range_area", math.inf, "¾ of the range, eight neighbours"),
}


def _area(field: str, model: Any) -> float:
    return analysis.mean_pattern_area(model.fields[field])


def _areas(at: Any) -> dict[str, Any]:
    return {f"area_{field}": {"of": partial(_area, field), "at": at} for field in FIELDS}


def _range_area(field: str, model: Any) -> float:
    return analysis.mean_pattern_area(model.fields[field], from_minimum=True, corners=True)


def _both_areas(at: Any, fields: tuple[str, ...]) -> dict[str, Any]:
    return {
        f"{column}_{field}": {"of": partial(measure, field), "at": at}
        for column, measure in (("area", _area), ("range_area", _range_area))
        for field in fields
    }


def _are_prey_equal(model: Any) -> bool:
    return np.array_equal(model.fields["prey_1"], model.fields["prey_2"])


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
        "rounded": study(
            0.45,
            preset="fig2",
            parameters={"epsilon": [-0.1, 0.0, 0.1], "phase": both, "storage_bits": 32},
            replicates=few,
            every=20,
            measurements={"are_prey_equal": _are_prey_equal},
        ),
        "faint": study(0.6, preset="fig3", replicates=many, every=20),
        "faint-cosine": study(
            0.6, preset="fig3", parameters={"phase": 0.0}, replicates=few, every=20
        ),
        **{
            f"area-readings-{name}": study(
                0.15,
                fresh_seeds=True,  # a reading was picked on the usual ones
                preset="fig4",
                parameters={"noise": list(NOISES), "phase": phase},
                replicates=many if name == "sine" else 2 * few,
                every=200,
                measurements=_both_areas(list(AREA_STEPS), FIELDS),
                snapshots=picture,
            )
            for name, phase in PHASES.items()
        },
        # Here a few runs have huge areas, so the paper's number cannot place the prey's peak.
        "area-readings-more": study(
            0.16,
            fresh_seeds=True,
            preset="fig4",
            parameters={"noise": UNSTEADY},
            replicates=3 * many,
            every=1400,
            measurements=_both_areas(list(AREA_STEPS), FIELDS),
        ),
        "loud": study(
            0.75,
            preset="fig6",
            replicates=many,
            every=50,
            measurements=_areas({"from": 0, "every": 50}),
            snapshots=picture | {"at": 800},
        ),
        "first-period": study(
            0.25,
            fresh_seeds=True,  # its runs are pooled with those of "loud"
            preset="fig6",
            steps=PERIOD,
            replicates=2 * many,
            every=PERIOD,
            measurements=_both_areas({"from": 0, "every": 50}, ("prey_1",)),
        ),
        # The area by the range is so level from step 650 to 800 that 400 runs leave its top open.
        "first-period-more": study(
            0.22,
            fresh_seeds=True,
            preset="fig6",
            steps=PERIOD,
            replicates=3 * many if is_paper_scale else 1,
            every=PERIOD,
            measurements={
                "range_area_prey_1": {
                    "of": partial(_range_area, "prey_1"),
                    "at": {"from": 0, "every": 50},
                }
            },
        ),
        "seasons": study(
            0.65,
            fresh_seeds=True,
            preset="fig6",
            parameters={"noise": [1e-9, *LOUDER], "phase": both},
            replicates=few,
            every=PERIOD,
            measurements=_both_areas({"from": 0, "every": 50}, ("prey_1",)),
        ),
    }


def area_series(
    data: Data, name: str, field: str, reading: str, **where: Any
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Steps, and each run's mean pattern area under a reading."""
    column, limit, _ = READINGS[reading]
    steps, found = data.series(name, f"{column}_{field}", **where)
    return steps, np.where(found >= limit * SITES, 0.0, found)


def areas_at_steps(data: Data, field: str, noise: float, phase: str, reading: str) -> NDArray[Any]:
    """The areas behind Fig. 4, of shape (runs, AREA_STEPS)."""
    names = [phase, "more"] if (phase, noise) == ("sine", UNSTEADY) else [phase]
    parts = (area_series(data, f"area-readings-{n}", field, reading, noise=noise) for n in names)
    return np.concatenate([found for _, found in parts])


def areas(data: Data, field: str, noise: float, phase: str, reading: str) -> NDArray[Any]:
    """Each run's mean pattern area at step 1400."""
    return areas_at_steps(data, field, noise, phase, reading)[:, -1]


def repeat_time(steps: NDArray[Any], runs: NDArray[Any]) -> float:
    """The shift, within half a period of that of β, at which the mean best matches itself."""
    mean = np.ma.masked_invalid(runs[:, steps >= PERIOD / 4]).mean(axis=0).filled(np.nan)
    if not np.isfinite(mean).all():
        return np.nan
    spacing = steps[-1] - steps[-2]
    shifts = range(PERIOD // 2 // spacing, 3 * PERIOD // 2 // spacing)
    match = np.array([analysis.site_correlation(mean[:-k, None], mean[k:, None]) for k in shifts])
    return shifts[match.argmax()] * spacing if match.max() > 0.5 else np.nan
