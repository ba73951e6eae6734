"""A formula as a tree, and its value in any arithmetic."""

import operator
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

TIME, PI = "t", "pi"
FUNCTIONS = ("exp", "log", "sqrt", "sin", "cos", "tanh", "abs", "min", "max")

_OPERATORS: dict[str, Any] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "negative": operator.neg,
}
_NUMPY_NAMES = {"^": "power", "min": "minimum", "max": "maximum"}


class Operation(NamedTuple):
    """An operator or a function, with its one or two operands."""

    name: str
    operands: tuple["Formula", ...]


Formula: TypeAlias = float | str | Operation  # a number, a name or an operation


def operation(name: str, *operands: Formula) -> Operation:
    return Operation(name, operands)


def evaluate(formula: Formula, values: Mapping[str, Any], xp: Any = np) -> Any:
    """The formula's value. `xp` is NumPy, or another arithmetic with NumPy's names."""
    if isinstance(formula, float):
        return xp.float64(formula)
    if isinstance(formula, str):
        return xp.pi if formula == PI else values[formula]
    operands = [evaluate(operand, values, xp) for operand in formula.operands]
    return apply(formula.name, operands, xp)


def apply(name: str, operands: list[Any], xp: Any) -> Any:
    """The value of one operation."""
    return (_OPERATORS.get(name) or getattr(xp, _NUMPY_NAMES.get(name, name)))(*operands)


def names_in(formula: Formula) -> set[str]:
    """The species, the parameters and the time, as far as the formula reads them."""
    return {part for part in _parts(formula) if isinstance(part, str)} - {PI}


def operations_in(formula: Formula) -> int:
    return sum(isinstance(part, Operation) for part in _parts(formula))


def _parts(formula: Formula) -> Iterator[Formula]:
    waiting = [formula]
    while waiting:
        yield (part := waiting.pop())
        if isinstance(part, Operation):
            waiting += part.operands
