"""Plain data in one file: a ZIP of `contents.json` and NumPy arrays. Nothing in it is code."""

import json
import math
import os
import zipfile
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.declarations.memory import check_memory
from mesa_predprey.errors import InputError
from mesa_predprey.files.atomic import atomic_write

_CONTENTS = "contents.json"
_ARRAY_KINDS = "biufcU"


class NotPlain(TypeError):
    """A value that cannot be stored without storing code."""


def is_plain(value: Any) -> bool:
    """Whether `value` is made of numbers, text, None, arrays, lists, tuples and dicts only."""
    try:
        _encode(value, [])
    except NotPlain:
        return False
    return True


def write_archive(path: str | os.PathLike[str], data: dict[str, Any]) -> None:
    """Store `data` atomically."""
    arrays: list[NDArray[Any]] = []
    contents = json.dumps(_encode(data, arrays), allow_nan=False)
    try:
        with (
            atomic_write(path) as file,
            zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        ):
            archive.writestr(_CONTENTS, contents)
            for number, array in enumerate(arrays):
                with archive.open(f"{number}.npy", "w", force_zip64=True) as member:
                    np.lib.format.write_array(member, array, allow_pickle=False)
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError, PermissionError) as error:
        raise InputError(error.strerror) from error


def read_archive(path: str | os.PathLike[str], limit_gb: float) -> Any:
    """What `write_archive` stored. Raises ValueError if the file is anything else."""
    try:
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
            check_memory(f"Unpacking {path}", size, limit_gb, "Check that it is the right file")
            return json.loads(archive.read(_CONTENTS), object_hook=lambda d: _decode(d, archive))
    except (FileNotFoundError, IsADirectoryError, PermissionError) as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from error
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, OSError, RuntimeError) as error:
        raise ValueError(str(error)) from error


def _encode(value: Any, arrays: list[NDArray[Any]]) -> Any:
    """JSON's own types stay; any other becomes an object whose one key starts with $."""
    if isinstance(value, np.generic) and value.dtype.kind in "biufU":
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return {"$float": repr(value)}
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, list):
        return [_encode(item, arrays) for item in value]
    if isinstance(value, tuple):
        return {"$tuple": _encode(list(value), arrays)}
    if isinstance(value, dict):
        if all(isinstance(key, str) and not key.startswith("$") for key in value):
            return {key: _encode(item, arrays) for key, item in value.items()}
        return {"$dict": _encode([list(pair) for pair in value.items()], arrays)}
    if isinstance(value, np.ndarray) and value.dtype.kind in _ARRAY_KINDS:
        arrays.append(value)
        return {"$array": f"{len(arrays) - 1}.npy"}
    raise NotPlain(type(value).__name__)


def _decode(node: dict[str, Any], archive: zipfile.ZipFile) -> Any:
    if "$array" in node:
        return _read_array(archive, node["$array"])
    for tag, kind in (("$float", float), ("$tuple", tuple), ("$dict", dict)):
        if tag in node:
            return kind(node[tag])
    return node


def _read_array(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
    with archive.open(name) as member:
        if np.lib.format.read_magic(member) != (1, 0):
            raise ValueError(f"{name} has an unknown header")
        shape, is_fortran, dtype = np.lib.format.read_array_header_1_0(member)
        if dtype.kind not in _ARRAY_KINDS:
            raise ValueError(f"{name} does not hold plain values")
        # Sized by what the file holds, not by what its header claims. This also checks the CRC.
        values = np.frombuffer(member.read(), dtype)
    ordered = values.reshape(shape, order="F" if is_fortran else "C")
    return np.array(ordered, dtype.newbyteorder("="), order="C")
