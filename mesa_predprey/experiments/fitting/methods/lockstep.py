"""Several searches side by side, whose requests for runs are gathered into rounds.

SciPy's optimisers call a function and wait for its answer, so each search gets a thread. Only one
thread is ever awake, and they wake in a fixed order, so the rounds are always the same.
"""

import queue
import threading
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from mesa_predprey.experiments.studies.conventions import Floats

Evaluate: TypeAlias = Callable[[Floats], Floats]


class _Abandoned(BaseException):
    """Unwinds a search that will get no answer."""


class _Search:
    def __init__(self, search: Callable[[Evaluate], object]) -> None:
        self._requests, self._answers = queue.SimpleQueue[Any](), queue.SimpleQueue[Any]()
        threading.Thread(target=self._carry_out, args=[search], daemon=True).start()

    def next_request(self) -> Floats | None:
        request = self._requests.get()
        if isinstance(request, Exception):
            raise request
        return request

    def answer(self, results: Floats | None) -> None:
        self._answers.put(results)

    def _carry_out(self, search: Callable[[Evaluate], object]) -> None:
        try:
            search(self._ask)
            self._requests.put(None)
        except _Abandoned:
            pass
        except Exception as error:
            self._requests.put(error)

    def _ask(self, points: Floats) -> Floats:
        self._requests.put(points)
        if (results := self._answers.get()) is None:
            raise _Abandoned
        return results


def in_lockstep(
    searches: Sequence[Callable[[Evaluate], object]], evaluate: Evaluate, most_points: int
) -> bool:
    """Carry the searches out, and tell whether they all ended within so many points.

    `evaluate` gives a row for each row of points.
    """
    started: list[_Search] = []
    requests: dict[_Search, Floats | None] = {}
    try:
        for search in searches:
            started.append(_Search(search))
            requests[started[-1]] = started[-1].next_request()
        while waiting := {each: asked for each, asked in requests.items() if asked is not None}:
            ends = np.cumsum([len(asked) for asked in waiting.values()])
            if (most_points := most_points - ends[-1]) < 0:
                return False
            results = np.split(evaluate(np.concatenate(list(waiting.values()))), ends[:-1])
            for each, part in zip(waiting, results, strict=True):
                each.answer(part)
                requests[each] = each.next_request()
        return True
    finally:
        for each in started:
            each.answer(None)
