"""What the Mesa views ask of a model about its agents."""

import weakref
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.declarations.memory import check_memory
from mesa_predprey.errors import InputError

Ids: TypeAlias = NDArray[np.int64]
Order: TypeAlias = Literal["fixed", "shuffled", "random"]
Members: TypeAlias = Ids | type | None  # these agents, all of exactly one class, or everyone

BYTES_PER_AGENT = 700

_FEW_AGENTS = 1000


class Activation(NamedTuple):
    """A call of `do`, `shuffle_do` or `random_do`. The last two fields are for `random_do`."""

    order: Order
    method: str | Callable[..., Any]
    args: tuple[Any, ...]
    kwargs: Mapping[str, Any]
    picks: int | None = None
    newborns: bool = True


class Population:
    """The agents in a model's arrays, known by their `unique_id`s, which are above zero.

    This base is the population of a model that has no agents. Agent objects are made on demand,
    and kept while they live, since Mesa's own sets hold only weak references.
    """

    lasts = True  # whether it goes on showing the present after a step

    def __init__(self, model: Any) -> None:
        self.model = model
        self._agents: dict[int, Any] = {}

    # What a population fills in.

    @classmethod
    def kinds_in(cls, model: Any) -> tuple[type, ...]:
        """The classes of the model's agents, whether or not any is alive."""
        return ()

    def ids(self, kind: type | None = None) -> Ids:
        """The living agents of exactly that class, or all of them, in their fixed order."""
        return np.empty(0, np.int64)

    def count(self, kind: type | None = None) -> int:
        return len(self.ids(kind))

    def is_living(self, unique_id: int) -> bool:
        return True

    def are_living(self, ids: Ids) -> NDArray[np.bool_]:
        return np.ones(len(ids), bool)

    def kind_of(self, unique_id: int) -> Any:
        """The agent's class, a subclass of `ArrayAgent`."""
        raise NotImplementedError

    def ids_at(self, site: tuple[int, int]) -> Sequence[int]:
        """The agents on a site of the grid."""
        return ()

    def column(self, name: str, ids: Ids) -> NDArray[Any] | None:
        """An attribute of these agents, a row each, or None if no array has it for all of them."""
        return None

    def set_column(self, name: str, ids: Ids, value: Any) -> bool:
        """Give these agents one value, or return False to have them set one by one."""
        return False

    def traits_of(self, ids: Ids) -> Mapping[str, NDArray[Any]]:
        """A column for each trait that any of these agents has."""
        return {}

    def activate(self, members: Members, activation: Activation) -> bool:
        """Call a method of these agents, or return False to have Python call it."""
        return False

    def flush(self) -> bool:
        """Put edits that were made through agents into the arrays. Whether there were any."""
        return False

    def refresh(self) -> None:
        """A field or a species' positions have been replaced, within one step."""

    def close(self) -> None:
        """The model moves on, and this population does not last."""

    def check_present(self) -> None:
        """Warn if what is about to be read lies in the past."""

    # What follows from that.

    def agent(self, unique_id: int) -> Any:
        """The Mesa agent with that id: the same object each time."""
        if (agent := self._agents.get(unique_id)) is None:
            # Not through Agent.__init__, which would register it with the model.
            agent = self._agents[unique_id] = object.__new__(self.kind_of(unique_id))
            vars(agent).update(model=self.model, unique_id=unique_id, _population=self)
        return agent

    def check_room(self, agents: int) -> None:
        """Refuse to make more agent objects than the memory limit allows."""
        if agents > _FEW_AGENTS:
            what, needed = f"An object for each of {agents:,} agents", agents * BYTES_PER_AGENT
            check_memory(what, needed, self.model.memory_limit_gb, "Use fields")

    def check_living(self, unique_id: int) -> None:
        if not self.is_living(unique_id):
            raise InputError("This agent has been removed. Take a living one from model.agents.")

    def release_dead(self) -> None:
        """Let go of the objects of removed agents, so that Mesa's own sets drop them."""
        known = np.fromiter(self._agents, np.int64, len(self._agents))
        for unique_id in known[~self.are_living(known)].tolist():
            del self._agents[unique_id]

    def is_weakly_held(self) -> bool:
        """Whether a set of Mesa's own would lose members if this population were dropped."""
        return any(map(weakref.getweakrefcount, self._agents.values()))

    def __getstate__(self) -> dict[str, Any]:
        """Without the agent objects. Those that are copied too report back by themselves."""
        return {name: value for name, value in vars(self).items() if name != "_agents"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"_agents": {}} | vars(self) | state)
