"""A coupled map lattice with seasons and multiplicative noise."""

import math
from statistics import fmean

import numpy as np
from mesa import DataCollector, Model
from mesa.discrete_space import OrthogonalVonNeumannGrid

from models.noisy_map.agents import Patch


class NoisyMap(Model):
    """Two prey and a predator on a grid with closed edges: the paper's Eq. 2.1.

    The prey coexist while their competition β is below 1, and exclude each other above it.
    The default `phase` makes β a sine, which gives the paper's results; it prints a cosine.
    With `storage_bits=32` each density is kept in single precision between steps.
    """

    def __init__(
        self,
        *,
        width: int = 32,
        height: int = 32,
        mu: float = 2.0,
        nu: float = 1.0,
        alpha: float = 0.03,
        mu_z: float = 0.02,
        gamma: float = 205.0,
        diffusion: float = 0.1,
        noise: float = 1e-9,
        epsilon: float = -0.1,
        eta: float = 0.2,
        omega: float = math.pi * 1e-3,
        phase: float = -math.pi / 2,
        initial_density: float = 0.25,
        initial_spread: float = 0.0,
        storage_bits: int = 64,
        rng: int | None = None,
    ) -> None:
        super().__init__(rng=rng)
        if storage_bits not in (64, 32):
            raise ValueError(f"storage_bits must be 64 or 32, not {storage_bits!r}")
        self.storage_bits = storage_bits
        self.mu = mu
        self.nu = nu
        self.alpha = alpha
        self.mu_z = mu_z
        self.gamma = gamma
        self.diffusion = diffusion
        self.noise = noise
        self.epsilon = epsilon
        self.eta = eta
        self.omega = omega
        self.phase = phase
        self.steps_done = 0  # Mesa's own `steps` already counts the step under way

        self.grid = OrthogonalVonNeumannGrid((width, height), torus=False, random=self.random)
        for cell in self.grid.all_cells:
            draws = [self.random.gauss(initial_density, initial_spread) for _ in range(3)]
            Patch(self, cell, [self.stored(max(density, 0.0)) for density in draws])
        self.agents.do("meet_neighbours")

        self.datacollector = DataCollector(
            {
                "prey": lambda model: fmean(model.agents.get("prey")),
                "predators": lambda model: fmean(model.agents.get("predators")),
            }
        )
        self.datacollector.collect(self)

    def step(self) -> None:
        beta = self.competition(self.steps_done)
        for patch in self.agents:
            patch.react(beta)
            patch.fluctuate()
            patch.diffuse()
        # Only now, so that no patch has seen a neighbour's new densities.
        self.agents.do("settle")
        self.steps_done += 1
        self.datacollector.collect(self)

    def stored(self, density: float) -> float:
        return float(np.float32(density)) if self.storage_bits == 32 else density

    def competition(self, n: int) -> float:
        """β for the step from n to n + 1."""
        return 1 + self.epsilon + self.eta * math.cos(self.omega * n + self.phase)
