"""The comparison itself, on samples whose distributions are known."""

import numpy as np
import pytest

from tests.twins.comparison import disagreements


def as_runs(values):
    return [{"size": value} for value in values]


def test_equal_distributions_agree_however_skewed():
    rng = np.random.default_rng(0)
    for _ in range(200):
        first, second = rng.lognormal(0, 2, (2, 100))
        assert disagreements(as_runs(first), as_runs(second)) == {}


def test_a_shifted_mean_is_noticed():
    first, second = np.random.default_rng(0).normal(size=(2, 200))
    assert list(disagreements(as_runs(first), as_runs(second + 1))) == ["mean of size"]


def test_a_wider_distribution_is_noticed():
    first, second = np.random.default_rng(0).normal(size=(2, 400))
    assert list(disagreements(as_runs(first), as_runs(2 * second))) == ["variance of size"]


def test_a_sample_too_small_to_disagree_is_refused():
    with pytest.raises(AssertionError, match="too few runs"):
        disagreements(as_runs([0] * 10), as_runs([1] * 10))
