"""A measurement with its uncertainty, from independent runs."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import stats

_RESAMPLES = 200
_FEWEST_RUNS = 3


class Measured(NamedTuple):
    """A value, its standard error and its 95% interval. What is unknown is NaN."""

    value: float
    error: float
    low: float
    high: float
    note: str = ""

    def blurred(self, reach: float) -> "Measured":
        """Also unsure by up to `reach` either way, such as half the gap between levels tried."""
        error = math.hypot(self.error, reach / math.sqrt(3))
        return self._replace(error=error, low=self.low - reach, high=self.high + reach)

    def noting(self, note: str) -> "Measured":
        return self._replace(note=f"{self.note} {note}".strip())


def exact(value: float) -> Measured:
    """The result of theory or of a deterministic run."""
    return Measured(float(value), 0.0, float(value), float(value))


def mean_of(values: ArrayLike) -> Measured:
    """The mean over runs. Runs whose measurement failed are left out, and counted in the note."""
    given = np.asarray(values, float)
    sound = given[np.isfinite(given)]
    if 2 * sound.size <= given.size:
        return undecided(math.nan, "The measurement failed in half of the runs or more.")
    error = sound.std(ddof=1) / math.sqrt(sound.size) if sound.size > 1 else math.nan
    failed = given.size - sound.size
    note = f"It failed in {failed} of {given.size} runs." if failed else ""
    return _with_interval(sound.mean(), error, sound.size).noting(note)


def over_runs(values: ArrayLike) -> Measured:
    """The one result of a deterministic study, or the mean over the runs of a random one."""
    return exact(np.ravel(values)[0]) if np.size(values) == 1 else mean_of(values)


def share_of(outcomes: ArrayLike) -> Measured:
    """The share of runs in which something holds, with Wilson's interval."""
    runs, hits = np.size(outcomes), int(np.count_nonzero(outcomes))
    low, high = stats.binomtest(hits, runs).proportion_ci(method="wilson")
    error = math.sqrt(hits * (runs - hits) / runs**3)
    return Measured(hits / runs, error, low, high, f"{hits} of {runs} runs.")


def bootstrap(statistic: Callable[..., Any], *groups: NDArray[Any]) -> Measured:
    """A statistic of whole ensembles. Each group, with runs along its first axis, is resampled."""
    rng = np.random.default_rng(0)
    with np.errstate(all="ignore"):  # a statistic that is undefined is NaN, and reported
        value = float(statistic(*groups))
        if not math.isfinite(value):
            return undecided(math.nan, "The measurement failed.")
        draws = np.array([
            statistic(*(group[rng.integers(len(group), size=len(group))] for group in groups))
            for _ in range(_RESAMPLES)
        ], float)  # fmt: skip
    sound, runs = draws[np.isfinite(draws)], min(map(len, groups))
    if sound.size < 0.9 * _RESAMPLES:
        return undecided(value, "The measurement fails in over a tenth of the resamples.")
    return _with_interval(value, sound.std() * math.sqrt(runs / max(runs - 1, 1)), runs)


def _with_interval(value: float, error: float, runs: int) -> Measured:
    if runs < _FEWEST_RUNS:
        return undecided(value, "There are too few runs for an error.")
    reach = float(stats.t.ppf(0.975, runs - 1) * error)
    return Measured(float(value), float(error), value - reach, value + reach)


def undecided(value: float, note: str) -> Measured:
    """A value with no interval, on which no verdict can rest."""
    return Measured(float(value), math.nan, math.nan, math.nan, note)
