"""The `kernel` decorator for users' models, which gives up a little speed for safety."""

import dis
import random
import types
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from mesa_predprey.core.kernels.fresh import always_fresh
from mesa_predprey.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` with Numba on first use. It takes numbers, arrays and `model.rng`.

    An index out of range raises IndexError. It is compiled again when a constant, an array or a
    helper that it reads has changed. Nothing is cached on disk.
    """
    if not isinstance(function, types.FunctionType) or "self" in function.__code__.co_varnames[:1]:
        raise InputError(
            "@kernel goes on a plain function, outside the class. "
            "Let advance pass it the arrays and numbers that it needs."
        )
    if name := _global_draw(function):
        raise InputError(
            f"The kernel {function.__name__} uses {name}, which ignores the model's seed. "
            "Pass it self.rng, and draw with rng.random(), rng.integers(0, n) or rng.normal()."
        )
    return always_fresh(function, nogil=True, error_model="numpy", boundscheck=True)


def _global_draw(function: types.FunctionType) -> str | None:
    """The first name in the function that reaches a generator shared by the whole process."""
    path, value = "", None
    for instruction in dis.get_instructions(function):
        name = instruction.argval
        if instruction.opname == "LOAD_GLOBAL":
            path, value = name, function.__globals__.get(name)
        elif instruction.opname in ("LOAD_ATTR", "LOAD_METHOD") and value is np:
            path, value = f"{path}.{name}", getattr(np, name, None)
        else:
            value = None
        is_draw = isinstance(
            getattr(value, "__self__", None), random.Random | np.random.RandomState
        )
        if is_draw or value is random or value is np.random:
            return path
    return None
