"""Mesa's AgentSet over a population. It holds ids, and makes agent objects only when it must."""

from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any, NoReturn, Self

import mesa
import numpy as np
import pandas as pd
from mesa.agent import AgentSet

from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.core.mesa_views.agents import ArrayAgent
from mesa_predprey.core.mesa_views.population import Activation, Ids, Members, Population
from mesa_predprey.core.mesa_views.versions import GroupBy
from mesa_predprey.errors import InputError, brief

Method = str | Callable[..., Any]

_PICKS = Parameter(name="picks", default=0, meaning="", minimum=0)


class Selection(AgentSet):
    """Some agents, in order. A removed one drops out at once, whoever still refers to it.

    Each member has a key: its `unique_id` if it is the population's, and otherwise, as for a
    user's own Mesa agent, a negative number under which `_others` holds it.
    """

    def __init__(self, population: Population, keys: Collection[int] = ()) -> None:
        self.random = population.model.random
        self._population, self._chosen = population, keys
        self._others: dict[int, mesa.Agent] = {}

    def __len__(self) -> int:
        return len(self._keys())

    def __iter__(self) -> Iterator[mesa.Agent]:
        return self._present(self._keys().tolist())

    def __contains__(self, agent: Any) -> bool:
        return self._key_of(agent) in self._editable() and _is_present(agent)

    def __getitem__(self, item: int | slice) -> Any:
        found = self._keys()[item].tolist()
        return list(self._present(found)) if isinstance(item, slice) else self._agent(found)

    def __repr__(self) -> str:
        return f"<AgentSet of {len(self):,} agents>"

    def to_list(self) -> list[mesa.Agent]:
        return list(self)

    def add(self, agent: mesa.Agent) -> None:
        if not isinstance(agent, mesa.Agent):
            raise TypeError(f"A set of agents takes only agents, not {brief(agent)}.")
        self._editable()[self._admit(agent)] = None

    def discard(self, agent: mesa.Agent) -> None:
        self._editable().pop(self._key_of(agent), None)

    def remove(self, agent: mesa.Agent) -> None:
        if agent not in self:
            raise KeyError(agent)
        self.discard(agent)

    def clear(self) -> None:
        self._update(())

    def copy(self) -> "Selection":
        return self._with_keys(self._keys())

    __copy__ = copy

    def select(
        self,
        filter_func: Callable[[Any], bool] | None = None,
        at_most: float = float("inf"),
        inplace: bool = False,
        agent_type: type | None = None,
    ) -> "Selection":
        if filter_func is None and agent_type is None and at_most == float("inf"):
            return self if inplace else self.copy()
        members = self.to_list()
        chosen = AgentSet(members, self.random).select(filter_func, at_most, False, agent_type)
        return self._update(chosen) if inplace else self._from_iterable(chosen)

    def shuffle(self, inplace: bool = False) -> "Selection":
        return self._ordered(self._shuffled(), inplace)

    def sort(self, key: Method, ascending: bool = False, inplace: bool = False) -> "Selection":
        keys, values = self._keys(), self.get(key) if isinstance(key, str) else self.map(key)
        order = sorted(range(len(keys)), key=values.__getitem__, reverse=not ascending)
        return self._ordered(keys[order], inplace)

    def groupby(self, by: Method, result_type: str = "agentset") -> Any:
        groups: dict[Any, list[int]] = {}
        keys, values = self._keys(), self.get(by) if isinstance(by, str) else self.map(by)
        for key, value in zip(keys.tolist(), values, strict=True):
            groups.setdefault(value, []).append(key)
        sets = {value: self._with_keys(members) for value, members in groups.items()}
        return GroupBy(sets if result_type == "agentset" else {k: list(v) for k, v in sets.items()})

    def do(self, method: Method, *args: Any, **kwargs: Any) -> Self:
        return self._activate(Activation("fixed", method, args, kwargs))

    def shuffle_do(self, method: Method, *args: Any, **kwargs: Any) -> Self:
        return self._activate(Activation("shuffled", method, args, kwargs))

    def random_do(
        self,
        method: Method,
        *args: Any,
        picks: int | None = None,
        newborns: bool = True,
        **kwargs: Any,
    ) -> Self:
        """Pick a living member at random and call `method`, as many times as there are members.

        `picks` gives another number. The compiled agents born meanwhile can be picked from
        `model.agents` or `model.agents_by_type[Kind]` too, unless `newborns` is False.
        """
        picks = None if picks is None else _PICKS.validate(picks)
        return self._activate(Activation("random", method, args, kwargs, picks, bool(newborns)))

    def map(self, method: Method, *args: Any, **kwargs: Any) -> list[Any]:
        return [_call(method, agent, args, kwargs) for agent in self]

    def get(
        self, attr_names: str | list[str], handle_missing: str = "error", default_value: Any = None
    ) -> list[Any]:
        if handle_missing not in ("error", "default"):
            raise InputError(f"handle_missing is 'error' or 'default', not {handle_missing!r}.")
        if not isinstance(attr_names, str):
            columns = [self.get(name, handle_missing, default_value) for name in attr_names]
            return [[column[row] for column in columns] for row in range(len(self))]
        if (values := self._column(attr_names)) is not None:
            return values
        default = (default_value,) if handle_missing == "default" else ()
        return [_attribute(agent, attr_names, *default) for agent in self]

    def set(self, attr_name: str, value: Any) -> Self:
        keys = self._keys()
        if self._others or not self._population.set_column(attr_name, keys, value):
            for agent in self:
                setattr(agent, attr_name, value)
        return self

    def to_dataframe(self) -> pd.DataFrame:
        """A row for each member, by `unique_id`: its species, its place and all its traits."""
        keys, population = self._keys(), self._population
        if self._others:
            raise InputError("This set has Mesa agents of your own. Use get(...) for their values.")
        columns = {name: population.column(name, keys) for name in ("species", "pos")}
        if (places := columns.pop("pos")) is not None:
            columns |= dict(zip("xy", places.T, strict=False))
        known = {name: values for name, values in columns.items() if values is not None}
        traits = {name + "_" * (name in known): v for name, v in population.traits_of(keys).items()}
        return pd.DataFrame(known | traits, index=pd.Index(keys, name="unique_id"))

    def _column(self, name: str) -> list[Any] | None:
        """An attribute of all members, straight from the arrays, or None if it is not in them."""
        keys = self._keys()
        values = None if self._others else self._population.column(name, keys)
        if values is None:
            return None
        return list(map(tuple, values.tolist())) if values.ndim > 1 else values.tolist()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_chosen": list(self._chosen)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A copy of another's agent has another address, and so another key."""
        renamed = {key: -id(agent) for key, agent in state["_others"].items()}
        self.__dict__.update(state, _chosen=[renamed.get(key, key) for key in state["_chosen"]])
        self._others = {renamed[key]: agent for key, agent in state["_others"].items()}

    def _keys(self) -> Ids:
        """Of the members that have not been removed."""
        self._check_present()
        keys = self._chosen_keys()
        is_own, is_present = keys > 0, np.empty(len(keys), bool)
        is_present[is_own] = self._population.are_living(keys[is_own])
        is_present[~is_own] = [_is_present(self._others[key]) for key in keys[~is_own].tolist()]
        return keys[is_present]

    def _check_present(self) -> None:
        """A set of nothing but a user's own agents is never out of date."""
        if not self._others or len(self._chosen) > len(self._others):
            self._population.check_present()

    def _chosen_keys(self) -> Ids:
        if isinstance(self._chosen, np.ndarray):
            return self._chosen
        return np.fromiter(self._chosen, np.int64, len(self._chosen))

    def _editable(self) -> dict[int, None]:
        self._check_present()
        if not isinstance(self._chosen, dict):
            self._chosen = dict.fromkeys(self._chosen_keys().tolist())
        return self._chosen

    def _key_of(self, agent: Any) -> int:
        if isinstance(agent, ArrayAgent):
            if agent._population is self._population:
                return agent.unique_id
            agent._population.check_present()  # an animal of a past step is in no present set
        return -id(agent)

    def _admit(self, agent: mesa.Agent) -> int:
        if (key := self._key_of(agent)) < 0:
            self._others[key] = agent
        return key

    def _agent(self, key: int) -> mesa.Agent:
        return self._population.agent(key) if key > 0 else self._others[key]

    def _present(self, keys: list[int]) -> Iterator[mesa.Agent]:
        """Each of these agents that is still there when its turn comes."""
        population, others = self._population, self._others
        population.check_room(len(keys))
        return (
            population.agent(key) if key > 0 else others[key]
            for key in keys
            if (population.is_living(key) if key > 0 else _is_present(others[key]))
        )

    def _shuffled(self) -> list[int]:
        keys = self._keys().tolist()
        self.random.shuffle(keys)
        return keys

    def _picked(self, picks: int | None) -> Iterator[mesa.Agent]:
        waiting = self._keys().tolist()
        left = len(waiting) if picks is None else picks
        while left and waiting:
            place = self.random.randrange(len(waiting))
            if (agent := next(self._present([waiting[place]]), None)) is None:
                waiting[place] = waiting[-1]
                waiting.pop()
            else:
                left -= 1
                yield agent

    def _members(self) -> Members:
        return self._keys()

    def _activate(self, activation: Activation) -> Self:
        order, method, args, kwargs, picks, _ = activation
        members = self._members()
        if self._others or not self._population.activate(members, activation):
            if order == "random":
                agents = self._picked(picks)
            else:
                agents = self._present(
                    self._keys().tolist() if order == "fixed" else self._shuffled()
                )
            for agent in agents:
                _call(method, agent, args, kwargs)
        return self

    def _with_keys(self, keys: Collection[int]) -> "Selection":
        selection = Selection(self._population, keys)
        selection.random = self.random
        if self._others:
            selection._others = {key: self._others[key] for key in keys if key < 0}
        return selection

    def _ordered(self, keys: Collection[int], inplace: bool) -> "Selection":
        if not inplace:
            return self._with_keys(keys)
        self._chosen = keys
        return self

    def _from_iterable(self, agents: Iterable[mesa.Agent]) -> "Selection":
        """What the operators of a set, such as `|` and `-`, make their result with."""
        return self._with_keys(())._update(agents)

    def _update(self, agents: Iterable[mesa.Agent]) -> Self:
        self._chosen = dict.fromkeys([self._admit(agent) for agent in agents])
        return self


