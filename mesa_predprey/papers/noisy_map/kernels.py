"""One iteration of Eq. 2.1, and the sums behind the site correlations of Eq. 2.6."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.kernels.compiler import inlined, kernel, summing_kernel
from mesa_predprey.core.kernels.intrinsics import fma
from mesa_predprey.core.kernels.random import BATCH, Stream, fill_normals

Fields = NDArray[np.float64]  # shape (3, width, height): prey x, prey y and predators z
Flat = NDArray[np.float64]  # the same, flattened
Offsets = tuple[int, int, int, int]  # from a site to its four neighbours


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
def _prey_growth(own: float, rival: float, z: float, c: Coefficients) -> float:
    return c.mu * fma(-c.nu, own, fma(-c.beta, rival, fma(-c.alpha, z, 1.0)))


@inlined
def _renew(
    old: Flat, new: Flat, at: int, near: Offsets, growth: float, kick: float, c: Coefficients
) -> None:
    here = old[np.uint64(at)]
    across = old[np.uint64(at + near[0])] + old[np.uint64(at + near[1])]
    along = old[np.uint64(at + near[2])] + old[np.uint64(at + near[3])]
    exchange = c.diffusion * fma(-4.0, here, across + along)
    new[np.uint64(at)] = fma(here, fma(c.noise_amplitude, kick, growth), exchange)


@inlined
def _update_site(
    old: Flat, new: Flat, site: int, near: Offsets, kicks: NDArray, k: int, c: Coefficients
) -> None:
    sites = old.size // 3
    x, y, z = old[np.uint64(site)], old[np.uint64(sites + site)], old[np.uint64(2 * sites + site)]
    predator_growth = c.mu_z * fma(c.gamma, x + y, -1.0)
    _renew(old, new, site, near, _prey_growth(x, y, z, c), kicks[0, np.uint64(k)], c)
    _renew(old, new, sites + site, near, _prey_growth(y, x, z, c), kicks[1, np.uint64(k)], c)
    _renew(old, new, 2 * sites + site, near, predator_growth, kicks[2, np.uint64(k)], c)


@kernel
def iterate(fields: Fields, result: Fields, c: Coefficients, ceiling: float, stream: Stream) -> int:
    """Write the next state into `result`, clipped at zero.

    Returns how many values were clipped, or -1 if any passed `ceiling` or is not a number.

    It goes by blocks of rows that fit the cache. One long loop, which vectorises, treats a block
    as if it had no edges; the sites on an edge are then done again, with the same noise.
    """
    _, width, height = fields.shape
    old, new, sites = fields.ravel(), result.ravel(), width * height
    rows = min(width, max(1, BATCH // height))
    kicks = np.zeros((3, rows * height))
    noise = kicks.ravel()
    clipped, is_sound = 0, True
    for top in range(0, width, rows):
        first, end = top * height, min(top + rows, width) * height
        if c.noise_amplitude > 0:
            fill_normals(stream, noise)
        for site in range(max(first, height), min(end, sites - height)):
            _update_site(old, new, site, (-height, height, -1, 1), kicks, site - first, c)
        for x in range(top, min(top + rows, width)):
            up, down = -height * (x > 0), height * (x < width - 1)
            for y in range(0, height, max(height - 1, 1) if up and down else 1):
                # Beyond an edge a site is its own neighbour, and exchanges nothing with itself.
                near = (up, down, -np.int64(y > 0), np.int64(y < height - 1))
                _update_site(old, new, x * height + y, near, kicks, (x - top) * height + y, c)
        for start in (0, sites, 2 * sites):
            for at in range(np.uint64(start + first), np.uint64(start + end)):
                value = new[at]
                clipped += value < 0
                is_sound &= value <= ceiling
                new[at] = value if value > 0 else 0.0
    return clipped if is_sound else -1


@summing_kernel
def statistics(fields: Fields) -> tuple[float, float, float, float, float, float, float]:
    """The three means, and r12, r13, r23 and r123. A uniform field has no correlation: NaN."""
    xs, ys, zs = fields[0].ravel(), fields[1].ravel(), fields[2].ravel()
    x = y = z = xx = yy = zz = bb = xy = xz = yz = 0.0
    for i in range(xs.size):
        dx, dy, dz = _departure(xs, i), _departure(ys, i), _departure(zs, i)
        x, y, z = x + dx, y + dy, z + dz
        xx, yy, zz, bb = xx + dx * dx, yy + dy * dy, zz + dz * dz, bb + (dx + dy) * (dx + dy)
        xy, xz, yz = xy + dx * dy, xz + dx * dz, yz + dy * dz
    n = xs.size
    return (
        xs[0] + x / n,
        ys[0] + y / n,
        zs[0] + z / n,
        _correlation(n, x, y, xx, yy, xy),
        _correlation(n, x, z, xx, zz, xz),
        _correlation(n, y, z, yy, zz, yz),
        _correlation(n, x + y, z, bb, zz, xz + yz),
    )


@inlined
def _departure(values: Flat, i: int) -> float:
    """Sums are of departures from one site, so that a nearly uniform field loses no digits."""
    return values[i] - values[0]


@inlined
def _correlation(n: int, a: float, b: float, aa: float, bb: float, ab: float) -> float:
    spread = np.sqrt(aa - a * a / n) * np.sqrt(bb - b * b / n)
    return min(max((ab - a * b / n) / spread, -1.0), 1.0) if spread > 0 else np.nan
