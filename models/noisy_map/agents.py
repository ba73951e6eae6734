"""Patches that hold the densities of two competing prey and a predator."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from mesa.discrete_space import Cell, FixedAgent

if TYPE_CHECKING:
    from models.noisy_map.model import NoisyMap


class Patch(FixedAgent):
    """`densities` are the paper's x, y and z: prey 1, prey 2 and predators."""

    model: NoisyMap

    def __init__(self, model: NoisyMap, cell: Cell, densities: list[float]) -> None:
        super().__init__(model)
        self.cell = cell
        self.densities = densities
        self.upcoming = list(densities)
        self.neighbours: list[Patch] = []

    @property
    def prey(self) -> float:
        return self.densities[0] + self.densities[1]

    @property
    def predators(self) -> float:
        return self.densities[2]

    def meet_neighbours(self) -> None:
        self.neighbours = [cell.agents[0] for cell in self.cell.neighborhood]

    def react(self, beta: float) -> None:
        """Begin the next densities with growth, competition and predation."""
        model = self.model
        x, y, z = self.densities
        self.upcoming = [
            model.mu * x * (1 - model.nu * x - beta * y - model.alpha * z),
            model.mu * y * (1 - model.nu * y - beta * x - model.alpha * z),
            model.mu_z * z * (-1 + model.gamma * (x + y)),
        ]

    def fluctuate(self) -> None:
        """Add noise in proportion to each density. `noise` is its variance."""
        strength = math.sqrt(self.model.noise)
        for species, density in enumerate(self.densities):
            self.upcoming[species] += strength * density * self.random.gauss(0, 1)

    def diffuse(self) -> None:
        for species, density in enumerate(self.densities):
            inflow = 0.0
            for other in self.neighbours:
                inflow += other.densities[species] - density
            self.upcoming[species] += self.model.diffusion * inflow

    def settle(self) -> None:
        """Take on the next densities. One left below zero would run away to minus infinity."""
        self.densities = [self.model.stored(max(density, 0.0)) for density in self.upcoming]
