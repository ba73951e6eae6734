"""Compiling a model's rules before its run, so that a mistake shows at once.

The model's own code tells which methods it activates. One that is not found here is compiled when
it is first activated, and so still before any agent acts on it.
"""

import dis
import functools
import inspect
import itertools
from collections.abc import Iterator, Sequence
from types import CodeType, FunctionType
from typing import Any, NamedTuple

from mesa_predprey.agents.compiler.bytecode import line_in
from mesa_predprey.agents.compiler.language.names import is_outside
from mesa_predprey.agents.compiler.refusals import Line, Refusal, RuleError
from mesa_predprey.agents.runtime import turns
from mesa_predprey.agents.world import World
from mesa_predprey.errors import did_you_mean

_ACTIVATIONS = {"do", "shuffle_do", "random_do"}
_EVERYONE = "*"
_EXAMPLES = {"bool": True, "int": 2, "float": 0.5}


class _Call(NamedTuple):
    """An activation in the model's code."""

    method: str
    members: str  # the name of a class, _EVERYONE, or "" where the code does not show it
    line: Line | None  # given only if the method's name is sure to be whole


def compile_rules(world: World) -> None:
    activated: dict[str, set[type]] = {}
    for function in _own_functions(type(world.model)):
        for call in _calls_in(function.__code__, function.__code__.co_filename):
            kind: Any = function.__globals__.get(call.members)
            named = [cls for cls in world.classes if cls is kind]
            if call.line and (named or call.members == _EVERYONE):
                _check_name(call.method, named or world.classes, call.line)
            activated.setdefault(call.method, set()).update(named or world.classes)
    for method, active in activated.items():
        try:
            _compile_for(world, world.classes, method)  # the loop that an activation tries first
        except RuleError:  # perhaps only in a class that inherits the method, and never acts on it
            _compile_for(world, [cls for cls in world.classes if cls in active], method)


def _check_name(method: str, classes: Sequence[type], line: Line) -> None:
    if not any(hasattr(cls, method) for cls in classes):
        hint = did_you_mean(method, [name for cls in classes for name in dir(cls)])
        reason = f"A {classes[0].__name__} has no method {method!r}.{hint} Define it in the class."
        raise Refusal(reason, [line]).as_error()


def _compile_for(world: World, classes: Sequence[type], method: str) -> None:
    groups: dict[tuple[Any, ...], list[type]] = {}
    for cls in classes:
        if inspect.isfunction(function := getattr(cls, method, None)) and _is_plain(function):
            groups.setdefault(tuple(_examples_for(function)), []).append(cls)
    for examples, group in groups.items():
        _compile(world, tuple(group), method, examples)


def _compile(world: World, classes: tuple[type, ...], method: str, examples: Any) -> None:
    """An argument of unknown type is tried as a float and an int. A mistake shows with both."""
    errors = []
    for guess in (0.5, 2):
        args = tuple(guess if example is None else example for example in examples)
        try:
            world.prepare(turns.take_turns, 0, False, 0, classes, method, args, {})
        except RuleError as error:
            errors.append(error)
        else:
            return
    if str(errors[0]) == str(errors[1]):
        raise errors[0]


def _is_plain(method: Any) -> bool:
    """Whether it can be called with a known number of arguments, and no keyword."""
    needed = [p for p in inspect.signature(method).parameters.values() if p.default is p.empty]
    return all(parameter.kind <= parameter.POSITIONAL_OR_KEYWORD for parameter in needed)


def _examples_for(method: Any) -> Iterator[Any]:
    """A value for each argument that a method needs, by its annotation, or else None."""
    for parameter in list(inspect.signature(method).parameters.values())[1:]:
        if parameter.default is parameter.empty:
            annotation = getattr(parameter.annotation, "__name__", parameter.annotation)
            yield _EXAMPLES.get(str(annotation))


def _own_functions(cls: type) -> list[FunctionType]:
    own = [base for base in cls.__mro__ if not is_outside(base)]
    members = {name: v for base in reversed(own) for name, v in vars(base).items()}
    return [member for member in members.values() if type(member) is FunctionType]


@functools.lru_cache(maxsize=1024)
def _calls_in(code: CodeType, file: str) -> list[_Call]:
    """As in `shuffle_do("step")`, and `for phase in ("move", "eat"): agents.do(phase)`.

    `file` is part of the key, since equal code from two files compares equal.
    """
    calls: list[_Call] = []
    steps = list(dis.get_instructions(code)) if _ACTIVATIONS.intersection(code.co_names) else []
    for i, (first, second) in enumerate(itertools.pairwise(steps)):
        if isinstance(first.argval, tuple) and second.opname == "GET_ITER":
            calls += [_Call(str(method), "", None) for method in first.argval]
        elif str(first.argval) in _ACTIVATIONS and second.opname == "LOAD_CONST":
            is_whole = steps[i + 2].opname in ("PRECALL", "CALL")
            line = line_in(code, second.positions and second.positions.lineno)
            calls.append(_Call(str(second.argval), _members(steps[:i]), line if is_whole else None))
    return calls


def _members(before: Sequence[dis.Instruction]) -> str:
    """Which set these instructions end with: `agents_by_type[Kind]` or `self.agents`."""
    match [step.argval for step in before[-3:]]:
        case ["agents_by_type", str(kind), _]:
            return kind
        case [*_, "self", "agents"]:
            return _EVERYONE
    return ""
