"""How sure a least-squares optimum is, from the model's slopes there, and whether it fits well."""

from typing import NamedTuple

import numpy as np
from scipy import stats

from mesa_predprey.experiments.fitting.data import Data
from mesa_predprey.experiments.fitting.methods.posterior import Posterior, Simulator
from mesa_predprey.experiments.studies.conventions import TAILS, Floats

_DRAWS = 1000
_LEAST_ERROR = 1e-4  # of a column's spread. Smaller misses are the integrator's own
_CHANCE = (
    "Chance played no part in the first runs, but it does at the best fit, so the intervals are "
    "too narrow. Narrow the ranges to that region, and fit again."
)


class Optimum(NamedTuple):
    """Which is the best of all the shares tried, with their sums of squares for each column."""

    best: int
    tried: Floats
    squares: Floats
    doubts: list[str]


def error_sizes(data: Data, squares: Floats, parameters: int) -> Floats:
    """Each column's standard error of measurement, from its sum of squares at the optimum."""
    counts = data.is_observed.sum(axis=0)
    units = np.ones(len(counts)) if data.is_relative else data.spreads
    free = 1 - parameters / counts.sum()
    pooled = units**2 * (squares / units**2).sum() / (free * counts.sum())
    # A column that the parameters could match exactly would otherwise get all the weight.
    variances = np.where(counts > parameters + 3, squares / (free * counts), pooled)
    return np.maximum(np.sqrt(variances), _LEAST_ERROR * data.spreads)


def posterior_around(
    optimum: Optimum, simulator: Simulator, data: Data, rng: np.random.Generator
) -> Posterior:
    best, count = optimum.tried[optimum.best], simulator.dimensions
    nudges = np.diag(1e-3 * best.clip(0.02))
    points = np.concatenate([[best], best + nudges, best - nudges]).clip(0, 1)
    courses = simulator.courses(points)
    misses, curves = data.misses(courses), data.scaled(courses)
    if not np.isfinite(misses[0]).all():
        raise simulator.nothing_fits("The best run did not finish when it was repeated.")
    squares = (misses[0] ** 2).sum(axis=0)
    sizes = error_sizes(data, squares, count)

    slopes = (_slopes(points, misses) / sizes).reshape(count, -1)
    strengths, directions = np.linalg.eigh(slopes @ slopes.T)
    strengths = strengths.clip(0)
    root = directions / np.sqrt(strengths + 1e-4)  # of the covariance, which must be finite
    reach = stats.t.ppf(TAILS[1], data.is_observed.sum() - count)
    margins = reach * np.sqrt((root**2).sum(axis=1))
    # Any point that fits as well belongs in the intervals, such as another start's optimum.
    rivals = optimum.tried[((optimum.squares - squares) / sizes**2).sum(axis=1) <= reach**2]
    ends = np.concatenate([[best - margins, best + margins], rivals]).clip(0, 1)

    root = directions / np.sqrt(strengths + 1)  # no wider than the ranges
    doubt = (np.einsum("psc,pq->qsc", _slopes(points, curves), root) ** 2).sum(axis=0)
    width = reach * np.sqrt(doubt + sizes**2)
    band = data.unscaled(np.stack([curves[0] - width, curves[0], curves[0] + width]))
    if not data.can_be_negative:
        band[0] = np.maximum(band[0], np.minimum(band[1], 0))
    doubts = optimum.doubts
    if not np.allclose(squares, optimum.squares[optimum.best], 1e-6, sizes**2 * 1e-6):
        doubts = [*doubts, _CHANCE]
    return Posterior(
        low=ends.min(axis=0),
        value=best,
        high=ends.max(axis=0),
        draws=_within_ranges(best, root, rng),
        band=band,
        on_bound_within=0.01,
        rivalled=np.flatnonzero((abs(rivals - best) > 3 * margins + 1e-3).any(axis=0)).tolist(),
        faults=_faults(data, misses[0]),
        doubts=doubts,
    )


def _slopes(points: Floats, results: Floats) -> Floats:
    """Central differences, [parameter, ...], or one-sided ones where a run ended early."""
    count, slopes = points.shape[1], []
    is_sound = (np.isfinite(results) | ~np.isfinite(results[0])).all(axis=(1, 2))
    for index in range(count):
        up, down = (side if is_sound[side] else 0 for side in (1 + index, 1 + count + index))
        distance = points[up, index] - points[down, index]
        slopes.append((results[up] - results[down]) / (distance or 1))
    return np.array(slopes)


def _within_ranges(centre: Floats, root: Floats, rng: np.random.Generator) -> Floats:
    """Draws from a normal distribution that is cut off at the bounds."""
    draws = centre + rng.standard_normal((200 * _DRAWS, len(centre))) @ root.T
    outside = abs(draws - draws.clip(0, 1)).sum(axis=1)
    return draws[np.argsort(outside, kind="stable")[:_DRAWS]].clip(0, 1)


def _faults(data: Data, misses: Floats) -> list[str]:
    faults = []
    for index, heading in enumerate(data.columns.values()):
        left = misses[data.is_observed[:, index], index]
        unexplained = (left**2).mean() / data.spreads[index] ** 2
        if unexplained < 1e-3 or len(left) < 4:
            continue
        likeness = left[1:] @ left[:-1] / (left @ left)
        if unexplained > 0.5:
            explained = f"only {1 - unexplained:.0%}" if unexplained < 0.99 else "none"
            faults.append(f"the model explains {explained} of the variation in {heading}")
        elif likeness > max(0.5, 3 / len(left) ** 0.5):
            faults.append(f"the model stays above or below {heading} for long stretches")
    return faults
