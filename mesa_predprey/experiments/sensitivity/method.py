"""What a method of sensitivity analysis provides, and the intervals that both of them use."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.experiments.studies.conventions import TAILS, Floats

ROUNDING = 1e-12  # differences below this share are those of floating point

_RESAMPLES = 500
_VALUES_AT_ONCE = 2**16


class Analysis(NamedTuple):
    """Of one output: columns with an entry for each factor and the dummy, and single figures."""

    indices: dict[str, Floats]
    significant: NDArray[np.bool_]
    overall: dict[str, float]


class Method(NamedTuple):
    """Its runs come in blocks, which are independent of each other.

    `shares` takes the numbers of blocks and of factors, and a seed. It gives each run's place in
    each factor's range, from 0 to 1, indexed [block, run, factor]. More blocks change none of the
    first. `seeds` takes the number of factors, and says which of a block's seeds each run has.
    `analyse` takes an output's values [block, run], those shares, and a seed.
    """

    title: str
    default_blocks: int
    least_blocks: int
    shares: Callable[[int, int, int], Floats]
    seeds: Callable[[int], list[int]]
    analyse: Callable[[Floats, Floats, int], Analysis]
    index_names: tuple[str, ...]
    floor_names: tuple[str, ...]


def with_interval(
    statistic: Callable[[Floats], Floats], values: Floats, seed: int
) -> tuple[Floats, Floats, Floats]:
    """A statistic, and the ends of its percentile bootstrap interval over the blocks.

    `statistic` takes values [sample, block, run], and gives a result for each sample.
    """
    rng, blocks = np.random.default_rng([seed, 1]), len(values)
    at_once = max(_VALUES_AT_ONCE // values.size, 1)
    sizes = [min(at_once, _RESAMPLES - done) for done in range(0, _RESAMPLES, at_once)]
    results = [statistic(values[rng.integers(blocks, size=(size, blocks))]) for size in sizes]
    low, high = np.nanquantile(np.concatenate(results), TAILS, axis=0)
    estimate = statistic(values[None])[0]
    return estimate, np.minimum(low, estimate), np.maximum(high, estimate)


def interval_columns(name: str, estimate: Any, low: Any, high: Any) -> dict[str, Any]:
    return {name: estimate, f"{name}_low": low, f"{name}_high": high}
