"""Hold Ctrl-C back until a step is whole."""

import _signal as signal  # type: ignore[import-not-found]  # `signal` adds 20 µs to each step
import threading
from collections.abc import Callable
from types import FrameType
from typing import Any, Self


class DeferredInterrupt:
    """Inside this block Ctrl-C only sets `pending`, and is delivered on leaving.

    A second Ctrl-C is delivered at once, so that nothing can be stuck for good.
    """

    def __init__(self) -> None:
        self.pending = False
        self._handler: Callable[[int, FrameType | None], Any] | None = None

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            handler = signal.getsignal(signal.SIGINT)
            if callable(handler):
                self._handler = handler
                signal.signal(signal.SIGINT, self._note)
        return self

    def __exit__(self, *exception: object) -> None:
        if self._handler is not None:
            signal.signal(signal.SIGINT, self._handler)
            if self.pending:
                self._handler(signal.SIGINT, None)

    def _note(self, number: int, frame: FrameType | None) -> None:
        self.pending = not self.pending
        if not self.pending and self._handler is not None:
            self._handler(number, frame)
