"""What is recorded beside a model's own columns: measurements and snapshots."""

import dataclasses
import itertools
from collections.abc import Callable, Mapping
from typing import Any

from mesa_predprey.errors import InputError, brief
from mesa_predprey.experiments.sweeps.planning.settings import (
    MOST_RUNS,
    MOST_STEPS,
    RUN_COLUMNS,
    is_series,
    options_of,
    table_of,
    whole_number,
)


@dataclasses.dataclass(frozen=True)
class Schedule:
    """Chosen steps, and whether the last one that a run reaches is among them."""

    steps: frozenset[int]
    last: bool

    def is_due(self, step: int, is_last: bool) -> bool:
        return step in self.steps or (is_last and self.last)

    def stored(self) -> list[int | str]:
        return [*sorted(self.steps), *(["last"] if self.last else [])]


@dataclasses.dataclass(frozen=True)
class Measurement:
    of: str | Callable[[Any], Any]
    at: Schedule

    def take(self, model: Any) -> Any:
        if not isinstance(self.of, str):
            return self.of(model)
        value = getattr(model, self.of)
        return value() if callable(value) else value


@dataclasses.dataclass(frozen=True)
class Snapshots:
    """Fields to keep, from the first `replicates` of each point."""

    fields: tuple[str, ...]
    at: Schedule
    replicates: int


def parse_measurements(given: Any, steps: int) -> dict[str, Measurement]:
    """From attribute names, or from {name: function, attribute name or {of, at}}."""
    if isinstance(given, str) or is_series(given):
        given = {name: name for name in _names("measurements", given)}
    measurements = {}
    for name, form in table_of("measurements", given).items():
        what = f"the measurement {name!r}"
        if name in RUN_COLUMNS:
            raise InputError(f"The results have a column {name!r} already. Rename {what}.")
        form = options_of(what, form, ("of", "at")) if isinstance(form, Mapping) else {"of": form}
        source = form.get("of", name)
        if not (callable(source) or (isinstance(source, str) and not source.startswith("_"))):
            raise InputError(
                f"{what} must be a function of the model or the name of a public attribute, "
                f"not {brief(source)}."
            )
        measurements[name] = Measurement(source, _schedule(what, form.get("at", "last"), steps))
    return measurements


def parse_snapshots(given: Any, steps: int) -> Snapshots | None:
    """From field names, or from {fields, at, replicates}."""
    if given is None:
        return None
    if not isinstance(given, Mapping):
        given = {"fields": given}
    options_of("snapshots", given, ("fields", "at", "replicates"))
    fields = _names("fields in snapshots", given.get("fields", ["prey", "predators"]))
    replicates = whole_number("replicates in snapshots", given.get("replicates", MOST_RUNS), 1)
    schedule = _schedule("snapshots", given.get("at", "last"), steps)
    return Snapshots(tuple(sorted(set(fields))), schedule, replicates) if fields else None


def _names(what: str, given: Any) -> list[str]:
    names = list(given) if is_series(given) else [given]
    if not all(isinstance(name, str) for name in names):
        raise InputError(f"{what} must be a list of names, not {brief(given)}.")
    return names


def _schedule(what: str, given: Any, steps: int) -> Schedule:
    def step(value: Any) -> int:
        return whole_number(f"A step of {what}", value, 0, steps)

    if isinstance(given, Mapping):
        options_of(f"the steps of {what}", given, ("from", "to", "every"))
        every = whole_number(f"every in {what}", given.get("every", 1), 1)
        given = range(step(given.get("from", 0)), step(given.get("to", steps)) + 1, every)
    chosen = itertools.islice(given, MOST_STEPS + 2) if is_series(given) else [given]
    marks = {None if isinstance(at, str) and at == "last" else step(at) for at in chosen}
    if not marks:
        raise InputError(f"No step is chosen for {what}. Give at least one, or 'last'.")
    return Schedule(frozenset(at for at in marks if at is not None), None in marks)
