"""Compiling a model's rules before its run, so that a mistake shows at once.

The model's own code tells which methods it activates. One that is not found here is compiled when
it is first activated, and so still before any agent acts on it.
"""

import dis
import functools
import inspect
import itertools
from collections.abc import Iterator
from types import CodeType, FunctionType
from typing import Any

from mesa_predprey.agents.compiler.language.names import is_outside
from mesa_predprey.agents.compiler.refusals import RuleError
from mesa_predprey.agents.runtime import turns
from mesa_predprey.agents.world import World

_ACTIVATIONS = {"do", "shuffle_do", "random_do"}
_EXAMPLES = {"bool": True, "int": 2, "float": 0.5}


def compile_rules(world: World) -> None:
    for method in dict.fromkeys(_activated_in(type(world.model))):
        groups: dict[tuple[Any, ...], list[type]] = {}
        for cls in world.classes:
            if inspect.isfunction(function := getattr(cls, method, None)) and _is_plain(function):
                groups.setdefault(tuple(_examples_for(function)), []).append(cls)
        for examples, classes in groups.items():
            _compile(world, tuple(classes), method, examples)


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


def _activated_in(cls: type) -> Iterator[str]:
    own = [base for base in cls.__mro__ if not is_outside(base)]
    members = {name: v for base in reversed(own) for name, v in vars(base).items()}
    for member in members.values():
        if type(member) is FunctionType:
            yield from _activated_by(member.__code__)


@functools.lru_cache(maxsize=1024)
def _activated_by(code: CodeType) -> list[str]:
    """As in `shuffle_do("step")`, and `for phase in ("move", "eat"): agents.do(phase)`."""
    methods: list[str] = []
    if _ACTIVATIONS.intersection(code.co_names):
        for first, second in itertools.pairwise(dis.get_instructions(code)):
            if isinstance(first.argval, tuple) and second.opname == "GET_ITER":
                methods += map(str, first.argval)
            elif str(first.argval) in _ACTIVATIONS and second.opname == "LOAD_CONST":
                methods.append(str(second.argval))
    return methods
