"""A Mesa grid that is a window on a model's arrays, and so is never out of date."""

import copyreg
from types import MappingProxyType
from typing import Any, NoReturn

import numpy as np
from mesa.discrete_space import Cell, OrthogonalVonNeumannGrid, PropertyLayer
from numpy.typing import NDArray

from mesa_predprey.core.declarations.arrays import read_only
from mesa_predprey.core.mesa_views.agent_sets import Selection
from mesa_predprey.core.mesa_views.cells import ModelCell, Occupants
from mesa_predprey.core.mesa_views.versions import LayerWithoutStorage
from mesa_predprey.core.mesa_views.views import MesaViews
from mesa_predprey.errors import InputError

BYTES_PER_CELL = 1000


def _refuse_reshaping(*arguments: Any, **options: Any) -> NoReturn:
    raise InputError(
        "The grid's cells, their connections and their capacity come from the model, and its "
        "kernel would not see a change. Use the model's parameters, or a rate map for a barrier."
    )


class ModelGrid:
    """What a grid of either neighbourhood adds to Mesa's. It has a layer for each field."""

    cell_klass: Any
    _cells: dict[tuple[int, int], Any]
    _mesa_property_layers: dict[str, PropertyLayer]

    def __init__(
        self: Any, views: MesaViews, capacity: int | None, cell_class: type[ModelCell] = ModelCell
    ) -> None:
        model = views.model
        super().__init__(model.shape, bool(model.periodic), capacity, model.random, cell_class)  # type: ignore[call-arg]
        del copyreg.dispatch_table[self.cell_klass]  # it would keep the model for ever
        for cell in self:
            cell._agents = Occupants(views, cell.coordinate)
            cell.connections = MappingProxyType(cell.connections)
        vars(self).pop("all_cells", None)  # it has cached the lists just replaced

        self.remove_property_layer("empty")
        for layer in (_EmptyLayer(self), *(_FieldLayer(model, n) for n in model.field_names)):
            self.add_property_layer(layer)
            setattr(self.cell_klass, layer.name, property(layer.read_cell, layer.write_cell))
        self.cell_klass.capacity = property(lambda cell: capacity, _refuse_reshaping)
        self.cell_klass.connect = self.cell_klass.disconnect = _refuse_reshaping
        self.cell_klass._neighborhoods = {}
        self._views = self.cell_klass._views = views

    add_cell = remove_cell = add_connection = remove_connection = _refuse_reshaping

    @property
    def agents(self: Any) -> Selection:
        return Selection(self._views.population)._update(self.all_cells.agents)

    def select_random_empty_cell(self) -> Cell:
        if not any(cell.is_empty for cell in self._cells.values()):  # Mesa 3.3 would try for ever
            raise IndexError("No cell of the grid is empty.")
        return super().select_random_empty_cell()  # type: ignore[misc]

    def remove_property_layer(self, property_name: str) -> None:
        if isinstance(self._mesa_property_layers.get(property_name), LayerWithoutStorage):
            raise InputError(f"The layer {property_name!r} is the model's, and cannot be removed.")
        super().remove_property_layer(property_name)  # type: ignore[misc]

    def additions(self) -> str:
        """What a user has put on the grid, in words. The model's arrays know nothing of it."""
        layers, cells = self._mesa_property_layers.values(), self._cells.values()
        found = [f"the layer {x.name!r}" for x in layers if not isinstance(x, LayerWithoutStorage)]
        if any(cell._agents.users_own for cell in cells):
            found.append("your own agents")
        if any(cell.properties or getattr(cell, "__dict__", None) for cell in cells):
            found.append("your own properties of cells")
        return " and ".join(found)

    def __setattr__(self, name: str, value: Any) -> None:
        if "_views" in vars(self) and name in ("torus", "capacity", "dimensions"):
            _refuse_reshaping()
        super().__setattr__(name, value)

    def __reduce__(self) -> NoReturn:
        raise TypeError("The grid cannot be copied. Copy the model, or take model.fields.")


class VonNeumannGrid(ModelGrid, OrthogonalVonNeumannGrid):
    """Four neighbours to a cell."""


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

    def read_cell(self, cell: Cell) -> Any:
        return self._model._read_site(self.name, cell.coordinate)

    def write_cell(self, cell: Cell, value: Any) -> None:
        self._model._write_site(self.name, cell.coordinate, value)

    def _edit(self, method: str, *args: Any, **kwargs: Any) -> None:
        # In floats, so that half an animal is refused and not rounded away.
        draft = PropertyLayer.from_data(self.name, self.data.astype(float))
        getattr(draft, method)(*args, **kwargs)
        self.data = draft.data


class _EmptyLayer(LayerWithoutStorage):
    def __init__(self, grid: Any) -> None:
        self.name, self.dimensions, self._grid = "empty", grid.dimensions, grid

    @property
    def data(self) -> NDArray[np.bool_]:
        if "_views" not in vars(self._grid):  # Mesa 3.5 asks once, to build what we replace
            return np.empty(0, bool)
        return read_only(np.array([cell.is_empty for cell in self._grid]).reshape(self.dimensions))

    def read_cell(self, cell: Cell) -> bool:
        return cell.is_empty

    def write_cell(self, cell: Cell, value: Any) -> NoReturn:
        raise InputError("A cell is empty when no agent is on it. Remove them, or set its fields.")
