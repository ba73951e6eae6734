"""The least-squares fit of a model that has no chance in it.

A Sobol sample of the ranges gives the starts, and SciPy searches from each. The best end is then
polished, with each column weighted by its own scatter, which maximises the likelihood.
"""

import numpy as np
from scipy import optimize

from mesa_predprey.experiments.fitting.data import Data
from mesa_predprey.experiments.fitting.methods.intervals import (
    Optimum,
    error_sizes,
    posterior_around,
)
from mesa_predprey.experiments.fitting.methods.lockstep import Evaluate, in_lockstep
from mesa_predprey.experiments.fitting.methods.posterior import Posterior, Simulator, sobol_shares
from mesa_predprey.experiments.studies.conventions import Floats

_MOST_STARTS = 64
_ITERATIONS = 35  # that a start is expected to need
_REWEIGHTINGS = 3
# A cycle with the wrong period fits a long series no better than any other, and there a search
# gets stuck. So every other start fits the beginning of the data first.
_HORIZONS = ((1.0,), (0.3, 0.6, 1.0))


class _Trials:
    """Runs the model, and remembers each point's sums of squares."""

    def __init__(self, simulator: Simulator, data: Data) -> None:
        self._simulator, self._data = simulator, data
        self._shares: list[Floats] = []
        self._squares: list[Floats] = []

    def __call__(self, shares: Floats) -> Floats:
        misses = self._data.misses(self._simulator.courses(shares))
        self._shares.append(shares)
        self._squares.append(np.nan_to_num((misses**2).sum(axis=1), nan=np.inf, posinf=np.inf))
        return misses

    @property
    def shares(self) -> Floats:
        return np.concatenate(self._shares)

    @property
    def squares(self) -> Floats:
        """[point, column], and infinite for a run that ended early."""
        return np.concatenate(self._squares)

    def best(self, sizes: Floats) -> int:
        return int((self.squares / sizes**2).sum(axis=1).argmin())


class _Search:
    """Minimises the squares with each stage's weights in turn. `cost` is their final sum."""

    def __init__(self, start: Floats, stages: list[Floats], tolerance: float) -> None:
        self._shares, self._stages, self._tolerance = start, stages, tolerance
        self._known: dict[bytes, Floats] = {}
        self.cost = np.inf

    def __call__(self, evaluate: Evaluate) -> None:
        for weights in self._stages:
            start = self._shares.clip(1e-9, 1 - 1e-9)  # as SciPy would move it off a bound
            if not np.isfinite(self._residuals(start, weights, evaluate)).all():
                return
            with np.errstate(all="ignore"):  # SciPy divides by a slope of 0 where nothing matters
                self._shares = optimize.least_squares(
                    self._residuals,
                    start,
                    self._slopes,
                    bounds=(0, 1),
                    ftol=self._tolerance if weights is self._stages[-1] else 0.05,
                    xtol=self._tolerance / 100,
                    gtol=1e-12,
                    max_nfev=3 * _ITERATIONS,
                    args=[weights, evaluate],
                ).x

    def _residuals(self, shares: Floats, weights: Floats, evaluate: Evaluate) -> Floats:
        if not np.isfinite(shares).all():
            return np.full(weights.size, np.inf)
        if (key := shares.tobytes()) not in self._known:
            self._known[key] = evaluate(shares.clip(0, 1)[None])[0]
            self.cost = np.fmin(self.cost, ((self._known[key] * self._stages[-1]) ** 2).sum())
        return (self._known[key] * weights).ravel()

    def _slopes(self, shares: Floats, weights: Floats, evaluate: Evaluate) -> Floats:
        nudges = 1e-4 * shares.clip(0.02) * np.where(shares > 0.5, -1, 1)
        beside = (evaluate(shares + np.diag(nudges)) * weights).reshape(len(shares), -1)
        changes = beside - self._residuals(shares, weights, evaluate)
        return np.where(np.isfinite(changes), changes, 0.0).T / nudges


def least_squares(simulator: Simulator, data: Data, rng: np.random.Generator) -> Posterior:
    trials, count = _Trials(simulator, data), simulator.dimensions
    sizes = np.ones(len(data.columns)) if data.is_relative else data.spreads
    starts = max(simulator.runs_left // (_ITERATIONS * max(count + 1, 6)), 2)
    sample = sobol_shares(simulator.runs_left // 8, count, rng)
    misses = trials(sample)
    if not np.isfinite(trials.squares).all(axis=1).any():
        raise simulator.nothing_fits("No run has a number at each of the data's times.")

    searches = [
        _Search(start, [_weights(data, sizes, horizon) for horizon in horizons], 1e-3)
        for start, horizons in _starts(sample, misses, data, sizes, min(starts, _MOST_STARTS))
    ]
    for_slopes = 2 * count + 1
    in_lockstep(searches, trials, int(0.8 * simulator.runs_left) - for_slopes)
    doubts = _agreement(searches, data, sizes)
    for _ in range(_REWEIGHTINGS if len(sizes) > 1 else 1):
        best = trials.shares[trials.best(sizes)]
        polish = _Search(best, [_weights(data, sizes, 1.0)], 1e-7)
        has_ended = in_lockstep([polish], trials, simulator.runs_left - for_slopes)
        index = trials.best(sizes)
        sizes = error_sizes(data, trials.squares[index], count)
        if not has_ended:
            doubts = ["The budget ran out before the search had converged. Allow more runs."]
            break
    optimum = Optimum(index, trials.shares, trials.squares, doubts)
    return posterior_around(optimum, simulator, data, rng)


def _weights(data: Data, sizes: Floats, horizon: float) -> Floats:
    """For each time and column, with 0 beyond a share of the observed times."""
    rows = np.flatnonzero(data.is_observed.any(axis=1))
    last = rows[min(max(round(horizon * len(rows)), 4), len(rows)) - 1]
    return (np.arange(len(data.times)) <= last)[:, None] / sizes


def _starts(
    sample: Floats, misses: Floats, data: Data, sizes: Floats, count: int
) -> list[tuple[Floats, tuple[float, ...]]]:
    """The points that do best up to the first horizon of each kind of search."""
    starts: list[tuple[Floats, tuple[float, ...]]] = []
    for horizons in _HORIZONS:
        costs = ((misses * _weights(data, sizes, horizons[0])) ** 2).sum(axis=(1, 2))
        best = np.argsort(costs, kind="stable")[: count // len(_HORIZONS)]
        starts += [(sample[index], horizons) for index in best if np.isfinite(costs[index])]
    return starts


def _agreement(searches: list[_Search], data: Data, sizes: Floats) -> list[str]:
    costs = np.array([search.cost for search in searches])
    variation = (data.is_observed * (data.spreads / sizes) ** 2).sum()
    if (costs <= 1.05 * costs.min() + 0.002 * variation).sum() > 1:
        return []
    return [
        f"Only one of {len(searches)} starts led to the best fit, so a better one may have been "
        "missed. Allow more runs, or narrow the ranges."
    ]
