"""What a visitor is told to try must show what it is said to, with controls that differ."""

import pytest

from mesa_predprey import papers, templates
from mesa_predprey.catalogue.lookup import find_model
from tests.explorer.visiting import Visitor

LATTICE = "?model=disordered-lattice&width=64&height=64"
EVERY_MODEL = {name: name for name in papers.MODELS} | {
    f"template {name}": file for name, file in templates.template_files().items()
}


@pytest.mark.parametrize("name", EVERY_MODEL)
def test_no_two_controls_share_a_symbol(name):
    declared = find_model(EVERY_MODEL[name]).declarations.values()
    shown = [(p.symbol or p.name).replace("_", "") for p in declared]  # L1 is drawn as L_1 is
    assert sorted(shown) == sorted(set(shown))


def sayings(visitor):
    return " ".join(f"{chart['title']}. {chart['note']}" for chart in visitor.succeed()["theory"])


@pytest.mark.slow
@pytest.mark.parametrize(("rate", "gain"), [("predation", 0.25), ("prey_birth", 0)])
def test_on_the_lattice_as_it_opens_a_spread_keeps_the_mean_and_gains_what_about_says(rate, gain):
    visitor = Visitor(LATTICE)
    visitor.play(400)
    before = visitor.model.fields[rate].mean()
    visitor.succeed("set", name=f"{rate}_spread", value=0.9)
    visitor.play(400)
    rates = visitor.model.fields[rate]
    assert rates.mean() == pytest.approx(before, abs=4 * rates.std() / 64)
    assert "moved" not in sayings(visitor)
    rows = visitor.model.datacollector.get_model_vars_dataframe()[["prey", "predators"]]
    gains = rows[500:].mean() / rows[100:400].mean() - 1
    assert gains.tolist() == pytest.approx([gain, gain], abs=0.05)


@pytest.mark.parametrize(
    ("rate", "change"),
    [
        ("predation", "predation from 0.60 to 0.51"),
        ("prey_birth", "prey birth from 0.80 to 0.5"),
        ("predator_death", "predator death from 0.30 to 0.4"),
    ],
)
def test_a_spread_that_moves_a_mean_is_pointed_out(rate, change):
    link = "?model=disordered-lattice&preset=chase"
    assert "moved" not in sayings(Visitor(link))
    assert f"also moved the mean {change}" in sayings(Visitor(f"{link}&{rate}_spread=0.9"))
