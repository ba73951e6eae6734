"""Other packages, and the plain Mesa twins."""

import inspect
from typing import Any, ClassVar

import pde
import pymes

from benchmarks.peers.base import Peer
from mesa_predprey import ReactionDiffusionModel
from models.disordered_lattice.model import DisorderedLattice
from models.life_cycle.model import LifeCycle


class LatticeInPymes(Peer):
    def setup(self, seed: int) -> None:
        p = self.p
        self.species = prey, predators = pymes.Species("prey"), pymes.Species("predators")
        hunt = pymes.PredationBirthReaction(predators, prey, p.predation)
        self.world = pymes.World(
            (p.width, p.height),
            {prey: p.initial_prey_density, predators: p.initial_predator_density},
            {species: pymes.Hop(species, 1.0) for species in self.species},
            {
                prey: [pymes.BirthReaction(prey, p.prey_birth)],
                predators: [hunt, pymes.DeathReaction(predators, p.predator_death)],
            },
            seed=seed,
        )
        self.start = len(prey), len(predators)

    def step(self) -> tuple[float, float]:
        self.world.step()
        # Its start is Poisson where ours is exact, so take that head start out of the comparison.
        p, sites = self.p, self.p.width * self.p.height
        exact = p.initial_prey_density * sites, p.initial_predator_density * sites
        prey, predators = (
            len(species) * asked / got
            for species, asked, got in zip(self.species, exact, self.start, strict=True)
        )
        return prey, predators


class StencilInPyPde(Peer):
    """One compiled stepper for the whole run, so that py-pde's set-up is not timed."""

    _steppers: ClassVar[dict[str, Any]] = {}

    def setup(self, seed: int) -> None:
        p = self.p
        grid = pde.CartesianGrid([(0, p.width * p.dx), (0, p.height * p.dx)], (p.width, p.height))
        start = ReactionDiffusionModel(rng=seed, **vars(p)).fields
        self.state = pde.FieldCollection([pde.ScalarField(grid, start[k].copy()) for k in start])
        if repr(p) not in self._steppers:
            meals = f"u * v / (1 + {p.beta} * u)"
            rates = {
                "u": f"{p.alpha} * (u * (1 - u) - {meals}) + {p.prey_diffusion} * laplace(u)",
                "v": f"{p.beta} * {meals} - {p.gamma} * v + {p.predator_diffusion} * laplace(v)",
            }
            solver = pde.EulerSolver(pde.PDE(rates, bc={"derivative": 0}), backend="numba")
            self._steppers[repr(p)] = solver.make_stepper(self.state, p.dt)
            self._steppers[repr(p)](self.state.copy(), 0.0, 1.0)
        self.stepper = self._steppers[repr(p)]

    def step(self) -> tuple[float, float]:
        self.stepper(self.state, 0.0, 1.0)
        return self.state[0].data.mean(), self.state[1].data.mean()


class _Twin(Peer):
    twin: ClassVar[type]

    def setup(self, seed: int) -> None:
        names = inspect.signature(self.twin).parameters
        self.model = self.twin(rng=seed, **{k: v for k, v in vars(self.p).items() if k in names})

    def step(self) -> tuple[float, float]:
        self.model.step()
        columns = self.model.datacollector.model_vars
        return columns["prey"][-1], columns["predators"][-1]


class LatticeTwin(_Twin):
    twin = DisorderedLattice


class LifeCycleTwin(_Twin):
    twin = LifeCycle
