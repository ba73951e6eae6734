"""What a model has collected, as the plain data that a checkpoint holds."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import mesa

from mesa_predprey.core.checkpoints.archive import is_plain
from mesa_predprey.core.mesa_views.collector import (
    Collector,
    Reporters,
    agent_function,
    attribute_of,
    named_reporters,
)
from mesa_predprey.core.mesa_views.versions import collection_times
from mesa_predprey.errors import unknown, warn


def get_history(collector: mesa.DataCollector) -> tuple[dict[str, Any], list[str]]:
    """All that was collected, as plain data, and in words whatever is not plain."""
    left_out: list[str] = []

    def plain(what: str, values: Any, depth: int = 1) -> Any:
        """`values`, with None for each item so many levels down that is not plain."""
        if is_plain(values):
            return values
        left_out.append(what)
        return _blanked(values, depth)

    by_type = {
        step: {kind.__name__: rows for kind, rows in records.items()}
        for step, records in collector._agenttype_records.items()
    }
    history = {
        "steps": collection_times(collector),
        "columns": {k: plain(f"the column {k!r}", v) for k, v in collector.model_vars.items()},
        "reporters": _attribute_names(_model_reporters(collector)),
        "agent_reporters": _attribute_names(collector.agent_reporters),
        "agent_records": plain("some values in the agent records", collector._agent_records, 3),
        "agenttype_reporters": {
            kind.__name__: _attribute_names(reporters)
            for kind, reporters in collector.agenttype_reporters.items()
        },
        "agenttype_records": plain("some values in the agent type records", by_type, 4),
        "tables": plain("some values in the tables", collector.tables, 3),
    }
    return history, left_out


def set_history(
    collector: mesa.DataCollector, history: Mapping[str, Any], agent_types: Iterable[type]
) -> None:
    """Take back what `get_history` gave. Reporters that the model made itself stay."""
    collection_times(collector)[:] = history["steps"]
    rows = max(map(len, [history["steps"], *history["columns"].values()]))
    collector.model_vars = {k: [None] * rows for k in collector.model_vars} | history["columns"]
    if isinstance(collector, Collector):
        if {len(column) for column in collector.model_vars.values()} != {len(collector.times)}:
            raise ValueError("the columns differ in length")
        collector.measures |= {k: k for k in history["columns"] if k not in history["reporters"]}
    for name in history["columns"]:
        stored = _stored_reporter(history["reporters"].get(name, name))
        collector.model_reporters.setdefault(name, stored)

    known = [*collector.agenttype_reporters, *agent_types]
    kinds = {name: _agent_class(name, known) for name in history["agenttype_reporters"]}
    groups = [(collector.agent_reporters, history["agent_reporters"])] + [
        (collector.agenttype_reporters.setdefault(kinds[name], {}), reporters)
        for name, reporters in history["agenttype_reporters"].items()
    ]
    for own, reporters in groups:
        stored = {k: agent_function(k, _stored_reporter(v)) for k, v in reporters.items()}
        merged = stored | own  # in the order of the stored records
        own.clear()
        own.update(merged)
    collector._agent_records = history["agent_records"]
    collector._agenttype_records = {
        step: {kinds[name]: rows for name, rows in records.items()}
        for step, records in history["agenttype_records"].items()
    }
    collector.tables |= history["tables"]


def reattach(
    collector: mesa.DataCollector,
    model: Any,
    model_reporters: Reporters | None,
    agent_reporters: Reporters | None,
) -> None:
    """Give a loaded model its reporters again, and warn of those still missing."""
    for name, reporter in named_reporters(model_reporters).items():
        if name in _model_reporters(collector):
            del collector.model_reporters[name]
        if isinstance(collector, Collector):
            collector.add_reporter(model, name, reporter)
        elif name in collector.model_vars:
            collector.model_reporters[name] = reporter
        else:
            raise unknown("model reporter", name, collector.model_vars)
    groups = [collector.agent_reporters, *collector.agenttype_reporters.values()]
    for name, reporter in named_reporters(agent_reporters).items():
        if not any(name in group for group in groups):
            raise unknown("agent reporter", name, {k for group in groups for k in group})
        for group in groups:
            if name in group:
                group[name] = agent_function(name, reporter)
    groups.append(collector.model_reporters)
    if missing := [k for group in groups for k, v in group.items() if v is _not_stored]:
        warn(
            f"A checkpoint holds no functions, so {', '.join(map(repr, missing))} will be "
            "empty from here on. Give them to load as model_reporters or agent_reporters."
        )


def _model_reporters(collector: mesa.DataCollector) -> dict[str, Any]:
    return getattr(collector, "user_reporters", collector.model_reporters)


def _blanked(values: Any, depth: int) -> Any:
    if not depth:
        return values if is_plain(values) else None
    if isinstance(values, dict):
        return {key: _blanked(item, depth - 1) for key, item in values.items()}
    return type(values)(_blanked(item, depth - 1) for item in values)


def _agent_class(name: str, known: list[type]) -> type:
    """The class of that name: the model's, else the latest defined, else a stand-in."""
    bases = [base for kind in known for base in kind.__mro__]
    for kind in [*bases, *reversed(list(_descendants(mesa.Agent)))]:
        if kind.__name__ == name:
            return kind
    warn(
        f"The checkpoint has records of {name} agents, but no such class is defined. Define it "
        "before loading, or find its stand-in among datacollector.agenttype_reporters."
    )
    return type(name, (mesa.Agent,), {"__module__": __name__})


def _descendants(cls: Any) -> Iterator[type]:
    for child in cls.__subclasses__():
        if child.__module__ != __name__:
            yield child
            yield from _descendants(child)


def _attribute_names(reporters: Mapping[str, Any]) -> dict[str, str | None]:
    """For each reporter, the attribute that it reads, or None if it is a function."""
    return {name: attribute_of(reporter) for name, reporter in reporters.items()}


def _stored_reporter(attribute: str | None) -> Any:
    return attribute if attribute and not attribute.startswith("_") else _not_stored


def _not_stored(subject: Any) -> None:
    """Stands in for a reporter that a checkpoint could not hold."""
