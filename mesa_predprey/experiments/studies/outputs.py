"""What a study takes from a model at the end of its run."""

import bisect
import dataclasses
import math
import numbers
import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from mesa_predprey.analysis.fitting import Estimate
from mesa_predprey.analysis.summaries import NOTHING_LEFT, SUMMARIES, summarise
from mesa_predprey.errors import InputError, brief
from mesa_predprey.experiments.sweeps.planning.observations import Measurement, Schedule
from mesa_predprey.experiments.sweeps.planning.series import series_of
from mesa_predprey.experiments.sweeps.planning.settings import (
    MOST_STEPS,
    is_series,
    options_of,
    whole_number,
)
from mesa_predprey.files.text import plain_name

AT_THE_END = Schedule(frozenset(), last=True)

_CALL = re.compile(r"([^()]*)\((.*)\)")


@dataclasses.dataclass(frozen=True)
class Summary:
    """A named summary of columns, over the steps from `start` to `end`."""

    name: str
    columns: tuple[str, ...]
    start: int = 0
    end: int | None = None

    @property
    def label(self) -> str:
        start = f" from {self.start}" if self.start else ""
        end = "" if self.end is None else f" to {self.end}"
        return f"{self.name}({', '.join(self.columns)}){start}{end}"

    def __call__(self, model: Any) -> Estimate:
        steps, columns = series_of(model)
        first = bisect.bisect_left(steps, self.start)
        after = len(steps) if self.end is None else bisect.bisect_right(steps, self.end)
        if first >= after:
            return Estimate.failed(f"the run stopped before step {self.start}")
        series = (columns[name][first:after] for name in self.columns)
        return summarise(self.name, *series, start=steps[first])


@dataclasses.dataclass(frozen=True)
class Output(Measurement):
    """It gives a number, a 1-D array of numbers, or text that says why there is none.

    `of` identifies it: a summary's label, an attribute's name, or else the function itself.
    """

    summary: Summary | None
    may_be_array: bool

    @classmethod
    def taking(cls, source: str | Callable[[Any], Any], may_be_array: bool) -> "Output":
        if isinstance(source, Summary):
            return cls(source.label, AT_THE_END, source, may_be_array)
        return cls(source, AT_THE_END, None, may_be_array)

    def take(self, model: Any) -> Any:
        value = self.summary(model) if self.summary else super().take(model)
        if isinstance(value, Estimate):
            return value.failure or float(value.value)
        if value is None:
            return math.nan
        array = np.asarray(value)
        if array.ndim > self.may_be_array or array.dtype.kind not in "biuf":
            raise InputError(f"An output must be one number, not {brief(value)}.")
        return array.astype(float) if array.ndim else float(array)


def parse_summary(what: str, given: Any) -> Summary:
    """From "mean(prey)" or "lag(prey, predators)", or from {summary, of, from, to}."""
    if isinstance(given, str) and (call := _CALL.fullmatch(given.strip())):
        given = {"summary": call[1], "of": [name.strip() for name in call[2].split(",")]}
    if not isinstance(given, Mapping):
        raise InputError(f'Write {what} as a summary such as "mean(prey)".')
    options_of(what, given, ("summary", "of", "from", "to"), ("summary", "of"))
    spellings = {plain_name(name): name for name in SUMMARIES}
    if (name := spellings.get(plain_name(str(given["summary"])))) is None:
        raise InputError(
            f"Unknown summary {brief(given['summary'])} in {what}. Choose from: "
            f"{', '.join(SUMMARIES)}. The spread is the standard deviation."
        )
    columns = tuple(given["of"]) if is_series(given["of"]) else (given["of"],)
    if len(columns) != SUMMARIES[name] or not all(isinstance(c, str) and c for c in columns):
        wanted = "two columns" if SUMMARIES[name] == 2 else "one column"
        example = ", ".join(["prey", "predators"][: SUMMARIES[name]])
        raise InputError(f"In {what}, {name} takes {wanted}, as in {name}({example}).")
    start = whole_number(f"from in {what}", given.get("from", 0), 0, MOST_STEPS)
    end = whole_number(f"to in {what}", given["to"], start, MOST_STEPS) if "to" in given else None
    return Summary(name, columns, start, end)


def extinct_species(model: Any) -> str:
    """Those that the model has had, and has no more."""
    columns = series_of(model)[1]
    species = {name: columns[name] for name in model.species_fields if name in columns}
    return ", ".join(
        name
        for name, column in species.items()
        if _is_nothing(column[-1]) and not all(map(_is_nothing, column))
    )


def _is_nothing(amount: Any) -> bool:
    return isinstance(amount, numbers.Real) and abs(float(amount)) <= NOTHING_LEFT
