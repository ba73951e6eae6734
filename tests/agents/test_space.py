"""Continuous space against brute force, while agents move, breed and die between the queries."""

import functools
import math

import numpy as np
import pytest

from mesa_predprey.toolkit import AgentSpaceModel, Animal, InputError, parameter, trait
from tests.agents.harness import both_ways


class Dot(Animal):
    count: int = trait(default=-1)
    digest: int = trait(default=0)
    closest: int = trait(default=0)

    def live(self, radius: float, stride: float):
        self.count = self.count_within(Dot, radius) + 1000 * self.count_within(Spot, radius)
        digest = 0
        for other in self.agents_within(Dot, radius):
            digest = (31 * digest + other.unique_id) % 1_000_003
        other = self.nearest(Dot, radius)
        self.digest, self.closest = digest, other.unique_id if other else 0
        self.change(stride)

    def change(self, stride):
        size, place = self.model.size, [p + self.random.gauss(0, stride) for p in self.position]
        if not self.model.periodic_space:
            place = [min(max(p, 0), size) for p in place]
        chance = self.random.random()
        if chance < 0.1:
            self.remove()
        elif chance < 0.2:
            self.spawn(Spot if chance < 0.15 else Dot)
        else:
            self.position = place

    def stray(self):
        self.move_by(2 * self.model.size if self.count < 0 else math.nan)


class Spot(Dot):
    pass


class Dots(AgentSpaceModel):
    agent_classes = (Dot, Spot)
    periodic = property(lambda self: self.periodic_space)
    periodic_space: bool = parameter(default=True, meaning="")
    start: str = parameter(default="even", meaning="", choices=("even", "clumps", "lattice"))

    def setup(self):
        for cls, count in ((Dot, 400), (Spot, 80)):
            places = self.rng.random((count, self.dimensions))
            if self.start == "clumps":
                places = (self.rng.integers(3, size=places.shape) / 3 + places / 100 - 0.005) % 1
            if self.start == "lattice":  # so that many distances equal the radius, or are 0
                places = np.round(places * 10) / 10
            cls.create_agents(self, count, position=places * self.size)

    def advance(self):
        self.agents.shuffle_do("live", 0.1 * self.size, 0.2 * self.size)


def brute_force(model, agent, radius):
    table = model.agents.to_dataframe().drop(agent.unique_id)
    gaps = np.abs(table[["x", "y"][: model.dimensions]].to_numpy() - agent.position)
    if model.periodic:
        gaps = np.minimum(gaps, model.size - gaps)
    distances = np.sqrt((gaps**2).sum(axis=1))
    near, distances = table[distances <= radius], distances[distances <= radius]
    digest = functools.reduce(lambda a, b: (31 * a + b) % 1_000_003, near.index, 0)
    closest = near.index[distances.argmin()] if len(near) else 0
    return len(near) + 1000 * (near.species == "spot").sum(), digest, closest


@pytest.mark.parametrize("start", ["even", "clumps", "lattice"])
@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("dimensions", [1, 2])
def test_counts_lists_and_the_nearest_are_exact(dimensions, periodic, start):
    size = {"even": 1.0, "clumps": 37.5, "lattice": 10.0}[start]
    model = Dots(rng=3, dimensions=dimensions, periodic_space=periodic, start=start, size=size)
    radii = np.array([0, 0.003, 0.03, 0.1, 0.3, 0.49, 0.5, 0.6, 0.72, 1.2, math.inf]) * size
    rng = np.random.default_rng(0)
    for radius in rng.permutation(np.repeat(radii, 6)):
        agent = model.agents[int(rng.integers(len(model.agents)))]
        expected = brute_force(model, agent, radius)
        model.agents.select(lambda other, agent=agent: other is agent).do("live", radius, 0.0)
        assert (agent.count, agent.digest, agent.closest) == expected, radius
        stride = size * {"even": 0.2, "clumps": 0.002, "lattice": 0.0}[start]
        model.agents.random_do("live", 0.01, stride, picks=30)


@pytest.mark.parametrize("dimensions", [1, 2])
def test_both_ways_agree(dimensions):
    assert both_ways(Dots, lambda model: model.run(2), dimensions=dimensions) is None


def test_the_index_follows_a_population_that_gathers_and_multiplies():
    model = Dots(rng=1, compiled=False)
    first = model.agents[0]
    for count, agent in enumerate(model.agents[1:300], 1):
        agent.position = first.position
        agent.spawn()
        assert first.count_within(Dot, 0) == 2 * count


def test_a_wall_and_a_position_that_is_no_number_stop_a_move():
    def stray(count):
        return lambda model: model.agents.set("count", count).do("stray")

    kind, words, _ = both_ways(Dots, stray(-1), dimensions=1, periodic_space=False)
    assert (kind, "beyond the walls" in words) == (InputError, True)
    assert "finite" in both_ways(Dots, stray(0), dimensions=1)[1]
    assert "2 dimension" in both_ways(Dots, stray(-1), dimensions=2)[1]


def test_set_positions_keeps_those_who_stay_where_they_are():
    model = Dots(rng=1, start="lattice", dimensions=1)
    before = model.agents_by_type[Spot].get("unique_id")
    model.set_positions("spot", [*model.positions["spot"][:70], [0.123]])
    assert model.agents_by_type[Spot].get("unique_id") == [*before[:70], 481]
    assert model.fields["spot"].sum() == model.measure()["spot"] == 71
    assert [update.name for update in model.updates] == ["spot"]
