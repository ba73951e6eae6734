"""Running totals over a row of buckets, quick both to read and to change.

The buckets are the leaves of a tree with 16 branches at each node, and each node holds the count
in the branches to its left. A total is one read on each level, and a change one vector addition.
"""

import numpy as np

from mesa_predprey.agents.runtime.primitives import add_after


class Totals:
    """One such tree for each kind of agent."""

    def __init__(self, kinds: int, room: int) -> None:
        sizes = [(room | 15) + 1]
        while sizes[-1] > 16:
            sizes.append((sizes[-1] >> 4 | 15) + 1)
        self.levels, self.size = len(sizes), sum(sizes)
        self.starts = np.cumsum([0, *sizes]).data
        self.nodes = np.zeros(kinds * self.size, np.int32).data

    def between(self, kind: int, start: int, end: int) -> int:
        """The count in the buckets from `start` up to, but without, `end`."""
        total = 0
        for level in range(self.levels):
            first = self._start(kind, level)
            total += self.nodes[first + end] - self.nodes[first + start]
            start, end = start >> 4, end >> 4
        return total

    def add(self, kind: int, bucket: int, change: int) -> None:
        for level in range(self.levels):
            add_after(self.nodes, self._start(kind, level) + (bucket & ~15), bucket & 15, change)
            bucket >>= 4

    # To fill a tree at once: clear it, note each agent, and add up.

    def clear(self, kind: int, buckets: int) -> None:
        for level in range(self.levels):
            for node in range((buckets | 15) + 1):
                self.nodes[self._start(kind, level) + node] = 0
            buckets >>= 4

    def note(self, kind: int, bucket: int) -> None:
        self.nodes[self._start(kind, 0) + bucket] += 1

    def noted(self, kind: int, bucket: int) -> int:
        return self.nodes[self._start(kind, 0) + bucket]

    def add_up(self, kind: int, buckets: int) -> None:
        for level in range(self.levels):
            buckets >>= 4
            for parent in range(buckets + 1):
                first, total = self._start(kind, level) + 16 * parent, 0
                for node in range(first, first + 16):
                    total, self.nodes[node] = total + self.nodes[node], total
                if level + 1 < self.levels:
                    self.nodes[self._start(kind, level + 1) + parent] = total

    def _start(self, kind: int, level: int) -> int:
        return kind * self.size + self.starts[level]
