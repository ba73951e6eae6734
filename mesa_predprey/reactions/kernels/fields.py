"""Time steps of the reaction-diffusion equations, several in one pass over the grid.

A pass moves down the grid like a wavefront. A level is an Euler step, or one of the four stages
of a Runge-Kutta step. As soon as three neighbouring rows of one level exist, the middle row of
the next follows from them, and takes the place of the oldest. So the rows in use form a short
ring, in which row x of level l has the slot x − l, and which stays in the cache.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.kernels.compiler import inlined
from mesa_predprey.core.kernels.intrinsics import LANES
from mesa_predprey.reactions.kernels.compiling import at, generated_kernel
from mesa_predprey.reactions.kernels.slopes import (
    FieldTerms,
    Rows,
    Stage,
    Table,
    euler_cells,
    even_constants,
    general_cells,
    staged_cells,
)

Fields = NDArray[np.float64]  # indexed [species, x, y]
Flat = NDArray[np.float64]

PERIODIC, NO_FLUX, ABSORBING = range(3)

# A dying species would else end among the denormal floats, which some processors are slow on.
_NEGLIGIBLE = 1e-290


class Pass(NamedTuple):
    time: float
    dt: float
    time_steps: int
    stages: int  # 1 for Euler's scheme, and 4 for Runge and Kutta's
    x_edge: int
    y_edge: int
    is_even: bool  # no constant is a map, and none can make a rate negative
    lowest: float  # the lowest sound rate or density
    ceiling: float


@inlined
def row_pitch(height: int) -> int:
    """A row starts LANES in, after its left ghost. Its right one may lie before the next row."""
    return LANES + (height + LANES - 1) // LANES * LANES


@inlined
def _set_ghosts(memory: Flat, start: int, species: int, height: int, edge: int) -> None:
    for index in range(species):
        row = start + index * row_pitch(height)
        left, right = memory[at(row)], memory[at(row + height - 1)]
        if edge == PERIODIC:
            left, right = right, left
        elif edge == ABSORBING:
            left = right = 0.0
        memory[at(row - 1)], memory[at(row + height)] = left, right


@inlined
def _stage(p: Pass, level: int, x: int, rows: Rows, spare: int, size: int) -> Stage:
    """From `spare` on, each time step has four rows' starts and running totals."""
    if p.stages == 1:
        time = p.time + level * p.dt
        return Stage(rows.above, rows.here, rows.here, spare, spare, p.dt, 0.0, time, p.lowest)
    base = spare + 2 * ((level & ~3) + (x & 3)) * size
    total, time, stage = base + size, p.time + (level >> 2) * p.dt, level & 3
    if stage == 0:
        here, half = rows.here, p.dt / 2
        return Stage(rows.above, here, here, total, base, half, p.dt / 6, time, p.lowest)
    # The later stages are trial states, whose rates may be negative.
    if stage == 3:
        return Stage(rows.above, total, total, total, base, p.dt / 6, 0.0, time + p.dt, -np.inf)
    reach = p.dt * stage / 2
    return Stage(rows.above, base, total, total, base, reach, p.dt / 3, time + p.dt / 2, -np.inf)


@inlined
def _map_rows(table: Table, x: int, width: int, pitch: int) -> Rows:
    """The table has a ghost row on either side."""
    here = (x % width + 1) * table.stride
    return Rows(here - table.stride, here, here + table.stride, pitch)


@inlined
def _advance_row(
    terms: FieldTerms, memory: Flat, rows: Rows, stage: Stage, table: Table, p: Pass, place: Any
) -> bool:
    x, width, height = place
    is_sound = True
    if not p.is_even:
        maps = table, _map_rows(table, x, width, rows.pitch)
        for y in range(0, height, LANES):
            is_sound &= general_cells(terms, memory, rows, stage, maps, y, height)
        return is_sound
    even = even_constants(terms, table)
    if p.stages == 1:
        for y in range(0, height, LANES):
            is_sound &= euler_cells(terms, memory, rows, stage, even, y, height)
    else:
        for y in range(0, height, LANES):
            is_sound &= staged_cells(terms, memory, rows, stage, even, y, height)
    return is_sound


@inlined
def _read_row(source: Fields, x: int, memory: Flat, start: int) -> None:
    species, _, height = source.shape
    for index in range(species):
        row = start + index * row_pitch(height)
        for y in range(LANES):  # the lanes beyond the grid are computed too
            memory[at(row + (height - 1) // LANES * LANES + y)] = 0.0
        for y in range(height):
            memory[at(row + y)] = source[index, at(x), y]


@inlined
def _write_row(memory: Flat, start: int, target: Fields, x: int, p: Pass) -> bool:
    species, _, height = target.shape
    is_sound = True
    for index in range(species):
        row = start + index * row_pitch(height)
        for y in range(height):
            value = memory[at(row + y)]
            is_sound &= (value >= p.lowest) & (value <= p.ceiling)
            target[index, at(x), y] = 0.0 if abs(value) < _NEGLIGIBLE else value
    return is_sound


@generated_kernel
def advance_rows(
    terms: FieldTerms, source: Fields, target: Fields, first: int, end: int, table: Table, p: Pass
) -> bool:
    """Write into `target` the rows from `first` up to `end`, some time steps after `source`.

    Returns whether they and the rates were sound: numbers, not negative and not above the ceiling.
    """
    species, width, height = source.shape
    levels, pitch, wraps = p.time_steps * p.stages, row_pitch(height), p.x_edge == PERIODIC
    size = species * pitch
    ring = (2 * levels + 1) * size
    zeros, spare = ring + LANES, ring + size + LANES
    memory = np.empty(spare + (1 if p.stages == 1 else 2 * levels) * size + LANES)
    memory = memory[-(np.int64(memory.ctypes.data) // 8) % LANES :]  # rows fill whole cache lines
    for index in range(size):
        memory[at(zeros + index)] = 0.0

    is_sound, newest_slot = True, LANES
    for newest in range(first - levels if wraps else max(first - levels, 0), end + levels):
        newest_slot = below = newest_slot + size if newest_slot + size < ring else LANES
        if wraps or newest < width:
            _read_row(source, newest % width, memory, below)
            _set_ghosts(memory, below, species, height, p.y_edge)
        for level in range(levels):
            x = newest - level - 1
            if x < first - (levels - 1 - level) or (x < 0 and not wraps):
                break
            here = below - size if below > size else below - size + ring
            above = here - size if here > size else here - size + ring
            if wraps or x < width:
                rows = Rows(above, here, below, pitch)
                stage = _stage(p, level, x, rows, spare, size)
                if not wraps:
                    beyond = zeros if p.x_edge == ABSORBING else here
                    rows = Rows(
                        above if x else beyond, here, below if x < width - 1 else beyond, pitch
                    )
                is_sound &= _advance_row(terms, memory, rows, stage, table, p, (x, width, height))
                _set_ghosts(memory, above, species, height, p.y_edge)
                if level == levels - 1:
                    is_sound &= _write_row(memory, above, target, x, p)
            below = above
    return is_sound
