"""How often the intervals hold the truth, and how often an idle parameter is called significant.

    python -m tests.experiments.sensitivity.verification [TRIALS]

The designs and their analysis are the package's, and the "model" is Ishigami's function with noise
and a fourth, idle factor. It prints a table, and fails if an interval holds the truth in under 90%
of the trials, or a false alarm comes in over 5% (10% for Morris, which would rather keep a
parameter than lose one), by more than three standard errors. The tests run it with a few trials;
this command's 400 take about a minute.
"""

import itertools
import math
import sys
from typing import NamedTuple

import numpy as np

from mesa_predprey.experiments.sensitivity.plan import METHODS
from tests.experiments.sensitivity.known import (
    ISHIGAMI_FIRST,
    ISHIGAMI_TOTAL,
    ISHIGAMI_VARIANCE,
    ishigami,
)

LEAST_COVERAGE = 0.9
MOST_FALSE_ALARMS = {"sobol": 0.05, "morris": 0.1}
NOISE_SHARE = 0.75
NOISES = {
    "normal": lambda rng, shape: rng.normal(size=shape),
    "skewed": lambda rng, shape: rng.exponential(size=shape) - 1,
}


class Rate(NamedTuple):
    name: str
    measured: float
    bound: float
    trials: int

    @property
    def is_sound(self):
        error = math.sqrt(self.bound * (1 - self.bound) / self.trials)
        shortfall = (self.bound - self.measured) * (1 if self.bound > 0.5 else -1)
        return shortfall < 3 * error


def trial(method, blocks, noise, in_step, seed):
    """With `in_step`, runs that share a seed share their noise, as few real models' runs do."""
    shares, rng = method.shares(blocks, 4, seed), np.random.default_rng([seed, 7])
    draws = NOISES[noise](rng, shares.shape[:2])
    size = math.sqrt(ISHIGAMI_VARIANCE * NOISE_SHARE / (1 - NOISE_SHARE))
    values = ishigami(*np.moveaxis((2 * shares[..., :3] - 1) * math.pi, 2, 0))
    values += size * (draws[:, method.seeds(4)] if in_step else draws)
    return method.analyse(values, shares, seed)


def rates(name, blocks, noise, in_step, trials):
    case = f"{name}, {blocks} samples, {noise} noise {'in' if in_step else 'out of'} step"
    results = [trial(METHODS[name], blocks, noise, in_step, seed) for seed in range(trials)]
    alarms = np.mean([result.significant[3] for result in results])
    yield Rate(f"{case}: false alarms", alarms, MOST_FALSE_ALARMS[name], trials)
    if name == "sobol":
        for index, known in ("first", ISHIGAMI_FIRST), ("total", ISHIGAMI_TOTAL):
            truth = known * (1 - NOISE_SHARE)
            low, high = ([r.indices[index + end][:3] for r in results] for end in ("_low", "_high"))
            held = np.mean((low <= truth) & (truth <= high), axis=0).min()
            yield Rate(f"{case}: {index}, the least of three", held, LEAST_COVERAGE, trials)
        held = [r.overall["noise_low"] <= NOISE_SHARE <= r.overall["noise_high"] for r in results]
        yield Rate(f"{case}: noise share", np.mean(held), LEAST_COVERAGE, trials)


def main(trials=400):
    sizes, is_sound = [("sobol", 64), ("sobol", 256), ("morris", 10), ("morris", 20)], True
    for size, noise, in_step in itertools.product(sizes, NOISES, (False, True)):
        for rate in rates(*size, noise, in_step, trials):
            print(f"{rate.name:<75} {rate.measured:6.1%}{'' if rate.is_sound else '  FAILS'}")
            is_sound &= rate.is_sound
    return 0 if is_sound else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
