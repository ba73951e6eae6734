"""What follows from the reconstructed rules for animals that are far apart."""

import math

import numpy as np

from mesa_predprey.errors import InputError


def _check_sigma(sigma: float) -> None:
    if not 0 <= sigma < math.inf:
        raise InputError(f"sigma is {sigma}. Pass a finite number of cells, from 0 up.")


def jump_variance(sigma: float) -> float:
    """Variance along one axis of a normal jump that is rounded to whole cells."""
    _check_sigma(sigma)
    if sigma == 0:
        return 0.0
    if sigma > 2:  # Sheppard's correction; what it omits, of order exp(−2π²σ²), is below rounding
        return sigma**2 + 1 / 12
    # E[n²] = Σ (2n − 1) P(|jump| ≥ n)
    return sum((2 * n - 1) * math.erfc((n - 0.5) / (sigma * math.sqrt(2))) for n in range(1, 25))


def diffusivity(sigma: float) -> float:
    """D of a lone walker, in cells² per step: σ²/2, allowing for rounding. ⟨r²⟩ = 4Dt."""
    return jump_variance(sigma) / 2


def move_probability(sigma: float) -> float:
    """Chance that a jump leaves its cell."""
    _check_sigma(sigma)
    return 1 - math.erf(0.5 / (sigma * math.sqrt(2))) ** 2 if sigma else 0.0


def prey_growth_rate(
    *, prey_sigma: float, prey_maturity: int, prey_lifespan: int, occupancy: float = 0.0
) -> float:
    """The r of sparse prey that multiply as exp(rt), from the Euler-Lotka equation.

    It solves Σ b(a) exp(−ra) = 1, where b(a) is the chance of a birth at age a. A mature prey
    breeds on its next move; `occupancy` is the chance that a move is blocked. A real population
    grows more slowly, since relatives stay close and block each other. −infinity if none breed.
    """
    from scipy.optimize import brentq
    from scipy.special import logsumexp

    if min(prey_maturity, prey_lifespan) < 1 or not 0 <= occupancy <= 1:
        raise InputError("Pass a maturity and a lifespan from 1 up, and an occupancy from 0 to 1.")
    moves = move_probability(prey_sigma) * (1 - occupancy)
    if moves == 0 or prey_maturity > prey_lifespan:
        return -math.inf
    births = np.zeros(prey_lifespan + 1)
    births[0] = 1  # its own birth starts the clock, as each later one does
    ready = 0.0
    for age in range(prey_maturity, prey_lifespan + 1):
        ready = ready * (1 - moves) + births[age - prey_maturity]
        births[age] = ready * moves
    ages = np.flatnonzero(births)[1:]
    logs = np.log(births[ages])
    return float(brentq(lambda r: logsumexp(logs - r * ages), math.log(moves) - 1, 1, xtol=1e-14))
