"""Worker processes on this machine, which stay for the next sweep."""

import contextlib
import itertools
import os
import pickle
import signal
import sys
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from pathlib import Path
from typing import Any, NamedTuple

import loky
from loky.process_executor import TerminatedWorkerError

from mesa_predprey.experiments.sweeps import worker
from mesa_predprey.experiments.sweeps.protocol import Run
from mesa_predprey.experiments.sweeps.run_files import Failed, Finished

_ATTEMPTS = 3
_IDLE_SECONDS = 120
_THREAD_POOLS = ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR")
_ENVIRONMENT = {f"{library}_NUM_THREADS": "1" for library in _THREAD_POOLS} | {
    "VECLIB_MAXIMUM_THREADS": "1",
    "LOKY_MAX_MEMORY_LEAK_SIZE": "4e9",  # by default, one large model passes for a leak
}

# A pool for each process: in a shared pool, one death ends all runs and names no culprit.
_idle: list[loky.ProcessPoolExecutor] = []


class _Attempt(NamedTuple):
    run: Run
    number: int
    pool: loky.ProcessPoolExecutor


def default_workers(threads_per_run: int) -> int:
    """As many as fill the cores that this process may use, within a container's or job's share."""
    return max(loky.cpu_count() // threads_per_run, 1)


def run_locally(
    protocol: bytes, runs: Iterator[Run], workers: int
) -> Generator[tuple[Run, Finished | Failed]]:
    """Each run with its outcome, as they end. Closing the generator ends the busy workers."""
    busy: dict[Future[Any], _Attempt] = {}
    surroundings = str(Path.cwd()), list(sys.path)

    def start(run: Run, number: int = 1) -> None:
        pool, future = _submit(worker.work_locally, *surroundings, protocol, pickle.dumps(run))
        busy[future] = _Attempt(run, number, pool)

    try:
        for run in itertools.islice(runs, workers):
            start(run)
        while busy:
            # The timeout lets Ctrl-C through on Windows.
            for future in wait(busy, timeout=1, return_when=FIRST_COMPLETED).done:
                run, number, pool = busy.pop(future)
                if isinstance(future.exception(), TerminatedWorkerError):
                    pool.shutdown(kill_workers=True)
                    if number < _ATTEMPTS:
                        start(run, number + 1)
                        continue
                    outcome = worker_died(future.exception())
                else:
                    _idle.append(pool)
                    outcome = future.result()
                if following := next(runs, None):  # first, so that no worker waits for the disk
                    start(following)
                yield run, outcome
    finally:
        for attempt in busy.values():
            attempt.pool.shutdown(kill_workers=True)


def worker_died(error: BaseException | None) -> Failed:
    """The outcome of a run that took its worker with it, time after time."""
    return Failed("Its worker died at every attempt, from a crash or lack of memory.", str(error))


def _submit(*call: Any) -> tuple[loky.ProcessPoolExecutor, Future[Any]]:
    while _idle:
        try:
            pool = _idle.pop()
            return pool, pool.submit(*call)
        except (TerminatedWorkerError, IndexError):  # it died idle, or another thread took it
            continue
    pool = loky.ProcessPoolExecutor(
        max_workers=1,
        timeout=_IDLE_SECONDS,
        initializer=worker.serve,
        initargs=(os.getpid(),),
        env=_ENVIRONMENT,
    )
    with _interrupt_held():
        return pool, pool.submit(*call)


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
