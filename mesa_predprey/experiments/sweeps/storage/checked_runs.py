"""A note of the files of runs that were found sound, so that a large sweep resumes unread.

It is only a cache: without it, every file is read once more.
"""

import contextlib
import hashlib
import os
from collections.abc import Iterable
from pathlib import Path

from mesa_predprey.experiments.sweeps.storage.layout import snapshots_name
from mesa_predprey.experiments.sweeps.storage.manifest import digest
from mesa_predprey.experiments.sweeps.storage.run_checks import RunChecker
from mesa_predprey.files.atomic import write_file

FILE_NAME = ".checked"
_COARSEST_CLOCK_SECONDS = 2.0


class CheckedRuns:
    """A file's stamp follows the settings, its name, size and times, and those of its snapshots."""

    def __init__(self, folder: Path, checker: RunChecker) -> None:
        self._path, self._folder = folder / FILE_NAME, os.fspath(folder)
        self._settings = digest([checker.manifest["model"], checker.settings])

    def unchanged(self, names: Iterable[str]) -> dict[str, bytes]:
        """Those that are as they were when checked, with their stamps."""
        try:
            known = set(self._path.read_bytes().split())
            # A file that is about as new as the note may have changed within one tick.
            settled = self._path.stat().st_mtime - _COARSEST_CLOCK_SECONDS
        except OSError:
            return {}
        stamps = ((name, *self.stamp(name)) for name in names)
        return {name: stamp for name, stamp, time in stamps if stamp in known and time < settled}

    def stamp(self, name: str) -> tuple[bytes, float]:
        """The stamp, and when the files last changed."""
        facts, changed = [f"{self._settings} {name}"], 0.0
        for file in f"runs/{name}", f"snapshots/{snapshots_name(name)}":
            try:  # a Path would take longer to make than the call does
                status = os.stat(f"{self._folder}/{file}")  # noqa: PTH116
            except OSError:
                continue
            facts.append(f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}")
            changed = max(changed, status.st_mtime, status.st_ctime)
        return hashlib.sha256(" ".join(facts).encode()).hexdigest()[:16].encode(), changed

    def rewrite(self, stamps: Iterable[bytes]) -> None:
        with contextlib.suppress(OSError):
            write_file(self._path, b"".join(stamp + b"\n" for stamp in stamps), tidy=False)

    def add(self, name: str) -> None:
        with contextlib.suppress(OSError), self._path.open("ab") as file:
            file.write(self.stamp(name)[0] + b"\n")


def forget_checks(folder: Path) -> None:
    """For a reader that finds a bad file: a disk can spoil one and leave its times as they were."""
    with contextlib.suppress(OSError):
        (folder / FILE_NAME).unlink()
