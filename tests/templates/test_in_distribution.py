"""Each template against a model that shares no code with it, and a wrong rule that must fail."""

from functools import cache, partial
from pathlib import Path

import numpy as np
import pytest

import mesa_predprey as mp
from mesa_predprey.catalogue.lookup import find_model
from mesa_predprey.templates import template_files
from tests.small import series
from tests.twins.comparison import disagreements, grid_statistics, oracle_runs, package_runs

pytestmark = pytest.mark.slow

RUNS = 150
GRID = {"width": 12, "height": 10}
LIVES = {"prey_maturity": 2, "prey_lifespan": 5, "predator_maturity": 4, "starvation_time": 3}
RATES = {"prey_birth": 0.7, "predator_death": 0.3, "predation": 0.4}
SPREADS = {"predation_spread": 0.5, "prey_birth_spread": 0.2, "predator_death_spread": 0.3}
CROWD = {"initial_prey": 300, "initial_predators": 200, "bins": 6, "predator_sigma": 0.05}

# For each case: the template, the settings, and a piece of a rule with a plausible wrong one.
CASES = {
    "life-cycle": (
        "life-cycle",
        GRID | LIVES | {"predator_sigma": 1.5, "initial_predator_density": 0.1},
        ("self.spawn(cell=home, age=0, hunger=0)", "self.spawn(cell=home, age=0)"),
    ),
    "lattice": (
        "disordered-lattice",
        GRID | RATES | SPREADS,
        ('random_do("step")', 'shuffle_do("step")'),
    ),
    "ring": (
        "finite-range",
        CROWD | {"predation": 0.025, "conversion": 0.008},
        ('predators.random_do("risk_death", picks=p)', 'predators.random_do("risk_death")'),
    ),
    "torus": (
        "finite-range",
        CROWD
        | {"dimensions": 2, "kill_range": 0.1, "feeding_range": 0.2}
        | {"predation": 0.08, "conversion": 0.013},
        ("Predator, self.model.kill_range", "Predator, 0.9 * self.model.kill_range"),
    ),
    "map": (
        "noisy-map",
        GRID | {"noise": 1e-3, "omega": 0.5},
        ("(self.steps - 1))", "self.steps)"),
    ),
}


def edited(template, rule=("", "")):
    text = template_files()[template].read_text("utf-8")
    assert rule[0] in text
    Path("mine.py").write_text(text.replace(*rule), "utf-8")
    return find_model("mine.py")


def statistics(cls, settings, seed):
    model = cls(rng=seed, **settings)
    model.run(6)
    first, second = (model.fields[name] for name in model.species_fields[-2:])
    found = grid_statistics(*(field.reshape(len(field), -1) for field in (first, second)))
    for name in model.species_fields:
        column = model.datacollector.model_vars[name]
        found |= {f"{name} at step {step}": column[step] for step in range(1, 6)}
    # Sums that the grid's shape fixes differ by rounding only.
    return {name: round(float(value), 9) for name, value in found.items()}


@cache
def tuned_sample(case):
    template, settings, _ = CASES[case]
    return oracle_runs(partial(statistics, find_model(template), settings), RUNS)


@pytest.mark.parametrize("case", CASES)
def test_a_template_agrees_with_the_tuned_model_and_a_wrong_rule_does_not(case):
    template, settings, wrong_rule = CASES[case]
    right, wrong = (
        package_runs(partial(statistics, cls, settings), RUNS)
        for cls in (edited(template), edited(template, wrong_rule))
    )
    assert disagreements(right, tuned_sample(case)) == {}
    assert disagreements(wrong, tuned_sample(case)) != {}


def test_without_noise_the_map_is_the_tuned_one_to_rounding():
    models = [cls(noise=0, omega=0.3, **GRID) for cls in (edited("noisy-map"), mp.NoisyMapModel)]
    for model in models:
        model.set_field("prey_1", np.linspace(0.1, 0.4, 120).reshape(12, 10))
        model.run(20)
    np.testing.assert_allclose(*(model.densities for model in models), rtol=1e-11)


def test_wolf_sheep_agrees_with_mesas_own_example_and_a_wrong_rule_does_not():
    example = pytest.importorskip("mesa.examples.advanced.wolf_sheep.model")
    if not hasattr(example, "WolfSheepScenario"):
        pytest.skip("Mesa 3.3's example takes other arguments")
    shared = {"width": 8, "height": 8, "initial_sheep": 25, "initial_wolves": 8}
    steps = 8

    def summary(columns, sheep, wolves):
        found = {f"{k} at {step}": v for k in columns for step, v in enumerate(columns[k])}
        for name, animals in (("sheep", sheep), ("wolves", wolves)):
            found[f"energy of {name}"] = sum(animals.get("energy"))
            found[f"cells with {name}"] = len({a.cell.coordinate for a in animals})
        return found

    def ours(cls, seed):
        model = cls(rng=seed, sheep_gain=4, wolf_gain=6, regrowth=3, **shared)
        model.run(steps)
        return summary(series(model)[["sheep", "wolves"]], *model.agents_by_type.values())

    def theirs(seed):
        rates = {"sheep_reproduce": 0.4, "wolf_reproduce": 0.2, "grass_regrowth_time": 3}
        gains = {"sheep_gain_from_food": 4, "wolf_gain_from_food": 6}
        model = example.WolfSheep(example.WolfSheepScenario(rng=seed, **shared, **rates, **gains))
        model.run_for(steps)
        columns = series(model)[["Sheep", "Wolves"]].rename(columns=str.lower)
        return summary(columns, *(model.agents_by_type[k] for k in (example.Sheep, example.Wolf)))

    mesas = oracle_runs(theirs, RUNS)
    hasty = "self.cell.wait = self.model.regrowth", "self.cell.wait = self.model.regrowth - 1"
    assert disagreements(package_runs(partial(ours, edited("wolf-sheep")), RUNS), mesas) == {}
    assert disagreements(package_runs(partial(ours, edited("wolf-sheep", hasty)), RUNS), mesas)


def test_without_mutation_evolution_is_the_lattice_at_the_founders_efficiency():
    roomy = edited("evolution", (">= 10", ">= 1000"))
    ours = GRID | {"mutation": 0, "initial_efficiency": 0.3}
    lattice = GRID | {"predation": 0.3, "initial_prey_density": 2, "initial_predator_density": 2}
    assert not disagreements(
        package_runs(partial(statistics, roomy, ours), RUNS),
        oracle_runs(partial(statistics, mp.DisorderedLatticeModel, lattice), RUNS),
    )


def test_a_young_predator_differs_from_its_parent_by_the_mutation():
    model = edited("evolution")(rng=1, mutation=0.02, initial_efficiency=0.5, predator_death=0)
    predators = model.agents_by_type[model.agent_classes[1]]
    founders = predators.copy()
    founders.do("step")
    young = np.array((predators - founders).get("efficiency"))
    assert abs(young.mean() - 0.5) < 4 * 0.02 / np.sqrt(len(young))
    assert abs(young.std() / 0.02 - 1) < 4 / np.sqrt(2 * len(young))
