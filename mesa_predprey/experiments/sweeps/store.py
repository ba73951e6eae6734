"""A result folder. A run is finished once its Parquet file is there, and that is written last."""

import contextlib
import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import filelock
import numpy as np

from mesa_predprey.core.errors import InputError
from mesa_predprey.core.files import atomic_write
from mesa_predprey.experiments.sweeps import manifest
from mesa_predprey.experiments.sweeps.experiment import Experiment
from mesa_predprey.experiments.sweeps.maps import Map
from mesa_predprey.experiments.sweeps.protocol import Run
from mesa_predprey.experiments.sweeps.run_files import Failed, Finished, provenance

_SUFFIXES = {"runs": ".parquet", "snapshots": ".npz", "failures": ".json"}
_LOCK = ".sweep.lock"
_DRAFTS = ".*.partial"


class Store:
    """The files of runs, which are named by point and replicate."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def path(self, kind: str, key: str, replicate: int) -> Path:
        return self.folder / kind / f"{key}-{replicate}{_SUFFIXES[kind]}"

    def listing(self, kind: str) -> set[tuple[str, int]]:
        """The point keys and replicates that have a file of this kind."""
        pattern = re.compile(rf"([0-9a-f]{{16}})-(0|[1-9][0-9]*){re.escape(_SUFFIXES[kind])}")
        try:
            with os.scandir(self.folder / kind) as entries:
                matches = (pattern.fullmatch(entry.name) for entry in entries)
                return {(match[1], int(match[2])) for match in matches if match}
        except FileNotFoundError:
            return set()

    def recorded_seed(self) -> int | None:
        """The seed of the experiment that is here, if one is."""
        is_begun = (self.folder / manifest.FILE_NAME).is_file()
        return manifest.read_manifest(self.folder)["seed"] if is_begun else None

    @contextlib.contextmanager
    def writing(self, experiment: Experiment) -> Iterator[None]:
        """Hold the folder for `experiment`. The lock ends with the process, however that ends."""
        lock = filelock.FileLock(self.folder / _LOCK, timeout=0)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            self._refuse_strangers()
            lock.acquire()
        except filelock.Timeout:
            raise InputError(
                f"Another sweep is writing to {self.folder}. Wait for it, or choose a new folder."
            ) from None
        except (FileExistsError, NotADirectoryError, PermissionError) as error:
            cause = "Permission denied" if isinstance(error, PermissionError) else "Not a folder"
            raise InputError(f"{cause}: {self.folder}. Choose another for the results.") from error
        try:
            self._adopt(experiment)
            yield
        finally:
            lock.release()

    def record(self, run: Run, outcome: Finished | Failed) -> None:
        """Keep how a run ended."""
        name = run.point.key, run.replicate
        if isinstance(outcome, Failed):
            self._write(self.path("failures", *name), _json(outcome._asdict() | provenance(run)))
            return
        if outcome.snapshots is not None:
            self._write(self.path("snapshots", *name), outcome.snapshots)
        self._write(self.path("runs", *name), outcome.rows)
        self.path("failures", *name).unlink(missing_ok=True)

    def _refuse_strangers(self) -> None:
        names = sorted(path.name for path in self.folder.iterdir())
        ours = (*_SUFFIXES, "maps", "run.json")  # the last is from `predprey run`
        if manifest.FILE_NAME not in names and (taken := [n for n in names if n in ours]):
            raise InputError(
                f"{self.folder} holds {taken[0]} but no {manifest.FILE_NAME}, so it is not the "
                "folder of a sweep. Choose a new one."
            )

    def _adopt(self, experiment: Experiment) -> None:
        path, new = self.folder / manifest.FILE_NAME, manifest.describe(experiment)
        old = manifest.read_manifest(self.folder) if path.exists() else None
        if old and self.listing("runs"):
            new = manifest.extended(old, new, self.folder)
        else:  # nothing can be lost, so a mended experiment may take over
            for kind in ("failures", "snapshots"):
                for name in self.listing(kind):
                    self.path(kind, *name).unlink()
        for draft in self.folder.glob(f".{manifest.FILE_NAME}.*.partial"):
            draft.unlink()
        if new != old:
            self._write(path, _json(new))
        for kind in (*_SUFFIXES, "maps"):
            for draft in (self.folder / kind).glob(_DRAFTS):
                draft.unlink()
        self._keep_maps(experiment)

    def _keep_maps(self, experiment: Experiment) -> None:
        values = (value for point in experiment.points for value in point.values.values())
        maps = {value for value in values if isinstance(value, Map)}
        for each in maps.union(experiment.protocol.fields.values()):
            path = self.folder / "maps" / f"{each.digest}.npy"
            if not path.exists():
                path.parent.mkdir(exist_ok=True)
                with atomic_write(path) as file:
                    np.save(file, each.values)

    def _write(self, path: Path, content: bytes) -> None:
        try:
            path.parent.mkdir(exist_ok=True)
            with atomic_write(path) as file:
                file.write(content)
        except OSError as error:
            raise OSError(
                error.errno,
                f"Cannot write to {self.folder}: {error.strerror}. The finished runs are kept; "
                "once that is mended, the same sweep resumes.",
            ) from error


def _json(data: Any) -> bytes:
    return json.dumps(data, indent=1).encode() + b"\n"
