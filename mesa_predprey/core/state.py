"""Which of a model's attributes a checkpoint stores, and which it would miss."""

import dis
import types
from typing import Any


def reserved_attributes(model: Any) -> set[str]:
    """The names that Mesa and the model's class have taken."""
    return model._machinery | set(dir(type(model)))


def own_attributes(model: Any) -> dict[str, Any]:
    """The public attributes that neither Mesa nor the base class made."""
    reserved = reserved_attributes(model)
    return {k: v for k, v in vars(model).items() if k not in reserved and k[0] != "_"}


def unstored_attributes(model: Any) -> list[str]:
    """The private attributes that a user's class assigns, with no `get_state` to answer for."""
    missed: set[str] = set()
    for cls in reversed(type(model).__mro__):
        if "get_state" in vars(cls):
            missed.clear()
        elif not _is_library(cls):
            missed |= {name for name in _assigned_names(cls) if name[0] == "_"}
    for cls in filter(_is_library, type(model).__mro__ if missed else ()):
        missed -= _assigned_names(cls)
    return sorted(missed & vars(model).keys())


def _is_library(cls: type) -> bool:
    return cls.__module__.partition(".")[0] in ("mesa_predprey", "mesa")


def _assigned_names(cls: type) -> set[str]:
    methods = [value for value in vars(cls).values() if isinstance(value, types.FunctionType)]
    return {i.argval for m in methods for i in dis.get_instructions(m) if i.opname == "STORE_ATTR"}
