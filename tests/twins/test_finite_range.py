"""The finite-range model against its twin, in distribution."""

from functools import cache, partial

import numpy as np
import pytest
from scipy.spatial import KDTree

from mesa_predprey import FiniteRangeModel
from models.finite_range.agents import Predator, Prey
from models.finite_range.model import FiniteRange
from tests.twins.comparison import (
    SPECIES,
    disagreements,
    history,
    oracle_runs,
    package_runs,
    run_twin,
)

RUNS = 150
STEPS = 2
NUMBERS = (120, 80)

# No two parameters are equal, so that swapping any two shows.
SETTINGS = {
    "prey_birth": 0.8,
    "predator_death": 0.45,
    "kill_range": 0.08,
    "feeding_range": 0.17,
    "prey_sigma": 0.03,
    "predator_sigma": 0.06,
    "initial_prey": NUMBERS[0],
    "initial_predators": NUMBERS[1],
}
CASES = {
    "ring": {"dimensions": 1, "predation": 0.015, "conversion": 0.009},
    "torus": {"dimensions": 2, "predation": 0.05, "conversion": 0.012},
    "chances above one": {"dimensions": 1, "predation": 0.04, "conversion": 0.03},
    "ring within range": {
        "dimensions": 1,
        "kill_range": 0.5,
        "feeding_range": 0.8,
        "predation": 0.005,
        "conversion": 0.004,
    },
    "discs that overlap themselves": {
        "dimensions": 2,
        "kill_range": 0.55,
        "feeding_range": 0.62,
        "predation": 0.006,
        "conversion": 0.005,
    },
}
CASES |= {f"{case}, once": CASES[case] | {"phase_draws": "once"} for case in ("ring", "torus")}
FROM_COLONIES = ("ring", "torus", "chances above one", "ring, once", "torus, once")


def colonies(dimensions):
    """A colony of each species. They meet across the edge, so that the wrapping matters."""
    rng = np.random.default_rng(0)
    return [
        rng.normal(centre, 0.08, (number, dimensions)) % 1
        for centre, number in zip((0.04, 0.96), NUMBERS, strict=True)
    ]


def statistics(model, positions):
    found = {}
    found["prey after one step"], found["predators after one step"] = history(model)[1]
    trees = [KDTree(points, boxsize=1) for points in positions]
    for name, points, tree in zip(SPECIES, positions, trees, strict=True):
        found[name] = len(points)
        # Kin stand on one spot until they jump: this counts who was drawn, and how often.
        found[f"{name} on the spot of another"] = len(points) - len(np.unique(points, axis=0))
        for radius in (0.0, 0.03, 0.1):
            pairs = tree.count_neighbors(tree, radius) - len(points)
            found[f"{name} within {radius} of each"] = pairs / max(len(points), 1)
        for axis, angle in enumerate(2 * np.pi * points.T):
            found[f"{name} cosine along {axis}"] = np.cos(angle).sum() / max(len(points), 1)
            found[f"{name} sine along {axis}"] = np.sin(angle).sum() / max(len(points), 1)
    for radius in (0.04, 0.08, 0.17):
        found[f"encounters within {radius}"] = trees[0].count_neighbors(trees[1], radius)
    return found


def package_run(case, seed):
    model = FiniteRangeModel(**SETTINGS | CASES[case], rng=seed)
    if case in FROM_COLONIES:
        for species, points in zip(SPECIES, colonies(model.dimensions), strict=True):
            model.set_positions(species, points)
    model.run(STEPS)
    return statistics(model, [model.positions[species] for species in SPECIES])


@cache
def package_sample(case):
    return package_runs(partial(package_run, case), RUNS)


def twin_run(case, seed):
    twin = FiniteRange(**SETTINGS | CASES[case], rng=seed)
    if case in FROM_COLONIES:
        for species, points in zip((Prey, Predator), colonies(twin.dimensions), strict=True):
            for animal, point in zip(twin.living(species), points.tolist(), strict=True):
                twin.space.move_agent(animal, (*point, 0.0)[:2])
    run_twin(twin, STEPS)
    positions = [
        np.reshape([animal.pos for animal in twin.living(species)], (-1, 2))[:, : twin.dimensions]
        for species in (Prey, Predator)
    ]
    return statistics(twin, positions)


def compare(case):
    return disagreements(package_sample(case), oracle_runs(partial(twin_run, case), RUNS))


def test_agrees_with_twin():
    assert compare("ring") == {}


@pytest.mark.slow
@pytest.mark.parametrize("case", [case for case in CASES if case != "ring"])
def test_agrees_with_twin_in_other_settings(case):
    assert compare(case) == {}


@pytest.mark.parametrize("count", [1, 127, 128, 300])
def test_with_one_turn_a_phase_each_starter_breeds_and_dies_and_no_newborn_does(count):
    certain = {"prey_birth": 1, "predator_death": 1, "predation": 1, "conversion": 1}
    still = {"kill_range": 0.5, "feeding_range": 0.5, "prey_sigma": 0, "predator_sigma": 0}
    numbers = {"initial_prey": count, "initial_predators": count}
    model = FiniteRangeModel(**certain | still | numbers, phase_draws="once", rng=1)
    before = {species: np.sort(model.positions[species], axis=0) for species in SPECIES}
    model.step()
    for species in SPECIES:
        assert np.array_equal(np.sort(model.positions[species], axis=0), before[species])


right_deaths = FiniteRange.deaths
right_count = FiniteRange.count_near


def draw_without_replacement(self, animals):
    return list(animals)


def draw_parents_among_newborns(self, parents, chance):
    lineages = list(parents)  # a newborn stands where its parent does, and so has its chance
    for _ in parents:
        parent = self.random.choice(lineages)
        if self.random.random() < chance[parent]:
            parent.breed()
            lineages.append(parent)


def draw_as_often_as_now_alive(self, starters, chance):
    right_deaths(self, list(chance), chance)


def draw_with_replacement(self, animals):
    return self.random.choices(animals, k=len(animals))


def count_the_starting_predators(self, animals, others, radius):
    if radius == self.feeding_range:
        self.starting_predators = [animal.pos for animal in animals]
        return right_count(self, animals, others, radius)
    return count_in(KDTree(self.starting_predators, boxsize=1), animals, radius)


def count_without_wrapping(self, animals, others, radius):
    return count_in(KDTree([other.pos for other in others]), animals, radius)


def count_in_squares(self, animals, others, radius):
    return count_in(KDTree([other.pos for other in others], boxsize=1), animals, radius, p=np.inf)


def count_in(tree, animals, radius, p=2):
    places = [animal.pos for animal in animals]
    counts = tree.query_ball_point(places, radius, p=p, return_length=True)
    return dict(zip(animals, counts.tolist(), strict=True))


WRONG_RULES = [
    ("ring", "draw", draw_without_replacement),
    ("ring", "births", draw_parents_among_newborns),
    ("ring", "deaths", draw_as_often_as_now_alive),
    ("ring, once", "deaths", draw_as_often_as_now_alive),
    ("ring, once", "draw", draw_with_replacement),
    ("chances above one", "count_near", count_the_starting_predators),
    ("ring", "count_near", count_without_wrapping),
    ("torus", "count_near", count_in_squares),
]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "name", "rule"), WRONG_RULES, ids=[row[-1].__name__ for row in WRONG_RULES]
)
def test_a_wrong_rule_is_noticed(monkeypatch, case, name, rule):
    monkeypatch.setattr(FiniteRange, name, rule)
    assert compare(case)
