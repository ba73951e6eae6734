"""Animals that jump, age, breed and starve, one to a cell."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mesa.discrete_space import Cell, CellAgent

if TYPE_CHECKING:
    from models.life_cycle.model import LifeCycle


class Animal(CellAgent):
    model: LifeCycle
    cell: Cell

    def __init__(self, model: LifeCycle, cell: Cell) -> None:
        super().__init__(model)
        self.cell = cell
        self.age = 0
        self.breeding_clock = 0

    def grow_older(self) -> None:
        self.age += 1
        self.breeding_clock += 1

    def aim(self, sigma: float) -> Cell:
        """The cell at the end of a Gaussian jump. It may be the animal's own."""
        x, y = self.cell.coordinate
        x += round(self.random.gauss(0, sigma))
        y += round(self.random.gauss(0, sigma))
        grid = self.model.grid
        return grid[x % grid.width, y % grid.height]

    def move_and_breed(self, target: Cell, maturity: int) -> None:
        """Move if the target is empty. Only a move frees a cell for a newborn."""
        if not target.is_empty:
            return
        home, self.cell = self.cell, target
        if self.breeding_clock >= maturity:
            type(self)(self.model, home)
            self.breeding_clock = 0


class Prey(Animal):
    def step(self) -> None:
        self.grow_older()
        self.move_and_breed(self.aim(self.model.prey_sigma), self.model.prey_maturity)
        if self.age >= self.model.prey_lifespan:
            self.remove()


class Predator(Animal):
    def __init__(self, model: LifeCycle, cell: Cell) -> None:
        super().__init__(model, cell)
        self.hunger = 0

    def step(self) -> None:
        self.grow_older()
        self.hunger += 1
        target = self.aim(self.model.predator_sigma)
        self.hunt(target)
        self.move_and_breed(target, self.model.predator_maturity)
        if self.hunger >= self.model.starvation_time:
            self.remove()

    def hunt(self, target: Cell) -> None:
        for animal in target.agents:
            if isinstance(animal, Prey):
                animal.remove()
                self.hunger = 0
