"""What a model class says of itself: its name, presets and description."""

import contextlib
import inspect
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np

from mesa_predprey.core.errors import unknown
from mesa_predprey.core.parameters import Parameterised
from mesa_predprey.core.presets import Preset


class Described(Parameterised):
    """A class that the command line, the explorer and notebooks can present."""

    name: ClassVar[str] = ""
    title: ClassVar[str] = ""
    default_steps: ClassVar[int] = 200
    presets: ClassVar[Mapping[str, Preset]] = {}

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        cls.name = vars(cls).get("name", cls.__name__)

    @classmethod
    def preset(cls, name: str) -> Preset:
        """The preset called `name`."""
        if not isinstance(name, str) or name not in cls.presets:
            raise unknown("preset", name, cls.presets)
        return cls.presets[name]

    @classmethod
    def from_preset(cls, name: str, **overrides: Any) -> Self:
        """A model with the settings of a paper's figure; `presets` lists them."""
        return cls(**{**cls.preset(name).parameters, **overrides})

    @classmethod
    def description(cls) -> str:
        """The rules, what to notice, what to try and the citation, as Markdown."""
        with contextlib.suppress(OSError, TypeError):  # no such page, or a class with no file
            return Path(inspect.getfile(cls)).with_name("description.md").read_text("utf-8")
        return inspect.getdoc(cls) or ""

    def _as_call(self, **more: Any) -> str:
        """The class's name, with the parameters that are not at their default."""
        arguments = [
            f"{name}={'<map>' if isinstance(value, np.ndarray) else repr(value)}"
            for name, value in {**self.parameters, **more}.items()
            if name in more or not np.array_equal(value, self.declarations[name].default)
        ]
        return f"{type(self).__name__}({', '.join(arguments)})"
