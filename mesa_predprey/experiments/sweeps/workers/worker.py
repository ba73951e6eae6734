"""What runs in a worker. It imports little, so that a new worker watches its parent at once."""

import contextlib
import functools
import io
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Mapping
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

import psutil

from mesa_predprey.files.standard_output import make_output_safe

BATCH_SECONDS = 0.25  # what a batch should take; after twice as long, no more of it is begun

_WATCH_SECONDS = 0.2


class Order(NamedTuple):
    """A batch of runs for a local worker, with what the worker does not hold yet."""

    runs: bytes
    protocol: bytes | None
    maps: dict[str, bytes]
    drop_maps: bool
    folder: str  # the parent's present surroundings, since a worker serves many sweeps
    search_path: list[str]


class Unusable(NamedTuple):
    """Why a worker cannot unpack the sweep's code, so that no run can start."""

    reason: str


class Worked(NamedTuple):
    """The outcomes of the first runs of a batch, or of all, and the time that they took."""

    outcomes: list[Any]
    seconds: float


def work(protocol: bytes, runs: bytes, maps: Mapping[str, bytes]) -> Worked | Unusable:
    """Carry out a batch. All come packed, so that a Dask scheduler need not import models.

    Errors return as text, since an exception may fail to be pickled, or to be unpickled.
    """
    try:
        from mesa_predprey.experiments.sweeps.storage.outcomes import Failed, outcome_of

        unpacked, batch = _unpacked(protocol), _RunUnpickler(runs, maps).load()
    except BaseException as error:
        return Unusable(_last_line(error))
    began, outcomes = time.perf_counter(), []
    for run in batch:
        try:
            outcomes.append(outcome_of(unpacked, run))
        except BaseException as error:  # no Ctrl-C arrives here, so the model raised it
            outcomes.append(Failed(_last_line(error), traceback.format_exc()))
        if time.perf_counter() - began > 2 * BATCH_SECONDS:
            break
    return Worked(outcomes, time.perf_counter() - began)


def serve(parent: int, connection: Connection, idle_seconds: float) -> None:
    """Carry out the parent's orders. Leave Ctrl-C to it, and end when it does or gives no work."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    if sys.platform != "win32":  # a model's own child must not hold the line open when we die
        os.set_inheritable(connection.fileno(), False)
        os.register_at_fork(after_in_child=connection.close)
    make_output_safe()
    protocol = b""
    maps: dict[str, bytes] = {}
    with connection, contextlib.suppress(EOFError, OSError):
        connection.send(None)  # ready
        while connection.poll(idle_seconds):
            order = connection.recv()
            with contextlib.suppress(OSError):
                os.chdir(order.folder)
            sys.path[:] = order.search_path
            protocol = order.protocol or protocol
            maps = order.maps if order.drop_maps else maps | order.maps
            answer = work(protocol, order.runs, maps)
            _flush()
            connection.send(answer)
    deadline = threading.Timer(5, os._exit, [0])  # a thread that a model left would keep us here
    deadline.daemon = True
    deadline.start()


def _end_with(parent: int) -> None:
    with contextlib.suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH_SECONDS)
    os._exit(1)


def _flush() -> None:
    """Show now what the model printed, since this process may be killed later."""
    for stream in sys.stdout, sys.stderr:
        with contextlib.suppress(OSError, ValueError, AttributeError):
            stream.flush()


def _last_line(error: BaseException) -> str:
    return "".join(traceback.format_exception_only(error)).strip()


# Kept, so that a user's kernels compile once. Only one, as unpacking a class again changes it.
@functools.lru_cache(maxsize=1)
def _unpacked(protocol: bytes) -> Any:
    return pickle.loads(protocol)


class _RunUnpickler(pickle.Unpickler):
    def __init__(self, runs: bytes, maps: Mapping[str, bytes]) -> None:
        super().__init__(io.BytesIO(runs))
        self._map = functools.cache(lambda key: pickle.loads(maps[key]))

    def persistent_load(self, key: str) -> Any:
        return self._map(key)
