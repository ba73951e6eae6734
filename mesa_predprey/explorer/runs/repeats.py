"""Many runs of the present settings, a slice at a time. They have the seeds that a sweep gives."""

import time
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.drawing.charts import Chart
from mesa_predprey.errors import InputError
from mesa_predprey.experiments.sweeps.planning.maps import MapReader
from mesa_predprey.experiments.sweeps.planning.points import make_point
from mesa_predprey.explorer.setups.controls import control, typed_number
from mesa_predprey.explorer.setups.settings import (
    LIMITS,
    in_explorer_terms,
    is_same,
    parameters_in,
    started,
)
from mesa_predprey.explorer.setups.sources import origin_of
from mesa_predprey.explorer.views import bands
from mesa_predprey.explorer.views.populations import numeric_columns, population_columns

MOST_RUNS, MOST_VALUES = 200, 40
MOST_STEPS, MOST_STEPS_IN_ALL = 20_000, 500_000
MOST_SECONDS = 600
_SLICE_SECONDS = 0.1


class Along(NamedTuple):
    name: str
    values: list[float]


class Repeat(NamedTuple):
    value: float | None  # of the parameter that varies
    replicate: int
    seed: int


def along(cls: type[PredPreyModel], name: str, first: Any, last: Any, count: Any) -> Along:
    """Evenly spaced values, or even factors where the slider has them."""
    slider = control(cls, name)
    if not slider.notches:
        raise InputError(f"{name} has no slider. Choose a parameter that is a number.")
    low, high = sorted(map(slider.read, (first, last)))
    if low == high:
        raise InputError(f"Both ends are {low:g}. Give {name} two different ones.")
    spaced = np.geomspace if slider.declared.log and low > 0 else np.linspace
    inner = spaced(low, high, typed_number("the number of values", count, 2, MOST_VALUES))[1:-1]
    rounded = [round(v) if isinstance(low, int) else float(f"{v:.6g}") for v in inner]
    return Along(name, sorted({low, high, *rounded}))


