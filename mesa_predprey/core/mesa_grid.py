"""A Mesa grid that is a window on a model's arrays, and so is never out of date."""

from collections.abc import Iterator, Sequence
from typing import Any

import mesa
import numpy as np
from mesa.discrete_space import OrthogonalVonNeumannGrid, PropertyLayer
from numpy.typing import NDArray

from mesa_predprey.core.agents import ArrayAgent
from mesa_predprey.core.arrays import read_only
from mesa_predprey.core.compat import LayerWithoutStorage
from mesa_predprey.core.errors import InputError

BYTES_PER_CELL = 1000


def build_grid(model: Any, *, torus: bool, capacity: int | None) -> OrthogonalVonNeumannGrid:
    """A grid with a property layer for each of the model's fields."""
    grid = OrthogonalVonNeumannGrid(model.shape, torus, capacity, random=model.random)
    for cell in grid:
        cell._agents = _Occupants(model, cell.coordinate)
    vars(grid).pop("all_cells", None)  # it has cached the lists just replaced

    grid.remove_property_layer("empty")
    grid.add_property_layer(_EmptyLayer(model, grid))
    grid.cell_klass.empty = property(lambda cell: cell.is_empty, lambda cell, value: None)
    for name in model.field_names:
        layer = _FieldLayer(model, name)
        grid.add_property_layer(layer)
        setattr(grid.cell_klass, name, property(layer.read_cell, layer.write_cell))
    return grid


def additions_to(grid: OrthogonalVonNeumannGrid) -> str:
    """What a user has put on the grid, in words. The model's arrays know nothing of it."""
    layers = grid._mesa_property_layers.values()
    additions = [f"the layer {x.name!r}" for x in layers if not isinstance(x, LayerWithoutStorage)]
    if any(cell._agents.guests for cell in grid):
        additions.append("your own agents")
    return " and ".join(additions)


class _Occupants(Sequence[mesa.Agent]):
    """Stands in for a cell's list of agents: the model's, and then the user's own."""

    __slots__ = ("_coordinate", "_model", "guests")

    def __init__(self, model: Any, coordinate: tuple[int, int]) -> None:
        self._model, self._coordinate = model, coordinate
        self.guests: tuple[mesa.Agent, ...] = ()

    def copy(self) -> list[mesa.Agent]:
        return [*self._model._agents_at(self._coordinate), *self.guests]

    def append(self, agent: mesa.Agent) -> None:
        self.guests += (self._as_guest(agent),)

    def remove(self, agent: mesa.Agent) -> None:
        guests = list(self.guests)
        guests.remove(self._as_guest(agent))
        self.guests = tuple(guests)

    def __getitem__(self, index: Any) -> Any:
        return self.copy()[index]

    def __iter__(self) -> Iterator[mesa.Agent]:
        return iter(self.copy())

    def __len__(self) -> int:
        return len(self.copy())

    @staticmethod
    def _as_guest(agent: mesa.Agent) -> mesa.Agent:
        if isinstance(agent, ArrayAgent):
            raise InputError("Move an animal with agent.cell = cell; end it with agent.remove().")
        return agent


class _FieldLayer(LayerWithoutStorage):
    """Reads `model.fields`, and writes through `model.set_field`."""

    def __init__(self, model: Any, name: str) -> None:
        self.name, self.dimensions, self._model = name, model.shape, model

    @property
    def data(self) -> NDArray[Any]:
        return self._model.fields[self.name]

    @data.setter
    def data(self, values: Any) -> None:
        whole_grid = np.full(self.dimensions, values) if np.ndim(values) == 0 else values
        self._model.set_field(self.name, whole_grid)

    def set_cells(self, *args: Any, **kwargs: Any) -> None:
        self._edit("set_cells", *args, **kwargs)

    def modify_cells(self, *args: Any, **kwargs: Any) -> None:
        self._edit("modify_cells", *args, **kwargs)

    def read_cell(self, cell: Any) -> Any:
        return self._model._read_site(self.name, cell.coordinate)

    def write_cell(self, cell: Any, value: Any) -> None:
        self._model._write_site(self.name, cell.coordinate, value)

    def _edit(self, method: str, *args: Any, **kwargs: Any) -> None:
        # In floats, so that half an animal is refused and not rounded away.
        draft = PropertyLayer.from_data(self.name, self.data.astype(float))
        getattr(draft, method)(*args, **kwargs)
        self.data = draft.data


class _EmptyLayer(LayerWithoutStorage):
    def __init__(self, model: Any, grid: OrthogonalVonNeumannGrid) -> None:
        self.name, self.dimensions, self._grid = "empty", model.shape, grid

    @property
    def data(self) -> NDArray[np.bool_]:
        return read_only(np.array([cell.is_empty for cell in self._grid]).reshape(self.dimensions))
