"""The part of a model that sees to it that its DataCollector has one row for each step."""

from collections.abc import Iterable, Mapping
from typing import Any

import mesa

from mesa_predprey.core.checkpoints.history import get_history, set_history
from mesa_predprey.core.mesa_views.collector import Collector
from mesa_predprey.errors import InputError, brief


class Recorder:
    """Holds the model's `Collector`, or a user's own DataCollector that has taken its place.

    A plain one that is assigned while the model is being built joins ours instead.
    """

    def __init__(self, model: Any) -> None:
        self._model = model
        self._collector: mesa.DataCollector = Collector()
        self._is_ours = True
        self._has_begun = self._start_is_stale = False
        self._rows_before_step = 0

    @property
    def collector(self) -> Any:
        """The collector, with a first row that shows what was changed before the first step."""
        if self._has_begun and not self._model.steps:
            self._model._mesa_views.flush()
            if self._start_is_stale and self._is_ours:
                self._start_is_stale = False
                self._collector.collect(self._model)
        return self._collector

    def assign(self, collector: Any) -> None:
        if not hasattr(collector, "collect"):
            raise InputError(f"datacollector must be a mesa.DataCollector, not {brief(collector)}.")
        is_plain = type(collector) in (mesa.DataCollector, Collector)
        if self._has_begun or not (is_plain and self._is_ours):
            self._collector, self._is_ours = collector, type(collector) is Collector
        elif vars(collector) is not vars(self._collector):
            self._collector.take_in(collector)

    def ours(self, purpose: str) -> Collector:
        if not self._is_ours:
            raise InputError(
                f"{purpose} needs the model's own datacollector, and yours has replaced it. Assign "
                "yours in setup(), where it joins the model's, or give it all its reporters itself."
            )
        return self.collector

    def begin(self, measures: Iterable[str]) -> None:
        """Collect the first row."""
        self._has_begun, self._start_is_stale = True, False
        if self._is_ours:
            self._collector.put_first(measures)
        self.end_step()

    def note_change(self) -> None:
        self._start_is_stale = not self._model.steps

    def begin_step(self) -> None:
        if not (self._model.steps and self._is_ours):
            self._rows_before_step = _rows_in(self.collector)

    def collect(self) -> None:
        """The model has advanced or stopped. A user's own collector waits for the step's end."""
        if self._is_ours:
            self._collector.collect(self._model)

    def end_step(self) -> None:
        """Collect, unless that has been done, by the model or by the user's `step`."""
        collector, model = self._collector, self._model
        if not self._is_ours:
            if _rows_in(collector) == self._rows_before_step:
                collector.collect(model)
        elif collector.times[-1:] != [model.steps]:
            collector.collect(model)
        elif not model.running:
            collector.model_vars["stop_reason"][-1] = model.stop_reason

    def store(self, data: dict[str, Any]) -> list[str]:
        data["history"] = None
        if not isinstance(self._collector, mesa.DataCollector):
            return ["the rows of your own collector"]
        key = "history" if self._is_ours else "own_history"
        data[key], left_out = get_history(self.collector)
        return left_out

    def restore(self, data: Mapping[str, Any]) -> None:
        self._start_is_stale = False
        history = data["history"]
        if "own_history" in data:
            history = data["own_history"]
            if self._is_ours:
                self.assign(mesa.DataCollector())
        if history is not None and isinstance(self._collector, mesa.DataCollector):
            set_history(self._collector, history, self._model.agent_types)


def _rows_in(collector: Any) -> int:
    return sum(map(len, getattr(collector, "model_vars", {}).values()))
