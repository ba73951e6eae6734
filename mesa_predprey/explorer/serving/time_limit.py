"""Ends a request whose model never would, as Ctrl-C does at a terminal."""

import contextlib
import ctypes
import threading
from collections.abc import Iterator

from mesa_predprey.errors import InputError

MOST_SECONDS = 60.0  # with room to compile


class TookTooLong(InputError):
    def __str__(self) -> str:
        return (
            f"The model was stopped after {MOST_SECONDS:g} seconds without an answer. "
            "Look for a loop that never ends, or make the model smaller."
        )


@contextlib.contextmanager
def time_limit() -> Iterator[None]:
    """Raises in Python and in compiled agents. A Numba kernel must first return."""
    thread, leaving = ctypes.c_ulong(threading.get_ident()), threading.Lock()

    def interrupt() -> None:
        if leaving.acquire(blocking=False):
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(TookTooLong))

    timer = threading.Timer(MOST_SECONDS, interrupt)
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        leaving.acquire(blocking=False)
        timer.cancel()
