"""The result of every estimate that can fail, and the least squares behind it."""

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from mesa_predprey.analysis._checks import Floats

_LEAST_EXPLAINED = 0.8  # share of the variance; below it, the curve has the wrong shape


@dataclass(frozen=True, kw_only=True)
class Fit:
    """Base of all fitted results. If a fit failed, `failure` says why and every number is NaN."""

    failure: str | None = None

    @property
    def ok(self) -> bool:
        return self.failure is None

    def __bool__(self) -> bool:
        return self.ok

    @classmethod
    def failed(cls, reason: str) -> Self:
        """A result that holds nothing but the reason."""
        blanks = {field.name: math.nan for field in fields(cls) if field.name != "failure"}
        return cls(failure=reason, **blanks)


@dataclass(frozen=True)
class Estimate(Fit):
    """One number and its uncertainty, whose kind each function states."""

    value: float
    error: float


def least_squares(
    curve: Callable[..., Floats], x: Floats, y: Floats, guess: Sequence[float]
) -> tuple[list[float], list[float]] | str:
    """Best parameters and their standard errors, or the reason why there are none."""
    from scipy.optimize import OptimizeWarning, curve_fit

    if len(x) < len(guess) + 2:
        return f"{len(x)} points are too few; the fit needs {len(guess) + 2}"
    if y.min() == y.max():
        return "the data are constant"
    scale = np.abs(y).max()
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", OptimizeWarning)  # its infinite errors are refused later
        try:
            best, covariance = curve_fit(lambda x, *p: curve(x, *p) / scale, x, y / scale, guess)
        except RuntimeError:
            return "the fit did not converge"
        explained = 1 - np.mean(((curve(x, *best) - y) / scale) ** 2) / np.var(y / scale)
        errors = np.sqrt(np.diag(covariance))
    if not explained >= _LEAST_EXPLAINED:
        return f"the curve explains under {_LEAST_EXPLAINED:.0%} of the variance"
    return best.tolist(), errors.tolist()


def is_resolved(value: float, error: float) -> bool:
    """Whether a quantity that must be positive is so by three standard errors."""
    return math.isfinite(value) and value > 3 * error


def vertex(x: Floats, y: Floats) -> float:
    """Where the parabola through three points turns; the middle one must be the highest."""
    left, right = (y[1] - y[0]) / (x[1] - x[0]), (y[2] - y[1]) / (x[2] - x[1])
    if left == right:
        return float(x[1])
    return float((x[0] + x[1]) / 2 + (x[2] - x[0]) / 2 * left / (left - right))
