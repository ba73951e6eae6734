"""The part of a checkpoint that holds what a model's own class keeps: attributes and state."""

import dis
import types
from collections.abc import Mapping
from typing import Any

import numpy as np

from mesa_predprey.core.checkpoints.archive import is_plain
from mesa_predprey.errors import is_library, warn


class OwnState:
    """Public attributes are stored as they are, and private ones through `get_state`."""

    def __init__(self, model: Any, machinery: set[str]) -> None:
        self._model, self._machinery = model, machinery

    def attributes(self) -> dict[str, Any]:
        """The public attributes that neither Mesa nor the base class made."""
        reserved = self._reserved()
        return {k: v for k, v in vars(self._model).items() if k not in reserved and k[0] != "_"}

    def store(self, data: dict[str, Any]) -> list[str]:
        attributes = self.attributes()
        data["state"] = self._model.get_state()
        data["attributes"] = {name: v for name, v in attributes.items() if is_plain(v)}
        if private := _unstored_attributes(self._model):
            warn(
                f"The checkpoint is without the private {', '.join(map(repr, private))}, which a "
                "loaded model has as setup left it. Drop the underscore, or define get_state and "
                "set_state."
            )
        return [f"the attribute {name!r}" for name in attributes if name not in data["attributes"]]

    def restore(self, data: Mapping[str, Any]) -> None:
        fresh, reserved = self.attributes(), self._reserved()
        for name, value in data["attributes"].items():
            if name.startswith("_") or name in reserved:
                raise ValueError(f"{name} is not the model's to store")
            if isinstance(fresh.get(name), np.ndarray):
                _check_array(name, value, fresh[name], getattr(self._model, "shape", None))
        vars(self._model).update(data["attributes"])
        self._model.set_state(data["state"])

    def _reserved(self) -> set[str]:
        return self._machinery | set(dir(type(self._model)))


def _check_array(name: str, stored: Any, fresh: Any, grid: Any) -> None:
    if (stored.dtype, stored.ndim) != (fresh.dtype, fresh.ndim):
        raise ValueError(f"{name} is not an array of {fresh.dtype} in {fresh.ndim} dimensions")
    if fresh.shape[-2:] == grid and stored.shape != fresh.shape:
        raise ValueError(f"{name} has shape {stored.shape}, not {fresh.shape}")


def _unstored_attributes(model: Any) -> list[str]:
    """The private attributes that a user's class assigns, with no `get_state` to answer for."""
    missed: set[str] = set()
    for cls in reversed(type(model).__mro__):
        if "get_state" in vars(cls):
            missed.clear()
        elif not is_library(cls.__module__):
            missed |= {name for name in _assigned_names(cls) if name[0] == "_"}
    for cls in type(model).__mro__ if missed else ():
        if is_library(cls.__module__):
            missed -= _assigned_names(cls)
    return sorted(missed & vars(model).keys())


def _assigned_names(cls: type) -> set[str]:
    methods = [value for value in vars(cls).values() if isinstance(value, types.FunctionType)]
    return {i.argval for m in methods for i in dis.get_instructions(m) if i.opname == "STORE_ATTR"}
