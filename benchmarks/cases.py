"""What is measured, against whom, and the targets."""

import math
import platform
from dataclasses import dataclass
from typing import Any

import mesa_predprey as mp
from benchmarks.peers import arrays, compiled, libraries
from benchmarks.peers.base import Peer


@dataclass(frozen=True)
class Rival:
    label: str
    peer: type[Peer]
    target: float
    steps: int  # in each round
    rounds: int = 7  # one round means a peer so slow that it gets no warm-up step either


@dataclass(frozen=True)
class Case:
    name: str
    size: str
    model: Any
    parameters: dict[str, Any]
    tenfold: dict[str, Any]  # the changes that make it ten times the size
    steps: int  # a fraction of a second's worth
    unit: str
    rivals: tuple[Rival, ...]

    def make(self, seed: int = 1, **changes: Any) -> Any:
        return self.model(rng=seed, **self.parameters | changes)


def square(side: float) -> dict[str, Any]:
    return {"width": round(side), "height": round(side)}


def crowd(count: int, dimensions: int, kill_range: float, feeding_range: float) -> dict[str, Any]:
    """So many of each species, with rates for which that is the uniform steady state."""
    kill, feeding = (
        2 * reach if dimensions == 1 else math.pi * reach**2
        for reach in (kill_range, feeding_range)
    )
    return {
        "dimensions": dimensions,
        "initial_prey": count,
        "initial_predators": count,
        "kill_range": kill_range,
        "feeding_range": feeding_range,
        "predation": 0.5 / (count * kill),
        "conversion": 0.5 / (count * feeding),
        "prey_sigma": 0.02,  # enough to keep the animals evenly spread, and their numbers steady
        "predator_sigma": 0.02,
    }


_ROOT_TEN = math.sqrt(10)
_WIDE_C = (Rival("vectorised C, 512-bit", compiled.StencilInWideC, 0.9, 30),)

CASES = (
    Case(
        "disordered-lattice",
        "512²",
        mp.DisorderedLatticeModel,
        square(512),
        square(512 * _ROOT_TEN),
        steps=13,
        unit="pick",
        rivals=(
            Rival("plain C", compiled.LatticeInC, 3, 5),
            Rival("pymes", libraries.LatticeInPymes, 300, 1, rounds=1),
            Rival("Mesa twin", libraries.LatticeTwin, 100, 1, rounds=1),
        ),
    ),
    Case(
        "reaction-diffusion",
        "256²",
        mp.ReactionDiffusionModel,
        square(256),
        square(256 * _ROOT_TEN),
        steps=30,
        unit="cell and time step",
        rivals=(
            Rival("vectorised C", compiled.StencilInC, 0.9, 30),
            *(_WIDE_C if platform.machine() == "x86_64" else ()),
            Rival("NumPy", arrays.StencilInNumPy, 15, 20),
            Rival("py-pde", libraries.StencilInPyPde, 30, 8, rounds=5),
        ),
    ),
    Case(
        "finite-range",
        "1D, 40,000 + 40,000",
        mp.FiniteRangeModel,
        crowd(40_000, 1, 0.05, 0.1),
        crowd(400_000, 1, 0.05, 0.1),
        steps=13,
        unit="animal",
        rivals=(Rival("NumPy sort and searchsorted", arrays.RingInNumPy, 4, 10),),
    ),
    Case(
        "finite-range",
        "2D, 40,000 + 40,000",
        mp.FiniteRangeModel,
        crowd(40_000, 2, 0.05, 0.1),
        crowd(400_000, 2, 0.05, 0.1),
        steps=3,
        unit="animal",
        rivals=(Rival("SciPy cKDTree", arrays.TorusWithTrees, 10, 1, rounds=3),),
    ),
    Case(
        "noisy-map",
        "100²",
        mp.NoisyMapModel,
        {"noise": 1e-4},
        square(100 * _ROOT_TEN),
        steps=300,
        unit="site",
        rivals=(Rival("NumPy", arrays.NoisyMapInNumPy, 3, 200),),
    ),
    Case(
        "life-cycle",
        "200²",
        mp.LifeCycleModel,
        square(200),
        square(200 * _ROOT_TEN),
        steps=60,
        unit="animal",
        rivals=(Rival("Mesa twin", libraries.LifeCycleTwin, 100, 10, rounds=5),),
    ),
)
