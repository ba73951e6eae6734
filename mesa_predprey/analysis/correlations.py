"""Equal-time correlations in space."""

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mesa_predprey.analysis._checks import Floats, matching, numbers
from mesa_predprey.analysis.fitting import Estimate, is_resolved, least_squares, vertex
from mesa_predprey.analysis.profiles import Profile, radial_profile


def site_correlation(first: ArrayLike, second: ArrayLike) -> float:
    """Pearson's r over the cells of two fields of one shape; NaN if either is uniform."""
    a, b = matching(first, second, "first and second")
    if a.min() == a.max() or b.min() == b.max():
        return math.nan
    a, b = _unit_deviations(a), _unit_deviations(b)
    return float(np.clip(np.sum(a * b), -1, 1))


def _unit_deviations(field: Floats) -> Floats:
    shifted = field - field.flat[0]  # exact, so a nearly uniform field loses no digits
    shifted /= np.abs(shifted).max()
    shifted -= shifted.mean()
    return shifted / math.sqrt(np.sum(shifted**2))


def correlation_function(
    first: ArrayLike, second: ArrayLike | None = None, *, over: Literal["rings", "axes"] = "rings"
) -> Profile:
    """C(r) = ⟨a(x + r) b(x)⟩ − ⟨a⟩⟨b⟩ for periodic fields [x] or [x, y]; b is a by default.

    It is averaged over rings, as in `radial_profile`, or over the directions along the axes, which
    gives whole-numbered radii. It is not normalised: C(0) is the covariance.
    """
    from scipy import fft

    if over not in ("rings", "axes"):
        raise ValueError(f"over is {over!r}. Choose 'rings' or 'axes'.")
    if second is None:
        a = b = numbers(first, "first", 1, 2)
    else:
        a, b = matching(first, second, "first and second", 1, 2)
    modes = fft.rfftn(a - a.mean())
    others = modes if b is a else fft.rfftn(b - b.mean())
    covariance = fft.irfftn(modes * others.conj(), a.shape) / a.size
    if over == "rings":
        return radial_profile(covariance, np.zeros(a.ndim))
    steps = np.arange(min(a.shape) // 2 + 1)
    lines = [covariance] if a.ndim == 1 else [covariance[:, 0], covariance[0]]
    rays = [line[sign * steps] for line in lines for sign in (1, -1)]
    return Profile(steps.astype(float), np.mean(rays, axis=0))


def correlation_length(
    correlation: Profile, *, start: float = 1.0, stop: float | None = None
) -> Estimate:
    """The l of a least-squares fit of A exp(−r/l) over start ≤ r ≤ stop, and its standard error.

    By default r = 0, which holds the shot noise of counts, is left out, and the fit ends where C
    first falls below 1% of its value at `start`. Fails unless C decays by 1/e within the range.
    """
    if stop is not None and stop <= start:
        raise ValueError(f"stop = {stop} is not beyond start = {start}. Raise it.")
    inside = (correlation.radius >= start) & (correlation.radius <= (stop or math.inf))
    radius, values = correlation.radius[inside], correlation.values[inside]
    if len(values) == 0 or values[0] <= 0:
        return Estimate.failed("there is no positive correlation at the start of the range")
    if stop is None:
        end = np.flatnonzero(values < 0.01 * values[0]).min(initial=len(values))
        radius, values = radius[:end], values[:end]
    radius, values = radius - radius[0], values / values[0]
    guess = [1.0, max(float(np.trapezoid(values, radius)), 0.1 * radius[-1])]
    fit = least_squares(lambda r, top, length: top * np.exp(-r / length), radius, values, guess)
    if isinstance(fit, str):
        return Estimate.failed(fit)
    (_, length), (_, error) = fit
    if not is_resolved(length, error) or length > radius[-1]:
        return Estimate.failed("the range shows no clear decay")
    return Estimate(length, error)


def species_separation(cross_correlation: Profile) -> Estimate:
    """Radius of the maximum of a cross-correlation; the error is half a ring's width.

    Fails if the maximum is at either end, or does not stand above the noise, which is judged by
    the scatter from ring to ring.
    """
    radius, values = cross_correlation.radius, cross_correlation.values
    top = int(values.argmax())
    if top in (0, len(values) - 1):
        return Estimate.failed("the maximum is at an end of the profile")
    # A ring's noise falls as the root of its size, which grows with its radius.
    weighted = values * np.sqrt(np.abs(radius) + 0.5)
    if weighted[top] <= 4 * np.median(np.abs(np.diff(weighted[top:]))):
        return Estimate.failed("no positive maximum stands above the noise")
    near = slice(top - 1, top + 2)
    return Estimate(vertex(radius[near], values[near]), float(np.ptp(radius[near])) / 4)
