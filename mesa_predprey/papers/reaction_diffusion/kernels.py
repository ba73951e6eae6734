"""Forward Euler steps of Eq. 3 with the five-point Laplacian, several in one pass.

A pass moves down the grid like a wavefront. As soon as three neighbouring rows of one time level
exist, the middle row of the next level follows from them, and takes the place of the oldest. So
each level needs two rows of memory, and all of them stay in the cache. Rows beyond the edge are
the grid's own, wrapped or mirrored, which is exactly what the boundary asks for.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.kernels.compiler import inlined, kernel, summing_kernel
from mesa_predprey.core.kernels.intrinsics import fma

Fields = NDArray[np.float64]  # shape (2, width, height): prey U and predators V
Row = NDArray[np.float64]
Three = tuple[Row, Row, Row]

_LINE = 8  # floats in a cache line

# A dying species would else end among the denormal floats, which some processors are slow on.
_NEGLIGIBLE = 1e-290

_LOWEST = -1e-9  # below this is no rounding error: predation has outrun the time step


class Coefficients(NamedTuple):
    """An Euler step with its terms gathered, where meals = U V / (1 + βU) and Σ is over neighbours:

    U′ = U (prey_kept − α dt U) − α dt meals + prey_mixing ΣU
    V′ = V predators_kept + β dt meals + predator_mixing ΣV
    """

    beta: float
    alpha_dt: float
    beta_dt: float
    prey_mixing: float  # D_U dt / dx²
    predator_mixing: float
    prey_kept: float  # 1 + α dt − 4 prey_mixing
    predators_kept: float  # 1 − γ dt − 4 predator_mixing
    ceiling: float  # the highest sound density


@inlined
def _neighbours(above: Row, here: Row, below: Row, y: int) -> float:
    # Summed in pairs, so that a mirrored row comes out the same to the last bit.
    return (above[y + _LINE] + below[y + _LINE]) + (here[y + _LINE - 1] + here[y + _LINE + 1])


@inlined
def _euler_row(u_rows: Three, v_rows: Three, height: int, c: Coefficients) -> None:
    """Of three neighbouring rows, write the middle one's successor over the first."""
    for y in range(height):
        u, v = u_rows[1][y + _LINE], v_rows[1][y + _LINE]
        meals = u * v / fma(c.beta, u, 1.0)
        u_gain = fma(-c.alpha_dt, meals, c.prey_mixing * _neighbours(*u_rows, y))
        v_gain = fma(c.beta_dt, meals, c.predator_mixing * _neighbours(*v_rows, y))
        u_rows[0][y + _LINE] = fma(u, fma(-c.alpha_dt, u, c.prey_kept), u_gain)
        v_rows[0][y + _LINE] = fma(v, c.predators_kept, v_gain)


@inlined
def _three(rows: NDArray, species: int, above: int, here: int, below: int) -> Three:
    return rows[above, species], rows[here, species], rows[below, species]


@inlined
def _set_ghosts(rows: NDArray, slot: int, height: int, periodic: bool) -> None:
    first, last = np.uint64(_LINE), np.uint64(_LINE + height - 1)
    for species in range(2):
        rows[slot, species, _LINE - 1] = rows[slot, species, last if periodic else first]
        rows[slot, species, np.uint64(_LINE + height)] = rows[
            slot, species, first if periodic else last
        ]


@inlined
def _rise(
    rows: NDArray, held: NDArray, slot: int, turn: int, height: int, c: Coefficients, periodic: bool
) -> int:
    """Pass a new row up through the time levels. Returns the slot of the row that comes out."""
    for level in range(min(len(held), turn // 2 + 1)):
        _set_ghosts(rows, slot, height, periodic)
        above, here = held[level, 0], held[level, 1]
        if turn >= 2 * level + 2:
            _euler_row(
                _three(rows, 0, above, here, slot), _three(rows, 1, above, here, slot), height, c
            )
        held[level, 0], held[level, 1], slot = here, slot, above
    return slot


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
) -> bool:
    """Write into `target` the rows from `first` up to `end`, `depth` time steps after `source`.

    Returns whether they are sound: numbers, not negative and not above the ceiling.
    """
    _, width, height = source.shape
    # A row starts a cache line in, after its left ghost, and fills whole lines.
    shape = (2 * depth + 1, 2, (height + 2 * _LINE) // _LINE * _LINE)
    memory = np.empty(shape[0] * shape[1] * shape[2] + _LINE)
    skip = -(np.int64(memory.ctypes.data) // 8) % _LINE
    rows = memory[skip : skip + memory.size - _LINE].reshape(shape)
    held = np.empty((depth, 2), np.uint64)  # the slots of each level's two rows
    for level in range(depth):
        held[level, 0], held[level, 1] = 2 * level + 1, 2 * level + 2
    slot, is_sound = np.uint64(0), True

    for turn in range(end - first + 2 * depth):
        x = _row_on_grid(first - depth + turn, width, periodic)
        for species in range(2):
            for y in range(height):
                rows[slot, species, y + _LINE] = source[species, x, y]
        slot = _rise(rows, held, slot, turn, height, c, periodic)
        for species in range(2 if turn >= 2 * depth else 0):
            for y in range(height):
                value = rows[slot, species, y + _LINE]
                is_sound &= (value >= _LOWEST) & (value <= c.ceiling)
                value = 0.0 if abs(value) < _NEGLIGIBLE else value
                target[species, first + turn - 2 * depth, y] = value
    return is_sound


@summing_kernel
def means(fields: Fields) -> tuple[float, float]:
    """The means of U and V."""
    prey, predators = fields[0].ravel(), fields[1].ravel()
    prey_sum = predator_sum = 0.0
    for i in range(prey.size):
        prey_sum += prey[i]
        predator_sum += predators[i]
    return prey_sum / prey.size, predator_sum / prey.size
