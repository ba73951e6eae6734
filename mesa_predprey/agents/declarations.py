"""What a user declares: an agent's traits, and a model's layers and tallies."""

import copy
import inspect
import numbers
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.agents.runtime.primitives import name_of_kind
from mesa_predprey.core.declarations.arrays import check_shape
from mesa_predprey.errors import InputError, brief

_KINDS = {"bool": bool, "int": int, "float": float}  # each holds those before it without loss
_ADVICE = {
    bool: "Store a comparison, or declare it as an int or a float.",
    int: "Use round() or //, or declare it as a float.",
    float: "Store a number.",
}
_ADVICE_FOR_OTHERS = "Store a number: a code can stand for a text, and a unique_id for an agent."


def refuse_overflow() -> NoReturn:
    raise OverflowError(
        "A whole number has outgrown 64 bits. Use a float, or keep it small with %."
    )


class Stored:
    """A float, an int or a bool in an array. Its annotation or its default says which."""

    word = ""  # what a user calls it

    def __init__(self, default: Any, meaning: str) -> None:
        self.default = default.item() if isinstance(default, np.generic) else default
        self.meaning, self.name, self.kind = meaning, "", type(self.default)

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def settled(self, owner: type) -> Self:
        """This declaration, with the type of its annotation and a default that fits."""
        annotation = inspect.get_annotations(owner).get(self.name, self.kind)
        kind = _KINDS.get(str(getattr(annotation, "__name__", annotation)))
        if kind is None:
            raise InputError(
                f"The {self.word} {owner.__name__}.{self.name} must be a float, an int or a bool, "
                f"not {getattr(annotation, '__name__', annotation)}. Give each case a number."
            )
        self.kind = kind
        self.default = self.with_default(owner, self.default).default
        return self

    def with_default(self, owner: type, default: Any) -> Self:
        changed = copy.copy(self)
        try:
            changed.default = self.checked(default)
        except (TypeError, OverflowError) as error:
            raise InputError(f"The default of {owner.__name__}.{self.name}: {error}") from None
        return changed

    def takes(self, kind: type) -> bool:
        order = list(_KINDS.values())
        return order.index(kind) <= order.index(self.kind)

    def why_not(self, given: str, kind: Any = float) -> str:
        advice = _ADVICE[self.kind] if kind in (int, float) else _ADVICE_FOR_OTHERS
        return f"The {self.word} {self.name} holds {name_of_kind(self.kind)}, not {given}. {advice}"

    def checked(self, value: Any) -> Any:
        """One value as it is stored."""
        kind = type(value)
        if kind is not self.kind:
            if isinstance(value, numbers.Real | np.bool_) and kind not in _KINDS.values():
                kind = type(np.asarray(value).item())
            if kind not in _KINDS.values() or not self.takes(kind):
                raise TypeError(self.why_not(name_of_kind(kind), kind))
            value = self.kind(value)
        if self.kind is int and not -(2**63) <= value < 2**63:
            refuse_overflow()
        return value

    def checked_array(self, values: Any) -> NDArray[Any]:
        """Many values as they are stored. Floats pass for ints or bools only where none is lost."""
        given = np.asarray(values)
        if given.dtype.kind in "biuf" and not np.ma.is_masked(values):
            if given.dtype == self.kind:
                return given
            with np.errstate(invalid="ignore"):
                array = given.astype(self.kind, copy=False)
            if self.kind is float or np.array_equal(array, given):
                return array
        raise InputError(self.why_not(brief(values)))


class Trait(Stored):
    word = "trait"

    @property
    def column(self) -> str:
        """In the table. Classes share a column where they agree on a trait's name and type."""
        return self.name[1:] if self.name in ("_x", "_y") else f"{self.name}_{self.kind.__name__}"

    def __get__(self, agent: Any, owner: type | None = None) -> Any:
        if agent is None:
            return self
        if row := agent._row:
            return getattr(agent._world.table.columns, self.column)[row]
        return agent._remains[self.column]

    def __set__(self, agent: Any, value: Any) -> None:
        value = self.checked(value)
        agent._check_alive()
        getattr(agent._world.table.columns, self.column)[agent._row] = value


class Layer(Stored):
    word = "layer"

    def __get__(self, model: Any, owner: type | None = None) -> Any:
        if model is None:
            return self
        return model._world.layer_arrays[self.name].view()

    def __set__(self, model: Any, values: Any) -> None:
        array = self.checked_array(values)
        if array.ndim:
            check_shape(self.name, array, model.shape)
        world = model._world
        world.layer_arrays[self.name][...] = array
        world.note_edit()


class Tally(Stored):
    word = "tally"

    def __get__(self, model: Any, owner: type | None = None) -> Any:
        return self if model is None else getattr(model._world.tallies, self.name)[0]

    def __set__(self, model: Any, value: Any) -> None:
        getattr(model._world.tallies, self.name)[0] = self.checked(value)


def trait(*, default: float, meaning: str = "") -> Any:
    """Declare a number that each agent has: `energy: float = trait(default=4.0, meaning=...)`."""
    return Trait(default, meaning)


def layer(*, default: float, meaning: str = "") -> Any:
    """Declare a number that each cell has: `grass: float = layer(default=1.0, meaning=...)`.

    A rule reads and writes `cell.grass`. For the model, `self.grass` is an array indexed [x, y].
    """
    return Layer(default, meaning)


def tally(*, meaning: str = "") -> Any:
    """Declare a count or a sum that rules add to: `kills: int = tally(meaning=...)`.

    It starts each step at 0, and is collected at the step's end.
    """
    return Tally(0, meaning)


def gather(cls: type, kind: type[Stored]) -> dict[str, Any]:
    """A new class's declarations of one kind, with those that it inherits.

    A plain value under an inherited name, such as `energy = 8.0`, changes the default.
    """
    declared: dict[str, Any] = {}
    for owner in reversed(cls.__mro__):
        for name, value in vars(owner).items():
            if isinstance(value, kind) and name not in ("_x", "_y"):
                declared[name] = value.settled(owner)
            elif name in declared:
                declared[name] = declared[name].with_default(owner, value)
    for name, value in declared.items():
        if getattr(cls, name) is not value:
            setattr(cls, name, value)
    return declared
