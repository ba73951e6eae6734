"""The `kernel` decorator: Numba with this project's options and a cache that is never stale."""

import contextlib
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba

from mesa_predprey.core.kernels.cache import cache_on_disk
from mesa_predprey.core.kernels.interpreted import in_python

Function = TypeVar("Function", bound=Callable[..., Any])

_digest_by_module: dict[str, str] = {}


def kernel(function: Function) -> Function:
    """Compile `function` on first use. It releases the GIL and is cached on disk if possible.

    There is no fast-math: arithmetic is done as written. Only `fma` depends on the processor.
    """
    return _cached(function)


def summing_kernel(function: Function) -> Function:
    """A kernel whose sums may be regrouped, so that they vectorise. For measurements only.

    Write `x * x` in it, not `x ** 2`. Numba compiles a power once in a process, with the options
    of the first kernel that has one, so the last digit would depend on what was compiled before.
    """
    return _cached(function, fastmath={"reassoc", "contract"})


def _cached(function: Function, **options: Any) -> Function:
    if numba.config.DISABLE_JIT:
        return in_python(function)
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    cache_on_disk(compiled, track_source(function))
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


_COMPILER_SOURCE = Path(__file__).read_bytes()
