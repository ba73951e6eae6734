"""Kernels and intrinsics in plain Python, with the same results, for NUMBA_DISABLE_JIT=1."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.kernels.processor import fuses_multiply_adds

_IS_FUSED = fuses_multiply_adds()


def in_python(function: Callable[..., Any]) -> Any:
    """As in compiled code, records have attributes, and overflow draws no warning."""

    @functools.wraps(function)
    def interpreted(*arguments: Any, **keywords: Any) -> Any:
        with np.errstate(all="ignore"):
            return function(*map(_with_attributes, arguments), **keywords)

    return interpreted


def _with_attributes(value: Any) -> Any:
    return value.view(np.recarray) if isinstance(value, np.ndarray) and value.dtype.names else value


def prefetch(array: NDArray[Any], index: int) -> None:
    """A hint, which changes no result."""


def count_below(array: NDArray[np.uint32], start: int, count: int, limit: int) -> int:
    return int(np.count_nonzero(array[start : start + count] < limit))


def choose(condition: bool, if_true: int, if_false: int) -> int:
    return int(if_true if condition else if_false)


def fma(a: float, b: float, c: float) -> float:
    twice_rounded = np.float64(a) * b + c
    if not (_IS_FUSED and math.isfinite(twice_rounded)):
        return twice_rounded
    # Exact in whole numbers, whose division rounds correctly. Python 3.13 has math.fma.
    (p, q), (r, s), (t, u) = a.as_integer_ratio(), b.as_integer_ratio(), c.as_integer_ratio()
    return np.float64((p * r * u + t * q * s) / (q * s * u))


def sfc64_rounds(stream: NDArray[np.uint64], words: NDArray[np.uint64], rounds: int) -> None:
    a, b, c, counter = stream.reshape(4, -1)
    for row in words[: rounds * a.size].reshape(rounds, a.size):
        row[:] = a + b + counter
        a[:], b[:], c[:] = b ^ (b >> 11), c + (c << 3), ((c << 24) | (c >> 40)) + row
        counter += 1
