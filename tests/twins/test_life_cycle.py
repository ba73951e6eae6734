"""The life-cycle model against its twin, in distribution."""

import math
from functools import cache, partial

import numpy as np
import pytest

import mesa_predprey
from mesa_predprey import LifeCycleModel
from models.life_cycle.agents import Animal, Predator, Prey
from models.life_cycle.model import LifeCycle
from tests.twins.comparison import (
    disagreements,
    grid_statistics,
    head_counts,
    history,
    oracle_runs,
    package_runs,
    run_twin,
)

RUNS = 120
STEPS = 6
SHAPE = (12, 10)

# Lives so short that births, old age and starvation all happen within a run.
SETTINGS = {
    "width": SHAPE[0],
    "height": SHAPE[1],
    "prey_sigma": 0.8,
    "predator_sigma": 1.5,
    "prey_maturity": 2,
    "prey_lifespan": 5,
    "predator_maturity": 4,
    "starvation_time": 3,
}
CASES = {
    "mixed": {"initial_prey_density": 0.5, "initial_predator_density": 0.1},
    "prey alone": {"initial_prey_density": 0.3, "initial_predator_density": 0},
    "patch": {"initial_prey_density": 0, "initial_predator_density": 0},
}

# Two blocks side by side at a corner, which show how animals spread and cross the edges.
PREY, PREDATORS = np.zeros((2, *SHAPE), dtype=int)
PREY[:6, :6] = 1
PREDATORS[6:8, :5] = 1


def statistics(model, fields, prey, predators):
    found = grid_statistics(*fields)
    for step, counts in enumerate(history(model)[1:-1], start=1):
        found[f"prey at step {step}"], found[f"predators at step {step}"] = counts
    for name, animals, clocks in (
        ("prey", prey, ("age", "breeding_clock")),
        ("predators", predators, ("hunger", "breeding_clock")),
    ):
        for clock in clocks:
            values = [getattr(animal, clock) for animal in animals]
            found[f"{clock} of {name}"] = sum(values) / max(len(values), 1)
            found[f"greatest {clock} of {name}"] = max(values, default=0)
    return found


def package_run(case, seed):
    model = LifeCycleModel(**SETTINGS, **CASES[case], rng=seed)
    if case == "patch":
        model.set_field("prey", PREY)
        model.set_field("predators", PREDATORS)
    model.run(STEPS)
    herds = [
        [animal for animal in model.agents if isinstance(animal, species)]
        for species in (mesa_predprey.Prey, mesa_predprey.Predator)
    ]
    return statistics(model, (model.fields["prey"], model.fields["predators"]), *herds)


@cache
def package_sample(case):
    return package_runs(partial(package_run, case), RUNS)


def twin_run(case, seed):
    twin = LifeCycle(**SETTINGS, **CASES[case], rng=seed)
    if case == "patch":
        for cell in twin.grid.all_cells:
            if PREY[cell.coordinate]:
                twin.release_prey(cell)
            if PREDATORS[cell.coordinate]:
                twin.release_predator(cell)
    run_twin(twin, STEPS)
    fields = [head_counts(twin, species) for species in (Prey, Predator)]
    herds = [twin.agents_by_type.get(species, ()) for species in (Prey, Predator)]
    return statistics(twin, fields, *herds)


def compare(case):
    return disagreements(package_sample(case), oracle_runs(partial(twin_run, case), RUNS))


@pytest.mark.parametrize(
    "case", ["mixed", *(pytest.param(c, marks=pytest.mark.slow) for c in ("prey alone", "patch"))]
)
def test_agrees_with_twin(case):
    assert compare(case) == {}


def reset_clock_without_a_move(self, target, maturity):
    due = self.breeding_clock >= maturity
    if target.is_empty:
        home, self.cell = self.cell, target
        if due:
            type(self)(self.model, home)
    if due:
        self.breeding_clock = 0


def round_jumps_down(self, sigma):
    x, y = (at + math.floor(self.random.gauss(0, sigma)) for at in self.cell.coordinate)
    return self.model.grid[x % SHAPE[0], y % SHAPE[1]]


def stop_at_the_edges(self, sigma):
    x, y = (at + round(self.random.gauss(0, sigma)) for at in self.cell.coordinate)
    return self.model.grid[min(max(x, 0), SHAPE[0] - 1), min(max(y, 0), SHAPE[1] - 1)]


def die_before_the_last_move(self):
    self.grow_older()
    if self.age >= self.model.prey_lifespan:
        self.remove()
    else:
        self.move_and_breed(self.aim(self.model.prey_sigma), self.model.prey_maturity)


def starve_a_step_late(self):
    self.grow_older()
    self.hunger += 1
    target = self.aim(self.model.predator_sigma)
    self.hunt(target)
    self.move_and_breed(target, self.model.predator_maturity)
    if self.hunger > self.model.starvation_time:
        self.remove()


WRONG_RULES = [
    ("mixed", Animal, "move_and_breed", reset_clock_without_a_move),
    ("patch", Animal, "aim", round_jumps_down),
    ("patch", Animal, "aim", stop_at_the_edges),
    ("prey alone", Prey, "step", die_before_the_last_move),
    ("mixed", Predator, "step", starve_a_step_late),
]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "owner", "name", "rule"), WRONG_RULES, ids=[row[-1].__name__ for row in WRONG_RULES]
)
def test_a_wrong_rule_is_noticed(monkeypatch, case, owner, name, rule):
    monkeypatch.setattr(owner, name, rule)
    assert compare(case)
