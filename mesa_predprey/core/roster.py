"""Mesa's lists of agents, made only when someone asks for them."""

from collections.abc import Sequence
from typing import Any, ClassVar

import mesa
from mesa.agent import AgentSet

from mesa_predprey.core.compat import ClockedModel

BYTES_PER_AGENT = 700


class RosterModel(ClockedModel):
    """Lists the agents that stand for the model's arrays, and then any that a user made."""

    _agent_classes: ClassVar[tuple[type, ...]] = ()

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self._advancing = False
        self._rosters: dict[type | None, AgentSet] = {}
        self._last_guest_id = 0

    def _array_agents(self) -> Sequence[mesa.Agent]:
        return ()

    @property
    def agents(self) -> AgentSet:
        """All agents as they are now."""
        return self._roster(None)

    @property
    def agent_types(self) -> list[type]:
        return [*self._agent_classes, *super().agent_types]

    @property
    def agents_by_type(self) -> dict[type, AgentSet]:
        return {kind: self._roster(kind) for kind in self.agent_types}

    def register_agent(self, agent: mesa.Agent) -> None:
        """Take in a user's own agent. Its id is negative, to clash with none of the model's."""
        super().register_agent(agent)
        self._last_guest_id -= 1
        agent.unique_id = self._last_guest_id
        self._rosters.clear()

    def deregister_agent(self, agent: mesa.Agent) -> None:
        super().deregister_agent(agent)
        self._strike_off(agent)

    def remove_all_agents(self) -> None:
        for agent in list(self.agents):
            agent.remove()

    def _extras_in_mesa(self) -> list[str]:
        """What a user has added through Mesa itself, in words."""
        extras = {"your own agents": len(super().agents), "scheduled events": self._has_events()}
        return [what for what, present in extras.items() if present]

    def _roster(self, kind: type | None) -> AgentSet:
        if kind not in self._rosters or self._advancing:  # mid-step, no roster is current
            everyone = [*self._array_agents(), *super().agents]
            members = everyone if kind is None else [a for a in everyone if type(a) is kind]
            roster: Any = AgentSet(members, random=self.random)
            roster.keep_alive = members  # an AgentSet holds only weak references
            self._rosters[kind] = roster
        return self._rosters[kind]

    def _strike_off(self, agent: mesa.Agent) -> None:
        for roster in self._rosters.values():
            roster.discard(agent)
