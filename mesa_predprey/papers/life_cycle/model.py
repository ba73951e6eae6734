"""The life-cycle model as a Mesa model."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter

from mesa_predprey.core.bases.grids import AnimalGridModel
from mesa_predprey.core.declarations.parameters import grid_side, parameter
from mesa_predprey.core.mesa_views.snapshot import AnimalTable
from mesa_predprey.errors import InputError, unknown
from mesa_predprey.papers.life_cycle import kernels
from mesa_predprey.papers.life_cycle.presets import PRESETS

_CODES = {"prey": kernels.PREY, "predators": kernels.PREDATOR}


def _duration(*, default: int, meaning: str, longest: int = 40) -> Any:
    return parameter(
        default=default, meaning=meaning, minimum=1, maximum=10**9, live=True, slider=(1, longest)
    )


def _jump(*, default: float, of: str, symbol: str) -> Any:
    return parameter(
        default=default,
        symbol=symbol,
        meaning=f"Standard deviation of a {of}'s jump along each axis, in cells",
        minimum=0,
        maximum=10_000,
        slider=(0, 8),
        live=True,
    )


class LifeCycleModel(AnimalGridModel):
    """Animals that jump, age, breed and starve on a periodic grid, one to a cell.

    After Yokoyama, Noguchi and Nagano, J. Biol. Phys. 34, 121 (2008). The rules and defaults are
    our reconstruction from its abstract and appendix. An animal keeps its `unique_id` for life,
    and has an `age`, a `breeding_clock` and a `hunger`.
    """

    name = "life-cycle"
    title = "Ageing and hunger make cycles (our reconstruction of Yokoyama et al. 2008)"
    presets = PRESETS
    default_steps = 500

    width: int = grid_side(default=200, meaning="Cells along x")
    height: int = grid_side(default=200, meaning="Cells along y")
    prey_sigma: float = _jump(default=1.0, of="prey", symbol="σ_prey")
    predator_sigma: float = _jump(default=1.0, of="predator", symbol="σ_pred")
    prey_maturity: int = _duration(default=10, meaning="Steps before a prey can breed, each time")
    prey_lifespan: int = _duration(
        default=50, meaning="Age in steps at which a prey dies", longest=200
    )
    predator_maturity: int = _duration(
        default=10, meaning="Steps before a predator can breed, each time"
    )
    starvation_time: int = _duration(default=8, meaning="Steps without a meal that kill a predator")
    initial_prey_density: float = parameter(
        default=0.2, meaning="Share of cells with a prey at the start", minimum=0, maximum=1
    )
    initial_predator_density: float = parameter(
        default=0.02, meaning="Share of cells with a predator at the start", minimum=0, maximum=1
    )

    def check_parameters(self) -> None:
        occupied = self.initial_prey_density + self.initial_predator_density
        if occupied > 1 + 1e-12:
            raise InputError(
                f"initial_prey_density and initial_predator_density add up to {occupied:g}, "
                "but a cell holds one animal. Lower them to 1 at most."
            )
        super().check_parameters()

    def starting_population(self) -> int:
        occupied = self.initial_prey_density + self.initial_predator_density
        return round(occupied * self.width * self.height)

    def memory_for(self, population: int) -> float:
        return 24 * self.width * self.height + 5 * kernels.ANIMAL.itemsize * population

    def setup(self) -> None:
        self._prey = self._predators = 0
        self._next_id = 1
        self._blocked = math.nan
        cells = self.width * self.height
        taken = self.rng.choice(cells, self.starting_population(), replace=False)
        places = np.column_stack(np.divmod(taken, self.height))
        prey, predators = np.split(places, [round(self.initial_prey_density * cells)])
        self._populate(self._settlers("prey", prey), self._settlers("predators", predators))

    def advance(self) -> None:
        count = self._prey + self._predators
        if self._animals.size < 2 * count:
            self._populate(self._animals[:count])
        births, tried, blocked = kernels.live_one_step(
            self._cells,
            self._animals,
            count,
            self._next_id,
            self.prey_sigma,
            self.predator_sigma,
            self.prey_maturity,
            self.predator_maturity,
            self.prey_lifespan,
            self.starvation_time,
            self._stream,
        )
        self._prey, self._predators = kernels.drop_dead(self._cells, self._animals, count + births)
        self._next_id += births
        self._blocked = blocked / tried if tried else math.nan

    def head_counts(self) -> tuple[int, int]:
        return self._prey, self._predators

    def measure(self) -> dict[str, Any]:
        return super().measure() | {"blocked_moves": self._blocked}

    def local_density(self, species: str) -> NDArray[np.float64]:
        """The share of cells that a species holds in a 2σ × 2σ window around each cell."""
        if species not in _CODES:
            raise unknown("species", species, _CODES)
        sigma = self.prey_sigma if species == "prey" else self.predator_sigma
        return window_density(self.fields[species], sigma)

    def read_field(self, name: str) -> NDArray[Any]:
        return (self._cells == _CODES[name]).astype(np.int64)

    def write_field(self, name: str, values: NDArray[np.float64]) -> None:
        """Animals on cells that stay occupied live on; the new ones are like those at the start."""
        wanted = self._checked_counts(name, values) == 1
        living = self._living()
        staying = (living["species"] != _CODES[name]) | wanted[living["x"], living["y"]]
        vacant = np.argwhere(wanted & (self._cells == kernels.EMPTY))
        self._populate(living[staying], self._settlers(name, vacant))

    def read_animals(self) -> dict[str, AnimalTable]:
        living, tables = self._living(), {}
        for species, code in _CODES.items():
            group = living[living["species"] == code]
            places = np.column_stack([group["x"], group["y"]])
            tables[species] = AnimalTable(
                places, group["id"], {t: group[t] for t in kernels.TRAITS}
            )
        return tables

    def write_animals(self, tables: Mapping[str, AnimalTable]) -> None:
        self._populate(*(_records(species, table) for species, table in tables.items()))

    def get_state(self) -> dict[str, Any]:
        columns = {name: self._living()[name] for name in kernels.ANIMAL.names or ()}
        return {"animals": columns, "next_id": self._next_id, "blocked_moves": self._blocked}

    def set_state(self, state: Mapping[str, Any]) -> None:
        animals = np.zeros(len(state["animals"]["id"]), kernels.ANIMAL)
        for name in kernels.ANIMAL.names or ():
            animals[name] = state["animals"][name]
        self._populate(animals)
        if np.isin(self._cells, list(_CODES.values())).sum() != animals.size:
            raise ValueError("not every animal has a species and a cell of its own")
        self._next_id, self._blocked = int(state["next_id"]), float(state["blocked_moves"])

    def _cell_capacity(self) -> int:
        return 1

    def _living(self) -> NDArray[Any]:
        return self._animals[: self._prey + self._predators]

    def _settlers(self, species: str, places: NDArray[np.int64]) -> NDArray[Any]:
        """New animals with ages and breeding clocks spread uniformly, and no hunger."""
        count = len(places)
        maturity = self.prey_maturity if species == "prey" else self.predator_maturity
        oldest = self.prey_lifespan if species == "prey" else maturity
        traits = {
            "age": self.rng.integers(oldest, size=count),
            "breeding_clock": self.rng.integers(maturity, size=count),
        }
        self._next_id += count
        return _records(species, AnimalTable(places, np.arange(-count, 0) + self._next_id, traits))

    def _populate(self, *groups: NDArray[Any]) -> None:
        living = np.concatenate(groups, dtype=kernels.ANIMAL)
        self._animals = np.zeros(living.size * 5 // 2, kernels.ANIMAL)
        self._animals[: living.size] = living
        self._cells = np.zeros(self.shape, np.uint8)
        self._cells[living["x"], living["y"]] = living["species"]
        self._prey = int(np.count_nonzero(living["species"] == kernels.PREY))
        self._predators = living.size - self._prey


def window_density(occupied: NDArray[Any], sigma: float) -> NDArray[np.float64]:
    window = np.clip(round(2 * sigma), 1, occupied.shape)
    density = uniform_filter(occupied.astype(float), window, mode="wrap")
    return np.clip(density, 0, 1)  # the filter's running sum leaves rounding errors


def _records(species: str, table: AnimalTable) -> NDArray[Any]:
    records = np.zeros(len(table.positions), kernels.ANIMAL)
    records["species"], records["id"] = _CODES[species], table.ids
    records["x"], records["y"] = table.positions.T
    for trait, values in table.traits.items():
        records[trait] = values
    return records
