"""What the two levels share: their hooks, and how a step that cannot be taken is told."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.bases.model import Diverged


class Stopped(Diverged):
    """A step that cannot be taken, for a reason that becomes the model's `stop_reason`."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self._stop_reason = reason


class Level:
    """Advances a model's `densities`. All that it derives from the model is a cached property."""

    # In one model step. An event counts 1, and a site's time step 0.1, as their costs are.
    most_work = math.inf

    def __init__(self, model: Any) -> None:
        self.model = model

    # What a level fills in.

    def check_parameters(self) -> None:
        raise NotImplementedError

    def memory_needed(self) -> float:
        raise NotImplementedError

    def advance(self, start: float, end: float) -> None:
        """Go from one time to the other, or raise Stopped and leave the model as it was."""
        raise NotImplementedError

    def check_total(self, total_density: float) -> None:
        """Refuse densities whose sum is more than this level can hold."""

    def realised(self, densities: NDArray[np.float64]) -> NDArray[np.float64]:
        """The densities that this level can hold in the place of those that are asked for."""
        return densities

    def get_state(self) -> dict[str, Any]:
        return {}

    def set_state(self, state: Mapping[str, Any]) -> None:
        """Take back what `get_state` gave."""

    # What they share.

    @property
    def neighbours(self) -> int:
        """A side of one site is no dimension: nothing moves along it, or is lost from it."""
        return 2 * sum(side > 1 for side in self.model.shape)

    @property
    def has_maps(self) -> bool:
        """Whether any rate differs from site to site."""
        network = self.model.network
        names = [p.name for p in network.parameters] + [s.diffusion_name for s in network.species]
        return any(np.ndim(getattr(self.model, name)) for name in names)

    def forget_derived(self) -> None:
        self.__dict__ = self.__getstate__()

    def __getstate__(self) -> dict[str, Any]:
        return {
            name: value
            for name, value in vars(self).items()
            if not isinstance(getattr(type(self), name, None), cached_property)
        }

    def rates(self, densities: NDArray[np.float64], time: float) -> NDArray[np.float64]:
        """Indexed [reaction, x, y]."""
        return self.model.network.rates(densities.clip(0), self.model.parameters, time)

    def check_rates(self, rates: NDArray[np.float64], time: float, lowest: float) -> None:
        """Stop if a rate is below `lowest`, or is not a finite number.

        The kernel has rounded otherwise, so whatever is near `lowest` counts too.
        """
        is_faulty = ~(np.isfinite(rates) & (rates >= lowest / 2))
        if is_faulty.any():
            index, *site = np.unravel_index(is_faulty.argmax(), rates.shape)
            rate = rates[index, *site]
            fault = "NaN" if np.isnan(rate) else "infinite"
            remedy = "Keep it from dividing by zero, and from roots and logarithms below zero"
            if np.isfinite(rate):
                fault = f"negative ({rate:.3g})"
                remedy = "Write a loss as a reaction of its own, or use max(0, ...)"
            raise Stopped(
                f"the rate of {self.model.network.mention(int(index))} is {fault} "
                f"{self.when(time, site)}. {remedy}"
            )

    def too_fast(self, rates: NDArray[np.float64], time: float) -> Stopped:
        """Name the fastest reaction."""
        index, *site = np.unravel_index(np.abs(rates).argmax(), rates.shape)
        return Stopped(
            f"the rate of {self.model.network.mention(int(index))} is too high to follow "
            f"({rates[index, *site]:.3g}) {self.when(time, site)}"
        )

    def when(self, time: float, site: list[Any]) -> str:
        return f"at t = {time:.6g}" + (
            f" on the site [{site[0]}, {site[1]}]" * bool(self.neighbours)
        )
