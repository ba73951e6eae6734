"""Morris screening: what one large step in each factor does to an output.

A block is a path on a grid of four levels, on which the factors move one at a time, all with one
seed. Then its start is run again with another seed, which is the dummy's step.
"""

import math

import numpy as np

from mesa_predprey.experiments.sensitivity.method import (
    ROUNDING,
    Analysis,
    Method,
    interval_columns,
    with_interval,
)
from mesa_predprey.experiments.studies.conventions import CONFIDENCE, Floats

_LEVELS = 4
_STEP = 2 / 3  # two levels, so that each is visited equally often
_SURE_OF_A_DIRECTION = 0.99


def shares(blocks: int, factors: int, seed: int) -> Floats:
    draws = np.random.default_rng(seed).random((blocks, 2, factors))
    start = (draws[:, :1] * _LEVELS).astype(int)
    turn = draws[:, 1:].argsort()
    has_moved = np.array([*range(factors + 1), 0])[:, None] > turn
    return (start + has_moved * _LEVELS // 2) % _LEVELS / (_LEVELS - 1)


def seeds(factors: int) -> list[int]:
    return [0] * (factors + 1) + [1]


def analyse(values: Floats, shares: Floats, seed: int) -> Analysis:
    from scipy.stats import t

    unit, blocks = np.abs(values).max(), len(values)
    values = values / unit
    directions = np.sign(np.diff(shares[:, :-1], axis=1))  # [block, step, factor]
    changes = np.einsum("bs,bsf->bf", np.diff(values[:, :-1]), directions)
    effects = np.column_stack([changes, values[:, -1] - values[:, 0]]) / _STEP
    mu, sigma = effects.mean(0), effects.std(0, ddof=1)
    mu_star = np.abs(effects).mean(0)

    def reach(spread: Floats, confidence: float = CONFIDENCE) -> Floats:
        return t.ppf((1 + confidence) / 2, blocks - 1) * spread / math.sqrt(blocks)

    error = reach(np.abs(effects).std(0, ddof=1))
    floor = mu_star[-1] + math.sqrt(2) * error[-1]  # that a second dummy would stay below
    # Where a shared seed keeps two runs alike, a small effect shows by its steady direction.
    has_direction = np.abs(mu) > reach(sigma, _SURE_OF_A_DIRECTION) + ROUNDING
    columns = (
        interval_columns("mu_star", mu_star, np.maximum(mu_star - error, 0), mu_star + error)
        | interval_columns("mu", mu, mu - reach(sigma), mu + reach(sigma))
        | {"sigma": sigma}
    )
    noise = map(float, with_interval(_noise_share, values, seed))
    return Analysis(
        {name: column * unit for name, column in columns.items()},
        (mu_star > floor + ROUNDING) | has_direction,
        interval_columns("noise", *noise) | {"mu_star_floor": floor * unit},
    )


def _noise_share(samples: Floats) -> Floats:
    noise = np.mean((samples[..., -1] - samples[..., 0]) ** 2, axis=1) / 2
    whole = samples.var(axis=(1, 2))
    return np.minimum(noise / np.where(whole > ROUNDING**2, whole, np.nan), 1)


MORRIS = Method(
    title="Morris screening",
    default_blocks=20,
    least_blocks=4,
    shares=shares,
    seeds=seeds,
    analyse=analyse,
    index_names=("mu_star", "mu_star_low", "mu_star_high", "mu", "mu_low", "mu_high", "sigma"),
    floor_names=("mu_star_floor",),
)
