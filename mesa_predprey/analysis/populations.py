"""Growth and extinction."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mesa_predprey.analysis._checks import Floats, numbers, times_for
from mesa_predprey.analysis.fitting import Estimate, Fit, is_resolved, least_squares


@dataclass(frozen=True)
class Logistic(Fit):
    """capacity / (1 + exp(−rate (t − midpoint))). Call it with times to get the curve.

    The errors are standard errors; `residual` is the r.m.s. misfit as a share of the capacity.
    """

    capacity: float
    rate: float
    midpoint: float
    capacity_error: float
    rate_error: float
    residual: float

    def __call__(self, times: ArrayLike) -> Floats:
        return _logistic(np.asarray(times, dtype=float), self.capacity, self.rate, self.midpoint)


def _logistic(t: Floats, capacity: float, rate: float, midpoint: float) -> Floats:
    return capacity * (1 + np.tanh(rate * (t - midpoint) / 2)) / 2


def fit_logistic(series: ArrayLike, times: ArrayLike | None = None) -> Logistic:
    """Fit logistic growth. Fails unless the series rises from under half to 90% of the capacity."""
    values = numbers(series, "series", 1)
    moments = times_for(values, times)
    top, span = float(values.max()), float(np.ptp(moments))
    if top <= 0 or span == 0:
        return Logistic.failed("the series does not grow")
    t, y = (moments - moments[0]) / span, values / top
    early, middle, late = (t[np.argmax(y >= level)] for level in (0.25, 0.5, 0.75))
    fit = least_squares(_logistic, t, y, [1.0, 2 / max(late - early, t[1]), middle])
    if isinstance(fit, str):
        return Logistic.failed(fit)
    (capacity, rate, midpoint), (capacity_error, rate_error, _) = fit
    if not (is_resolved(capacity, capacity_error) and is_resolved(rate, rate_error)):
        return Logistic.failed("the data do not determine a positive rate and capacity")
    curve = _logistic(t, capacity, rate, midpoint)
    if curve[0] > 0.5 * capacity or curve[-1] < 0.9 * capacity:
        return Logistic.failed("the series does not cover both the rise and the plateau")
    return Logistic(
        capacity=capacity * top,
        rate=rate / span,
        midpoint=float(moments[0] + midpoint * span),
        capacity_error=capacity_error * top,
        rate_error=rate_error / span,
        residual=math.sqrt(np.mean((curve - y) ** 2)) / capacity,
    )


def extinction_time(
    series: ArrayLike, times: ArrayLike | None = None, *, threshold: float = 0.0
) -> float:
    """The time from which the series stays at or below `threshold`; infinity if it survives."""
    values = numbers(series, "series", 1)
    moments = times_for(values, times)
    gone = np.flatnonzero(values > threshold).max(initial=-1) + 1
    return float(moments[gone]) if gone < len(values) else math.inf


def mean_extinction_time(times: ArrayLike, *, duration: float) -> Estimate:
    """Mean lifetime, and its standard error, from the `extinction_time` of runs of one duration.

    Survivors count for `duration`: the maximum-likelihood estimate for a constant risk. With no
    survivors it is the plain mean. Fails if fewer than two runs died out.
    """
    given = np.asarray(times, dtype=float)
    died = given != math.inf
    watched = numbers(np.where(died, given, duration), "times", 1)
    if watched.min() < 0 or watched.max() > duration:
        raise ValueError(f"times lie outside 0 to {duration}. Pass the runs' full duration.")
    deaths = int(died.sum())
    if deaths < 2:
        return Estimate.failed("fewer than two runs died out; run for longer")
    mean = float(watched.sum()) / deaths
    spread = float(watched.std(ddof=1)) if died.all() else mean
    return Estimate(mean, spread / math.sqrt(deaths))
