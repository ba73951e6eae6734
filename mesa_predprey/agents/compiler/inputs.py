"""The user's methods, helpers and constants that went into some machine code.

They are looked up again before each activation, so an edit takes effect at once, as in Python.
"""

import functools
import operator
from collections.abc import Callable, Hashable
from typing import Any

MISSING = object()


class Inputs:
    def __init__(self) -> None:
        self.class_constants: set[str] = set()  # of the model, which an instance could hide
        self._look_ups: dict[Hashable, Callable[[], Any]] = {}
        self._values: list[Any] = []
        self._editable: list[tuple[Any, str]] = []

    def item(self, owner: Any, name: str) -> Any:
        """From a dict of globals, a module or a class itself. That it is MISSING counts too."""
        names = owner if isinstance(owner, dict) else vars(owner)
        return self._note((id(owner), name), functools.partial(names.get, name, MISSING))

    def attribute(self, owner: Any, name: str) -> Any:
        return self._note((id(owner), name), functools.partial(getattr, owner, name))

    def have_changed(self, model: Any) -> bool:
        now = map(operator.call, self._look_ups.values())
        return (
            any(map(operator.is_not, now, self._values))
            or any(repr(value) != text for value, text in self._editable)
            or not self.class_constants.isdisjoint(vars(model))
        )

    def _note(self, key: Hashable, look_up: Callable[[], Any]) -> Any:
        value = look_up()
        if key not in self._look_ups:
            self._look_ups[key] = look_up
            self._values.append(value)
            if _can_be_edited(value):
                self._editable.append((value, repr(value)))
        return value


def _can_be_edited(value: Any) -> bool:
    return type(value) in (list, dict) or (type(value) is tuple and any(map(_can_be_edited, value)))
