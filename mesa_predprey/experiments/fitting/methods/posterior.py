"""What either method of fitting needs, and what it finds.

Both work in *shares*: each free parameter as its place in its range, from 0 to 1.
"""

import dataclasses
import math
from typing import Protocol

import numpy as np
from scipy.stats import qmc

from mesa_predprey.experiments.studies.conventions import Floats


class Simulator(Protocol):
    """The model, as a function of the shares."""

    @property
    def dimensions(self) -> int: ...

    @property
    def runs_left(self) -> int: ...

    def courses(self, shares: Floats) -> Floats:
        """A round of runs: [run, step, column] for `shares[run]`. One that ends early has NaN."""

    def centred(self, shares: Floats) -> Floats:
        """The shares, with each whole number's moved to the middle of the part that it has."""

    def nothing_fits(self, cause: str) -> Exception:
        """The error for a search that finds too few runs to go on with."""


@dataclasses.dataclass(frozen=True, eq=False)
class Posterior:
    """Estimates in shares, and the fitted model in the data's units."""

    low: Floats
    value: Floats
    high: Floats
    draws: Floats  # [draw, parameter], all of equal weight
    band: Floats  # [low or middle or high, step, column], in which the data should lie
    on_bound_within: float  # how near to a bound a value is on it, in widths of its interval
    rivalled: list[int]  # the parameters for which a separate optimum fits as well
    faults: list[str]  # why the fit is poor
    doubts: list[str]  # why the search may not be complete


def sobol_shares(count: int, dimensions: int, rng: np.random.Generator) -> Floats:
    """An even sample of the ranges."""
    sampler = qmc.Sobol(dimensions, rng=rng)
    return sampler.random_base2(math.ceil(math.log2(count)))[:count]
