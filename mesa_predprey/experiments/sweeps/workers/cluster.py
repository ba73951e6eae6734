"""Runs on a Dask cluster. Code goes out and results come back over the network alone."""

import asyncio
import contextlib
import functools
import logging
import math
import time
import warnings
from collections.abc import Awaitable, Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any

from mesa_predprey.errors import InputError, brief
from mesa_predprey.experiments.sweeps.planning.protocol import Run
from mesa_predprey.experiments.sweeps.storage.outcomes import Outcome
from mesa_predprey.experiments.sweeps.workers import worker
from mesa_predprey.experiments.sweeps.workers.backlog import Backlog, Pace
from mesa_predprey.experiments.sweeps.workers.local import worker_died
from mesa_predprey.experiments.sweeps.workers.packing import pack_map, pack_runs

_LEAST_QUEUED = 32  # an adaptive cluster grows only if it sees work waiting
_RECOUNT_SECONDS = 5
_SILENCE_SECONDS = 120  # after which a scheduler that does not answer is taken for lost
_DESERTED_SECONDS = 60  # after which workers that have all left are not expected back
_LARGEST_INLINE = 2**14  # bytes that go with each batch, since any worker can then take it at once


@contextlib.contextmanager
def connected(scheduler: Any) -> Iterator[Any]:
    """A client for an address or a cluster. A client that is given stays open."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "A scheduler needs Dask. Install this package's extra: pip install '.[dask]'."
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
    loop = client.loop.asyncio_loop
    if loop.get_exception_handler() is None:
        loop.set_exception_handler(_unless_abandoned)
    with _dask_silenced():
        try:
            yield client
        finally:
            with contextlib.suppress(OSError):
                client.close(timeout=_RECOUNT_SECONDS)


def _unless_abandoned(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """Dask ends an abandoned wait with an error, which asyncio would print, even at exit."""
    from distributed.client import AllExit

    if not isinstance(context.get("exception"), AllExit):
        loop.default_exception_handler(context)


@contextlib.contextmanager
def _dask_silenced() -> Iterator[None]:
    """A client logs tracebacks about a lost scheduler, of which we say one sentence."""
    logs = [logging.getLogger(f"distributed.{name}") for name in ("client", "batched")]

    def nothing(record: logging.LogRecord) -> bool:
        return False

    for log in logs:
        log.addFilter(nothing)
    try:
        yield
    finally:
        for log in logs:
            log.removeFilter(nothing)


def run_on_cluster(cluster: "Cluster", backlog: Backlog) -> Generator[tuple[Run, Outcome]]:
    """Each run with its outcome, as they end. Dask itself repeats the runs of a dead worker."""
    suspects = []
    with contextlib.closing(_attempts(cluster, backlog)) as attempts:
        for run, outcome in attempts:
            if isinstance(outcome, BaseException):
                suspects.append(run)
            else:
                yield run, outcome
    # Dask blames a death on every run that the worker held, so each gets a turn by itself.
    for suspect in suspects:
        for run, outcome in _attempts(cluster, Backlog(iter([suspect]), 1, Pace())):
            yield run, worker_died(outcome) if isinstance(outcome, BaseException) else outcome


class Cluster:
    """What one sweep has sent to a cluster, and whether anyone is still there to work."""

    def __init__(self, client: Any, protocol: bytes) -> None:
        self.client, self._protocol = client, protocol
        self._sent: dict[str, Any] = {}
        self._threads, self._recount = 0, -math.inf
        self._last_manned: float | None = None
        self._has_warned = False

    def submit(self, runs: list[Run]) -> Any:
        packed, maps = pack_runs(runs)
        shared = {key: self._once(key, functools.partial(pack_map, maps[key])) for key in maps}
        protocol = self._once("protocol", lambda: self._protocol)
        return self.client.submit(worker.work, protocol, packed, shared, pure=False)

    def ask(self, question: Callable[[], Awaitable[Any]]) -> Future[Any]:
        """The answer, or the error in its place. Dask's own blocking calls can wait for ever."""

        async def answer() -> Any:
            try:
                return await question()
            except Exception as error:
                return error

        return asyncio.run_coroutine_threadsafe(answer(), self.client.loop.asyncio_loop)

    def _once(self, key: str, packed: Callable[[], bytes]) -> Any:
        """Small data as it is, and a Dask future for large data.

        It goes as a task, which the scheduler keeps. Scattered data would die with its worker.
        """
        if key not in self._sent or getattr(self._sent[key], "status", None) == "error":
            data = self._sent[key] = packed()
            if len(data) > _LARGEST_INLINE:
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", "Sending large graph")
                    self._sent[key] = self.client.submit(bytes, data, pure=False)
        return self._sent[key]

    def threads(self) -> int:
        """How many batches the workers can hold. It raises if no run can end any more."""
        if self.client.status != "running":
            raise _lost_scheduler()
        if time.monotonic() >= self._recount:
            self._threads = self._count_threads()
            self._recount = time.monotonic() + _RECOUNT_SECONDS
            if self._threads:
                self._last_manned, self._has_warned = time.monotonic(), False
            else:
                self._wait_for_workers()
        return self._threads

    def _count_threads(self) -> int:
        asked = self.ask(lambda: self.client.scheduler.ncores())
        for _ in range(_SILENCE_SECONDS):
            if wait([asked], timeout=1).done or self.client.status != "running":
                break
        if asked.cancel() or isinstance(asked.result(), Exception):
            raise _lost_scheduler()
        return sum(asked.result().values())

    def _wait_for_workers(self) -> None:
        if self._last_manned is None:  # they may be in a batch system's queue for hours
            self._warn_once("The Dask scheduler has no workers yet. Waiting for some.")
            return
        deserted = time.monotonic() - self._last_manned
        if deserted > self._patience():
            raise ConnectionError(
                f"The Dask cluster has had no workers for {deserted:.0f} seconds. Start some. "
                "The finished runs are kept, and the same sweep resumes."
            )
        if deserted > 2 * _RECOUNT_SECONDS:  # a worker that is restarted is back sooner
            self._warn_once("The Dask cluster has lost all its workers. Waiting for others.")

    def _patience(self) -> float:
        import dask

        if chosen := dask.config.get("distributed.scheduler.no-workers-timeout", None):
            return dask.utils.parse_timedelta(chosen)
        manager = self.client.cluster
        is_adaptive = getattr(getattr(manager, "_adaptive", None), "periodic_callback", None)
        return math.inf if is_adaptive or getattr(manager, "plan", None) else _DESERTED_SECONDS

    def _warn_once(self, message: str) -> None:
        if not self._has_warned:
            self._has_warned = True
            warnings.warn(message, stacklevel=2)


