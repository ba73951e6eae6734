"""Wolves, sheep and grass, the classic model of a food chain.

Try: predprey run wolf_sheep.py --set regrowth=20
"""

import numpy as np

from mesa_predprey.toolkit import (
    AgentGridModel,
    Animal,
    layer,
    parameter,
    probability,
    tally,
    trait,
)

# An agent's methods are compiled. They can use numbers, lists, loops, other methods and `math`.
# To print from one, or to step through it in a debugger, run with --set compiled=false.


class Forager(Animal):
    """What sheep and wolves share."""

    energy: float = trait(default=8.0, meaning="Steps that it lasts without food")

    def starve_or_breed(self, birth: float) -> None:
        self.energy -= 1
        if self.energy < 0:
            self.remove()
        elif self.random.random() < birth:
            self.energy /= 2
            self.spawn()  # a copy on the same cell, so it has the other half


class Sheep(Forager):
    def step(self) -> None:
        safe = [cell for cell in self.cell.neighborhood if not cell.count(Wolf)]
        green = [cell for cell in safe if cell.grass]
        if safe:
            self.move_to(self.random.choice(green or safe))
        if self.cell.grass:
            self.cell.grass = False
            self.cell.wait = self.model.regrowth
            self.energy += self.model.sheep_gain
        self.starve_or_breed(self.model.sheep_birth)


class Wolf(Forager):
    species = "wolves"  # its field and its column; by default the class's name in lower case

    def step(self) -> None:
        promising = [cell for cell in self.cell.neighborhood if cell.count(Sheep)]
        self.move_to(self.random.choice(promising or self.cell.neighborhood))
        if flock := self.cell.agents_of(Sheep):
            self.random.choice(flock).remove()
            self.energy += self.model.wolf_gain
            self.model.kills += 1
        self.starve_or_breed(self.model.wolf_birth)


# The model's own methods are plain Python, in which a layer is a NumPy array indexed [x, y].


class WolfSheep(AgentGridModel):
    """Sheep flee wolves and look for grass, wolves look for sheep, and grass grows back."""

    title = "Wolves, sheep and grass"
    agent_classes = (Sheep, Wolf)
    width = height = 100

    # Each parameter becomes an argument, an option of --set, and a slider.
    sheep_birth: float = probability(default=0.4, meaning="Chance that a sheep breeds in a step")
    wolf_birth: float = probability(default=0.2, meaning="Chance that a wolf breeds in a step")
    sheep_gain: float = parameter(default=5, meaning="Energy in grass", minimum=0, live=True)
    wolf_gain: float = parameter(default=13, meaning="Energy in a sheep", minimum=0, live=True)
    regrowth: int = parameter(default=10, meaning="Steps that grass takes", minimum=1, live=True)
    initial_sheep: int = parameter(default=1000, meaning="Sheep at the start", minimum=0)
    initial_wolves: int = parameter(default=500, meaning="Wolves at the start", minimum=0)

    grass = layer(default=True, meaning="Whether a cell has grass")
    wait = layer(default=0, meaning="Whole steps for which a cell stays bare")
    kills: int = tally(meaning="Sheep eaten in this step")

    def setup(self) -> None:
        sheep, wolves = self.initial_sheep, self.initial_wolves
        Sheep.create_agents(self, sheep, energy=self.rng.uniform(0, 2 * self.sheep_gain, sheep))
        Wolf.create_agents(self, wolves, energy=self.rng.uniform(0, 2 * self.wolf_gain, wolves))
        self.grass = self.rng.random(self.shape) < 0.5
        self.wait = self.rng.integers(self.regrowth, size=self.shape)
        self.grow_grass()

    def advance(self) -> None:
        self.agents_by_type[Sheep].shuffle_do("step")
        self.agents_by_type[Wolf].shuffle_do("step")
        self.grow_grass()

    def grow_grass(self) -> None:
        self.grass |= self.wait == 0
        self.wait = np.maximum(self.wait - 1, 0)

    def measure(self) -> dict[str, float]:
        """Head counts and tallies are collected unasked. This adds one more column."""
        return super().measure() | {"grass": int(np.count_nonzero(self.grass))}
