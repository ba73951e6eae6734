"""What a model has collected, as the plain data that a checkpoint holds."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from mesa_predprey.core.archive import is_plain
from mesa_predprey.core.collector import (
    Collector,
    Reporters,
    agent_function,
    named_reporters,
    report_on_agent,
)
from mesa_predprey.core.errors import unknown


def get_history(collector: Collector) -> tuple[dict[str, Any], list[str]]:
    """All that was collected, as plain data, and in words whatever is not plain."""
    left_out: list[str] = []

    def plain(what: str, values: Any, otherwise: Any) -> Any:
        if is_plain(values):
            return values
        left_out.append(what)
        return otherwise

    blank = [None] * len(collector.times)
    by_type = {
        step: {kind.__name__: rows for kind, rows in records.items()}
        for step, records in collector._agenttype_records.items()
    }
    history = {
        "steps": collector.times,
        "columns": {
            k: plain(f"the column {k!r}", v, blank) for k, v in collector.model_vars.items()
        },
        "reporters": _attribute_names(collector.user_reporters),
        "agent_reporters": _attribute_names(collector.agent_reporters),
        "agent_records": plain("the agent records", collector._agent_records, {}),
        "agenttype_reporters": {
            kind.__name__: _attribute_names(reporters)
            for kind, reporters in collector.agenttype_reporters.items()
        },
        "agenttype_records": plain("the agent type records", by_type, {}),
        "tables": plain("the tables", collector.tables, {}),
    }
    return history, left_out


def set_history(
    collector: Collector, history: Mapping[str, Any], agent_types: Iterable[type]
) -> None:
    """Take back what `get_history` gave. Reporters that the model made itself stay."""
    collector.times[:] = history["steps"]
    blank = {name: [None] * len(collector.times) for name in collector.model_vars}
    collector.model_vars = blank | history["columns"]
    if any(len(column) != len(collector.times) for column in collector.model_vars.values()):
        raise ValueError("the columns differ in length")
    for name, attribute in history["reporters"].items():
        if name not in collector.model_reporters:
            collector._new_model_reporter(name, _stored_reporter(attribute))
    kinds = {kind.__name__: kind for kind in agent_types}
    by_type = {kinds[k]: v for k, v in history["agenttype_reporters"].items() if k in kinds}
    for kind, reporters in [(None, history["agent_reporters"]), *by_type.items()]:
        own = (
            collector.agenttype_reporters.setdefault(kind, {})
            if kind
            else collector.agent_reporters
        )
        for name, attribute in reporters.items():
            own.setdefault(name, agent_function(name, _stored_reporter(attribute)))
    collector._agent_records = history["agent_records"]
    collector._agenttype_records = {
        step: {kinds[name]: rows for name, rows in records.items() if name in kinds}
        for step, records in history["agenttype_records"].items()
    }
    collector.tables |= history["tables"]


def reattach(
    collector: Collector,
    model: Any,
    model_reporters: Reporters | None,
    agent_reporters: Reporters | None,
) -> None:
    """Give a loaded model its reporters again, and warn of those still missing."""
    for name, reporter in named_reporters(model_reporters).items():
        if collector.user_reporters.pop(name, None):
            del collector.model_reporters[name]
        collector.add_reporter(model, name, reporter)
    groups = [collector.agent_reporters, *collector.agenttype_reporters.values()]
    for name, reporter in named_reporters(agent_reporters).items():
        if not any(name in group for group in groups):
            raise unknown("agent reporter", name, {k for group in groups for k in group})
        for group in groups:
            if name in group:
                group[name] = agent_function(name, reporter)
    groups.append(collector.user_reporters)
    if missing := [k for group in groups for k, v in group.items() if v is _not_stored]:
        warnings.warn(
            f"A checkpoint holds no functions, so {', '.join(map(repr, missing))} will be "
            "empty from here on. Give them to load as model_reporters or agent_reporters.",
            stacklevel=3,
        )


def _attribute_names(reporters: Mapping[str, Any]) -> dict[str, str | None]:
    """For each reporter, the attribute that it reads, or None if it is a function."""
    forms = {
        name: reporter.args[0] if getattr(reporter, "func", None) is report_on_agent else reporter
        for name, reporter in reporters.items()
    }
    return {name: form if isinstance(form, str) else None for name, form in forms.items()}


def _stored_reporter(attribute: str | None) -> Any:
    return attribute if attribute and not attribute.startswith("_") else _not_stored


def _not_stored(subject: Any) -> None:
    """Stands in for a reporter that a checkpoint could not hold."""
