"""The grid, its cells and their neighbourhoods, as rules see them.

They are Mesa's own classes, with methods that are compiled together with the rules. A method
called `_compiled_NAME` stands in, when compiled, for what Mesa keeps as a plain attribute.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from numbers import Integral
from typing import Any, ClassVar, NoReturn

from mesa.discrete_space import CellCollection, OrthogonalMooreGrid, OrthogonalVonNeumannGrid

from mesa_predprey.agents.runtime.lattice import Lattice
from mesa_predprey.agents.runtime.primitives import agent_at, cell_at, expect, in_python, kinds_of
from mesa_predprey.agents.runtime.table import oldest_first
from mesa_predprey.core.mesa_views.agents import ArrayAgent
from mesa_predprey.core.mesa_views.cells import ModelCell
from mesa_predprey.core.mesa_views.grid import ModelGrid
from mesa_predprey.errors import InputError


class Cell(ModelCell):
    """A cell. Each of the model's layers and per-site parameters is an attribute too."""

    __slots__ = ()
    _called = "cell"
    _world: ClassVar[Any]

    @property
    def is_empty(self) -> bool:
        return self._world.place.crowd(self._site) == 0

    @property
    def is_full(self) -> bool:
        return self._world.place.crowd(self._site) >= self._world.place.capacity

    def count(self, kind: type) -> int:
        """The number of agents of a class here, with those of its subclasses."""
        total = 0
        for number in kinds_of(self._world, kind):
            total += self._world.place.count(self._site, number)
        return total

    def agents_of(self, kind: type) -> list[Any]:
        """Those agents, the oldest first. The list stays as it is when they leave or die."""
        world, found = self._world, []
        for number in kinds_of(world, kind):
            row = world.place.first(self._site, number)
            while row:
                found.append(agent_at(world, row, kind))
                row = world.table.next[row]
        oldest_first(found)
        return found

    @property
    def agents(self) -> list[Any]:
        return self.agents_of(object)

    @property
    def neighborhood(self) -> "Neighborhood":
        world = self._world
        return Neighborhood(world.place.around(world, self._site, 1, False), world)

    def get_neighborhood(self, radius: int = 1, include_center: bool = False) -> "Neighborhood":
        """The cells within `radius` moves."""
        world = self._world
        reach = int(expect(radius, Integral, "A neighbourhood's radius is a whole number, not {}."))
        if reach < 1:
            raise ValueError(f"A neighbourhood's radius must be 1 or more, not {reach}.")
        return Neighborhood(
            world.place.around(world, self._site, reach, bool(include_center)), world
        )

    def _compiled_coordinate(self) -> tuple[int, int]:
        return self._world.place.coordinate(self._site)

    def _compiled_empty(self) -> bool:
        return self.is_empty

    # From Python only.

    @property
    def _site(self) -> int:
        return self.coordinate[0] * self._world.place.height + self.coordinate[1]

    def add_agent(self, agent: Any) -> None:
        if not isinstance(agent, ArrayAgent):
            agent.model.deregister_agent(agent)  # its constructor has registered it already
            raise InputError(
                f"Rules would not see a {type(agent).__name__} on this grid. Derive its class "
                "from Animal, and list it in agent_classes."
            )
        super().add_agent(agent)

    def _handle_in(self, world: Any) -> tuple[type, int]:
        return Cell, site_of(world, self)

    @staticmethod
    def _from_handle(world: Any, site: int, cls: type) -> Any:
        return world.cell(site)


@dataclass(eq=False)
class Neighborhood(CellCollection):
    """Some cells, in order. It is Mesa's collection of cells, and can be indexed like a list."""

    _list: list[Any]
    _world: Any
    _called = "neighbourhood"

    def __len__(self) -> int:
        return len(self._list)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._list)

    def __getitem__(self, index: Any) -> Any:
        return self._list[index]

    @property
    def cells(self) -> list[Any]:
        return self._list

    @property
    def agents(self) -> list[Any]:
        return [agent for cell in self._list for agent in cell.agents]

    def select(
        self, filter_func: Callable[[Any], bool] | None = None, at_most: float = math.inf
    ) -> "Neighborhood":
        """The first cells that pass a test. An `at_most` of 1.0 or less is a share of all."""
        is_share = isinstance(at_most, float) and at_most <= 1.0
        most = float(int(len(self) * at_most) if is_share else at_most)
        chosen: list[Any] = []
        for cell in self._list:
            if len(chosen) < most and (filter_func is None or filter_func(cell)):
                chosen.append(cell)
        return Neighborhood(chosen, self._world)

    def select_random_cell(self) -> Any:
        return self._world.random.choice(self._list)

    def select_random_agent(self) -> Any:
        return self._world.random.choice(self.agents)

    @property
    def _cells(self) -> dict[Any, Any]:
        """For Mesa's own methods."""
        return {cell: cell._agents for cell in self._list}

    def __repr__(self) -> str:
        return f"Neighborhood({[cell.coordinate for cell in self._list]})"


class Grid(ModelGrid):
    """`model.grid`."""

    _called = "grid"
    _world: Any

    def __getitem__(self, place: tuple[int, int]) -> Any:
        """The cell at (x, y). On a periodic grid the coordinates go round."""
        return cell_at(self._world, site_of(self._world, place))

    def select_random_empty_cell(self) -> Any:
        world = self._world
        return cell_at(world, world.place.random_empty_site(world.random))

    def _compiled_width(self) -> int:
        return self._world.place.width

    def _compiled_height(self) -> int:
        return self._world.place.height

    def _compiled_dimensions(self) -> tuple[int, int]:
        return self._world.place.width, self._world.place.height

    def _compiled_torus(self) -> bool:
        return self._world.place.periodic

    # From Python only.

    def __init__(self, views: Any, capacity: int | None) -> None:
        self._world = views.population.world
        super().__init__(views, capacity, Cell)
        self.cell_klass._world = self._world

    @staticmethod
    def _from_handle(world: Any, word: int, cls: type) -> Any:
        return world.model.grid


class VonNeumannGrid(Grid, OrthogonalVonNeumannGrid):
    """Four neighbours to a cell."""


class MooreGrid(Grid, OrthogonalMooreGrid):
    """Eight neighbours to a cell."""


def site_of(world: Any, place: Any) -> int:
    """The number of a cell, given as itself or by its coordinates."""
    lattice = expect(world.place, Lattice, "Continuous space has no cells. Give a position.")
    if isinstance(place, tuple):
        x, y = place
        return lattice.site_at(_coordinate(x), _coordinate(y))
    cell = expect(
        place, Cell, "This needs a cell, not {}. Take one from cell.neighborhood or grid[x, y]."
    )
    if cell._world is not world:
        _refuse_foreign_cell()
    return cell._site


def _coordinate(number: Any) -> int:
    return int(
        expect(number, Integral, "A cell's coordinate is a whole number, not {}. Use round().")
    )


@in_python
def _refuse_foreign_cell() -> NoReturn:
    raise InputError("This cell belongs to another model. Take one from this model's grid.")
