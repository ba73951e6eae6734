"""The part of a model that makes its Mesa views on demand, and knows when they are out of date."""

from collections.abc import Callable, Iterator, Mapping
from types import MappingProxyType
from typing import Any

import mesa
from numpy.typing import NDArray

from mesa_predprey.core.mesa_views import versions
from mesa_predprey.core.mesa_views.agent_sets import AllAgents
from mesa_predprey.core.mesa_views.population import Population
from mesa_predprey.errors import InputError, warn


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
        self._held: list[Population] = []  # of past steps, while Mesa's own sets refer to them
        self._is_advancing = self._has_warned_of_idle_call = False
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
            is_users = kind in self.model._agents_by_type  # such a set outlasts the step
            population = Population(self.model) if is_users else self.population
            self._sets[kind] = AllAgents(population, kind)
        return self._sets[kind]

    def agents_by_type(self) -> Mapping[type, AllAgents]:
        return MappingProxyType({kind: self.agents(kind) for kind in self.model.agent_types})

    def number_users_agent(self, agent: mesa.Agent) -> None:
        """Give a user's own agent a negative id, which clashes with none of the population's."""
        self._last_own_id -= 1
        agent.unique_id = self._last_own_id
        versions.forget_agent_numbers(self.model)

    def refuse_idle_call(self, message: str) -> None:
        """Where a user has agents of their own, the call is meant for those, and must go on."""
        if not self.model._agents_by_type:
            raise InputError(message)
        if not self._has_warned_of_idle_call:
            self._has_warned_of_idle_call = True
            warn(f"{message} For your own agents alone, use model.agents_by_type[YourClass].")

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
            self._retire(self._population)

    def _retire(self, population: Population) -> None:
        population.close()
        self._population = None
        self._held = [each for each in (*self._held, population) if each.is_weakly_held()]
        for kind in self._sets.keys() - self.model._agents_by_type.keys():
            agents = self._sets.pop(kind)
            for data_set in versions.data_sets(self.model):
                if getattr(data_set, "agents", None) is agents:
                    data_set.agents = _PresentAgents(self, kind)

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
        return vars(self) | {"space": None, "_fields": {}, "_held": []}


class _PresentAgents:
    """What a data set of Mesa's tracks, once the set that it was given lies in the past."""

    def __init__(self, views: MesaViews, kind: type | None) -> None:
        self._views, self._kind = views, kind

    def __iter__(self) -> Iterator[mesa.Agent]:
        return iter(self._views.agents(self._kind))

    def __len__(self) -> int:
        return len(self._views.agents(self._kind))
