"""A small instance of each model, and a way to compare two models."""

import numpy as np
import pandas as pd
import pytest

from mesa_predprey.papers import model_class

SETTINGS = {
    "finite-range": {
        "initial_prey": 300,
        "initial_predators": 200,
        "predation": 0.02,
        "conversion": 0.008,
    },
    "disordered-lattice": {"width": 12, "height": 8, "predation_spread": 0.3},
    "life-cycle": {"width": 20, "height": 14, "initial_predator_density": 0.05},
    "reaction-diffusion": {"width": 12, "height": 8, "initial": "random"},
    "noisy-map": {"width": 12, "height": 8, "noise": 1e-4, "initial_spread": 0.02},
}
LIVE_CHANGE = {
    "finite-range": {"prey_birth": 0.3},
    "disordered-lattice": {"predation": 0.3},
    "life-cycle": {"prey_maturity": 3},
    "reaction-diffusion": {"beta": 8.0},
    "noisy-map": {"epsilon": 0.1},
}

every_model = pytest.mark.parametrize("name", SETTINGS)
grid_models = pytest.mark.parametrize("name", list(SETTINGS)[1:])
animal_models = pytest.mark.parametrize("name", list(SETTINGS)[:3])
field_models = pytest.mark.parametrize("name", list(SETTINGS)[3:])


def small(name, rng=1, **overrides):
    return model_class(name)(rng=rng, **SETTINGS[name] | overrides)


def series(model):
    return model.datacollector.get_model_vars_dataframe()


def assert_same(first, second):
    assert (first.steps, first.stop_reason) == (second.steps, second.stop_reason)
    pd.testing.assert_frame_equal(series(first), series(second), check_exact=True)
    for name in first.fields:
        np.testing.assert_array_equal(first.fields[name], second.fields[name])
    for species in getattr(first, "positions", ()):
        np.testing.assert_array_equal(first.positions[species], second.positions[species])
