"""A Mesa continuous space that is a window on a model's population."""

from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np
from mesa.experimental.continuous_space import ContinuousSpace
from numpy.typing import ArrayLike, NDArray

from mesa_predprey.core.declarations.arrays import read_only
from mesa_predprey.core.mesa_views.agent_sets import Selection
from mesa_predprey.core.mesa_views.population import Ids
from mesa_predprey.core.mesa_views.views import MesaViews
from mesa_predprey.errors import InputError


class Space(ContinuousSpace):
    """Reads the agents as they are at each call."""

    def __init__(self, views: MesaViews, bounds: ArrayLike, *, torus: bool) -> None:
        super().__init__(bounds, torus=torus, random=views.model.random)
        for array in (self.dimensions, self.size, self.center):
            read_only(array)
        del self.active_agents
        # Mesa finds the positions of given agents through these two.
        self._agent_to_index = _Lookup(self._id_of)
        self._agent_positions = _Lookup(self._positions_of)
        self._views = views

    @property
    def agents(self) -> Selection:
        population = self._views.population
        return Selection(population, population.ids())

    def additions(self) -> str:
        """It takes nothing of a user's."""
        return ""

    def __getattr__(self, name: str) -> Any:
        if name == "active_agents":
            return self.agents.to_list()
        if name == "agent_positions":
            return read_only(self._positions_of(self._views.population.ids()))
        raise AttributeError(f"The space has no attribute {name!r}.")

    def __setattr__(self, name: str, value: Any) -> None:
        if "_views" in vars(self) and name != "random" and hasattr(self, name):
            raise InputError(f"The space's {name} comes from the model, so it cannot be set.")
        super().__setattr__(name, value)

    def __reduce__(self) -> NoReturn:
        raise TypeError("The space cannot be copied. Copy the model, or model.positions.")

    def _id_of(self, agent: Any) -> int:
        if agent not in self._views.agents() or agent.unique_id < 0:
            raise InputError(f"{agent!r} is not in this space now. Take one from space.agents.")
        return agent.unique_id

    def _positions_of(self, ids: Ids) -> NDArray[Any]:
        return np.asarray(self._views.population.column("pos", np.asarray(ids, np.int64)))

    def _add_agent(self, agent: Any) -> NoReturn:
        agent.model.deregister_agent(agent)  # its constructor has registered it already
        raise InputError("This space holds only the model's animals. Use model.set_positions.")


class _Lookup:
    def __init__(self, find: Callable[[Any], Any]) -> None:
        self._find = find

    def __getitem__(self, key: Any) -> Any:
        return self._find(key)
