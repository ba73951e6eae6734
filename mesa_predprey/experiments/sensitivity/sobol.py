"""Sobol indices of a model's mean response, as shares of an output's whole variance.

A block has two random points, A and B. Its runs are, in this order:

    A                                       seed 0
    A with one factor from B, for each      seed 0
    A, for the dummy                        seed 1
    A, the reference                        seed 2
    B                                       seed 3

SciPy compares each of the others with the reference, so every total index holds all of the noise,
whether or not a change of the factor puts the random numbers out of step. The first run differs
from the reference by noise alone. Its total index is the noise share, and its indices are taken
off the others. What then remains of the noise cancels as far as a shared seed keeps two runs alike.
With no noise, the indices are exactly those of the usual design.
"""

import warnings

import numpy as np

from mesa_predprey.experiments.sensitivity.method import (
    ROUNDING,
    Analysis,
    Method,
    interval_columns,
    with_interval,
)
from mesa_predprey.experiments.studies.conventions import Floats


def shares(blocks: int, factors: int, seed: int) -> Floats:
    from scipy.stats import qmc

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")  # the docs say so
        points = qmc.Sobol(2 * factors, rng=np.random.default_rng(seed)).random(blocks)
    is_from_b = np.eye(factors + 4, factors, k=-1, dtype=bool)
    is_from_b[-1] = True
    return np.where(is_from_b, points[:, None, factors:], points[:, None, :factors])


def seeds(factors: int) -> list[int]:
    return [0] * (factors + 1) + [1, 2, 3]


def analyse(values: Floats, shares: Floats, seed: int) -> Analysis:
    estimates = np.array(with_interval(_indices, values / np.abs(values).max(), seed))
    first, total = estimates[:, 0, 1:], estimates[:, 1, 1:]  # estimate, low and high
    floors = np.abs(first[:, -1]).max(), np.abs(total[:, -1]).max()
    stands_out = [
        (estimate > floor + ROUNDING) & (low > 0)
        for (estimate, low, _), floor in zip((first, total), floors, strict=True)
    ]
    noise = np.minimum(estimates[:, 1, 0], 1)
    return Analysis(
        interval_columns("first", *first) | interval_columns("total", *total),
        stands_out[0] | stands_out[1],
        interval_columns("noise", *noise) | {"first_floor": floors[0], "total_floor": floors[1]},
    )


def _indices(samples: Floats) -> Floats:
    """[sample, first or total, run]: the noise share, then each factor's index and the dummy's."""
    from scipy.stats import sobol_indices

    count, blocks, runs = samples.shape
    # SciPy takes a power of two. Blocks at the mean add nothing to any sum, and change no ratio.
    size = 1 << (blocks - 1).bit_length()
    padded = np.zeros((runs, count, size))
    padded[..., :blocks] = np.moveaxis(samples, 2, 0) - samples[..., -2:].mean((1, 2))[:, None]
    result = sobol_indices(func={"f_AB": padded[:-2], "f_A": padded[-2], "f_B": padded[-1]}, n=size)
    indices = np.stack([np.atleast_2d(result.first_order), np.atleast_2d(result.total_order)], 1)
    indices[..., 1:] -= indices[..., :1]
    indices[np.ptp(samples[..., -2:], axis=(1, 2)) <= ROUNDING] = np.nan
    return indices


SOBOL = Method(
    title="Sobol indices",
    default_blocks=256,
    least_blocks=16,
    shares=shares,
    seeds=seeds,
    analyse=analyse,
    index_names=("first", "first_low", "first_high", "total", "total_low", "total_high"),
    floor_names=("first_floor", "total_floor"),
)
