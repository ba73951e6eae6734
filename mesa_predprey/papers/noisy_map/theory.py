"""The uniform state of Eq. 2.1 without noise, and how the two prey part from it."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mesa_predprey.errors import InputError


def competition(
    step: ArrayLike, *, epsilon: float, eta: float, omega: float, phase: float
) -> NDArray[np.float64]:
    """β of Eq. 2.5 during the step from `step` to the next."""
    return 1 + epsilon + eta * np.cos(omega * np.asarray(step, dtype=float) + phase)


def uniform_fixed_point(
    beta: ArrayLike, *, mu: float, nu: float, alpha: float, mu_z: float, gamma: float
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The density of each prey, and that of predators, with equal prey and a constant β.

    Predators are 0 where the prey cannot feed them, and so are the prey if μ ≤ 1.
    """
    crowding = nu + np.asarray(beta, dtype=float)
    if not (min(mu, alpha, mu_z, gamma) > 0 and (crowding > 0).all()):
        raise InputError("A fixed point needs mu, alpha, mu_z, gamma and nu + beta above zero.")
    surplus = max(1 - 1 / mu, 0.0)
    break_even = (1 + 1 / mu_z) / (2 * gamma)  # for the predators
    predators = np.maximum(surplus - crowding * break_even, 0) / alpha
    return np.minimum(break_even, surplus / crowding), predators


def antisymmetric_growth_rate(
    beta: ArrayLike,
    *,
    mu: float,
    nu: float,
    alpha: float,
    mu_z: float,
    gamma: float,
    diffusion: float = 0.0,
    wavevector: tuple[float, float] = (0.0, 0.0),
) -> NDArray[np.float64]:
    """Logarithmic growth per step of a small difference between the prey, at the fixed point.

    The difference leaves the predators alone, and is multiplied by 1 + μ x (β − ν) less what
    diffuses; so it grows for β > ν. `wavevector` is in radians per site. While β changes slowly,
    the sum over steps is the logarithm of the gain that noise receives.
    """
    prey, _ = uniform_fixed_point(beta, mu=mu, nu=nu, alpha=alpha, mu_z=mu_z, gamma=gamma)
    mixing = diffusion * sum(2 - 2 * math.cos(k) for k in wavevector)
    factor = min(mu, 1.0) + mu * prey * (np.asarray(beta, dtype=float) - nu) - mixing
    with np.errstate(divide="ignore"):
        return np.log(np.abs(factor))
