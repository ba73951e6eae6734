"""How a run ended, in a form that can travel: a worker may share no disk with the sweep."""

import io
import json
import traceback
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from mesa_predprey.core.kernels.origins import with_users_line
from mesa_predprey.errors import InputError
from mesa_predprey.experiments.sweeps.planning.protocol import Observed, Protocol, Run
from mesa_predprey.experiments.sweeps.planning.series import series_of
from mesa_predprey.experiments.sweeps.planning.settings import RUN_COLUMNS
from mesa_predprey.files.provenance import versions

_VERSIONS = json.dumps(versions())  # of this process, which may be on another machine


class Finished(NamedTuple):
    """A run's rows, and its snapshots as an NPZ file."""

    columns: dict[str, pa.Array]
    stop_reason: str | None
    snapshots: bytes | None
    versions: str


class Failed(NamedTuple):
    """`located` is the error after the user's line that led to it, where there is one."""

    error: str
    traceback: str = ""
    located: str = ""


Outcome: TypeAlias = Finished | Failed


def outcome_of(protocol: Protocol, run: Run) -> Outcome:
    """Carry out the run. Whatever it raises is its outcome."""
    try:
        observed = protocol.carry_out(run)
        snapshots = _snapshots(observed) if protocol.snapshots_of(run.replicate) else None
        reason = observed.model.stop_reason
        reason = None if reason is None else str(reason)
        return Finished(_columns(protocol, observed), reason, snapshots, _VERSIONS)
    except (Exception, SystemExit) as error:
        kind = f"{type(error).__name__}: "
        return Failed(f"{kind}{error}", traceback.format_exc(), with_users_line(error, kind))


def _columns(protocol: Protocol, observed: Observed) -> dict[str, pa.Array]:
    model = observed.model
    steps, series = series_of(model) if protocol.keeps_series else ([model.steps], {})
    columns = {"step": pa.array(steps, pa.int64())}
    for name, values in series.items():
        columns[f"{name}_measure" if name in RUN_COLUMNS else name] = _column(name, values)
    if protocol.every > 1:
        chosen = {model.steps}.union(*observed.measurements.values(), *observed.snapshots.values())
        kept = (np.array(steps) % protocol.every == 0) | np.isin(steps, list(chosen))
        columns = {name: column.filter(kept) for name, column in columns.items()}
        steps = columns["step"].to_pylist()
    for name, by_step in observed.measurements.items():
        # Arrow mixes whole and real numbers in lists, not in arrays.
        taken = {s: v.tolist() if isinstance(v, np.ndarray) else v for s, v in by_step.items()}
        columns[name] = _column(name, [taken.get(step) for step in steps])
    if not steps:
        raise InputError("The model's datacollector has no rows. Leave it at least the last.")
    return columns


def _column(name: str, values: Sequence[Any]) -> pa.Array:
    try:
        try:
            column = pa.array(values)
        except (pa.ArrowException, OverflowError):  # pandas reconciles more, as NaN among text
            column = pa.array(pd.Series(values).to_numpy(), from_pandas=True)
        kind = column.type.value_type if pa.types.is_list(column.type) else column.type
        if not (isinstance(name, str) and (pa.types.is_primitive(kind) or kind == pa.string())):
            pq.write_table(pa.table({name: column}), io.BytesIO())  # to fail this run alone
    except (pa.ArrowException, OverflowError) as error:
        raise InputError(
            f"The column {name!r} must hold only numbers, only strings or only 1-D arrays: {error}"
        ) from error
    return column


def _snapshots(observed: Observed) -> bytes:
    arrays: dict[str, Any] = {
        f"{field}@{step}": array
        for field, by_step in observed.snapshots.items()
        for step, array in by_step.items()
    }
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **arrays)
    return buffer.getvalue()
