"""Peers for declared reactions: our tuned model, Devito, plain C and rebop."""

import ctypes
import os
import subprocess
import tempfile
import weakref
from pathlib import Path

import numpy as np
import rebop

import mesa_predprey as mp
from benchmarks.peers.base import Peer
from benchmarks.peers.compiled import library

DEVITO_PYTHON = os.environ.get("DEVITO_PYTHON")  # Devito may want another NumPy than ours


class _OfNaganoAndMaeda(Peer):
    """It takes the parameters of the tuned model, or of its template."""

    def tuned(self, seed: int) -> mp.ReactionDiffusionModel:
        given = vars(self.p)
        given.setdefault("predator_diffusion", given.get("predators_diffusion"))
        shared = given.keys() & mp.ReactionDiffusionModel.declarations.keys()
        return mp.ReactionDiffusionModel(rng=seed, **{name: given[name] for name in shared})


class TunedModel(_OfNaganoAndMaeda):
    def setup(self, seed: int) -> None:
        self.model = self.tuned(seed)

    def run(self, steps: int) -> None:
        self.model.run(steps)
        columns = self.model.datacollector.model_vars
        self.series += zip(columns["prey"][-steps:], columns["predators"][-steps:], strict=True)


class StencilInDevito(_OfNaganoAndMaeda):
    """One call of its operator for all the steps of a round, with no means between them."""

    def setup(self, seed: int) -> None:
        start, p = self.tuned(seed).densities, self.p
        self.folder = tempfile.TemporaryDirectory()
        values = p.alpha, p.beta, p.gamma, p.prey_diffusion, p.predator_diffusion, p.dx, p.dt
        np.savez(path := Path(self.folder.name, "start.npz"), start=start, parameters=values)
        self.process = subprocess.Popen(
            [str(DEVITO_PYTHON), "-I", Path(__file__).with_name("devito_stencil.py"), path],
            env=os.environ | {"DEVITO_LANGUAGE": "C", "DEVITO_LOGGING": "ERROR"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        weakref.finalize(self, self.process.communicate)

    def run(self, steps: int) -> None:
        assert self.process.stdout
        print(steps, file=self.process.stdin, flush=True)
        prey, predators = map(float, self.process.stdout.readline().split())
        self.series += [(prey, predators)] * steps


class SubvolumesInC(Peer):
    """For a uniform start with whole numbers on each site."""

    def setup(self, seed: int) -> None:
        p, self.c = self.p, library("subvolumes", "-lm")
        hops = p.prey_diffusion / p.dx**2, p.predators_diffusion / p.dx**2
        rates = np.array([p.alpha, p.beta, p.gamma, *hops, p.system_size])
        heads = [round(p.system_size * each) for each in (p.initial_prey, p.initial_predators)]
        counts = np.repeat(np.array(heads, np.int32), p.width * p.height)
        state = np.random.SeedSequence(seed).generate_state(4, np.uint64)
        self.c.create.restype = ctypes.c_void_p
        world = self.c.create(p.width, p.height, rates.ctypes, counts.ctypes, state.ctypes)
        self.world = ctypes.c_void_p(world)
        weakref.finalize(self, self.c.destroy, self.world)

    def step(self) -> tuple[float, float]:
        totals, size = (ctypes.c_long * 2)(), self.p.system_size * self.p.width * self.p.height
        self.c.step(self.world, totals)
        return totals[0] / size, totals[1] / size


class _InRebop(Peer):
    """One call for all the steps of a round."""

    def reactions(self) -> list[tuple[float | str, list[str], list[str]]]:
        raise NotImplementedError

    def setup(self, seed: int) -> None:
        p, self.system, self.rng = self.p, rebop.Gillespie(), np.random.default_rng(seed)
        for reaction in self.reactions():
            self.system.add_reaction(*reaction)
        densities = {"u": p.initial_prey, "v": p.initial_predators}
        self.heads = {name: round(p.system_size * density) for name, density in densities.items()}

    def run(self, steps: int) -> None:
        rows = self.system.run(self.heads, steps * self.p.step_time, steps, rng=self.rng)
        self.heads = {name: int(rows[name][-1]) for name in self.heads}
        self.series += zip(
            *(rows[name].values[1:] / self.p.system_size for name in "uv"), strict=True
        )


class MassActionInRebop(_InRebop):
    """Lotka and Volterra's, with plain rate constants: rebop's fastest way."""

    def reactions(self) -> list[tuple[float | str, list[str], list[str]]]:
        p = self.p
        return [
            (p.birth, ["u"], ["u", "u"]),
            (p.predation / p.system_size, ["u", "v"], ["v", "v"]),
            (p.death, ["v"], []),
        ]


class FormulasInRebop(_InRebop):
    """Nagano and Maeda's, three of whose rates need a formula."""

    def reactions(self) -> list[tuple[float | str, list[str], list[str]]]:
        p = self.p
        meals = f"u * v / ({p.system_size:.0f} + {p.beta} * u)"
        return [
            (p.alpha, ["u"], ["u", "u"]),
            (f"{p.alpha / p.system_size:.20f} * u * u", ["u"], []),
            (f"{p.alpha} * {meals}", ["u"], []),
            (f"{p.beta} * {meals}", ["v"], ["v", "v"]),
            (p.gamma, ["v"], []),
        ]
