"""Periodic structure in space."""

import numpy as np
from numpy.typing import ArrayLike


def dominant_mode(field: ArrayLike) -> float:
    """Waves per side of the strongest Fourier mode of a periodic field; NaN if it is uniform."""
    values = np.asarray(field, dtype=float)
    if values.size == 0 or values.min() == values.max():
        return float("nan")
    power = np.abs(np.fft.fftn(values - values.mean()))
    strongest = np.array(np.unravel_index(power.argmax(), power.shape))
    return float(np.linalg.norm(np.minimum(strongest, power.shape - strongest)))
