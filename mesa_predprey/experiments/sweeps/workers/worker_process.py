"""One local worker, as its parent sees it: a process, and a line that only those two hold.

However the process dies, even halfway through a message, its end of the line closes and the parent
reads that. A pool's shared queues give no such sign, and name no culprit.
"""

import contextlib
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Iterator
from multiprocessing.util import Finalize
from pathlib import Path
from typing import Any

import psutil
from loky.backend import get_context

from mesa_predprey.experiments.sweeps.planning.protocol import Run
from mesa_predprey.experiments.sweeps.workers import worker
from mesa_predprey.experiments.sweeps.workers.packing import pack_map, pack_runs

_MOST_MAP_BYTES = 2**28  # that a worker keeps for later runs
_GRACE_SECONDS = 2
_THREAD_POOLS = ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR")
_ENVIRONMENT = {f"{library}_NUM_THREADS": "1" for library in _THREAD_POOLS} | {
    "VECLIB_MAXIMUM_THREADS": "1"
}


class WorkerProcess:
    """It answers once when it has started, and then once to each batch that it is sent."""

    def __init__(self, idle_seconds: float) -> None:
        self.started = time.time()
        self.is_ready = False
        self._protocol = b""
        self._map_sizes: dict[str, int] = {}
        self.connection, far_end = multiprocessing.Pipe()
        # Unlike Python's own, loky's processes do not run the user's script again.
        self._process = get_context("loky").Process(
            target=worker.serve,
            args=(os.getpid(), far_end, idle_seconds),
            env=_ENVIRONMENT,
        )
        with far_end, _interrupt_held():
            self._process.start()
            # At exit, all are told to go before any is waited for.
            self._hang_up = Finalize(self, self.connection.close, exitpriority=2)
            self._end = Finalize(self, _end, (self._process,), exitpriority=1)

    def send(self, protocol: bytes, runs: list[Run]) -> None:
        """Start a batch. If the process is dead, `receive` will say so."""
        packed, maps = pack_runs(runs)
        drop = sum(self._map_sizes.values()) > _MOST_MAP_BYTES and maps.keys() - self._map_sizes
        if drop:
            self._map_sizes.clear()
        new = {key: pack_map(maps[key]) for key in maps if key not in self._map_sizes}
        self._map_sizes |= {key: len(data) for key, data in new.items()}
        news, self._protocol = None if protocol == self._protocol else protocol, protocol
        order = worker.Order(packed, news, new, bool(drop), str(Path.cwd()), sys.path)
        with contextlib.suppress(ConnectionError):
            self.connection.send(order)

    def receive(self) -> Any:
        """Its answer. Raises EOFError if it has died."""
        try:
            return self.connection.recv()
        except OSError as error:
            raise EOFError from error

    def is_alive(self) -> bool:
        """For a worker with no run: it has nothing to say, so any sign is its end."""
        try:
            return not self.connection.poll()
        except OSError:
            return False

    def dismiss(self) -> None:
        """End a worker that has no run, or has died."""
        self._hang_up()
        self._end()

    def kill(self) -> None:
        """End it at once, with whatever its model has started."""
        _kill(self._process)
        self.dismiss()

    def cause_of_death(self) -> str:
        code = self._process.exitcode
        if code is not None and code < 0:
            return f"It was ended by signal {-code} ({signal.strsignal(-code)})."
        return f"It ended with exit code {code}."


def _end(process: Any) -> None:
    process.join(_GRACE_SECONDS)
    _kill(process)
    process.join(_GRACE_SECONDS)


def _kill(process: Any) -> None:
    if not process.is_alive():
        return
    with contextlib.suppress(psutil.Error):
        head = psutil.Process(process.pid)
        for member in [head, *head.children(recursive=True)]:
            with contextlib.suppress(psutil.Error):
                member.kill()


@contextlib.contextmanager
def _interrupt_held() -> Iterator[None]:
    """A process that starts in this block is deaf to Ctrl-C from its first instant."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
