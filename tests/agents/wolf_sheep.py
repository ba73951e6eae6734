"""Wolves, sheep and grass by the rules of Mesa's own example."""

import numpy as np

from mesa_predprey.toolkit import AgentGridModel, Animal, layer, parameter, probability, trait


class Walker(Animal):
    energy: float = trait(default=8.0, meaning="Steps that it lasts without food")

    def live_or_breed(self, chance):
        if self.energy < 0:
            self.remove()
        elif self.random.random() < chance:
            self.energy /= 2
            self.spawn()


class Sheep(Walker):
    def step(self):
        safe = [cell for cell in self.cell.neighborhood if not cell.count(Wolf)]
        green = [cell for cell in safe if cell.is_grown_at <= self.model.steps]
        if safe:
            self.move_to(self.random.choice(green or safe))
        self.energy -= 1
        if self.cell.is_grown_at <= self.model.steps:
            self.energy += self.model.sheep_gain
            self.cell.is_grown_at = self.model.steps + self.model.regrowth + 1
        self.live_or_breed(self.model.sheep_birth)


class Wolf(Walker):
    species = "wolves"

    def step(self):
        around = self.cell.neighborhood
        with_sheep = [cell for cell in around if cell.count(Sheep)]
        self.move_to(self.random.choice(with_sheep or around))
        self.energy -= 1
        if sheep := self.cell.agents_of(Sheep):
            self.random.choice(sheep).remove()
            self.energy += self.model.wolf_gain
        self.live_or_breed(self.model.wolf_birth)


class WolfSheep(AgentGridModel):
    agent_classes = (Sheep, Wolf)
    width = height = 100

    initial_sheep: int = parameter(default=1000, meaning="Sheep at the start", minimum=0)
    initial_wolves: int = parameter(default=500, meaning="Wolves at the start", minimum=0)
    sheep_birth: float = probability(default=0.4, meaning="Chance that a sheep breeds")
    wolf_birth: float = probability(default=0.2, meaning="Chance that a wolf breeds")
    sheep_gain: float = parameter(default=5.0, meaning="Energy in a cell's grass", live=True)
    wolf_gain: float = parameter(default=13.0, meaning="Energy in a sheep", live=True)
    regrowth: int = parameter(default=10, meaning="Steps that grass takes to grow", minimum=1)
    is_grown_at: int = layer(default=0, meaning="The step from which a cell has grass")

    def setup(self):
        for kind, count, gain in (
            (Sheep, self.initial_sheep, self.sheep_gain),
            (Wolf, self.initial_wolves, self.wolf_gain),
        ):
            kind.create_agents(self, count, energy=self.rng.uniform(0, 2 * gain, count))
        is_bare = self.rng.random(self.shape) < 0.5
        wait = np.where(is_bare, self.rng.integers(self.regrowth, size=self.shape), 0)
        # In Mesa 3.5 the step at time t comes before the regrowth that is scheduled for t.
        self.is_grown_at = np.where(wait > 0, wait + 1, 0)

    def advance(self):
        self.agents_by_type[Sheep].shuffle_do("step")
        self.agents_by_type[Wolf].shuffle_do("step")
