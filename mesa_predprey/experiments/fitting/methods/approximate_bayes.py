"""Sequential approximate Bayesian computation, for a model with chance in it.

The first round samples the ranges, and each later one samples around the runs that are nearest to
the data so far. Importance weights undo that preference, so the runs of all rounds count. Each run
gets errors of measurement, whose size in each column is fitted beside the parameters.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from mesa_predprey.experiments.fitting.data import Data
from mesa_predprey.experiments.fitting.methods.features import Features, Summary, roughness
from mesa_predprey.experiments.fitting.methods.nearest import nearest, plainly_nearest
from mesa_predprey.experiments.fitting.methods.posterior import Posterior, Simulator, sobol_shares
from mesa_predprey.experiments.studies.conventions import TAILS, Floats
from mesa_predprey.files.reading import counted

_FEWEST_KEPT = 40
_MOST_KEPT = 2000
_DRAWS = 1000
_CENTRES = 200
_ERROR_SIZES = (0.02, 2.0)  # their prior is even in the logarithm, between these × the roughness


class _Proposal:
    """Normal distributions around weighted points, cut off at the bounds."""

    def __init__(self, centres: Floats, least_width: Floats, rng: np.random.Generator) -> None:
        covariance = np.cov(centres.T) + np.diag(least_width**2)
        self._centres, self._root, self._rng = centres, np.linalg.cholesky(covariance), rng
        self._inside = len(self._candidates(20_000)) / 20_000

    def sample(self, count: int) -> Floats:
        found = self._candidates(count)
        while len(found) < count:
            found = np.concatenate([found, self._candidates(20_000)])
        return found[:count]

    def density(self, points: Floats) -> Floats:
        whitening = np.linalg.inv(self._root).T
        centres = self._centres @ whitening
        heights = [
            np.exp(-0.5 * cdist(part @ whitening, centres, "sqeuclidean")).mean(axis=1)
            for part in np.array_split(points, len(points) // 10_000 + 1)
        ]
        volume = np.prod(np.sqrt(2 * np.pi) * self._root.diagonal())
        return np.concatenate(heights) / (volume * max(self._inside, 1e-5))

    def _candidates(self, count: int) -> Floats:
        steps = self._rng.standard_normal((count, len(self._root))) @ self._root.T
        points = self._rng.choice(self._centres, count) + steps
        return points[((points >= 0) & (points <= 1)).all(axis=1)]


class _Draws(NamedTuple):
    points: Floats  # of equal weight
    worth: float  # in runs
    oddest: str | None  # the feature in which the data are unlike the nearest runs, if any


class _Sampler:
    """A point is the shares of the parameters, and then those of the columns' error sizes."""

    def __init__(
        self, simulator: Simulator, data: Data, features: Features, rng: np.random.Generator
    ) -> None:
        self._simulator, self._data, self._features, self._rng = simulator, data, features, rng
        self._count = simulator.dimensions
        self._points = np.empty((0, self._count + len(data.columns)))
        self._offsets = np.empty((0, len(features.names)))
        self._lacking = np.zeros(len(features.names), int)
        self._from_prior = 0
        self._proposals: list[tuple[int, _Proposal]] = []
        self._roughness = data.spreads.copy()
        for index, rows in enumerate(data.is_observed.T):
            if rows.sum() > 4:
                rough = roughness(data.times[rows], data.scaled(data.values)[rows, index])
                self._roughness[index] = max(rough, 1e-3 * data.spreads[index])

    def error_sizes(self, points: Floats) -> Floats:
        least, most = _ERROR_SIZES
        return self._roughness * least * (most / least) ** points[..., self._count :]

    def observe(self, points: Floats) -> tuple[Floats, Floats]:
        """A run at each point: its course, and its features as they would have been measured."""
        # Rounded, so that the last digits of linear algebra do not make other runs of them.
        courses = self._simulator.courses(points[:, : self._count].round(7))
        scaled = self._data.scaled(self._data.at_times(courses))
        errors = self.error_sizes(points)[:, None] * self._rng.standard_normal(scaled.shape)
        features = self._features.of(self._data.measured(scaled, errors))
        return courses, features - self._features.of_data

    def add_round(self, runs: int) -> None:
        if len(self._points) < _FEWEST_KEPT:
            points = sobol_shares(runs, self._points.shape[1], self._rng)
            self._from_prior += runs
        else:
            centres = self.draws(_CENTRES).points
            # Wide enough to reach the whole of a whole number's part of its range.
            widths = abs(self._points - self._centred(self._points)).max(axis=0)
            proposal = _Proposal(centres, np.maximum(widths, 1e-6), self._rng)
            points = proposal.sample(runs)
            self._proposals.append((runs, proposal))
        courses, offsets = self.observe(points)
        is_whole = np.isfinite(self._data.misses(courses)).all(axis=(1, 2))
        self._lacking += (~np.isfinite(offsets[is_whole])).sum(axis=0)
        is_usable = np.isfinite(offsets).all(axis=1)
        self._points = np.concatenate([self._points, points[is_usable]])
        self._offsets = np.concatenate([self._offsets, offsets[is_usable]])
        if not len(self._points):
            raise self._too_few()

    def losses(self) -> list[str]:
        """A sentence for each summary that some runs lack, as one without cycles has no period."""
        return [
            f"There is no {name} in {counted(count, 'run')}, and those could not match the data."
            for name, count in zip(self._features.names, self._lacking.tolist(), strict=True)
            if count
        ]

    def draws(self, count: int) -> _Draws:
        """From the posterior so far."""
        if len(self._points) < _FEWEST_KEPT:
            raise self._too_few()
        kept = int(np.clip(len(self._points) // 8, _FEWEST_KEPT, _MOST_KEPT))
        near = nearest(self._centred(self._points), self._offsets, kept)
        if oddest := self._features.oddest(self._offsets[near.rows]):
            rows = plainly_nearest(self._offsets, kept)
            points, weights = self._points[rows], np.ones(kept)
        else:
            # Any factor that follows from a run's features alone leaves the posterior as it is.
            # This one keeps a run from the thin edge of the sample from outweighing all others.
            weights = self._density(near.guessed_parameters.clip(0, 1))
            weights /= self._density(self._points[near.rows])
            weights = weights.clip(max=weights.mean() * kept**0.5)
            points = near.adjusted(weights)
        weights /= weights.sum()
        marks = (np.arange(count) + self._rng.random()) / count
        chosen = np.searchsorted(weights.cumsum(), marks).clip(max=kept - 1)
        return _Draws(self._rng.permutation(points[chosen]), 1 / (weights**2).sum(), oddest)

    def _too_few(self) -> Exception:
        cause = f"Too few runs ({len(self._points)}) can be compared with the data."
        return self._simulator.nothing_fits(" ".join([cause, *self.losses()]))

    def _density(self, points: Floats) -> Floats:
        """Of the points of all rounds together."""
        from_prior = np.full(len(points), float(self._from_prior))
        return sum((runs * each.density(points) for runs, each in self._proposals), from_prior)

    def _centred(self, points: Floats) -> Floats:
        shares, sizes = np.split(points, [self._count], axis=1)
        return np.column_stack([self._simulator.centred(shares), sizes])


def approximate_bayes(
    simulator: Simulator, data: Data, summaries: Mapping[str, Summary], rng: np.random.Generator
) -> Posterior:
    features = Features(data, summaries)
    sampler, count = _Sampler(simulator, data, features, rng), simulator.dimensions
    for_band = int(np.clip(simulator.runs_left // 12, 40, 400))
    rounds = int(np.clip(simulator.runs_left // 250, 2, 10))
    sampler.add_round(2 * (simulator.runs_left - for_band) // (rounds + 1))
    for left in range(rounds - 1, 0, -1):
        sampler.add_round((simulator.runs_left - for_band) // left)
    draws, worth, oddest = sampler.draws(_DRAWS)

    points = draws[:for_band]
    courses, offsets = sampler.observe(points)
    sizes = sampler.error_sizes(np.median(draws, axis=0))
    # A new point falls outside the quantiles of few points more often than their tails say.
    tail = max((TAILS[0] * (worth + 1) - 1) / (worth - 1), 0)
    low, value, high = np.quantile(draws[:, :count], [tail, 0.5, 1 - tail], axis=0)
    doubts = sampler.losses()
    if worth < 50:
        doubts.append(
            f"The estimates rest on the equivalent of only {worth:.0f} runs. Allow more runs."
        )
    return Posterior(
        low=low,
        value=value,
        high=high,
        draws=draws[:, :count],
        band=_band(data, courses, sampler.error_sizes(points), rng),
        on_bound_within=0.35,
        rivalled=[],
        faults=_faults(data, features, offsets, sizes, oddest),
        doubts=doubts,
    )


def _band(data: Data, courses: Floats, sizes: Floats, rng: np.random.Generator) -> Floats:
    """Where runs at the estimates lie once they are measured, which each is several times."""
    is_whole = np.isfinite(data.misses(courses)).all(axis=(1, 2))
    band = np.full((3, *courses.shape[1:]), np.nan)
    if is_whole.any():
        scaled, sizes = data.scaled(courses[is_whole]), sizes[is_whole]
        errors = sizes * rng.standard_normal((10, *sizes.shape))
        errors = np.concatenate([errors, -errors])  # the same at all steps, for a smooth edge
        for step in range(scaled.shape[1]):
            measured = data.measured(scaled[:, step], errors)
            band[:, step] = np.quantile(measured, [TAILS[0], 0.5, TAILS[1]], axis=(0, 1))
    return data.unscaled(band)


def _faults(
    data: Data, features: Features, offsets: Floats, sizes: Floats, oddest: str | None
) -> list[str]:
    """Whether the data could pass for one of the runs at the estimates."""
    usable = offsets[np.isfinite(offsets).all(axis=1)]
    if len(usable) < len(offsets) / 4:
        return ["most runs at the estimates end early or lack a summary"]
    faults = [
        f"most of the variation in {heading} has to be put down to errors of measurement"
        for heading, size, spread in zip(data.columns.values(), sizes, data.spreads, strict=True)
        if size**2 > 0.5 * spread**2
    ]
    if oddest := oddest or features.oddest(usable):
        faults.insert(0, f"the nearest runs are unlike the data, most of all in {oddest}")
    return faults
