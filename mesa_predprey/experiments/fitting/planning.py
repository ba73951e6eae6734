"""A fit, checked as a whole before any of it runs."""

import dataclasses
import datetime
import hashlib
import os
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.core.declarations.seeds import resolve_seed
from mesa_predprey.errors import InputError, brief, unknown
from mesa_predprey.experiments.fitting.data import Data
from mesa_predprey.experiments.fitting.summaries import EvenSummary, parse_summaries
from mesa_predprey.experiments.studies.space import Space, plan_space
from mesa_predprey.experiments.studies.study import check_steps_in_all
from mesa_predprey.experiments.sweeps.planning.maps import path_from
from mesa_predprey.experiments.sweeps.planning.ranges import Range
from mesa_predprey.experiments.sweeps.planning.series import series_of
from mesa_predprey.experiments.sweeps.planning.settings import (
    MOST_RUNS,
    MOST_STEPS,
    is_series,
    table_of,
    whole_number,
)
from mesa_predprey.files.reading import counted
from mesa_predprey.files.study_files import OWN_SETTINGS
from mesa_predprey.files.tabular.dates import Dates, date_of
from mesa_predprey.files.tabular.series import Series, read_series
from mesa_predprey.reactions.model import ReactionModel

_DEFAULT_RUNS = 4000
_MOST_FREE = 20
_ERRORS = ("relative", "absolute")
_FEWEST_RUNS = 100  # for each free parameter, and once more
_MOST_VALUES = 100_000_000  # that all runs together report


@dataclasses.dataclass(frozen=True)
class Plan:
    space: Space
    data: Data
    summaries: Mapping[str, EvenSummary]
    runs: int
    seed: int

    @property
    def names(self) -> list[str]:
        """Of the free parameters, in the user's order."""
        return [span.parameter.name for span in self.space.ranges]

    @property
    def ranges(self) -> list[Range]:
        """In the order of the shares: by name, so that the order given changes nothing."""
        return sorted(self.space.ranges, key=lambda span: span.parameter.name)

    def stored(self) -> dict[str, Any]:
        """What must agree when a fit is resumed, beside what every study has."""
        data = self.data
        numbers = np.column_stack([data.times, np.nan_to_num(data.values, nan=np.inf)]) + 0.0
        return {
            "data": hashlib.sha256(numbers.astype("<f8").tobytes()).hexdigest()[:16],
            "columns": list(data.columns),
            "start": data.start,
            "time_per_step": data.time_per_step,
            "errors": _ERRORS[not data.is_relative],
            "summaries": list(self.summaries),
        }


def plan_fit(
    base: Path,
    model: Any,
    *,
    data: Any = None,
    parameters: Any = None,
    time: Any = None,
    columns: Any = None,
    errors: Any = "relative",
    time_per_step: Any = None,
    start: Any = None,
    summaries: Any = None,
    runs: Any = _DEFAULT_RUNS,
    preset: Any = None,
    fields: Any = None,
    seed: Any = None,
) -> Plan:
    """Check the settings of `fit`. The files that they name are relative to `base`."""
    own = OWN_SETTINGS["fit"]
    space = plan_space(base, model, parameters, preset=preset, fields=fields, settings=own)
    if len(space.ranges) > _MOST_FREE:
        raise InputError(
            f"{len(space.ranges)} parameters have ranges, past the limit of {_MOST_FREE}. Fix some."
        )
    if not isinstance(errors, str) or errors not in _ERRORS:
        raise unknown("kind of errors", errors, _ERRORS)
    if not isinstance(time, str):
        raise InputError(
            'time must name the data\'s column of times, as in time = "Year"'
            + ("." if time is None else f", not {brief(time)}.")
            + ' For a DataFrame\'s index, give its name, or "index".'
            * isinstance(data, pd.DataFrame)
        )
    columns = _columns(columns, time, space)
    series = _read(_source(data, base), time, columns)
    _check_values(series, columns, errors == "relative", len(space.ranges))
    laid = Data(
        time=time,
        columns=columns,
        times=series.times,
        values=series.values,
        start=_start(start, series),
        time_per_step=_time_per_step(time_per_step, series, space),
        is_relative=errors == "relative",
        is_dated=series.is_dated,
    )
    _check_steps(laid)
    runs = _budget(runs, len(space.ranges), laid)
    return Plan(space, laid, parse_summaries(summaries, laid), runs, resolve_seed(seed))


def _source(data: Any, base: Path) -> Path | pd.DataFrame:
    if isinstance(data, pd.DataFrame):
        return data
    if isinstance(data, str | os.PathLike):
        return path_from(base, data)
    raise InputError(
        'data must be a CSV file, a workbook or a DataFrame, as in data = "counts.csv"'
        + ("." if data is None else f", not {brief(data)}.")
    )


def _read(source: Path | pd.DataFrame, time: str, columns: Mapping[str, str]) -> Series:
    try:
        return read_series(source, time, list(columns.values()))
    except InputError as error:
        for name, heading in columns.items():
            if name == heading and f"Unknown column {name!r}" in str(error):
                raise InputError(
                    f"{error} Say which columns were observed, and under what headings, as in "
                    f'columns = {{ {name} = "Counts" }}; in Python, as a dict.'
                ) from None
        raise


