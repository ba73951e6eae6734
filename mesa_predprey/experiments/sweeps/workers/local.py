"""Runs on this machine, in worker processes that stay for the next sweep."""

import collections
import contextlib
import errno
import os
import sys
import warnings
from collections.abc import Generator
from multiprocessing.connection import wait
from typing import NamedTuple

import loky
import psutil

from mesa_predprey.errors import InputError
from mesa_predprey.experiments.sweeps.planning.protocol import Run
from mesa_predprey.experiments.sweeps.storage.outcomes import Failed, Outcome
from mesa_predprey.experiments.sweeps.workers.backlog import Backlog
from mesa_predprey.experiments.sweeps.workers.worker import Unusable
from mesa_predprey.experiments.sweeps.workers.worker_process import WorkerProcess

_ATTEMPTS = 3
_IDLE_SECONDS = 120
_SPARE_FILES = 24  # for starting a process, and for the results
_MOST_AWAITED = 60 if sys.platform == "win32" else sys.maxsize  # in one call

_idle: list[WorkerProcess] = []
if sys.platform != "win32":
    os.register_at_fork(after_in_child=_idle.clear)  # they are the parent's


class _Attempt(NamedTuple):
    runs: list[Run]
    number: int = 1


def default_workers(threads_per_run: int) -> int:
    """As many as fill the cores that this process may use, within a container's or job's share."""
    return max(loky.cpu_count() // threads_per_run, 1)


def run_locally(
    protocol: bytes, backlog: Backlog, workers: int, last_edit: float
) -> Generator[tuple[Run, Outcome]]:
    """Each run with its outcome, as they end. Closing the generator ends the busy workers."""
    crew = _Crew(protocol, backlog, workers, last_edit)
    try:
        crew.hand_out()
        while crew.busy:
            for process in _with_news(list(crew.busy)):
                ended = crew.hear(process)
                crew.hand_out()  # first, so that no worker waits for the disk
                yield from ended
    finally:
        for process in crew.busy:
            process.kill()


def worker_died(cause: object) -> Failed:
    """The outcome of a run that took its worker with it, time after time."""
    return Failed("Its worker died at every attempt, from a crash or lack of memory.", str(cause))


class _Crew:
    """The workers of one sweep, and the batch that each of them has."""

    def __init__(self, protocol: bytes, backlog: Backlog, size: int, last_edit: float) -> None:
        self.busy: dict[WorkerProcess, _Attempt] = {}
        self._protocol, self._backlog, self._size = protocol, backlog, size
        self._repeats: collections.deque[_Attempt] = collections.deque()
        self._last_edit = last_edit

    def hand_out(self) -> None:
        """Give runs to workers, until all are busy or no run is left."""
        while len(self.busy) < self._size and (self._repeats or self._backlog):
            if (process := self._idle_worker() or self._new_worker()) is None:
                return
            if self._repeats:
                self.busy[process] = self._repeats.popleft()
            else:
                self.busy[process] = _Attempt(self._backlog.take(self._size))
            if process.is_ready:
                process.send(self._protocol, self.busy[process].runs)

    def hear(self, process: WorkerProcess) -> list[tuple[Run, Outcome]]:
        """Take a worker's news, and give the runs that have ended."""
        try:
            answer = process.receive()
        except EOFError:
            return self._bury(process)
        if not process.is_ready:
            process.is_ready = True
            process.send(self._protocol, self.busy[process].runs)
            return []
        if isinstance(answer, Unusable):
            raise InputError(
                f"A worker cannot load the model or a measurement: {answer.reason}. Make sure "
                "that a new Python process can import all that they use, or run with workers=0."
            )
        runs = self.busy.pop(process).runs
        _idle.append(process)
        return self._backlog.settle(runs, answer)

    def _bury(self, process: WorkerProcess) -> list[tuple[Run, Outcome]]:
        process.dismiss()
        runs, number = self.busy.pop(process)
        if not process.is_ready and number < _ATTEMPTS:
            self._repeats.append(_Attempt(runs, number + 1))
            return []
        if process.is_ready:
            if len(runs) == 1 and number >= _ATTEMPTS:
                return [(runs[0], worker_died(process.cause_of_death()))]
            # Any run of a batch may be to blame, so each gets a turn by itself.
            self._repeats.extend(_Attempt([run], number + 1) for run in runs)
            return []
        raise ChildProcessError(
            f"A worker dies before it is given a run. {process.cause_of_death()} Check that memory "
            f"is free and that {sys.executable} can import mesa_predprey. The finished runs are "
            "kept, and the same sweep resumes."
        )

    def _idle_worker(self) -> WorkerProcess | None:
        with contextlib.suppress(IndexError):  # not a test first, as another thread may take it
            while True:
                process = _idle.pop()
                # An older one may have imported the user's module as it was before the edit.
                if process.is_alive() and process.started >= self._last_edit:
                    return process
                process.dismiss()
        return None

    def _new_worker(self) -> WorkerProcess | None:
        try:
            if self.busy:
                _make_room_for_files()
            return WorkerProcess(_IDLE_SECONDS)
        except OSError as error:
            limit = "open files (ulimit -n)" if error.errno == errno.EMFILE else "processes"
            trouble = f"{error.strerror}. Raise the limit on {limit}"
            if not self.busy:
                raise ChildProcessError(f"No worker can be started: {trouble}.") from error
            warnings.warn(
                f"The sweep goes on with {len(self.busy)} of {self._size} workers: {trouble}, "
                "or ask for fewer workers.",
                stacklevel=2,
            )
            self._size = len(self.busy)
            return None


def _make_room_for_files() -> None:
    """Raise this process's limit on open files if another worker needs that, as far as allowed."""
    if sys.platform == "win32":
        return
    import resource

    needed = psutil.Process().num_fds() + _SPARE_FILES
    limit, ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)
    if limit != resource.RLIM_INFINITY and limit < needed:
        try:
            resource.setrlimit(resource.RLIMIT_NOFILE, (needed, ceiling))
        except (ValueError, OSError):
            raise OSError(errno.EMFILE, os.strerror(errno.EMFILE)) from None


def _with_news(processes: list[WorkerProcess]) -> list[WorkerProcess]:
    """Those that have answered or died. It returns within a second, for Ctrl-C on Windows."""
    lines = [process.connection for process in processes]
    groups = [lines[i : i + _MOST_AWAITED] for i in range(0, len(lines), _MOST_AWAITED)]
    seconds = 1 if len(groups) == 1 else 0.01
    ready = {line for group in groups for line in wait(group, seconds)}
    return [process for process in processes if process.connection in ready]
