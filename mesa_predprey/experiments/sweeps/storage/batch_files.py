"""The files of a batch of runs: rows as Parquet, snapshots as ZIP, or failures as JSON.

A batch is named by the digest of its content, so any damage shows.
"""

import contextlib
import io
import json
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from mesa_predprey.experiments.sweeps.planning.points import stored
from mesa_predprey.experiments.sweeps.planning.protocol import Run
from mesa_predprey.experiments.sweeps.storage.layout import RunName, run_named
from mesa_predprey.experiments.sweeps.storage.outcomes import Failed, Finished
from mesa_predprey.experiments.sweeps.storage.run_files import (
    METADATA_KEY,
    PARQUET_ERRORS,
    ZIP_ERRORS,
    Arrays,
    BadFile,
    arrays_in,
    content_of,
    file_digest,
)
from mesa_predprey.files.provenance import versions


class StoredRun(NamedTuple):
    """A run in a batch. Its `rows` follow those of the run before it."""

    key: str
    replicate: int
    seed: int
    rows: int
    stop_reason: str | None
    snapshots: str | None  # their digest


class Batch(NamedTuple):
    """What its runs were computed with, the runs, and their rows if those were read."""

    about: dict[str, Any]
    runs: list[StoredRun]
    table: pa.Table


class Failure(NamedTuple):
    ended: str
    name: RunName
    seed: int
    error: str
    traceback: str


def rows_file(about: Mapping[str, Any], ended: Sequence[tuple[Run, Finished]]) -> bytes:
    """For runs whose columns have the same names and types."""
    runs = [_stored_run(run, outcome) for run, outcome in ended]
    owner = np.arange(len(runs), dtype=np.int32).repeat([run.rows for run in runs])
    columns = {  # the first two are for those who read the file with other programs
        "point": pa.array([run.key for run in runs]).dictionary_encode().take(owner),
        "replicate": pa.array([run.replicate for run in runs], pa.int32()).take(owner),
    }
    for name in ended[0][1].columns:
        columns[name] = pa.chunked_array([outcome.columns[name] for _, outcome in ended])
    metadata = {
        **about,
        "versions": json.loads(ended[0][1].versions),
        "ended": _now(),
        "points": {run.point.key: _parameters(run) for run, _ in ended},
        "runs": runs,
    }
    table = pa.table(columns, metadata={METADATA_KEY: json.dumps(metadata, separators=(",", ":"))})
    buffer = io.BytesIO()
    pq.write_table(table.combine_chunks(), buffer, compression="zstd", use_dictionary=["point"])
    return buffer.getvalue()


def snapshots_file(ended: Iterable[tuple[Run, Finished]]) -> bytes:
    """An NPZ file for each run, which its worker has compressed."""
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for run, outcome in ended:
            archive.writestr(f"{run.point.key}-{run.replicate}.npz", outcome.snapshots or b"")
    return buffer.getvalue()


def failures_file(about: Mapping[str, Any], ended: Iterable[tuple[Run, Failed]]) -> bytes:
    runs = [
        {
            "point": run.point.key,
            "parameters": _parameters(run),
            "replicate": run.replicate,
            "seed": run.seed,
            **outcome._asdict(),
        }
        for run, outcome in ended
    ]
    record = {**about, "versions": versions(), "ended": _now(), "runs": runs}
    return json.dumps(record, indent=1).encode() + b"\n"


def read_batch(path: Path, *, with_rows: bool = True, is_checked: bool = False) -> Batch:
    """Of a file that `is_checked`, no more is read than is asked for."""
    if is_checked:
        with contextlib.suppress(OSError, BadFile), path.open("rb") as file:
            return _batch_in(file, path, with_rows)
    return _batch_in(pa.BufferReader(_whole_content(path)), path, with_rows)


def _batch_in(source: Any, path: Path, with_rows: bool) -> Batch:
    try:
        with pq.ParquetFile(source) as file:
            about = json.loads(file.metadata.metadata[METADATA_KEY])
            table = file.read(use_threads=False) if with_rows else None
        runs = [StoredRun(*run) for run in about["runs"]]
        about = {"model": about["model"], "settings": dict(about["settings"])}
        if table is not None:
            table = table.drop_columns(["point", "replicate"]).replace_schema_metadata()
    except PARQUET_ERRORS as error:
        raise BadFile(path, "is damaged") from error
    return Batch(about, runs, table)


def read_batch_snapshots(path: Path, runs: Iterable[StoredRun]) -> Iterator[Arrays]:
    content = content_of(path)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            names = set(archive.namelist())
            for run in runs:
                name = f"{run.key}-{run.replicate}.npz"
                if name not in names or file_digest(own := archive.read(name)) != run.snapshots:
                    raise BadFile(path, "holds other snapshots than its runs took")
                yield arrays_in(own, path)
    except BadFile:
        raise
    except ZIP_ERRORS as error:
        raise BadFile(path, "is damaged") from error


def read_failures_file(path: Path) -> list[Failure]:
    """Those of a batch, or that of a single run."""
    content = content_of(path)
    try:
        record, name = json.loads(content), run_named(path.name)
        runs = [record | {"point": name[0], "replicate": name[1]}] if name else record["runs"]
        return [
            Failure(
                str(record.get("ended")),
                (str(run["point"]), int(run["replicate"])),
                *(run[key] for key in ("seed", "error", "traceback")),
            )
            for run in runs
        ]
    except (ValueError, KeyError, TypeError, RecursionError, OverflowError) as error:
        raise BadFile(path, "is damaged") from error


def _whole_content(path: Path) -> bytes:
    content = content_of(path)
    if path.stem != f"batch-{file_digest(content)}":
        raise BadFile(path, "is damaged, or has been replaced")
    return content


def _stored_run(run: Run, outcome: Finished) -> StoredRun:
    digest = None if outcome.snapshots is None else file_digest(outcome.snapshots)
    rows = len(outcome.columns["step"])
    return StoredRun(run.point.key, run.replicate, run.seed, rows, outcome.stop_reason, digest)


def _parameters(run: Run) -> dict[str, Any]:
    return {name: stored(value) for name, value in run.point.values.items()}


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")
