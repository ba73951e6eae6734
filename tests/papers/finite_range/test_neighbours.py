import numpy as np
import pytest

from mesa_predprey.core.kernels.compiler import kernel
from mesa_predprey.papers.finite_range.neighbours import find_neighbours, happens


def brute_force(points, places, reach):
    gaps = np.abs(places[:, None] - points[None])
    squared = (np.minimum(gaps, 1 - gaps) ** 2).sum(axis=2)
    return (squared < reach * reach).sum(axis=1).tolist()


@kernel
def count_within(near, places, i):
    """The count as a birth or death sees it: the first threshold that it does not pass."""
    low, high = 0, len(near.points) + 1
    while low < high:
        middle = (low + high) // 2
        if happens(near, places, i, 1.0, float(middle)):
            low = middle + 1
        else:
            high = middle
    return low


def counts(points, places, reach):
    points, places = np.array(points, float), np.array(places, float)
    near = find_neighbours(points, reach)
    return [count_within(near, places, i) for i in range(len(places))]


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("size", [0, 1, 7, 40, 3000])
@pytest.mark.parametrize("reach", [0, 1e-4, 0.02, 0.125, 0.3, 0.4999, 0.5, 0.6, 0.7072, 5])
def test_against_brute_force(dimensions, size, reach):
    rng = np.random.default_rng(size)
    points = rng.random((size, dimensions)) ** 2  # crowded near the seam
    places = np.concatenate([rng.random((150, dimensions)), points[:50]])
    assert counts(points, places, reach) == brute_force(points, places, reach)


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("reach", [1 / 64, 5 / 64, 0.25, 31 / 64])
def test_points_on_cell_borders_and_exactly_at_the_range(dimensions, reach):
    points = np.random.default_rng(1).integers(64, size=(2000, dimensions)) / 64
    assert counts(points, points[:200], reach) == brute_force(points, points[:200], reach)


def test_wrap_around():
    assert counts([[0.99], [0.5]], [[0.01]], 0.03) == [1]
    assert counts([[0.99, 0.99], [0.99, 0.5]], [[0.01, 0.01]], 0.03) == [1]


def test_zero_distance_counts():
    assert counts([[0.3]] * 100, [[0.3]], 1e-9) == [100]


@pytest.mark.parametrize("reach", [0.5, 0.75, 1, 3])
def test_half_the_ring_counts_everyone_once(reach):
    assert counts(np.arange(64)[:, None] / 64, [[0.0], [0.37]], reach) == [64, 64]
