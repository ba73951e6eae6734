"""The finite-range model as a Mesa model."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.analysis import dominant_mode
from mesa_predprey.core.bases.continuous import ContinuousModel
from mesa_predprey.core.declarations.parameters import parameter, probability
from mesa_predprey.papers.finite_range import kernels
from mesa_predprey.papers.finite_range.neighbours import find_neighbours
from mesa_predprey.papers.finite_range.presets import PRESETS

_PHASES = {
    "random": (kernels.diffuse, kernels.breed, kernels.cull),
    "once": (kernels.diffuse_each, kernels.breed_each, kernels.cull_each),
}


def _length(*, default: float, symbol: str, meaning: str, slider: tuple[float, float]) -> Any:
    return parameter(
        default=default,
        symbol=symbol,
        meaning=meaning,
        minimum=0,
        maximum=100,
        live=True,
        slider=slider,
        log=True,
    )


class FiniteRangeModel(ContinuousModel):
    """Individuals on a ring or torus that kill and feed over two different ranges.

        ∂N/∂t = D ∇²N + r N − α N ∫_L1 P
        ∂P/∂t = D ∇²P − m P + β P ∫_L2 N        (the mean field)

    Brigatti, Oliva, Núñez-López, Oliveros-Ramos and Benavides, EPL 88, 68002 (2009). An animal
    is nothing but its position, so an agent stands for one until the next step only.
    """

    name = "finite-range"
    title = "Unequal interaction ranges make colonies (Brigatti et al. 2009)"
    presets = PRESETS
    default_steps = 300

    prey_birth: float = probability(
        default=0.5, symbol="r", meaning="Chance that a drawn prey gives birth"
    )
    predator_death: float = probability(
        default=0.5, symbol="m", meaning="Chance that a drawn predator dies"
    )
    predation: float = probability(
        default=2.5e-4,
        symbol="α",
        meaning="A drawn prey's chance of death, per predator within kill_range",
        slider=(1e-5, 1e-2),
        log=True,
    )
    conversion: float = probability(
        default=1.25e-4,
        symbol="β",
        meaning="A drawn predator's chance to give birth, per prey within feeding_range",
        slider=(1e-5, 1e-2),
        log=True,
    )
    kill_range: float = _length(
        default=0.05,
        symbol="L1",
        meaning="Distance within which a predator endangers a prey",
        slider=(0.005, 0.5),
    )
    feeding_range: float = _length(
        default=0.1,
        symbol="L2",
        meaning="Distance within which a prey feeds a predator",
        slider=(0.005, 0.5),
    )
    prey_sigma: float = _length(
        default=0.008,
        symbol="σ_prey",
        meaning="Standard deviation of a prey's jump; D = σ²/2",
        slider=(0.001, 0.1),
    )
    predator_sigma: float = _length(
        default=0.008,
        symbol="σ_pred",
        meaning="Standard deviation of a predator's jump; D = σ²/2",
        slider=(0.001, 0.1),
    )
    initial_prey: int = parameter(
        default=20_000,
        symbol="N0",
        meaning="Prey at the start, placed at random",
        minimum=0,
        slider=(100, 200_000),
        log=True,
    )
    initial_predators: int = parameter(
        default=20_000,
        symbol="P0",
        meaning="Predators at the start, placed at random",
        minimum=0,
        slider=(100, 200_000),
        log=True,
    )
    phase_draws: str = parameter(
        default="random",
        meaning="Who acts in a phase: animals drawn at random, as the paper says, or each starting "
        "animal once, which gives the paper's thresholds",
        choices=tuple(_PHASES),
        live=True,
    )

    def starting_population(self) -> int:
        return self.initial_prey + self.initial_predators

    def memory_for(self, population: int) -> float:
        copies = 5  # room for births, the smaller array that it replaces, and a sorted one
        return 8 * self.dimensions * copies * population + 32 * self.bins**self.dimensions

    def setup(self) -> None:
        self._storage: dict[str, NDArray[np.float64]] = {}
        self._counts: dict[str, int] = {}
        for species, count in (("prey", self.initial_prey), ("predators", self.initial_predators)):
            self.write_positions(species, self.rng.random((count, self.dimensions)))

    def advance(self) -> None:
        prey, predators = self._with_room("prey"), self._with_room("predators")
        n, p = self.head_counts()
        stream = self._stream
        diffuse, breed, cull = _PHASES[self.phase_draws]

        diffuse(predators, p, self.predator_sigma, stream)
        diffuse(prey, n, self.prey_sigma, stream)

        food = find_neighbours(prey[:n], self.feeding_range)
        hunters = breed(predators, p, self.conversion, food, stream)
        hunters = cull(predators, hunters, p, self.predator_death, None, stream)

        foes = find_neighbours(predators[:hunters], self.kill_range)
        hunted = breed(prey, n, self.prey_birth, None, stream)
        hunted = cull(prey, hunted, n, self.predation, foes, stream)

        self._counts = {"prey": hunted, "predators": hunters}

    @property
    def peaks(self) -> float:
        """The paper's q_M: the number of prey colonies along the ring, or rows across the torus.

        It is where the structure factor of `fields["prey"]` is largest, so at most `bins / 2`.
        Collect it with `model_reporters=["peaks"]`.
        """
        return dominant_mode(self.fields["prey"])

    def read_positions(self, species: str) -> NDArray[np.float64]:
        return self._storage[species][: self._counts[species]]

    def write_positions(self, species: str, positions: NDArray[np.float64]) -> None:
        count = self._counts[species] = len(positions)
        self._storage[species] = np.empty((count * 5 // 2, self.dimensions))
        self._storage[species][:count] = positions

    def _with_room(self, species: str) -> NDArray[np.float64]:
        """The species' array, large enough for every animal to give birth."""
        if len(self._storage[species]) < 2 * self._counts[species]:
            self.write_positions(species, self.read_positions(species))
        return self._storage[species]
