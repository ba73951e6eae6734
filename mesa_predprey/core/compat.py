"""Every difference between Mesa 3.3 and 3.5, and nothing else."""

from typing import Any

import mesa
from mesa.discrete_space import PropertyLayer

_HAS_EVENTS = hasattr(mesa.Model, "schedule_event")


class ClockedModel(mesa.Model):
    """A Mesa model whose clock is moved by `_tick` alone.

    Mesa 3.5 steps by a recurring event, which is lost for good once `step` has raised.
    """

    steps: int

    def __init__(self, seed: int) -> None:
        super().__init__(rng=seed)
        self._set_clock(0)
        if _HAS_EVENTS:
            self._default_schedule.stop()
            self._event_list.clear()

    def run(self, steps: int) -> None:
        raise NotImplementedError

    def _tick(self) -> None:
        raise NotImplementedError

    def _set_clock(self, steps: int) -> None:
        self.steps = steps
        self.time = float(steps)

    def _wrapped_step(self) -> None:
        """What Mesa installs as `model.step`."""
        self.run(1)

    def _has_events(self) -> bool:
        return _HAS_EVENTS and bool(self._event_list._events)

    def _tick_among_events(self) -> None:
        """One tick, with the events that a user scheduled up to it, in Mesa's order."""
        if not self._has_events():
            self._tick()
            return
        tick = mesa.time.Event(self.steps + 1.0, self._tick, priority=mesa.time.Priority.HIGH)
        self._event_list.add_event(tick)
        try:
            super()._advance_time(tick.time)
        finally:
            tick.cancel()
            self._set_clock(self.steps)

    def _advance_time(self, until: float) -> None:
        """What Mesa 3.5's `run_for` and `run_until` call."""
        self.run(max(0, int(until) - self.steps))
        if self.steps == int(until) and self.time < until:
            super()._advance_time(until)


def collection_times(collector: mesa.DataCollector) -> list[Any]:
    """The list in which Mesa 3.5 notes the step of each row. Mesa 3.3 gets one too."""
    return vars(collector).setdefault("_collection_steps", [])


class LayerWithoutStorage(PropertyLayer):
    """A layer that Mesa reads through `data`, whatever it calls the array behind it."""

    _data = property(lambda self: self.data)  # Mesa 3.5
    _mesa_data = _data  # Mesa 3.3
