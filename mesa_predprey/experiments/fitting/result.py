"""What a fit gives its user: tables, pictures, and all that must be said of them."""

import dataclasses
import math
import textwrap
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mesa_predprey.drawing.figures import house_style
from mesa_predprey.experiments.fitting.data import Data
from mesa_predprey.experiments.fitting.methods.posterior import Posterior
from mesa_predprey.experiments.fitting.pictures import band_figure, pairs_figure
from mesa_predprey.experiments.fitting.planning import Plan
from mesa_predprey.experiments.studies.conventions import CONFIDENCE, REPORT_WIDTH
from mesa_predprey.experiments.studies.study import count_statuses, tally
from mesa_predprey.files.reading import counted
from mesa_predprey.files.tabular.dates import date_of


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Calibration:
    """`estimates` has a row for each parameter, `fitted` one for each observation, `draws` one for
    each set of values that fits, and `runs` one for each run. Printing it gives a report, with the
    `notes` on all that is doubtful.
    """

    estimates: pd.DataFrame
    fitted: pd.DataFrame
    draws: pd.DataFrame
    runs: pd.DataFrame
    method: str
    notes: list[str]
    folder: Path | None
    _plan: Plan
    _posterior: Posterior

    @property
    def counts(self) -> dict[str, int]:
        """How many runs finished, lost a species, stopped early and failed."""
        return count_statuses(self.runs)

    def figure(self) -> Figure:
        """The data under the fitted band, as a Matplotlib figure."""
        model, verdict = self._plan.space.model, ". The fit is poor" * bool(self._posterior.faults)
        title = f"{model.name}, fitted by {self.method}{verdict}"
        with house_style():
            return band_figure(self._plan.data, self._posterior.band, title, model.species_fields)

    def pairs_figure(self) -> Figure:
        """The draws of each parameter and of each pair, as a Matplotlib figure."""
        with house_style():
            return pairs_figure(self._plan.space.ranges, self.draws, self.estimates)

    def __repr__(self) -> str:
        plan, data = self._plan, self._plan.data
        aim = ", ".join(plan.summaries or data.columns.values())
        first, last = map(
            data.spelt, data.start + np.array([0, data.steps[-1]]) * data.time_per_step
        )
        heading = (
            f"Fit of {plan.space.model.name} to {aim} by {self.method}: {data.time} {first} to "
            f"{last} in {counted(int(data.steps[-1]), 'step')}, seed {plan.seed}"
        )
        heading, *notes = (
            textwrap.fill(x, REPORT_WIDTH) for x in (heading, tally(self.counts), *self.notes)
        )
        return "\n\n".join([heading, _as_text(self.estimates), "\n".join(notes)])


def estimates_table(plan: Plan, posterior: Posterior, notes: list[str]) -> pd.DataFrame:
    shares = np.column_stack([posterior.value, posterior.low, posterior.high]).tolist()
    rows = {
        span.parameter.name: [*(float(span.at(share)) for share in row), note]
        for span, row, note in zip(plan.ranges, shares, notes, strict=True)
    }
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["value", "low", "high", "note"])
    return table.loc[plan.names].rename_axis("parameter")


def draws_table(plan: Plan, posterior: Posterior) -> pd.DataFrame:
    columns = {
        span.parameter.name: [span.at(share) for share in shares]
        for span, shares in zip(plan.ranges, posterior.draws.T.tolist(), strict=True)
    }
    return pd.DataFrame(columns)[plan.names]


def fitted_table(data: Data, posterior: Posterior) -> pd.DataFrame:
    """A row for each time and column. The gaps are there too, with nothing `observed`."""
    times = [date_of(days) for days in data.times] if data.is_dated else data.times
    low, value, high = data.at_times(posterior.band)
    parts = [
        pd.DataFrame({"time": times, "column": heading, "observed": data.values[:, index]}).assign(
            value=value[:, index], low=low[:, index], high=high[:, index]
        )
        for index, heading in enumerate(data.columns.values())
    ]
    return pd.concat(parts, ignore_index=True)


def _as_text(estimates: pd.DataFrame) -> str:
    """Each number with as many digits as its interval warrants."""
    rows = [("parameter", "value", f"{CONFIDENCE:.0%} interval", "")]
    for name, value, low, high, note in estimates.itertuples():
        digits = math.log10(max(abs(low), abs(high)) / (high - low)) if high > low else 0
        value, low, high = (_rounded(x, 3 + int(np.clip(digits, 0, 5))) for x in (value, low, high))
        rows.append((name, value, f"{low} to {high}", note))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("   ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _rounded(number: float, digits: int) -> str:
    return f"{number:.0f}" if 10**digits <= abs(number) < 1e9 else f"{number:.{digits}g}"