def _attempts(cluster: Cluster, backlog: Backlog) -> Generator[tuple[Run, Outcome | BaseException]]:
    from distributed import KilledWorker

    client = cluster.client
    queued: dict[Future[Any], tuple[list[Run], Any]] = {}
    try:
        while queued or backlog:
            room = max(2 * cluster.threads(), _LEAST_QUEUED)
            while backlog and len(queued) < room:
                task = cluster.submit(runs := backlog.take(room // 2))
                result = functools.partial(client.gather, task, asynchronous=True)
                queued[cluster.ask(result)] = runs, task
            is_lost = False
            for answer in wait(queued, timeout=1, return_when=FIRST_COMPLETED).done:
                runs, task = queued.pop(answer)
                outcome = None if answer.cancelled() else answer.result()
                if isinstance(outcome, worker.Worked):
                    yield from backlog.settle(runs, outcome)
                elif isinstance(outcome, KilledWorker):
                    yield from ((run, outcome) for run in runs)
                elif isinstance(outcome, worker.Unusable) or task.status == "error":
                    raise _cannot_start(outcome)
                else:
                    is_lost = True  # but first keep what has arrived
            if is_lost:
                raise _lost_scheduler()
    except Exception as error:
        if client.status != "running" and not isinstance(error, ConnectionError):
            raise _lost_scheduler() from error  # Dask has many errors for a closed client
        raise
    finally:
        for answer, (_, task) in queued.items():
            with contextlib.suppress(RuntimeError):  # the client's loop may have ended
                answer.cancel()
            task.release()  # the scheduler drops a task that nobody wants


def _cannot_start(error: object) -> InputError:
    reason = error.reason if isinstance(error, worker.Unusable) else repr(error)
    return InputError(
        f"The cluster cannot start a run: {reason}. "
        "Install the same versions of Python, mesa-predprey and all that the "
        "model imports on the scheduler and the workers."
    )


def _lost_scheduler() -> ConnectionError:
    return ConnectionError(
        "The Dask scheduler has gone, or has cancelled the runs. The finished runs are kept, "
        "and the same sweep resumes."
    )
