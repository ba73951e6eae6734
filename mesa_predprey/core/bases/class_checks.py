"""What a model class must get right. Each slip is named before it can spoil a run."""

import inspect
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.declarations.arrays import read_only
from mesa_predprey.core.declarations.memory import check_memory
from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.core.declarations.presets import Preset
from mesa_predprey.core.mesa_views.collector import RUN_COLUMNS
from mesa_predprey.errors import InputError, brief, unknown

_HOOKS = {
    "setup": "(self), which builds the starting state",
    "advance": "(self), which moves the state on by one step; the base's step() calls it",
    "measure": "(self), which returns a dict of numbers to collect",
    "read_field": "(self, name), which returns a field as an array; or set species_fields = ()",
    "write_field": "(self, name, values), so that its fields can be set",
}
_REQUIRED_HOOKS = ("setup", "advance", "measure")

# Taken on every instance or by the constructor, though no class has them.
TAKEN = {
    *("rng", "seed", "random", "running", "steps", "time", "stop_reason", "updates", "scenario"),
    *("model_reporters", "agent_reporters", "agenttype_reporters", "positions"),
}


def check_class(cls: Any) -> None:
    """Refuse a class body whose names or settings cannot work."""
    for name in cls.declarations:
        others = [vars(base)[name] for base in cls.__mro__ if name in vars(base)]
        if name in TAKEN or name[0] == "_" or not all(isinstance(o, Parameter) for o in others):
            raise InputError(
                f"{cls.__name__} cannot have a parameter called {name!r}: the model needs that "
                "name for itself. Choose another."
            )
    for setting in ("species_fields", "field_names", "plotted_measures"):
        names = getattr(cls, setting)
        if not isinstance(names, tuple | list) or not all(isinstance(n, str) for n in names):
            raise InputError(
                f"{cls.__name__}.{setting} must be a tuple of names, such as ('prey',), "
                f"not {brief(names)}."
            )
    if missing := [name for name in cls.species_fields if name not in cls.field_names]:
        raise InputError(
            f"{cls.__name__}.field_names lacks the species {missing[0]!r}. "
            "Add it, or name your own species in species_fields."
        )
    if not isinstance(cls.presets, Mapping) or not all(
        isinstance(preset, Preset) for preset in cls.presets.values()
    ):
        raise InputError(
            f"{cls.__name__}.presets must be a dict of Preset(shows, parameters, steps) by name."
        )


def missing_hook(cls: type, hook: str) -> InputError:
    return InputError(f"{cls.__name__} has no {hook} method. Define {hook}{_HOOKS[hook]}.")


def check_hooks(cls: type, base: type) -> None:
    """Refuse a class that has left a required method as `base` has it."""
    for hook in _REQUIRED_HOOKS:
        if getattr(cls, hook) is getattr(base, hook):
            raise missing_hook(cls, hook)


def checked_setup(model: Any) -> None:
    """Call `setup`, and refuse state that hides a method or passes the memory limit."""
    before = set(vars(model))
    try:
        model.setup()
    except AttributeError as error:
        if taken := re.match(r"property '(\w+)' of '(\w+)' object has no setter", str(error)):
            raise _taken_attribute(taken[2], taken[1]) from error
        raise
    for name in vars(model).keys() - before:
        if inspect.isroutine(getattr(type(model), name, None)):
            raise _taken_attribute(type(model).__name__, name)
    if not model.memory_needed():
        held = sum(value.nbytes for value in vars(model).values() if isinstance(value, np.ndarray))
        check_memory("This model", held, model.memory_limit_gb, "Make it smaller")


def checked_measures(model: Any) -> dict[str, Any]:
    """The first row, which settles the columns."""
    row, owner = model.measure(), type(model).__name__
    if not isinstance(row, dict) or not row or not all(isinstance(name, str) for name in row):
        raise InputError(
            f"{owner}.measure must return a dict by column name, such as {{'prey': 12}}, "
            f"not {brief(row)}."
        )
    for name, value in row.items():
        if name in (*RUN_COLUMNS, "step"):
            raise InputError(f"{owner}.measure returns {name!r}, which every run has. Rename it.")
        if not (value is None or np.isscalar(value)):
            raise InputError(
                f"{owner}.measure must give one number or text as {name!r}, not {brief(value)}. "
                "Sum it, or offer it as a field."
            )
    for name in model.plotted_measures:
        if name not in row:
            raise unknown(f"column in {owner}.plotted_measures:", name, row)
    return row


def checked_field(model: Any, name: str) -> NDArray[Any]:
    """A read-only copy of what `read_field` gives, which may be the model's own array."""
    given = model.read_field(name)
    field = np.array(given)
    shape = getattr(model, "shape", None)
    fits = field.shape == shape if shape else field.ndim in (1, 2)
    if field.dtype.kind not in "biuf" or not fits:
        wanted = f"of shape {shape}" if shape else "in one or two dimensions"
        got = f"{field.dtype} of shape {field.shape}" if field.ndim else brief(given)
        raise InputError(
            f"{type(model).__name__}.read_field({name!r}) must return an array of numbers "
            f"{wanted}, not {got}."
        )
    return read_only(field.astype(np.int64) if field.dtype.kind == "b" else field)


def _taken_attribute(owner: str, name: str) -> InputError:
    return InputError(
        f"{owner}.setup assigns self.{name}, but the model needs that name for itself. "
        "Choose another."
    )
