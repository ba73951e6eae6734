"""The `kernel` decorator: Numba with this project's options and a cache that is never stale."""

import contextlib
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core.caching import CompileResultCacheImpl, FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

_digest_by_module: dict[str, str] = {}


def kernel(function: Function) -> Function:
    """Compile `function` on first use. It releases the GIL and is cached on disk if possible.

    There is no fast-math: arithmetic is done as written, whatever the processor.
    """
    return _cached(function)


def summing_kernel(function: Function) -> Function:
    """A kernel whose sums may be regrouped, so that they vectorise. For measurements only."""
    return _cached(function, fastmath={"reassoc", "contract"})


def _cached(function: Function, **options: Any) -> Function:
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    # Numba raises where no folder is writable; each process then compiles for itself.
    with contextlib.suppress(RuntimeError, OSError):
        compiled._cache = _SourceAwareCache(function)
    return compiled


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a small helper into the kernels that call it. It takes integers of any width."""
    return _helper(function, forceinline=True)


def out_of_line(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a helper for a rare case, which should not crowd the loop that calls it."""
    return _helper(function)


def _helper(function: Callable[..., Any], **options: bool) -> Callable[..., Any]:
    track_source(function)
    # With no runtime it cannot allocate, and counts no references to the arrays that it is lent.
    options |= {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(error_model="numpy", fastmath=False, **options)(function)


def track_source(function: Callable[..., Any]) -> str:
    """Digest the function's file together with the files of all helpers that it imports.

    Numba's own cache looks at one file only, and so misses an edit to a helper in another.
    """
    module = function.__module__
    digest = hashlib.sha256(_COMPILER_SOURCE)
    with contextlib.suppress(OSError):  # a notebook cell has no file
        digest.update(Path(function.__code__.co_filename).read_bytes())
    homes = {_home_of(value) for value in function.__globals__.values()}
    for helper_module in sorted((homes & _digest_by_module.keys()) - {module}):
        digest.update(_digest_by_module[helper_module].encode())
    _digest_by_module[module] = digest.hexdigest()
    return _digest_by_module[module]


def _home_of(value: object) -> str:
    name = value.__name__ if isinstance(value, type(numba)) else getattr(value, "__module__", "")
    return str(name)


class _SourceAwareFiles(CompileResultCacheImpl):
    def __init__(self, function: Callable[..., Any]) -> None:
        # Numba's cache also ignores the bounds-check switch.
        self._tag = track_source(function)[:16] + ("-checked" if numba.config.BOUNDSCHECK else "")
        super().__init__(function)

    def get_filename_base(self, fullname: str, abiflags: str) -> str:
        return f"{super().get_filename_base(fullname, abiflags)}-{self._tag}"


class _SourceAwareCache(FunctionCache):
    """A damaged cache file or a full disk costs a compilation, never a run."""

    _impl_class = _SourceAwareFiles

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(sig, data)


_COMPILER_SOURCE = Path(__file__).read_bytes()
