"""Continuous space in one or two dimensions, with exact counts of neighbours.

A disc covers most of its buckets whole. Those are counted from running totals, and only the
agents in the buckets on its rim are measured. So on a line the cost of a count does not grow with
the number of neighbours, and on a plane it grows with their square root.
"""

import math
from typing import NoReturn

from mesa_predprey.agents.runtime.buckets import Buckets
from mesa_predprey.agents.runtime.primitives import CHUNK, count_close, in_python, prefetch
from mesa_predprey.agents.runtime.table import Table
from mesa_predprey.errors import InputError

_MARGIN = 1e-9  # of the space's size; far more than rounding can move a point or a rim
_HALF_A_LAST_DIGIT = 2.0**-53 * (1 + 2.0**-52)  # a number times this, added to it, gives the next

Run = tuple[
    int, int, int, int
]  # where it starts, where its whole buckets start and end, and its end


class Space:
    """Positions are the table's columns x and y. On a line, y is 0."""

    def __init__(self, table: Table, dimensions: int, size: float, periodic: bool) -> None:
        self.table, self.dimensions, self.size, self.periodic = table, dimensions, size, periodic
        self.way_round = size if periodic else math.inf
        self.buckets = Buckets(table, dimensions, size)

    # Coming, going and moving.

    def enter(self, row: int) -> None:
        self.buckets.add(row)

    def leave(self, row: int) -> None:
        self.buckets.remove(row)

    def move(self, row: int, x: float, y: float) -> None:
        x, y = self._inside(x), self._inside(y) if self.dimensions == 2 else 0.0
        self.leave(row)
        self.table.columns.x[row], self.table.columns.y[row] = x, y
        self.enter(row)

    def renumber(self, row: int) -> None:
        """The agent in `row` had another row until now."""
        self.buckets.forget(self.table.kind[row])

    def prepare(self, row: int) -> None:
        """Fetch what the agent in `row` is likely to need soon."""
        prefetch(self.buckets.x, self.table.site[row])

    def prepare_neighbours(self, row: int) -> None:
        """There is no telling which they will be."""

    def clear(self) -> None:
        self.buckets.clear()

    def _inside(self, place: float) -> float:
        size = self.size
        if 0 <= place < size or (place == size and not self.periodic):
            return place
        if not (self.periodic and math.isfinite(place)):
            _refuse_outside(place, size)
        return place % size % size  # twice, since -1e-20 % 1 rounds to 1

    # Measuring.

    def between(self, x: float, y: float, other_x: float, other_y: float) -> float:
        return math.sqrt(self._square(x, y, other_x, other_y))

    def count(self, row: int, kind: int, radius: float) -> int:
        """The number of others of a kind within `radius` of the agent in `row`."""
        self.buckets.refresh(kind)
        x, y, limit = self.table.columns.x[row], self.table.columns.y[row], _square_limit(radius)
        buckets, total = self.buckets, -1 if self.table.kind[row] == kind else 0
        for strip in self._strips(kind, y, radius):
            run = self._run(kind, x, y, strip, radius)
            for lap in range(1 + (run[3] > buckets.columns[kind])):
                start, whole_start, whole_end, end = self._part(kind, strip, run, lap)
                total += buckets.totals.between(kind, whole_start, whole_end)
                total += self._measure(kind, start, whole_start, (x, y), limit)
                total += self._measure(kind, whole_end, end, (x, y), limit)
        return total

    def within(self, row: int, kind: int, radius: float) -> list[int]:
        """The rows of those others, in no useful order."""
        self.buckets.refresh(kind)
        x, y, limit = self.table.columns.x[row], self.table.columns.y[row], _square_limit(radius)
        buckets, rows = self.buckets, []
        for strip in self._strips(kind, y, radius):
            run = self._run(kind, x, y, strip, radius)
            for lap in range(1 + (run[3] > buckets.columns[kind])):
                start, _, _, end = self._part(kind, strip, run, lap)
                for slot in range(buckets.first_slot(kind, start), buckets.first_slot(kind, end)):
                    is_within = self._square(x, y, buckets.x[slot], buckets.y[slot]) <= limit
                    if is_within and buckets.rows[slot] != row:
                        rows.append(buckets.rows[slot])
        return rows

    def nearest(self, row: int, kind: int, radius: float, best: int) -> int:
        """The nearest of those others and of `best`, which may be NOBODY. Ties go to the older."""
        least = self._distance(row, best) if best else radius
        share = 1 / (self.table.heads[kind] + 1)
        reach = self.size * (share if self.dimensions == 1 else math.sqrt(share))
        while True:
            for other in self.within(row, kind, min(reach, least)):
                distance = self._distance(row, other)
                if not best or distance < least or (distance == least and other < best):
                    best, least = other, distance
            if reach >= least:
                return best
            reach *= 2

    def _distance(self, row: int, other: int) -> float:
        columns = self.table.columns
        return self.between(columns.x[row], columns.y[row], columns.x[other], columns.y[other])

    def _square(self, x: float, y: float, other_x: float, other_y: float) -> float:
        dx, dy = self._apart(x, other_x), self._apart(y, other_y)
        return dx * dx + dy * dy

    def _apart(self, a: float, b: float) -> float:
        gap = abs(a - b)
        return min(gap, self.way_round - gap)

    def _measure(
        self, kind: int, start: int, end: int, centre: tuple[float, float], limit: float
    ) -> int:
        """How many agents in these buckets are within reach."""
        buckets, count = self.buckets, 0
        last = buckets.first_slot(kind, end)
        for first in range(buckets.first_slot(kind, start), last, CHUNK):
            starts = first, first * (self.dimensions - 1)  # on a line, any zeros will do for y
            count += count_close(
                buckets.x, buckets.y, starts, last - first, centre, self.way_round, limit
            )
        return count

    # The buckets that a disc touches: a run of them in each of some strips.

    def _strips(self, kind: int, y: float, radius: float) -> range:
        """On a periodic space their numbers may run past the last, and then go round."""
        strips = self.buckets.strips[kind]
        reach, scale = radius + _MARGIN * self.size, strips / self.size
        start, end = math.floor((y - reach) * scale), math.floor((y + reach) * scale) + 1
        if not self.periodic:
            return range(max(start, 0), min(end, strips))
        if end - start >= strips:
            return range(strips)
        return range(start + strips * (start < 0), end + strips * (start < 0))

    def _part(self, kind: int, strip: int, run: Run, lap: int) -> Run:
        """The buckets of a run before the edge of the space, or in its second lap beyond it."""
        columns = self.buckets.columns[kind]
        first = self._wrapped(kind, strip) * columns
        shift, last = first - lap * columns, first + columns
        return (
            max(run[0] + shift, first),
            max(min(run[1] + shift, last), first),
            max(min(run[2] + shift, last), first),
            min(run[3] + shift, last),
        )

    def _wrapped(self, kind: int, strip: int) -> int:
        strips = self.buckets.strips[kind]
        return strip - strips * (strip >= strips)

    def _run(self, kind: int, x: float, y: float, strip: int, radius: float) -> Run:
        """In columns. It starts within the strip, and is at most as long."""
        outer, inner = radius + _MARGIN * self.size, radius - _MARGIN * self.size
        if self.dimensions == 2:
            half = 0.5 * self.size / self.buckets.strips[kind]
            gap = self._apart(y, (2 * self._wrapped(kind, strip) + 1) * half)
            near, far = max(gap - half, 0.0), gap + half
            outer = math.sqrt(max(outer * outer - near * near, 0.0))
            inner = math.sqrt(max(inner - far, 0.0) * abs(inner + far))
        columns = self.buckets.columns[kind]
        scale, longest = columns / self.size, self.size * (0.75 if self.periodic else 2.0)
        outer, inner = min(outer, longest), min(inner, longest)
        start, end = math.floor((x - outer) * scale), math.floor((x + outer) * scale) + 1
        whole_start, whole_end = math.ceil((x - inner) * scale), math.floor((x + inner) * scale)
        if not self.periodic:
            start, end = min(max(start, 0), columns - 1), min(end, columns)
            whole_start, whole_end = max(whole_start, 0), min(whole_end, columns)
        if whole_start >= whole_end:
            whole_start, whole_end, end = start, start, min(end, start + columns)
        elif end - start > columns:  # the two ends of the rim meet
            start, end = whole_start, whole_start + columns
            whole_end = min(whole_end, end)
        shift = columns * ((start < 0) - (start >= columns))
        return start + shift, whole_start + shift, whole_end + shift, end + shift


def _square_limit(radius: float) -> float:
    """The largest number whose root is at most `radius`, so that counts agree with distances."""
    limit = radius * radius
    while limit < (above := limit + limit * _HALF_A_LAST_DIGIT) and math.sqrt(above) <= radius:
        limit = above
    return limit


@in_python
def _refuse_outside(place: float, size: float) -> NoReturn:
    if not math.isfinite(place):
        raise InputError(f"A position must be made of finite numbers, not of {place}.")
    raise InputError(
        f"The coordinate {place!r} is beyond the walls, which are at 0 and {size:g}. "
        "Test the move first, or shorten it with min and max."
    )
