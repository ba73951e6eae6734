"""Which runs are like the data, and what they say of the parameters.

A plain distance between series is mostly chance, and favours runs that are flat. So a regression
learns to guess a run's parameters from its features, and a run is near if the guess for it is near
the guess for the data. The nearer half is kept, and the regression learns again from those.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.experiments.studies.conventions import Floats

_FOLDS = 8
_PENALTIES = np.geomspace(1e-6, 100, 17)  # of ridge regression, for each run
_KEPT = 0.6  # at each stage


class Nearest(NamedTuple):
    """Rows of the runs, with their parameters, and the guess for each less that for the data."""

    rows: NDArray[np.intp]
    parameters: Floats
    guesses: Floats

    @property
    def guessed_parameters(self) -> Floats:
        return self.guesses + (self.parameters - self.guesses).mean(axis=0)

    def adjusted(self, weights: Floats) -> Floats:
        """The shares that each run would have had, if it had matched the data."""
        weights = weights * weights.sum() / (weights**2).sum()  # they add up to the runs' worth
        errors = self.parameters - self.guesses
        design = np.column_stack([np.ones(len(errors)), self.guesses @ _whitening(errors)])
        # Guesses that hardly differ show no slope.
        penalty = np.diag([0.0, *[5.0] * errors.shape[1]])
        solver = np.linalg.solve(design.T * weights @ design + penalty, design.T * weights)
        slopes, leverages = solver @ errors, (design * solver.T).sum(axis=1)
        # A fitted line is nearer to its own points than to a new one, which the data are.
        scatter = (errors - design @ slopes) / (1 - leverages.clip(max=0.5))[:, None]
        # A high rate is guessed less surely than a low one, so each run's scatter is brought to
        # the size that it has at the data (Blum and François 2010).
        sizes = solver @ np.log(abs(scatter) + 0.1 * abs(scatter).mean(axis=0) + 1e-12)
        scatter *= np.exp(sizes[0] - design @ sizes)
        # Mirrored at the bounds, which keeps an even distribution even.
        return 1 - abs(1 - (slopes[0].clip(0, 1) + scatter) % 2)


def nearest(parameters: Floats, offsets: Floats, count: int) -> Nearest:
    """The `count` nearest runs. `offsets[run, feature]` are their features less the data's."""
    rows, guesses = np.arange(len(parameters)), np.zeros(parameters.shape)
    while True:
        known = parameters[rows]
        guesses = guesses + _guessed(_standardised(offsets[rows]), known - guesses)
        distances = ((guesses @ _whitening(known - guesses)) ** 2).sum(axis=1)
        kept = np.sort(np.argsort(distances, kind="stable")[: max(int(_KEPT * len(rows)), count)])
        rows, guesses = rows[kept], guesses[kept]
        if len(rows) <= count:
            return Nearest(rows, parameters[rows], guesses)


def plainly_nearest(offsets: Floats, count: int) -> NDArray[np.intp]:
    """The rows by plain distance, for data that are so unlike all runs that no guess holds."""
    return np.argsort((_standardised(offsets) ** 2).sum(axis=1), kind="stable")[:count]


def _standardised(offsets: Floats) -> Floats:
    """Of like size, with outliers drawn in. The data stay at 0."""
    scales = abs(offsets - np.median(offsets, axis=0)).mean(axis=0)
    varies = scales > 1e-12 * abs(offsets).max(axis=0)
    return 3 * np.arcsinh(offsets[:, varies] / (3 * scales[varies]))


def _guessed(features: Floats, targets: Floats) -> Floats:
    """What ridge regression gives for each run, less what it gives for the data.

    No run's guess is learnt from that run, so that it is as hard to guess as the data are.
    """
    folds = np.arange(len(features)) % _FOLDS
    guesses = np.zeros((len(_PENALTIES), *targets.shape))
    losses = np.zeros((len(_PENALTIES), targets.shape[1]))
    for fold in range(_FOLDS):
        is_held = folds == fold
        x, y = features[~is_held], targets[~is_held]
        centre, mean = x.mean(axis=0), y.mean(axis=0)
        strengths, directions = np.linalg.eigh((x - centre).T @ (x - centre))
        pulls = directions.T @ ((x - centre).T @ (y - mean))
        slopes = directions @ (pulls / (strengths + len(x) * _PENALTIES[:, None])[..., None])
        guesses[:, is_held] = features[is_held] @ slopes
        errors = guesses[:, is_held] - (centre @ slopes)[:, None] + mean - targets[is_held]
        losses += (errors**2).sum(axis=1)
    return guesses[losses.argmin(axis=0), :, np.arange(targets.shape[1])].T


def _whitening(errors: Floats) -> Floats:
    variances, directions = np.linalg.eigh(np.cov(errors.T))
    return directions / np.sqrt(variances.clip(1e-14))
