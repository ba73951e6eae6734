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


def test_heights_from_the_minimum_ignore_an_even_background():
    assert an.pattern_areas(100 + FIELD, from_minimum=True).tolist() == [2, 1, 3]
    assert an.mean_pattern_area(100 + FIELD, from_minimum=True, corners=True) == 3
    assert an.mean_pattern_area(np.ones((3, 3)), from_minimum=True) == 0


def flooded_areas(field, periodic):
    """The regions' sizes with eight neighbours, by filling them one cell at a time."""
    left, areas = set(map(tuple, np.argwhere(field))), []
    while left:
        region = [left.pop()]
        for cell in region:
            for step in np.ndindex(3, 3):
                near = np.add(cell, step) - 1
                if (near := tuple(near % field.shape if periodic else near)) in left:
                    left.remove(near)
                    region.append(near)
        areas.append(len(region))
    return sorted(areas)


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(st.integers(0, 10**6), array_shapes(min_dims=2, max_dims=2, max_side=8), st.booleans())
def test_regions_that_join_at_corners_are_those_of_a_flood_fill(seed, shape, periodic):
    field = np.random.default_rng(seed).random(shape) < 0.3
    areas = an.pattern_areas(field, periodic=periodic, corners=True)
    assert sorted(areas) == flooded_areas(field, periodic)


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
