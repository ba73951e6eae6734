"""The DataCollector that every model carries."""

import copy
import functools
import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

import mesa
import pandas as pd

from mesa_predprey.core.compat import collection_times
from mesa_predprey.core.errors import InputError, brief, unknown

Reporters: TypeAlias = Mapping[str, Any] | Iterable[str] | str

RUN_COLUMNS = ("seed", "stop_reason")


class Collector(mesa.DataCollector):
    """Mesa's DataCollector, with the model's own measures ahead of the user's reporters.

    `seed` and `stop_reason` are in every row that `mesa.batch_run` returns. The model's own
    DataFrame leaves them out, so that it holds only what is worth plotting.
    """

    model_vars: dict[str, list[Any]]

    def __init__(
        self,
        measures: Iterable[str],
        agent_reporters: Reporters | None,
        agenttype_reporters: Mapping[type, Mapping[str, Any]] | None,
    ) -> None:
        super().__init__()
        self.user_reporters: dict[str, Any] = {}
        self.times = collection_times(self)
        for name in (*measures, *RUN_COLUMNS):
            self.model_reporters[name] = name
            self.model_vars[name] = []
        # Mesa's own wrappers of attribute names are closures, which cannot be pickled.
        for name, reporter in named_reporters(agent_reporters).items():
            self._new_agent_reporter(name, agent_function(name, reporter))
        for kind, reporters in (agenttype_reporters or {}).items():
            for name, reporter in named_reporters(reporters).items():
                self._new_agenttype_reporter(kind, name, agent_function(name, reporter))

    def _new_model_reporter(self, name: str, reporter: Any) -> None:
        if name in self.model_reporters:
            raise InputError(f"The column {name!r} is collected already. Choose another name.")
        _check_form(name, reporter)
        self.model_reporters[name] = self.user_reporters[name] = reporter
        self.model_vars.setdefault(name, [None] * len(self.times))

    def add_reporter(self, model: Any, name: str, reporter: Any) -> None:
        """Add a column, and fill in its latest row."""
        _check_form(name, reporter)
        if isinstance(reporter, str) and not hasattr(model, reporter):
            public = [attribute for attribute in dir(model) if not attribute.startswith("_")]
            nearest = str(unknown("attribute", reporter, public)).partition(" Choose from")[0]
            raise InputError(
                f"{nearest} A reporter is a function of the model or the name of an attribute. "
                "For mesa.batch_run, put a dict of reporters in a list."
            )
        value = _report(reporter, model)
        self._new_model_reporter(name, reporter)
        if self.times:
            self.model_vars[name][-1] = value

    def collect(self, model: Any) -> None:
        """Record the present state. A step has one row, so a second call rewrites it."""
        measures = model._measure_now()
        columns = self.model_vars
        if self.times and self.times[-1] == model.steps:
            for column in (self.times, *columns.values()):
                column.pop()
        self.times.append(model.steps)
        measures["seed"] = model.seed
        measures["stop_reason"] = model.stop_reason
        # The row is whole before any of the user's code runs, and may raise.
        for name, column in columns.items():
            column.append(measures.get(name))
        for name, reporter in self.user_reporters.items():
            columns[name][-1] = _report(reporter, model)
        if self.agent_reporters:
            self._agent_records[model.steps] = list(self._record_agents(model))
        if self.agenttype_reporters:
            self._agenttype_records[model.steps] = {
                kind: list(self._record_agenttype(model, kind)) for kind in self.agenttype_reporters
            }

    def get_model_vars_dataframe(self) -> pd.DataFrame:
        """One row for the start and one after each step, indexed by `step`."""
        columns = {name: v for name, v in self.model_vars.items() if name not in RUN_COLUMNS}
        return pd.DataFrame(columns, index=pd.Index(self.times, name="step"))


def named_reporters(reporters: Reporters | None) -> Mapping[str, Any]:
    """Reporters by column name. A bare attribute name is its own column."""
    if isinstance(reporters, Mapping):
        return reporters
    names = [reporters] if isinstance(reporters, str) else reporters or []
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise InputError(
            f"Reporters must be a dict by column name, or attribute names, not {brief(reporters)}."
        )
    return {name: name for name in names}


def _check_form(name: str, reporter: Any) -> None:
    is_call = isinstance(reporter, list) and len(reporter) == 2 and callable(reporter[0])
    if not (is_call or callable(reporter) or isinstance(reporter, str)):
        raise InputError(
            f"The reporter {name!r} must be a function or an attribute's name, "
            f"not {brief(reporter)}."
        )


def _report(reporter: Any, model: Any) -> Any:
    """Evaluate a model reporter in any of the forms that Mesa takes."""
    if isinstance(reporter, str):
        value = getattr(model, reporter)
    elif isinstance(reporter, list):
        value = reporter[0](*reporter[1])
    else:
        value = reporter() if inspect.ismethod(reporter) else reporter(model)
    return copy.deepcopy(value)


def agent_function(name: str, reporter: Any) -> Callable[[Any], Any]:
    _check_form(name, reporter)
    return reporter if callable(reporter) else functools.partial(report_on_agent, reporter)


def report_on_agent(reporter: Any, agent: Any) -> Any:
    if isinstance(reporter, str):
        return getattr(agent, reporter)
    return reporter[0](agent, *reporter[1])
