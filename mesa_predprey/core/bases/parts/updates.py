"""The part of a model that notes how it began, and what was changed since."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np


class Update(NamedTuple):
    """A change made after `step` steps. `value` is None where a whole array was set."""

    step: int
    name: str
    value: Any


class UpdateLog:
    """Writes `model.updates`."""

    def __init__(self, model: Any) -> None:
        self._model = model
        self.initial_parameters = dict(model.parameters)

    def note(self, changes: Mapping[str, Any]) -> None:
        for name, value in changes.items():
            is_map = isinstance(value, np.ndarray)
            update = Update(self._model.steps, name, None if is_map else value)
            if self._model.updates[-1:] != [update]:
                self._model.updates.append(update)

    def store(self, data: dict[str, Any]) -> list[str]:
        declared = self._model.declarations  # a notebook may have reloaded the class since
        initial = {k: v for k, v in self.initial_parameters.items() if k in declared}
        data.update(initial_parameters=initial, updates=list(map(list, self._model.updates)))
        return []

    def restore(self, data: Mapping[str, Any]) -> None:
        self.initial_parameters = self._model.validate(data["initial_parameters"])
        self._model.updates = [Update(*update) for update in data["updates"]]


def initial_parameters(model: Any) -> Mapping[str, Any]:
    """The parameters that a model began with, before any update."""
    return model._update_log.initial_parameters
