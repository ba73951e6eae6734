"""Exact derivatives of the rates, carried through their formulas by the chain rule."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.reactions.language.formulas import TIME, Formula, Operation, apply, evaluate
from mesa_predprey.reactions.language.network import Network

# From an operation's value and its operands, its derivative by each operand.
_PARTIALS: dict[str, Callable[..., tuple[Any, ...]]] = {
    "+": lambda value, a, b: (1.0, 1.0),
    "-": lambda value, a, b: (1.0, -1.0),
    "*": lambda value, a, b: (b, a),
    "/": lambda value, a, b: (1 / b, -value / b),
    "^": lambda value, a, b: (np.where(b, b * a ** (b - 1), 0), np.where(a, value * np.log(a), 0)),
    "negative": lambda value, a: (-1.0,),
    "exp": lambda value, a: (value,),
    "log": lambda value, a: (1 / a,),
    "sqrt": lambda value, a: (0.5 / value,),
    "sin": lambda value, a: (np.cos(a),),
    "cos": lambda value, a: (-np.sin(a),),
    "tanh": lambda value, a: (1 - value**2,),
    "abs": lambda value, a: (np.where(a < 0, -1.0, 1.0),),
    "min": lambda value, a, b: (a <= b, a > b),
    "max": lambda value, a, b: (a >= b, a < b),
}


def rates_and_jacobian(
    network: Network, densities: NDArray[np.float64], parameters: Mapping[str, float], time: float
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """At densities indexed [..., species]: the rates [..., reaction], and J [..., i, j]."""
    *points, species = densities.shape
    values: dict[str, Any] = {p.name: np.float64(parameters[p.name]) for p in network.parameters}
    values |= {name: densities[..., i] for i, name in enumerate(network.species_names)}
    values[TIME] = np.float64(time)
    rates = np.empty((*points, len(network.reactions)))
    slopes = np.zeros((*rates.shape, species))
    with np.errstate(all="ignore"):
        for index, reaction in enumerate(network.reactions):
            rates[..., index], found = _with_slopes(reaction.rate, values, network.species_names)
            for column, slope in found.items():
                slopes[..., index, column] = slope
        return rates, network.changes @ slopes


def _with_slopes(
    formula: Formula, values: Mapping[str, Any], species: tuple[str, ...]
) -> tuple[Any, dict[int, Any]]:
    if not isinstance(formula, Operation):
        own = {species.index(formula): 1.0} if formula in species else {}
        return evaluate(formula, values), own
    operands, inner = zip(
        *(_with_slopes(o, values, species) for o in formula.operands), strict=True
    )
    value = apply(formula.name, list(operands), np)
    slopes: dict[int, Any] = {}
    for partial, found in zip(_PARTIALS[formula.name](value, *operands), inner, strict=True):
        for column, slope in found.items():
            slopes[column] = slopes.get(column, 0.0) + partial * slope
    return value, slopes
