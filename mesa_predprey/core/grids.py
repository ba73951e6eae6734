"""The bases of grid models: with densities on the sites, or with animals."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any

import mesa
import numpy as np
from mesa.discrete_space import OrthogonalVonNeumannGrid
from numpy.typing import ArrayLike, NDArray

from mesa_predprey.core.agents import Patch
from mesa_predprey.core.animals import AnimalModel
from mesa_predprey.core.arrays import check_shape, checked_array
from mesa_predprey.core.census import SPECIES
from mesa_predprey.core.contract import missing_hook
from mesa_predprey.core.errors import InputError, brief, unknown
from mesa_predprey.core.memory import check_memory
from mesa_predprey.core.mesa_grid import BYTES_PER_CELL, additions_to, build_grid
from mesa_predprey.core.model import PredPreyModel
from mesa_predprey.core.parameters import grid_side
from mesa_predprey.core.roster import BYTES_PER_AGENT
from mesa_predprey.core.state import own_attributes

Site = tuple[int, int]

# Densities are of order one. Past this a field has diverged, and its squares are still finite.
MAX_DENSITY = 1e12


class GridModel(PredPreyModel):
    """A model on `width` × `height` sites."""

    width: int = grid_side(default=128, meaning="Sites along x")
    height: int = grid_side(default=128, meaning="Sites along y")

    _grid = None

    def write_field(self, name: str, values: NDArray[np.float64]) -> None:
        """Take in a field of the right shape, finite and not negative, or raise InputError."""
        raise missing_hook(type(self), "write_field")

    def memory_needed(self) -> float:
        """Unless a model knows better: eight bytes a site, for its state and for each field."""
        return super().memory_needed() or 8 * (1 + len(self.field_names)) * self.width * self.height

    @property
    def periodic(self) -> bool:
        """Whether opposite edges are joined."""
        return True

    @property
    def shape(self) -> Site:
        """(width, height), the shape of every field."""
        return self.width, self.height

    @property
    def grid(self) -> OrthogonalVonNeumannGrid:
        """The Mesa grid, with a property layer for each field. It is built on first use."""
        if self._grid is None:
            needed = self.width * self.height * BYTES_PER_CELL
            check_memory("A Mesa grid of this size", needed, self.memory_limit_gb, "Use fields")
            self._grid = build_grid(self, torus=self.periodic, capacity=self._cell_capacity())
        return self._grid

    def set_field(self, name: str, values: ArrayLike) -> None:
        """Replace a field by a copy of `values`, an array of shape (width, height)."""
        if name not in self.field_names:
            raise unknown("field", name, self.field_names)
        array = checked_array(name, values)
        check_shape(name, array, self.shape)
        self._write_back()
        self.write_field(name, array)
        self._forget_views()
        self._note_changes({name: None})

    def set_fields(self, fields: Mapping[str, ArrayLike]) -> None:
        """Replace several fields: all or, on an error, none.

        None has to fit beside the old values of another.
        """
        self._settle()
        attributes = {**self.parameters, **own_attributes(self), "updates": self.updates}
        attributes, state = copy.deepcopy((attributes, self.get_state()))
        generator = self.rng.bit_generator.state
        try:
            for name in self.species_fields:
                if name in fields:
                    self.set_field(name, np.zeros(self.shape))
            for name, values in fields.items():
                self.set_field(name, values)
        except InputError:
            self.__dict__.update(attributes)
            self.set_state(state)
            self.rng.bit_generator.state = generator
            self._forget_views()
            raise

    def __getstate__(self) -> dict[str, Any]:
        if self._grid is not None and (additions := additions_to(self._grid)):
            raise TypeError(f"A model cannot be copied with {additions} on its grid.")
        return super().__getstate__() | {"_grid": None}

    def _extras_in_mesa(self) -> list[str]:
        additions = self._grid is not None and additions_to(self._grid)
        return super()._extras_in_mesa() + ([f"{additions} on the grid"] if additions else [])

    def _check_stored_array(self, name: str, stored: Any, fresh: NDArray[Any]) -> None:
        super()._check_stored_array(name, stored, fresh)
        if fresh.shape[-2:] == self.shape and stored.shape != fresh.shape:
            raise ValueError(f"{name} has shape {stored.shape}, not {fresh.shape}")

    def _cell_capacity(self) -> int | None:
        return None

    def _agents_at(self, site: Site) -> Sequence[mesa.Agent]:
        return ()

    def _read_site(self, name: str, site: Site) -> Any:
        return self._field(name)[site].item()

    def _write_site(self, name: str, site: Site, value: Any) -> None:
        values = self._field(name).astype(float)
        values[site] = _one_number(name, value)
        self.set_field(name, values)


class DensityModel(GridModel):
    """A model of fields, held in `densities` with shape (species, width, height).

    Its agents are patches. `advance` writes into a second array and swaps the two, so that the
    last sound state is kept when a step diverges.
    """

    _agent_classes = (Patch,)
    _patches = None

    def setup(self) -> None:
        self.densities = np.zeros((len(self.species_fields), *self.shape))

    def memory_needed(self) -> float:
        copies = 4  # this step, the next, and room to make a start or to read a field
        return copies * 8 * len(self.species_fields) * self.width * self.height

    def read_field(self, name: str) -> NDArray[Any]:
        return self.densities[self.species_fields.index(name)].copy()

    def write_field(self, name: str, values: NDArray[np.float64]) -> None:
        self._density(name)[:] = checked_array(name, values, maximum=MAX_DENSITY)

    def set_state(self, state: Mapping[str, Any]) -> None:
        checked_array("densities", self.densities, minimum=-MAX_DENSITY, maximum=MAX_DENSITY)

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_patches": None}

    def _density(self, name: str) -> NDArray[np.float64]:
        if name not in self.species_fields:
            raise InputError(
                f"{name} follows from other fields. Set one of {', '.join(self.species_fields)}."
            )
        return self.densities[self.species_fields.index(name)]

    def _read_site(self, name: str, site: Site) -> Any:
        if name in self.species_fields:
            return self._density(name)[site].item()
        return super()._read_site(name, site)

    def _write_site(self, name: str, site: Site, value: Any) -> None:
        self._density(name)[site] = _one_number(name, value)
        self._note_changes({name: None})

    def _array_agents(self) -> Sequence[Patch]:
        if self._patches is None:
            needed = self.width * self.height * BYTES_PER_AGENT
            check_memory("An agent for each site", needed, self.memory_limit_gb, "Use fields")
            self._patches = [
                Patch._make(model=self, unique_id=number, pos=site)
                for number, site in enumerate(np.ndindex(self.shape), start=1)
            ]
        return self._patches

    def _agents_at(self, site: Site) -> Sequence[mesa.Agent]:
        return (self._array_agents()[site[0] * self.height + site[1]],)


class AnimalGridModel(GridModel, AnimalModel):
    """A model of animals on a periodic grid. Its fields `prey` and `predators` count heads."""

    def _cell_capacity(self) -> int:
        return int(self._capacity)

    def _agents_at(self, site: Site) -> Sequence[mesa.Agent]:
        return self._current_census().by_place.get(site, ())

    def _checked_place(self, place: Any) -> Site:
        site = checked_array("A place", place, minimum=-np.inf, whole=True)
        if site.shape != (2,):
            raise InputError(f"A place is a cell or a pair (x, y), not {brief(place)}.")
        return int(site[0]) % self.width, int(site[1]) % self.height

    def _checked_counts(self, name: str, values: NDArray[np.float64]) -> NDArray[np.int64]:
        """Head counts of the species `name` that fit beside the other species."""
        counts = checked_array(name, values, maximum=self._capacity, whole=True).astype(np.int64)
        other = SPECIES[1 - SPECIES.index(name)]
        together = counts + self._field(other)
        if together.max() > self._capacity:
            x, y = np.unravel_index(together.argmax(), self.shape)
            raise InputError(
                f"The site [{x}, {y}] would hold {together[x, y]} animals, but has room for "
                f"{self._capacity}. Set fewer {name} there, or clear the {other} first."
            )
        self._check_population(int(together.sum()))
        return counts


def _one_number(name: str, value: Any) -> float:
    number = checked_array(name, value, maximum=MAX_DENSITY)
    if number.ndim:
        raise InputError(f"{name} at one site must be one number, not {brief(value)}.")
    return float(number)
