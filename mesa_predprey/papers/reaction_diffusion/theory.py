"""What can be worked out about Eq. 2 without running it."""

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mesa_predprey.errors import InputError

Floats = NDArray[np.float64]


def coexistence_point(beta: float, gamma: float) -> tuple[float, float] | None:
    """The fixed point (U0, V0) with both species, or None in domain I, which has none."""
    if gamma <= 0 or beta * (1 - gamma) <= gamma:
        return None
    prey = gamma / (beta * (1 - gamma))
    return prey, (1 - prey) / (1 - gamma)


def fixed_points(beta: float, gamma: float) -> list[tuple[float, float]]:
    """Every (U, V) at rest: the empty state, prey alone, and coexistence if there is any."""
    both = coexistence_point(beta, gamma)
    return [(0.0, 0.0), (1.0, 0.0), *([both] if both else [])]


def domain_borders(gamma: float) -> tuple[float, float]:
    """β0, above which predators survive, and β1, above which they cycle. Infinite for γ ≥ 1."""
    if not gamma > 0:
        raise InputError(f"gamma is {gamma}. The domains need a value above zero.")
    if gamma >= 1:
        return math.inf, math.inf
    return gamma / (1 - gamma), (1 + gamma) / (1 - gamma)


def domain(beta: float, gamma: float) -> Literal["I", "II", "III"]:
    """The domain of Fig. 1a: I, predators die out; II, a stable point; III, a limit cycle."""
    survival, cycles = domain_borders(gamma)
    return "I" if beta <= survival else "II" if beta <= cycles else "III"


def prey_nullcline(prey: ArrayLike, beta: float) -> Floats:
    """The V at which prey of density U neither grow nor decline."""
    u = np.asarray(prey, dtype=float)
    return (1 + beta * u) * (1 - u)


def predator_nullcline(beta: float, gamma: float) -> float:
    """The U at which predators neither grow nor decline; infinite if no U can feed them."""
    return domain_borders(gamma)[0] / beta if beta > 0 else math.inf


def reaction(
    prey: ArrayLike, predators: ArrayLike, *, alpha: float, beta: float, gamma: float
) -> tuple[Floats, Floats]:
    """F(U, V) and G(U, V) of Eq. 2."""
    u, v = np.asarray(prey, dtype=float), np.asarray(predators, dtype=float)
    return alpha * u * (1 - u - v / (1 + beta * u)), v * (beta * u / (1 + beta * u) - gamma)


def jacobian(
    *, alpha: float, beta: float, gamma: float, at: tuple[float, float] | None = None
) -> Floats:
    """∂(F, G)/∂(U, V) at a point: by default coexistence, or prey alone in domain I."""
    u, v = fixed_points(beta, gamma)[-1] if at is None else at
    saturation = 1 + beta * u
    return np.array(
        [
            [alpha * (1 - 2 * u - v / saturation**2), -alpha * u / saturation],
            [beta * v / saturation**2, beta * u / saturation - gamma],
        ]
    )


def _eigenvalues(a: ArrayLike, d: ArrayLike, coupling: float) -> NDArray[np.complex128]:
    """For diagonal (a, d) and off-diagonal product `coupling`; the larger real part first."""
    mean, root = np.add(a, d) / 2, np.sqrt(np.subtract(a, d) ** 2 / 4 + coupling + 0j)
    return np.array([mean + root, mean - root])


def eigenvalues(
    *, alpha: float, beta: float, gamma: float, at: tuple[float, float] | None = None
) -> NDArray[np.complex128]:
    """λ+ and λ− of the `jacobian` (Eq. A2)."""
    (a, b), (c, d) = jacobian(alpha=alpha, beta=beta, gamma=gamma, at=at)
    return _eigenvalues(a, d, b * c)


def dispersion(
    k: ArrayLike,
    *,
    alpha: float,
    beta: float,
    gamma: float,
    prey_diffusion: float,
    predator_diffusion: float,
    dx: float = 0.0,
) -> NDArray[np.complex128]:
    """λ+ of a wave with angular wavenumber k about the `jacobian`'s default point.

    A positive real λ is a stationary (Turing) instability. With `dx` above zero, it is for a wave
    along an axis of the five-point grid.
    """
    k = np.asarray(k, dtype=float)
    curvature = (k * np.sinc(k * dx / (2 * np.pi))) ** 2
    (a, b), (c, d) = jacobian(alpha=alpha, beta=beta, gamma=gamma)
    return _eigenvalues(a - prey_diffusion * curvature, d - predator_diffusion * curvature, b * c)[
        0
    ]


def turing_band(
    *, alpha: float, beta: float, gamma: float, prey_diffusion: float, predator_diffusion: float
) -> tuple[float, float] | None:
    """Shortest and longest wavelength at which coexistence is a saddle, or None if none is."""
    if coexistence_point(beta, gamma) is None:
        return None
    (a, b), (c, _) = jacobian(alpha=alpha, beta=beta, gamma=gamma)
    # The determinant is D_U D_V k⁴ − a D_V k² − bc; these are its roots in 1/k².
    drive = a * predator_diffusion
    square = drive**2 + 4 * b * c * prey_diffusion * predator_diffusion
    if drive <= 0 or square <= 0:
        return None
    roots = [(drive + sign * math.sqrt(square)) / (-2 * b * c) for sign in (-1, 1)]
    shortest, longest = (2 * math.pi * math.sqrt(max(root, 0.0)) for root in roots)
    return shortest, longest


def solve_ode(
    prey: float, predators: float, times: ArrayLike, *, alpha: float, beta: float, gamma: float
) -> tuple[Floats, Floats]:
    """U and V of Eq. 2 at increasing `times`, from the given densities at time 0."""
    from scipy.integrate import solve_ivp

    moments, start = np.asarray(times, dtype=float), np.array([prey, predators], dtype=float)
    listed = moments.ndim == 1 and moments.size > 0 and np.isfinite(moments).all()
    if not listed or moments[0] < 0 or (np.diff(moments) <= 0).any():
        raise InputError("times is not a list that increases from 0 or later. Pass one.")
    if not (np.isfinite(start).all() and start.min() >= 0):
        raise InputError(f"The start is ({prey}, {predators}). Pass finite densities from 0 up.")

    # In logarithms, since the troughs of large cycles lie far below any absolute tolerance.
    def growth(_: float, gains: Floats) -> tuple[float, float]:
        u, v = start * np.exp(np.minimum(gains, 300))
        return alpha * (1 - u - v / (1 + beta * u)), beta * u / (1 + beta * u) - gamma

    span = 0, moments[-1] or 1
    result = solve_ivp(growth, span, [0, 0], "LSODA", moments, rtol=1e-10, atol=1e-10)
    if not result.success:
        raise InputError(f"The solver failed: {result.message} Try milder parameters.")
    u, v = start[:, None] * np.exp(np.minimum(result.y, 300))
    return u, v
