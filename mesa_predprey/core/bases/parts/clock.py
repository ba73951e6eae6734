"""The part of a model that counts its steps."""

from collections.abc import Callable, Mapping
from typing import Any

from mesa_predprey.core.bases.parts.interrupts import DeferredInterrupt
from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.core.mesa_views import versions
from mesa_predprey.errors import InputError, warn

STEPS = Parameter(name="steps", default=0, meaning="Number of steps", minimum=0)


class Clock:
    """Moves `model.steps` and `model.time`, and calls `take_step` for each step.

    As in Mesa, a step counts from its beginning. One that raises before the model has advanced is
    taken back, so that the model can go on.
    """

    def __init__(self, model: Any, take_step: Callable[[], None]) -> None:
        self._model, self._take_step = model, take_step
        self._advanced_to = 0
        self._time_left_by_step: float | None = None
        versions.stop_own_clock(model)
        self._set(0)

    @property
    def has_advanced(self) -> bool:
        """Whether the model's state has caught up with the step that is counted."""
        return self._advanced_to == self._model.steps

    def begin_step(self) -> None:
        self._set(self._advanced_to + 1)

    def note_advance(self) -> None:
        self._advanced_to = self._model.steps

    def take_back(self) -> None:
        self._set(self._advanced_to)

    def step(self) -> None:
        if not self._model.running:
            reason = self._model.stop_reason or "running is False"
            warn(f"The model has stopped ({reason}), so step() does nothing. Test model.running.")
        self.run(1)

    def run(self, steps: int) -> None:
        model = self._model
        if type(steps) is not int or steps < 0:
            steps = STEPS.validate(steps)
        if not model.declarations.keys() <= model.__dict__.keys():  # its class has been reloaded
            model.__dict__.update(model.parameters)
        if versions.time_was_set(model, self._shown) and model.time != self._time_left_by_step:
            model.time = float(model.steps)
            raise InputError("model.time follows model.steps, and cannot be set by itself.")
        first = self._shown
        with DeferredInterrupt() as interrupt:
            for _ in range(steps):
                if not model.running or interrupt.pending:
                    break
                if not versions.has_events(model):
                    self._tick()
                    continue
                try:
                    versions.run_events(model, model.steps + 1.0, self._tick)
                finally:
                    self._set(model.steps)
        if self._shown != first and not model.steps == model.time == self._shown:
            self._note_own_clock()

    def run_until(self, time: float) -> None:
        """Whole steps, and then the events of what is left. Mesa warns of a time in the past."""
        is_past = time <= self._model.time
        self.run(max(0, int(time) - self._model.steps))
        if is_past or (self._model.steps == int(time) and self._model.time < time):
            versions.run_events(self._model, time)

    def store(self, data: dict[str, Any]) -> list[str]:
        model = self._model
        data.update(steps=model.steps, running=model.running, stop_reason=model.stop_reason)
        return []

    def restore(self, data: Mapping[str, Any]) -> None:
        self._set(STEPS.validate(data["steps"]))
        self._model.running, self._model.stop_reason = bool(data["running"]), data["stop_reason"]

    def _note_own_clock(self) -> None:
        if self._time_left_by_step is None:
            warn(
                "Your step changes model.steps or model.time, but the model counts both by itself, "
                "anew at each step. Keep a clock of your own under another name."
            )
        self._time_left_by_step = self._model.time

    def _tick(self) -> None:
        self._advanced_to = self._model.steps
        try:
            self._take_step()
        except BaseException:
            self.take_back()
            raise

    def _set(self, steps: int) -> None:
        self._model.time = float(steps)  # first, as in Mesa, for those who observe it
        self._model.steps = self._shown = steps
