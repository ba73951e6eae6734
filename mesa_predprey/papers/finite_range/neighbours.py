"""Exact counts of the points within a range, on the unit ring or torus, without all pairs.

The points are sorted into rows × columns cells; the ring is a single row. Seen from one cell,
another lies wholly within range (the core), wholly beyond it, or on the rim. The core's points
are a lower bound on the count, and with the rim's an upper bound. A birth or death needs only
to know whether the count passes a threshold, and the bounds nearly always settle that. Only
when they do not are the rim's points measured one by one.
"""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.kernels.compiler import inlined, kernel, out_of_line

Points = NDArray[np.float64]  # shape (n, dimensions), within [0, 1)
Counts = NDArray[np.int32]

_MOST_COLUMNS = {1: 2**15, 2: 2**10}
_POINTS_PER_CELL = {1: 8, 2: 0.5}
_SLACK = 1e-12  # a cell that rounding could place on either side goes to the rim


class Neighbours(NamedTuple):
    points: Points  # sorted by cell
    starts: Counts  # where each cell begins in `points`
    columns: int
    rows: int
    squared_range: float
    stencil: NDArray[np.int64]  # per row in reach: its offset, and half-widths of core and rim
    lower: Counts  # per cell
    upper: Counts


def find_neighbours(points: Points, reach: float) -> Neighbours:
    """Prepare to count, around any place, the `points` that are nearer than `reach`."""
    count, dimensions = points.shape
    wanted = max(1.0, count / _POINTS_PER_CELL[dimensions]) ** (1 / dimensions)
    # A power of two, so that a coordinate times it is exact.
    columns = min(2 ** round(math.log2(wanted)), _MOST_COLUMNS[dimensions])
    rows = columns ** (dimensions - 1)
    if dimensions == 1 and reach >= 0.5:
        reach = 1.0  # everyone, even at the exact antipode
    ordered, starts = _sort_into_cells(points, columns, rows)
    stencil = _stencil(columns, rows, reach)
    lower, upper = _bounds(starts, columns, rows, stencil)
    return Neighbours(ordered, starts, columns, rows, reach * reach, stencil, lower, upper)


