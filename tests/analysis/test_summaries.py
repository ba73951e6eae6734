import math

import numpy as np
import pytest

from mesa_predprey.analysis.summaries import SUMMARIES, summarise

TIMES = np.arange(0, 200, 0.5)
LEADER, FOLLOWER = (5 + 2 * np.sin(2 * np.pi * (TIMES - delay) / 20) for delay in (0, 3))


@pytest.mark.parametrize(
    ("name", "expected"),
    [("mean", 5), ("spread", 2**0.5), ("last", LEADER[-1]), ("period", 20), ("lag", 3)],
)
def test_the_summaries_of_a_sine(name, expected):
    series = [LEADER, FOLLOWER][: SUMMARIES[name]]
    assert summarise(name, *series, dt=0.5).value == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("series", "time"),
    [([3, 0, 2, 0, 0], 16), ([0, 0], 10), ([1, 1e-3, 1e-40], 14), ([1, 0, 1], math.inf)],
)
def test_the_time_to_extinction(series, time):
    assert summarise("extinction_time", series, dt=2, start=10).value == time


@pytest.mark.parametrize("name", SUMMARIES)
@pytest.mark.parametrize("series", [[], [1, math.nan], [1, None], [1, math.inf]])
def test_a_series_with_a_hole_has_no_summary(name, series):
    result = summarise(name, *[series] * SUMMARIES[name])
    assert math.isnan(result.value)
    assert "the series" in result.failure


def test_the_last_value_needs_no_others():
    assert summarise("last", [None, 4]).value == 4
