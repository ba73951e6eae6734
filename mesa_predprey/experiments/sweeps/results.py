"""Reading a result folder, which a sweep may still be writing."""

import contextlib
import os
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa

from mesa_predprey.errors import InputError, brief
from mesa_predprey.experiments.sweeps.planning.settings import RUN_COLUMNS
from mesa_predprey.experiments.sweeps.storage.batch_files import (
    Batch,
    Failure,
    StoredRun,
    read_failures_file,
)
from mesa_predprey.experiments.sweeps.storage.checked_runs import forget_checks
from mesa_predprey.experiments.sweeps.storage.folders import first_few
from mesa_predprey.experiments.sweeps.storage.layout import Layout, is_batch, run_named
from mesa_predprey.experiments.sweeps.storage.manifest import read_manifest
from mesa_predprey.experiments.sweeps.storage.manifest_checks import check_unedited
from mesa_predprey.experiments.sweeps.storage.run_checks import RunChecker, unplanned_in
from mesa_predprey.experiments.sweeps.storage.run_files import Arrays, BadFile

Content = TypeVar("Content")


def read_results(folder: str | os.PathLike[str]) -> pd.DataFrame:
    """A row for each kept step of each finished run. It warns if runs are missing.

    The columns are run, point, replicate, seed, step, label (if the design has any), every
    parameter, every measure, and stop_reason. A parameter that shares a measure's name gets the
    suffix _parameter.
    """
    stored = _Stored(folder)
    batches = list(stored.read_each("runs", stored.batch))
    # Columns come in the order in which the runs first have them, however those were batched.
    batches.sort(key=lambda batch: min(stored.numbered(batch), default=0))
    found, start = dict[int, tuple[StoredRun, int]](), 0
    for run in (run for batch in batches for run in batch.runs):
        if stored.checker.is_planned(run.key, run.replicate):
            found.setdefault(stored.checker.number(run.key, run.replicate), (run, start))
        start += run.rows
    if len(found) < stored.checker.count:
        failed = ""
        with contextlib.suppress(InputError):  # a bad file of failures hides no result
            failed = f"; {len(stored.failures().keys() - found):,} failed"
        warnings.warn(
            f"{stored.folder} has {len(found):,} of its {stored.checker.count:,} runs{failed}. "
            "The same sweep goes on with the rest.",
            stacklevel=2,
        )
    numbers = sorted(found)
    runs, lengths = [found[n][0] for n in numbers], [found[n][0].rows for n in numbers]
    shifts = np.array([found[n][1] for n in numbers], "i8") - (np.cumsum(lengths) - lengths)
    rows = np.arange(sum(lengths)) + shifts.astype("i8").repeat(lengths)
    measures = _joined([batch.table for batch in batches], rows)
    reasons = _text(run.stop_reason for run in runs)
    measures["stop_reason"] = reasons.repeat(lengths).reset_index(drop=True)
    return stored.labelled(measures, numbers, [run.seed for run in runs], lengths)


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
    checker, taken, missing = stored.checker, dict[int, tuple[int, Arrays]](), list[str]()
    checker.own_files(stored.files, "snapshots")  # for its warning

    def is_chosen(key: str, replicate: int) -> bool:
        is_wanted = wanted is None or checker.number(key, replicate) in wanted
        return is_wanted and checker.has_snapshots(replicate)

    def read(path: Path) -> dict[int, tuple[int, Arrays]]:
        if (name := run_named(path.name)) and not is_chosen(*name):
            return {}
        batch = stored.batch(path, with_rows=False)
        chosen = {n: r for n, r in stored.numbered(batch).items() if is_chosen(r.key, r.replicate)}
        if not chosen:
            return {}
        if not os.path.lexists(beside := stored.files.snapshots_beside(path.name)):
            missing.append(f"{beside} is missing.")
            return {}
        arrays = checker.snapshots(beside, batch, list(chosen.values()))
        return {n: (run.seed, a) for (n, run), a in zip(chosen.items(), arrays, strict=True)}

    for part in stored.read_each("runs", read):
        taken |= part
    if missing:
        warnings.warn(f"{first_few(missing)} The same sweep repeats such runs.", stacklevel=2)
    numbers = sorted(taken)
    seeds, shots = [taken[n][0] for n in numbers], [taken[n][1] for n in numbers]
    rows = [{"step": step, **arrays[step]} for arrays in shots for step in sorted(arrays)]
    table = pd.DataFrame(rows, columns=["step", *stored.manifest["snapshots"]["fields"]])
    return stored.labelled(table, numbers, seeds, [len(arrays) for arrays in shots])


