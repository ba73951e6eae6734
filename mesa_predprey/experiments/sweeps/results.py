"""Reading a result folder, which a sweep may still be writing."""

import os
import warnings
from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from mesa_predprey.errors import InputError, brief
from mesa_predprey.experiments.sweeps.planning.settings import RUN_COLUMNS
from mesa_predprey.experiments.sweeps.storage.checked_runs import forget_checks
from mesa_predprey.experiments.sweeps.storage.layout import Layout, RunName
from mesa_predprey.experiments.sweeps.storage.manifest import read_manifest
from mesa_predprey.experiments.sweeps.storage.manifest_checks import check_unedited
from mesa_predprey.experiments.sweeps.storage.run_checks import (
    Rows,
    RunChecker,
    first_few,
    warn_of_strays,
)
from mesa_predprey.experiments.sweeps.storage.run_files import BadFile, read_failure

Content = TypeVar("Content")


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
    found = stored.read_each(runs, stored.rows)
    tables, seeds = [rows.table for rows in found], [rows.about["seed"] for rows in found]
    reasons = [rows.about["stop_reason"] for rows in found]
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
    wanted = None if runs is None else set(np.ravel(list(runs) if np.iterable(runs) else [runs]))
    chosen = [run for run in stored.runs("runs") if stored.checker.has_snapshots(run.replicate)]
    chosen = [run for run in chosen if wanted is None or run.number in wanted]
    present = set(stored.runs("snapshots"))
    if missing := [
        f"{stored.path('snapshots', r)} is missing." for r in chosen if r not in present
    ]:
        warnings.warn(f"{first_few(missing)} The same sweep repeats such runs.", stacklevel=2)
    chosen = [run for run in chosen if run in present]
    taken = stored.read_each(chosen, stored.arrays)
    rows = [{"step": step, **arrays[step]} for arrays in taken for step in sorted(arrays)]
    table = pd.DataFrame(rows, columns=["step", *stored.manifest["snapshots"]["fields"]])
    seeds = [stored.checker.seed(*stored.name(run)) for run in chosen]
    return stored.labelled(table, chosen, seeds, [len(arrays) for arrays in taken])


def read_failures(folder: str | os.PathLike[str]) -> pd.DataFrame:
    """A row for each run that failed, with its parameters, `error` and `traceback`."""
    stored = _Stored(folder)
    runs = stored.failures()
    records = stored.read_each(runs, stored.failure)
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
        self._files = Layout(self.folder)
        check_unedited(self.manifest, self._files)
        self.checker = RunChecker(self.manifest)

    def runs(self, kind: str) -> list[_StoredRun]:
        index = {point["key"]: i for i, point in enumerate(self.points)}
        contents = self._files.contents(kind)
        if kind != "failures":
            warn_of_strays(self.folder, {kind: contents}, self.checker)
        return sorted(
            _StoredRun(replicate * len(index) + index[key], index[key], replicate)
            for key, replicate in filter(None, contents.values())
            if self.checker.is_planned(key, replicate)
        )

    def failures(self) -> list[_StoredRun]:
        finished = self._files.listing("runs")
        return [run for run in self.runs("failures") if self.name(run) not in finished]

    def name(self, run: _StoredRun) -> RunName:
        return self.points[run.point]["key"], run.replicate

    def path(self, kind: str, run: _StoredRun) -> Path:
        return self._files.path(kind, *self.name(run))

    def rows(self, run: _StoredRun) -> Rows:
        return self.checker.rows(self.path("runs", run), *self.name(run))

    def arrays(self, run: _StoredRun) -> dict[int, dict[str, NDArray[Any]]]:
        return self.checker.arrays(self.path("snapshots", run), self.rows(run))

    def failure(self, run: _StoredRun) -> dict[str, Any]:
        record = read_failure(self.path("failures", run))
        if record["seed"] != self.checker.seed(*self.name(run)):
            raise BadFile(self.path("failures", run), "is from another run")
        return record

    def read_each(
        self, runs: list[_StoredRun], read: Callable[[_StoredRun], Content]
    ) -> list[Content]:
        """What `read` gives for each run, or one InputError that names the bad files."""
        contents, findings = [], []
        for run in runs:
            try:
                contents.append(read(run))
            except BadFile as error:
                findings.append(error.finding)
        if findings:
            forget_checks(self.folder)
            them = "it" if len(findings) == 1 else "them"
            raise InputError(
                f"{first_few(findings)} Delete {them} or move {them} away to read the other runs "
                "now. Run the same sweep again to repeat what is lost."
            )
        return contents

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
