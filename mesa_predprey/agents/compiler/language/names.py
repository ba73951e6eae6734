"""What a name outside a rule stands for: a constant, a helper, a class or a module.

Its value goes into the code, so each one that is the user's is watched for a change.
"""

import builtins
import sys
from enum import Enum
from types import BuiltinFunctionType, CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from mesa_predprey.agents.compiler import refusals
from mesa_predprey.agents.compiler.emitter import Emitter
from mesa_predprey.agents.compiler.inputs import MISSING
from mesa_predprey.agents.compiler.refusals import Refusal
from mesa_predprey.agents.compiler.values import (
    Value,
    known,
    number,
    record,
)
from mesa_predprey.agents.runtime.primitives import name_of_kind
from mesa_predprey.core.kernels.origins import is_users_file
from mesa_predprey.errors import did_you_mean

MOST_ITEMS = 400  # in a constant, or in the arguments of a rule; they must fit the ledger's message

_PACKAGE = __name__.partition(".compiler")[0] + "."
_LIBRARIES = {"numpy", "pandas", "scipy", "matplotlib", "numba", "networkx", "mesa"}


def is_engine(thing: Any) -> bool:
    """Whether a function or class is of this engine, and so may touch what a rule may not."""
    return _module_of(thing).startswith(_PACKAGE)


def is_runtime(thing: Any) -> bool:
    return _module_of(thing).startswith(_PACKAGE + "runtime.")


def is_prelude(thing: Any) -> bool:
    return _module_of(thing).rpartition(".")[2] in ("prelude", "arithmetic")


def is_outside(thing: Any) -> bool:
    """Whether it is of a library that was not written to be compiled."""
    module = _module_of(thing)
    package = module.partition(".")[0]
    if package in sys.stdlib_module_names:  # unless a user's file has such a name
        file = getattr(sys.modules.get(package), "__file__", None)
        return file is None or not is_users_file(file)
    return package in _LIBRARIES or module.startswith("mesa_predprey.core.")


def _module_of(thing: Any) -> str:
    if isinstance(thing, FunctionType):  # a decorator may have copied another's __module__
        return str(thing.__globals__.get("__name__", thing.__module__))
    return (
        thing.__name__ if isinstance(thing, ModuleType) else str(getattr(thing, "__module__", ""))
    )


def global_value(code: Emitter, home: FunctionType, name: str) -> Value:
    variables, is_users = home.__globals__, not is_engine(home)
    value = code.program.inputs.item(variables, name) if is_users else variables.get(name, MISSING)
    if value is MISSING and (value := vars(builtins).get(name, MISSING)) is MISSING:
        hint = did_you_mean(name, [*variables, *home.__code__.co_varnames, "self"])
        raise Refusal(f"The name {name!r} is not defined.{hint or ' Define it, or import it.'}")
    return constant(value, name, is_checked=is_users)


def enclosed_value(code: Emitter, home: FunctionType, name: str) -> Value:
    """A variable of the function in which the rule's class was defined."""
    cells = dict(zip(home.__code__.co_freevars, home.__closure__ or (), strict=True))
    if name not in cells or cells[name] == CellType():
        raise Refusal(f"The name {name!r} has no value yet. Define it before the model is made.")
    return constant(code.program.inputs.attribute(cells[name], "cell_contents"), name)


def class_attribute(code: Emitter, classes: tuple[type, ...], name: str) -> tuple[Any, Any]:
    """The first of these classes that has `name`, and its value there; or None and MISSING."""
    for cls in classes:
        if not (is_engine(cls) or is_outside(cls)):
            code.program.inputs.item(cls, name)
        if name in vars(cls):
            return cls, vars(cls)[name]
    return None, MISSING


def constant(value: Any, name: str, is_checked: bool = True) -> Value:
    """A Python object as a compiled value. `is_checked` is for what a rule has named."""
    if type(value) in (bool, float) or (type(value) is int and -(2**63) <= value < 2**63):
        return number(value)
    if type(value) in (tuple, list):
        items = [constant(item, name, is_checked) for item in value[: MOST_ITEMS + 1]]
        if sum(item.type.width or 1 for item in items) > MOST_ITEMS:
            raise Refusal(
                f"{name} has more than {MOST_ITEMS} items in all. "
                "Work the value out in a helper, or keep it in a layer."
            )
        return record(type(value), items)
    if type(value) is slice:
        return record(slice, constant((value.start, value.stop, value.step), name).items)
    if value is None or type(value) in (str, CodeType) or isinstance(value, ModuleType):
        return known(value)
    if isinstance(value, FunctionType | BuiltinFunctionType | type):
        if is_checked and is_engine(value) and not isinstance(value, type):
            raise Refusal(f"{name} is not for use in a rule.")
        return known(value)
    raise Refusal(why_not(value, name))


def why_not(value: Any, name: str) -> str:
    if isinstance(value, dict | set | frozenset):
        return refusals.NO_TABLE
    if isinstance(value, Enum):
        return refusals.NO_ENUM
    if isinstance(value, np.ndarray):
        return (
            f"{name} is an array, which a rule cannot read. Make it a layer or a per-site "
            "parameter, or a tuple if it is short."
        )
    if isinstance(value, np.generic):
        return f"{name} is one of NumPy's numbers. Make it Python's, with float() or int()."
    if type(value) is int:
        return f"{name} is a whole number of over 64 bits. Write it as a float, such as 1e20."
    if hasattr(value, "py_func"):
        return f"{name} is a kernel. A rule calls plain functions, so drop the decorator."
    if hasattr(value, "__wrapped__") and not is_outside(value):
        return f"{name} has a decorator that cannot be compiled. Drop the decorator."
    if "random" in type(getattr(value, "__self__", value)).__module__:
        return refusals.for_outside("random", name)
    if callable(value) and hasattr(value, "__name__"):
        module = getattr(value, "__module__", None) or type(value).__module__
        return refusals.for_outside(module, value.__name__)
    return (
        f"{name} is {name_of_kind(type(value))}, which a rule cannot use. Constants are numbers, "
        f"True or False, and tuples of them. {refusals.AS_PYTHON}"
    )
