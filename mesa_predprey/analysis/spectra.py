"""Periodic structure in space. Wavenumbers q count waves per side: k = 2πq / side."""

import math

import numpy as np
from numpy.typing import ArrayLike

from mesa_predprey.analysis._checks import Floats, numbers

_TERMS_AT_ONCE = 2**20


def structure_factor(field: ArrayLike) -> Floats:
    """|Σ (f − mean) exp(−2πi q·x)|² / cells for a periodic field, at every integer q.

    The result has the field's shape, in the order of `numpy.fft`: entry [i, j] is q = (i, j), and
    negative indices are negative q. Its mean is the field's variance.
    """
    values = numbers(field, "field")
    modes = np.fft.fftn(values - values.mean())
    return (modes.real**2 + modes.imag**2) / values.size


def dominant_mode(field: ArrayLike) -> float:
    """Waves per side of the strongest Fourier mode of a periodic field; NaN if it is uniform."""
    values = numbers(field, "field", empty=True)
    if values.size == 0 or values.min() == values.max():
        return math.nan
    power = np.abs(np.fft.rfftn(values - values.mean()))
    strongest = np.array(np.unravel_index(power.argmax(), power.shape))
    return float(np.linalg.norm(np.minimum(strongest, values.shape - strongest)))


def point_structure_factor(positions: ArrayLike, q: ArrayLike) -> Floats:
    """|Σ exp(2πi q·x)|² / n for n points in the unit box, exactly, at any real q.

    `positions` has shape (n,) or (n, dimensions), and `q` shape (m,) or (m, dimensions). Returns
    shape (m,), all NaN if there are no points. Random points give about 1 at integer q. Between
    the integers the box itself adds n sinc²(q), whose first side lobe, at 1.43, is the "1.4" that
    Brigatti et al. find for a uniform population: their q_M is `q[result.argmax()]` over q ≥ 1.
    The box also shifts the peak of a weak pattern slightly off its integer.
    """
    points, waves = numbers(positions, "positions", 1, 2, empty=True), numbers(q, "q", 1, 2)
    points, waves = (a[:, None] if a.ndim == 1 else a for a in (points, waves))
    if points.shape[1] != waves.shape[1]:
        raise ValueError(
            f"positions are {points.shape[1]}D but q is {waves.shape[1]}D. "
            f"Pass q with shape (m, {points.shape[1]})."
        )
    if len(points) == 0:
        return np.full(len(waves), math.nan)
    if points.shape[1] == 1 and len(points) > 100 * (1 + np.abs(waves).max() * np.ptp(points)):
        return np.abs(_sum_by_bins(points[:, 0], waves[:, 0])) ** 2 / len(points)
    sums = np.zeros(len(waves), complex)
    batch = max(1, _TERMS_AT_ONCE // len(waves))
    for start in range(0, len(points), batch):
        sums += np.exp(2j * np.pi * (waves @ points[start : start + batch].T)).sum(axis=1)
    return np.abs(sums) ** 2 / len(points)


def _sum_by_bins(x: Floats, q: Floats) -> np.ndarray:
    """Σ exp(2πi q x) up to a phase, from a Taylor series about the centres of narrow bins.

    The cost is n + m × bins in place of n × m. A bin is at most 1/16 of a wave, so 12 terms leave
    an error below rounding.
    """
    per_unit = 16 * max(float(np.abs(q).max()), 1.0)
    scaled = (x - x.min()) * per_unit
    home = np.rint(scaled).astype(np.intp)
    offsets, powers = scaled - home, np.ones(len(x))
    moments = []
    for order in range(12):
        moments.append(np.bincount(home, powers) / math.factorial(order))
        powers *= offsets
    table = np.transpose(moments)
    sums = []
    for part in np.array_split(q, 1 + len(q) * len(table) // _TERMS_AT_ONCE):
        turn = 2j * np.pi * part[:, None] / per_unit
        terms = np.exp(turn * np.arange(len(table))) @ table
        sums.append((terms * turn ** np.arange(12)).sum(axis=1))
    return np.concatenate(sums)
