"""The base of models whose agents live in continuous space."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.agents.animal import Animal
from mesa_predprey.agents.models.base import AgentModel
from mesa_predprey.agents.runtime.primitives import exclusive
from mesa_predprey.agents.runtime.space import Space
from mesa_predprey.agents.runtime.table import Table
from mesa_predprey.core.bases.continuous import ContinuousModel
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.declarations.arrays import checked_array
from mesa_predprey.core.declarations.parameters import parameter
from mesa_predprey.errors import InputError


class AgentSpaceModel(AgentModel, ContinuousModel):
    """Agents on a line or a square of side `size`. Its fields count heads in equal bins.

    Opposite edges are joined, unless `periodic = False` makes them walls.
    """

    dimensions: int = parameter(default=2, meaning="1 for a line, 2 for a square", choices=(1, 2))
    size: float = parameter(
        default=1.0,
        meaning="Length of the line, or of the square's side",
        minimum=1e-9,
        maximum=1e9,
    )

    _place_name = "position"

    # The agents are not known before `setup`, and are stored by the population.
    memory_needed, check_parameters = PredPreyModel.memory_needed, PredPreyModel.check_parameters
    get_state, set_state = PredPreyModel.get_state, PredPreyModel.set_state

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        maps = [name for name, declared in cls.declarations.items() if declared.per_site]
        for name in (*cls._layers, *maps):
            raise InputError(
                f"{cls.__name__}.{name} needs cells, and continuous space has none. "
                "Use an AgentGridModel, or work the value out from an agent's position."
            )

    def read_positions(self, species: str) -> NDArray[np.float64]:
        return self._places_of(self._world.living_rows(self.species_fields.index(species)))

    @exclusive
    def write_positions(self, species: str, positions: NDArray[np.float64]) -> None:
        """An agent whose position is among the new ones stays. Newcomers have the defaults."""
        world, kind = self._world, self.species_fields.index(species)
        rows = world.living_rows(kind)
        old, new = _numbered(self._places_of(rows)), _numbered(positions)
        leaving, coming = rows[~np.isin(old, new)], positions[~np.isin(new, old)]
        self._population.remove_rows(leaving)
        self._population.create(self.agent_classes[kind], len(coming), {"position": coming})
        world.is_edited = False  # set_positions notes the change under the species' name

    def read_field(self, name: str) -> NDArray[Any]:
        read = (
            ContinuousModel.read_field if name in self.species_fields else PredPreyModel.read_field
        )
        return read(self, name)

    def starting_population(self) -> int:
        """The number of agents that `setup` made."""
        return self._first_count

    @property
    def _extent(self) -> tuple[float, bool]:
        return self.size, self.periodic

    def _check_head_count(self, species: str, count: int) -> None:
        self._world.check_room(
            count - self._world.table.heads[self.species_fields.index(species)], count
        )

    def _columns_of(self, cls: type[Animal]) -> dict[str, Any]:
        return {"x": 0.0, "y": 0.0} | super()._columns_of(cls)

    def _new_place(self, table: Table) -> Space:
        return Space(table, self.dimensions, self.size, self._switch("periodic"))

    def _places_of(self, rows: NDArray[np.intp]) -> NDArray[np.float64]:
        return np.stack(
            [self._world.column(axis)[rows] for axis in "xy"[: self.dimensions]], axis=1
        )

    def _random_places(self, count: int) -> NDArray[np.float64]:
        return self.rng.random((count, self.dimensions)) * self.size % self.size

    def _checked_places(self, given: Any, count: int) -> NDArray[np.float64]:
        low, high = (-np.inf, np.inf) if self.periodic else (0, self.size)
        places = checked_array("position", given, minimum=low, maximum=high)
        if self.dimensions == 1 and places.ndim < 2:
            places = places.reshape(-1, 1)
        if places.shape not in [(*rows, self.dimensions) for rows in ((), (1,), (count,))]:
            raise InputError(
                f"position must have {self.dimensions} coordinate(s), for all or for each of "
                f"{count:,} agents, not the shape {places.shape}."
            )
        places = places % self.size % self.size if self.periodic else places
        return np.broadcast_to(places, (count, self.dimensions))

    def _check_stored_places(self, places: NDArray[Any]) -> None:
        is_inside = (places >= 0) & (places < self.size if self.periodic else places <= self.size)
        if not is_inside.all():
            raise ValueError("an agent is outside the space")

    def _settle(self, rows: slice, places: NDArray[Any]) -> None:
        for axis, coordinates in zip("xy", places.T, strict=False):
            self._world.column(axis)[rows] = coordinates
        self._world.place.clear()


def _numbered(positions: NDArray[np.float64]) -> NDArray[np.void]:
    """Each position with its rank among those equal to it, as one item that sets can compare."""
    order = np.lexsort(positions.T)
    is_first = np.ones(len(order), bool)
    is_first[1:] = (positions[order[1:]] != positions[order[:-1]]).any(axis=1)
    places = np.arange(len(order))
    rank = np.empty(len(order))
    rank[order] = places - np.maximum.accumulate(np.where(is_first, places, 0))
    items = np.ascontiguousarray(np.column_stack([positions + 0.0, rank]))
    return items.view(f"V{items.shape[1] * 8}").reshape(-1)
