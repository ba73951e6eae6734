"""Linear theory of Eq. 1. Wavenumbers k are angular: a pattern of q peaks has k = 2πq."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mesa_predprey.errors import InputError


class Onset(NamedTuple):
    """Where patterns begin when both species have one diffusivity D."""

    wavenumber: float  # K = k L1
    threshold: float  # √(rm) L1² / D


def _check(dimensions: int, **positive: float) -> None:
    if dimensions not in (1, 2):
        raise InputError(f"dimensions is {dimensions}. Choose 1 or 2.")
    for name, value in positive.items():
        if not 0 < value < math.inf:
            raise InputError(f"{name} is {value}. The theory needs a finite value above zero.")


def _reach(radius: float, dimensions: int) -> float:
    """The share of the unit ring or torus that lies within `radius` of a point."""
    if dimensions == 1:
        return min(2 * radius, 1.0)
    if radius <= 0.5:
        return math.pi * radius**2
    if radius**2 >= 0.5:
        return 1.0
    cap = radius**2 * math.acos(0.5 / radius) - 0.5 * math.sqrt(radius**2 - 0.25)
    return math.pi * radius**2 - 4 * cap


def _window(k_times_range: ArrayLike, dimensions: int) -> NDArray[np.float64]:
    """Fourier transform of the mean over an interval or a disc."""
    x = np.asarray(k_times_range, dtype=float)
    if dimensions == 1:
        return np.sinc(x / np.pi)
    from scipy.special import j0, jv

    return j0(x) + jv(2, x)  # 2 J1(x) / x, without the division by zero


def steady_state(
    *,
    prey_birth: float,
    predator_death: float,
    predation: float,
    conversion: float,
    kill_range: float,
    feeding_range: float,
    dimensions: int = 1,
) -> tuple[float, float]:
    """The numbers of prey and of predators in the uniform state."""
    _check(dimensions, predation=predation, conversion=conversion)
    _check(dimensions, kill_range=kill_range, feeding_range=feeding_range)
    return (
        predator_death / (conversion * _reach(feeding_range, dimensions)),
        prey_birth / (predation * _reach(kill_range, dimensions)),
    )


def cycle_period(*, prey_birth: float, predator_death: float) -> float:
    """Period of small uniform cycles, 2π / √(rm)."""
    _check(1, prey_birth=prey_birth, predator_death=predator_death)
    return 2 * math.pi / math.sqrt(prey_birth * predator_death)


def dispersion(
    k: ArrayLike,
    *,
    prey_birth: float,
    predator_death: float,
    kill_range: float,
    feeding_range: float,
    prey_sigma: float,
    predator_sigma: float,
    dimensions: int = 1,
) -> NDArray[np.complex128]:
    """The upper branch λ(k) of Eq. 2; its real part is the growth rate. Ranges are at most ½."""
    _check(dimensions)
    k = np.asarray(k, dtype=float)
    prey_loss, predator_loss = (k * prey_sigma) ** 2 / 2, (k * predator_sigma) ** 2 / 2
    coupling = _window(k * kill_range, dimensions) * _window(k * feeding_range, dimensions)
    square = (prey_loss - predator_loss) ** 2 / 4 - prey_birth * predator_death * coupling
    return -(prey_loss + predator_loss) / 2 + np.sqrt(square + 0j)


def onset(*, dimensions: int = 1, range_ratio: float = 2.0) -> Onset:
    """Eq. 4 for L2 = `range_ratio` × L1. Equal ranges have no onset: (NaN, infinity)."""
    from scipy.optimize import minimize_scalar
    from scipy.special import jn_zeros

    _check(dimensions, range_ratio=range_ratio)
    if range_ratio == 1:
        return Onset(math.nan, math.inf)

    def damping(k: ArrayLike) -> NDArray[np.float64]:
        """A mode K is marginal where this is −1 / threshold²."""
        k = np.asarray(k)
        return _window(k, dimensions) * _window(range_ratio * k, dimensions) / k**4

    # The first unstable band lies between the first zeros of the two windows, and is narrow if
    # the ranges are alike, so the search is confined to it. Later bands are damped more.
    first, second = (math.pi, 2 * math.pi) if dimensions == 1 else jn_zeros(1, 2)
    longer, shorter = max(range_ratio, 1), min(range_ratio, 1)
    band = first / longer, min(first / shorter, second / longer)
    best = minimize_scalar(damping, bounds=band, options={"xatol": 1e-12 * band[0]})
    return Onset(float(best.x), 1 / math.sqrt(-best.fun))


def critical_sigma(
    *,
    prey_birth: float,
    predator_death: float,
    kill_range: float,
    range_ratio: float = 2.0,
    dimensions: int = 1,
) -> float:
    """The jump σ, common to both species, above which an unbounded space has no pattern."""
    _check(dimensions, prey_birth=prey_birth, predator_death=predator_death, kill_range=kill_range)
    threshold = onset(dimensions=dimensions, range_ratio=range_ratio).threshold
    return kill_range * math.sqrt(2 * math.sqrt(prey_birth * predator_death) / threshold)


def critical_range(
    *,
    prey_birth: float,
    predator_death: float,
    sigma: float,
    range_ratio: float = 2.0,
    dimensions: int = 1,
) -> float:
    """The kill range L_c below which an unbounded space has no pattern."""
    _check(dimensions, prey_birth=prey_birth, predator_death=predator_death, sigma=sigma)
    threshold = onset(dimensions=dimensions, range_ratio=range_ratio).threshold
    return sigma * math.sqrt(threshold / (2 * math.sqrt(prey_birth * predator_death)))


def expected_peaks(*, kill_range: float, range_ratio: float = 2.0, dimensions: int = 1) -> float:
    """Waves per unit length at the onset, K / (2π L1): the paper's 0.29 / L1."""
    _check(dimensions, kill_range=kill_range)
    wavenumber = onset(dimensions=dimensions, range_ratio=range_ratio).wavenumber
    return wavenumber / (2 * math.pi * kill_range)


def stepwise_rates(*, prey_birth: float, predator_death: float) -> dict[str, Any]:
    """The r and m to put in Eq. 2 for the whole steps of the simulation. This one is ours.

    A local excess of predator births is spread over the 1 + m animals that there then are for each
    parent. A local excess of prey deaths is shared among the living, who fall from 1 + r to 1.
    """
    return {
        "prey_birth": math.log1p(prey_birth),
        "predator_death": predator_death / (1 + predator_death),
    }
