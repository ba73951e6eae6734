"""Compiled functions that are compiled again when a constant or a helper of theirs changes."""

import warnings
import weakref
from collections.abc import Callable
from typing import Any

import numba
from numba.core import sigutils
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from mesa_predprey.core.kernels.origins import is_users_file
from mesa_predprey.core.kernels.reads import Reads, is_copied

_MANY_COMPILATIONS = 10

# What the plain Numba functions that kernels call had read when they were compiled.
_read_by_helper: weakref.WeakKeyDictionary[Any, Any] = weakref.WeakKeyDictionary()


def always_fresh(function: Callable[..., Any], **options: Any) -> Any:
    """As `numba.njit`, which takes global values to be fixed, for code whose values may change."""
    if numba.config.DISABLE_JIT:
        return function
    return _FreshDispatcher(function, {}, {"nopython": True, **options})


def refresh_plain_numba(*code: Any) -> None:
    """Compile again the user's `numba.njit` functions in `code` whose constants have changed."""
    with global_compiler_lock:
        compiled = Reads(*code).compiled
        _refresh_helpers([f for f in compiled if is_users_file(f.py_func.__code__.co_filename)])


class _FreshDispatcher(CPUDispatcher):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._reads = Reads()
        self._passed: list[Any] = []  # compiled functions that came as arguments
        self._retired: list[Any] = []  # kept, as another thread may still be running them

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if self._reads.have_changed():
            self._refresh()
        return _call(self, *arguments, **keywords)

    def compile(self, sig: Any) -> Any:
        """Numba calls this for new types of arguments, and when it compiles a caller."""
        with global_compiler_lock:
            if not self.is_compiling:
                kinds = sigutils.normalize_signature(sig)[0]
                passed = [
                    function for function in _functions(kinds) if function not in self._passed
                ]
                self._refresh(*passed)
            return super().compile(sig)

    def _refresh(self, *passed: Any) -> None:
        with global_compiler_lock:
            now = Reads(self, *self._passed)
            if self.overloads and _state(now) != _state(self._reads):
                self._discard_code()
            self._passed += passed
            self._reads = Reads(self, *self._passed) if passed else now
            _refresh_helpers(self._reads.compiled)

    def _discard_code(self) -> None:
        self._retired.append((list(self.overloads.values()), self._reads.arrays))
        self._reset_overloads()
        if len(self._retired) == _MANY_COMPILATIONS:
            warnings.warn(
                f"The kernel {self.__name__} is compiled again and again, because a global value "
                "that it reads keeps changing. Pass it as an argument, which is far faster.",
                stacklevel=4,
            )

    def _reduce_states(self) -> dict[str, Any]:
        # A process that has unpacked this function before would else go on with that copy.
        states = super()._reduce_states()
        return states | {"uuid": f"{states['uuid']}-{Reads(self).digest}"}


_call = CPUDispatcher.__call__


def _functions(kinds: Any) -> list[Any]:
    return [kind.dispatcher for kind in kinds if isinstance(kind, numba.types.Dispatcher)]


def _state(reads: Reads) -> tuple[str, list[int]]:
    return reads.digest, [id(array) for array in reads.arrays if not is_copied(array)]


def _refresh_helpers(helpers: list[Any]) -> None:
    for helper in helpers:
        if isinstance(helper, _FreshDispatcher):
            continue
        now = Reads(helper)
        if _read_by_helper.get(helper) != _state(now):
            _read_by_helper[helper] = _state(now)
            _refresh_helpers(now.compiled)  # first, as its code takes in theirs
            helper.recompile()
