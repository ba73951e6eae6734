"""Input checks that the measurements share."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def numbers(values: ArrayLike, name: str, *ndims: int, empty: bool = False) -> Floats:
    """Finite floats with one of the given numbers of axes, or with any if none is given."""
    try:
        if np.iscomplexobj(values):
            raise TypeError
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} is not an array of real numbers. Pass one.") from None
    if array.ndim == 0 or (ndims and array.ndim not in ndims):
        wanted = " or ".join(f"{ndim}D" for ndim in ndims) or "non-scalar"
        raise ValueError(f"{name} has shape {array.shape}. Pass a {wanted} array.")
    if array.size == 0 and not empty:
        raise ValueError(f"{name} is empty. Pass at least one value.")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} holds NaN or infinity. Drop or replace those values.")
    return array


def matching(first: ArrayLike, second: ArrayLike, names: str, *ndims: int) -> tuple[Floats, Floats]:
    """Two arrays of one shape. `names` reads like "prey and predators"."""
    first_name, second_name = names.split(" and ")
    a, b = numbers(first, first_name, *ndims), numbers(second, second_name, *ndims)
    if a.shape != b.shape:
        raise ValueError(f"{names} have shapes {a.shape} and {b.shape}. Make them the same.")
    return a, b


def positive(value: float, name: str) -> float:
    if not 0 < value < math.inf:
        raise ValueError(f"{name} is {value}. Pass a finite number above zero.")
    return value


def times_for(series: Floats, times: ArrayLike | None) -> Floats:
    """The time of each entry along the first axis: 0, 1, 2, … unless given."""
    if times is None:
        return np.arange(len(series), dtype=float)
    given = numbers(times, "times", 1)
    if len(given) != len(series) or (np.diff(given) <= 0).any():
        raise ValueError(f"times does not fit. Pass {len(series)} increasing values.")
    return given