@functools.lru_cache(maxsize=64)
def _stencil(columns: int, rows: int, reach: float) -> NDArray[np.int64]:
    """Each row in reach once. A half-width of -1 is no cell; one of columns // 2 is the row."""
    offsets = np.arange(-((rows - 1) // 2), rows // 2 + 1)
    is_torus = rows > 1 or columns == 1
    far_side = np.minimum((np.abs(offsets) + 1) / rows, 0.5) * is_torus
    near_side = np.maximum(np.abs(offsets) - 1, 0) / rows
    core_reach = np.sqrt(np.maximum(max(reach - _SLACK, 0) ** 2 - far_side**2, 0))
    rim_reach = np.sqrt(np.maximum((reach + _SLACK) ** 2 - near_side**2, 0))
    core = np.where(core_reach > 0.5, columns, np.floor(core_reach * columns) - 1)
    half_widths = np.minimum([core, np.floor(rim_reach * columns) + 1], columns // 2)
    stencil = np.column_stack([offsets, *half_widths])[rim_reach > 0]
    return np.ascontiguousarray(stencil, np.int64)


@inlined
def cell_of(points: Points, i: int, columns: int) -> np.uint64:
    cell = np.int64(points[i, 0] * columns)
    if points.shape[1] == 2:
        cell += np.int64(points[i, 1] * columns) * columns
    return np.uint64(cell)


@kernel
def _sort_into_cells(points: Points, columns: int, rows: int) -> tuple[Points, Counts]:
    """A counting sort."""
    starts = np.zeros(rows * columns + 1, np.int32)
    for i in range(len(points)):
        starts[cell_of(points, i, columns)] += 1
    for cell in range(1, starts.size):
        starts[cell] += starts[cell - 1]
    ordered = np.empty(points.shape)
    for i in range(len(points)):
        cell = cell_of(points, i, columns)
        starts[cell] -= 1
        copy_point(points, i, ordered, np.uint64(starts[cell]))
    return ordered, starts


@inlined
def copy_point(source: Points, i: int, target: Points, j: int) -> None:
    target[j, 0] = source[i, 0]
    if source.shape[1] == 2:
        target[j, 1] = source[i, 1]


@kernel
def _bounds(
    starts: Counts, columns: int, rows: int, stencil: NDArray[np.int64]
) -> tuple[Counts, Counts]:
    lower, upper = np.zeros(rows * columns, np.int32), np.zeros(rows * columns, np.int32)
    running = np.empty(3 * columns, np.int32)  # running counts over three laps of one row
    for row in range(rows):
        first = row * columns
        total = starts[first + columns] - starts[first]
        for lap in range(3):
            for column in range(columns):
                before = starts[np.uint64(first + column)] - starts[first]
                running[np.uint64(lap * columns + column)] = before + (lap - 1) * total
        for k in range(len(stencil)):
            seen_from = (row - stencil[k, 0]) % rows * columns
            _add_window(lower, seen_from, running, columns, stencil[k, 1])
            _add_window(upper, seen_from, running, columns, stencil[k, 2])
    return lower, upper


@inlined
def _add_window(bound: Counts, first: int, running: Counts, columns: int, half_width: int) -> None:
    left, right = _window(columns, half_width, columns)
    for column in range(columns):
        inside = running[np.uint64(right + column)] - running[np.uint64(left + column)]
        bound[np.uint64(first + column)] += inside


@inlined
def _window(centre: int, half_width: int, columns: int) -> tuple[int, int]:
    """The columns from `left` up to `right`, not yet wrapped, with none of them twice."""
    left = centre - max(half_width, 0)
    return left, left + max(min(2 * half_width + 1, columns), 0)


@out_of_line
def _exceeds(near: Neighbours, places: Points, i: int, rate: float, luck: float) -> bool:
    """Whether `rate × count > luck` at `places[i]`. Each row measured narrows the bounds."""
    cell = np.int64(cell_of(places, i, near.columns))
    row, column = cell // near.columns, cell % near.columns
    x, y = places[i, 0], places[i, -1]
    lower, upper = near.lower[cell], near.upper[cell]
    for k in range(len(near.stencil)):
        if luck < rate * lower or luck >= rate * upper:
            break
        first = ((row + near.stencil[k, 0]) & (near.rows - 1)) * near.columns
        core_left, core_right = _window(column, near.stencil[k, 1], near.columns)
        left, right = _window(column, near.stencil[k, 2], near.columns)
        if core_right - core_left < near.columns:
            for begin, end in ((left, core_left), (core_right, right)):
                inside, total = _count_in_cells(near, first, begin, end, x, y)
                lower, upper = lower + inside, upper - (total - inside)
    return luck < rate * lower


@inlined
def _count_in_cells(
    near: Neighbours, first: int, left: int, right: int, x: float, y: float
) -> tuple[int, int]:
    """How many points of these cells are in range, and how many there are."""
    inside = total = 0
    while left < right:  # twice where the columns wrap round
        column = left & (near.columns - 1)
        cells = min(right - left, near.columns - column)
        begin, end = near.starts[first + column], near.starts[first + column + cells]
        for j in range(np.uint64(begin), np.uint64(end)):
            squared = _gap(near.points[j, 0], x) ** 2
            if near.points.shape[1] == 2:
                squared += _gap(near.points[j, 1], y) ** 2
            inside += squared < near.squared_range
        left, total = left + cells, total + (end - begin)
    return inside, total


@inlined
def _gap(a: float, b: float) -> float:
    return min(abs(a - b), 1.0 - abs(a - b))


@inlined
def happens(near: Neighbours, places: Points, i: int, rate: float, luck: float) -> bool:
    """Whether `luck < rate × count` at `places[i]`: an event of chance min(1, rate × count)."""
    cell = cell_of(places, i, near.columns)
    surely, possibly = luck < rate * near.lower[cell], luck < rate * near.upper[cell]
    if surely != possibly:
        return _exceeds(near, places, i, rate, luck)
    return surely
