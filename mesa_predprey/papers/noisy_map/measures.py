"""What the runs say about each claim of Fiasconaro et al."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey import analysis
from mesa_predprey.claims.declarations import Data
from mesa_predprey.claims.evidence import Measured, bootstrap, mean_of, share_of
from mesa_predprey.papers.noisy_map import studies as runs
from mesa_predprey.papers.noisy_map.studies import NOISES, PERIOD, PHASES

STRONG = 0.8  # a correlation
NO_PATTERN = 5  # sites: one and its neighbours

_EARLIER_STEPS = runs.AREA_STEPS[:-1]


def with_constant_beta(column: str, epsilon: float, data: Data) -> Measured:
    steps, series = data.series("constant", column, epsilon=epsilon)
    return mean_of(np.ma.masked_invalid(series[:, steps >= 500]).mean(axis=1).filled(np.nan))


def share_of_time(name: str, sign: int, epsilon: float, phase: str, data: Data) -> Measured:
    where = {"epsilon": epsilon, "phase": PHASES[phase]}
    steps, r12 = data.series(name, "r12", **where)
    found = mean_of((sign * r12[:, steps >= PERIOD] > STRONG).mean(axis=1))
    if name != "rounded":
        return found
    equal = data.last(name, "are_prey_equal", **where).astype(bool)
    return found.noting(
        f"The prey end equal to the last bit in {equal.sum()} of {equal.size} runs."
    )


def repeat_time(name: str, column: str, data: Data, **where: Any) -> Measured:
    steps, series = data.series(name, column, **where)
    return bootstrap(partial(runs.repeat_time, steps), series)


def swing(name: str, data: Data) -> Measured:
    steps, r12 = data.series(name, "r12")
    late = r12[:, steps >= PERIOD]
    return mean_of(np.minimum(late.max(axis=1), -late.min(axis=1)))


def timing(name: str, data: Data) -> Measured:
    steps, r12 = data.series(name, "r12")
    found = r12[:, np.isin(steps, runs.AREA_STEPS)]
    note = f"r12 is {', '.join(f'{value:+.2f}' for value in found.mean(axis=0))}."
    return mean_of(np.abs(found - [-1, -1, 1, 1]).max(axis=1)).noting(note)


def _by_noise(data: Data, field: str, phase: str, reading: str, *steps: int) -> list[NDArray[Any]]:
    """For each noise, the areas of shape (runs, steps)."""
    wanted = np.isin(runs.AREA_STEPS, steps)
    return [runs.areas_at_steps(data, field, q, phase, reading)[:, wanted] for q in NOISES]


def _means(*groups: NDArray[Any]) -> NDArray[Any]:
    return np.array([group.mean(axis=0) for group in groups])


def _peak_powers(*groups: NDArray[Any]) -> NDArray[Any]:
    return np.log10(NOISES)[_means(*groups).argmax(axis=0)]


def _rises(*groups: NDArray[Any]) -> NDArray[Any]:
    """At each step, the largest mean area at a middling noise over the larger of the two ends."""
    means = _means(*groups)
    return means[1:-1].max(axis=0) / np.maximum(means[0], means[-1])


def best_noise(field: str, phase: str, reading: str, data: Data) -> Measured:
    groups = _by_noise(data, field, phase, reading, 1400)
    means = _means(*groups)[:, 0]
    first, second = np.argsort(-means, kind="stable")[:2]
    note = (
        f"The area is {means[first]:.0f} ({len(groups[first])} runs), against {means[second]:.0f} "
        f"at {NOISES[second]:.0e} ({len(groups[second])})."
    )
    return bootstrap(lambda *g: _peak_powers(*g)[0], *groups).noting(note)


def rise(phase: str, reading: str, data: Data) -> Measured:
    return bootstrap(lambda *g: _rises(*g)[0], *_by_noise(data, "prey_1", phase, reading, 1400))


def earlier_rise(phase: str, reading: str, data: Data) -> Measured:
    groups = _by_noise(data, "prey_1", phase, reading, *_EARLIER_STEPS)
    each = ", ".join(f"{ratio:.2f}" for ratio in _rises(*groups))
    return bootstrap(lambda *g: _rises(*g).min(), *groups).noting(f"In turn: {each}.")


def earlier_peaks(phase: str, reading: str, data: Data) -> Measured:
    groups = _by_noise(data, "prey_1", phase, reading, *_EARLIER_STEPS)
    each = ", ".join(f"1e{power:.0f}" for power in _peak_powers(*groups))
    found = bootstrap(lambda *g: np.abs(_peak_powers(*g) + 9).max(), *groups)
    return found.noting(f"The peaks are at {each}.")


def homogeneous(phase: str, data: Data) -> Measured:
    return share_of(runs.areas(data, "prey_1", 1e-11, phase, "literal") == runs.SITES)


def patterned(phase: str, data: Data) -> Measured:
    return share_of(runs.areas(data, "prey_1", 1e-9, phase, "nearly") > NO_PATTERN)


def loudest_area(phase: str, data: Data) -> Measured:
    return mean_of(runs.areas(data, "prey_1", 1e-2, phase, "literal"))


def periodicity(phase: str, data: Data) -> Measured:
    def likeness(areas: NDArray[Any]) -> float:
        mean = np.log1p(areas[:, steps >= PERIOD / 4].mean(axis=0))[:, None]
        shift = PERIOD // (steps[1] - steps[0])
        return analysis.site_correlation(mean[:-shift], mean[shift:])

    groups = []
    for noise in (1e-9, *runs.LOUDER):
        steps, areas = data.series("seasons", "area_prey_1", noise=noise, phase=PHASES[phase])
        groups.append(areas)
    found = bootstrap(lambda *louder: np.min(list(map(likeness, louder))), *groups[1:])
    return found.noting(f"At 1e-9 it is {likeness(groups[0]):.2f}.")


def step_of_largest_area(phase: str, reading: str, data: Data) -> Measured:
    names = ["first-period"] if phase == "sine" else ["seasons"]
    if phase == "sine":
        names.append("first-period-more" if reading == "range" else "loud")
    parts = []
    for name in names:
        steps, areas = runs.area_series(
            data, name, "prey_1", reading, noise=1e-4, phase=PHASES[phase]
        )
        parts.append(areas[:, is_early := (steps > 0) & (steps <= PERIOD)])
    pooled = np.concatenate(parts)
    found = bootstrap(lambda group: steps[is_early][group.mean(axis=0).argmax()], pooled)
    return found.noting(f"{len(pooled)} runs.")
