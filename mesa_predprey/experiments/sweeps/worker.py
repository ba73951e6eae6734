"""What runs in a worker. It imports little, so that a new worker watches its parent at once."""

import contextlib
import functools
import os
import pickle
import signal
import sys
import threading
import time
from typing import Any

import psutil

_WATCH_SECONDS = 0.2


def work(protocol: bytes, run: bytes) -> Any:
    """The outcome of one run. Both come packed, so that a Dask scheduler need not import models."""
    from mesa_predprey.experiments.sweeps.run_files import outcome_of

    return outcome_of(_unpacked(protocol), pickle.loads(run))


def work_locally(folder: str, search_path: list[str], protocol: bytes, run: bytes) -> Any:
    """`work` in the parent's present surroundings, since a local worker serves many sweeps."""
    with contextlib.suppress(OSError):
        os.chdir(folder)
    sys.path[:] = search_path
    return work(protocol, run)


def serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end when it does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    with contextlib.suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH_SECONDS)
    os._exit(1)


# Kept, so that a user's kernels compile once. Only one, as unpacking a class again changes it.
@functools.lru_cache(maxsize=1)
def _unpacked(protocol: bytes) -> Any:
    return pickle.loads(protocol)
