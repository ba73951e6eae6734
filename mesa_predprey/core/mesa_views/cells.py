"""The cells of a model's Mesa grid."""

from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, NoReturn, Self

import mesa
from mesa.discrete_space import Cell, CellCollection

from mesa_predprey.core.mesa_views.agents import ArrayAgent
from mesa_predprey.core.mesa_views.views import MesaViews
from mesa_predprey.errors import InputError


class ModelCell(Cell):
    """A site. Mesa derives a class from this one for each grid, which gets the two attributes."""

    __slots__ = ()

    _views: ClassVar[MesaViews]
    # Mesa keeps neighbourhoods in one cache for all grids, and with them their models, for ever.
    _neighborhoods: ClassVar[dict[tuple[Cell, int, bool], CellCollection]]

    @property
    def neighborhood(self) -> CellCollection:
        return self.get_neighborhood()

    def get_neighborhood(self, radius: int = 1, include_center: bool = False) -> CellCollection:
        key = self, radius, include_center
        if key not in self._neighborhoods:
            cells = self._cells_around(radius, include_center)
            self._neighborhoods[key] = CellCollection(cells, random=self.random)
        return self._neighborhoods[key]

    def add_agent(self, agent: mesa.Agent) -> None:
        if isinstance(agent, ArrayAgent):
            agent.cell = self
        elif self.capacity is not None and len(self._agents) >= self.capacity:
            raise InputError(f"The cell {self.coordinate} is full. Choose another.")
        else:
            self._agents.users_own += (agent,)

    def remove_agent(self, agent: mesa.Agent) -> None:
        if isinstance(agent, ArrayAgent):
            raise InputError("Move an animal with agent.cell = cell; end it with agent.remove().")
        staying = list(self._agents.users_own)
        staying.remove(agent)
        self._agents.users_own = tuple(staying)

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        """A cell stays itself in a collected record, but cannot follow its model into a copy."""
        return self.__reduce__() if id(self._views.model) in memo else self

    def __reduce__(self) -> NoReturn:
        raise TypeError("A cell cannot be copied. Keep cell.coordinate in its place.")

    def _cells_around(self, radius: int, include_center: bool) -> dict[Cell, Any]:
        return Cell._neighborhood.__wrapped__(self, radius, include_center)

    def _neighborhood(self, radius: int = 1, include_center: bool = False) -> dict[Cell, Any]:
        return self.get_neighborhood(radius, include_center)._cells

    def _clear_cache(self) -> None:
        """There is nothing to clear, since connections never change."""


class Occupants(Sequence[mesa.Agent]):
    """Stands in for a cell's list of agents: the population's, and then the user's own."""

    __slots__ = ("_site", "_views", "users_own")

    def __init__(self, views: MesaViews, site: tuple[int, int]) -> None:
        self._views, self._site = views, site
        self.users_own: tuple[mesa.Agent, ...] = ()

    def copy(self) -> list[mesa.Agent]:
        population = self._views.population
        return [*map(population.agent, population.ids_at(self._site)), *self.users_own]

    def __getitem__(self, index: Any) -> Any:
        return self.copy()[index]

    def __iter__(self) -> Iterator[mesa.Agent]:
        return iter(self.copy())

    def __len__(self) -> int:
        return len(self._views.population.ids_at(self._site)) + len(self.users_own)
