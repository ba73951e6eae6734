"""A step that cannot be taken says why, and leaves the run as it was."""

import numpy as np
import pytest

from tests.reactions.networks import LEVELS, ONE_SITE, Seasons, Voles, after, series

GRID = {"width": 6, "height": 5}
WAYS = [
    {"level": "individuals"},
    {"level": "individuals", **GRID},
    {},
    GRID,
    {"scheme": "euler", "dt": 0.01, **GRID},
    {"dt": 0.01},
]


def assert_kept(model):
    rows = series(model)
    assert not model.running
    assert len(rows) == model.steps + 1
    assert np.isfinite(model.densities).all()
    assert rows.iloc[-1, 0] == pytest.approx(model.densities[0].mean())


@pytest.mark.parametrize("way", WAYS, ids=str)
@pytest.mark.parametrize(
    ("rates", "words"),
    [
        ({"logistic": 0.01, "K": 3.5}, ["reaction 7 (logistic: voles -> 2 voles @", "is negative"]),
        ({"ration": 0.01, "room": 3.505}, ["reaction 6 (rationed: 0 -> voles", "is NaN"]),
    ],
)
def test_a_rate_that_turns_bad_is_named(way, rates, words):
    model = after(20, Voles, arrival=1, **rates, **way)
    assert_kept(model)
    assert model.steps in (1, 2)
    assert all(word in model.stop_reason for word in words), model.stop_reason


@pytest.mark.parametrize("way", WAYS, ids=str)
@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"death": -0.5}, "(death: voles -> 0 @ death * voles) is negative (-0.5) at t = 2"),
        ({"ration": 1, "divisor": 0}, "is infinite at t = 2"),
    ],
)
def test_a_bad_parameter_stops_the_run_until_it_is_mended(way, change, words):
    model = after(2, Voles, **way)
    model.update(**change)
    model.run(3)
    assert_kept(model)
    assert words in model.stop_reason
    model.update(death=0, divisor=1)
    model.run(3)
    assert (model.steps, model.stop_reason) == (5, None)


@pytest.mark.parametrize("level", LEVELS)
def test_the_site_of_a_bad_rate_is_named(level):
    death = np.zeros((6, 5))
    death[4, 1] = -1
    assert "on the site [4, 1]" in after(1, Voles, level=level, death=death, **GRID).stop_reason


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(
    ("rates", "reaction"),
    [({"swing": 3, "year": 10}, 1), ({"rot": 0.001, "last": 5.5}, 3)],
    ids=["negative", "pole"],
)
def test_a_rate_that_time_turns_bad_is_named(level, rates, reaction):
    model = after(20, Seasons, level=level, **rates)
    assert_kept(model)
    assert model.steps == 5
    assert f"the rate of reaction {reaction} " in model.stop_reason


@pytest.mark.parametrize("way", WAYS, ids=str)
def test_a_runaway_stops_within_its_step(way):
    model = after(5, Voles, pairing=0.4, max_population=100_000, **way)
    assert_kept(model)
    assert model.steps in (1, 2)
    assert model.stop_reason == ("max_population" if "level" in way else "diverged")


@pytest.mark.parametrize("grid", [ONE_SITE, GRID])
def test_a_raised_limit_gives_the_run_that_had_none(grid):
    settings = {"level": "individuals", "birth": 0.5, **grid}
    model = after(9, Voles, max_population=4000, **settings)
    assert model.stop_reason == "max_population"
    model.max_population = 10**8
    model.run(9 - model.steps)
    np.testing.assert_array_equal(model.densities, after(9, Voles, **settings).densities)


@pytest.mark.parametrize("timing", [{}, {"dt": 0.01}])
def test_a_field_that_is_overdrawn_says_by_what(timing):
    model = after(9, Voles, harvest=0.4, **timing)
    assert_kept(model)
    assert "(harvest: voles -> 0 @ harvest) takes more voles than there are" in model.stop_reason


def test_a_stiff_field_is_given_up():
    model = after(1, Voles, arrival=1e9, death=3e9)
    assert "is too high to follow" in model.stop_reason


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"arrival": 1e14, "death": 1e14}, "too high"),
        ({"voles_diffusion": 1e12, **GRID}, "hop too often"),
    ],
)
def test_events_without_end_are_given_up(settings, words, monkeypatch):
    monkeypatch.setattr("mesa_predprey.reactions.levels.individuals._PATIENCE", 1)
    assert words in after(1, Voles, level="individuals", **settings).stop_reason
