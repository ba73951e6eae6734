"""The prelude's other half: arithmetic that is best written in Python."""

import math
from typing import Any

from mesa_predprey.agents.compiler.language.prelude import fail_as


# The compiler writes the code of these itself.
def c_fmod(x: float, y: float) -> Any: ...
def c_floor(x: float) -> Any: ...


def divmod_(a: Any, b: Any, /) -> tuple[Any, Any]:
    if b == 0:
        fail_as(divmod, a, b)
    return a // b, a % b


def float_divmod(x: float, y: float) -> tuple[float, float]:
    """The remainder takes the sign of `y`, and the quotient is the whole number that fits it."""
    rest = c_fmod(x, y)
    quotient = (x - rest) / y
    if not rest:
        rest = math.copysign(0.0, y)
    elif (y < 0) != (rest < 0):
        quotient, rest = quotient - 1.0, rest + y
    if not quotient:
        return math.copysign(0.0, x / y), rest
    whole = c_floor(quotient)
    return (whole + 1.0 if quotient - whole > 0.5 else whole), rest


def whole_power(base: int, exponent: int) -> int:
    result, base, exponent = 1, base + 0, exponent + 0
    while exponent:
        if exponent & 1:
            result *= base
        exponent >>= 1
        if exponent:
            base *= base
    return result


def degrees(x: float, /) -> float:
    return x * (180.0 / math.pi)


def radians(x: float, /) -> float:
    return x * (math.pi / 180.0)


def prod(iterable: Any, /, *, start: Any = 1) -> Any:
    for item in iterable:
        start = start * item
    return start


def isclose(a: float, b: float, *, rel_tol: float = 1e-9, abs_tol: float = 0.0) -> bool:
    if rel_tol < 0 or abs_tol < 0:
        raise ValueError("tolerances must be non-negative")
    x, y = math.copysign(a, a), math.copysign(b, b)  # as floats, or with math's own error
    if x == y or math.isinf(x) or math.isinf(y):
        return x == y
    gap = abs(y - x)
    return gap <= abs(rel_tol * y) or gap <= abs(rel_tol * x) or gap <= abs_tol
