"""A kernel for each recipe, with a cache file of its own."""

import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np

from mesa_predprey.core.kernels.cache import cache_on_disk
from mesa_predprey.core.kernels.compiler import inlined, track_source
from mesa_predprey.core.kernels.interpreted import in_python
from mesa_predprey.reactions.kernels.tracing import Recipe
from mesa_predprey.reactions.language import formulas


def generated_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """As `kernel`, for a function whose first argument is a recipe."""
    if numba.config.DISABLE_JIT:
        return in_python(function)
    source = track_source(function) + _generator_digest()

    @functools.cache
    def compiled(digest: str) -> Any:
        dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
        cache_on_disk(dispatcher, hashlib.sha256((source + digest).encode()).hexdigest())
        return dispatcher

    @functools.wraps(function)
    def call(recipe: Recipe, *arguments: Any) -> Any:
        return compiled(recipe.digest)(recipe, *arguments)

    return call


@inlined
def at(index: int) -> np.uint64:
    """Unsigned, so that Numba skips its test for negative indices."""
    return np.uint64(index)


@functools.cache
def _generator_digest() -> str:
    files = [*sorted(Path(__file__).parent.glob("*.py")), Path(formulas.__file__)]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()
