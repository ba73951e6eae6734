"""Averages over rings, and the fronts that they show."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mesa_predprey.analysis._checks import Floats, matching, numbers, times_for
from mesa_predprey.analysis.fitting import Estimate, least_squares, vertex


@dataclass(frozen=True, eq=False)
class Profile:
    """`values` against increasing `radius`: a distance in cells, or a number of waves per side."""

    radius: Floats
    values: Floats

    def __post_init__(self) -> None:
        radius, values = matching(self.radius, self.values, "radius and values", 1)
        if (np.diff(radius) <= 0).any():
            raise ValueError("radius does not increase. Sort the profile by it.")
        object.__setattr__(self, "radius", radius)
        object.__setattr__(self, "values", values)


@lru_cache(maxsize=4)
def _rings(
    shape: tuple[int, ...], centre: tuple[float, ...], reach: int
) -> tuple[NDArray[np.intp], NDArray[np.intp], Floats]:
    """Each cell's ring; and the size and mean radius of each ring as far as `reach`."""
    squares = np.zeros(shape)
    for index, middle, side in zip(np.indices(shape, sparse=True), centre, shape, strict=True):
        gap = np.abs(index - middle)
        squares += np.minimum(gap, side - gap) ** 2
    distance = np.sqrt(squares).ravel()
    ring = (distance + 0.5).astype(np.intp)
    sizes = np.bincount(ring)[: max(reach, int(ring.min())) + 1]
    return ring, sizes, np.bincount(ring, distance)[: len(sizes)] / np.maximum(sizes, 1)


def radial_profile(field: ArrayLike, centre: ArrayLike | None = None) -> Profile:
    """Mean of a periodic field over rings one cell wide, out to half its shortest side.

    `field` is indexed [x] or [x, y]; `centre` is in cells, by default `shape // 2`. Each radius is
    the mean distance of the ring's cells, so the second ring of a square grid is at 1.21.
    """
    values = numbers(field, "field", 1, 2)
    sides = np.array(values.shape)
    middle = sides // 2 if centre is None else numbers(centre, "centre", 1)
    if middle.shape != sides.shape or ((middle < 0) | (middle >= sides)).any():
        raise ValueError(f"centre {middle} is not in a field of shape {values.shape}. Move it in.")
    ring, sizes, radius = _rings(values.shape, tuple(middle.tolist()), min(values.shape) // 2)
    sums = np.bincount(ring, values.ravel())[: len(sizes)]
    filled = sizes > 0
    return Profile(radius[filled], sums[filled] / sizes[filled])


def front_position(profile: Profile, at: Literal["peak", "edge"] = "peak") -> Estimate:
    """Radius of a spreading ring; the error is half a ring's width.

    "edge" is the outermost place where the profile falls through half the ring's height. "peak" is
    the crest just inside it, where the derivative vanishes. Fails if the front is out of range.
    """
    if at not in ("peak", "edge"):
        raise ValueError(f"at is {at!r}. Choose 'peak' or 'edge'.")
    radius, values = profile.radius, profile.values
    # The innermost rings hold few cells, and a burst there must not set the scale.
    fullest = radius[np.argmax(values * radius)]
    half = values[radius >= min(fullest, fullest / 2)].max() / 2
    if half <= 0:
        return Estimate.failed("the profile is nowhere above zero")
    last = np.flatnonzero(values >= half)[-1]
    if last == len(values) - 1:
        return Estimate.failed("the front has reached the end of the profile")
    width = float(radius[last + 1] - radius[last])
    if at == "edge":
        share = (values[last] - half) / (values[last] - values[last + 1])
        return Estimate(float(radius[last] + share * width), width / 2)
    first = np.flatnonzero(values[:last] < half).max(initial=-1) + 1
    top = first + values[first : last + 1].argmax()
    if top == 0:
        return Estimate.failed("the profile is highest at its centre, so there is no ring")
    return Estimate(vertex(radius[top - 1 : top + 2], values[top - 1 : top + 2]), width / 2)


def front_speed(positions: ArrayLike, times: ArrayLike | None = None) -> Estimate:
    """Slope of a straight line through front positions, with its standard error.

    Positions that are NaN, as failed ones are, are left out. Fails if that is most of them, or if
    the rest do not lie near a line.
    """
    missing = np.isnan(np.asarray(positions, dtype=float))
    places = numbers(np.where(missing, 0.0, positions), "positions", 1)
    moments = times_for(places, times)[~missing]
    if missing.mean() > 0.5:
        return Estimate.failed("most positions are missing")
    places, moments = places[~missing], moments - moments.mean()
    guess = [(places[-1] - places[0]) / (np.ptp(moments) or 1), places.mean()]
    fit = least_squares(lambda t, speed, start: start + speed * t, moments, places, guess)
    if isinstance(fit, str):
        return Estimate.failed(fit)
    speed, start = fit[0]
    scatter = np.sum((places - start - speed * moments) ** 2) / (len(places) - 2)
    return Estimate(speed, math.sqrt(scatter / np.sum(moments**2)))
