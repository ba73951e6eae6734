"""A sweep's folder, held for writing: the runs that it has, and those that it lacks."""

import contextlib
import os
import warnings
from collections.abc import Iterator
from pathlib import Path

from mesa_predprey.experiments.sweeps.planning.experiment import Experiment
from mesa_predprey.experiments.sweeps.planning.protocol import Run
from mesa_predprey.experiments.sweeps.storage import checked_runs, manifest, manifest_checks
from mesa_predprey.experiments.sweeps.storage.batch_files import read_batch, read_failures_file
from mesa_predprey.experiments.sweeps.storage.folders import (
    first_few,
    holding,
    keep_maps,
    set_aside,
    write_json,
)
from mesa_predprey.experiments.sweeps.storage.layout import (
    Layout,
    RunName,
    is_batch,
    run_named,
    snapshots_name,
)
from mesa_predprey.experiments.sweeps.storage.run_checks import RunChecker, unplanned_in
from mesa_predprey.experiments.sweeps.storage.run_files import BadFile
from mesa_predprey.experiments.sweeps.storage.writer import BatchWriter
from mesa_predprey.files.atomic import check_writable, remove_file
from mesa_predprey.files.write_errors import adding_advice

RESUMES = "The finished runs are kept; once that is mended, the same sweep resumes."


def recorded_seed(folder: Path) -> int | None:
    """The seed of the experiment that is in `folder`, if one is."""
    if not os.path.isfile(folder / manifest.FILE_NAME):  # noqa: PTH113, as Path may raise
        return None
    return manifest_checks.true_seed(manifest.read_manifest(folder), Layout(folder))


@contextlib.contextmanager
def open_store(folder: Path, experiment: Experiment) -> Iterator["Store"]:
    """Hold `folder` for `experiment`."""
    with (
        holding(folder, "sweep", manifest.FILE_NAME, [checked_runs.FILE_NAME]),
        adding_advice(RESUMES),
    ):
        yield Store(folder, experiment)


class Store(Layout):
    """A folder that is held. `finished` counts the runs that were there, and sound, at first."""

    def __init__(self, folder: Path, experiment: Experiment) -> None:
        super().__init__(folder)
        self._experiment = experiment
        self._checker = RunChecker(adopted := self._adopt(experiment))
        self._checked = checked_runs.CheckedRuns(folder, self._checker)
        keep_maps(folder, experiment.protocol.fields.values())
        keep_maps(folder, (value for point in experiment.points for value in point.values.values()))
        self._is_there = self._sound_runs()[: len(experiment.points) * experiment.replicates]
        self.finished = sum(self._is_there)
        if self.finished < len(self._is_there):
            runs = folder / "runs"
            check_writable(runs / "batch" if runs.is_dir() else runs)
            if adopted["version"] < manifest.FORMAT_VERSION:  # till now, its release could read it
                current = adopted | {"version": manifest.FORMAT_VERSION}
                write_json(folder / manifest.FILE_NAME, current)

    def missing(self) -> Iterator[Run]:
        return self._experiment.runs(skipped=self._is_there)

    @contextlib.contextmanager
    def recording(self) -> Iterator[BatchWriter]:
        """Around all the missing runs. Once they have been tried, their earlier failures go."""
        earlier = [self.folder / "failures" / file for file in self.files("failures")]
        about = {name: self._checker.manifest[name] for name in ("format", "model")}
        about |= {"version": manifest.FORMAT_VERSION, "settings": self._checker.settings}
        with BatchWriter(self, about, self._checked.add) as writer:
            yield writer
        for path in filter(self._was_tried_again, earlier):
            remove_file(path)

    def _was_tried_again(self, path: Path) -> bool:
        if not (is_batch(path.name) or run_named(path.name)):
            return False
        try:
            replicates = [failure.name[1] for failure in read_failures_file(path)]
        except BadFile:
            return True
        return max(replicates, default=0) < self._experiment.replicates

    def _adopt(self, experiment: Experiment) -> manifest.Manifest:
        path, new = self.folder / manifest.FILE_NAME, manifest.describe(experiment)
        old = manifest.read_manifest(self.folder) if path.exists() else None
        if old and (self.batches("runs") or self.listing("runs")):
            trusted, notice = manifest_checks.restored(old, new, self)
            new = manifest.extended(trusted, new, self.folder)
            if notice:
                warnings.warn(notice, stacklevel=2)
        else:  # nothing can be lost, so a mended experiment may take over
            for kind in ("failures", "snapshots"):
                for file in self.files(kind):
                    if is_batch(file) or run_named(file):
                        remove_file(self.folder / kind / file)
        new = manifest.sealed(new)
        if new != old:
            write_json(path, new)
        return new

    def _sound_runs(self) -> bytearray:
        """1 for each, by number. Bad files are set aside, so that their runs are computed again."""
        checker, bad, short, mixed = self._checker, list[BadFile](), list[str](), list[str]()
        files = checker.own_files(self, "runs")
        checker.own_files(self, "snapshots")  # for its warning
        stamps = self._checked.unchanged(files)
        has_news = len(stamps) < len(files)
        is_there = bytearray(checker.count)
        for file in files:
            try:
                names = self._runs_in(file) if file in stamps else self._check(file, stamps, short)
            except BadFile as error:
                bad.append(error)
                continue
            planned = [name for name in names if checker.is_planned(*name)]
            if len(planned) < len(names):
                mixed.append(unplanned_in(self.folder / "runs" / file))
            for name in planned:
                is_there[checker.number(*name)] = 1
        if mixed:
            warnings.warn(first_few(mixed), stacklevel=2)
        if short:
            warnings.warn(
                f"{first_few(short)} Such runs are kept. Unless the model stops by itself, they "
                "are from a sweep with fewer steps: delete them, and run this one again.",
                stacklevel=2,
            )
        set_aside(self, bad)
        owned = {snapshots_name(file) for file in files if is_batch(file)}
        for path in self.batches("snapshots"):
            if path.name not in owned:  # the sweep was killed before it wrote the rows
                remove_file(path)
        if has_news:
            self._checked.rewrite(stamps.values())
        return is_there

    def _runs_in(self, file: str) -> list[RunName]:
        """Those of a file that is as it was when it was checked."""
        if name := run_named(file):
            return [name]
        batch = read_batch(self.folder / "runs" / file, with_rows=False, is_checked=True)
        return [(run.key, run.replicate) for run in batch.runs]

    def _check(self, file: str, stamps: dict[str, bytes], short: list[str]) -> list[RunName]:
        stamp, _ = self._checked.stamp(file)  # first, so that a later change does not pass
        checker, path = self._checker, self.folder / "runs" / file
        batch = checker.batch(path, with_rows=False)
        if shown := [run for run in batch.runs if checker.has_snapshots(run.replicate)]:
            for _arrays in checker.snapshots(self.snapshots_beside(file), batch, shown):
                pass
        if checker.may_be_short(batch):
            short.append(f"{path} ends early, and gives no reason.")
        stamps[file] = stamp
        return [(run.key, run.replicate) for run in batch.runs]
