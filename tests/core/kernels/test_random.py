import math

import numba
import numpy as np
import pytest
from scipy import stats

from mesa_predprey.core.kernels import random


def test_each_lane_is_numpys_sfc64():
    stream = random.new_stream(np.random.default_rng(1))
    states = stream.reshape(4, random.LANES).T.copy()
    words = np.empty(50 * random.LANES + 3, np.uint64)
    random.fill_words(stream, words)
    for lane, state in enumerate(states):
        reference = np.random.SFC64()
        reference.state = reference.state | {"state": {"state": state}}
        ours = words[lane :: random.LANES]
        np.testing.assert_array_equal(ours, reference.random_raw(ours.size))


def test_the_ziggurats_layers_have_equal_areas_up_to_the_peak():
    areas = random._EDGES[1:-1] * np.diff(random._HEIGHTS[1:])
    assert areas == pytest.approx(random._EDGES[0] * random._HEIGHTS[1], rel=1e-9)


def test_normals_in_the_body_and_far_in_the_tail():
    stream, normals = random.new_stream(np.random.default_rng(1)), np.empty(10**6)
    edges = np.array([-np.inf, -4.4, *np.linspace(-4, 4, 161), 4.4, np.inf])
    counts = 0
    for _ in range(10):
        random.fill_normals(stream, normals)
        counts += np.histogram(normals, edges)[0]
    assert stats.chisquare(counts, np.diff(stats.norm.cdf(edges)) * 10**7).pvalue > 1e-4
    for lag in (1, random.LANES):
        assert abs(np.mean(normals[lag:] * normals[:-lag])) < 4 / math.sqrt(normals.size)


def test_exponentials_are_the_logarithms_of_the_same_words():
    @numba.njit
    def exponentials(words):
        return np.array([random.to_exponential(word) for word in words])

    spread = np.random.default_rng(1).integers(0, 2**64, 10**4, np.uint64)
    powers = np.uint64(1) << np.arange(64, dtype=np.uint64)
    words = np.concatenate([spread, powers, ~powers, -powers, np.array([0, 2**64 - 1], np.uint64)])
    expected = -np.log1p(-((words >> np.uint64(11)) * 2.0**-53))
    np.testing.assert_allclose(exponentials(words), expected, rtol=1e-15)
