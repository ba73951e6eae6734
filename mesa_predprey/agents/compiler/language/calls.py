"""Calls: of methods, helpers, lambdas, generators, built-ins and classes."""

import dataclasses
import inspect
from collections.abc import Mapping, Sequence
from types import FunctionType
from typing import Any, NoReturn

from mesa_predprey.agents.compiler import refusals
from mesa_predprey.agents.compiler.bytecode import bare_function
from mesa_predprey.agents.compiler.emitter import Emitter
from mesa_predprey.agents.compiler.language import names
from mesa_predprey.agents.compiler.refusals import Mismatch, Refusal
from mesa_predprey.agents.compiler.values import (
    NONE,
    Closure,
    Constant,
    Deferred,
    Keywords,
    Method,
    Number,
    Record,
    Source,
    Suspended,
    Value,
    known,
    record,
)
from mesa_predprey.agents.runtime.chance import Random

# What a function starts with is kept under names that no variable can have.
ARGUMENT, CAPTURED = "argument ", "captured "

KeywordValues = Mapping[str, Value]


def call(
    code: Emitter, function: Value, args: Sequence[Value], keywords: KeywordValues | None = None
) -> Value:
    return code.split(lambda one: _call_one(code, one, args, keywords or {}), function)


def run(code: Emitter, function: Any, *args: Value) -> Value:
    """Call one of our own Python functions."""
    return _call_one(code, known(function), args, {})


def resume(code: Emitter, start: Value) -> Value:
    """Run a function from its start, or a generator from where it is suspended."""
    assert isinstance(start.type, Record)
    function, result, can_fail, _ = code.program.compiled(start.type)
    out = code.scratch(result.width if result else 0)
    failure = code.builder.call(function, [code.function.args[0], out, *start.words])
    if can_fail:
        code.pass_on(failure)
    if result is None:
        code.never()
    return Value(
        result, tuple(code.builder.load(code.word_at(out, i)) for i in range(result.width))
    )


def _call_one(
    code: Emitter, callee: Value, args: Sequence[Value], keywords: KeywordValues
) -> Value:
    shape = callee.type.cls
    if shape is Method:
        function, receiver = callee.items
        return _call_one(code, function, [receiver, *args], keywords)
    if isinstance(shape, Closure):
        count = len(shape.source.code.co_freevars)
        bare = bare_function(shape.source.code)
        bare.__defaults__ = tuple(callee.items[count:])
        captured = dict(zip(shape.source.code.co_freevars, callee.items, strict=False))
        return _enter(code, shape.source, _bind(bare, args, keywords), captured)
    if isinstance(callee.type, Constant) and callable(callee.type.value):
        return _call_known(code, callee.type.value, args, keywords)
    if shape is Random:
        raise Refusal("self.random is the generator. Draw a number with self.random.random().")
    reason = f"This calls {callee.type}, which is no function. Drop the parentheses."
    if isinstance(callee.type, Number) or callee.type == NONE:
        raise Mismatch(reason, lambda value: value(), callee)
    raise Refusal(reason)


def _call_known(
    code: Emitter, function: Any, args: Sequence[Value], keywords: KeywordValues
) -> Value:
    if intrinsic := code.program.intrinsics.get(function):
        if names.is_prelude(intrinsic):
            return _call_function(code, intrinsic, args, keywords, function.__name__)
        try:
            inspect.signature(intrinsic).bind(code, *args, **keywords)
        except TypeError as error:
            raise Refusal(
                f"In a rule, {function.__name__}() cannot be called so: {error}."
            ) from None
        return intrinsic(code, *args, **keywords)
    if isinstance(function, type):
        return _construct(code, function, args, keywords)
    if not isinstance(function, FunctionType) or names.is_outside(function):
        owner = getattr(function, "__self__", None)
        module = function.__module__ or type(owner).__module__
        raise Refusal(refusals.for_outside(module, function.__name__))
    if names.is_engine(function):
        function = getattr(function, "without_lock", function)
    if getattr(function, "in_python", False):
        if function.__annotations__["return"] is NoReturn:
            code.fail(function, *args)
        return code.ask(function, args, NONE)
    return _call_function(code, function, args, keywords, function.__name__)


def _call_function(
    code: Emitter, function: FunctionType, args: Sequence[Value], keywords: KeywordValues, name: str
) -> Value:
    is_users = not names.is_engine(function)
    if is_users:
        for part in ("__code__", "__defaults__", "__kwdefaults__"):
            code.program.inputs.attribute(function, part)
    arguments = _bind(function, args, keywords, name)
    for key, value in arguments.items():
        if not isinstance(value, Value):
            arguments[key] = names.constant(value, f"The default of {key}", is_users)
    return _enter(code, Source(function.__code__, function), arguments, {})


def _bind(
    function: FunctionType, args: Sequence[Value], keywords: KeywordValues, name: str = ""
) -> dict[str, Any]:
    signature = inspect.signature(function, follow_wrapped=False)
    try:
        bound = signature.bind(*args, **keywords)
    except TypeError as error:
        takes = ", ".join(name for name in signature.parameters if name != "self") or "no arguments"
        raise Refusal(
            f"This call does not fit {name or function.__name__}(): {error}. It takes {takes}."
        ) from None
    bound.apply_defaults()
    arguments = dict(bound.arguments)
    for key, parameter in signature.parameters.items():
        if parameter.kind is parameter.VAR_POSITIONAL:
            arguments[key] = record(tuple, arguments[key])
        elif parameter.kind is parameter.VAR_KEYWORD:
            arguments[key] = record(Keywords(tuple(arguments[key])), arguments[key].values())
    return arguments


def _enter(
    code: Emitter, source: Source, arguments: KeywordValues, captured: KeywordValues
) -> Value:
    variables = {ARGUMENT + name: value for name, value in arguments.items()}
    variables |= {CAPTURED + name: value for name, value in captured.items()}
    start = record(Suspended(source, 0, 0, tuple(variables)), variables.values())
    return start if source.code.co_flags & inspect.CO_GENERATOR else resume(code, start)


def _construct(code: Emitter, cls: type, args: Sequence[Value], keywords: KeywordValues) -> Value:
    if issubclass(cls, BaseException) and not keywords:
        return record(Deferred, [known(cls), *args])
    if names.is_engine(cls) and dataclasses.is_dataclass(cls) and not code.line:
        return record(cls, args)
    if hasattr(cls, "spawn"):
        raise Refusal(
            f"A rule makes an agent with self.spawn(), or with self.spawn({cls.__name__}). "
            "Keywords set its cell and its traits: self.spawn(energy=1.0)."
        )
    if names.is_outside(cls):
        raise Refusal(refusals.for_outside(cls.__module__, cls.__name__))
    raise Refusal(f"A rule cannot make an object of the class {cls.__name__}. Use a tuple.")
