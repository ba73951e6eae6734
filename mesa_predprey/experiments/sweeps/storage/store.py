"""Writing to a result folder. A run is finished once its Parquet file, written last, is there."""

import contextlib
import io
import itertools
import json
import os
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from mesa_predprey.errors import InputError
from mesa_predprey.experiments.sweeps.planning.experiment import Experiment
from mesa_predprey.experiments.sweeps.planning.maps import Map
from mesa_predprey.experiments.sweeps.planning.protocol import Run
from mesa_predprey.experiments.sweeps.storage import checked_runs, manifest, manifest_checks
from mesa_predprey.experiments.sweeps.storage.layout import SUFFIXES, Layout, RunName
from mesa_predprey.experiments.sweeps.storage.run_checks import (
    RunChecker,
    first_few,
    warn_of_strays,
)
from mesa_predprey.experiments.sweeps.storage.run_files import BadFile, Failed, Finished, provenance
from mesa_predprey.files.atomic import check_writable, clear_drafts, remove_file, write_file
from mesa_predprey.files.locks import folder_lock
from mesa_predprey.files.write_errors import adding_advice, as_bad_input, cannot

RESUMES = "The finished runs are kept; once that is mended, the same sweep resumes."
SET_ASIDE = "set-aside"


def recorded_seed(folder: Path) -> int | None:
    """The seed of the experiment that is in `folder`, if one is."""
    if not os.path.isfile(folder / manifest.FILE_NAME):  # noqa: PTH113, as Path may raise
        return None
    return manifest_checks.true_seed(manifest.read_manifest(folder), Layout(folder))


