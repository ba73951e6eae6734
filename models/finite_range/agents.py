"""Animals that are nothing but a position on the unit ring or torus."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mesa import Agent

if TYPE_CHECKING:
    from models.finite_range.model import FiniteRange


class Animal(Agent):
    model: FiniteRange

    def __init__(self, model: FiniteRange, pos: tuple[float, float]) -> None:
        super().__init__(model)
        model.space.place_agent(self, pos)

    def jump(self, sigma: float) -> None:
        """Move by a Gaussian step along each axis. The space wraps it around."""
        x, y = self.pos
        x += self.random.gauss(0, sigma)
        if self.model.dimensions == 2:
            y += self.random.gauss(0, sigma)
        self.model.space.move_agent(self, (x, y))

    def breed(self) -> None:
        type(self)(self.model, self.pos)

    def die(self) -> None:
        self.model.space.remove_agent(self)
        self.remove()


class Prey(Animal):
    """Breeds at a fixed rate, and dies of the predators within `kill_range`."""


class Predator(Animal):
    """Breeds on the prey within `feeding_range`, and dies at a fixed rate."""
