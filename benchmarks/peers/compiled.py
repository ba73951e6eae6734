"""Hand-written C."""

import ctypes
import functools
import subprocess
import tempfile
import weakref
from pathlib import Path

import numpy as np

from benchmarks.peers.base import Peer
from mesa_predprey import ReactionDiffusionModel

COMPILER = ["gcc", "-O3", "-march=native"]


@functools.cache
def library(name: str, *flags: str) -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        source, built = Path(__file__).with_name(f"{name}.c"), f"{folder}/{name}.so"
        subprocess.run([*COMPILER, "-shared", "-fPIC", "-o", built, source, *flags], check=True)
        return ctypes.CDLL(built)


class LatticeInC(Peer):
    def setup(self, seed: int) -> None:
        p, self.c = self.p, library("lattice")
        prey, predators = (
            round(density * p.width * p.height)
            for density in (p.initial_prey_density, p.initial_predator_density)
        )
        rates = np.array([p.prey_birth, p.predator_death, p.predation])
        state = np.random.SeedSequence(seed).generate_state(4, np.uint64)
        self.c.create.restype = ctypes.c_void_p
        sizes = p.width, p.height, p.site_capacity, prey, predators
        self.world = ctypes.c_void_p(self.c.create(*sizes, rates.ctypes, state.ctypes))
        weakref.finalize(self, self.c.destroy, self.world)

    def step(self) -> tuple[float, float]:
        totals = (ctypes.c_int * 2)()
        self.c.step(self.world, totals)
        return totals[0], totals[1]


class StencilInC(Peer):
    flags: tuple[str, ...] = ()

    def setup(self, seed: int) -> None:
        p, self.c = self.p, library("stencil", *self.flags)
        start = ReactionDiffusionModel(rng=seed, **vars(p)).fields
        self.fields = np.zeros((4, p.width + 2, p.height + 2))
        self.inside = self.fields[:2, 1:-1, 1:-1]
        self.inside[:] = start["prey"], start["predators"]
        mixing = p.prey_diffusion / p.dx**2, p.predator_diffusion / p.dx**2
        self.coefficients = np.array([p.alpha, p.beta, p.gamma, *mixing, p.dt])

    def step(self) -> tuple[float, float]:
        p = self.p
        self.c.step(
            self.fields.ctypes, p.width, p.height, round(1 / p.dt), self.coefficients.ctypes
        )
        return self.inside[0].mean(), self.inside[1].mean()


class StencilInWideC(StencilInC):
    """GCC holds back from the widest vectors unless it is told. For x86 only."""

    flags = ("-mprefer-vector-width=512",)
