"""What a model's class declares: its name, parameters, presets and description."""

import contextlib
import dataclasses
import inspect
from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any, ClassVar, Self, dataclass_transform

import numpy as np

from mesa_predprey.core.declarations.parameters import (
    Parameter,
    argument,
    grid_side,
    parameter,
    population_limit,
    probability,
)
from mesa_predprey.core.declarations.presets import Preset
from mesa_predprey.errors import InputError, brief, is_library, unknown


@dataclass_transform(
    kw_only_default=True,
    eq_default=False,
    field_specifiers=(parameter, probability, grid_side, population_limit, argument),
)
class Declared:
    """A model's class as declarations. Editors show its parameters as the constructor's."""

    name: ClassVar[str] = ""
    title: ClassVar[str] = ""
    default_steps: ClassVar[int] = 200
    presets: ClassVar[Mapping[str, Preset]] = {}
    declarations: ClassVar[Mapping[str, Parameter]] = MappingProxyType({})

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        cls.name = vars(cls).get("name", cls.__name__)
        declared: dict[str, Parameter] = {}
        for base in cls.__bases__:
            for name, inherited in getattr(base, "declarations", {}).items():
                declared.setdefault(name, inherited)
        for name, value in list(vars(cls).items()):
            if isinstance(value, Parameter):
                declared[name] = _checked_declaration(cls, value)
                setattr(cls, name, declared[name])
            elif name in declared:  # `width = 32` in a subclass changes the default
                default = declared[name].validate(value)
                declared[name] = dataclasses.replace(declared[name], default=default)
                setattr(cls, name, declared[name])
        if "title" in vars(cls) and is_library(cls.__module__):  # a paper's own ones lead
            declared = {name: declared[name] for name in vars(cls) if name in declared} | declared
        cls.declarations = MappingProxyType(declared)

    @classmethod
    def declaration(cls, name: str) -> Parameter:
        """The declaration of the parameter `name`."""
        if name not in cls.declarations:
            if name in inspect.get_annotations(cls) and not hasattr(super(cls, cls), name):
                raise InputError(
                    f"{cls.__name__}.{name} is a plain attribute. To make it a parameter, write "
                    f"{name}: ... = parameter(default=..., meaning=...)."
                )
            raise unknown("parameter", name, cls.declarations)
        return cls.declarations[name]

    @classmethod
    def validate(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        """All parameters, `given` or default, checked singly and together. Nothing is built."""
        values = {name: declared.default for name, declared in cls.declarations.items()}
        values |= {name: cls.declaration(name).validate(value) for name, value in given.items()}
        cls._holding(values).check_parameters()
        return values

    @classmethod
    def _holding(cls, values: Mapping[str, Any]) -> Self:
        """An instance with these parameters and no state."""
        holder = object.__new__(cls)
        vars(holder).update(values)
        return holder

    @property
    def parameters(self) -> Mapping[str, Any]:
        """The present value of every parameter."""
        values = self.__dict__  # a notebook's reload may have given the class a new one
        declared = self.declarations.items()
        return MappingProxyType({name: values.setdefault(name, p.default) for name, p in declared})

    def check_parameters(self) -> None:
        """Raise InputError if the parameters do not fit together. It sees no state."""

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
        for base in cls.__mro__:  # ours with no title are bases, and tell of no model
            is_model = vars(base).get("title") or not is_library(base.__module__)
            if base.__doc__ and is_model and issubclass(base, Declared):
                return inspect.cleandoc(base.__doc__)
        return ""

    def _as_call(self, **more: Any) -> str:
        """The class's name, with the parameters that are not at their default."""
        arguments = [
            f"{name}={'<map>' if isinstance(value, np.ndarray) else repr(value)}"
            for name, value in {**self.parameters, **more}.items()
            if name in more or not np.array_equal(value, self.declarations[name].default)
        ]
        return f"{type(self).__name__}({', '.join(arguments)})"


def _checked_declaration(owner: type, declared: Parameter) -> Parameter:
    """The declaration, with a default that is valid and of the annotated type."""
    label, default = f"{owner.__name__}.{declared.name}", declared.default
    if isinstance(default, np.generic):
        default = default.item()
    if not isinstance(default, bool | int | float | str):
        raise InputError(
            f"The default of {label} must be a number, text, True or False, not {brief(default)}."
        )
    annotation = inspect.get_annotations(owner).get(declared.name)
    kind = getattr(annotation, "__name__", annotation)
    if kind == "float" and type(default) is int:
        default = float(default)
    if kind in ("bool", "int", "float", "str") and kind != type(default).__name__:
        raise InputError(
            f"{label} is annotated as {kind}, but its default is {brief(default)}. Make them agree."
        )
    declared = dataclasses.replace(declared, default=default)
    try:
        declared.validate(default)
    except InputError as error:
        raise InputError(f"The default of {label} is not allowed: {error}") from None
    return declared
