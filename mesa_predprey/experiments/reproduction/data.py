"""A paper's studies as sweeps, each run when it is first needed."""

import contextlib
import functools
import hashlib
import importlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mesa_predprey import papers
from mesa_predprey.claims.declarations import Reproduction
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.declarations.seeds import DRAWN_SEED_BITS
from mesa_predprey.errors import InputError
from mesa_predprey.experiments.sweeps.results import read_results, read_snapshots
from mesa_predprey.experiments.sweeps.runner import sweep


class StudyFailed(RuntimeError):
    """Some runs raised or cannot be read, so no verdict may rest on the rest."""


def reproduction_of(model: str) -> Reproduction:
    package = papers.model_class(model).__module__.rpartition(".")[0]
    return importlib.import_module(f"{package}.claims").REPRODUCTION


class StudyResults:
    """What `claims.declarations.Data` describes. `options` go to `sweep`."""

    def __init__(
        self,
        model: str,
        is_paper_scale: bool,
        folder: Path,
        options: Mapping[str, Any],
        stand_in: type[PredPreyModel] | None = None,
    ) -> None:
        self.is_paper_scale = is_paper_scale
        self.studies = reproduction_of(model).studies(is_paper_scale)
        self._model = stand_in or papers.model_class(model)
        self._folder, self._options = folder, options
        self._table = functools.cache(self._read)

    def run(self, study: str, **options: Any) -> Path:
        """Compute whatever is missing of a study."""
        declared = self.studies[study]
        settings = {**declared.settings, **self._options, **options}
        if declared.fresh_seeds:
            digest = hashlib.sha256(f"{settings['seed']} {study}".encode()).hexdigest()
            settings["seed"] = int(digest[: DRAWN_SEED_BITS // 4], 16)
        summary = sweep(declared.model or self._model, out=self._folder / study, **settings)
        if summary.failed:
            raise StudyFailed(
                f"{summary.failed} runs failed; their errors are in {summary.folder / 'failures'}. "
                "The same command tries them again."
            )
        return summary.folder

    def levels(self, study: str, parameter: str) -> list[Any]:
        return sorted(self._table(study)[parameter].unique().tolist())

    def parameters(self, study: str, **where: Any) -> dict[str, Any]:
        row = _select(self._table(study), where).iloc[:1].to_dict("records")[0]
        return {name: row.get(f"{name}_parameter", row[name]) for name in self._model.declarations}

    def series(self, study: str, column: str, **where: Any) -> tuple[NDArray[Any], NDArray[Any]]:
        whole = self._table(study)
        steps = np.unique(whole["step"][whole[column].notna()])
        chosen = _select(whole, where)
        runs, rows = np.unique(chosen["run"]), chosen[chosen[column].notna()]
        known = _stacked(rows[column] if len(rows) else whole[column].dropna())
        values = np.full((runs.size, steps.size, *known.shape[1:]), np.nan)
        places = np.searchsorted(runs, rows["run"]), np.searchsorted(steps, rows["step"])
        values[places] = known[: len(rows)]
        return steps, values

    def last(self, study: str, column: str, **where: Any) -> NDArray[Any]:
        return _stacked(_select(self._table(study), where).groupby("run").tail(1)[column])

    def at(self, study: str, column: str, step: int, **where: Any) -> NDArray[Any]:
        return self.last(study, column, step=step, **where)

    def snapshot(self, study: str, field: str, **where: Any) -> NDArray[Any]:
        step = where.pop("step", None)
        run = int(_select(self._table(study), where)["run"].iloc[0])
        with _failing_the_study():
            shots = read_snapshots(self._folder / study, runs=[run])
        return (shots if step is None else shots[shots["step"] == step])[field].iloc[-1]

    def _read(self, study: str) -> pd.DataFrame:
        with _failing_the_study():
            return read_results(self.run(study, progress=False))


@contextlib.contextmanager
def _failing_the_study() -> Iterator[None]:
    """Trouble with a folder must not pass for a claim that cannot be measured."""
    try:
        yield
    except InputError as error:
        raise StudyFailed(str(error)) from error


def _select(table: pd.DataFrame, where: Mapping[str, Any]) -> pd.DataFrame:
    chosen = np.ones(len(table), bool)
    for name, value in where.items():
        chosen &= (table[name] == value).to_numpy()
    if not chosen.any():
        raise KeyError(f"no run has {where}")
    return table[chosen]


def _stacked(column: pd.Series) -> NDArray[Any]:
    return np.array(column.tolist()) if column.dtype.kind == "O" else column.to_numpy()
