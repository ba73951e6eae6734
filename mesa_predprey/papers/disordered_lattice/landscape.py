"""Where the animals start, and the rate that each site gets."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

PATCH_RADIUS = 5
PATCH_PREDATORS = 10
SEA_PREY_PER_SITE = 5
SEA_PREDATORS = 5

Counts = NDArray[np.int64]


def truncated_normal(mean: float, spread: float, quantiles: NDArray[np.float64]) -> NDArray:
    """Quantiles of a Gaussian that is redrawn until it falls in [0, 1].

    From fixed quantiles, a site keeps its rank when the mean or the spread changes mid-run.
    """
    low, high = ndtr(-mean / spread), ndtr((1 - mean) / spread)
    return np.clip(mean + spread * ndtri(low + quantiles * (high - low)), 0, 1)  # rounding only


def scattered(
    shape: tuple[int, int], prey: int, predators: int, capacity: int, rng: np.random.Generator
) -> tuple[Counts, Counts]:
    """Put each animal on a random site; one that finds its site full draws again."""
    totals = np.zeros(shape[0] * shape[1], np.int64)
    while homeless := prey + predators - int(totals.sum()):
        open_sites = np.flatnonzero(totals < capacity)
        arrivals = np.bincount(rng.choice(open_sites, homeless), minlength=totals.size)
        totals = np.minimum(totals + arrivals, capacity)
    animals = rng.permutation(np.repeat(np.arange(totals.size), totals))
    hunters = np.bincount(animals[:predators], minlength=totals.size)
    return (totals - hunters).reshape(shape), hunters.reshape(shape)


def patch_sites(shape: tuple[int, int]) -> list[tuple[int, int]]:
    """The disc around the centre, as far as it lies on the lattice."""
    width, height = shape
    steps = range(-PATCH_RADIUS, PATCH_RADIUS + 1)
    disc = [(x, y) for x in steps for y in steps if x * x + y * y <= PATCH_RADIUS**2]
    sites = [(width // 2 + x, height // 2 + y) for x, y in disc]
    return [(x, y) for x, y in sites if 0 <= x < width and 0 <= y < height]


def prey_patch(shape: tuple[int, int]) -> tuple[Counts, Counts]:
    """The start of Fig. 2d: a disc with a prey on each site, and predators at its centre."""
    prey = np.zeros(shape, np.int64)
    prey[tuple(np.transpose(patch_sites(shape)))] = 1
    return prey, _at_centre(shape, PATCH_PREDATORS)


def prey_sea(shape: tuple[int, int]) -> tuple[Counts, Counts]:
    """The start of Fig. 3: prey everywhere, and predators at the centre."""
    return np.full(shape, SEA_PREY_PER_SITE, np.int64), _at_centre(shape, SEA_PREDATORS)


def _at_centre(shape: tuple[int, int], count: int) -> Counts:
    counts = np.zeros(shape, np.int64)
    counts[shape[0] // 2, shape[1] // 2] = count
    return counts
