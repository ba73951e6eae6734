"""The noisy map as a Mesa model."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.grids import MAX_DENSITY, DensityModel
from mesa_predprey.core.model import Diverged
from mesa_predprey.papers.noisy_map import kernels
from mesa_predprey.papers.noisy_map.parameters import PRESETS, NoisyMapParameters


class NoisyMapModel(NoisyMapParameters, DensityModel):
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

    @property
    def periodic(self) -> bool:
        return False

    def setup(self) -> None:
        start = self.rng.normal(self.initial_density, self.initial_spread, (3, *self.shape))
        self._clipped = int(np.count_nonzero(start < 0))
        self.densities = np.maximum(start, 0)
        self._spare = start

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

    def _beta(self, step: int) -> float:
        """The competition between the prey during the step from `step` to the next."""
        return 1 + self.epsilon + self.eta * math.cos(self.omega * step + self.phase)
