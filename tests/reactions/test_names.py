"""What a file may name is fixed, so that a stored one opens with any later release."""

import hashlib
import keyword

import numpy as np
import pytest

from mesa_predprey import InputError
from mesa_predprey.core.bases.class_checks import TAKEN
from mesa_predprey.experiments.sweeps.planning.settings import RUN_COLUMNS
from mesa_predprey.reactions.classes import declared_model
from mesa_predprey.reactions.language.reserved import CAUSES, FOR_SPECIES, SETTINGS
from mesa_predprey.reactions.model import ReactionModel
from tests.reactions.networks import HOLLING_TEXT, LEVELS, Holling, after

ORDINARY = "A B S I R N P u v x y r K a b e E D mu alpha beta gamma delta size rate density fish"


def decay(species, parameter):
    text = f'reactions = ["{species} -> 0 @ {parameter} * {species}"]\n'
    text += f"[species]\n{species} = 1\n[parameters]\n{parameter} = 2"
    return declared_model("decay", text, "decay.toml")


def public(*things):
    return {name for thing in things for name in dir(thing) if name[0] != "_"}


def test_the_reserved_names_of_version_1_never_change():
    names = repr([sorted(CAUSES), sorted(FOR_SPECIES)])
    assert hashlib.sha256(names.encode()).hexdigest()[:12] == "2247a3894223"


@pytest.mark.parametrize("level", LEVELS)
def test_nothing_has_a_name_that_a_stored_file_may_have(level):
    """If this fails, make the new name private. The lists cannot take it in."""
    model = after(1, Holling, level=level)
    cell = model.grid[0, 0]
    own = Holling.declarations.keys() - ReactionModel.declarations.keys()
    assert ReactionModel.declarations.keys() == set(SETTINGS)
    assert {*public(model), *TAKEN, *RUN_COLUMNS, *keyword.kwlist} - own - set(CAUSES) == set()
    on_sites = public(cell, *cell.agents[: level == "field"]) - set(Holling.species_fields)
    assert on_sites - {*CAUSES, *FOR_SPECIES} == set()


@pytest.mark.parametrize("name", ORDINARY.split())
def test_an_ordinary_name_is_free(name):
    for species, parameter in ((name, "loss"), ("algae", name)):
        model = decay(species, parameter)(width=2, height=2, **{parameter: 3})
        assert getattr(model.grid[1, 1], species) == 1
        assert model.network.growth([1.0], model.parameters, 0) == [-3]


@pytest.mark.parametrize("name", ["t", "pi", "exp", "dt", "lambda", "steps", "batch", "model"])
def test_a_reserved_name_is_refused_with_the_reaction_and_the_place(name):
    place = f"^decay.toml, line 5: a parameter cannot be called '{name}': .* in reaction 1, at char"
    with pytest.raises(InputError, match=place + "acter 10"):
        decay("u", name)


@pytest.mark.parametrize("name", ["capacity", "position", "file"])
def test_some_names_are_reserved_for_species_only(name):
    assert name in decay("u", name).declarations
    with pytest.raises(InputError, match=f"line 3: a species cannot be called '{name}'"):
        decay(name, "loss")


@pytest.mark.parametrize("name", ["prey", "initial_prey", "prey_diffusion"])
def test_a_parameter_cannot_have_a_name_of_a_species(name):
    with pytest.raises(InputError, match=f"a parameter cannot be called '{name}': that is "):
        decay("prey", name)


def test_a_species_called_x_does_not_hide_the_place():
    table = decay("x", "loss")(width=2, height=1, initial_x=0.5).agents.to_dataframe()
    np.testing.assert_array_equal(table[["x", "x_"]], [[0, 0.5], [1, 0.5]])


@pytest.mark.parametrize(
    ("table", "words"),
    [("[parameters]", "no rate reads spare"), ("[species]", "no reaction names spare")],
)
def test_a_name_that_is_never_used_draws_a_warning(table, words):
    with pytest.warns(UserWarning, match=words):
        declared_model("unused", HOLLING_TEXT.replace(table, f"{table}\nspare = 2"))
