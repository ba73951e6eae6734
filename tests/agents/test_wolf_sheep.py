"""Wolf-Sheep as compiled agents against Mesa's own example, in distribution."""

import mesa
import pytest
from mesa.examples.advanced.wolf_sheep import model as example

from tests.agents.wolf_sheep import WolfSheep
from tests.twins.comparison import disagreements, oracle_runs, package_runs

SIDE, SHEEP, WOLVES, REGROWTH, RUNS = 10, 60, 10, 3, 200


def statistics(model, columns, energy):
    found = {}
    for step in range(1, 9):
        model.step()
        if step in (1, 4, 8):
            rows = model.datacollector.model_vars
            found |= {f"{i} at {step}": rows[name][-1] for i, name in enumerate(columns)}
    return found | {"energy": sum(energy(model))}


def ours(seed):
    model = WolfSheep(
        width=SIDE,
        height=SIDE,
        initial_sheep=SHEEP,
        initial_wolves=WOLVES,
        regrowth=REGROWTH,
        rng=seed,
    )
    model.add_reporter("grass", lambda model: (model.is_grown_at <= model.steps).sum())
    return statistics(model, ("sheep", "wolves", "grass"), lambda model: model.agents.get("energy"))


def theirs(seed):
    scenario = example.WolfSheepScenario(
        width=SIDE,
        height=SIDE,
        initial_sheep=SHEEP,
        initial_wolves=WOLVES,
        sheep_reproduce=0.4,
        wolf_reproduce=0.2,
        sheep_gain_from_food=5,
        wolf_gain_from_food=13,
        grass_regrowth_time=REGROWTH,
        rng=seed,
    )
    return statistics(
        example.WolfSheep(scenario),
        ("Sheep", "Wolves", "Grass"),
        lambda model: model.agents.get("energy", "default", 0),
    )


@pytest.mark.skipif(mesa.__version__ < "3.5", reason="Its example ran on a simulator until then")
def test_it_agrees_with_mesas_example():
    assert disagreements(package_runs(ours, RUNS), oracle_runs(theirs, RUNS)) == {}
