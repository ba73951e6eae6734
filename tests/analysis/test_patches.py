"""Connected regions, and the order of their centres."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from mesa_predprey import analysis as an

FIELD = np.array(
    [
        [4, 3, 0, 0, 4],
        [0, 0, 4, 0, 0],
        [0, 2, 4, 0, 0],
        [0, 0, 4, 0, 0],
    ]
)


def test_regions_join_at_sides_and_across_periodic_edges():
    assert an.pattern_areas(FIELD).tolist() == [2, 1, 3]
    assert an.pattern_areas(FIELD, periodic=True).tolist() == [3, 3]
    assert an.pattern_areas(FIELD, level=0.5).tolist() == [2, 1, 4]
    assert an.mean_pattern_area(FIELD) == an.mean_pattern_area(FIELD, count_whole=False) == 2


def test_both_readings_of_a_nearly_uniform_field():
    field = 1 + 0.01 * FIELD
    assert an.mean_pattern_area(field) == 20
    assert an.mean_pattern_area(field, count_whole=False) == 0
    assert an.mean_pattern_area(0 * field) == 0


@settings(derandomize=True, max_examples=40, deadline=None, database=None)
@given(arrays(bool, array_shapes(max_dims=2, max_side=8), fill=st.nothing()), st.integers(0, 7))
def test_periodic_areas_cover_the_cells_wherever_the_edge_is(field, shift):
    areas = an.pattern_areas(field, periodic=True)
    assert areas.sum() == field.sum()
    assert sorted(areas) == sorted(an.pattern_areas(np.roll(field, shift, -1), periodic=True))


def test_centres_are_weighted_and_wrap():
    centres = an.pattern_centres(FIELD, periodic=True)
    assert centres == pytest.approx(np.array([[0, 5 - 1 / 11], [2, 2]]))
    assert an.pattern_centres(0 * FIELD).shape == (0, 2)


def test_hexagonal_order_tells_a_lattice_from_chance():
    i, j = np.indices((8, 8)).reshape(2, -1)
    points, box = np.column_stack([i + j % 2 / 2, j * math.sqrt(0.75)]), (8, 8 * math.sqrt(0.75))
    assert an.hexagonal_order(points - 2.3, box=box) == pytest.approx(1)
    assert an.hexagonal_order(points, box=box, local=False) == pytest.approx(1)
    assert an.hexagonal_order(points) < 0.9
    scattered = np.random.default_rng(0).random((4000, 2))
    assert an.hexagonal_order(scattered, box=1) == pytest.approx(math.sqrt(math.pi / 24), abs=0.02)
    assert an.hexagonal_order(scattered, box=1, local=False) < 0.05
    assert math.isnan(an.hexagonal_order(points[:6]))
