"""The part of a model that makes its Mesa views on demand, and knows when they are out of date."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any

import mesa
from numpy.typing import NDArray

from mesa_predprey.core.mesa_views import versions
from mesa_predprey.core.mesa_views.agent_sets import AllAgents
from mesa_predprey.core.mesa_views.population import Population
from mesa_predprey.errors import InputError


class MesaViews:
    """Holds the population, its sets, the grid or space, and copies of the fields.

    `note_change` is told whenever edits through agents have reached the arrays.
    """

    def __init__(
        self,
        model: mesa.Model,
        population_class: type[Population],
        note_change: Callable[[Mapping[str, Any]], None],
    ) -> None:
        self.model, self._population_class, self._note_change = model, population_class, note_change
        self.space: Any = None  # the Mesa grid or space, once the model has built it
        self._population: Population | None = None
        self._sets: dict[type | None, AllAgents] = {}
        self._fields: dict[str, NDArray[Any]] = {}
        self._is_advancing = False
        self._last_own_id = 0

    @property
    def population(self) -> Population:
        if self._population is None:
            if self._is_advancing and not self._population_class.lasts:
                raise InputError("Agents do not exist during advance(). Use them in step().")
            self._population = self._population_class(self.model)
        return self._population

    def agents(self, kind: type | None = None) -> AllAgents:
        """All agents, or those of exactly one class."""
        if kind not in self._sets:
            self._sets[kind] = AllAgents(self.population, kind)
        return self._sets[kind]

    def agents_by_type(self) -> Mapping[type, AllAgents]:
        return MappingProxyType({kind: self.agents(kind) for kind in self.model.agent_types})

    def number_users_agent(self, agent: mesa.Agent) -> None:
        """Give a user's own agent a negative id, which clashes with none of the population's."""
        self._last_own_id -= 1
        agent.unique_id = self._last_own_id
        versions.forget_agent_numbers(self.model)

    def field(self, name: str, read: Callable[[Any, str], NDArray[Any]]) -> NDArray[Any]:
        """What `read(model, name)` gives, kept until the arrays change."""
        self.flush()
        if self._is_advancing or name not in self._fields:
            self._fields[name] = read(self.model, name)
        return self._fields[name]

    def flush(self) -> None:
        """Bring the arrays up to date with what was written through agents."""
        if self._population is not None and self._population.flush():
            self._note_change({"agents": None})

    def forget_fields(self) -> None:
        self._fields.clear()

    def refresh(self) -> None:
        """The arrays have been replaced, within a step."""
        self._fields.clear()
        if self._population is not None:
            self._population.refresh()

    def move_on(self) -> None:
        """The arrays are about to leave this step behind."""
        self.flush()
        self._fields.clear()
        if self._population is not None and not self._population.lasts:
            self._population.close()
            self._population = None
            self._sets.clear()

    def advancing(self, advance: Callable[[], None]) -> None:
        """Call `advance`, during which the arrays change unannounced."""
        self.move_on()
        self._is_advancing = True
        try:
            advance()
        finally:
            self._is_advancing = False
            self._fields.clear()

    def store(self, data: dict[str, Any]) -> list[str]:
        """No checkpoint holds what a user has added through Mesa itself."""
        self.flush()
        lasting_order = self._population_class.lasts and any(
            agents.is_reordered for agents in self._sets.values()
        )
        on_space = self.space is not None and self.space.additions()
        present = {
            "your own agents": len(self.model._all_agents),
            "scheduled events": versions.has_events(self.model),
            "the data_registry": versions.data_sets(self.model),
            "the order that you gave model.agents": lasting_order,
            f"{on_space} on the grid": on_space,
        }
        return [what for what, is_present in present.items() if is_present]

    def restore(self, data: Mapping[str, Any]) -> None:
        self.move_on()

    def __getstate__(self) -> dict[str, Any]:
        if self.space is not None and (additions := self.space.additions()):
            raise TypeError(f"A model cannot be copied with {additions} on its grid.")
        return vars(self) | {"space": None, "_fields": {}}
