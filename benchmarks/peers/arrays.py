"""NumPy and SciPy."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from benchmarks.peers.base import Peer
from mesa_predprey import ReactionDiffusionModel

Array = NDArray[np.float64]


def laplacian(fields: Array) -> Array:
    """Over the last two axes, with no flux across the edges."""
    padded = np.pad(fields, [(0, 0)] * (fields.ndim - 2) + [(1, 1)] * 2, mode="edge")
    total = padded[..., :-2, 1:-1] + padded[..., 2:, 1:-1]
    total += padded[..., 1:-1, :-2]
    total += padded[..., 1:-1, 2:]
    total -= 4 * fields
    return total


class StencilInNumPy(Peer):
    def setup(self, seed: int) -> None:
        start = ReactionDiffusionModel(rng=seed, **vars(self.p)).fields
        self.u, self.v = start["prey"].copy(), start["predators"].copy()

    def step(self) -> tuple[float, float]:
        p, u, v = self.p, self.u, self.v
        for _ in range(round(1 / p.dt)):
            meals = u * v / (1 + p.beta * u)
            du = p.alpha * (u * (1 - u) - meals) + p.prey_diffusion / p.dx**2 * laplacian(u)
            dv = p.beta * meals - p.gamma * v + p.predator_diffusion / p.dx**2 * laplacian(v)
            u += p.dt * du
            v += p.dt * dv
        return u.mean(), v.mean()


class NoisyMapInNumPy(Peer):
    """It collects only the two means, and none of the correlations."""

    def setup(self, seed: int) -> None:
        p, self.rng = self.p, np.random.Generator(np.random.SFC64(seed))
        shape = (3, p.width, p.height)
        self.fields = self.rng.normal(p.initial_density, p.initial_spread, shape).clip(0)
        self.n = 0

    def step(self) -> tuple[float, float]:
        p, (x, y, z) = self.p, self.fields
        beta = 1 + p.epsilon + p.eta * math.cos(p.omega * self.n + p.phase)
        new = self.rng.standard_normal(self.fields.shape)
        new *= math.sqrt(p.noise)
        spared = 1 - p.alpha * z
        new[0] += p.mu * (spared - p.nu * x - beta * y)
        new[1] += p.mu * (spared - p.nu * y - beta * x)
        new[2] += p.mu_z * (p.gamma * (x + y) - 1)
        new *= self.fields
        new += p.diffusion * laplacian(self.fields)
        self.fields, self.n = np.maximum(new, 0, out=new), self.n + 1
        return 2 * new[:2].mean(), new[2].mean()


class RingInNumPy(Peer):
    """Sorted positions, and binary searches for sorted keys, which is their fastest case."""

    def setup(self, seed: int) -> None:
        p, self.rng = self.p, np.random.Generator(np.random.SFC64(seed))
        shape = () if p.dimensions == 1 else (2,)
        self.prey = self.rng.random((p.initial_prey, *shape))
        self.predators = self.rng.random((p.initial_predators, *shape))

    def step(self) -> tuple[float, float]:
        p, rng = self.p, self.rng
        prey = self.diffused(self.prey, p.prey_sigma)
        predators = self.diffused(self.predators, p.predator_sigma)
        n, m = len(prey), len(predators)

        food = self.count(prey, predators, p.feeding_range)
        parents = rng.integers(m, size=m)
        parents = parents[rng.random(m) < p.conversion * food[parents]]
        predators = np.concatenate([predators, predators[parents]])
        alive = np.ones(len(predators), bool)
        alive[rng.choice(alive.size, rng.binomial(m, p.predator_death), replace=False)] = False
        self.predators = predators[alive]

        risk = p.predation * self.count(self.predators, prey, p.kill_range)
        everyone = np.append(np.arange(n), rng.integers(n, size=rng.binomial(n, p.prey_birth)))
        self.prey = prey[everyone[self.survivors(risk[everyone], n)]]
        return len(self.prey), len(self.predators)

    def diffused(self, animals: Array, sigma: float) -> Array:
        draws = np.bincount(
            self.rng.integers(len(animals), size=len(animals)), minlength=len(animals)
        )
        moved = animals + (sigma * np.sqrt(draws) * self.rng.standard_normal(animals.T.shape)).T
        moved -= np.floor(moved)
        return np.sort(moved) if moved.ndim == 1 else moved

    def survivors(self, risk: Array, draws: int) -> NDArray[np.bool_]:
        """Draws among the living: draw among all, and discount those that hit the dead."""
        alive = np.ones(risk.size, bool)
        while draws:
            living = np.flatnonzero(alive)
            drawn = living[self.rng.integers(living.size, size=draws)]
            fatal = np.flatnonzero(self.rng.random(draws) < risk[drawn])
            died_at = np.full(risk.size, draws)
            np.minimum.at(died_at, drawn[fatal], fatal)
            alive[drawn[fatal]] = False
            draws = int(np.count_nonzero(died_at[drawn] < np.arange(draws)))
        return alive

    def count(self, others: Array, places: Array, reach: float) -> NDArray[np.int64]:
        ring = np.sort(others)
        ring = np.concatenate([ring[ring > 1 - reach] - 1, ring, ring[ring < reach] + 1])
        return np.searchsorted(ring, places + reach) - np.searchsorted(
            ring, places - reach, "right"
        )


class TorusWithTrees(RingInNumPy):
    def count(self, others: Array, places: Array, reach: float) -> NDArray[np.int64]:
        tree = cKDTree(others, boxsize=1, leafsize=32, balanced_tree=False)
        return tree.query_ball_point(places, reach, return_length=True)
