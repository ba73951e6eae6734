"""Each operator and function of numbers, on awkward ints, floats and bools, against Python's."""

import functools
import itertools
import math

import pytest

from tests.agents.harness import define

SIGNS = "+ - * / // % ** << >> & | ^ < <= == != and or"
BINARY = [
    *(f"a {sign} b" for sign in SIGNS.split()),
    *(f"{name}(a, b)" for name in ("min", "max", "math.pow", "math.fmod", "math.atan2")),
    *(f"math.{name}(a, b)" for name in ("copysign", "hypot", "log", "isclose")),
    "divmod(a, b)[0]",
    "sum([a, b, 0.1, a, 1])",
]
MATH = """sqrt exp expm1 log log2 log10 log1p sin cos tan asin acos atan sinh cosh tanh asinh acosh
    atanh erf erfc cbrt exp2 gamma fabs floor ceil trunc isnan isinf isfinite degrees radians"""
UNARY = [
    *("-a", "+a", "not a", "a ** 2", "a ** 0.5", "a % 7", "a // -3", "round(a, 1)"),
    *(f"{name}(a)" for name in ("abs", "round", "int", "float", "bool")),
    *(f"math.{name}(a)" for name in MATH.split()),
]
INTS = [0, 1, -1, 2, -7, 63, 64, 2**53 + 1, 2**63 - 1, -(2**63)]
FLOATS = [0.0, -0.0, 0.5, -2.5, 3.0, 1e-320, 2.0**53, 2.0**63, 1e308, -math.inf, math.nan]
VALUES = [*INTS, *FLOATS, True, False]

SOURCE = """
def either(kind, whole, real):
    return whole if kind == 0 else real if kind == 1 else whole != 0

class Sum(Animal):
    kind: int = trait(default=0)
    whole: int = trait(default=0)
    real: float = trait(default=0.0)

    def work(self, case, first, second):
        result = self.result(case, either(*first), either(*second))
        self.kind = 2 if isinstance(result, bool) else 1 if isinstance(result, float) else 0
        if self.kind == 1:
            self.real = result
        else:
            self.whole = result

    def result(self, case, a, b):
{cases}

class Sums(AgentGridModel):
    agent_classes, width, height = (Sum,), 1, 1
    def setup(self): Sum(self)
    def advance(self): pass
"""


@functools.cache
def calculator():
    cases = [f"        if case == {i}: return {text}" for i, text in enumerate(BINARY + UNARY)]
    return define(SOURCE.format(cases="\n".join(cases)))["Sums"]()


def compiled(case, a, b):
    def spelled(value):
        return (1, 0, value) if type(value) is float else (2 * (type(value) is bool), +value, 0.0)

    model = calculator()
    model.agents.do("work", case, spelled(a), spelled(b))
    agent = model.agents[0]
    return (agent.whole, agent.real, bool(agent.whole))[agent.kind]


def answer(function, *args):
    try:
        result = function(*args)
    except (ArithmeticError, ValueError, TypeError) as error:
        return type(error), "" if "64 bits" in str(error) or "no type" in str(error) else str(error)
    if isinstance(result, complex):
        return TypeError, ""
    is_too_large = isinstance(result, int) and not -(2**63) <= result < 2**63
    return (OverflowError, "") if is_too_large else repr(result)


def is_beyond_memory(text, a, b):
    """Python itself would take for ever over these."""
    return text in ("a ** b", "a << b") and type(b) is int and b > 64 and type(a) is not float


@pytest.mark.parametrize("text", BINARY + UNARY)
def test_it_gives_what_python_gives(text):
    case, python = (BINARY + UNARY).index(text), eval(f"lambda a, b: {text}", {"math": math})
    for a, b in itertools.product(VALUES, VALUES if text in BINARY else [0]):
        ours = is_beyond_memory(text, a, b) or answer(compiled, case, a, b)
        if ours is not True and not (text.startswith("sum") and ours == (OverflowError, "")):
            assert ours == answer(python, a, b), (a, b)
