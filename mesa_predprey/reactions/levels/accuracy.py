"""The error that fields may have after a stretch of time steps."""

import math

import numpy as np

from mesa_predprey.reactions.kernels.fields import Fields
from mesa_predprey.reactions.language.formulas import Formula, Operation
from mesa_predprey.reactions.language.network import Network

ORDERS = {"euler": 1, "rk4": 4}
ROUNDING = 1e-15

_TOLERANCES = {"euler": 1e-3, "rk4": 1e-7}  # as a share of each species' highest density
_STRICTER_ON_ONE_SITE = 0.01  # where time steps cost next to nothing


class Accuracy:
    """Each species is held to its own size, however rare, since it may come back from there.

    Only the rounding of the commoner species that feed it is allowed on top of that.
    """

    def __init__(self, network: Network, scheme: str, has_space: bool) -> None:
        self._tolerance = _TOLERANCES[scheme] * (has_space or _STRICTER_ON_ONE_SITE)
        self._gain = 2 ** ORDERS[scheme] - 1
        self._is_changed = network.changes != 0
        factors = [_factors(reaction.rate) for reaction in network.reactions]
        is_factor = [[name in each for name in network.species_names] for each in factors]
        self._is_factor = np.array(is_factor, bool).reshape(self._is_changed.T.shape)

    def excess(self, fine: Fields, rough: Fields, is_last_resort: bool) -> float:
        """The error of `fine` over what is allowed, for the worst species. It overwrites `rough`.

        As a species sets out from zero or arrives there, no time step is short enough for its own
        size. So the last resort is to allow any error that is mere rounding.
        """
        with np.errstate(all="ignore"):
            rough -= fine
            errors, sizes = np.abs(rough, out=rough).max(axis=(1, 2)), abs(fine.max(axis=(1, 2)))
            of_rates = np.where(self._is_factor, sizes, highest := sizes.max()).min(axis=1)
            fed = (self._is_changed * of_rates).max(axis=1, initial=0)
            rounding = ROUNDING * (max(highest, 1) if is_last_resort else fed)
            excess = float((errors / (self._tolerance * sizes + rounding + 1e-280)).max())
        return math.inf if math.isnan(excess) else excess / self._gain


def _factors(formula: Formula) -> set[str]:
    """The names that the formula vanishes with."""
    if not isinstance(formula, Operation):
        return {formula} if isinstance(formula, str) else set()
    parts = [_factors(operand) for operand in formula.operands]
    match formula.name:
        case "*" | "min":
            return parts[0] | parts[1]
        case "max" if 0.0 in formula.operands:
            return parts[0] | parts[1]
        case "+" | "-" | "max":
            return parts[0] & parts[1]
        case "/" | "^" | "negative" | "abs" | "sin" | "tanh":
            return parts[0]
    return set()
