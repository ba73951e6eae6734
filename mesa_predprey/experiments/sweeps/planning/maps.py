"""Rate maps and starting fields in an experiment."""

import dataclasses
import hashlib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.declarations.arrays import checked_array
from mesa_predprey.errors import InputError
from mesa_predprey.experiments.sweeps.planning.settings import options_of
from mesa_predprey.files.landscapes.reader import OPTIONS, SUFFIXES, read_field


@dataclasses.dataclass(frozen=True, eq=False)
class Map:
    """A value for each site. Its digest identifies it, whatever its file is called."""

    values: NDArray[np.float64]
    digest: str
    name: str


def digest_of(values: NDArray[Any]) -> str:
    """It follows the values, whatever a file's name or format. Stored runs are compared by it."""
    content = repr(values.shape).encode() + (values + 0.0).astype("<f8").tobytes()  # -0.0 is 0.0
    return hashlib.sha256(content).hexdigest()[:16]


def is_map(value: Any) -> bool:
    """Whether `value` is a 2-D array or names a file."""
    if isinstance(value, str):
        return value.lower().endswith(SUFFIXES)
    if isinstance(value, Mapping):
        return "file" in value
    return isinstance(value, os.PathLike) or getattr(value, "ndim", 0) == 2


def path_from(folder: Path, name: str | os.PathLike[str]) -> Path:
    """Where a file named in an experiment is. One written on Windows works everywhere."""
    path = folder / os.path.expanduser(name)  # noqa: PTH111, as Path raises on an unknown user
    return path if os.path.lexists(path) else folder / os.fspath(name).replace("\\", "/")


class MapReader:
    """Makes a Map of each file or array once, however many points use it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._known: dict[Any, tuple[Any, Map]] = {}

    def read(self, what: str, given: Any) -> Map:
        """The map that `given` is: an array, a path, or a file with its options."""
        key = repr(given) if isinstance(given, str | os.PathLike | Mapping) else id(given)
        if key not in self._known:
            self._known[key] = given, self._read(what, given)  # kept, so that its id stays its own
        return self._known[key][1]

    def _read(self, what: str, given: Any) -> Map:
        name = None
        if isinstance(given, str | os.PathLike):
            given = {"file": given}
        if isinstance(given, Mapping):
            options = dict(options_of(what, given, ("file", *OPTIONS), ("file",)))
            path = path_from(self.folder, str(options.pop("file")))
            given, name = read_field(path, **options), path.name
        values = checked_array(what, given, minimum=-np.inf) + 0.0  # -0.0 is 0.0
        if values.ndim != 2:
            raise InputError(f"{what} must be a file, or an array of shape (width, height).")
        digest = digest_of(values)
        return Map(values, digest, name or f"map {digest[:8]}")
