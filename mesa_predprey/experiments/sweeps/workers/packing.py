"""Users' classes and functions, packed for workers that cannot import them, and runs with maps."""

import contextlib
import importlib
import io
import pickle
import sys
import time
import uuid
from collections.abc import Iterator
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle
import numpy as np
from numba.core.dispatcher import Dispatcher

from mesa_predprey.core.kernels.origins import is_users_file
from mesa_predprey.core.kernels.reads import Reads
from mesa_predprey.errors import InputError, is_library
from mesa_predprey.experiments.sweeps.planning.maps import Map
from mesa_predprey.experiments.sweeps.planning.protocol import Protocol, Run


def pack(protocol: Protocol) -> bytes:
    """Installed code goes by name, and all other code whole."""
    with contextlib.suppress(Exception), _own_modules_by_value():
        return _pickled(protocol)
    try:  # a module that cannot be sent whole may still be importable over there
        return _pickled(_ByName(protocol))
    except Exception as error:
        raise InputError(
            f"The model or a measurement cannot be sent to a worker: {error}. Do not let it "
            "refer to an open file, a lock or the like, or run with workers=0."
        ) from error


def pack_runs(runs: list[Run]) -> tuple[bytes, dict[str, Map]]:
    """The runs with a key in the place of each map, and those maps, which need travel only once."""
    maps = {}

    class RunPickler(pickle.Pickler):
        def persistent_id(self, thing: Any) -> str | None:
            if not isinstance(thing, Map):
                return None
            maps[key := f"{thing.digest} {thing.name}"] = thing
            return key

    RunPickler(file := io.BytesIO()).dump(runs)
    return file.getvalue(), maps


def pack_map(landscape: Map) -> bytes:
    return pickle.dumps(landscape, protocol=5)


def last_edit() -> float:
    """When a module of the user's own that this process has imported was last saved."""
    times = [0.0]
    for module in _own_modules():
        with contextlib.suppress(OSError):
            times.append(Path(vars(module).get("__file__") or "?").stat().st_mtime)
    now = time.time()
    return max(when for when in times if when <= now)  # a file server's clock may be ahead


def _pickled(thing: Any) -> bytes:
    _CodePickler(file := io.BytesIO()).dump(thing)
    return file.getvalue()


class _CodePickler(cloudpickle.Pickler):
    """Left to itself, Numba packs a function apart from its module's other code, and by name the
    modules that it reads. A worker that has seen the function before would keep the old one.
    """

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, Dispatcher) and not is_library(thing.py_func.__module__):
            return _compiled_anew, (type(thing), Dispatcher._reduce_states(thing) | {"uuid": ""})
        return super().reducer_override(thing)


def _compiled_anew(kind: Any, states: dict[str, Any]) -> Any:
    return kind._rebuild(**states | {"uuid": str(uuid.uuid4())})


class _ByName:
    """Unpacks as the protocol, by importing the user's modules and setting their constants."""

    def __init__(self, protocol: Protocol) -> None:
        self._protocol = protocol

    def __reduce__(self) -> Any:
        read = Reads(*self._protocol.code).module_values
        own = {module.__name__: vars(module).get("__file__") for module in _own_modules()}
        constants = {k: v for k, v in read.items() if k[0] in own and _is_plain(v)}
        folders = {_import_root(name, Path(file)) for name, file in own.items() if file}
        return _imported, (sorted(folders), constants, _pickled(self._protocol))


def _import_root(name: str, file: Path) -> str:
    for _ in range(name.count(".") + (file.name == "__init__.py") + 1):
        file = file.parent
    return str(file)


def _imported(folders: list[str], constants: dict[tuple[str, str], Any], packed: bytes) -> Protocol:
    # The folder of a model's file is on the search path only while that file is read.
    sys.path += [folder for folder in folders if folder not in sys.path]
    for (module, name), value in constants.items():
        setattr(importlib.import_module(module), name, value)
    return pickle.loads(packed)


def _is_plain(value: Any) -> bool:
    if isinstance(value, tuple | list | dict):
        return all(map(_is_plain, value.items() if isinstance(value, dict) else value))
    return isinstance(value, int | float | complex | str | np.generic | np.ndarray | None)


@contextlib.contextmanager
def _own_modules_by_value() -> Iterator[None]:
    own = _own_modules()
    for module in own:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in own:
            cloudpickle.unregister_pickle_by_value(module)


def _own_modules() -> list[ModuleType]:
    """The user's modules, but for those that are always sent whole."""
    registered = cloudpickle.list_registry_pickle_by_value() | {"__main__"}
    modules = [(name, module) for name, module in list(sys.modules.items()) if not is_library(name)]
    # A library on PYTHONPATH, such as a cluster's NumPy, is known by its machine code.
    compiled = {name.partition(".")[0] for name, module in modules if _is_library_part(module)}
    return [
        module
        for name, module in modules
        if name not in registered
        and name.partition(".")[0] not in compiled
        and _is_own(name, module)
    ]


def _is_library_part(module: Any) -> bool:
    return str(getattr(module, "__dict__", {}).get("__file__")).endswith(tuple(EXTENSION_SUFFIXES))


def _is_own(name: str, module: Any) -> bool:
    names = getattr(module, "__dict__", {})  # not getattr: some modules import on any access
    if names.get("__name__") != name:
        return False
    if file := names.get("__file__"):
        return str(file).endswith(".py") and is_users_file(str(file))
    # A folder with no __init__.py, as in `import helpers.rates`.
    folders = getattr(names.get("__path__"), "_path", None)
    return isinstance(folders, list) and bool(folders) and all(map(is_users_file, folders))
