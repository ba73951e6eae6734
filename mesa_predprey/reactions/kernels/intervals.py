"""Bounds on a formula over a stretch of time, by interval arithmetic."""

import functools
import math
from collections.abc import Mapping
from typing import Any

from mesa_predprey.reactions.language.formulas import (
    TIME,
    Formula,
    Operation,
    apply,
    evaluate,
    names_in,
)

Interval = tuple[Any, Any]  # the lowest and the highest value


def bounds(formula: Formula, values: Mapping[str, Any], times: Interval, xp: Any) -> Interval:
    """The formula lies between these at all `times`. They close in on it as the stretch shrinks."""
    if TIME not in names_in(formula):
        value = evaluate(formula, values, xp)
        return value, value
    if not isinstance(formula, Operation):
        return times
    name, parts = formula.name, [bounds(each, values, times, xp) for each in formula.operands]
    (low, high), (other_low, other_high) = parts[0], parts[-1]
    match name:
        case "negative":
            return -high, -low
        case "-":
            return low - other_high, high - other_low
        case "abs" | "square":
            least = xp.maximum(xp.maximum(low, -high), 0.0)
            return apply(name, [least], xp), apply(name, [xp.maximum(-low, high)], xp)
        case "sin" | "cos":
            return _of_wave(name, low, high, xp)
        case "*":
            return _over_corners(name, parts, xp)
        case "/":
            has_pole = (other_low <= 0.0) & (other_high >= 0.0)
            low, high = _over_corners(name, parts, xp)
            return xp.where(has_pole, -math.inf, low), xp.where(has_pole, math.inf, high)
        case "^":  # only a whole power takes a negative base, and an even one turns at zero
            low = xp.where(xp.floor(other_low) >= other_high, low, xp.maximum(low, 0.0))
            nearest_zero = xp.minimum(xp.maximum(low, 0.0), high)
            return _over_corners(name, [(low, nearest_zero, high), parts[1]], xp)
        case "sqrt" | "log":
            parts = [(xp.maximum(low, 0.0), high)]
    lows, highs = map(list, zip(*parts, strict=True))  # all others rise with their operands
    return apply(name, lows, xp), apply(name, highs, xp)


def _over_corners(name: str, parts: list[Any], xp: Any) -> Interval:
    corners = [apply(name, [a, b], xp) for a in parts[0] for b in parts[1]]
    return functools.reduce(xp.minimum, corners), functools.reduce(xp.maximum, corners)


def _of_wave(name: str, low: Any, high: Any, xp: Any) -> Interval:
    def passes(angle: float) -> Any:
        return xp.floor((high - angle) / math.tau) > xp.floor((low - angle) / math.tau)

    crest = math.pi / 2 if name == "sin" else 0.0
    ends = apply(name, [low], xp), apply(name, [high], xp)
    return (
        xp.where(passes(crest + math.pi), -1.0, xp.minimum(*ends)),
        xp.where(passes(crest), 1.0, xp.maximum(*ends)),
    )
