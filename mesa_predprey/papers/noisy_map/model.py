"""The noisy map as a Mesa model."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.bases.grids import MAX_DENSITY, DensityModel
from mesa_predprey.core.bases.model import Diverged
from mesa_predprey.core.declarations.parameters import grid_side, parameter
from mesa_predprey.papers.noisy_map import kernels
from mesa_predprey.papers.noisy_map.presets import PRESETS


def _coefficient(
    *,
    default: float,
    symbol: str,
    meaning: str,
    slider: tuple[float, float],
    log: bool = False,
    minimum: float = 0,
) -> Any:
    return parameter(
        default=default,
        symbol=symbol,
        meaning=meaning,
        minimum=minimum,
        maximum=1e6,
        live=True,
        slider=slider,
        log=log,
    )


class NoisyMapModel(DensityModel):
    """Two competing prey x and y and a predator z on a coupled map lattice with noise.

        x′ = μ x (1 − νx − βy − αz) + √q x X + D Σ (x_p − x),    and likewise y
        z′ = μ_z z (−1 + γ (x + y)) + √q z Z + D Σ (z_p − z)

    Fiasconaro, Valenti and Spagnolo, Acta Phys. Pol. B 35 (2004). The field `prey` is the sum of
    `prey_1` and `prey_2`. The agents are patches, one for each site.
    """

    name = "noisy-map"
    title = "Faint noise makes patterns (Fiasconaro et al. 2004)"
    presets = PRESETS
    default_steps = 1400
    species_fields = ("prey_1", "prey_2", "predators")
    field_names = ("prey", *species_fields)
    plotted_measures = ("r12", "beta")

    width: int = grid_side(default=100, meaning="Sites along x")
    height: int = grid_side(default=100, meaning="Sites along y")
    mu: float = _coefficient(
        default=2.0, symbol="μ", meaning="Growth factor of both prey", slider=(1, 4)
    )
    nu: float = _coefficient(
        default=1.0, symbol="ν", meaning="Competition within a prey species", slider=(0.5, 1.5)
    )
    alpha: float = _coefficient(
        default=0.03, symbol="α", meaning="Harm that predators do to prey", slider=(0, 0.1)
    )
    mu_z: float = _coefficient(
        default=0.02, symbol="μ_z", meaning="Growth factor of predators", slider=(0, 0.05)
    )
    gamma: float = _coefficient(
        default=205.0, symbol="γ", meaning="Predators' gain from prey", slider=(0, 400)
    )
    diffusion: float = parameter(
        default=0.1,
        symbol="D",
        meaning="Share of a site that goes to each neighbour in a step",
        minimum=0,
        maximum=0.25,
        live=True,
    )
    noise: float = _coefficient(
        default=1e-9,
        symbol="q",
        meaning="Variance of the multiplicative noise",
        slider=(1e-13, 0.1),
        log=True,
    )
    epsilon: float = _coefficient(
        default=-0.1,
        symbol="ε",
        meaning="Mean competition between the two prey, less 1: β = 1 + ε + η cos(ωn + phase)",
        slider=(-0.3, 0.3),
        minimum=-1e6,
    )
    eta: float = _coefficient(default=0.2, symbol="η", meaning="Amplitude of β", slider=(0, 0.5))
    omega: float = _coefficient(
        default=math.pi * 1e-3,
        symbol="ω",
        meaning="Angular frequency of β, per step",
        slider=(1e-4, 0.1),
        log=True,
    )
    phase: float = _coefficient(
        default=-math.pi / 2,
        symbol="",
        meaning="-π/2 is a sine, which gives the paper's results; 0 is the cosine that it prints",
        slider=(-math.pi, math.pi),
        minimum=-1e6,
    )
    initial_density: float = parameter(
        default=0.25,
        meaning="Mean of each species at the start",
        minimum=0,
        maximum=1e6,
        slider=(0, 0.5),
    )
    initial_spread: float = parameter(
        default=0.0,
        symbol="σ_0",
        meaning="Standard deviation of the Gaussian start",
        slider=(0, 0.2),
        minimum=0,
        maximum=1e6,
    )
    storage_bits: int = parameter(
        default=64,
        meaning="With 32, densities are rounded to single precision at the start and after each "
        "step; the arithmetic stays in 64 bits",
        choices=(64, 32),
        live=True,
    )

    @property
    def periodic(self) -> bool:
        return False

    def setup(self) -> None:
        start = self.rng.normal(self.initial_density, self.initial_spread, (3, *self.shape))
        self._clipped = int(np.count_nonzero(start < 0))
        self.densities = np.maximum(start, 0)
        self._spare = start
        self._round_to_storage()

    def advance(self) -> None:
        coefficients = kernels.Coefficients(
            self.mu,
            self.nu,
            self._beta(self.steps - 1),  # Mesa counts a step as soon as it begins
            self.alpha,
            self.mu_z,
            self.gamma,
            self.diffusion,
            math.sqrt(self.noise),
        )
        clipped = kernels.iterate(
            self.densities, self._spare, coefficients, MAX_DENSITY, self._stream
        )
        if clipped < 0:
            raise Diverged
        self.densities, self._spare, self._clipped = self._spare, self.densities, clipped
        self._round_to_storage()

    def measure(self) -> dict[str, Any]:
        prey_1, prey_2, predators, r12, r13, r23, r123 = kernels.statistics(self.densities)
        return {
            "prey": prey_1 + prey_2,
            "predators": predators,
            "prey_1": prey_1,
            "prey_2": prey_2,
            "r12": r12,
            "r13": r13,
            "r23": r23,
            "r123": r123,
            "beta": self._beta(self.steps),
            "clipped": self._clipped,
        }

    def read_field(self, name: str) -> NDArray[Any]:
        return self.densities[0] + self.densities[1] if name == "prey" else super().read_field(name)

    def get_state(self) -> dict[str, Any]:
        return {"clipped": self._clipped}

    def set_state(self, state: Mapping[str, Any]) -> None:
        super().set_state(state)
        self._clipped = int(state["clipped"])

    def _round_to_storage(self) -> None:
        if self.storage_bits == 32:
            self.densities[:] = self.densities.astype(np.float32)

    def _beta(self, step: int) -> float:
        """The competition between the prey during the step from `step` to the next."""
        return 1 + self.epsilon + self.eta * math.cos(self.omega * step + self.phase)
