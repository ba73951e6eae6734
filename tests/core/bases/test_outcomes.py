"""Extinction, runaway and divergence."""

import numpy as np
import pytest

import mesa_predprey as mp
from tests.small import animal_models, assert_same, series, small


@animal_models
def test_an_empty_world_runs_on(name):
    model = small(name)
    model.remove_all_agents()
    model.run(3)
    assert (model.running, model.steps) == (True, 3)
    assert not series(model)[["prey", "predators"]].to_numpy().any()


@pytest.mark.parametrize(
    ("name", "no_predators"),
    [
        ("finite-range", {"initial_predators": 0}),
        ("disordered-lattice", {"initial_predator_density": 0}),
        ("life-cycle", {"initial_predator_density": 0, "width": 60, "height": 60}),
    ],
)
def test_a_runaway_stops_keeps_its_data_and_can_go_on(name, no_predators):
    model = small(name, max_population=2000, **no_predators)
    model.run(500)
    prey = series(model)["prey"]
    assert (model.running, model.stop_reason) == (False, "max_population")
    assert prey.iloc[-2] <= 2000 < prey.iloc[-1] == model.fields["prey"].sum()
    with pytest.warns(UserWarning, match="has stopped"):
        model.step()
    assert model.steps == len(prey) - 1
    model.update(max_population=10**6)
    model.run(2)
    unlimited = small(name, **no_predators)
    unlimited.run(model.steps)
    assert_same(model, unlimited)


def test_growth_stops_at_the_memory_limit():
    model = small("finite-range", initial_predators=0, memory_limit_gb=0.001)
    model.run(100)
    assert model.stop_reason == "memory_limit"


@pytest.mark.parametrize(
    ("name", "wild"),
    [
        ("noisy-map", {"mu": 3.0, "nu": 0.0, "alpha": 0.0, "epsilon": -1.0, "eta": 0.0}),
        ("reaction-diffusion", {"beta": 500.0, "dt": 0.2}),
        ("reaction-diffusion", {"beta": 5000.0, "dt": 0.2, "scheme": "rk4"}),
    ],
)
def test_a_diverging_field_stops_at_its_last_sound_state(name, wild):
    model = small(name, **wild)
    model.run(2000)
    assert (model.running, model.stop_reason) == (False, "diverged")
    assert len(series(model)) == model.steps + 1
    assert np.isfinite(series(model)[["prey", "predators"]]).all(axis=None)
    replay = small(name, **wild)
    replay.run(model.steps)
    assert replay.running
    np.testing.assert_array_equal(model.fields["prey"], replay.fields["prey"])


def test_agents_and_grids_respect_the_memory_limit():
    model = mp.NoisyMapModel(memory_limit_gb=0.002)
    for attribute in ("grid", "agents"):
        with pytest.raises(mp.InputError, match="memory_limit_gb"):
            getattr(model, attribute)
