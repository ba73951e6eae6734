"""The base of models whose agents live on the cells of a grid."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
from mesa.discrete_space import CellCollection
from numpy.typing import ArrayLike, NDArray

from mesa_predprey.agents import cells
from mesa_predprey.agents.models.base import AgentModel
from mesa_predprey.agents.runtime import turns
from mesa_predprey.agents.runtime.lattice import UNLIMITED, Lattice
from mesa_predprey.agents.runtime.primitives import exclusive
from mesa_predprey.agents.runtime.table import Table
from mesa_predprey.core.bases.grids import GridModel, Site
from mesa_predprey.core.declarations.arrays import check_shape, checked_array
from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.errors import InputError, brief

_CAPACITY = Parameter(name="capacity", default=1, meaning="", minimum=1)
_TAKEN_ON_CELLS = {*dir(cells.Cell), "empty"}


class AgentGridModel(AgentModel, GridModel):
    """Agents on `width` × `height` cells. Its fields are the head counts, layers and maps.

    `moore = True` gives a cell eight neighbours in place of four, `periodic = False` puts walls
    around the grid, and `capacity` limits the number of agents on a cell.
    """

    moore: ClassVar[bool] = False
    capacity: ClassVar[int | None] = None

    _place_name = "cell"

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if taken := _TAKEN_ON_CELLS.intersection(cls.field_names):
            raise InputError(
                f"{cls.__name__} cannot have a species, layer or map called {taken.pop()!r}: "
                "each cell needs that name for itself. Choose another."
            )

    def check_parameters(self) -> None:
        super().check_parameters()
        for name, value in self.parameters.items():
            if isinstance(value, np.ndarray):
                check_shape(name, value, self.shape)

    @classmethod
    def validate(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        values = super().validate(given)
        AgentGridModel.check_parameters(cls._holding(values))  # a subclass's may not call ours
        return values

    def memory_needed(self) -> float:
        per_site = 8 * (len(self.agent_classes) + len(self._layers) + 1)
        return per_site * self.width * self.height

    # Fields.

    def read_field(self, name: str) -> NDArray[Any]:
        if name in self.species_fields:
            return self._world.place.counts()[:, :, self.species_fields.index(name)].astype(
                np.int64
            )
        if name in self._layers:
            return getattr(self, name)
        if name in self.declarations:
            return np.broadcast_to(getattr(self, name), self.shape).astype(float)
        return super().read_field(name)

    def write_field(self, name: str, values: NDArray[np.float64]) -> None:
        """Where a species grows, newcomers have its defaults. Where it shrinks, the young go."""
        if name in self.species_fields:
            self._set_counts(name, values)
        elif name in self._layers:
            getattr(self, name)[:] = self._layers[name].checked_array(values)
        elif name in self.declarations:
            self.update(**{name: values})
        else:
            super().write_field(name, values)
        self._world.is_edited = False  # set_field notes the change under the field's name

    def _is_signed(self, field: str) -> bool:
        return field not in self.species_fields

    def set_fields(self, fields: Mapping[str, ArrayLike]) -> None:
        with self._population.all_or_nothing():
            super().set_fields(fields)

    @exclusive
    def _set_counts(self, species: str, values: NDArray[np.float64]) -> None:
        world, kind = self._world, self.species_fields.index(species)
        wanted = checked_array(species, values, maximum=self.max_population, whole=True)
        change = (wanted.astype(np.int64) - world.place.counts()[:, :, kind]).reshape(-1)
        self._check_room(change)
        world.check_room(int(change.sum()), int(change[change > 0].sum()))
        rows = world.living_rows(kind)
        rows = rows[np.argsort(world.column("site")[rows], kind="stable")]
        sites = world.column("site")[rows]
        rank = np.arange(len(rows)) - np.searchsorted(sites, sites)
        self._population.remove_rows(rows[rank >= wanted.reshape(-1)[sites]])
        new = np.repeat(np.arange(change.size), change.clip(min=0))
        self._population.create(
            self.agent_classes[kind], len(new), {"cell": self._coordinates(new)}
        )

    # Cells, for Mesa's grid.

    def _new_grid(self) -> Any:
        grid_class = cells.MooreGrid if self.moore else cells.VonNeumannGrid
        return grid_class(self._mesa_views, self._cell_capacity())

    def _cell_capacity(self) -> int | None:
        capacity = self._world.place.capacity
        return None if capacity == UNLIMITED else capacity

    def _read_site(self, name: str, site: Site) -> Any:
        if name in self._layers:
            return getattr(self._world.layers, name)[site[0] * self.height + site[1]]
        if name in self.declarations:
            value = getattr(self, name)
            return float(value[site] if isinstance(value, np.ndarray) else value)
        return super()._read_site(name, site)

    def _write_site(self, name: str, site: Site, value: Any) -> None:
        if name not in self._layers:
            super()._write_site(name, site, value)
            return
        values = getattr(self._world.layers, name)
        values[site[0] * self.height + site[1]] = self._layers[name].checked(value)
        self._world.note_edit()

    # Places.

    @property
    def _sites(self) -> int:  # type: ignore[override]
        return self.width * self.height

    def _new_place(self, table: Table) -> Lattice:
        if self._sites >= 2**31:
            raise InputError(f"A grid of agents has fewer than {2**31:,} cells. Make it smaller.")
        capacity = (
            UNLIMITED if self.capacity in (None, np.inf) else _CAPACITY.validate(self.capacity)
        )
        return Lattice(table, self.shape, self._switch("periodic"), self._switch("moore"), capacity)

    def _coordinates(self, sites: NDArray[Any]) -> NDArray[np.int64]:
        return np.stack(np.divmod(sites.astype(np.int64), self.height), axis=1)

    def _places_of(self, rows: NDArray[np.intp]) -> NDArray[np.int32]:
        return self._world.column("site")[rows]

    def _coordinates_of(self, rows: NDArray[np.intp]) -> NDArray[np.int64]:
        return self._coordinates(self._places_of(rows))

    def _random_places(self, count: int) -> NDArray[Any]:
        """Each on a random cell among those that still have room."""
        capacity = self._cell_capacity()
        if capacity is None:
            return self.rng.integers(self._sites, size=count, dtype=np.int32)
        room = capacity - self._world.place.counts().sum(axis=2).reshape(-1)
        if count > (total := int(room.clip(max=count).sum())):
            raise InputError(
                f"The grid has room for {total:,} more agents, not for {count:,}. Make fewer, "
                "or make the grid or its capacity larger."
            )
        taken = np.zeros_like(room)
        while left := count - taken.sum():
            is_open = np.flatnonzero(taken < room)
            if capacity == 1:
                return self.rng.choice(is_open, count, replace=False)
            taken = np.minimum(
                room, taken + np.bincount(self.rng.choice(is_open, left), None, room.size)
            )
        return self.rng.permutation(np.repeat(np.arange(room.size), taken))

    def _checked_places(self, given: Any, count: int) -> NDArray[Any]:
        if isinstance(given, cells.Cell):
            given = [given]
        if isinstance(given, list | tuple | CellCollection):
            given = [self._coordinate_of(place) for place in given]
        places = checked_array("cell", given, minimum=-(2**53), maximum=2**53, whole=True).astype(
            np.int64
        )
        if places.shape not in ((2,), (1, 2), (count, 2)) and (count or places.size):
            raise InputError(
                f"cell must be a cell or a pair (x, y), or {count:,} of them, not {brief(given)}."
            )
        places = np.broadcast_to(places.reshape(-1, 2), (count, 2))
        if not self.periodic and (beyond := (places % self.shape != places).any(axis=1)).any():
            self._world.place.site_at(*places[beyond.argmax()].tolist())  # this raises
        sites = places % self.shape @ (self.height, 1)
        if self._cell_capacity():
            self._check_room(np.bincount(sites, minlength=self._sites))
        return sites

    def _coordinate_of(self, place: Any) -> Any:
        is_cell = isinstance(place, cells.Cell)
        return divmod(cells.site_of(self._world, place), self.height) if is_cell else place

    def _check_room(self, newcomers: Any) -> None:
        if capacity := self._cell_capacity():
            together = self._world.place.counts().sum(axis=2).reshape(-1) + newcomers
            if together.max() > capacity:
                raise InputError(
                    f"The cell {divmod(int(together.argmax()), self.height)} would hold "
                    f"{together.max()} agents, but has room for {capacity}. Put fewer there, or "
                    "clear it first."
                )

    def _check_stored_places(self, places: NDArray[Any]) -> None:
        if ((places < 0) | (places >= self._sites)).any():
            raise ValueError("an agent is outside the grid")
        if np.bincount(places).max(initial=0) > self._world.place.capacity:
            raise ValueError("a cell holds more agents than its capacity")

    def _settle(self, rows: slice, places: NDArray[Any]) -> None:
        self._world.column("site")[rows] = places
        self._world.run(turns.enter_cells, rows.start, rows.stop)
