"""Keeping runs as they end. Those that end within two seconds share their files."""

import contextlib
import threading
import time
from collections.abc import Callable, Hashable, Mapping
from typing import Any, Self

from mesa_predprey.experiments.sweeps.planning.protocol import Run
from mesa_predprey.experiments.sweeps.storage import batch_files
from mesa_predprey.experiments.sweeps.storage.folders import write_in
from mesa_predprey.experiments.sweeps.storage.layout import Layout
from mesa_predprey.experiments.sweeps.storage.outcomes import Failed, Outcome
from mesa_predprey.experiments.sweeps.storage.run_files import file_digest

_SECONDS = 2.0  # the longest that a run waits to be written
_MOST_RUNS = 5000
_MOST_BYTES = 2**24


class BatchWriter:
    """However its block is left, it writes what waits. A run is finished once its rows are there.

    `about` goes into each file, and `written` is called with the name of each file of rows.
    """

    def __init__(
        self,
        files: Layout,
        about: Mapping[str, Any],
        written: Callable[[str], None] = lambda file: None,
    ) -> None:
        self._files, self._about, self._written = files, about, written
        self._waiting: dict[Hashable, list[tuple[Run, Any]]] = {}
        self._runs = self._bytes = 0
        self._due = time.monotonic() + _SECONDS
        self._lock = threading.Lock()
        self._timer: threading.Timer | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._write()

    def add(self, run: Run, outcome: Outcome) -> None:
        with self._lock:
            self._waiting.setdefault(_form(outcome), []).append((run, outcome))
            self._runs, self._bytes = self._runs + 1, self._bytes + _size(outcome)
            seconds = self._due - time.monotonic()
            if seconds <= 0 or self._runs >= _MOST_RUNS or self._bytes >= _MOST_BYTES:
                self._write()
            elif self._timer is None:  # the next run may take hours
                self._timer = threading.Timer(seconds, self._write_unasked)
                self._timer.daemon = True
                self._timer.start()

    def _write_unasked(self) -> None:
        with self._lock, contextlib.suppress(OSError):  # the next write tries again, and raises
            if self._timer is threading.current_thread():
                self._write()

    def _write(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
        for form, ended in list(self._waiting.items()):
            self._write_batch(ended)
            del self._waiting[form]
        self._runs = self._bytes = 0
        self._due = time.monotonic() + _SECONDS

    def _write_batch(self, ended: list[tuple[Run, Any]]) -> None:
        first, path = ended[0][1], self._files.batch_path
        if isinstance(first, Failed):
            content = batch_files.failures_file(self._about, ended)
            write_in(path("failures", file_digest(content)), content)
            return
        content = batch_files.rows_file(self._about, ended)
        digest = file_digest(content)
        if first.snapshots is not None:
            write_in(path("snapshots", digest), batch_files.snapshots_file(ended))
        write_in(path("runs", digest), content)
        self._written(path("runs", digest).name)


def _form(outcome: Outcome) -> Hashable:
    """Only runs of one form share a file, so that each is read back as it was, in any company."""
    if isinstance(outcome, Failed):
        return None
    types = tuple((name, column.type) for name, column in outcome.columns.items())
    return types, outcome.snapshots is None, outcome.versions


def _size(outcome: Outcome) -> int:
    if isinstance(outcome, Failed):
        return len(outcome.traceback)
    rows = sum(column.get_total_buffer_size() for column in outcome.columns.values())
    return rows + len(outcome.snapshots or b"")
