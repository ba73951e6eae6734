"""What code reads besides its arguments: constants, arrays and helpers, and what those read."""

import dis
import enum
import functools
import hashlib
import sys
import types
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numba.core.dispatcher import Dispatcher

from mesa_predprey.core.kernels.origins import is_users_file
from mesa_predprey.errors import is_library

_MISSING = object()
_PLAIN = int | float | complex | str | bytes | range | slice | np.generic | np.dtype | None
_CHANGING_METHODS = {"add", "append", "clear", "extend", "insert", "pop", "setdefault", "update"}
_DEEPEST = 40  # a long chain of objects would else exhaust Python's stack
_LARGEST_COPIED = 10**6  # bytes. Numba copies arrays up to this into the code, and points to others


class Reads:
    """All that some functions or classes read now, by global names, closures and attributes.

    Compiled helpers are followed, and so are the user's own functions and classes. Any other
    object counts by its name or type alone.

    Attributes
    ----------
    digest
        Follows code and values, and is the same in every process of one version of Python.
        Comments, names of locals, the place in a file and what the code assigns do not count.
    compiled
        The Numba functions that were met.
    arrays
        The arrays that were met.
    module_values
        What was read from modules, by the module's name and the variable's.
    """

    def __init__(self, *roots: Any) -> None:
        self.compiled: list[Any] = []
        self.arrays: list[np.ndarray] = []
        self.module_values: dict[tuple[str, str], Any] = {}
        self._roots, self._depth = roots, 0
        self._bindings: dict[tuple[int, str], tuple[Callable[[], Any], Any]] = {}
        self._met: dict[int, tuple[int, Any]] = {}
        essence = [self._essence(root) for root in roots]
        self.digest = hashlib.sha256(repr(essence).encode()).hexdigest()[:16]
        self._watched = list(self._bindings.values())
        views = [_bytes_of(array) for array in self.arrays if is_copied(array)]
        self._contents = [(view, view.tobytes()) for view in views]

    def have_changed(self) -> bool:
        """Whether a name has another object now, or an array that Numba copies was edited."""
        for current, value in self._watched:
            if current() is not value:
                return True
        for view, content in self._contents:  # noqa: SIM110, as a generator is slower
            if not content.startswith(view):  # this compares without a copy
                return True
        return False

    def _essence(self, thing: Any) -> Any:
        if isinstance(thing, enum.Enum):
            return thing.name, self._essence(thing.value)
        if isinstance(thing, _PLAIN):
            return repr(thing)
        if isinstance(thing, tuple):
            return getattr(thing, "_fields", ()), [self._essence(item) for item in thing]
        if isinstance(thing, set | frozenset):
            return sorted(repr(self._essence(item)) for item in thing)
        if isinstance(thing, types.CodeType):
            return thing.co_code, thing.co_names, self._essence(thing.co_consts)
        if id(thing) in self._met:  # a helper may call itself
            return self._met[id(thing)][0]
        self._met[id(thing)] = len(self._met), thing
        self._depth += 1
        essence = self._essence_of_object(thing) if self._depth < _DEEPEST else None
        self._depth -= 1
        return essence

    def _essence_of_object(self, thing: Any) -> Any:
        if isinstance(thing, np.ndarray) and not thing.dtype.hasobject:
            self.arrays.append(thing)
            content = hashlib.sha256(_bytes_of(np.ascontiguousarray(thing)).data).hexdigest()
            return str(thing.dtype), thing.shape, content
        if isinstance(thing, list | dict):
            return self._essence(tuple(thing.items() if isinstance(thing, dict) else thing))
        if isinstance(thing, Dispatcher) and not is_library(thing.py_func.__module__):
            self.compiled.append(thing)
            return self._function(thing.py_func)
        if isinstance(thing, types.FunctionType | type) and self._is_followed(thing):
            return self._class(thing) if isinstance(thing, type) else self._function(thing)
        if isinstance(thing, functools.partial):
            return self._essence((thing.func, thing.args, thing.keywords))
        if isinstance(thing, property | functools.cached_property):
            return self._essence(thing.fget if isinstance(thing, property) else thing.func)
        if isinstance(thing, types.MethodType):
            return self._essence((thing.__func__, thing.__self__))
        attributes = _attributes(thing)
        if isinstance(thing, staticmethod | classmethod) or "__wrapped__" in attributes:
            return self._essence(thing.__wrapped__)
        if isinstance(thing, types.SimpleNamespace) or self._is_followed(type(thing)):
            public = {name: value for name, value in attributes.items() if name[:1] != "_"}
            return self._essence((type(thing), public))
        return str(getattr(thing, "__name__", "")) if callable(thing) else type(thing).__name__

    def _is_followed(self, thing: Any) -> bool:
        if is_library(thing.__module__):
            return False
        if any(thing is root for root in self._roots):
            return True
        if isinstance(thing, types.FunctionType):
            return is_users_file(thing.__code__.co_filename)
        file = _attributes(sys.modules.get(thing.__module__)).get("__file__")
        is_pythons = thing.__module__ in sys.stdlib_module_names
        return is_users_file(file) if file else not is_pythons

    def _class(self, cls: type) -> Any:
        """Its methods and those of its bases, and the class attributes that they name."""
        members = [m for c in cls.__mro__ if self._is_followed(c) for m in vars(c).items()]
        kinds = types.FunctionType, Dispatcher, staticmethod, classmethod, property
        methods = [m for m in members if isinstance(m[1], (*kinds, functools.cached_property))]
        codes = [code for _, method in methods for code in _codes(_code_of(method))]
        named = {name for code in codes for name in code.co_names} - {name for name, _ in methods}
        data = [member for member in members if member[0] in named and member[0][:2] != "__"]
        return self._essence(tuple(sorted(methods + data, key=lambda member: member[0])))

    def _function(self, function: types.FunctionType) -> Any:
        cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
        uses = [use for code in _codes(function.__code__) for use in _uses(code)]
        assigned = [use.path for use in uses if use.is_assigned]
        values = []
        for path, is_global, _ in uses:
            if is_global:
                value = self._variable(function.__globals__, path[0])
            elif path[0] in cells:
                value = self._watch(_content_of, cells[path[0]], path[0])
            else:
                continue
            value = self._attribute(value, path[1:])
            is_scratch = path[0] in ("__file__", "__name__") or any(
                path[: len(start)] == start for start in assigned
            )
            if not is_scratch or isinstance(value, Dispatcher):
                values.append(self._essence(value))
        defaults = function.__defaults__, function.__kwdefaults__
        return self._essence(function.__code__), self._essence(defaults), values

    def _attribute(self, value: Any, path: tuple[str, ...]) -> Any:
        """Follow `config.rates.birth` as far as no code has to run for it."""
        for name in path:
            attributes = _attributes(value)
            if name not in attributes:
                break
            if not isinstance(value, types.ModuleType):
                value = self._watch(_attribute_of, value, name)
            elif _is_fixed(value):
                break
            else:
                value = self._variable(attributes, name)
        return value

    def _variable(self, variables: Any, name: str) -> Any:
        value = self._watch(dict.get, variables, name)
        if name in variables:
            self.module_values[str(variables.get("__name__")), name] = value
        return value

    def _watch(self, look_up: Callable[[Any, str], Any], home: Any, name: str) -> Any:
        current = functools.partial(look_up, home, name)
        return self._bindings.setdefault((id(home), name), (current, current()))[1]


