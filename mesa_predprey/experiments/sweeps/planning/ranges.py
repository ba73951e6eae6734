"""Ranges of a parameter: evenly spaced, or sampled together."""

import dataclasses
import math
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.errors import InputError, unknown
from mesa_predprey.experiments.sweeps.planning.settings import MOST_POINTS, options_of, whole_number

_SCALES = ("linear", "log")
_METHODS = ("latin-hypercube", "sobol")


@dataclasses.dataclass(frozen=True)
class Range:
    """From `start` to `end`, both included. Without a `count`, a design samples it."""

    parameter: Parameter
    start: float
    end: float
    logarithmic: bool
    count: int | None

    def spaced(self, count: int) -> list[Any]:
        """`count` even steps. Whole numbers that would come twice come once."""
        values = [self._between(self.start, self.end, i / (count - 1)) for i in range(1, count - 1)]
        if isinstance(self.parameter.default, int):
            values = [round(value) for value in values]
        return list(dict.fromkeys([self.start, *values, self.end]))

    def at(self, share: float) -> Any:
        """The value at a share from 0 up to 1. Whole numbers at the ends get their full part."""
        low, high = sorted((self.start, self.end))
        if isinstance(self.parameter.default, int):
            return min(math.floor(self._between(low, high + 1, share)), high)
        return min(max(self._between(low, high, share), low), high)

    def _between(self, start: float, end: float, share: float) -> float:
        if self.logarithmic:
            value = 10 ** (math.log10(start) * (1 - share) + math.log10(end) * share)
        else:
            value = start * (1 - share) + end * share
            value = 0.0 if abs(value) < 1e-14 * abs(end - start) else value
        # 0.3 as typed, not 0.30000000000000004: the same point and seed, on any processor.
        return float(f"{value:.12g}")


def parse_range(parameter: Parameter, given: Mapping[str, Any]) -> Range:
    """The range that {from, to, count, scale} describes."""
    what = f"the range of {parameter.name}"
    options_of(what, given, ("from", "to", "count", "scale"), ("from", "to"))
    if isinstance(parameter.default, bool | str) or parameter.choices:
        raise InputError(f"{parameter.name} cannot take a range. List its values.")
    one_number = dataclasses.replace(parameter, per_site=False)
    start, end = one_number.validate(given["from"]), one_number.validate(given["to"])
    scale = given.get("scale", "linear")
    if scale not in _SCALES:
        raise unknown("scale", scale, _SCALES)
    if scale == "log" and min(start, end) <= 0:
        raise InputError(f"On a log scale, {what} must lie above 0. Raise its lower end.")
    count = given.get("count")
    if count is not None:
        count = whole_number(f"count in {what}", count, 2, MOST_POINTS)
    return Range(parameter, start, end, scale == "log", count)


def sample(design: Mapping[str, Any], ranges: Sequence[Range], seed: int) -> list[dict[str, Any]]:
    """The points of a {method, points} design over `ranges`."""
    from scipy.stats import qmc  # half a second that other designs need not pay

    options_of("design", design, ("method", "points"), ("method", "points"))
    if design["method"] not in _METHODS:
        raise unknown("design method", design["method"], _METHODS)
    count = whole_number("points in design", design["points"], 1, MOST_POINTS)
    if not ranges:
        raise InputError(
            "The design has nothing to sample. Give a parameter a range with no count, "
            "such as { from = 0.1, to = 0.9 }."
        )
    ranges = sorted(ranges, key=lambda r: r.parameter.name)  # whatever order they were given in
    sampler = qmc.Sobol if design["method"] == "sobol" else qmc.LatinHypercube
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")  # the docs say so
        shares = sampler(len(ranges), rng=np.random.default_rng(seed)).random(count).tolist()
    points = (tuple(r.at(share) for r, share in zip(ranges, row, strict=True)) for row in shares)
    names = [r.parameter.name for r in ranges]
    return [dict(zip(names, point, strict=True)) for point in dict.fromkeys(points)]
