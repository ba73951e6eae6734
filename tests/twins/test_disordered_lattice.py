"""The disordered lattice against its twin and against pymes, in distribution."""

from functools import cache, partial

import numpy as np
import pymes
import pytest

from mesa_predprey import DisorderedLatticeModel
from models.disordered_lattice.agents import Animal, Predator, Prey
from models.disordered_lattice.model import DisorderedLattice
from tests.twins.comparison import (
    disagreements,
    grid_statistics,
    head_counts,
    history,
    oracle_runs,
    package_runs,
    run_twin,
)

RUNS = 150
STEPS = 3
SHAPE = (7, 5)
RATES = {"prey_birth": 0.6, "predator_death": 0.35, "predation": 0.45}
EMPTY = {"initial_prey_density": 0, "initial_predator_density": 0}

# A start that is not uniform shows how animals spread; at a corner, how they cross the edges.
PREY, PREDATORS = np.zeros((2, *SHAPE), dtype=int)
PREY[:4, :3] = 4
PREDATORS[:2, :4] = 2

CASES = {
    "patch": EMPTY,
    "crowded": EMPTY | {"site_capacity": 6, "prey_birth": 1.0, "predation": 0.05},
    "immobile prey": EMPTY | {"immobile_prey": True},
    "disordered": {
        "prey_birth_spread": 0.3,
        "predator_death_spread": 0.5,
        "predation_spread": 0.9,
        "initial_prey_density": 2.0,
    },
    "two sites wide": {"width": 2, "height": 12, "initial_prey_density": 2.0},
}


def settings(case):
    return {"width": SHAPE[0], "height": SHAPE[1]} | RATES | CASES[case]


def starts_from_patch(case):
    return EMPTY.items() <= CASES[case].items()


def statistics(prey, predators, counts, rates):
    found = grid_statistics(prey, predators)
    found["prey after one step"], found["predators after one step"] = counts[1]
    for name, rate in rates.items():
        # Rounded, or the last digit of a uniform rate would count as a difference.
        found[name] = round(rate.mean(), 9)
        found[f"spread of {name}"] = round(rate.std(), 9)
        # Animals gather where the rates suit them, if each reads the rate of the right site.
        found[f"prey by {name}"] = round(np.sum(prey * (rate - rate.mean())), 9)
        found[f"predators by {name}"] = round(np.sum(predators * (rate - rate.mean())), 9)
    return found


def package_run(case, seed):
    model = DisorderedLatticeModel(**settings(case), rng=seed)
    if starts_from_patch(case):
        model.set_field("prey", PREY)
        model.set_field("predators", PREDATORS)
    model.run(STEPS)
    fields = model.fields
    rates = {name: fields[name].astype(float) for name in RATES}
    return statistics(fields["prey"], fields["predators"], history(model), rates)


@cache
def package_sample(case):
    return package_runs(partial(package_run, case), RUNS)


def twin_run(case, seed):
    twin = DisorderedLattice(**settings(case), rng=seed)
    if starts_from_patch(case):
        for species, field in ((Prey, PREY), (Predator, PREDATORS)):
            for cell in twin.grid.all_cells:
                for _ in range(field[cell.coordinate]):
                    species(twin, cell)
    run_twin(twin, STEPS)
    rates = {name: getattr(twin.grid, name).data for name in RATES}
    return statistics(head_counts(twin, Prey), head_counts(twin, Predator), history(twin), rates)


def compare(case):
    return disagreements(package_sample(case), oracle_runs(partial(twin_run, case), RUNS))


def test_agrees_with_twin():
    assert compare("patch") == {}


@pytest.mark.slow
@pytest.mark.parametrize("case", [case for case in CASES if case != "patch"])
def test_agrees_with_twin_in_other_settings(case):
    assert compare(case) == {}


def pymes_run(case, seed):
    given = settings(case)
    prey, predators = pymes.Species("prey"), pymes.Species("predators")
    movers = [predators] if given.get("immobile_prey") else [prey, predators]
    world = pymes.World(
        size=SHAPE,
        initial_densities={},
        hops={species: pymes.Hop(species, 1.0) for species in movers},
        reactions={
            prey: [pymes.BirthReaction(prey, given["prey_birth"])],
            predators: [
                pymes.PredationBirthReaction(predators, prey, given["predation"]),
                pymes.DeathReaction(predators, given["predator_death"]),
            ],
        },
        carrying_capacity=given.get("site_capacity"),
        seed=seed,
    )
    world.species = [prey, predators]  # it comes from a set, whose order varies between processes

    # pymes links its sites with x running fastest, which its own `asarrays` ignores.
    sites = np.array(world.lattice.sites).reshape(SHAPE, order="F")
    for species, field in ((prey, PREY), (predators, PREDATORS)):
        for site in np.repeat(sites, field.ravel()):
            species.create_occupant(site)
    counts = [(len(prey), len(predators))]
    for _ in range(STEPS):
        world.step()
        counts.append((len(prey), len(predators)))
    fields = [
        [[site.species_abundance(species) for site in column] for column in sites]
        for species in (prey, predators)
    ]
    rates = {name: np.full(SHAPE, given[name]) for name in RATES}
    return statistics(*np.array(fields), counts, rates)


@pytest.mark.slow
@pytest.mark.parametrize("case", ["patch", "crowded", "immobile prey"])
def test_agrees_with_pymes(case):
    assert disagreements(package_sample(case), oracle_runs(partial(pymes_run, case), RUNS)) == {}


def hunt_one_prey(self):
    prey = [animal for animal in self.cell.agents if isinstance(animal, Prey)]
    if prey and self.random.random() < self.cell.predation:
        prey[0].die()
        Predator(self.model, self.cell)


def hunt_before_hopping(self):
    self.hunt()
    self.hop()
    if self.random.random() < self.cell.predator_death:
        self.die()


def clip_rates(self, mean, spread):
    return self.rng.normal(mean, spread, self.grid.dimensions).clip(0, 1)


def pick_each_once(self):
    for animal in self.random.sample(self.animals, len(self.animals)):
        if animal.cell is not None:
            animal.step()
    self.datacollector.collect(self)


def hop_into_full_sites(self):
    self.cell = self.random.choice(list(self.cell.connections.values()))


def count_only_prey_for_room(self, cell):
    return sum(isinstance(animal, Prey) for animal in cell.agents) < self.site_capacity


WRONG_RULES = [
    ("patch", Predator, "hunt", hunt_one_prey),
    ("immobile prey", Predator, "step", hunt_before_hopping),
    ("disordered", DisorderedLattice, "draw_rates", clip_rates),
    ("patch", DisorderedLattice, "step", pick_each_once),
    ("crowded", Animal, "hop", hop_into_full_sites),
    ("crowded", DisorderedLattice, "has_room", count_only_prey_for_room),
]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "owner", "name", "rule"), WRONG_RULES, ids=[row[-1].__name__ for row in WRONG_RULES]
)
def test_a_wrong_rule_is_noticed(monkeypatch, case, owner, name, rule):
    monkeypatch.setattr(owner, name, rule)
    assert compare(case)
