"""What `sensitivity` returns, and how it prints."""

import dataclasses
import textwrap
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from mesa_predprey.experiments.sensitivity.picture import draw, noise_line, ranked
from mesa_predprey.experiments.studies.conventions import REPORT_WIDTH
from mesa_predprey.experiments.studies.study import count_statuses, tally


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Sensitivity:
    """`indices` has a row for each output and parameter, `outputs` one for each output, and `runs`
    one for each run. Printing it gives a report, with the `notes` on runs that went amiss.
    """

    indices: pd.DataFrame
    outputs: pd.DataFrame
    runs: pd.DataFrame
    notes: list[str]
    folder: Path | None
    _heading: str

    @property
    def counts(self) -> dict[str, int]:
        """How many runs finished, lost a species, stopped early and failed."""
        return count_statuses(self.runs)

    def figure(self) -> Figure:
        """The indices with their floor, as a Matplotlib figure."""
        return draw(self._heading, self.indices, self.outputs, [tally(self.counts), *self.notes])

    def __repr__(self) -> str:
        parts = [self._heading]
        for name, rows in self.indices.groupby("output", sort=False):
            if pd.notna(rows["noise"].iloc[0]):
                parts.append(_section(str(name), rows, self.outputs.loc[name]))
        if len(parts) > 1:
            either = "first or total" if "total" in self.indices else "mu_star or mu"
            parts.append(f"A * marks where {either} stands out from chance. Intervals are of 95%.")
        notes = (textwrap.fill(note, REPORT_WIDTH) for note in (tally(self.counts), *self.notes))
        return "\n\n".join([*parts, "\n".join(notes)])


def _section(name: str, rows: pd.DataFrame, overall: pd.Series) -> str:
    shown = ("first", "total") if "total" in rows else ("mu_star", "mu", "sigma")

    def number(value: float | None) -> str:
        if value is None:
            return ""
        if "total" in rows:
            return f"{value:z.2f}"
        return f"{value:,.0f}" if 100 <= abs(value) < 1e7 else f"{value:z.3g}"

    def interval(row: pd.Series, index: str) -> str:
        low, high = row.get(f"{index}_low"), row.get(f"{index}_high")
        return "" if low is None else f"({number(low)} to {number(high)})"

    lines = [("", "", [(index, "") for index in shown])]
    for _, row in ranked(rows).iterrows():
        cells = [(number(row[index]), interval(row, index)) for index in shown]
        lines.append(("*" * row["significant"], row["parameter"], cells))
    lines.append(("", "floor", [(number(overall.get(f"{index}_floor")), "") for index in shown]))
    texts = [f"{mark:1} {label}" for mark, label, _ in lines]
    for column in zip(*(cells for _, _, cells in lines), strict=True):
        left, width = max(map(len, texts)), max(len(value) for value, _ in column)
        texts = [
            f"{text:<{left}}   {value:>{width}} {ends}"
            for text, (value, ends) in zip(texts, column, strict=True)
        ]
    return "\n".join([noise_line(name, overall), *map(str.rstrip, texts)])
