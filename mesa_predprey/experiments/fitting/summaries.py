"""The named summaries of a study, taken alike from the data and from a run at the data's times."""

import dataclasses
from typing import Any

import numpy as np

from mesa_predprey.analysis.fitting import Estimate
from mesa_predprey.analysis.summaries import summarise
from mesa_predprey.errors import InputError, brief
from mesa_predprey.experiments.fitting.data import Data
from mesa_predprey.experiments.studies.conventions import Floats
from mesa_predprey.experiments.studies.outputs import parse_summary
from mesa_predprey.experiments.sweeps.planning.settings import is_series


@dataclasses.dataclass(frozen=True, eq=False)
class EvenSummary:
    """A summary of some columns, once straight lines have filled their gaps on an even `grid`."""

    name: str
    data: Data
    columns: list[int]
    grid: Floats  # in steps

    def __call__(self, values: Floats) -> Floats:
        """For each run of `values[run, time, column]`. It is NaN where there is none."""
        is_whole = np.isfinite(values[:, self.data.is_observed]).all(axis=1)
        found = np.full(len(values), np.nan)
        found[is_whole] = [self.of(run).value for run in values[is_whole]]
        return np.where(found == np.inf, 2 * self.grid[-1] - self.grid[-2], found)  # a survivor

    def of(self, values: Floats) -> Estimate:
        positions, is_observed = self.data.positions, self.data.is_observed
        series = [
            np.interp(
                self.grid, positions[is_observed[:, index]], values[is_observed[:, index], index]
            )
            for index in self.columns
        ]
        return summarise(self.name, *series, dt=self.grid[1] - self.grid[0], start=self.grid[0])


def parse_summaries(given: Any, data: Data) -> dict[str, EvenSummary]:
    """By their labels. The data must have each of them."""
    if given is None:
        return {}
    forms = list(given) if is_series(given) else [given]
    if not forms:
        raise InputError("summaries is empty. Name some, or leave it out to fit the series.")
    summaries = {}
    for form in forms:
        summary = parse_summary(f"the summary {brief(form)}", form)
        columns = [_column(name, summary.label, data) for name in summary.columns]
        grid = _grid(data, columns, summary.start, summary.end, summary.label)
        summaries[summary.label] = even = EvenSummary(summary.name, data, columns, grid)
        if failure := even.of(data.values).failure:
            raise InputError(
                f"The data have no {summary.label}: {failure}. Leave that summary out, or fit the "
                "series."
            )
    return summaries


def _column(name: str, label: str, data: Data) -> int:
    for names in (list(data.columns), list(data.columns.values())):
        if name in names:
            return names.index(name)
    raise InputError(
        f"{label} needs data for {brief(name)}. Add it to columns, or choose from: "
        f"{', '.join(data.columns)}."
    )


def _grid(data: Data, columns: list[int], start: int | None, end: int | None, label: str) -> Floats:
    """Over the time that all the columns cover, and as fine as most of their observations."""
    is_within = (data.positions >= (start or 0)) & (
        data.positions <= (np.inf if end is None else end)
    )
    observed = [data.positions[is_within & data.is_observed[:, index]] for index in columns]
    if min(map(len, observed)) > 1:
        first, last = max(each[0] for each in observed), min(each[-1] for each in observed)
        spacing = min(np.median(np.diff(each)) for each in observed)
        if last > first:
            count = np.clip(round((last - first) / spacing), 1, 10 * len(data.times))
            return np.linspace(first, last, count + 1)
    raise InputError(
        f"The data have too few values for {label}. Its from and to count steps, and the data lie "
        f"between steps {data.positions[0]:,.0f} and {data.positions[-1]:,.0f}."
    )