def _columns(given: Any, time: str, space: Space) -> dict[str, str]:
    """The data's heading for each of the model's columns."""
    if given is None:
        given = space.model.species_fields
    if isinstance(given, str) or is_series(given):
        given = {str(name): name for name in (given if is_series(given) else [given])}
    columns = dict(table_of("columns", given))
    if not columns or not all(isinstance(heading, str) for heading in columns.values()):
        raise InputError(
            "columns must give the data's heading for some of the model's columns, as in "
            f'{{ prey = "Hare" }}, not {brief(given)}.'
        )
    collected = _numeric_columns(space)
    for name, heading in columns.items():
        if collected is not None and name not in collected:
            if heading in collected:
                raise InputError(
                    f'In columns, the model\'s column comes first. Write {heading} = "{name}".'
                )
            raise unknown("numeric column of the model:", name, collected)
        if [time, *columns.values()].count(heading) > 1:
            raise InputError(f"The data's column {brief(heading)} is used twice. Use it once.")
    return {name: columns[name] for name in collected or sorted(columns) if name in columns}


def _numeric_columns(space: Space) -> list[str] | None:
    """If a model can be built. A column that has no value at the start may get numbers later."""
    if (model := space.trial()) is None:
        return None
    firsts = {name: column[0] for name, column in series_of(model)[1].items()}
    return [name for name, first in firsts.items() if isinstance(first, Real | np.bool_ | None)]


def _check_values(series: Series, columns: Mapping[str, str], is_relative: bool, free: int) -> None:
    if is_relative and (series.values <= 0).any():
        row, column = np.argwhere(series.values <= 0)[0]
        raise InputError(
            f"{series.places[row]}, column {list(columns.values())[column]}: "
            f"{series.values[row, column]:g} cannot have a relative error. Set errors to "
            '"absolute", or empty the cell if nothing was observed.'
        )
    count = int(np.count_nonzero(~np.isnan(series.values)))
    if count <= free:
        raise InputError(
            f"{counted(count, 'value')} in the data cannot determine {counted(free, 'parameter')}. "
            "Add data, or fix some parameters."
        )


def _number(name: str, value: Any, above: float | None = None) -> float:
    return Parameter(name=name, default=0.0, meaning="", above=above).validate(value)


def _start(given: Any, series: Series) -> float:
    first = float(series.times[0])
    if given is None:
        return first
    if series.is_dated and not isinstance(given, str | datetime.date | np.datetime64):
        raise InputError(f"The times are dates, so start must be one too, not {brief(given)}.")
    start = Dates([str(given)]).read(str(given)) if series.is_dated else _number("start", given)
    if start > first:
        raise InputError(
            f"start is the time of step 0, so it cannot be after the first time in the data, "
            f"{date_of(first) if series.is_dated else format(first, '.10g')}. Make it earlier, "
            "or remove the rows before it."
        )
    return start


def _time_per_step(given: Any, series: Series, space: Space) -> float:
    """Unless it is given, the data's times are taken to be the model's."""
    if series.is_dated and isinstance(given, datetime.timedelta):
        given = given / datetime.timedelta(days=1)
    if given is not None:
        return _number("time_per_step", given, above=0)
    if series.is_dated:
        raise InputError("The times are dates. Give time_per_step, the days in one model step.")
    if any(span.parameter.name == "step_time" for span in space.ranges):
        raise InputError("step_time has a range. Give time_per_step, the data's time in a step.")
    if not issubclass(space.model, ReactionModel):
        return 1.0
    return space.fixed.get("step_time", space.model.declarations["step_time"].default)


def _check_steps(data: Data) -> None:
    steps = (float(data.times[-1]) - data.start) / data.time_per_step
    if not 1 - 1e-6 <= steps <= MOST_STEPS:
        raise InputError(
            f"With a time_per_step of {data.time_per_step:g}, the data end {steps:,.3g} steps "
            f"after the start. A fit needs from 1 to {MOST_STEPS:,} steps. Check time_per_step "
            "and start."
        )


def _budget(given: Any, free: int, data: Data) -> int:
    runs, fewest = whole_number("runs", given, 1, MOST_RUNS), _FEWEST_RUNS * (free + 1)
    if runs < fewest:
        raise InputError(
            f"A budget of {counted(runs, 'run')} is too small for {counted(free, 'parameter')}. "
            f"Set runs to at least {fewest:,}, and better to {10 * fewest:,}."
        )
    check_steps_in_all(runs, int(data.steps[-1]), "Lower runs, or check time_per_step and start.")
    each = max(len(data.steps), len(data.times)) * len(data.columns)
    if runs * each > _MOST_VALUES:
        raise InputError(
            f"{runs:,} runs of {each:,} values each are past the limit of {_MOST_VALUES:,} values. "
            "Lower runs, or thin out the data."
        )
    return runs
