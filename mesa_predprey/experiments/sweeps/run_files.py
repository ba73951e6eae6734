"""The files of one run: its rows as Parquet, its snapshots as NPZ, or its failure as JSON."""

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

from mesa_predprey.core.errors import InputError
from mesa_predprey.core.provenance import versions
from mesa_predprey.experiments.sweeps.manifest import FORMAT, FORMAT_VERSION
from mesa_predprey.experiments.sweeps.points import stored
from mesa_predprey.experiments.sweeps.protocol import Observed, Protocol, Run
from mesa_predprey.experiments.sweeps.settings import RUN_COLUMNS

_METADATA_KEY = b"mesa_predprey"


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
        wanted = protocol.snapshots_of(run.replicate)
        return Finished(_rows(protocol, run, observed), _snapshots(observed) if wanted else None)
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
    try:
        with pq.ParquetFile(
            pa.BufferReader(path.read_bytes()), page_checksum_verification=True
        ) as f:
            table = f.read(use_threads=False)
        return table.replace_schema_metadata(), json.loads(table.schema.metadata[_METADATA_KEY])
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        raise damaged(path, error) from error


def read_arrays(path: Path) -> dict[int, dict[str, NDArray[Any]]]:
    """A run's snapshots, by step and field."""
    by_step: dict[int, dict[str, NDArray[Any]]] = {}
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
            for entry in archive:
                field, _, step = entry.rpartition("@")
                by_step.setdefault(int(step), {})[field] = archive[entry]
    except (zipfile.BadZipFile, zlib.error, OSError, ValueError, EOFError) as error:
        raise damaged(path, error) from error
    return by_step


def damaged(path: Path, error: Exception) -> InputError:
    """The error for a run's file that cannot be read."""
    if isinstance(error, PermissionError):
        return InputError(f"{path} cannot be read: {error.strerror}.")
    return InputError(f"{path} is damaged. Delete it, and the same sweep will repeat that run.")


def _rows(protocol: Protocol, run: Run, observed: Observed) -> bytes:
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
    table = pa.table(columns, metadata={_METADATA_KEY: json.dumps(about)})
    buffer = io.BytesIO()
    pq.write_table(
        table, buffer, compression="zstd", use_dictionary=False, write_page_checksum=True
    )
    return buffer.getvalue()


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
