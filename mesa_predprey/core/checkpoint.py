"""A model as plain, versioned data, from which it continues bit for bit."""

import os
import warnings
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from mesa_predprey.core.archive import is_plain, read_archive, write_archive
from mesa_predprey.core.collector import Collector
from mesa_predprey.core.errors import InputError
from mesa_predprey.core.history import get_history, set_history
from mesa_predprey.core.provenance import versions
from mesa_predprey.core.state import own_attributes, reserved_attributes, unstored_attributes

if TYPE_CHECKING:
    from mesa_predprey.core.model import PredPreyModel

FORMAT = "mesa-predprey checkpoint"
VERSION = 1

Model = TypeVar("Model", bound="PredPreyModel")


def write_checkpoint(model: "PredPreyModel", path: str | os.PathLike[str]) -> None:
    """Store the model. Whatever of the user's cannot be stored as data is named in a warning."""
    history, left_out = None, ["the rows of your own DataCollector"]
    if isinstance(model._collector, Collector):
        history, left_out = get_history(model._collector)
    attributes = own_attributes(model)
    left_out += [f"the attribute {name!r}" for name, v in attributes.items() if not is_plain(v)]
    left_out += model._extras_in_mesa()
    data = {
        "format": FORMAT,
        "version": VERSION,
        "model": model.name,
        "versions": versions(),
        "seed": model.seed,
        "steps": model.steps,
        "running": model.running,
        "stop_reason": model.stop_reason,
        "parameters": dict(model.parameters),
        "initial_parameters": model._initial_parameters,
        "updates": [list(update) for update in model.updates],
        "generators": {
            "stream": model._stream,
            "rng": model.rng.bit_generator.state,
            "random": model.random.getstate(),
        },
        "state": model.get_state(),
        "attributes": {name: value for name, value in attributes.items() if is_plain(value)},
        "history": history,
    }
    try:
        write_archive(path, data)
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError, PermissionError) as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another path.") from error
    if left_out:
        warnings.warn(
            f"A checkpoint holds plain data only, so {path} is without {', '.join(left_out)}. "
            "Keep such state in attributes that are numbers, text, arrays, lists or dicts.",
            stacklevel=3,
        )
    if private := unstored_attributes(model):
        warnings.warn(
            f"{path} is without the private {', '.join(map(repr, private))}, which a loaded model "
            "has as setup left it. Drop the underscore, or define get_state and set_state.",
            stacklevel=3,
        )


def read_checkpoint(path: str | os.PathLike[str], limit_gb: float) -> dict[str, Any]:
    """The data of a checkpoint in a version that this release knows."""
    try:
        data = read_archive(path, limit_gb)
    except InputError:
        raise
    except (ValueError, TypeError) as error:
        raise _damaged(path, error) from error
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise _damaged(path, "it does not name the format")
    if not isinstance(data.get("version"), int) or not isinstance(data.get("model"), str):
        raise _damaged(path, "it names no version or no model")
    if data["version"] > VERSION:
        raise InputError(
            f"{path} is a checkpoint of version {data['version']}, and this release reads up to "
            f"{VERSION}. Upgrade mesa-predprey."
        )
    return data


def restore(
    cls: type[Model], data: dict[str, Any], path: str | os.PathLike[str], limit_gb: float
) -> Model:
    """The model that `data` describes. All of it is checked, since kernels trust their arrays."""
    try:
        parameters = cls.validate(data["parameters"])
    except (KeyError, AttributeError, InputError) as error:
        raise _damaged(path, error) from error
    cls.validate(parameters | {"memory_limit_gb": limit_gb})  # the reader's limit, not the file's
    try:
        model = cls(rng=data["seed"], **parameters)
        _fill(model, data)
    except (KeyError, IndexError, AttributeError, TypeError, ValueError, OverflowError) as error:
        raise _damaged(path, f"{type(error).__name__}: {error}") from error
    return model


def _fill(model: "PredPreyModel", data: dict[str, Any]) -> None:
    fresh = own_attributes(model)
    for name, value in data["attributes"].items():
        if name.startswith("_") or name in reserved_attributes(model):
            raise ValueError(f"{name} is not the model's to store")
        if isinstance(fresh.get(name), np.ndarray):
            model._check_stored_array(name, value, fresh[name])
    model.__dict__.update(data["attributes"])
    model.set_state(data["state"])
    model._stream[:] = data["generators"]["stream"]
    model.rng.bit_generator.state = data["generators"]["rng"]
    model.random.setstate(data["generators"]["random"])
    model._restore_run(data)
    if data["history"] is not None and isinstance(model._collector, Collector):
        set_history(model._collector, data["history"], model.agent_types)


def _damaged(path: str | os.PathLike[str], cause: object) -> InputError:
    return InputError(
        f"{path} is not a whole checkpoint: it is truncated, damaged or another kind of file "
        f"({cause}). Use another copy, or one written by model.save."
    )
