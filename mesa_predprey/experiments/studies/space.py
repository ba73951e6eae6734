"""The parameters of a study: those that it varies, and those that it holds fixed."""

import dataclasses
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mesa_predprey.catalogue.lookup import find_model
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.errors import InputError
from mesa_predprey.experiments.sweeps.planning.designs import (
    axis_of,
    map_size,
    refuse_settings,
    value_of,
)
from mesa_predprey.experiments.sweeps.planning.experiment import starting_fields
from mesa_predprey.experiments.sweeps.planning.maps import Map, MapReader
from mesa_predprey.experiments.sweeps.planning.points import Point, arguments, unchecked_point
from mesa_predprey.experiments.sweeps.planning.protocol import Protocol, Run
from mesa_predprey.experiments.sweeps.planning.ranges import Range
from mesa_predprey.experiments.sweeps.planning.settings import table_of
from mesa_predprey.reactions.model import ReactionModel

_RANGE = "{ from = 0.1, to = 0.9 } in a file, or {'from': 0.1, 'to': 0.9} in Python."


@dataclasses.dataclass(frozen=True)
class Levels:
    """Listed values of a parameter, each as likely as the others."""

    parameter: Parameter
    values: list[Any]

    def at(self, share: float) -> Any:
        return self.values[min(int(share * len(self.values)), len(self.values) - 1)]


@dataclasses.dataclass(frozen=True)
class Space:
    """`factors` are in the user's order. A point gives a value to each of them."""

    model: type[PredPreyModel]
    factors: list[Range | Levels]
    fixed: dict[str, Any]
    fields: dict[str, Map]
    default_steps: int

    @property
    def ranges(self) -> list[Range]:
        return [factor for factor in self.factors if isinstance(factor, Range)]

    def point(self, varied: Mapping[str, Any]) -> Point:
        return unchecked_point(self.model, {**self.fixed, **varied})

    def check(self, varied: Mapping[str, Any]) -> None:
        """Raise InputError if the model refuses the point."""
        self.model.validate(arguments({**self.fixed, **varied}))

    def start(self, varied: Mapping[str, Any], seed: int) -> PredPreyModel:
        """The model at step 0."""
        protocol = Protocol(self.model, 0, 1, self.fields, {}, None)
        return protocol.start(Run(self.point(varied), 0, seed))

    def trial(self) -> PredPreyModel | None:
        """A model from somewhere in the space, for the mistakes that only a built one shows."""
        for share in 0.5, 0.0, 1.0:
            varied = {factor.parameter.name: factor.at(share) for factor in self.factors}
            try:
                self.check(varied)
            except InputError:
                continue
            try:
                return self.start(varied, 0)
            except InputError:
                raise
            except Exception:
                continue  # such runs will be recorded as failed, and the others may do well
        return None


def plan_space(
    folder: Path,
    model: Any,
    parameters: Any = None,
    *,
    preset: Any = None,
    fields: Any = None,
    levels: bool = False,
    settings: Sequence[str] = (),
) -> Space:
    """Check ranges and fixed values, and lists if `levels`. Files are relative to `folder`.

    `settings` are names that a user may have put among the parameters by mistake.
    """
    cls, maps = find_model(model, relative_to=folder), MapReader(folder)
    chosen = None if preset is None else cls.preset(preset)
    starts = starting_fields(cls, fields, maps)
    factors: list[Range | Levels] = []
    fixed = {}
    refuse_settings(cls, table_of("parameters", parameters), *settings)
    for name, given in table_of("parameters", parameters).items():
        axis = axis_of(cls.declaration(name), given, maps)
        if isinstance(axis, Range):
            factors.append(_wide(axis))
        elif len(axis) == 1:
            fixed[name] = axis[0]
        else:
            factors.append(_levels(cls.declaration(name), given, axis, levels))
    if not factors:
        raise InputError(
            f"No parameter has a range. Give one to each that is to be varied, such as {_RANGE}"
            + " Ranges go in a study file, which names the reaction file as its model."
            * issubclass(cls, ReactionModel)
        )
    base = chosen.parameters if chosen else {}
    fixed = (
        {name: value_of(cls.declaration(name), value, maps) for name, value in base.items()}
        | _size(cls, fixed, factors, list(starts.values()))
        | fixed
    )
    for factor in factors:
        fixed.pop(factor.parameter.name, None)
    return Space(cls, factors, fixed, starts, chosen.steps if chosen else cls.default_steps)


def _wide(span: Range) -> Range:
    if span.start == span.end:
        raise InputError(
            f"The range of {span.parameter.name} begins and ends at {span.start}. Widen it, or "
            "give that value alone."
        )
    return span


def _levels(parameter: Parameter, given: Any, values: list[Any], are_allowed: bool) -> Levels:
    name = parameter.name
    if not are_allowed:
        raise InputError(
            f"{name} has several values. Give it one, or a range with no count, such as {_RANGE}"
        )
    if len(set(values)) < len(values):
        raise InputError(f"{name} lists a value twice. Remove one.")
    is_pair = len(values) == 2 and all(type(value) in (int, float) for value in values)
    if is_pair and not (parameter.choices or isinstance(given, Mapping)):
        ends = f"from = {values[0]}, to = {values[1]}"
        raise InputError(
            f"{name} = {values} could be a range, or two values. Write {{ {ends} }} for the "
            f"range, or {{ {ends}, count = 2 }} for the two values; in Python, as a dict."
        )
    return Levels(parameter, values)


def _size(
    model: type[PredPreyModel],
    fixed: dict[str, Any],
    factors: list[Range | Levels],
    fields: list[Map],
) -> dict[str, int]:
    """The grid's size if maps set it. It must be the same at every point."""
    first = fixed | {factor.parameter.name: factor.at(0) for factor in factors}
    size = map_size(model, first, fields)
    for factor in factors:
        for value in factor.values if isinstance(factor, Levels) else [factor.at(1)]:
            map_size(model, size | first | {factor.parameter.name: value}, fields)
    return size
