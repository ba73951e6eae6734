"""A model as plain, versioned data, from which it continues bit for bit."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, Protocol, TypeVar

from mesa_predprey.core.checkpoints.archive import read_archive, write_archive
from mesa_predprey.errors import InputError, warn
from mesa_predprey.files.provenance import versions

FORMAT = "mesa-predprey checkpoint"
VERSION = 1


class Part(Protocol):
    """A part of a model that has entries of its own in a checkpoint."""

    def store(self, data: dict[str, Any]) -> list[str]:
        """Add plain entries to `data`. Returns in words what of the user's is not plain."""

    def restore(self, data: Mapping[str, Any]) -> None:
        """Take the entries back, raising if a kernel could not trust them."""


class Storable(Protocol):
    """All that a checkpoint knows of a model."""

    @property
    def name(self) -> str: ...

    @property
    def seed(self) -> int: ...

    @property
    def parameters(self) -> Mapping[str, Any]: ...

    def __init__(self, **arguments: Any) -> None: ...

    @classmethod
    def validate(cls, given: Mapping[str, Any]) -> dict[str, Any]: ...

    def checkpoint_parts(self) -> Sequence[Part]: ...


Model = TypeVar("Model", bound=Storable)


def write_checkpoint(model: Storable, path: str | os.PathLike[str]) -> None:
    """Store the model. Whatever of the user's cannot be stored as data is named in a warning."""
    data = {
        "format": FORMAT,
        "version": VERSION,
        "model": model.name,
        "versions": versions(),
        "seed": model.seed,
        "parameters": dict(model.parameters),
    }
    left_out = [what for part in model.checkpoint_parts() for what in part.store(data)]
    write_archive(path, data)
    if left_out:
        warn(
            f"A checkpoint holds plain data only, so {path} is without {', '.join(left_out)}. "
            "Keep such state in attributes that are numbers, text, arrays, lists or dicts."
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
        for part in model.checkpoint_parts():
            part.restore(data)
    except (KeyError, IndexError, AttributeError, TypeError, ValueError, OverflowError) as error:
        raise _damaged(path, f"{type(error).__name__}: {error}") from error
    return model


def _damaged(path: str | os.PathLike[str], cause: object) -> InputError:
    return InputError(
        f"{path} is not a whole checkpoint: it is truncated, damaged or another kind of file "
        f"({cause}). Use another copy, or one written by model.save."
    )
