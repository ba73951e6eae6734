"""Reading a result folder, which a sweep may still be writing."""

import json
import os
import warnings
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from mesa_predprey.core.errors import InputError, brief
from mesa_predprey.experiments.sweeps.manifest import read_manifest
from mesa_predprey.experiments.sweeps.run_files import damaged, read_arrays, read_rows
from mesa_predprey.experiments.sweeps.settings import RUN_COLUMNS
from mesa_predprey.experiments.sweeps.store import Store


def read_results(folder: str | os.PathLike[str]) -> pd.DataFrame:
    """A row for each kept step of each finished run. It warns if runs are missing.

    The columns are run, point, replicate, seed, step, label (if the design has any), every
    parameter, every measure, and stop_reason. A parameter that shares a measure's name gets the
    suffix _parameter.
    """
    stored = _Stored(folder)
    runs = stored.runs("runs")
    total = len(stored.points) * stored.manifest["replicates"]
    if len(runs) < total:
        warnings.warn(
            f"{stored.folder} has {len(runs):,} of its {total:,} runs; "
            f"{len(stored.failures()):,} failed. The same sweep goes on with the rest.",
            stacklevel=2,
        )
    tables, seeds, reasons = [], [], []
    for run in runs:
        table, about = read_rows(stored.path("runs", run))
        tables.append(table)
        seeds.append(about["seed"])
        reasons.append(about["stop_reason"])
    lengths = [len(table) for table in tables]
    measures = _joined(tables)
    measures["stop_reason"] = _text(reasons).repeat(lengths).reset_index(drop=True)
    return stored.labelled(measures, runs, seeds, lengths)


def read_snapshots(
    folder: str | os.PathLike[str], runs: Collection[int] | None = None
) -> pd.DataFrame:
    """A row for each snapshot, as in `read_results`, with a column of [x, y] arrays for each field.

    `runs` chooses some by number, where all would not fit in memory.
    """
    stored = _Stored(folder)
    if not stored.manifest["snapshots"]:
        raise InputError(f"The sweep in {stored.folder} took no snapshots. Run one that does.")
    finished = set(stored.runs("runs"))
    wanted = None if runs is None else set(np.ravel(list(runs) if np.iterable(runs) else [runs]))
    chosen = [run for run in stored.runs("snapshots") if run in finished]
    chosen = [run for run in chosen if wanted is None or run.number in wanted]
    taken = [read_arrays(stored.path("snapshots", run)) for run in chosen]
    rows = [{"step": step, **arrays[step]} for arrays in taken for step in sorted(arrays)]
    table = pd.DataFrame(rows, columns=["step", *stored.manifest["snapshots"]["fields"]])
    seeds = [read_rows(stored.path("runs", run))[1]["seed"] for run in chosen]
    return stored.labelled(table, chosen, seeds, [len(arrays) for arrays in taken])


def read_failures(folder: str | os.PathLike[str]) -> pd.DataFrame:
    """A row for each run that failed, with its parameters, `error` and `traceback`."""
    stored = _Stored(folder)
    runs, records = stored.failures(), []
    for run in runs:
        path = stored.path("failures", run)
        try:
            record = json.loads(path.read_bytes())
            records.append([record[key] for key in ("seed", "error", "traceback")])
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise damaged(path, error) from error
    table = pd.DataFrame(records, columns=["seed", "error", "traceback"])
    return stored.labelled(table.drop(columns="seed"), runs, list(table["seed"]), [1] * len(runs))


class _StoredRun(NamedTuple):
    number: int
    point: int
    replicate: int


class _Stored:
    """A folder's runs by number. Numbers go replicate by replicate, so more change none."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        if not isinstance(folder, str | os.PathLike):
            raise InputError(f"Give the path of a sweep's folder, not {brief(folder)}.")
        self.folder = Path(folder)
        self.manifest = read_manifest(self.folder)
        self.points = self.manifest["points"]
        self._store = Store(self.folder)

    def runs(self, kind: str) -> list[_StoredRun]:
        index = {point["key"]: i for i, point in enumerate(self.points)}
        return sorted(
            _StoredRun(replicate * len(index) + index[key], index[key], replicate)
            for key, replicate in self._store.listing(kind)
            if key in index and replicate < self.manifest["replicates"]
        )

    def failures(self) -> list[_StoredRun]:
        return sorted(set(self.runs("failures")) - set(self.runs("runs")))

    def path(self, kind: str, run: _StoredRun) -> Path:
        return self._store.path(kind, self.points[run.point]["key"], run.replicate)

    def labelled(
        self, measures: pd.DataFrame, runs: list[_StoredRun], seeds: list[int], lengths: list[int]
    ) -> pd.DataFrame:
        """`measures`, which has `lengths` rows of each run, after the columns that describe it."""
        identities = np.array([(*run, seed) for run, seed in zip(runs, seeds, strict=True)], "i8")
        repeated = identities.reshape(-1, 4).repeat(lengths, axis=0)
        front = pd.DataFrame(repeated, columns=["run", "point", "replicate", "seed"])
        if "step" in measures:
            front["step"] = measures.pop("step")
        parameters = self._parameters(taken={*RUN_COLUMNS, *measures})
        by_row = parameters.take(front["point"].to_numpy()).reset_index(drop=True)
        table = pd.concat([front, by_row, measures], axis=1)
        table.attrs["parameters"] = [name for name in parameters if name != "label"]
        return table

    def _parameters(self, taken: Collection[str]) -> pd.DataFrame:
        labels = [point["label"] for point in self.points]
        columns = {"label": _text(labels)} if any(labels) else {}
        for name, default in self.manifest["defaults"].items():
            values = [point["values"].get(name, default) for point in self.points]
            if any(isinstance(value, dict) for value in values):
                values = [v["name"] if isinstance(v, dict) else str(v) for v in values]
            columns[f"{name}_parameter" if name in taken else name] = pd.Series(values)
        return pd.DataFrame(columns)


def _text(values: Iterable[Any]) -> pd.Series:
    """A column of text of one type, even if all of it is missing."""
    return pd.Series(list(values), dtype=pd.Series([""]).dtype)


def _joined(tables: list[pa.Table]) -> pd.DataFrame:
    if not tables:
        return pd.DataFrame({name: np.array([], "i8") for name in ("step", "prey", "predators")})
    try:
        return pa.concat_tables(tables, promote_options="permissive").to_pandas()
    except pa.ArrowException:  # numbers in some runs, and strings in others
        return pd.concat([table.to_pandas() for table in tables], ignore_index=True)
