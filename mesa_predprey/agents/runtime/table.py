"""The table of a model's agents: a row for each, of whatever class, oldest first.

A newborn always takes a new row at the end, and a removed agent keeps its row until the table is
closed up, which happens only while no rule runs. So a row's number is a safe handle for a whole
turn, even if the table has grown meanwhile.
"""

from collections.abc import Callable, Mapping, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np

from mesa_predprey.agents.runtime.primitives import in_python
from mesa_predprey.errors import InputError

NOBODY = 0  # row 0 holds no agent, so that it can end a chain
REMOVED = -1  # in place of an agent's kind, and of its site

_GROWTH = 1.5
_LEAST_ROWS = 64
_MOST_ROWS = 2**31 - 1
_OWN_COLUMNS = {"id": "i8", "site": "i4", "next": "i4", "previous": "i4", "kind": "i1"}


class LimitReached(InputError):
    """Ends a step at once. Its argument becomes the model's `stop_reason`."""

    def __str__(self) -> str:
        limit = "memory_limit_gb" if self.args[0] == "memory_limit" else self.args[0]
        return f"There are more agents than {limit} allows. Have fewer, or raise {limit}."


class Table:
    """Rows with an id, a kind, a site, two links, and a column for each trait of any class."""

    capacity: int
    words: memoryview  # all rows, eight bytes at a time
    columns: SimpleNamespace
    id: memoryview
    kind: memoryview
    site: memoryview
    next: memoryview  # the agents of one kind on one site form a chain
    previous: memoryview

    def __init__(
        self, defaults: Sequence[Mapping[str, Any]], has_memory_for: Callable[[float], bool]
    ) -> None:
        """`defaults` gives, for each kind, the starting value in each of its columns."""
        self.kinds = len(defaults)
        self.has_memory_for = has_memory_for
        self.dtype = row_type(defaults)
        self.width = self.dtype.itemsize // 8
        self.used = np.array([1]).data  # rows, with row 0 and the removed
        self.living = np.array([0]).data
        self.last_id = np.array([0]).data
        self.heads = np.zeros(self.kinds, np.int64).data

        self.templates = np.zeros(self.kinds, self.dtype)
        shared = np.zeros((self.kinds, self.kinds, self.dtype.itemsize), np.uint8)
        for kind, values in enumerate(defaults):
            for name, value in values.items():
                self.templates[name][kind] = value
                dtype, start = self.dtype[name], self.dtype.fields[name][1]  # type: ignore[index]
                parents = [name in others for others in defaults]
                shared[parents, kind, start : start + dtype.itemsize] = 255
        self.template_words = self.templates.view(np.int64).data
        self.inherited_bits = shared.reshape(-1).view(np.int64).data

        self.rows = np.zeros(1, self.dtype)
        self.rows["kind"] = self.rows["site"] = REMOVED
        self.queue = np.zeros(0, np.int32).data  # the rows that wait for their turn
        self._resize(_LEAST_ROWS)

    def add_offspring(self, parent: int, kind: int) -> int:
        """A new row with those of the parent's traits that `kind` has, and else its defaults."""
        row = self.used[0]
        if row == self.capacity:
            self.reserve(1)
        width = self.width
        pair = self.kind[parent] * self.kinds + kind
        for i in range(width):
            bits = self.inherited_bits[pair * width + i]
            inherited = self.words[parent * width + i] & bits
            self.words[row * width + i] = inherited | self.template_words[kind * width + i] & ~bits
        self.used[0] = row + 1
        self.last_id[0] += 1
        self.id[row], self.kind[row] = self.last_id[0], kind
        self.heads[kind] += 1
        self.living[0] += 1
        return row

    def add_many(self, kind: int, count: int) -> slice:
        """New rows that hold the defaults, and have no place yet. For Python only."""
        self.reserve(count)
        new = slice(self.used[0], self.used[0] + count)
        np.asarray(self.words).reshape(-1, self.width)[new] = self.templates[kind : kind + 1].view(
            np.int64
        )
        self.rows["id"][new] = np.arange(1, count + 1) + self.last_id[0]
        self.rows["kind"][new] = kind
        for counter in (self.used, self.living, self.last_id):
            counter[0] += count
        self.heads[kind] += count
        return new

    def clear(self) -> None:
        """For Python only."""
        self.used[0], self.living[0] = 1, 0
        np.asarray(self.heads)[:] = 0

    def strike_off(self, row: int) -> None:
        self.heads[self.kind[row]] -= 1
        self.living[0] -= 1
        self.kind[row] = self.site[row] = REMOVED

    def copy_row(self, source: int, target: int) -> None:
        width = self.width
        for i in range(width):
            self.words[target * width + i] = self.words[source * width + i]

    def link(self, row: int, first: memoryview, chain: int) -> None:
        """Put a row at the front of a chain, whose first row is `first[chain]`."""
        old = first[chain]
        self.next[row], self.previous[row] = old, NOBODY
        self.previous[old] = first[chain] = row

    def unlink(self, row: int, first: memoryview, chain: int) -> None:
        before, after = self.previous[row], self.next[row]
        self.previous[after] = before
        self.next[before] = after
        first[chain] = first[chain] if before else after

    def relink(self, row: int, first: memoryview, chain: int) -> None:
        """Point a chain at a row that has been copied from elsewhere."""
        before = self.previous[row]
        self.previous[self.next[row]] = self.next[before] = row
        first[chain] = first[chain] if before else row

    @in_python
    def reserve(self, count: int) -> None:
        """Make room for `count` more rows."""
        needed = self.used[0] + count
        if needed > self.capacity:
            if needed > _MOST_ROWS or not self.has_memory_for(needed):
                raise LimitReached("memory_limit")
            self._resize(min(int(needed * _GROWTH), _MOST_ROWS))

    def _resize(self, capacity: int) -> None:
        words, queue = np.zeros((capacity, self.width), np.int64), np.zeros(capacity, np.int32)
        used = self.used[0]
        words[:used] = self.rows[:used].view(np.int64).reshape(used, -1)
        queue[: len(self.queue)] = self.queue
        rows = words.reshape(-1).view(self.dtype)
        columns = {name: rows[name].data for name in self.dtype.names or ()}
        vars(self).update(  # in one go, so that not even Ctrl-C leaves some of them behind
            {name: columns[name] for name in _OWN_COLUMNS},
            columns=SimpleNamespace(**columns),
            capacity=capacity,
            queue=queue.data,
            rows=rows,
            words=words.reshape(-1).data,
        )


def row_type(defaults: Sequence[Mapping[str, Any]]) -> np.dtype:
    """The layout of a row, with the widest columns first so that it has no gaps."""
    columns = {name: np.dtype(code) for name, code in _OWN_COLUMNS.items()}
    columns |= {name: np.asarray(v).dtype for values in defaults for name, v in values.items()}
    return np.dtype(sorted(columns.items(), key=lambda column: -column[1].itemsize), align=True)


def oldest_first(agents: list[Any]) -> None:
    """Sort agents by their rows. No rule then depends on the order within a chain."""
    gap = len(agents)
    while gap > 1:  # Shell's sort
        gap = gap // 3 + 1 if gap > 8 else 1
        for i in range(gap, len(agents)):
            agent, j = agents[i], i
            while j >= gap and agents[j - gap]._row > agent._row:
                agents[j] = agents[j - gap]
                j -= gap
            agents[j] = agent
