import inspect
import pydoc

import numpy as np
import pytest

import mesa_predprey as mp
from mesa_predprey.papers import model_class
from tests.small import assert_same, every_model, grid_models, series, small


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("life-cycle", {"prey_maturty": 3}, "Did you mean 'prey_maturity'"),
        ("life-cycle", {"width": -4}, "width must be a whole number from 1 to 65,000, not -4"),
        ("life-cycle", {"width": 4.5}, "whole number"),
        ("life-cycle", {"width": True}, "whole number"),
        ("life-cycle", {"width": 10**5000}, "over 60 digits"),
        ("life-cycle", {"initial_prey_density": 0.99}, "add up to 1.04"),
        ("life-cycle", {"rng": -1}, "seed must be a whole number"),
        ("life-cycle", {"rng": "abc"}, "seed must be a whole number"),
        ("life-cycle", {"seed": 2}, "give one only"),
        ("life-cycle", {"model_reporters": 3}, "Reporters must be"),
        ("finite-range", {"prey_birth": 1.5}, "from 0 to 1, not 1.5"),
        ("finite-range", {"prey_birth": float("nan")}, "not nan"),
        ("finite-range", {"prey_birth": "0.5"}, "must be a number"),
        ("finite-range", {"kill_range": float("inf")}, "not inf"),
        ("finite-range", {"dimensions": 3}, "1 or 2"),
        ("finite-range", {"initial_prey": 10**12}, "memory limit of 4 GB"),
        ("finite-range", {"max_population": 10}, "raise max_population"),
        ("disordered-lattice", {"width": 60_000, "height": 60_000}, "raise memory_limit_gb"),
        ("disordered-lattice", {"initial_prey_density": 1e300}, "site_capacity"),
        ("disordered-lattice", {"prey_birth": np.zeros((8, 12))}, "Transpose it"),
        ("disordered-lattice", {"prey_birth": np.full((12, 8), 2)}, r"has 2 at \[0, 0\]"),
        ("disordered-lattice", {"predation": np.zeros((12, 8))}, "predation_spread must be 0"),
        ("disordered-lattice", {"immobile_prey": "yes"}, "true or false"),
        ("reaction-diffusion", {"dt": 0.3}, r"the limit is 0\.2222"),
        ("reaction-diffusion", {"boundary": "periodc"}, "Did you mean 'periodic'"),
        ("reaction-diffusion", {"boundary": None}, "'no-flux' or 'periodic'"),
        ("noisy-map", {"diffusion": 0.3}, "from 0 to 0.25"),
    ],
)
def test_one_clear_message(name, given, message):
    with pytest.raises(mp.InputError, match=message):
        small(name, **given)


@pytest.mark.parametrize("steps", [-1, 2.5, "3", None])
def test_bad_steps(steps):
    with pytest.raises(mp.InputError, match="steps must be a whole number"):
        small("noisy-map").run(steps)


def test_unknown_names_suggest_the_nearest():
    with pytest.raises(mp.InputError, match="Did you mean 'fig1'"):
        mp.DisorderedLatticeModel.from_preset("Fig 1")
    with pytest.raises(KeyError, match="Did you mean 'predators'"):
        small("life-cycle").fields["predator"]
    with pytest.raises(mp.InputError, match="Did you mean 'prey'"):
        small("life-cycle").set_field("pray", 0)


@grid_models
@pytest.mark.parametrize("flaw", ["shape", "nan", "negative", "text", "ragged", "masked"])
def test_a_bad_field_changes_nothing(name, flaw):
    model = small(name)
    before = model.fields["predators"]
    values = {
        "shape": np.zeros((3, 3)),
        "nan": np.full(model.shape, np.nan),
        "negative": np.full(model.shape, -1),
        "text": np.full(model.shape, "1"),
        "ragged": [[1, 2], [3]],
        "masked": np.ma.masked_all(model.shape),
    }[flaw]
    with pytest.raises(mp.InputError, match="predators must"):
        model.set_field("predators", values)
    np.testing.assert_array_equal(model.fields["predators"], before)


@grid_models
def test_set_field_is_a_copy_indexed_x_y_and_rewrites_the_first_row(name):
    model = small(name)
    values = np.zeros(model.shape)
    values[5, 2] = 1
    model.set_fields(dict.fromkeys(model.species_fields, values * 0))
    model.set_field("predators", values)
    values[0, 0] = 1
    assert np.argwhere(model.fields["predators"]).tolist() == [[5, 2]]
    assert series(model)["prey"].tolist() == [0]
    with pytest.raises(ValueError, match="read-only"):
        model.fields["predators"][0, 0] = 1


@grid_models
def test_set_fields_is_all_or_nothing(name):
    model, untouched = small(name), small(name)
    first, *_, last = model.species_fields
    with pytest.raises(mp.InputError, match="shape"):
        model.set_fields({first: np.ones(model.shape), last: np.ones((2, 2))})
    for each in (model, untouched):
        each.run(3)
    assert_same(model, untouched)
    assert model.updates == []


def test_counts_must_be_whole_and_fit():
    model = small("life-cycle")
    with pytest.raises(mp.InputError, match="whole numbers"):
        model.set_field("prey", np.full(model.shape, 0.5))
    with pytest.raises(mp.InputError, match="clear the predators first"):
        model.set_field("prey", np.ones(model.shape))


@every_model
def test_every_preset_is_valid_and_help_shows_the_parameters(name):
    cls = model_class(name)
    for preset in cls.presets.values():
        assert cls.validate(preset.parameters).keys() == cls.declarations.keys()
    assert {*cls.declarations, "rng", "seed"} <= inspect.signature(cls).parameters.keys()
    text = pydoc.plain(pydoc.render_doc(cls))
    assert all(f"{parameter} : " in text for parameter in cls.declarations)
