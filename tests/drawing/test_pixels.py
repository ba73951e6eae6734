import numpy as np

from mesa_predprey.drawing.film import Film
from mesa_predprey.drawing.pixels import colour_limits, combined_image, field_image
from tests.small import small


def test_x_runs_right_and_y_up():
    field = np.zeros((4, 3))
    field[3, 2] = 1
    single = field_image("prey", field, (0, 1))
    combined = combined_image({"a": field, "b": 0 * field}, {"a": (0, 1), "b": (0, 1)})
    for image in (single, combined):
        brightness = np.asarray(image.convert("L"))
        assert brightness.shape == (3, 4)
        assert np.argwhere(brightness == brightness.max()).tolist() == [[0, 3]]


def test_rounding_errors_are_not_drawn_as_a_pattern():
    low, high = colour_limits(np.array([0.5, 0.5 + 1e-15]))
    assert high - low > 0.5
    assert colour_limits(np.zeros(3)) == colour_limits(np.zeros(3, int)) == (0, 1)


def test_a_field_below_zero_is_not_drawn_blank():
    assert colour_limits(np.array([-3, 0, 1])) == (-3, 1)
    assert colour_limits(np.array([-3, -1])) == colour_limits(np.array([-3.0, -1.0])) == (-3, 0)


def test_a_ring_becomes_a_space_time_diagram_with_the_present_on_top():
    model, film = small("finite-range", bins=16), Film()
    for _ in range(3):
        film.record(model)
    lit_rows = np.asarray(film.image("prey")).any(axis=1)
    assert np.flatnonzero(lit_rows).tolist() == [0, 1, 2]