class Repeats:
    def __init__(
        self,
        cls: type[PredPreyModel],
        settings: Mapping[str, Any],
        seed: int,
        replicates: Any,
        steps: Any,
        along: Along | None,
    ) -> None:
        self.cls, self.settings, self.seed, self.along = cls, dict(settings), seed, along
        self.replicates = typed_number("the number of seeds", replicates, 1, MOST_RUNS)
        self.steps = typed_number("the number of steps", steps, 1, MOST_STEPS)
        values: list[Any] = along.values if along else [None]
        runs = len(values) * self.replicates
        if runs > MOST_RUNS or runs * self.steps > MOST_STEPS_IN_ALL:
            raise InputError(
                f"That makes {runs:,} runs and {runs * self.steps:,} steps, and the explorer takes "
                f"{MOST_RUNS} and {MOST_STEPS_IN_ALL:,}. Ask for fewer, or use predprey sweep."
            )
        points = {value: self._point(value) for value in values}
        self._plan = [  # replicate by replicate, so that the curve shows early
            Repeat(value, replicate, point.seed(seed, replicate))
            for replicate in range(self.replicates)
            for value, point in points.items()
        ]
        self._rows: dict[Repeat, pd.DataFrame] = {}
        self._troubles: Counter[str] = Counter()
        self._model: Any = None
        self._done, self._seconds, self._ending = 0, 0.0, ""
        self._columns: dict[str, list[str]] = {}  # by the title of their chart
        self._charts: list[Chart] | None = None

    @property
    def going(self) -> bool:
        return self._done < len(self._plan) and not self._ending

    def cancel(self, why: str = "Cancelled.") -> None:
        if self.going:
            self._ending, self._model = why, None

    def work(self) -> None:
        start = time.perf_counter()
        while self.going and time.perf_counter() < start + _SLICE_SECONDS:
            try:
                self._take_a_step(self._plan[self._done])
            except Exception as error:  # a user's own model
                self._end_run(f"failed ({in_explorer_terms(error)})")
        self._seconds += time.perf_counter() - start
        if self._seconds > MOST_SECONDS:
            self.cancel(
                f"Stopped after {MOST_SECONDS // 60} minutes of work. For the rest, give the "
                "experiment file to predprey sweep."
            )

    def describe(self) -> dict[str, Any]:
        if self._charts is None:
            self._charts = [self._chart(*entry) for entry in self._columns.items() if entry[1]]
        part = self._model.steps / self.steps if self._model else 0
        troubles = [f"{count} {what}." for what, count in self._troubles.most_common(3)]
        if (
            others := self._troubles.total() - sum(dict(self._troubles.most_common(3)).values())
        ) > 0:
            troubles.append(f"{others} more stopped or failed.")
        return {
            "going": self.going,
            "share": (self._done + part) / len(self._plan),
            "status": " ".join(
                [f"{self._done} of {len(self._plan)} runs.", *troubles, self._ending]
            ),
            "charts": self._charts,
            "file": (origin_of(self.cls).file or [""])[0],
        }

    def changes_since(
        self, cls: type[PredPreyModel], settings: Mapping[str, Any], seed: int
    ) -> list[str]:
        """What the explorer now has otherwise than these runs."""
        names = [
            name.replace("_", " ")
            for name in dict.fromkeys([*self.settings, *settings])
            if not (self.along and name == self.along.name)
            and not is_same(self.settings.get(name), settings.get(name))
        ]
        return ["the rules"] * (cls is not self.cls) + names + ["the seed"] * (seed != self.seed)

    def table(self) -> pd.DataFrame:
        """A row for each step of each finished run."""
        if not self._rows:
            raise InputError("No run has finished yet. Wait for one.")
        tables = []
        for repeat, rows in sorted(
            self._rows.items(), key=lambda each: (each[0].value or 0, each[0][1:])
        ):
            head: dict[str, Any] = {"replicate": repeat.replicate, "seed": repeat.seed}
            if self.along:  # under the name that `read_results` gives it
                head = {
                    self.along.name + "_parameter" * (self.along.name in rows): repeat.value
                } | head
            tables.append(pd.concat([pd.DataFrame(head, rows.index), rows], axis=1))
        return pd.concat(tables).reset_index()

    def _settings_at(self, value: float | None) -> dict[str, Any]:
        return self.settings | ({self.along.name: value} if self.along else {})

    def _point(self, value: float | None) -> Any:
        given, maps = parameters_in(self.cls, self._settings_at(value)), MapReader(Path())
        self.cls.validate(given)
        values = {k: maps.read(k, v) if np.ndim(v) else v for k, v in given.items()}
        return make_point(self.cls, {k: v for k, v in values.items() if k not in LIMITS}, None)

    def _take_a_step(self, repeat: Repeat) -> None:
        if self._model is None:
            self._model = started(self.cls, self._settings_at(repeat.value), repeat.seed)
        model = self._model
        model.run(1)
        if model.steps >= self.steps or not model.running:
            rows = model.datacollector.get_model_vars_dataframe()
            self._rows[repeat] = rows.assign(stop_reason=model.stop_reason)
            own = [name for name in model.plotted_measures if name in numeric_columns(model)]
            self._columns = {"Populations": population_columns(model), "Measures": own}
            is_whole = model.steps >= self.steps
            self._end_run("" if is_whole else f"stopped early ({model.stop_reason or 'done'})")

    def _end_run(self, trouble: str) -> None:
        self._troubles.update([trouble] * bool(trouble))
        self._model, self._done, self._charts = None, self._done + 1, None

    def _chart(self, title: str, columns: list[str]) -> Chart:
        if not self.along:
            return bands.over_time(title, columns, list(self._rows.values()), self.steps)
        runs = [(repeat.value, rows) for repeat, rows in self._rows.items()]
        name, values = self.along
        is_log = self.cls.declarations[name].log and values[0] > 0
        return bands.along(title, columns, runs, self.steps, (name, values, is_log))
