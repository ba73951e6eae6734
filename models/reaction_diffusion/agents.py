"""Patches that hold a density of prey U and of predators V."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mesa.discrete_space import Cell, FixedAgent

if TYPE_CHECKING:
    from models.reaction_diffusion.model import ReactionDiffusion


class Patch(FixedAgent):
    model: ReactionDiffusion

    def __init__(self, model: ReactionDiffusion, cell: Cell, prey: float, predators: float) -> None:
        super().__init__(model)
        self.cell = cell
        self.prey = prey
        self.predators = predators
        self.prey_rate = 0.0
        self.predator_rate = 0.0
        self.neighbours: list[Patch] = []

    def meet_neighbours(self) -> None:
        """A patch at a no-flux edge has fewer than four, and so nothing crosses that edge."""
        self.neighbours = [cell.agents[0] for cell in self.cell.connections.values()]

    def react(self) -> None:
        """The local rates of change: Eq. 2."""
        model, u, v = self.model, self.prey, self.predators
        saturation = 1 + model.beta * u
        self.prey_rate = model.alpha * u * (1 - u - v / saturation)
        self.predator_rate = v * (model.beta * u / saturation - model.gamma)

    def diffuse(self) -> None:
        """Add the exchange with the neighbours: Eq. 3, with the five-point Laplacian."""
        prey_inflow = predator_inflow = 0.0
        for other in self.neighbours:
            prey_inflow += other.prey - self.prey
            predator_inflow += other.predators - self.predators
        area = self.model.dx**2
        self.prey_rate += self.model.prey_diffusion * prey_inflow / area
        self.predator_rate += self.model.predator_diffusion * predator_inflow / area

    def grow(self, dt: float) -> None:
        """One step of forward Euler."""
        self.prey += dt * self.prey_rate
        self.predators += dt * self.predator_rate
