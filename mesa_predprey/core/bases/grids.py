"""The bases of grid models: with densities on the sites, or with animals."""

import copy
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mesa_predprey.core.bases import animals
from mesa_predprey.core.bases.class_checks import missing_hook
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.checkpoints.archive import is_plain
from mesa_predprey.core.declarations.arrays import check_shape, checked_array
from mesa_predprey.core.declarations.memory import check_memory
from mesa_predprey.core.declarations.parameters import grid_side, population_limit
from mesa_predprey.core.mesa_views.grid import BYTES_PER_CELL, VonNeumannGrid
from mesa_predprey.core.mesa_views.patches import Patches
from mesa_predprey.core.mesa_views.snapshot import SPECIES, Snapshot
from mesa_predprey.errors import InputError, brief, unknown

Site = tuple[int, int]

# Densities are of order one. Past this a field has diverged, and its squares are still finite.
MAX_DENSITY = 1e12


class GridModel(PredPreyModel):
    """A model on `width` × `height` sites."""

    width: int = grid_side(default=128, meaning="Sites along x")
    height: int = grid_side(default=128, meaning="Sites along y")

    def write_field(self, name: str, values: NDArray[np.float64]) -> None:
        """Take in a field of the right shape, finite and not negative, or raise InputError."""
        raise missing_hook(type(self), "write_field")

    def memory_needed(self) -> float:
        """Unless a model knows better: eight bytes a site, for its state and for each field."""
        return 8 * (1 + len(self.field_names)) * self.width * self.height

    @property
    def periodic(self) -> bool:
        """Whether opposite edges are joined."""
        return True

    @property
    def shape(self) -> Site:
        """(width, height), the shape of every field."""
        return self.width, self.height

    @property
    def grid(self) -> VonNeumannGrid:
        """The Mesa grid, with a property layer for each field. It is built on first use."""
        views = self._mesa_views
        if views.space is None:
            needed = self.width * self.height * BYTES_PER_CELL
            check_memory("A Mesa grid of this size", needed, self.memory_limit_gb, "Use fields")
            views.space = self._new_grid()
        return views.space

    def set_field(self, name: str, values: ArrayLike) -> None:
        """Replace a field by a copy of `values`, an array of shape (width, height)."""
        if name not in self.field_names:
            raise unknown("field", name, self.field_names)
        array = checked_array(name, values, minimum=-np.inf if self._is_signed(name) else 0)
        check_shape(name, array, self.shape)
        self._mesa_views.flush()
        self.write_field(name, array)
        self._mesa_views.refresh()
        self._note_changes({name: None})

    def set_fields(self, fields: Mapping[str, ArrayLike]) -> None:
        """Replace several fields: all or, on an error, none.

        None has to fit beside the old values of another.
        """
        self._mesa_views.flush()
        own = {name: v for name, v in self._own_state.attributes().items() if is_plain(v)}
        attributes = {**self.parameters, **own, "updates": self.updates}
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
            self._mesa_views.refresh()
            raise

    def _is_signed(self, field: str) -> bool:
        return False

    def _new_grid(self) -> Any:
        return VonNeumannGrid(self._mesa_views, self._cell_capacity())

    def _cell_capacity(self) -> int | None:
        return None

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

    _population_class = Patches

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


class AnimalGridModel(GridModel):
    """A model of animals on a periodic grid. Its fields `prey` and `predators` count heads."""

    max_population: int = population_limit(default=20_000_000)

    _population_class = Snapshot
    measure = animals.measure
    memory_needed = animals.memory_needed
    check_parameters = animals.check_parameters
    limit_reached = animals.limit_reached

    def _cell_capacity(self) -> int:
        raise NotImplementedError

    def _checked_place(self, place: Any) -> Site:
        site = checked_array("A place", place, minimum=-np.inf, whole=True)
        if site.shape != (2,):
            raise InputError(f"A place is a cell or a pair (x, y), not {brief(place)}.")
        return int(site[0]) % self.width, int(site[1]) % self.height

    def _checked_counts(self, name: str, values: NDArray[np.float64]) -> NDArray[np.int64]:
        """Head counts of the species `name` that fit beside the other species."""
        capacity = self._cell_capacity()
        counts = checked_array(name, values, maximum=capacity, whole=True).astype(np.int64)
        other = SPECIES[1 - SPECIES.index(name)]
        together = counts + self._field(other)
        if together.max() > capacity:
            x, y = np.unravel_index(together.argmax(), self.shape)
            raise InputError(
                f"The site [{x}, {y}] would hold {together[x, y]} animals, but has room for "
                f"{capacity}. Set fewer {name} there, or clear the {other} first."
            )
        animals.check_change(self, int(together.sum()))
        return counts


def _one_number(name: str, value: Any) -> float:
    number = checked_array(name, value, maximum=MAX_DENSITY)
    if number.ndim:
        raise InputError(f"{name} at one site must be one number, not {brief(value)}.")
    return float(number)
