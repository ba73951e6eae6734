"""Runs that wait for a worker. Short ones go out together, as a message costs more than they do."""

import collections
import dataclasses
import itertools
import math
from collections.abc import Iterator

from mesa_predprey.experiments.sweeps.planning.protocol import Run
from mesa_predprey.experiments.sweeps.storage.outcomes import Outcome
from mesa_predprey.experiments.sweeps.workers.worker import BATCH_SECONDS, Worked

_MOST_RUNS = 1000


@dataclasses.dataclass
class Pace:
    """How many runs a worker got through lately, in the time that a batch should take."""

    runs: int = 1


class Backlog:
    """`runs` is read only as far as is needed, and `count` says how many it has."""

    def __init__(self, runs: Iterator[Run], count: int, pace: Pace) -> None:
        self._runs, self._count, self._pace = runs, count, pace
        self._returned: collections.deque[Run] = collections.deque()

    def __len__(self) -> int:
        return self._count

    def take(self, takers: int) -> list[Run]:
        """The next batch. They shrink towards the end, so that all takers finish together."""
        size = min(self._pace.runs, math.ceil(self._count / (2 * takers)))
        batch = [self._returned.popleft() for _ in range(min(size, len(self._returned)))]
        batch += itertools.islice(self._runs, size - len(batch))
        self._count -= size
        return batch

    def settle(self, batch: list[Run], worked: Worked) -> list[tuple[Run, Outcome]]:
        """The runs that have ended. Those that the worker had no time for wait again."""
        done = len(worked.outcomes)
        self._returned.extend(batch[done:])
        self._count += len(batch) - done
        fitting = done * BATCH_SECONDS / max(worked.seconds, 1e-6)
        self._pace.runs = min(max(int(fitting), 1), _MOST_RUNS)
        return list(zip(batch, worked.outcomes, strict=False))
