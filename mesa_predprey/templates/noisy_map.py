"""Densities of two competing prey and a predator, with noise, in a kernel.

This restates Eq. 2.1 of Fiasconaro, Valenti and Spagnolo, Acta Phys. Pol. B 35 (2004).
Try: predprey run noisy_map.py --set noise=1e-4
"""

import math

import numpy as np

from mesa_predprey.toolkit import DensityModel, Diverged, kernel, parameter

NEIGHBOURS = ((1, 0), (-1, 0), (0, 1), (0, -1))
RUNAWAY = 1e12  # densities are of order one, so past this the map has diverged


@kernel
def react(densities: np.ndarray, beta: float, rates: tuple[float, ...]) -> np.ndarray:
    """Growth, competition and predation on each site. The ecology is in the last three lines."""
    mu, nu, alpha, mu_z, gamma = rates
    after = np.empty_like(densities)
    for i, j in np.ndindex(densities.shape[1:]):
        x, y, z = densities[0, i, j], densities[1, i, j], densities[2, i, j]
        after[0, i, j] = mu * x * (1 - nu * x - beta * y - alpha * z)
        after[1, i, j] = mu * y * (1 - nu * y - beta * x - alpha * z)
        after[2, i, j] = mu_z * z * (-1 + gamma * (x + y))
    return after


@kernel
def shake_and_mix(
    before: np.ndarray, after: np.ndarray, noise: float, diffusion: float, rng: np.random.Generator
) -> None:
    """Add noise in proportion to each density, and exchange with the neighbours inside the edge."""
    _, width, height = before.shape
    for species, i, j in np.ndindex(before.shape):
        density = before[species, i, j]
        change = math.sqrt(noise) * density * rng.standard_normal()
        for di, dj in NEIGHBOURS:
            if 0 <= i + di < width and 0 <= j + dj < height:
                change += diffusion * (before[species, i + di, j + dj] - density)
        after[species, i, j] = max(after[species, i, j] + change, 0)  # none below zero


class NoisyMap(DensityModel):
    """The prey coexist while their competition β is below ν, and exclude each other above it.

    β follows the seasons, and faint noise decides where each prey wins.
    """

    title = "Faint noise makes patterns"
    species_fields = ("prey_1", "prey_2", "predators")  # the rows of self.densities
    periodic = False
    width = height = 100
    default_steps = 800

    mu: float = parameter(default=2.0, meaning="Growth of the prey", minimum=0, live=True)
    nu: float = parameter(default=1.0, meaning="Competition within a prey", minimum=0, live=True)
    alpha: float = parameter(default=0.03, meaning="Loss to predators", minimum=0, live=True)
    mu_z: float = parameter(default=0.02, meaning="Predators' rate of life", minimum=0, live=True)
    gamma: float = parameter(default=205.0, meaning="Their gain from prey", minimum=0, live=True)
    diffusion: float = parameter(default=0.1, meaning="Exchange of sites", minimum=0, live=True)
    noise: float = parameter(default=1e-9, meaning="Variance of the noise", minimum=0, live=True)
    epsilon: float = parameter(default=-0.1, meaning="Mean of β, less 1", live=True)
    eta: float = parameter(default=0.2, meaning="Swing of β", minimum=0, live=True)
    omega: float = parameter(default=math.pi / 1000, meaning="Angular frequency of β", minimum=0)
    initial_density: float = parameter(default=0.25, meaning="Each density at first", minimum=0)

    def setup(self) -> None:
        self.densities = np.full((3, *self.shape), self.initial_density)

    def advance(self) -> None:
        # The paper prints a cosine, but a sine gives its results. `steps` counts this step already.
        beta = 1 + self.epsilon + self.eta * math.sin(self.omega * (self.steps - 1))
        after = react(self.densities, beta, (self.mu, self.nu, self.alpha, self.mu_z, self.gamma))
        shake_and_mix(self.densities, after, self.noise, self.diffusion, self.rng)
        if not after.max() < RUNAWAY:
            raise Diverged  # the run stops, and keeps the last sound state
        self.densities = after

    def measure(self) -> dict[str, float]:
        x, y, z = self.densities.mean(axis=(1, 2))
        return {"prey": x + y, "predators": z, "prey_1": x, "prey_2": y}
