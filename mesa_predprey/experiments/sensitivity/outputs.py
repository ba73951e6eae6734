"""The outputs of a sensitivity analysis, checked against a model before any run."""

import contextlib
import inspect
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any, TypeAlias

from mesa_predprey.analysis.fitting import Estimate
from mesa_predprey.analysis.summaries import SUMMARIES
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.errors import InputError, brief, did_you_mean, unknown
from mesa_predprey.experiments.studies.outputs import Summary, parse_summary
from mesa_predprey.experiments.studies.space import Space
from mesa_predprey.experiments.studies.study import EXTINCT
from mesa_predprey.experiments.sweeps.planning.series import series_of
from mesa_predprey.experiments.sweeps.planning.settings import RUN_COLUMNS, is_series, table_of

Source: TypeAlias = str | Callable[[Any], Any]

TAKEN_NAMES = (*RUN_COLUMNS, EXTINCT, "sample", "status", "reason")


def parse_outputs(given: Any, space: Space, steps: int) -> dict[str, Source]:
    """From one output, a list of them, or a table by name. None is the mean of each species."""
    model = space.trial()
    if given is None:
        given = _species_means(space, model)
    if isinstance(given, Mapping) and not {"summary", "of"} <= given.keys():
        named = [*table_of("outputs", given).items()]
    else:
        named = [("", form) for form in (given if is_series(given) else [given])]
    outputs: dict[str, Source] = {}
    for name, form in named:
        what = f"the output {brief(name or getattr(form, '__name__', form))}"
        source = _source(what, form, model, steps)
        name = name or _name_of(form, source)
        if name in outputs:
            raise InputError(
                f"Two outputs are called {name!r}. Remove one, or name each in a table."
            )
        if name in TAKEN_NAMES:
            raise InputError(f"The table of runs has a column {name!r} already. Rename {what}.")
        outputs[name] = source
    if not outputs:
        raise InputError('There are no outputs. Name at least one, such as "mean(prey)".')
    return outputs


def _species_means(space: Space, model: PredPreyModel | None) -> list[Summary]:
    columns = space.model.species_fields if model is None else series_of(model)[1]
    return [Summary("mean", (name,)) for name in space.model.species_fields if name in columns]


def _source(what: str, form: Any, model: PredPreyModel | None, steps: int) -> Source:
    if isinstance(form, str) and "(" not in form:
        form = _by_name(form.strip(), model)
        if isinstance(form, str):
            _check_attribute(form, model)
            return form
    if callable(form) and not isinstance(form, Summary):
        if not _can_take(form, model):
            raise InputError(f"Make {what} a function of one argument, which is the model.")
        return form
    summary = form if isinstance(form, Summary) else parse_summary(what, form)
    if (latest := max(summary.start, summary.end or 0)) > steps:
        raise InputError(
            f"The runs have {steps:,} steps, but {what} asks for step {latest:,}. Make them agree."
        )
    if model is not None:
        columns = series_of(model)[1]
        for name in summary.columns:
            if name not in columns:
                raise unknown(f"column in {what}:", name, columns)
            if isinstance(columns[name][-1], str):
                raise InputError(f"The column {name!r} holds text, so {what} is no number.")
    return summary


def _by_name(name: str, model: PredPreyModel | None) -> Source:
    """A column's last value, or else an attribute."""
    if model is None:
        return name
    if name in (columns := series_of(model)[1]):
        return Summary("last", (name,))
    attributes = [each for each in dir(model) if not each.startswith("_")]
    if name not in attributes:
        raise InputError(
            f"The model has no column or attribute {brief(name)}."
            f"{did_you_mean(name, [*columns, *attributes])} An output is such a name, or a "
            f'summary like "mean({next(iter(columns))})". The summaries are '
            f"{', '.join(SUMMARIES)}, and the columns {', '.join(columns)}."
        )
    return name


def _check_attribute(name: str, model: PredPreyModel | None) -> None:
    """At the start it may be None, or a property that cannot be worked out yet."""
    value: Any = None
    with contextlib.suppress(Exception):
        value = getattr(model, name)
    if callable(value):
        is_sound = _can_take(value)
    else:
        is_number = isinstance(value, Real) or getattr(value, "ndim", None) == 0
        is_sound = is_number or isinstance(value, Estimate | None)
    if not is_sound:
        raise InputError(
            f"An output must be one number, but the model's {name} is {brief(value)}. Name "
            "another, or in Python give a function that takes a number from it."
        )


def _can_take(function: Callable[..., Any], *arguments: Any) -> bool:
    try:
        signature = inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):  # a compiled function may not tell
        return True
    with contextlib.suppress(TypeError):
        signature.bind(*arguments)
        return True
    return False


def _name_of(form: Any, source: Source) -> str:
    if isinstance(form, str) and "(" not in form:
        return form.strip()
    if isinstance(source, Summary):
        return source.label
    name = getattr(source, "__name__", "")
    return name if name.isidentifier() else "output"
