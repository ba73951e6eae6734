"""The DataCollector that every model carries."""

import copy
import functools
import inspect
import itertools
import types
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

import mesa
import pandas as pd

from mesa_predprey.core.mesa_views.versions import collection_times, record_step
from mesa_predprey.errors import InputError, brief, unknown

Reporters: TypeAlias = Mapping[str, Any] | Iterable[str] | str

RUN_COLUMNS = ("seed", "stop_reason")


class Collector(mesa.DataCollector):
    """Mesa's DataCollector, with the model's own measures ahead of the user's reporters.

    `seed` and `stop_reason` are in every row that `mesa.batch_run` returns. The model's own
    DataFrame leaves them out, so that it holds only what is worth plotting.
    """

    model_vars: dict[str, list[Any]]
    model_reporters: dict[str, Any]

    def __init__(self) -> None:
        super().__init__()
        self.times = collection_times(self)
        self.measures: dict[str, str] = {}  # Mesa lists each as a reporter of its own name

    @property
    def user_reporters(self) -> dict[str, Any]:
        return {
            name: reporter
            for name, reporter in self.model_reporters.items()
            if reporter != self.measures.get(name)
        }

    def put_first(self, measures: Iterable[str]) -> None:
        """Make columns of the model's measures. A user's reporter of the same name stands."""
        names = [*measures, *RUN_COLUMNS]
        self.measures = {name: name for name in names if name not in self.model_reporters}
        self.model_reporters = {name: name for name in names} | self.model_reporters
        self.model_vars = {name: [] for name in self.model_reporters}
        self.times.clear()

    def take_in(self, other: mesa.DataCollector) -> None:
        """Add another's reporters and tables, and make it a second name for this collector."""
        for name, reporter in getattr(other, "user_reporters", other.model_reporters).items():
            self._new_model_reporter(name, reporter)
        self.add_agent_reporters(other.agent_reporters, other.agenttype_reporters)
        self.tables |= copy.deepcopy(other.tables)
        other.__class__, other.__dict__ = Collector, self.__dict__

    def add_agent_reporters(
        self, of_all: Reporters | None, by_type: Mapping[type, Any] | None
    ) -> None:
        for name, reporter in named_reporters(of_all).items():
            self._new_agent_reporter(name, reporter)
        for kind, reporters in (by_type or {}).items():
            for name, reporter in named_reporters(reporters).items():
                self._new_agenttype_reporter(kind, name, reporter)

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
        value = _report(reporter, model) if self.times else None
        self._new_model_reporter(name, reporter)
        if self.times:
            self.model_vars[name][-1] = value

    def collect(self, model: Any) -> None:
        """Record the present state. A step has one row, so a second call rewrites it."""
        if not self.measures:  # the model is still being built, and will collect its first row
            return
        model._mesa_views.flush()
        row = model.measure()
        row["seed"], row["stop_reason"] = model.seed, model.stop_reason
        self._follow_dropped_rows()
        columns, reporters = self.model_vars, self.model_reporters
        if len(reporters) != len(columns) or not row.keys() <= self.measures.keys():
            self._add_late_columns(row)
        if self.times and self.times[-1] == model.steps:
            for column in (self.times, *columns.values()):
                column.pop()
        self.times.append(model.steps)
        # The row is whole before any of the user's code runs, and may raise.
        for name, column in columns.items():
            column.append(row.get(name))
        if reporters != self.measures:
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
        self._follow_dropped_rows()
        return pd.DataFrame(columns, index=pd.Index(self.times, name="step"))

    def _follow_dropped_rows(self) -> None:
        """A user may empty the columns or cut off their first rows, as after a burn-in."""
        if dropped := len(self.times) - len(self.model_vars.get("seed", self.times)):
            del self.times[:dropped]

    def _add_late_columns(self, row: Mapping[str, Any]) -> None:
        for name in row:
            if name not in self.model_reporters:
                self.measures[name] = self.model_reporters[name] = name
        for name in self.model_reporters:
            self.model_vars.setdefault(name, [None] * len(self.times))

    def _new_model_reporter(self, name: str, reporter: Any) -> None:
        if name in self.model_reporters or name in RUN_COLUMNS:
            raise InputError(f"The column {name!r} is collected already. Choose another name.")
        _check_form(name, reporter)
        self.model_reporters[name] = reporter
        self.model_vars.setdefault(name, [None] * len(self.times))

    # Mesa's own wrappers of attribute names are closures, which cannot be pickled.

    def _new_agent_reporter(self, name: str, reporter: Any) -> None:
        super()._new_agent_reporter(name, agent_function(name, reporter))

    def _new_agenttype_reporter(self, agent_type: type, name: str, reporter: Any) -> None:
        super()._new_agenttype_reporter(agent_type, name, agent_function(name, reporter))

    def _record_agents(self, model: Any) -> Iterable[tuple[Any, ...]]:
        records = _records_from_arrays(model, model.agents, self.agent_reporters)
        return super()._record_agents(model) if records is None else records

    def _record_agenttype(self, model: Any, agent_type: type) -> Iterable[tuple[Any, ...]]:
        agents, reporters = model.agents_by_type.get(agent_type), self.agenttype_reporters
        records = _records_from_arrays(model, agents, reporters[agent_type]) if agents else None
        return super()._record_agenttype(model, agent_type) if records is None else records


def _records_from_arrays(
    model: Any, agents: Any, reporters: Mapping[str, Any]
) -> Iterable[tuple[Any, ...]] | None:
    """Records with no agent built, if each reporter only names what is in the arrays."""
    names = [attribute_of(reporter) for reporter in reporters.values()]
    columns = [agents._column(name) for name in ("unique_id", *names)] if all(names) else [None]
    if any(column is None for column in columns):
        return None
    return zip(itertools.repeat(record_step(model)), *columns, strict=False)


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
        value = reporter(model) if _takes_the_model(reporter) else reporter()
    return copy.deepcopy(value)


def _takes_the_model(reporter: Callable[..., Any]) -> bool:
    """Mesa calls a method, or another callable that is no function, with no arguments."""
    if isinstance(reporter, types.FunctionType | functools.partial | types.MethodType):
        return not inspect.ismethod(reporter)
    try:
        inspect.signature(reporter).bind(None)
    except TypeError:
        return False
    except ValueError:  # it shows no signature, as time.time does
        return not inspect.isbuiltin(reporter)
    return True


def agent_function(name: str, reporter: Any) -> Callable[[Any], Any]:
    _check_form(name, reporter)
    reporter = attribute_of(reporter) or reporter
    return reporter if callable(reporter) else functools.partial(_report_on_agent, reporter)


def attribute_of(reporter: Any) -> str | None:
    """The attribute that a reporter reads, or None if it is a function."""
    if getattr(reporter, "func", None) is _report_on_agent:
        reporter = reporter.args[0]
    elif getattr(reporter, "__name__", "") == "attr_reporter":  # Mesa's wrapper of a name
        reporter = inspect.getclosurevars(reporter).nonlocals.get("attribute_name")
    return reporter if isinstance(reporter, str) else None


def _report_on_agent(reporter: Any, agent: Any) -> Any:
    if isinstance(reporter, str):
        return getattr(agent, reporter)
    return reporter[0](agent, *reporter[1])
