"""Brush strokes, and what the theory panels say."""

import io

import numpy as np
import pytest
from PIL import Image

from mesa_predprey import FiniteRangeModel, LifeCycleModel
from mesa_predprey.explorer import paint
from tests.explorer.visiting import Visitor, small_link


def test_a_drag_paints_a_round_ended_line_and_displaces_the_other_species():
    model = LifeCycleModel(width=40, height=20, initial_prey_density=1, initial_predator_density=0)
    paint(model, "predators", [(0.25, 0.75), (0.75, 0.75)], radius=0.05)
    x, y = np.nonzero(model.fields["predators"])
    assert (x.min(), x.max(), y.min(), y.max(), len(x)) == (8, 31, 13, 16, 92)
    assert model.head_counts() == (800 - 92, 92)


@pytest.mark.parametrize("dimensions", [1, 2])
def test_animals_in_continuous_space_come_and_go_under_the_brush(dimensions):
    model = FiniteRangeModel(dimensions=dimensions, initial_prey=0, rng=1)
    paint(model, "prey", [(0.2, 0.7)], radius=0.1)
    distances = np.linalg.norm(model.positions["prey"] - [0.2, 0.7][:dimensions], axis=1)
    assert 0.09 < distances.max() <= 0.1
    paint(model, "prey", [(0.2, 0.7)], radius=0.05, erase=True)
    assert model.head_counts()[0] == (distances > 0.05).sum()


def test_strokes_over_one_place_do_not_pile_animals_up():
    model = FiniteRangeModel(rng=1)
    for _ in range(20):
        paint(model, "prey", [(0.5, 0.5)], radius=0.2)
    assert model.head_counts()[0] == pytest.approx(0.6 * 20_000 + 0.4 * 80_000, rel=0.03)


def test_a_large_picture_is_exact_once_it_stands_still():
    visit = Visitor("?model=reaction-diffusion&width=512&height=512").visit
    moving, still = (visit.answer({"playing": playing})[1][0] for playing in (True, False))
    assert Image.open(io.BytesIO(moving)).format == "JPEG"
    assert Image.open(io.BytesIO(still)).tobytes() == visit.stage.picture().tobytes()


def test_painting_a_ring_changes_the_present_row_only():
    visitor = Visitor(small_link("finite-range"))
    visitor.play(3)
    before = visitor.visit.stage.run.film.field("prey")
    visitor.paint("prey", erase=True)
    after = visitor.visit.stage.run.film.field("prey")
    assert np.flatnonzero((before != after).any(axis=0)).tolist() == [before.shape[1] - 1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("link", "steps", "sayings"),
    [
        ("finite-range", 150, ["q = 6 grows fastest", "strongest wave has q = 6"]),
        ("finite-range&preset=fig3-top", 20, ["No wave grows", "no clear spacing"]),
        ("disordered-lattice&preset=even", 60, ["length: prey 2.", "Mean 0.50, s.d. 0.00"]),
        ("life-cycle&width=100&height=100", 700, ["steps after the prey, in a cycle of 1"]),
        ("life-cycle&preset=logistic&width=100&height=100", 200, ["Capacity 9,"]),
        ("reaction-diffusion&beta=2", 0, ["Domain II:", "No standing wave"]),
        ("reaction-diffusion&beta=14", 0, ["Domain III", "Standing waves grow"]),
        ("noisy-map", 500, ["β is above ν"]),
    ],
)
def test_theory_panels_report_the_known_results(link, steps, sayings):
    notes = " ".join(chart["note"] for chart in Visitor(f"?model={link}").play(steps)["theory"])
    assert [saying for saying in sayings if saying not in notes] == [], notes
