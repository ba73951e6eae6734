"""Forward Euler steps of Eq. 3 with the five-point Laplacian, several in one pass.

A pass moves down the grid like a wavefront. As soon as three neighbouring rows of one time level
exist, the middle row of the next level follows from them. So each level needs three rows of
memory, and all of them stay in the cache. Rows beyond the edge are the grid's own, wrapped or
mirrored, which is exactly what the boundary asks for.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.kernels.compiler import inlined, kernel

Fields = NDArray[np.float64]  # shape (2, width, height): prey U and predators V

_LINE = 8  # floats in a cache line

# A dying species would else end among the denormal floats, which some processors are slow on.
_NEGLIGIBLE = 1e-290


class Coefficients(NamedTuple):
    """The terms of Eq. 3. All but `beta` include the time step."""

    alpha_dt: float
    beta: float
    beta_dt: float
    gamma_dt: float
    prey_mixing: float  # D dt / dx²
    predator_mixing: float


@inlined
def _laplacian(rows: Fields, above: int, here: int, below: int, y: int) -> float:
    # Summed in pairs, so that a mirrored row comes out the same to the last bit.
    across = rows[np.uint64(above + y)] + rows[np.uint64(below + y)]
    along = rows[np.uint64(here + y - 1)] + rows[np.uint64(here + y + 1)]
    return (across + along) - 4.0 * rows[np.uint64(here + y)]


@kernel
def _euler_row(
    old: Fields, above: int, here: int, below: int, new: Fields, to: int, stride: int, height: int,
    c: Coefficients,
) -> None:  # fmt: skip
    """A row of U starts at the given index, and its row of V `stride` further on."""
    for y in range(height):
        u, v = old[np.uint64(here + y)], old[np.uint64(here + stride + y)]
        meals = u * v / (1.0 + c.beta * u)
        u_mixing = c.prey_mixing * _laplacian(old, above, here, below, y)
        v_mixing = c.predator_mixing * _laplacian(old, above, here, below, stride + y)
        new[np.uint64(to + y)] = u + c.alpha_dt * (u * (1.0 - u) - meals) + u_mixing
        new[np.uint64(to + stride + y)] = v + (c.beta_dt * meals - c.gamma_dt * v) + v_mixing


@inlined
def _set_ghosts(rows: Fields, at: int, stride: int, height: int, periodic: bool) -> None:
    for first in (at, at + stride):
        last = first + height - 1
        rows[first - 1] = rows[last if periodic else first]
        rows[last + 1] = rows[first if periodic else last]


@inlined
def _row_on_grid(x: int, width: int, periodic: bool) -> int:
    if periodic:
        return x % width
    x %= 2 * width
    return min(x, 2 * width - 1 - x)


@kernel
def euler_pass(
    source: Fields,
    target: Fields,
    first: int,
    end: int,
    depth: int,
    c: Coefficients,
    periodic: bool,
) -> None:
    """Write into `target` the rows from `first` up to `end`, `depth` time steps after `source`."""
    _, width, height = source.shape
    stride = (height + 2 * _LINE) // _LINE * _LINE  # a row and its ghosts, in whole cache lines
    slot = 2 * stride
    memory = np.empty((depth + 1) * 3 * slot + 2 * _LINE)
    origin = _LINE + -(np.int64(memory.ctypes.data) // 8) % _LINE

    for turn in range(end - first + 2 * depth):
        newest, middle, oldest = turn % 3 * slot, (turn + 2) % 3 * slot, (turn + 1) % 3 * slot
        x, at = _row_on_grid(first - depth + turn, width, periodic), origin + newest
        for species in range(2):
            for y in range(height):
                memory[np.uint64(at + species * stride + y)] = source[species, x, y]

        for level in range(min(depth, turn // 2)):
            _set_ghosts(memory, at, stride, height, periodic)
            rows = origin + level * 3 * slot
            at = rows + 3 * slot + newest
            _euler_row(
                memory, rows + oldest, rows + middle, rows + newest, memory, at, stride, height, c
            )
        _set_ghosts(memory, at, stride, height, periodic)

        if turn >= 2 * depth:
            for species in range(2):
                for y in range(height):
                    value = memory[np.uint64(at + species * stride + y)]
                    value = 0.0 if abs(value) < _NEGLIGIBLE else value
                    target[species, first + turn - 2 * depth, y] = value


@kernel
def survey(field: NDArray[np.float64], low: float, high: float) -> tuple[float, bool]:
    """The mean of a field, and whether all of it lies from `low` to `high`."""
    width, height = field.shape
    sums, strays = np.zeros(height), 0  # a sum for each column, so that the loop is vectorised
    for x in range(width):
        for y in range(height):
            sums[y] += field[x, y]
            strays += not ((field[x, y] >= low) & (field[x, y] <= high))
    total = 0.0
    for y in range(height):
        total += sums[y]
    return total / field.size, strays == 0
