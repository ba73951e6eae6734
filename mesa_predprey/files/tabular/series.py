"""Observations over time, from a user's table or DataFrame. They may have gaps."""

import dataclasses
import datetime
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mesa_predprey.errors import InputError, brief
from mesa_predprey.files.reading import Reading, counted
from mesa_predprey.files.tabular.cells import is_missing, names_totals
from mesa_predprey.files.tabular.dates import Dates, check_times, is_date
from mesa_predprey.files.tabular.numerals import Numerals, is_number
from mesa_predprey.files.tabular.rows import Row
from mesa_predprey.files.tabular.tables import Table, column_named, located, pick_columns
from mesa_predprey.files.tabular.workbooks import WORKBOOK_SUFFIXES, read_sheet
from mesa_predprey.files.text import read_text

MOST_MEGABYTES = 16
MOST_ROWS = 100_000

_CODES_FOR_GAPS = (-99, -99.9, -999, -999.9, -9999, -99999)


@dataclasses.dataclass(frozen=True, eq=False)
class Series:
    """Rising times, and `values[time, column]` with NaN for a gap. Dates are days since 1970."""

    times: NDArray[np.float64]
    values: NDArray[np.float64]
    is_dated: bool
    places: list[str]  # of the rows, for messages


def read_series(source: Path | pd.DataFrame, time: str, columns: Sequence[str]) -> Series:
    """The `columns` of a CSV file, a workbook or a DataFrame, at the times in the column `time`."""
    if isinstance(source, pd.DataFrame):
        table = _cells_of(source, [time, *columns])
        return _series(table, Reading(Path("the data")), "row")
    reading = Reading(source)
    if source.suffix.lower() in WORKBOOK_SUFFIXES:
        content = read_sheet(reading)
    else:
        content = read_text(source, MOST_MEGABYTES).content
    return _series(pick_columns(content, reading, [time, *columns], MOST_ROWS), reading, "line")


def _cells_of(frame: pd.DataFrame, wanted: list[str]) -> Table:
    """A DataFrame as text, so that one set of rules reads both. Its rows count from 1."""
    if len(frame) > MOST_ROWS:
        raise InputError(f"The data have more rows than the limit of {MOST_ROWS:,}. Use fewer.")
    is_mere_count = isinstance(frame.index, pd.RangeIndex) and "index" not in wanted
    if list(frame.index.names) == [None] and not is_mere_count:
        frame = frame.rename_axis("index")
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(levels) if levels else frame
    with located("the data"):
        places = [column_named(name, list(map(str, frame.columns))) for name in wanted]
    records = frame.iloc[:, places].itertuples(index=False, name=None)
    rows = [Row(number, list(map(_text, row))) for number, row in enumerate(records, start=1)]
    return Table(wanted, rows, ",", None)


def _text(value: Any) -> str:
    if pd.isna(value) is True:
        return ""
    if isinstance(value, datetime.timedelta):
        value = value / datetime.timedelta(days=1)
    return str(value.start_time if isinstance(value, pd.Period) else value).strip()


def _series(table: Table, reading: Reading, unit: str) -> Series:
    rows, names = _observations(table.rows, reading, unit), table.names
    is_dated = bool(rows) and is_date(rows[0].cells[0])
    numerals = Numerals((cell for row in rows for cell in row.cells[is_dated:]), table.delimiter)
    clock = Dates(row.cells[0] for row in rows) if is_dated else numerals
    places = [f"{reading.path}, {unit} {row.line}" for row in rows]
    if rows:
        with located(f"{places[0]}, column {names[0]}"):
            check_times([row.cells[0] for row in rows])
    numbers = np.full((len(rows), len(names)), np.nan)
    for row, place, found in zip(rows, places, numbers, strict=True):
        for index, cell in enumerate(row.cells):
            with located(f"{place}, column {names[index]}"):
                if index == 0 and is_missing(cell):
                    raise InputError("the time is missing. Put it there, or remove the row.")
                if not is_missing(cell):
                    found[index] = _finite((numerals if index else clock).read(cell), cell)
    _check_order(numbers[:, 0], rows, reading, unit)
    values = numbers[:, 1:]
    for name, column in zip(names[1:], values.T, strict=True):
        if np.isnan(column).all():
            raise reading.error(f"column {name}", "there is no number in it. Name another.")
        if (coded := np.flatnonzero(np.isin(column, _CODES_FOR_GAPS))).size:
            reading.guess(
                f"{unit} {rows[coded[0]].line}, column {name}",
                f"{column[coded[0]]:g} was read as a value. If it marks a gap, empty the cell.",
            )
    if gaps := int(np.isnan(values).sum()):
        reading.remark(counted(gaps, "gap"))
    reading.finish(f"{counted(len(rows), 'row')} of {', '.join(names)}")
    return Series(numbers[:, 0], values, is_dated, places)


def _observations(rows: list[Row], reading: Reading, unit: str) -> list[Row]:
    """Without the units under the header, or the totals and the notes at the foot."""

    def has_time(row: Row) -> bool:
        return is_number(row.cells[0]) or is_date(row.cells[0])

    timed = [index for index, row in enumerate(rows) if has_time(row)]
    kept, skipped = list[Row](), list[int]()
    for index, row in enumerate(rows):
        is_words = not has_time(row) and not any(map(is_number, row.cells[1:]))
        is_total = bool(timed) and index > timed[-1] and names_totals(row.cells[0].rstrip(":"))
        if timed and (is_words or is_total):
            skipped.append(row.line)
        else:
            kept.append(row)
    reading.skip("units, notes or totals", skipped, unit)
    return kept


def _finite(number: float, cell: str) -> float:
    if not math.isfinite(number) or abs(number) > 1e100:
        raise InputError(f"{brief(cell)} is too large. Check it, or choose another unit.")
    return number


def _check_order(times: NDArray[np.float64], rows: list[Row], reading: Reading, unit: str) -> None:
    for index in np.flatnonzero(np.diff(times) <= 0)[:1] + 1:
        row, before = rows[index], rows[index - 1]
        if (same := np.flatnonzero(times[:index] == times[index])).size:
            raise reading.error(
                f"{unit} {row.line}",
                f"the time {row.cells[0]} is doubled: {unit} {rows[same[0]].line} has it too. "
                "Keep one row for each time, such as their mean.",
            )
        raise reading.error(
            f"{unit} {row.line}",
            f"the time {row.cells[0]} comes after {before.cells[0]}. Sort the rows by time, "
            "the earliest first.",
        )
