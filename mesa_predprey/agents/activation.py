"""`do`, `shuffle_do` and `random_do`: from a set of agents and a method's name to the loop."""

import contextlib
import functools
import traceback
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.agents.animal import Animal
from mesa_predprey.agents.compiler.refusals import RuleError
from mesa_predprey.agents.runtime import turns
from mesa_predprey.agents.runtime.table import REMOVED, LimitReached
from mesa_predprey.agents.world import World
from mesa_predprey.core.mesa_views.population import Activation, Members
from mesa_predprey.errors import InputError, did_you_mean

_OUR_MODULES = ("mesa.", "mesa_predprey.agents.", "mesa_predprey.core.")
_LEAST_ROUND = 4096  # picks, between which the table may be closed up


class Activator:
    """Owns the queue of turns. It calls `close_up` only while no rule holds a row."""

    def __init__(self, world: World, close_up: Callable[[], None]) -> None:
        self._world, self._close_up = world, close_up
        self.loops_running = 0
        self._compiled_apart: set[str] = set()  # methods that not all classes can take alike

    def activate(self, members: Members, activation: Activation) -> None:
        world, (order, method, args, keywords, picks, newborns) = self._world, activation
        self.tidy()
        with self._own_queue():
            if isinstance(members, np.ndarray):
                waiting = count = self._queue(rows := world.rows_of(members))
                kinds = np.flatnonzero(np.bincount(world.column("kind")[rows])).tolist()
            else:
                kinds = [i for i, cls in enumerate(world.classes) if members in (None, cls)]
                waiting, count = -1, sum(world.table.heads[kind] for kind in kinds)
            if not kinds:
                return
            for kind in range(len(world.classes)):
                world.chosen[kind] = kind in kinds
                world.joining[kind] = kind in kinds and newborns and waiting < 0
            args, keywords = tuple(map(_plain, args)), {k: _plain(v) for k, v in keywords.items()}
            loop = self._loop([world.classes[kind] for kind in kinds], method, args, keywords)
            world.note_edit()
            if order != "random":
                loop(waiting, order == "shuffled", -1)
                return
            left = count if picks is None else picks
            while left and waiting:
                this_round = min(left, max(count, _LEAST_ROUND))
                waiting = loop(waiting, False, this_round)
                if left := left - this_round:
                    waiting = self._tidy_between_rounds(waiting)

    def remove(self, rows: NDArray[np.intp]) -> None:
        """Without calling any `remove` of the user's: these are taken away, and do not die."""
        with self._own_queue():
            self._world.run(turns.remove_queued, self._queue(rows))

    def tidy(self, loops_between_turns: int = 0) -> None:
        """Close up the table if no rule holds a row, and it is wasteful or would soon grow."""
        table = self._world.table
        living, used = table.living[0], table.used[0]
        bearable = living // 8 if 3 * (table.capacity - used) < living else living // 2
        if self.loops_running == loops_between_turns and used - living > 128 + bearable:
            self._close_up()

    def _loop(
        self, active: Sequence[type], method: Any, args: tuple[Any, ...], keywords: dict[str, Any]
    ) -> Callable[[int, bool, int], int]:
        """One compiled loop serves all the classes that have the method, where it can."""
        world = self._world
        if not isinstance(method, str):
            rule = {"method": method, "args": args, "keywords": keywords}
            return functools.partial(turns.take_turns, world, classes=active, **rule)
        _check_method(active, method)
        classes = tuple(active) if method in self._compiled_apart else _classes_with(world, method)

        def loop(*order: Any) -> int:
            nonlocal classes
            try:
                return world.run(turns.take_turns, *order, classes, method, args, keywords)
            except RuleError:  # nothing has run
                if len(classes) == len(active):
                    raise
            except InputError as error:
                _name_the_line(error)
                raise
            self._compiled_apart.add(method)
            classes = tuple(active)
            return loop(*order)

        return loop

    def _queue(self, rows: NDArray[np.intp]) -> int:
        np.asarray(self._world.table.queue)[: len(rows)] = rows
        return len(rows)

    @contextlib.contextmanager
    def _own_queue(self) -> Iterator[None]:
        """Python can start a loop within a loop. The outer one gets its queue back."""
        world = self._world
        outer = (np.array(world.table.queue), list(world.joining)) if self.loops_running else None
        self.loops_running += 1
        try:
            yield
        finally:
            self.loops_running -= 1
            if outer:
                self._queue(outer[0])
                np.asarray(world.joining)[:] = outer[1]

    def _tidy_between_rounds(self, waiting: int) -> int:
        world = self._world
        rows = np.asarray(world.table.queue)[:waiting]
        ids = world.column("id")[rows[world.column("kind")[rows] != REMOVED]]
        self.tidy(loops_between_turns=1)
        return self._queue(world.rows_of(ids))


def _classes_with(world: World, method: str) -> tuple[type, ...]:
    return tuple(cls for cls in world.classes if callable(getattr(cls, method, None)))


def _check_method(classes: Sequence[type], method: str) -> None:
    lacking = [cls for cls in classes if not callable(getattr(cls, method, None))]
    if lacking or all(getattr(cls, method) is Animal.step for cls in classes):
        cls = (lacking or classes)[0]
        methods = [name for name in dir(cls) if callable(getattr(cls, name)) and name != method]
        raise InputError(
            f"A {cls.__name__} has no method {method!r}.{did_you_mean(method, methods)} "
            "Define it, or activate only the classes that have it."
        )


def _plain(argument: Any) -> Any:
    """NumPy's numbers become Python's, which differ from them in dividing by zero."""
    return argument.item() if isinstance(argument, np.generic) else argument


def _name_the_line(error: InputError) -> None:
    """The command line and the explorer show an InputError without its traceback."""
    if isinstance(error, LimitReached) or str(error).startswith('File "'):
        return
    for frame, number in reversed(list(traceback.walk_tb(error.__traceback__))):
        if not frame.f_globals.get("__name__", "").startswith(_OUR_MODULES):
            error.args = (f'File "{frame.f_code.co_filename}", line {number}: {error}',)
            return
