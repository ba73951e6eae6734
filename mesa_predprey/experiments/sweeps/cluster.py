"""Runs on a Dask cluster. Code goes out and results come back over the network alone."""

import contextlib
import itertools
import pickle
import time
import warnings
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any

from mesa_predprey.core.errors import InputError, brief
from mesa_predprey.experiments.sweeps import worker
from mesa_predprey.experiments.sweeps.local_workers import worker_died
from mesa_predprey.experiments.sweeps.protocol import Run
from mesa_predprey.experiments.sweeps.run_files import Failed, Finished

_LEAST_QUEUED = 32  # an adaptive cluster grows only if it sees work waiting
_RECOUNT_SECONDS = 5


@contextlib.contextmanager
def connected(scheduler: Any) -> Iterator[Any]:
    """A client for an address or a cluster. A client that is given stays open."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "A scheduler needs Dask. Install it with: pip install 'mesa-predprey[dask]'"
        ) from None
    if isinstance(scheduler, distributed.Client):
        if scheduler.status != "running":
            raise InputError("The Dask client is closed. Give an open one.")
        yield scheduler
        return
    address = getattr(scheduler, "scheduler_address", scheduler)
    if not isinstance(address, str) or not address.strip():
        raise InputError(
            f"scheduler must be an address, a Dask client or a cluster, not {brief(scheduler)}."
        )
    try:
        client = distributed.Client(scheduler, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address}: {error}. Check the address, which looks "
            "like tcp://host:8786, and that `dask scheduler` is running."
        ) from error
    try:
        yield client
    finally:
        client.close()


def run_on_cluster(
    protocol: bytes, runs: Iterator[Run], client: Any
) -> Generator[tuple[Run, Finished | Failed]]:
    """Each run with its outcome, as they end. Dask itself repeats the runs of a dead worker."""
    if not _threads(client):
        warnings.warn("The Dask scheduler has no workers yet. Waiting for some.", stacklevel=2)
    suspects = []
    with contextlib.closing(_attempts(protocol, runs, client)) as attempts:
        for run, outcome in attempts:
            if isinstance(outcome, BaseException):
                suspects.append(run)
            else:
                yield run, outcome
    # Dask blames a death on every run that the worker held, so each gets a turn by itself.
    for suspect in suspects:
        for run, outcome in _attempts(protocol, iter([suspect]), client):
            yield run, worker_died(outcome) if isinstance(outcome, BaseException) else outcome


def _attempts(
    protocol: bytes, runs: Iterator[Run], client: Any
) -> Generator[tuple[Run, Finished | Failed | BaseException]]:
    from distributed import KilledWorker

    executor = client.get_executor(pure=False)
    queued: dict[Future[Any], Run] = {}
    threads, recount = 0, 0.0
    try:
        while True:
            if time.monotonic() >= recount or client.status != "running":
                threads, recount = _threads(client), time.monotonic() + _RECOUNT_SECONDS
            room = max(2 * threads, _LEAST_QUEUED) - len(queued)
            for run in itertools.islice(runs, max(room, 0)):
                queued[executor.submit(worker.work, protocol, pickle.dumps(run))] = run
            if not queued:
                return
            done = wait(queued, timeout=1, return_when=FIRST_COMPLETED).done
            for future in sorted(done, key=Future.cancelled):  # keep what has arrived
                if future.cancelled() or (future.exception() and client.status != "running"):
                    raise _lost_scheduler()
                run, error = queued.pop(future), future.exception()
                if error and not isinstance(error, KilledWorker):
                    raise InputError(
                        f"The cluster cannot start a run: {type(error).__name__}: {error}. "
                        "Install the same versions of Python, mesa-predprey and all that the "
                        "model imports on the scheduler and the workers."
                    ) from error
                yield run, error or future.result()
    finally:
        if queued and client.status == "running":
            with contextlib.suppress(OSError):
                executor.shutdown(wait=False)  # this cancels them


def _threads(client: Any) -> int:
    if client.status != "running":
        raise _lost_scheduler()
    try:
        return sum(client.nthreads().values())
    except OSError as error:
        raise _lost_scheduler() from error


def _lost_scheduler() -> ConnectionError:
    return ConnectionError(
        "The Dask scheduler has gone, or has cancelled the runs. The finished runs are kept, "
        "and the same sweep resumes."
    )
