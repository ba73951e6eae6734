"""Everything that was done to a model, as Python that does it again."""

import inspect
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from mesa_predprey import papers
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.reactions.model import ReactionModel

MOST_ACTIONS = 20_000


class Journal:
    def __init__(self, cls: type[PredPreyModel], settings: Mapping[str, Any], seed: int) -> None:
        self._cls = cls
        changed = {
            name: value.tolist() if isinstance(value, np.ndarray) else value
            for name, value in settings.items()
            if not np.array_equal(value, cls.declarations[name].default)
        }
        self._start = f"model = {cls.__name__}({_arguments(changed | {'rng': seed})})"
        self._lines: list[str] = []
        self._steps = 0  # since the latest line
        self._cut_short = False

    def note_step(self) -> None:
        """A step that diverges counts too, since it uses up random numbers."""
        self._steps += 1

    def note_update(self, changes: Mapping[str, Any]) -> None:
        self._note(f"model.update({_arguments(changes)})")

    def note_stroke(self, field: str, path: Any, **options: Any) -> None:
        self._note(f"paint(model, {field!r}, {path!r}, {_arguments(options)})")

    def script(self) -> str:
        lines = [_import_line(self._cls)]
        if any(line.startswith("paint(") for line in self._lines):
            lines.append("from mesa_predprey.explorer import paint")
        lines += ["", self._start, *self._lines]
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
    return ", ".join(f"{name}={value!r}" for name, value in values.items())


def _import_line(cls: type[PredPreyModel]) -> str:
    name, module = cls.__name__, cls.__module__
    if cls.name in papers.MODELS and papers.model_class(cls.name) is cls:
        return f"from mesa_predprey import {name}"
    if issubclass(cls, ReactionModel) and "network" in vars(cls):
        return (
            "from mesa_predprey import reaction_model\n\n# Run this in the folder of your "
            f"reaction file.\n{name} = reaction_model({cls.name + '.toml'!r})"
        )
    if module == "__main__" or "<locals>" in cls.__qualname__:
        return f"# Run this where {name} is defined."
    file = Path(inspect.getfile(cls))
    if not module.startswith(f"predprey_{file.stem}_"):  # as `find_model` names a file's module
        return f"from {module} import {name}"
    return (
        f"import runpy\n\n# Run this in the folder of your model's file.\n"
        f"{name} = runpy.run_path({file.name!r})[{name!r}]"
    )
