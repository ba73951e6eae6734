"""Every difference between Mesa 3.3 and 3.5, and nothing else."""

from collections.abc import Callable
from typing import Any

import mesa
from mesa.discrete_space import PropertyLayer

_IS_3_5 = hasattr(mesa.Model, "schedule_event")
HAS_SCENARIOS = _IS_3_5

GroupBy: Any = (mesa.agentset if _IS_3_5 else mesa.agent).GroupBy


def stop_own_clock(model: mesa.Model) -> None:
    """Mesa 3.5 steps by a recurring event, which is lost for good once `step` has raised."""
    if _IS_3_5:
        model._default_schedule.stop()
        model._event_list.clear()


def has_events(model: mesa.Model) -> bool:
    """Whether a user has scheduled anything."""
    return _IS_3_5 and bool(model._event_list._events)


def run_events(model: mesa.Model, until: float, tick: Callable[[], None] | None = None) -> None:
    """Run the events up to a time, and among them, in Mesa's order, a `tick` at that time."""
    event = tick and mesa.time.Event(until, tick, priority=mesa.time.Priority.HIGH)
    if event:
        model._event_list.add_event(event)
    try:
        mesa.Model._advance_time(model, until)
    finally:
        if event:
            event.cancel()


def time_was_set(model: mesa.Model, steps: int) -> bool:
    """Whether a user has moved Mesa 3.5's `time` away from the step that it should show."""
    return _IS_3_5 and not steps <= model._time <= steps + 1 and model._time != model.steps


def is_scenario(value: Any) -> bool:
    return HAS_SCENARIOS and isinstance(value, mesa.experimental.scenarios.Scenario)


def attach_scenario(model: mesa.Model, scenario: Any) -> None:
    """Mesa's own setter refuses a scenario that has served another model."""
    model._scenario = scenario
    object.__setattr__(scenario, "model", model)


def data_sets(model: mesa.Model) -> list[Any]:
    """What is in Mesa 3.5's `data_registry`."""
    return list(model.data_registry) if _IS_3_5 else []


def forget_agent_numbers(model: mesa.Model) -> None:
    """Mesa 3.3 numbers agents in a table on their class, which would keep the model for ever."""
    getattr(mesa.Agent, "_ids", {}).pop(model, None)


def record_step(model: mesa.Model) -> float:
    """What Mesa puts in the column `Step` of an agent's record."""
    return model.time if _IS_3_5 else model.steps


def collection_times(collector: mesa.DataCollector) -> list[Any]:
    """The list in which Mesa 3.5 notes the step of each row. Mesa 3.3 gets one too."""
    return vars(collector).setdefault("_collection_steps", [])


class LayerWithoutStorage(PropertyLayer):
    """A layer that Mesa reads through `data`, whatever it calls the array behind it."""

    _data = property(lambda self: self.data)  # Mesa 3.5
    _mesa_data = _data  # Mesa 3.3

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        """For Mesa 3.3's `select_cells(only_empty=True)`, which forgets to ask for `data`."""
        return self.data.astype(dtype or self.data.dtype)
