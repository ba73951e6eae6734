"""A series in one number, by name. Studies take them of a model's columns, and of users' data."""

import math

import numpy as np
from numpy.typing import ArrayLike

from mesa_predprey.analysis.fitting import Estimate
from mesa_predprey.analysis.oscillations import lag, period
from mesa_predprey.analysis.populations import extinction_time

# How many series each takes.
SUMMARIES = {"mean": 1, "spread": 1, "last": 1, "period": 1, "extinction_time": 1, "lag": 2}

NOTHING_LEFT = 1e-9  # a density dwindles, but need never reach zero


def summarise(name: str, *series: ArrayLike, dt: float = 1.0, start: float = 0.0) -> Estimate:
    """The summary `name` of values at the times start, start + dt, and so on.

    The spread is the standard deviation. A survivor's time to extinction is infinity. Only a
    period and a lag have an error.
    """
    arrays = [np.asarray(each, dtype=float) for each in series]
    values = arrays[0][-1:] if name == "last" else arrays[0]
    if not values.size:
        return Estimate.failed("the series is empty")
    if not all(np.isfinite(each).all() for each in (values, *arrays[1:])):
        return Estimate.failed("the series has missing or infinite values")
    if name == "period":
        return period(values, dt=dt)
    if name == "lag":
        return lag(*arrays, dt=dt)
    if name == "extinction_time":
        return Estimate(start + dt * extinction_time(values, threshold=NOTHING_LEFT), math.nan)
    return Estimate(float(values.std() if name == "spread" else values.mean()), math.nan)
