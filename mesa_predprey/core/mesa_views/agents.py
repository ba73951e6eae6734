"""What all Mesa agents share that stand for something in a model's arrays."""

from itertools import compress
from typing import Any, NoReturn

import mesa
import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.declarations.arrays import read_only
from mesa_predprey.core.mesa_views.population import Population
from mesa_predprey.errors import InputError


class ArrayAgent(mesa.Agent):
    """An agent that only its model's population makes, and that has no state of its own."""

    _population: Population

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        raise TypeError(
            f"Only the model makes {type(self).__name__} agents. "
            "Add animals with model.set_field or model.set_positions."
        )

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        cls._datasets = _NoNumpyDataSets()

    def step(self) -> None:
        self._refuse_to_act("step")

    def advance(self) -> None:
        self._refuse_to_act("advance")

    def _refuse_to_act(self, method: str) -> None:
        self.model._mesa_views.refuse_idle_call(
            f"A {type(self).__name__} has no {method} of its own: the model's kernel acts for all "
            "of them, in model.step(). To add a rule, pass a function: agents.shuffle_do(my_rule)."
        )

    def _refuse_attribute(self, name: str, writable: list[str]) -> NoReturn:
        raise AttributeError(
            f"{name!r} cannot be set on a {type(self).__name__}: the model's arrays have no place "
            f"for it. You can set {', '.join(writable)}."
        )

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"{name!r} cannot be deleted from a {type(self).__name__}.")

    def __copy__(self) -> NoReturn:
        raise TypeError(f"A {type(self).__name__} cannot be copied. Only the model makes agents.")

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        vars(self._population).setdefault("_agents", {})[self.unique_id] = self


class _NoNumpyDataSets(set[str]):
    """Mesa 3.5 notes such a data set here, before it takes over the attributes of the class."""

    def add(self, name: str) -> NoReturn:
        raise InputError(
            f"The data set {name!r} cannot hold these agents' attributes, which are in the "
            "model's arrays. Use data_registry.track_agents(model.agents, ...)."
        )


class HasPosition:
    """The moves and queries of Mesa's `ContinuousSpaceAgent`, for an agent with a `pos`."""

    model: Any
    pos: Any

    @property
    def space(self) -> Any:
        return self.model.space

    @property
    def position(self) -> NDArray[Any]:
        """Its coordinates. Assigning to them moves the agent, and so does `+=`."""
        position = np.array(self.pos).view(_Position)
        position.agent = self
        return read_only(position)

    def get_neighbors_in_radius(self, radius: float = 1) -> tuple[list[Any], NDArray[Any]]:
        """The other agents within `radius`, and their distances."""
        return self._others(*self.space.get_agents_in_radius(self.position, radius))

    def get_nearest_neighbors(self, k: int = 1) -> tuple[list[Any], NDArray[Any]]:
        """The `k` nearest other agents, the nearest first, and their distances."""
        distances, agents = self.space.calculate_distances(self.position)
        agents, distances = self._others(agents, distances)
        nearest = np.argsort(distances, kind="stable")[:k]
        return [agents[index] for index in nearest], distances[nearest]

    def _others(self, agents: list[Any], distances: NDArray[Any]) -> tuple[list[Any], NDArray[Any]]:
        is_other = np.array([agent is not self for agent in agents], bool)
        return list(compress(agents, is_other)), distances[is_other]


class _Position(np.ndarray):
    """A read-only array whose arithmetic in place moves its agent, as it does in Mesa."""

    agent: Any = None

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        plain = [np.asarray(x) if isinstance(x, _Position) else x for x in inputs]
        if "out" not in options:
            return getattr(ufunc, method)(*plain, **options)
        outputs = options.pop("out")
        if (agent := getattr(outputs[0], "agent", None)) is None:
            return getattr(ufunc, method)(*plain, out=tuple(map(np.asarray, outputs)), **options)
        agent.position = getattr(ufunc, method)(*plain, **options)
        return agent.position

    def __repr__(self) -> str:
        return repr(np.asarray(self))

    def __reduce__(self) -> Any:
        return np.array(self).__reduce__()

    def __deepcopy__(self, memo: Any) -> Any:
        return np.array(self)
