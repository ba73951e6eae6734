"""The studies' measures, on cases whose answer is known."""

import numpy as np
import pytest

from mesa_predprey import ReactionDiffusionModel
from mesa_predprey.papers.reaction_diffusion import observe, theory
from mesa_predprey.papers.reaction_diffusion.variants import ScatteredModel, TiltedModel


def bursts(centres):
    """A disc that grows from each centre in turn, on a periodic field."""
    film = [np.zeros((64, 64), bool)]
    x, y = np.indices((64, 64)) - 32
    for centre in centres:
        film += [np.roll(np.hypot(x, y) <= r, np.subtract(centre, 32), (0, 1)) for r in (2, 5, 8)]
        film.append(film[0])
    return np.array(film)


@pytest.mark.parametrize(
    ("centres", "drift"),
    [
        ([(0, 10), (30, 40)] * 2, 0),
        ([(62, 10), (1, 14)], 5),
        ([(10, 10), (10, 10), (10, 30), (10, 30)], 20),
    ],
)
def test_the_drift_of_the_places_where_waves_are_born(centres, drift):
    assert observe.source_drift(bursts(centres)) == pytest.approx(drift, abs=1e-9)


def test_a_film_without_births_has_no_drift():
    assert np.isnan(observe.source_drift(np.ones((8, 4, 4), bool)))


def test_a_disturbance_shrinks_at_a_stable_point_and_does_not_pass_for_chaos_on_a_cycle():
    def growth(beta):
        model = ReactionDiffusionModel(width=1, height=1, initial="uniform", beta=beta)
        model.run(1000)
        return observe.amplification(model)

    assert growth(2.0) < -3
    assert abs(growth(5.0)) < 2  # the claim's criterion; the size varies within a cycle


def test_seeds_move_the_tip_which_lies_at_the_fixed_point():
    given = {"width": 64, "height": 64, "beta": 8.0}
    models = [TiltedModel(**given, rng=seed) for seed in range(4)]
    assert len({observe.starting_tip(model) for model in models}) == 4
    for model in models:
        at_tip = model.densities[:, *observe.starting_tip(model)]
        assert at_tip == pytest.approx(theory.coexistence_point(8.0, 0.5), rel=0.02)


@pytest.mark.parametrize("share", [0.0005, 0.01])
def test_a_scattered_start_covers_its_share_for_each_species(share):
    start = ScatteredModel(width=400, height=400, initial="scattered", share=share, rng=1).densities
    assert set(np.unique(start)) == {0, 1}
    assert start.mean(axis=(1, 2)) == pytest.approx(share, abs=4 * (share / 400**2) ** 0.5)
