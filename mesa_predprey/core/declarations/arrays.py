"""The arrays that users hand in, and those that they get back."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.errors import InputError, brief, unknown


def checked_array(
    name: str,
    values: Any,
    *,
    minimum: float = 0,
    maximum: float = math.inf,
    whole: bool = False,
) -> NDArray[np.float64]:
    """A float copy of `values`, all of them finite and within the bounds."""
    try:
        given = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} must be an array with rows of equal length.") from None
    if given.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold numbers, not {brief(values)}.")
    array = np.array(given, dtype=np.float64, order="C")
    bounds = f"from {minimum:g} to {maximum:g}" if maximum < math.inf else f"{minimum:g} or more"
    _refuse_any(name, array, ~np.isfinite(array) | np.ma.getmask(values), "finite numbers")
    _refuse_any(name, array, (array < minimum) | (array > maximum), f"values {bounds}")
    if whole:
        _refuse_any(name, array, array != np.floor(array), "whole numbers")
    return array


def check_shape(name: str, array: NDArray[Any], shape: tuple[int, int]) -> None:
    """Refuse an array that does not cover a grid of `shape`."""
    if array.shape != shape:
        hint = " Transpose it." if array.shape == shape[::-1] else ""
        raise InputError(
            f"{name} must have shape {shape}, which is (width, height), not {array.shape}.{hint}"
        )


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """Mark the array so that a write to it raises, where it would otherwise be lost."""
    array.flags.writeable = False
    return array


def _refuse_any(name: str, array: NDArray[np.float64], bad: NDArray[np.bool_], rule: str) -> None:
    if bad.any():
        index = np.unravel_index(bad.argmax(), bad.shape)
        place = f" at [{', '.join(map(str, index))}]" if index else ""
        raise InputError(f"{name} must hold {rule}, but has {array[index]:g}{place}.")


class ArraysOnDemand(Mapping[str, NDArray[Any]]):
    """Arrays by name, each made when it is asked for."""

    def __init__(self, kind: str, names: tuple[str, ...], make: Callable[[str], Any]) -> None:
        self._kind, self._names, self._make = kind, names, make

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._names:
            raise KeyError(str(unknown(self._kind, name, self._names)))
        return self._make(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<{self._kind} arrays: {', '.join(self._names)}>"
