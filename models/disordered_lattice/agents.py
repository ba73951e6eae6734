"""Animals that hop, breed, hunt and die at the rates of the site they stand on."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mesa.discrete_space import Cell, CellAgent

if TYPE_CHECKING:
    from models.disordered_lattice.model import DisorderedLattice

DIRECTIONS = ((1, 0), (-1, 0), (0, 1), (0, -1))


class Animal(CellAgent):
    model: DisorderedLattice
    cell: Cell

    def __init__(self, model: DisorderedLattice, cell: Cell) -> None:
        super().__init__(model)
        self.cell = cell
        self.index = len(model.animals)
        model.animals.append(self)

    def hop(self) -> None:
        target = self.cell.connections[self.random.choice(DIRECTIONS)]
        if self.model.has_room(target):
            self.cell = target

    def die(self) -> None:
        # The last animal of the list fills the gap, so that a death costs no search.
        last = self.model.animals.pop()
        if last is not self:
            self.model.animals[self.index] = last
            last.index = self.index
        self.remove()


class Prey(Animal):
    def step(self) -> None:
        if not self.model.immobile_prey:
            self.hop()
        self.breed()

    def breed(self) -> None:
        if self.random.random() < self.cell.prey_birth and self.model.has_room(self.cell):
            Prey(self.model, self.cell)


class Predator(Animal):
    def step(self) -> None:
        self.hop()
        self.hunt()
        if self.random.random() < self.cell.predator_death:
            self.die()

    def hunt(self) -> None:
        """Try every prey on the site. Each one caught becomes a predator."""
        for animal in self.cell.agents:
            if isinstance(animal, Prey) and self.random.random() < self.cell.predation:
                animal.die()
                Predator(self.model, self.cell)
