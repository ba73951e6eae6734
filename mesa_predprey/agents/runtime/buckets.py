"""An index of the agents in continuous space: for each kind, their positions sorted into buckets.

The space is cut into strips along y, and each strip into buckets along x. A line is one strip.
The positions of a bucket lie side by side in memory, and so do those of a run of buckets. Among
them are holes, so that an agent can come or go without moving many others.

A kind's index is made when it is first asked for. Moves, births and deaths keep it up to date,
until so many have passed unasked, or holes are so far to seek, that making it anew is cheaper.
"""

import math

import numpy as np

from mesa_predprey.agents.runtime.primitives import CHUNK, in_python
from mesa_predprey.agents.runtime.table import NOBODY, LimitReached, Table
from mesa_predprey.agents.runtime.totals import Totals

_PER_BUCKET = 2  # agents, on average
_SHAPE = 16  # a bucket's height over its width: to visit a strip costs as much as many agents
_FREE_SEARCH = 16  # slots that may be passed for a hole before it counts against the index


class Buckets:
    """An agent's site is its slot. A slot holds a position and a row, or NaN and NOBODY."""

    room: int  # for so many agents of each kind,
    slots: int  # with so many slots
    x: "memoryview[float]"
    y: "memoryview[float]"
    rows: memoryview
    starts: memoryview  # each bucket's first slot
    waiting: memoryview
    totals: Totals

    def __init__(self, table: Table, dimensions: int, size: float) -> None:
        self.table, self.dimensions, self.size = table, dimensions, size
        self.strips, self.columns, self.made_for, self.patience, self.debt = (
            np.zeros(table.kinds, np.int64).data for _ in range(5)
        )
        self._allocate(16)

    def first_slot(self, kind: int, bucket: int) -> int:
        return self.starts[kind * self.room + bucket]

    def refresh(self, kind: int) -> None:
        """See to it that a kind's index is there, and fits the number of its agents."""
        heads, made_for = self.table.heads[kind] + 1, self.made_for[kind]
        if not (self.patience[kind] and made_for <= 4 * heads and heads <= 4 * made_for):
            self._make(kind, heads)
        self.patience[kind] = 16 + (self.table.used[0] >> 4)

    def forget(self, kind: int) -> None:
        self.patience[kind] = 0

    def add(self, row: int) -> None:
        kind = self.table.kind[row]
        if self.patience[kind]:
            self.patience[kind] -= 1
            bucket = self._bucket(kind, row)
            if slot := self._hole_in(kind, bucket):
                self._fill(slot, row)
                self.totals.add(kind, bucket, 1)
            else:
                self.forget(kind)

    def remove(self, row: int) -> None:
        """Call it while the agent is still where it was added."""
        kind, slot = self.table.kind[row], self.table.site[row]
        if self.patience[kind]:
            self.patience[kind] -= 1
            self.x[slot], self.rows[slot] = math.nan, NOBODY
            self.totals.add(kind, self._bucket(kind, row), -1)

    def _bucket(self, kind: int, row: int) -> int:
        strips, columns, position = self.strips[kind], self.columns[kind], self.table.columns
        strip = min(int(position.y[row] * (strips / self.size)), strips - 1)
        return strip * columns + min(int(position.x[row] * (columns / self.size)), columns - 1)

    def _fill(self, slot: int, row: int) -> None:
        self.x[slot], self.y[slot] = self.table.columns.x[row], self.table.columns.y[row]
        self.rows[slot], self.table.site[row] = row, slot

    def _hole_in(self, kind: int, bucket: int) -> int:
        """A free slot in a bucket, brought there from a later one if need be. Or else 0."""
        hole = first = self.first_slot(kind, bucket)
        while self.rows[hole]:
            hole += 1
        self.debt[kind] = max(0, self.debt[kind] + hole - first - _FREE_SEARCH)
        end = self.first_slot(kind, self.strips[kind] * self.columns[kind])
        if hole >= end or self.debt[kind] > 4 * self.table.used[0]:
            return 0
        holder = bucket
        while self.first_slot(kind, holder + 1) <= hole:
            holder += 1
        while holder > bucket:  # each bucket on the way gives up its first slot
            first = self.first_slot(kind, holder)
            if first != hole:
                self._fill(hole, self.rows[first])
            hole, self.starts[kind * self.room + holder] = first, first + 1
            holder -= 1
        return hole

    def _make(self, kind: int, heads: int) -> None:
        if heads >= self.room:
            self._allocate(heads + heads // 2)
        table, most = self.table, 1 + heads // _PER_BUCKET
        strips = 1 if self.dimensions == 1 else max(1, int(math.sqrt(most / _SHAPE)))
        self.strips[kind], self.columns[kind] = strips, most // strips
        self.made_for[kind], self.debt[kind] = heads, 0
        buckets, origin = strips * (most // strips), kind * self.room

        self.totals.clear(kind, buckets)
        waiting = 0
        for row in range(1, table.used[0]):  # without a branch, since the kinds are mixed
            self.waiting[waiting] = row
            waiting += table.kind[row] == kind
        for place in range(waiting):
            row = self.waiting[place]
            table.site[row] = self._bucket(kind, row)
            self.totals.note(kind, table.site[row])

        # Each start is put at its bucket's end, and is moved down as the bucket is filled.
        first, count = 1 + kind * self.slots, 0
        for bucket in range(buckets):
            count += self.totals.noted(kind, bucket)
            self.starts[origin + bucket] = first + count + (count + bucket) // 5
        end = self.starts[origin + buckets] = self.starts[origin + buckets - 1] + 1
        for slot in range(first, end + CHUNK):
            self.x[slot], self.rows[slot] = math.nan, NOBODY
        for place in range(waiting):
            row = self.waiting[place]
            self.starts[origin + table.site[row]] -= 1
            self._fill(self.starts[origin + table.site[row]], row)
        self.totals.add_up(kind, buckets)

    def clear(self) -> None:
        """Forget every kind. For Python only."""
        np.asarray(self.patience)[:] = 0

    @in_python
    def _allocate(self, room: int) -> None:
        """Memory that a kind never touches costs nothing."""
        kinds, slots = self.table.kinds, room + 2 * room // 5 + 2 * CHUNK
        if kinds * slots >= 2**31:
            raise LimitReached("memory_limit")
        self.clear()
        vars(self).update(  # in one go, so that not even Ctrl-C leaves some of them behind
            room=room,
            slots=slots,
            x=np.zeros(kinds * slots).data,
            y=np.zeros(kinds * slots).data,
            rows=np.zeros(kinds * slots, np.int32).data,
            starts=np.zeros(kinds * room, np.int32).data,
            waiting=np.zeros(room, np.int32).data,
            totals=Totals(kinds, room),
        )
