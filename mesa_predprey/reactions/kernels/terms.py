"""A network's rates, rearranged for the kernels.

Each rate is split into a coefficient, which follows from the parameters, and a shape, which reads
the densities or the time. Whatever follows from the parameters is a constant that the kernel is
handed, so a changed parameter compiles nothing. Reactions of one shape share its arithmetic.
"""

import functools
import hashlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.reactions.kernels.tracing import Recipe
from mesa_predprey.reactions.language.formulas import (
    TIME,
    Formula,
    Operation,
    evaluate,
    names_in,
    operation,
)
from mesa_predprey.reactions.language.network import Network

LOWEST = -1e-9  # a rate or a density of order one that is below this is no rounding error

_MULTIPLIED = range(1, 9)  # for these exponents, multiplying is faster than pow
_NEVER_NEGATIVE = ("exp", "abs", "sqrt", "square")
_KEEPING_SIGN = ("+", "*", "/", "tanh", "min", "max")


class Terms(Recipe):
    """Shapes call the densities u0, u1, ... and the constants c0, c1, ...

    The code that is generated from them must depend only on what `seal` is given.
    """

    def __init__(self, network: Network) -> None:
        self.species_count = len(network.species)
        self.depends_on_time = network.depends_on_time
        self.constants: list[Formula] = []
        self._densities = {name: f"u{i}" for i, name in enumerate(network.species_names)}

    @classmethod
    @functools.cache
    def of(cls, network: Network) -> Any:
        return cls(network)

    def seal(self, *structure: Any) -> None:
        outline = type(self).__name__, self.species_count, len(self.constants), structure
        super().__init__(hashlib.sha256(repr(outline).encode()).hexdigest()[:24])

    def constant(self, formula: Formula) -> str:
        """The name under which the kernel knows the value of a formula of parameters."""
        if formula not in self.constants:
            self.constants.append(formula)
        return f"c{self.constants.index(formula)}"

    def split(self, rate: Formula) -> tuple[Formula, Formula]:
        """The rate's coefficient, as a formula of parameters, and its shape."""
        above, below = _factors(rate)
        fixed = ([f for f in factors if self._is_fixed(f)] for factors in (above, below))
        varying = (
            sorted((self._shape(f) for f in factors if not self._is_fixed(f)), key=repr)
            for factors in (above, below)
        )
        return _quotient(*fixed), _quotient(*varying)

    def values(self, parameters: Mapping[str, Any]) -> list[NDArray[np.float64]]:
        """Each constant, as a number or as a map."""
        numbers = {name: np.asarray(value) for name, value in parameters.items()}
        with np.errstate(all="ignore"):
            return [evaluate(constant, numbers) for constant in self.constants]

    def _is_fixed(self, formula: Formula) -> bool:
        return names_in(formula).isdisjoint([TIME, *self._densities])

    def _shape(self, formula: Formula) -> Formula:
        if self._is_fixed(formula):
            return self.constant(formula)
        if not isinstance(formula, Operation):
            return self._densities.get(str(formula), TIME)
        base, exponent = formula.operands[0], formula.operands[-1]
        if formula.name == "^" and isinstance(exponent, float) and exponent in _MULTIPLIED:
            return _multiplied(self._shape(base), round(exponent))
        return operation(formula.name, *map(self._shape, formula.operands))


def named(densities: Any, constants: Any) -> dict[str, Any]:
    """Values under the names that shapes have for them."""
    groups = {"u": densities, "c": constants}
    return {f"{x}{i}": value for x, values in groups.items() for i, value in enumerate(values)}


def sign_rests_on(shape: Formula) -> set[str] | None:
    """The constants that keep the shape from being negative if they are not, or else None."""
    if not isinstance(shape, Operation):
        return {shape} if isinstance(shape, str) and shape.startswith("c") else set()
    if shape.name in _NEVER_NEGATIVE:
        return set()
    parts = [sign_rests_on(operand) for operand in shape.operands]
    known = [part for part in parts if part is not None]
    if shape.name == "^":
        return parts[0]
    if shape.name == "max" and known:
        return known[0]
    return set().union(*known) if shape.name in _KEEPING_SIGN and known == parts else None


def _factors(formula: Formula) -> tuple[list[Formula], list[Formula]]:
    """The factors of the numerator, and those of the denominator."""
    if not isinstance(formula, Operation) or formula.name not in ("*", "/"):
        return [formula], []
    (above, below), right = map(_factors, formula.operands)
    more_above, more_below = right if formula.name == "*" else right[::-1]
    return above + more_above, below + more_below


def _quotient(above: list[Formula], below: list[Formula]) -> Formula:
    product = functools.partial(functools.reduce, functools.partial(operation, "*"))
    numerator = product(above) if above else 1.0
    return operation("/", numerator, product(below)) if below else numerator


def _multiplied(base: Formula, times: int) -> Formula:
    if times == 1:
        return base
    square = operation("square", _multiplied(base, times // 2))
    return operation("*", square, base) if times % 2 else square