def is_copied(array: np.ndarray) -> bool:
    """Whether compiled code holds a copy of this global array, and so misses an edit to it."""
    return array.flags.forc and array.nbytes <= _LARGEST_COPIED


def _is_fixed(module: types.ModuleType) -> bool:
    """Nobody sets `np.pi`, and `sys.argv` is no constant of a model."""
    package, file = module.__name__.partition(".")[0], _attributes(module).get("__file__")
    is_pythons = package in sys.stdlib_module_names and not (file and is_users_file(file))
    return is_pythons or package in ("numpy", "numba")


class _Use(NamedTuple):
    path: tuple[str, ...]  # a name, and the attributes that are taken from it in turn
    is_global: bool
    is_assigned: bool  # as a counter, a log or a cache is


def _uses(code: types.CodeType) -> Iterator[_Use]:
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    # `table[key] = value` begins in the source where `table` does.
    targets = {_start(step) for step in steps if step.opname in ("STORE_SUBSCR", "STORE_ATTR")}
    for i, step in enumerate(steps):
        if step.opname not in ("LOAD_GLOBAL", "LOAD_DEREF", "STORE_GLOBAL", "STORE_DEREF"):
            continue
        path, is_assigned = [step.argval], step.opname.startswith("STORE")
        while not is_assigned and steps[i + len(path)].opname in ("LOAD_ATTR", "LOAD_METHOD"):
            path.append(steps[i + len(path)].argval)
        if len(path) > 1 and path[-1] in _CHANGING_METHODS:
            path, is_assigned = path[:-1], True
        elif steps[i + len(path)].opname == "STORE_ATTR":
            path, is_assigned = [*path, steps[i + len(path)].argval], True
        elif _start(step) in targets:
            is_assigned = True
        yield _Use(tuple(path), step.opname.endswith("GLOBAL"), is_assigned)


def _start(step: dis.Instruction) -> Any:
    return step.positions and (step.positions.lineno, step.positions.col_offset)


def _codes(code: Any) -> Iterator[types.CodeType]:
    """A function's code, and that of the functions and comprehensions inside it."""
    if isinstance(code, types.CodeType):
        yield code
        for constant in code.co_consts:
            yield from _codes(constant)


def _code_of(method: Any) -> Any:
    for wrapped in ("fget", "func", "__func__"):
        method = getattr(method, wrapped, method)
    return getattr(method, "__code__", None)


def _attributes(thing: Any) -> Mapping[str, Any]:
    try:
        return object.__getattribute__(thing, "__dict__")  # some modules import on any getattr
    except AttributeError:
        return {}


def _attribute_of(thing: Any, name: str) -> Any:
    return _attributes(thing).get(name, _MISSING)


def _content_of(cell: types.CellType, name: str) -> Any:
    try:
        return cell.cell_contents
    except ValueError:
        return _MISSING


def _bytes_of(array: np.ndarray) -> Any:
    return np.asarray(array).ravel(order="K").view(np.uint8)
