"""Mean-field estimates for the disordered lattice."""

import math
from collections.abc import Callable

from mesa_predprey.errors import InputError


def _truncated_average(
    function: Callable[[float], float], mean: float, spread: float, low: float
) -> float:
    """Average over a Gaussian that is truncated to [low, 1]."""
    from scipy.integrate import quad

    if not low <= mean <= 1 or not 0 <= spread < math.inf:
        raise InputError(
            f"The rate has mean {mean} and spread {spread}. "
            f"Pass a mean from {low} to 1, and a spread from 0 up."
        )
    if spread == 0:
        return function(mean)
    # In standard deviations, so that the quadrature cannot miss a narrow peak.
    ends = max((low - mean) / spread, -12), min((1 - mean) / spread, 12)
    total = quad(lambda z: function(mean + spread * z) * math.exp(-z * z / 2), *ends, limit=200)[0]
    return total / quad(lambda z: math.exp(-z * z / 2), *ends)[0]


def mean_rate(mean: float, spread: float) -> float:
    """The average of a rate over the sites. Truncation to [0, 1] draws it towards ½."""
    return _truncated_average(lambda rate: rate, mean, spread, 0.0)


def mean_field_densities(
    *,
    prey_birth: float,
    predator_death: float,
    predation: float,
    predation_spread: float = 0.0,
    cutoff: float = 0.01,
) -> tuple[float, float]:
    """Prey μ ⟨1/λ⟩ and predators σ ⟨1/λ⟩ per site: the "naive" average of Fig. 2a.

    The average of 1/λ diverges like −ln(cutoff), so λ is a Gaussian truncated to [cutoff, 1]. The
    paper does not state its cut-off; quote this one with any result.
    """
    if not 0 < cutoff < 1:
        raise InputError(f"cutoff is {cutoff}. Pass a value between 0 and 1, such as 0.01.")
    inverse = _truncated_average(lambda rate: 1 / rate, predation, predation_spread, cutoff)
    return predator_death * inverse, prey_birth * inverse


def cycle_period(*, prey_birth: float, predator_death: float) -> float:
    """Period of small mean-field cycles, 2π / √(σμ), in steps."""
    if min(prey_birth, predator_death) <= 0:
        raise InputError("There are no cycles at a rate of zero. Pass two positive rates.")
    return 2 * math.pi / math.sqrt(prey_birth * predator_death)


def front_speed_bound(
    *, predation: float, predator_death: float, prey_density: float = 1.0, diffusion: float = 0.25
) -> float:
    """Least mean-field speed of invading predators, √(4D (λρ − μ)); 0 if they cannot invade.

    It is in sites per step. One hop a step gives D = ¼. The paper takes λρ ~ λ, the default here,
    although the sea of its Fig. 3 holds five prey a site.
    """
    if not all(value >= 0 for value in (predation, predator_death, prey_density, diffusion)):
        raise InputError("A rate, density or diffusivity is negative. Pass values from 0 up.")
    return math.sqrt(4 * diffusion * max(predation * prey_density - predator_death, 0.0))
