"""Telling how far a sweep has come."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from datetime import timedelta
from typing import TypeAlias

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

Report: TypeAlias = Callable[[int, int], object]

_LOG_EVERY_SECONDS = 30


@contextlib.contextmanager
def reporting(progress: bool | Report, name: str) -> Iterator[Report]:
    """A function of the runs that have ended and of all runs: the user's own, a bar, or a log."""
    if callable(progress):
        yield progress
        return
    if not progress:
        yield lambda done, total: None
        return
    console, pace = Console(stderr=True), _Pace()
    if not (console.is_terminal or console.is_jupyter):
        yield _log(name, pace)
        return
    columns = TextColumn("{task.description}", markup=False), BarColumn()
    with Progress(
        *columns, TextColumn("{task.fields[status]}"), console=console, refresh_per_second=2
    ) as bar:
        task = bar.add_task(name, total=None, status="")
        yield lambda done, total: bar.update(
            task, completed=done, total=total, status=pace.status(done, total)
        )


class _Pace:
    """Estimates from the runs that end one by one. Stored ones come in leaps, and take no time."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._done: int | None = None
        self._computed = 0

    def note(self, done: int) -> None:
        self._computed += done - 1 == self._done
        self._done = done

    def status(self, done: int, total: int) -> str:
        self.note(done)
        status = f"{done:,} of {total:,} runs"
        if not self._computed or done >= total:
            return status
        seconds_each = (time.monotonic() - self._began) / self._computed
        return f"{status}, {timedelta(seconds=round(seconds_each * (total - done)))} left"


def _log(name: str, pace: _Pace) -> Report:
    """Plain lines, for the log file of a batch job."""
    due = 0.0

    def report(done: int, total: int) -> None:
        nonlocal due
        pace.note(done)
        if time.monotonic() >= due or done == total:
            due = time.monotonic() + _LOG_EVERY_SECONDS
            with contextlib.suppress(OSError):  # a closed pipe is no reason to stop
                print(f"{name}: {pace.status(done, total)}", file=sys.stderr, flush=True)

    return report
