"""A study's folder, held for writing. Its runs are found by their values and their seed."""

import contextlib
import functools
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from mesa_predprey.experiments.studies import record as records
from mesa_predprey.experiments.studies.record import Kind, Record
from mesa_predprey.experiments.studies.space import Levels, Space
from mesa_predprey.experiments.sweeps.storage.batch_files import read_batch
from mesa_predprey.experiments.sweeps.storage.folders import (
    holding,
    keep_maps,
    set_aside,
    write_json,
)
from mesa_predprey.experiments.sweeps.storage.layout import Layout
from mesa_predprey.experiments.sweeps.storage.run_files import BadFile
from mesa_predprey.experiments.sweeps.storage.writer import BatchWriter
from mesa_predprey.files.atomic import check_writable, remove_file
from mesa_predprey.files.write_errors import adding_advice

RunKey: TypeAlias = tuple[str, int]  # the key of its point, and its seed
Row: TypeAlias = dict[str, Any]  # its outputs, its last step and its stop_reason

_RESUMES = "The finished runs are kept; once that is mended, the same study resumes."


class StudyFolder:
    """`writer` takes new runs, and `rows` gives those that were there at the start."""

    def __init__(self, files: Layout, record: Record) -> None:
        self.path, digest = files.folder, records.runs_digest(record)
        about = {name: record[name] for name in ("format", "version", "model")}
        self.writer = BatchWriter(files, about | {"settings": {"digest": digest}})
        self._places: dict[RunKey, tuple[Path, int]] = {}
        self._rows_in = functools.lru_cache(maxsize=2)(_rows_in)
        bad = []
        for path in files.batches("runs"):
            try:
                batch = read_batch(path, with_rows=False)
                if batch.about["settings"].get("digest") != digest:
                    raise BadFile(path, "is from another study")
                self._places |= {(r.key, r.seed): (path, i) for i, r in enumerate(batch.runs)}
            except BadFile as error:
                bad.append(error)
        set_aside(files, bad)

    def rows(self, wanted: Iterable[RunKey]) -> Iterator[tuple[RunKey, Row]]:
        """Those of the `wanted` runs that are stored."""
        found = [key for key in wanted if key in self._places]
        for key in sorted(found, key=lambda key: self._places[key][0].name):
            path, place = self._places[key]
            yield key, self._rows_in(path)[place]


@contextlib.contextmanager
def held_folder(
    path: Path, kind: Kind, space: Space, new: Record, notes: Mapping[str, Any]
) -> Iterator[StudyFolder]:
    """Hold the folder for the study that `new` describes. `notes` are recorded, and may change."""
    with holding(path, "study", records.FILE_NAME, kind.files), adding_advice(_RESUMES):
        files, old = Layout(path), records.read_record(path)
        if old:
            records.check_kind(old, kind, path)
        if old and files.batches("runs"):  # or else nothing can be lost, and `new` takes over
            records.check_same(old, new, path)
            new = old
        if (new := new | {"notes": dict(notes)}) != old:
            write_json(path / records.FILE_NAME, new)
        check_writable(path / "runs" / "batch" if (path / "runs").is_dir() else path / "runs")
        levels = (value for f in space.factors if isinstance(f, Levels) for value in f.values)
        keep_maps(path, [*space.fixed.values(), *space.fields.values(), *levels])
        earlier_failures, folder = files.batches("failures"), StudyFolder(files, new)
        with folder.writer:
            yield folder
        for each in earlier_failures:  # the study has tried again those that it needs
            remove_file(each)


def _rows_in(path: Path) -> list[Row]:
    batch = read_batch(path)
    rows = zip(batch.table.to_pylist(), batch.runs, strict=True)
    return [row | {"stop_reason": run.stop_reason} for row, run in rows]
