"""A fixed point, and all that follows from the equations linearised around it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import linalg, optimize
from scipy.sparse.csgraph import connected_components

from mesa_predprey.errors import InputError
from mesa_predprey.reactions.theory.search import Array

_ROUNDING = 1e-9  # a growth rate below this share of the fastest rate counts as zero
_GRID = 600  # points on which a curve's peak is first sought


class TuringBand(NamedTuple):
    """Waves with a wavenumber from `low` to `high` grow, and those of `wavelength` fastest."""

    low: float
    high: float
    wavelength: float
    growth: float


class Invasion(NamedTuple):
    """Absent species that multiply together. With no `growth` when rare, they have no `speed`."""

    species: tuple[str, ...]
    growth: float
    speed: float | None


@dataclass(frozen=True, eq=False)
class FixedPoint:
    """`is_isolated` is false for one that stands for a line or a surface of fixed points."""

    densities: dict[str, float]
    is_isolated: bool
    jacobian: Array = field(repr=False)
    _rates: Array = field(repr=False)
    _changes: Array = field(repr=False)
    _diffusion: Array = field(repr=False)

    @cached_property
    def eigenvalues(self) -> NDArray[np.complex128]:
        """The highest real part first. The zero of each conserved total is left out."""
        if not self._is_smooth:
            return np.full(self._free.shape[1], np.nan, complex)
        return np.sort_complex(np.linalg.eigvals(self._free.T @ self.jacobian @ self._free))[::-1]

    @property
    def is_stable(self) -> bool:
        """Whether small departures die away when all is well mixed."""
        return bool(self.eigenvalues.size and self.eigenvalues[0].real < -self._zero)

    @property
    def kind(self) -> str:
        """Such as "stable focus", "saddle" or "centre"."""
        if not self._is_smooth:
            return "undetermined"
        leading = self.eigenvalues[0] if self.eigenvalues.size else 0j
        turns = abs(leading.imag) > 1000 * self._zero
        if abs(leading.real) <= self._zero:
            return "centre" if turns else "neutral"
        if leading.real > 0 and not turns and self.eigenvalues[-1].real < -self._zero:
            return "saddle"
        return f"{'stable' if self.is_stable else 'unstable'} {'focus' if turns else 'node'}"

    # Space.

    def dispersion(self, wavenumbers: ArrayLike) -> NDArray[np.complex128]:
        """The leading eigenvalue of J − k² D. Its real part is the growth rate of a wave."""
        if not self._is_smooth:
            raise InputError("A rate has no derivative at this fixed point. Take another.")
        return _leading(self.jacobian, -np.square(wavenumbers), self._diffusion)

    @cached_property
    def turing_band(self) -> TuringBand | None:
        """The waves that diffusion makes grow, if the point is stable without it."""
        if not (self.is_stable and self._diffusion.any()):
            return None

        def growth(k: Any) -> Any:
            return self.dispersion(k).real

        grid = _wavenumbers(self.jacobian, self._diffusion)
        fastest = _peak(growth, grid)
        if growth(fastest) <= self._zero:
            return None
        decaying = grid[growth(grid) < 0]
        below, above = decaying[decaying < fastest], decaying[decaying > fastest]
        low = optimize.brentq(growth, below[-1], fastest) if below.size else 0.0
        high = optimize.brentq(growth, fastest, above[0]) if above.size else math.inf
        wavelength = math.tau / fastest if fastest < grid[-2] else 0.0
        return TuringBand(low, high, wavelength, float(growth(fastest)))

    @cached_property
    def invasions(self) -> list[Invasion]:
        """How each absent species fares when rare, and the linear speed of its front."""
        absent = np.flatnonzero([not density for density in self.densities.values()])
        if not (absent.size and self._is_smooth):
            return []
        links = self.jacobian[np.ix_(absent, absent)] != 0
        groups = connected_components(links, connection="strong")[1]
        return [self._invasion(absent[groups == group]) for group in dict.fromkeys(groups)]

    # Chance, for one well-mixed site.

    @property
    def has_noise_theory(self) -> bool:
        """The linear-noise approximation needs a stable point, at which no rate is negative."""
        return self.is_stable and bool(self._rates.min() >= -_ROUNDING * self._rates.max())

    @cached_property
    def covariance(self) -> Array:
        """The densities' covariance matrix, times `system_size`."""
        drift, noise = self._langevin()
        return self._free @ linalg.solve_continuous_lyapunov(drift, -noise) @ self._free.T

    @property
    def variances(self) -> dict[str, float]:
        """Each density's variance, times `system_size`."""
        return dict(zip(self.densities, self.covariance.diagonal().clip(0).tolist(), strict=True))

    def spectrum(self, frequencies: ArrayLike) -> dict[str, Array]:
        """Each density's power at angular frequencies ω, times `system_size`.

        Its integral over all ω, negative ones too, is 2π times the variance.
        """
        drift, noise = self._langevin()
        turning = 1j * np.multiply.outer(frequencies, np.eye(len(drift)))
        response = self._free @ np.linalg.inv(turning - drift)
        power = np.einsum("...ij,jk,...ik->i...", response, noise, response.conj()).real
        return dict(zip(self.densities, power, strict=True))

    @cached_property
    def peaks(self) -> dict[str, float]:
        """The angular frequency at which each spectrum is highest. Above 0, it is a quasi-cycle."""
        self._langevin()
        sizes = abs(self.eigenvalues)
        grid = np.union1d(np.geomspace(sizes.min() / 1000, 3 * sizes.max(), _GRID), sizes)
        peaks = {}
        for name, at_rest in self.spectrum(0.0).items():
            peak = _peak(lambda omega, name=name: self.spectrum(omega)[name], grid)  # type: ignore[misc]
            peaks[name] = peak if self.spectrum(peak)[name] > at_rest * (1 + _ROUNDING) else 0.0
        return peaks

    def _langevin(self) -> tuple[Array, Array]:
        """The drift and the noise, in the directions that are not conserved."""
        if not self.has_noise_theory:
            raise InputError(
                "The linear-noise approximation needs a stable fixed point with no negative rate, "
                f"and this one is: {self.kind}. Take one whose has_noise_theory is true."
            )
        kicks = self._free.T @ self._changes
        return self._free.T @ self.jacobian @ self._free, kicks * self._rates.clip(0) @ kicks.T

    def _invasion(self, members: NDArray[np.intp]) -> Invasion:
        names = tuple(list(self.densities)[index] for index in members)
        jacobian, diffusion = self.jacobian[np.ix_(members, members)], self._diffusion[members]
        growth = float(_leading(jacobian, 0.0, diffusion).real)
        if growth <= self._zero or not diffusion.any():
            return Invasion(names, growth, None if growth <= self._zero else 0.0)

        def slowness(steepness: Any) -> Any:  # of a leading edge exp(−steepness x)
            return steepness / _leading(jacobian, np.square(steepness), diffusion).real

        steepness = _peak(slowness, _wavenumbers(jacobian, diffusion))
        return Invasion(names, growth, float(1 / slowness(steepness)))

    @cached_property
    def _free(self) -> Array:
        """A basis of the directions in which the reactions can move the densities."""
        return linalg.orth(self._changes) if self._changes.size else self._changes

    @property
    def _is_smooth(self) -> bool:
        return bool(np.isfinite(self.jacobian).all())

    @cached_property
    def _zero(self) -> float:
        turnover = (abs(self._changes) @ abs(self._rates)).max() / (
            max(self.densities.values()) or 1
        )
        return _ROUNDING * max(abs(self.jacobian).max(), turnover)


def _leading(jacobian: Array, factors: ArrayLike, diffusion: Array) -> NDArray[np.complex128]:
    matrices = jacobian + np.multiply.outer(factors, np.diag(diffusion))
    return np.sort_complex(np.linalg.eigvals(matrices))[..., -1]


def _wavenumbers(jacobian: Array, diffusion: Array) -> Array:
    """All those, and more, at which diffusion and some reaction are about as fast."""
    rates, moving = abs(jacobian[jacobian != 0]), diffusion[diffusion > 0]
    longest, shortest = np.sqrt([rates.min() / moving.max(), rates.max() / moving.min()])
    return np.geomspace(max(longest, shortest * 1e-9) / 1000, shortest * 100, _GRID)


def _peak(curve: Callable[[Any], Any], grid: NDArray[Any]) -> float:
    best = int(curve(grid).argmax())
    around = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    options = {"xatol": 1e-10 * around[1]}
    return float(optimize.minimize_scalar(lambda x: -curve(x), bounds=around, options=options).x)
