"""The disordered lattice as a Mesa model."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.bases.grids import AnimalGridModel
from mesa_predprey.core.declarations.arrays import check_shape, checked_array
from mesa_predprey.core.declarations.parameters import grid_side, parameter, probability
from mesa_predprey.core.mesa_views.snapshot import SPECIES, AnimalTable
from mesa_predprey.errors import InputError
from mesa_predprey.papers.disordered_lattice import kernels, landscape
from mesa_predprey.papers.disordered_lattice.presets import PRESETS

Rate = float | NDArray[np.floating]

RATES = ("prey_birth", "predator_death", "predation")


def _spread(*, default: float, of: str, symbol: str) -> Any:
    return parameter(
        default=default,
        symbol=symbol,
        meaning=f"Standard deviation of {of} over the sites, before truncation to [0, 1]",
        minimum=0,
        maximum=100,
        slider=(0, 1),
        live=True,
    )


class DisorderedLatticeModel(AnimalGridModel):
    """Lotka-Volterra reactions on a periodic lattice whose rates vary from site to site.

        B → 2B at σ,    A → ∅ at μ,    A + B → 2A at λ

    Dobramysl and Täuber, Phys. Rev. Lett. 101, 258102 (2008). The fields are the head counts
    `prey` and `predators`, and the three rates. Animals on a site are interchangeable, so an
    agent stands for one of them until the next step only.
    """

    name = "disordered-lattice"
    title = "Patchy predation raises both populations (Dobramysl and Täuber 2008)"
    presets = PRESETS
    field_names = (*SPECIES, *RATES)

    width: int = grid_side(default=256, meaning="Sites along x")
    height: int = grid_side(default=256, meaning="Sites along y")
    prey_birth: Rate = probability(
        default=0.5, symbol="σ", meaning="Chance that a picked prey gives birth", per_site=True
    )
    predator_death: Rate = probability(
        default=0.5, symbol="μ", meaning="Chance that a picked predator dies", per_site=True
    )
    predation: Rate = probability(
        default=0.5,
        symbol="λ",
        meaning="Chance that a picked predator catches each prey on its site",
        per_site=True,
    )
    prey_birth_spread: float = _spread(default=0.0, of="prey_birth", symbol="σ_σ")
    predator_death_spread: float = _spread(default=0.0, of="predator_death", symbol="σ_μ")
    predation_spread: float = _spread(default=0.0, of="predation", symbol="σ_λ")
    initial: str = parameter(
        default="random",
        meaning="The start: scattered animals, or that of one of the two front experiments",
        choices=("random", "prey-patch", "prey-sea"),
    )
    initial_prey_density: float = parameter(
        default=1.0,
        symbol="ρ_B",
        meaning="Prey per site in a random start",
        minimum=0,
        slider=(0, 3),
    )
    initial_predator_density: float = parameter(
        default=1.0,
        symbol="ρ_A",
        meaning="Predators per site in a random start",
        minimum=0,
        slider=(0, 3),
    )
    site_capacity: int = parameter(
        default=1000,
        meaning="Most animals on a site, both species together; it blocks hops and births",
        minimum=1,
        maximum=65_535,
        slider=(1, 1000),
        log=True,
    )
    immobile_prey: bool = parameter(default=False, meaning="Prey do not hop", live=True)

    def check_parameters(self) -> None:
        for rate in RATES:
            if isinstance(values := getattr(self, rate), np.ndarray):
                check_shape(rate, values, self.shape)
                if getattr(self, f"{rate}_spread"):
                    raise InputError(f"{rate} is a map, so {rate}_spread must be 0.")
        crowd = {
            "random": self.initial_prey_density + self.initial_predator_density,
            "prey-patch": 1 + landscape.PATCH_PREDATORS,
            "prey-sea": landscape.SEA_PREY_PER_SITE + landscape.SEA_PREDATORS,
        }[self.initial]
        if crowd > self.site_capacity:
            raise InputError(
                f"The start puts {crowd:g} animals on a site, but site_capacity is "
                f"{self.site_capacity}. Start with fewer, or raise site_capacity."
            )
        super().check_parameters()

    def starting_population(self) -> int:
        sites = self.width * self.height
        if self.initial == "prey-patch":
            return len(landscape.patch_sites(self.shape)) + landscape.PATCH_PREDATORS
        if self.initial == "prey-sea":
            return landscape.SEA_PREY_PER_SITE * sites + landscape.SEA_PREDATORS
        return round((self.initial_prey_density + self.initial_predator_density) * sites)

    def memory_for(self, population: int) -> float:
        return 64 * self.width * self.height + 20 * population

    def setup(self) -> None:
        self._draw_landscape(int(self.rng.integers(2**62)))
        if self.initial == "prey-patch":
            self._place(*landscape.prey_patch(self.shape))
        elif self.initial == "prey-sea":
            self._place(*landscape.prey_sea(self.shape))
        else:
            prey = round(self.initial_prey_density * self.width * self.height)
            predators = self.starting_population() - prey
            self._place(
                *landscape.scattered(self.shape, prey, predators, self.site_capacity, self.rng)
            )

    def advance(self) -> None:
        population = self._prey + self._predators
        if self._roll.size < kernels.roll_size(population):
            self._make_roll(self._roll[:population])
        prey_change, predator_change = kernels.monte_carlo_step(
            self._sites,
            self._roll,
            population,
            self.width,
            self.height,
            self.site_capacity,
            not self.immobile_prey,
            self._chances,
            self._stream,
        )
        self._prey += prey_change
        self._predators += predator_change

    def head_counts(self) -> tuple[int, int]:
        return self._prey, self._predators

    def measure(self) -> dict[str, Any]:
        sites = self.width * self.height
        return super().measure() | {
            "prey_density": self._prey / sites,
            "predator_density": self._predators / sites,
        }

    def apply_update(self, changes: Mapping[str, Any]) -> None:
        if {name.removesuffix("_spread") for name in changes} & set(RATES):
            self._draw_landscape(self._landscape_seed)

    def read_field(self, name: str) -> NDArray[Any]:
        if name in RATES:
            return np.full(self.shape, self._rates_of(name))
        sites = self._sites.reshape(self._framed_shape)[1:-1, 1:-1]
        predators = sites >> kernels.HALF
        counts = (sites & kernels.LOW_HALF) - predators if name == "prey" else predators
        return counts.astype(np.int64)

    def write_field(self, name: str, values: NDArray[np.float64]) -> None:
        if name in RATES:
            self.update(**{name: values, f"{name}_spread": 0.0})
        else:
            counts = {species: self.read_field(species) for species in SPECIES}
            self._place(**counts | {name: self._checked_counts(name, values)})

    def read_animals(self) -> dict[str, AnimalTable]:
        places = np.indices(self.shape).reshape(2, -1).T
        return {
            s: AnimalTable(np.repeat(places, self.read_field(s).ravel(), axis=0)) for s in SPECIES
        }

    def write_animals(self, tables: Mapping[str, AnimalTable]) -> None:
        counts = {species: np.zeros(self.shape, np.int64) for species in SPECIES}
        for species, table in tables.items():
            np.add.at(counts[species], tuple(table.positions.T), 1)
        self._place(**counts)

    def get_state(self) -> dict[str, Any]:
        x, y = np.divmod(self._roll[: self._prey + self._predators], self.height + 2)
        return {
            "landscape_seed": self._landscape_seed,
            "animal_sites": (x - 1) * self.height + y - 1,  # in the order that picks see them
            "predators": self.read_field("predators").astype(np.uint16),
        }

    def set_state(self, state: Mapping[str, Any]) -> None:
        self._draw_landscape(int(state["landscape_seed"]))
        sites = np.asarray(state["animal_sites"], np.int64)
        x, y = np.unravel_index(sites, self.shape)
        totals = np.bincount(sites, minlength=self.width * self.height).reshape(self.shape)
        predators = np.asarray(state["predators"], np.int64).reshape(self.shape)
        for counts in (totals, predators, totals - predators):
            checked_array("A count", counts, maximum=self.site_capacity)
        self._place(totals - predators, predators)
        self._make_roll(np.ravel_multi_index((x + 1, y + 1), self._framed_shape))

    def _cell_capacity(self) -> int:
        return self.site_capacity

    @property
    def _framed_shape(self) -> tuple[int, int]:
        return self.width + 2, self.height + 2

    def _draw_landscape(self, seed: int) -> None:
        self._landscape_seed: int = seed
        self._chances = kernels.Chances(**{rate: self._chances_of(rate) for rate in RATES})

    def _rates_of(self, rate: str) -> Any:
        """One number, or an array with one for each site."""
        mean, spread = getattr(self, rate), getattr(self, f"{rate}_spread")
        if not spread:
            return mean
        # Raw bits, which NumPy keeps the same for good, so that a checkpoint needs only the seed.
        bits = np.random.PCG64([self._landscape_seed, RATES.index(rate)]).random_raw(self.shape)
        return landscape.truncated_normal(mean, spread, (bits >> np.uint64(11)) * 2.0**-53)

    def _chances_of(self, rate: str) -> NDArray[np.uint32]:
        chances = np.rint(self._rates_of(rate) * kernels.CERTAIN).astype(np.uint32)
        return np.ravel(np.pad(chances, 1) if chances.ndim else chances)

    def _place(self, prey: NDArray[np.int64], predators: NDArray[np.int64]) -> None:
        self._prey, self._predators = int(prey.sum()), int(predators.sum())
        sites = (prey * kernels.ONE_PREY + predators * kernels.ONE_PREDATOR).astype(np.uint32)
        self._sites = np.pad(sites, 1, constant_values=kernels.FRAME).ravel()
        crowds = np.pad(prey + predators, 1).ravel()
        self._make_roll(np.repeat(np.arange(crowds.size, dtype=np.uint32), crowds))

    def _make_roll(self, places: NDArray[Any]) -> None:
        self._roll = np.zeros(kernels.roll_size(places.size * 5 // 4), np.uint32)
        self._roll[: places.size] = places
