"""Digests of code, to notice that it has changed between two parts of one sweep."""

import dis
import functools
import hashlib
import types
from collections.abc import Iterable
from typing import Any

import numpy as np

from mesa_predprey.agents.models.base import AgentModel
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.kernels.reads import Reads
from mesa_predprey.errors import is_library


def function_fingerprint(function: Any) -> str:
    """Follows the function's own code and the constants it reads, not the functions that it calls.

    Comments, names of locals and the place in a file do not count. The version of Python does.
    """
    return hashlib.sha256(repr(_essence(function)).encode()).hexdigest()[:16]


def model_fingerprint(model: type[PredPreyModel], measurements: Iterable[Any] = ()) -> str:
    """Follows what users wrote, with its helpers and constants. Our version covers our own code."""
    own = [cls for cls in model.__mro__ if not is_library(cls.__module__)]
    read: list[Any] = [cls for cls in own if cls.__module__ not in ("builtins", "typing", "abc")]
    if issubclass(model, AgentModel):
        read += [*model.agent_classes, model._settings()]
    read += [function for function in measurements if callable(function)]
    code = _methods_fingerprint(own)
    return f"{code}-{Reads(*read).digest}" if read else code


def is_same_code(stored: str, present: str) -> bool:
    """Whether two fingerprints of a model agree. One from version 0.1 has the first part only."""
    return stored in (present, present.partition("-")[0])


def _methods_fingerprint(own: list[type]) -> str:
    """Stored sweeps are compared by this and by `function_fingerprint`, so neither may change."""
    methods = [m for c in own for m in vars(c).values() if isinstance(m, types.FunctionType)]
    for function in methods:  # the list grows, with the kernels that kernels call
        for value in _globals_of(function):
            kernel = getattr(value, "py_func", None)
            if isinstance(kernel, types.FunctionType) and kernel not in methods:
                methods.append(kernel)
    return function_fingerprint(tuple(method.__code__ for method in methods))


def _essence(thing: Any, depth: int = 0) -> Any:
    if depth > 10:  # a nested function may refer to itself
        return None
    inner = functools.partial(_essence, depth=depth + 1)
    if isinstance(thing, functools.partial):
        return inner((thing.func, thing.args, tuple(sorted(thing.keywords.items()))))
    if isinstance(thing, types.FunctionType):
        cells = tuple(cell.cell_contents for cell in thing.__closure__ or () if _is_filled(cell))
        keywords = tuple(sorted((thing.__kwdefaults__ or {}).items()))
        return inner(
            (thing.__code__, thing.__defaults__, keywords, cells, _global_constants(thing))
        )
    if isinstance(thing, types.CodeType):
        return thing.co_code, thing.co_names, inner(thing.co_consts)
    if isinstance(thing, tuple):
        return [inner(item) for item in thing]
    if isinstance(thing, frozenset):
        return sorted(repr(inner(item)) for item in thing)
    if isinstance(thing, np.generic):
        return thing.item()
    is_constant = isinstance(thing, int | float | str | range | slice | None)
    return thing if is_constant else getattr(thing, "__name__", type(thing).__name__)


def _globals_of(function: types.FunctionType) -> list[Any]:
    names = [i.argval for i in dis.get_instructions(function) if i.opname == "LOAD_GLOBAL"]
    return [function.__globals__.get(name) for name in names]


def _global_constants(function: types.FunctionType) -> tuple[Any, ...]:
    return tuple(value for value in _globals_of(function) if isinstance(value, int | float | str))


def _is_filled(cell: types.CellType) -> bool:
    return cell != types.CellType()