@contextlib.contextmanager
def open_store(folder: Path, experiment: Experiment) -> Iterator["Store"]:
    """Hold `folder` for `experiment`."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _refuse_strangers(folder)
    except (FileExistsError, NotADirectoryError) as error:
        raise InputError(f"Not a folder: {folder}. Choose another for the results.") from error
    except OSError as error:
        raise as_bad_input(cannot("use the folder", folder, error)) from error
    with folder_lock(folder, "sweep"):
        with adding_advice(RESUMES):
            store = Store(folder, experiment)
        yield store


class Store(Layout):
    """A folder that is held. `finished` has the runs that were there, and sound, at the start."""

    def __init__(self, folder: Path, experiment: Experiment) -> None:
        super().__init__(folder)
        self._checker = RunChecker(self._adopt(experiment))
        self._checked = checked_runs.CheckedRuns(folder, self._checker)
        self.settings = self._checker.settings
        clear_drafts(folder, [manifest.FILE_NAME, "runs", checked_runs.FILE_NAME], is_held=True)
        for kind in (*SUFFIXES, "maps"):
            clear_drafts(folder / kind, is_held=True)
        self._keep_maps(experiment)
        self.finished = self._sound_runs(experiment.replicates)
        if len(self.finished) < len(experiment.points) * experiment.replicates:
            self._check_writable(experiment)

    def record(self, run: Run, outcome: Finished | Failed) -> None:
        """Keep how a run ended."""
        name = run.point.key, run.replicate
        with adding_advice(RESUMES):
            if isinstance(outcome, Failed):
                _write(self.path("failures", *name), _json(outcome._asdict() | provenance(run)))
                return
            if outcome.snapshots is not None:
                _write(self.path("snapshots", *name), outcome.snapshots)
            _write(self.path("runs", *name), outcome.rows)
            remove_file(self.path("failures", *name))
        self._checked.add(name)

    def _adopt(self, experiment: Experiment) -> manifest.Manifest:
        path, new = self.folder / manifest.FILE_NAME, manifest.describe(experiment)
        old = manifest.read_manifest(self.folder) if path.exists() else None
        if old and self.listing("runs"):
            trusted, notice = manifest_checks.restored(old, new, self)
            new = manifest.extended(trusted, new, self.folder)
            if notice:
                warnings.warn(notice, stacklevel=2)
        else:  # nothing can be lost, so a mended experiment may take over
            for kind in ("failures", "snapshots"):
                for name in self.listing(kind):
                    remove_file(self.path(kind, *name))
        new = manifest.sealed(new)
        if new != old:
            _write(path, _json(new))
        return new

    def _check_writable(self, experiment: Experiment) -> None:
        names = ((p.key, n) for n in range(experiment.replicates) for p in experiment.points)
        path = self.path("runs", *next(name for name in names if name not in self.finished))
        check_writable(path if path.parent.is_dir() else path.parent)

    def _keep_maps(self, experiment: Experiment) -> None:
        values = (value for point in experiment.points for value in point.values.values())
        maps = {value for value in values if isinstance(value, Map)}
        for each in maps.union(experiment.protocol.fields.values()):
            path = self.folder / "maps" / f"{each.digest}.npy"
            np.save(content := io.BytesIO(), each.values)
            with contextlib.suppress(OSError):
                if path.read_bytes() == content.getbuffer():
                    continue
            _write(path, content.getvalue())

    def _sound_runs(self, replicates: int) -> set[RunName]:
        """Bad files are named and set aside, so that their runs are computed again."""
        checker, bad, short = self._checker, list[BadFile](), list[str]()
        contents = {kind: self.contents(kind) for kind in ("runs", "snapshots")}
        warn_of_strays(self.folder, contents, checker)
        names = {name for name in contents["runs"].values() if name and checker.is_planned(*name)}
        stamps = self._checked.unchanged(names)
        unread = sorted(name for name in names - stamps.keys() if name[1] < replicates)
        for name in unread:
            stamp, _ = self._checked.stamp(name)  # first, so that a later change does not pass
            try:
                rows = checker.rows(self.path("runs", *name), *name)
                if checker.has_snapshots(name[1]):
                    checker.arrays(self.path("snapshots", *name), rows)
                stamps[name] = stamp
                if checker.may_be_short(rows):
                    short.append(f"{self.path('runs', *name)} ends early, and gives no reason.")
            except BadFile as error:
                bad.append(error)
        if short:
            warnings.warn(
                f"{first_few(short)} Such runs are kept. Unless the model stops by itself, they "
                "are from a sweep with fewer steps: delete them, and run this one again.",
                stacklevel=2,
            )
        if bad:
            warnings.warn(
                f"{first_few([error.finding for error in bad])} Such runs are computed again, and "
                f"the files are moved to {self.folder / SET_ASIDE}.",
                stacklevel=2,
            )
        for each in bad:
            self._set_aside(each.path)
        if unread:
            self._checked.rewrite(stamps.values())
        return {name for name in stamps if name[1] < replicates}

    def _set_aside(self, path: Path) -> None:
        """It may be the only copy of another experiment's run."""
        folder = self.folder / SET_ASIDE
        places = (
            folder / f"{path.stem}{f'.{n}' if n else ''}{path.suffix}" for n in itertools.count()
        )
        try:
            if os.path.lexists(path):
                folder.mkdir(exist_ok=True)
                path.rename(next(place for place in places if not os.path.lexists(place)))
        except OSError as error:
            raise cannot("move", path, error, may_be_open=True) from error


def _refuse_strangers(folder: Path) -> None:
    names = sorted(path.name for path in folder.iterdir())
    ours = (*SUFFIXES, "maps", "run.json")  # the last is from `predprey run`
    if manifest.FILE_NAME not in names and (taken := [n for n in names if n in ours]):
        raise InputError(
            f"{folder} holds {taken[0]} but no {manifest.FILE_NAME}, so it is not the "
            "folder of a sweep. Choose a new one."
        )


def _write(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(exist_ok=True)
    except OSError as error:
        raise cannot("make the folder", path.parent, error) from error
    write_file(path, content, tidy=False)  # drafts were cleared at the start


def _json(data: Any) -> bytes:
    return json.dumps(data, indent=1).encode() + b"\n"
