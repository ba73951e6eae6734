"""The `math` module, and the built-ins that turn one kind of number into another."""

import math
from collections.abc import Callable
from typing import Any

from mesa_predprey.agents.compiler.emitter import DOUBLE, Emitter
from mesa_predprey.agents.compiler.language import arithmetic, operators
from mesa_predprey.agents.compiler.refusals import NO_TEXT, Mismatch, Refusal
from mesa_predprey.agents.compiler.values import (
    FLOAT,
    INT,
    NONE,
    WORD,
    Handle,
    Number,
    Type,
    Value,
    known,
    number,
)

Intrinsic = Callable[..., Value]

_IN_C = {
    1: "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp exp2 expm1 log2 log10 "
    "log1p cbrt erf erfc",
    2: "atan2 pow fmod",
}
# Python has its own ways for these, so it is asked each time.
_IN_PYTHON = {
    FLOAT: "hypot dist gamma lgamma fsum remainder ldexp",
    INT: "comb perm factorial gcd lcm isqrt",
}


def _on_numbers(function: Any, emit: Intrinsic, count: int = 1) -> Intrinsic:
    """An intrinsic that takes `count` numbers."""

    def checked(code: Emitter, *args: Value) -> Value:
        for arg in args:
            reason = f"{function.__name__}() takes a number, not {arg.type}. Pass it one number."
            if arg.type == NONE or isinstance(arg.type, Handle):
                raise Mismatch(reason, function, *args)
            if not isinstance(arg.type, Number):
                raise Refusal(NO_TEXT if arg.type.cls is str else reason)
        return emit(code, *args)

    def intrinsic(code: Emitter, *args: Value) -> Value:
        if len(args) != count:
            raise Refusal(
                f"In a rule, {function.__name__}() takes {count} argument(s). Pass so many."
            )
        return code.split(lambda *args: checked(code, *args), *args)

    return intrinsic


def _from_c(function: Any, name: str, count: int = 1) -> Intrinsic:
    return _on_numbers(function, lambda code, *a: operators.from_c(code, name, function, *a), count)


def _from_python(function: Any, result: Type) -> Intrinsic:
    return lambda code, *args: code.ask(function, args, result)


def _to_whole(function: Any, rounding: str) -> Intrinsic:
    def emit(code: Emitter, value: Value) -> Value:
        if value.type != FLOAT:
            return code.as_int(value.word)
        whole = code.call_external(f"llvm.{rounding}.f64", DOUBLE, code.real(value))
        if not code.checks_overflow:
            return code.as_int(code.builder.fptosi(whole, WORD))
        size = code.call_external("llvm.fabs.f64", DOUBLE, whole)
        return code.either(
            code.builder.fcmp_ordered("<", size, DOUBLE(2.0**63)),
            lambda: code.as_int(code.builder.fptosi(whole, WORD)),
            lambda: code.ask(function, [value], INT),
        )

    return _on_numbers(function, emit)


def _test(function: Any, relation: str) -> Intrinsic:
    def emit(code: Emitter, value: Value) -> Value:
        size = code.call_external("llvm.fabs.f64", DOUBLE, code.real(value))
        return code.as_bool(code.builder.fcmp_ordered(relation, size, DOUBLE(math.inf)))

    return _on_numbers(function, emit)


def _round(code: Emitter, value: Value, ndigits: Value | None = None) -> Value:
    if ndigits is None:
        return _to_whole(round, "rint")(code, value)

    def emit(code: Emitter, one: Value) -> Value:
        return code.ask(round, [one, ndigits], FLOAT if one.type == FLOAT else INT)

    return _on_numbers(round, emit)(code, value)


def _float(code: Emitter, value: Value) -> Value:
    if value.type in (known("inf").type, known("-inf").type, known("nan").type):
        return number(float(value.type.value))  # type: ignore[attr-defined]
    return _on_numbers(float, lambda code, one: code.as_float(code.real(one)))(code, value)


def _log(code: Emitter, value: Value, base: Value | None = None) -> Value:
    if base is None:
        return _from_c(math.log, "log")(code, value)
    return code.ask(math.log, [value, base], FLOAT)


def _plain_c(name: str) -> Intrinsic:
    """With whatever result C gives."""
    return lambda code, *args: code.as_float(
        code.call_external(name, DOUBLE, *map(code.real, args))
    )


def _isnan(code: Emitter, value: Value) -> Value:
    return code.as_bool(code.builder.fcmp_unordered("uno", code.real(value), code.real(value)))


INTRINSICS: dict[Any, Any] = {
    **{
        getattr(math, name): _from_c(getattr(math, name), name, count)
        for count, listed in _IN_C.items()
        for name in listed.split()
    },
    **{
        getattr(math, name): _from_python(getattr(math, name), result)
        for result, listed in _IN_PYTHON.items()
        for name in listed.split()
    },
    math.sqrt: _from_c(math.sqrt, "llvm.sqrt.f64"),
    math.fabs: _on_numbers(math.fabs, _plain_c("llvm.fabs.f64")),
    math.copysign: _on_numbers(math.copysign, _plain_c("llvm.copysign.f64"), 2),
    math.log: _log,
    math.floor: _to_whole(math.floor, "floor"),
    math.ceil: _to_whole(math.ceil, "ceil"),
    math.trunc: _to_whole(math.trunc, "trunc"),
    math.isfinite: _test(math.isfinite, "<"),
    math.isinf: _test(math.isinf, "=="),
    math.isnan: _on_numbers(math.isnan, _isnan),
    math.isclose: arithmetic.isclose,
    math.degrees: arithmetic.degrees,
    math.radians: arithmetic.radians,
    math.prod: arithmetic.prod,
    arithmetic.c_fmod: _plain_c("fmod"),
    arithmetic.c_floor: _plain_c("llvm.floor.f64"),
    int: _to_whole(int, "trunc"),
    round: _round,
    float: _float,
}
