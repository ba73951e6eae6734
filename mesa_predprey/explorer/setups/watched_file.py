"""The file that the explorer was started with, read again whenever it is saved."""

import sys
import threading
from pathlib import Path
from typing import Any

from mesa_predprey.catalogue.lookup import find_model
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.kernels.origins import is_users_file
from mesa_predprey.explorer.setups.settings import in_explorer_terms, started
from mesa_predprey.explorer.setups.sources import texts_of


def file_in(spec: Any) -> Path | None:
    """The .py or .toml file that a model's name stands for, if it does."""
    if isinstance(spec, str | Path):
        for path in map(Path, (spec, str(spec).rpartition(":")[0])):
            if path.suffix.lower() in (".py", ".toml") and path.is_file():
                return path
    return None


class WatchedFile:
    """`cls` is its latest class that works, and `mistake` what is wrong with any later one."""

    def __init__(self, spec: Any, path: Path, cls: type[PredPreyModel]) -> None:
        self.name, self._path = path.name, path.absolute()
        self._spec = f"{self._path}{str(spec).partition(path.name)[2]}"
        self.cls, self.mistake = cls, ""
        self._lock = threading.Lock()
        self._helpers: dict[str, Path] = {}
        self._stamps = self._present_stamps()
        texts_of(cls)  # before any edit

    def refresh(self) -> None:
        """While one visitor's request tries a saved file, the others go on with the old class."""
        if self._lock.acquire(blocking=False):
            try:
                if (stamps := self._present_stamps()) != self._stamps:
                    self._read_again(stamps)
            finally:
                self._lock.release()

    def _read_again(self, stamps: dict[Path, Any]) -> None:
        # A module's name follows from its text, so the model's must go with its helpers'.
        if any(stamps.get(file) != self._stamps.get(file) for file in self._helpers.values()):
            for name in (*self._helpers, self.cls.__module__):
                sys.modules.pop(name, None)
        self._stamps = stamps
        try:
            cls = find_model(self._spec)
            texts_of(cls)
            if cls is not self.cls:
                cls.description()
                started(cls, {}, 1).run(1)  # most mistakes show only now
            self.cls, self.mistake = cls, ""
        except (Exception, SystemExit) as error:  # a user's own code
            self.mistake = in_explorer_terms(error)
        self._stamps = self._present_stamps() | stamps  # it may have found further helpers

    def _present_stamps(self) -> dict[Path, Any]:
        if self._path.suffix == ".py":
            self._helpers |= _modules_in(self._path.resolve().parent)
        return {file: _stamp(file) for file in (self._path, *self._helpers.values())}


def _modules_in(folder: Path) -> dict[str, Path]:
    """Those that have been imported from beside the model's file."""
    files = {file.stem: file for file in folder.glob("*.py") if file.stem in sys.modules}
    return {
        name: file
        for name, file in files.items()
        if getattr(sys.modules.get(name), "__file__", None) == str(file)
        and name != "__main__"
        and is_users_file(str(file))
    }


def _stamp(file: Path) -> tuple[int, int] | None:
    try:
        status = file.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
