"""The files of one run: its rows as Parquet, its snapshots as NPZ, or its failure as JSON."""

import hashlib
import io
import json
import traceback
import zipfile
import zlib
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from mesa_predprey.errors import InputError
from mesa_predprey.experiments.sweeps.planning.points import stored
from mesa_predprey.experiments.sweeps.planning.protocol import Observed, Protocol, Run
from mesa_predprey.experiments.sweeps.planning.settings import RUN_COLUMNS
from mesa_predprey.experiments.sweeps.storage.manifest import FORMAT, FORMAT_VERSION
from mesa_predprey.files.provenance import versions

_METADATA_KEY = b"mesa_predprey"
_PROVENANCE_KINDS: dict[str, Any] = {
    "parameters": dict,
    "replicate": int,
    "seed": int,
    "model": str,
    "stop_reason": object,
}


class BadFile(InputError):
    """A run's file is damaged, or is not what its name says."""

    def __init__(self, path: Path, fault: str) -> None:
        self.path, self.finding = path, f"{path} {fault}."
        super().__init__(self.finding)


class Finished(NamedTuple):
    """A run's files as bytes, since a worker may share no disk with the sweep."""

    rows: bytes
    snapshots: bytes | None


class Failed(NamedTuple):
    error: str
    traceback: str = ""


def outcome_of(protocol: Protocol, run: Run) -> Finished | Failed:
    """Carry out the run. Whatever it raises is its outcome."""
    try:
        observed = protocol.carry_out(run)
        snapshots = _snapshots(observed) if protocol.snapshots_of(run.replicate) else None
        return Finished(_rows(protocol, run, observed, snapshots), snapshots)
    except (Exception, SystemExit) as error:
        return Failed(f"{type(error).__name__}: {error}", traceback.format_exc())


def provenance(run: Run) -> dict[str, Any]:
    """What it takes to repeat the run, and what it was computed with."""
    return {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        "parameters": {name: stored(value) for name, value in run.point.values.items()},
        "replicate": run.replicate,
        "seed": run.seed,
        "versions": versions(),
        "ended": datetime.now(UTC).isoformat(timespec="seconds"),
    }


def read_rows(path: Path) -> tuple[pa.Table, dict[str, Any]]:
    """A run's rows, and its provenance."""
    content = _content(path)
    try:
        with pq.ParquetFile(pa.BufferReader(content), page_checksum_verification=True) as file:
            table = file.read(use_threads=False)
        about = json.loads(table.schema.metadata[_METADATA_KEY])
        is_sound = (
            all(isinstance(about[key], kind) for key, kind in _PROVENANCE_KINDS.items())
            and isinstance(about.get("settings", {}), dict)
            and about.get("outline") in (None, _outline(table, about))
            and pa.types.is_integer(table["step"].type)
            and table["step"][-1].is_valid
        )
    except (pa.ArrowException, OSError, ValueError, LookupError, TypeError) as error:
        raise BadFile(path, "is damaged") from error
    if not is_sound:
        raise BadFile(path, "is damaged")
    return table.replace_schema_metadata(), about


def read_arrays(path: Path) -> tuple[dict[int, dict[str, NDArray[Any]]], str]:
    """A run's snapshots, by step and field, and the digest of their file."""
    content, by_step = _content(path), dict[int, dict[str, NDArray[Any]]]()
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for entry in archive.namelist():
                field, _, step = entry.removesuffix(".npy").rpartition("@")
                member = io.BytesIO(archive.read(entry))  # whole, so that its CRC is checked first
                array = np.lib.format.read_array(member, allow_pickle=False)
                by_step.setdefault(int(step), {})[field] = array
    except (zipfile.BadZipFile, zlib.error, OSError, ValueError, EOFError, RuntimeError) as error:
        raise BadFile(path, "is damaged") from error
    return by_step, file_digest(content)


def read_failure(path: Path) -> dict[str, Any]:
    """The seed, error and traceback of a run that failed."""
    content = _content(path)
    try:
        record = json.loads(content)
        return {key: record[key] for key in ("seed", "error", "traceback")}
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise BadFile(path, "is damaged") from error


def file_digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _content(path: Path) -> bytes:
    try:
        content = path.read_bytes()
    except (FileNotFoundError, IsADirectoryError) as error:
        raise BadFile(path, "is missing") from error
    except OSError as error:  # the file itself may well be sound
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Make it readable, or delete it, and the "
            "same sweep will repeat that run."
        ) from error
    if not content:
        raise BadFile(path, "is empty")
    return content


def _rows(protocol: Protocol, run: Run, observed: Observed, snapshots: bytes | None) -> bytes:
    model = observed.model
    series = model.datacollector.get_model_vars_dataframe()
    if series.index.name != "step":
        raise InputError("A sweep needs the model's own datacollector. Use add_reporter instead.")
    steps = series.index.to_numpy()
    chosen = {model.steps}.union(*observed.measurements.values(), *observed.snapshots.values())
    kept = (steps % protocol.every == 0) | np.isin(steps, list(chosen))
    columns = {"step": pa.array(steps[kept])}
    for name in series:
        heading = f"{name}_measure" if name in RUN_COLUMNS else name
        columns[heading] = _column(name, series[name].to_numpy()[kept])
    for name, by_step in observed.measurements.items():
        columns[name] = _column(name, [by_step.get(step) for step in steps[kept].tolist()])
    about = provenance(run) | {"model": model.name, "stop_reason": model.stop_reason}
    about["outline"] = _outline(pa.table(columns), about)
    if run.settings is not None:
        about["settings"] = run.settings
    if snapshots is not None:
        about["snapshots"] = file_digest(snapshots)
    table = pa.table(columns, metadata={_METADATA_KEY: json.dumps(about)})
    buffer = io.BytesIO()
    pq.write_table(
        table, buffer, compression="zstd", use_dictionary=False, write_page_checksum=True
    )
    return buffer.getvalue()


def _outline(table: pa.Table, about: dict[str, Any]) -> str:
    """A digest of what Parquet's own checksums, which cover the values, leave out."""
    outline = [table.column_names, table.num_rows, about["stop_reason"]]
    return file_digest(json.dumps(outline).encode())


def _column(name: str, values: Any) -> pa.Array:
    is_measurement = isinstance(values, list)
    if is_measurement:  # Arrow mixes whole and real numbers in lists, not in arrays
        values = [value.tolist() if isinstance(value, np.ndarray) else value for value in values]
    try:
        return pa.array(values, from_pandas=not is_measurement)
    except (pa.ArrowException, OverflowError) as error:
        raise InputError(
            f"The column {name!r} must hold only numbers, only strings or only 1-D arrays: {error}"
        ) from error


def _snapshots(observed: Observed) -> bytes:
    arrays: dict[str, Any] = {
        f"{field}@{step}": array
        for field, by_step in observed.snapshots.items()
        for step, array in by_step.items()
    }
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **arrays)
    return buffer.getvalue()
