"""Everything that was done to a model, as Python that does it again."""

import copy
from collections.abc import Mapping
from typing import Any, Self

import numpy as np

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.explorer.setups.settings import Landscape, fields_in
from mesa_predprey.explorer.setups.sources import origin_of

MOST_ACTIONS = 20_000


class Journal:
    def __init__(self, cls: type[PredPreyModel], start: list[str], needs: str = "") -> None:
        """`needs` names a function of ours by which the `start` reads a visitor's file."""
        self._cls, self._start, self._needs = cls, start, needs
        self._lines: list[str] = []
        self._steps = 0  # since the latest line
        self._cut_short = False

    @classmethod
    def of_new(cls, model: type[PredPreyModel], settings: Mapping[str, Any], seed: int) -> Self:
        changed = {
            name: value
            for name, value in settings.items()
            if name in model.declarations
            and not np.array_equal(value, model.declarations[name].default)
        }
        start = [f"model = {model.__name__}({_arguments(changed | {'rng': seed})})"]
        if fields := fields_in(model, settings):
            entries = ", ".join(f"{name!r}: {_spelt(file)}" for name, file in fields.items())
            start.append(f"model.set_fields({{{entries}}})")
        has_files = any(isinstance(value, Landscape) for value in settings.values())
        return cls(model, start, "read_field" * has_files)

    @classmethod
    def of_loaded(cls, model: type[PredPreyModel], file: str) -> Self:
        return cls(model, [f"model = load({file!r}, {model.__name__})"], "load")

    def branch(self) -> Self:
        twin = copy.copy(self)
        twin._lines = list(self._lines)
        return twin

    def note_step(self) -> None:
        """A step that diverges counts too, since it uses up random numbers."""
        self._steps += 1

    def note_update(self, changes: Mapping[str, Any]) -> None:
        self._note(f"model.update({_arguments(changes)})")

    def note_stroke(self, field: str, path: Any, **options: Any) -> None:
        self._note(f"paint(model, {field!r}, {path!r}, {_arguments(options)})")

    def script(self) -> str:
        lines = [origin_of(self._cls).lines]
        if self._needs:
            lines.append(f"from mesa_predprey import {self._needs}  # run this beside your file")
        if any(line.startswith("paint(") for line in self._lines):
            lines.append("from mesa_predprey.explorer import paint")
        lines += ["", *self._start, *self._lines]
        if self._cut_short:
            lines.append(
                f"# This repeats the first {MOST_ACTIONS:,} actions only, and NOT the rest of the "
                "run. The checkpoint holds its end."
            )
        elif self._steps:
            lines.append(f"model.run({self._steps})")
        return "\n".join([*lines, "print(model.datacollector.get_model_vars_dataframe())", ""])

    def _note(self, line: str) -> None:
        if len(self._lines) >= MOST_ACTIONS:
            self._cut_short = True
            return
        self._lines += [f"model.run({self._steps})", line] if self._steps else [line]
        self._steps = 0


def _arguments(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={_spelt(value)}" for name, value in values.items())


def _spelt(value: Any) -> str:
    if isinstance(value, Landscape):
        return (
            f"read_field({', '.join(filter(None, [repr(value.file), _arguments(value.options)]))})"
        )
    return repr(value.tolist() if isinstance(value, np.ndarray) else value)
