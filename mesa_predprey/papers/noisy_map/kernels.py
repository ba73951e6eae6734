"""One iteration of Eq. 2.1, and the sums behind the site correlations of Eq. 2.6."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.kernels.compiler import inlined, kernel
from mesa_predprey.core.kernels.random import Stream, fill_normals

Fields = NDArray[np.float64]  # shape (3, width, height): prey x, prey y and predators z


class Coefficients(NamedTuple):
    mu: float
    nu: float
    beta: float
    alpha: float
    mu_z: float
    gamma: float
    diffusion: float
    noise_amplitude: float  # √q


@inlined
def _growth(old: Fields, species: int, x: int, y: int, c: Coefficients) -> float:
    if species == 2:
        return c.mu_z * (-1.0 + c.gamma * (old[0, x, y] + old[1, x, y]))
    own, rival = old[np.uint64(species), x, y], old[np.uint64(1 - species), x, y]
    return c.mu * (1.0 - c.nu * own - c.beta * rival - c.alpha * old[2, x, y])


@inlined
def _next_value(
    old: Fields, species: int, x: int, y: int, left: int, right: int, kick: float, c: Coefficients
) -> float:
    # At an edge the site is its own neighbour, and exchanges nothing with itself.
    s, here = np.uint64(species), old[np.uint64(species), x, y]
    above, below = np.uint64(max(x - 1, 0)), np.uint64(min(x + 1, old.shape[1] - 1))
    across = old[s, above, y] + old[s, below, y]
    along = old[s, x, np.uint64(left)] + old[s, x, np.uint64(right)]
    exchange = c.diffusion * ((across + along) - 4.0 * here)
    return here * (_growth(old, species, x, y, c) + c.noise_amplitude * kick) + exchange


@kernel
def iterate(old: Fields, new: Fields, c: Coefficients, ceiling: float, stream: Stream) -> int:
    """Write the next state into `new`, clipped at zero.

    Returns how many values were clipped, or -1 if any passed `ceiling` or is not a number.
    """
    _, width, height = old.shape
    kicks, last = np.zeros(height), height - 1
    clipped = strays = 0
    for x in range(width):
        for species in range(3):
            if c.noise_amplitude > 0:
                fill_normals(stream, kicks)
            for y in range(1, last):
                new[species, x, y] = _next_value(old, species, x, y, y - 1, y + 1, kicks[y], c)
            for y in (0, last):
                left, right = max(y - 1, 0), min(y + 1, last)
                new[species, x, y] = _next_value(old, species, x, y, left, right, kicks[y], c)
    values = new.reshape(-1)
    for i in range(values.size):
        clipped += values[i] < 0
        strays += not values[i] <= ceiling
        values[i] = max(values[i], 0.0)
    return -1 if strays else clipped


@kernel
def statistics(fields: Fields) -> tuple[float, float, float, float, float, float, float]:
    """The three means, and r12, r13, r23 and r123. A uniform field has no correlation: NaN."""
    _, width, height = fields.shape
    # Measured from one site's values, so that a nearly uniform field loses no digits.
    x0, y0, z0 = fields[0, 0, 0], fields[1, 0, 0], fields[2, 0, 0]
    columns = np.zeros((11, height))  # sums for each column, so that the loop is vectorised
    for i in range(width):
        for j in range(height):
            x, y, z = fields[0, i, j] - x0, fields[1, i, j] - y0, fields[2, i, j] - z0
            both = x + y
            terms = (x, y, z, x * x, y * y, z * z, both * both, x * y, x * z, y * z, both * z)
            for k in range(11):
                columns[k, j] += terms[k]
    means = np.zeros(11)
    for k in range(11):
        for j in range(height):
            means[k] += columns[k, j]
        means[k] /= width * height
    x, y, z, xx, yy, zz, bb, xy, xz, yz, bz = means
    return (
        x0 + x,
        y0 + y,
        z0 + z,
        _correlation(x, y, xx, yy, xy),
        _correlation(x, z, xx, zz, xz),
        _correlation(y, z, yy, zz, yz),
        _correlation(x + y, z, bb, zz, bz),
    )


@inlined
def _correlation(a: float, b: float, aa: float, bb: float, ab: float) -> float:
    spread = np.sqrt(aa - a * a) * np.sqrt(bb - b * b)
    return min(max((ab - a * b) / spread, -1.0), 1.0) if spread > 0 else np.nan
