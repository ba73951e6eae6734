"""A solver for Eq. 1 on the unit ring."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mesa_predprey.errors import InputError

Floats = NDArray[np.float64]


def solve_mean_field(
    prey: ArrayLike,
    predators: ArrayLike,
    steps: int,
    *,
    prey_birth: float,
    predator_death: float,
    predation: float,
    conversion: float,
    kill_range: float,
    feeding_range: float,
    prey_sigma: float,
    predator_sigma: float,
    dt: float = 0.05,
) -> tuple[Floats, Floats]:
    """Densities of prey and of predators at times 0, 1, … `steps`; each of shape (steps + 1, bins).

    The starts have shape (bins,), in animals per unit length: counts in equal bins × bins. So the
    mean of a row is a head count. Bins should be no wider than σ.

    Diffusion and each species' growth are solved exactly in turn, in a symmetric order. That is
    of second order in `dt`, keeps densities positive, and neither damps nor feeds uniform cycles.
    """
    from scipy.ndimage import convolve1d

    n, p = np.array(prey, dtype=float), np.array(predators, dtype=float)
    if n.ndim != 1 or n.size == 0 or n.shape != p.shape:
        raise InputError(f"The starts have shapes {n.shape} and {p.shape}. Pass two of (bins,).")
    if not all(np.isfinite(start).all() and start.min() >= 0 for start in (n, p)):
        raise InputError("A starting density is negative or not finite. Pass values from 0 up.")
    if steps < 0 or not 0 < dt <= 1:
        raise InputError(f"steps is {steps} and dt is {dt}. Pass steps ≥ 0 and 0 < dt ≤ 1.")
    bins, substeps = n.size, math.ceil(1 / dt - 1e-9)
    half = 0.5 / substeps
    kill, feed = _window(kill_range, bins), _window(feeding_range, bins)
    prey_jumps, predator_jumps = (_jumps(s * bins, half) for s in (prey_sigma, predator_sigma))

    def within(window: Floats, density: Floats) -> Floats:
        return np.fft.irfft(window * np.fft.rfft(density), bins)

    def diffused(density: Floats, jumps: Floats) -> Floats:
        # Not by FFT: its rounding errors would seed the gaps between colonies, and grow there.
        return convolve1d(density, jumps, mode="wrap")

    history = np.empty((2, steps + 1, bins))
    history[:, 0] = n, p
    with np.errstate(over="ignore", invalid="ignore"):
        for step in range(1, steps + 1):
            for _ in range(substeps):
                n, p = diffused(n, prey_jumps), diffused(p, predator_jumps)
                p *= np.exp(half * (conversion * within(feed, n) - predator_death))
                n *= np.exp(2 * half * (prey_birth - predation * within(kill, p)))
                p *= np.exp(half * (conversion * within(feed, n) - predator_death))
                n, p = diffused(n, prey_jumps), diffused(p, predator_jumps)
            history[:, step] = n, p
            if not np.isfinite(history[:, step]).all():
                raise InputError(f"The densities overflow at time {step}. Lower steps or dt.")
    return history[0], history[1]


def _window(radius: float, bins: int) -> Floats:
    """Fourier multipliers of the integral over ± `radius`, at most once round the ring."""
    length = min(2 * radius, 1.0)
    return length * np.sinc(length * np.arange(bins // 2 + 1))


def _jumps(sigma: float, duration: float) -> Floats:
    """The exact kernel of diffusion between bins, with `sigma` in bins."""
    from scipy.special import ive

    variance = sigma**2 * duration
    reach = math.ceil(8 * math.sqrt(variance)) + 8
    weights = ive(np.abs(np.arange(-reach, reach + 1)), variance)
    return weights / weights.sum()