class AllAgents(Selection):
    """`model.agents`, or those of one class: the population's, and then the user's own.

    Only births and deaths change who is in it. `_chosen` is an order given in place, if any.
    """

    def __init__(self, population: Population, kind: type | None) -> None:
        super().__init__(population)
        self._kind = kind

    @property
    def is_reordered(self) -> bool:
        return len(self._chosen) > 0

    def __len__(self) -> int:
        self._population.check_present()
        return self._population.count(self._kind) + len(self._users_own())

    def __contains__(self, agent: Any) -> bool:
        self._population.check_present()
        if self._key_of(agent) < 0:
            is_here = agent in self._population.model._all_agents
        else:
            is_here = self._population.is_living(agent.unique_id)
        return is_here and self._kind in (None, type(agent))

    def add(self, agent: mesa.Agent) -> None:
        if agent not in self:
            self._refuse_edit()

    def discard(self, agent: mesa.Agent) -> None:
        if agent in self:
            self._refuse_edit()

    def _update(self, agents: Iterable[mesa.Agent]) -> Self:
        if len(list(agents)) != len(self):
            self._refuse_edit()
        return self

    def _refuse_edit(self) -> NoReturn:
        raise InputError(
            "This set shows who is in the model, so it cannot be edited in place. End an agent "
            "with agent.remove(), or work on a set of your own: mine = model.agents.select(...)."
        )

    def _members(self) -> Members:
        """The class alone, where that says it all, which spares a pass over the agents."""
        if self.is_reordered or self._others or self._users_own():
            return self._keys()
        self._population.check_present()
        return self._kind

    def _users_own(self) -> Collection[mesa.Agent]:
        model = self._population.model
        return model._agents_by_type.get(self._kind, ()) if self._kind else model._all_agents

    def _keys(self) -> Ids:
        self._population.check_present()
        keys = self._population.ids(self._kind)
        self._others = {-id(agent): agent for agent in self._users_own()}
        if self._others:
            keys = np.concatenate([keys, list(self._others)])
        if self.is_reordered:
            given = self._chosen_keys()
            keys = np.concatenate([given[np.isin(given, keys)], keys[~np.isin(keys, given)]])
        return keys


def _is_present(agent: mesa.Agent) -> bool:
    if isinstance(agent, ArrayAgent):
        return agent._population.is_living(agent.unique_id)
    return agent in agent.model._all_agents


def _call(method: Method, agent: mesa.Agent, args: Any, kwargs: Any) -> Any:
    if isinstance(method, str):
        return getattr(agent, method)(*args, **kwargs)
    return method(agent, *args, **kwargs)


def _attribute(agent: mesa.Agent, name: str, *default: Any) -> Any:
    """Dotted names, such as "cell.coordinate", pass as they do in Mesa's `sort`."""
    first, _, rest = name.partition(".")
    value = getattr(agent, first, *default)
    return _attribute(value, rest, *default) if rest else value