def read_failures(folder: str | os.PathLike[str]) -> pd.DataFrame:
    """A row for each run that failed, with its parameters, `error` and `traceback`."""
    stored = _Stored(folder)
    failures = stored.failures()
    for finished in stored.read_each("runs", stored.numbers_in) if failures else ():
        for number in finished:
            failures.pop(number, None)
    numbers = sorted(failures)
    texts = [(failures[n].error, failures[n].traceback) for n in numbers]
    table = pd.DataFrame(texts, columns=["error", "traceback"])
    return stored.labelled(table, numbers, [failures[n].seed for n in numbers], [1] * len(numbers))


class _Stored:
    """A folder's runs by number."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        if not isinstance(folder, str | os.PathLike):
            raise InputError(f"Give the path of a sweep's folder, not {brief(folder)}.")
        self.folder = Path(folder)
        self.manifest = read_manifest(self.folder)
        self.points = self.manifest["points"]
        self.files = Layout(self.folder)
        check_unedited(self.manifest, self.files)
        self.checker = RunChecker(self.manifest)

    def batch(self, path: Path, *, with_rows: bool = True) -> Batch:
        batch = self.checker.batch(path, with_rows=with_rows)
        if not all(self.checker.is_planned(run.key, run.replicate) for run in batch.runs):
            warnings.warn(unplanned_in(path), stacklevel=4)
        return batch

    def numbered(self, batch: Batch) -> dict[int, StoredRun]:
        planned = (run for run in batch.runs if self.checker.is_planned(run.key, run.replicate))
        return {self.checker.number(run.key, run.replicate): run for run in planned}

    def numbers_in(self, path: Path) -> Iterable[int]:
        if name := run_named(path.name):
            return [self.checker.number(*name)]
        return self.numbered(self.batch(path, with_rows=False))

    def failures(self) -> dict[int, Failure]:
        """The latest of each run, which may have finished since."""
        found = [each for part in self.read_each("failures", self._failures_in) for each in part]
        return {self.checker.number(*each.name): each for each in sorted(found)}

    def _failures_in(self, path: Path) -> list[Failure]:
        if not os.path.lexists(path):  # a sweep has just tried its runs again
            return []
        own = [each for each in read_failures_file(path) if self.checker.is_planned(*each.name)]
        if any(each.seed != self.checker.seed(*each.name) for each in own):
            other = "experiment" if is_batch(path.name) else "run"
            raise BadFile(path, f"is from another {other}")
        return own

    def read_each(self, kind: str, read: Callable[[Path], Content]) -> Iterator[Content]:
        """What `read` gives for each file of a kind, or one InputError that names the bad ones."""
        findings = []
        for file in self.checker.own_files(self.files, kind):
            try:
                yield read(self.folder / kind / file)
            except BadFile as error:
                findings.append(error.finding)
        if findings:
            forget_checks(self.folder)
            them = "it" if len(findings) == 1 else "them"
            raise InputError(
                f"{first_few(findings)} Delete {them} or move {them} away to read the other runs "
                "now. Run the same sweep again to repeat what is lost."
            )

    def labelled(
        self, measures: pd.DataFrame, numbers: list[int], seeds: list[int], lengths: list[int]
    ) -> pd.DataFrame:
        """`measures`, which has `lengths` rows of each run, after the columns that describe it."""
        runs = np.array(numbers, "i8").repeat(lengths)
        replicates, points = np.divmod(runs, len(self.points))
        front = pd.DataFrame({"run": runs, "point": points, "replicate": replicates})
        front["seed"] = np.array(seeds, "i8").repeat(lengths)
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


def _joined(tables: list[pa.Table], rows: np.ndarray) -> pd.DataFrame:
    """Some `rows` of the tables, counted through all of them."""
    if not tables:
        return pd.DataFrame({name: np.array([], "i8") for name in ("step", "prey", "predators")})
    try:
        return pa.concat_tables(tables, promote_options="permissive").take(rows).to_pandas()
    except pa.ArrowException:  # numbers in some runs, and strings in others
        whole = pd.concat([table.to_pandas() for table in tables], ignore_index=True)
        return whole.take(rows).reset_index(drop=True)
