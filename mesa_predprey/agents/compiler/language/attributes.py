"""Attributes: traits, layers, parameters, tallies, methods, properties and class constants."""

import math
from enum import Enum
from functools import partial
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from mesa_predprey.agents.animal import Animal
from mesa_predprey.agents.cells import Cell, Grid
from mesa_predprey.agents.compiler import refusals
from mesa_predprey.agents.compiler.emitter import Emitter
from mesa_predprey.agents.compiler.inputs import MISSING
from mesa_predprey.agents.compiler.language import arrays, calls, names, prelude
from mesa_predprey.agents.compiler.refusals import Mismatch, Refusal
from mesa_predprey.agents.compiler.values import (
    FLOAT,
    INT,
    NONE,
    WORD,
    Array,
    Constant,
    Handle,
    List,
    Method,
    Number,
    Part,
    Path,
    Record,
    Value,
    is_single,
    known,
    record,
)
from mesa_predprey.agents.declarations import Layer, Stored, Tally, Trait
from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.errors import did_you_mean

_MODEL = ("model",)


def read(code: Emitter, owner: Value, name: str) -> Value:
    return code.split(lambda one: _read(code, one, name), owner)


def write(code: Emitter, owner: Value, name: str, value: Value) -> None:
    code.split(lambda one: _write(code, one, name, value), owner)


def call_method(code: Emitter, owner: Value, name: str, *args: Value) -> Value:
    return code.split(lambda one: calls.call(code, _read(code, one, name), args), owner)


def class_of_methods(value: Value) -> Any:
    """The class in which the methods of a value are written."""
    if isinstance(value.type, Record) and value.type.cls in (tuple, list):
        return prelude.Sequence
    return prelude.List if isinstance(value.type, List) else value.type.cls


# Reading.


def _read(code: Emitter, owner: Value, name: str) -> Value:
    kind = owner.type
    if isinstance(kind, Handle):
        return _of_handle(code, owner, name)
    if isinstance(kind, Part):
        return _of_model(code, owner, name) if kind.path == _MODEL else _of_part(code, owner, name)
    if isinstance(kind, Constant) and isinstance(kind.value, ModuleType):
        return _of_module(code, kind.value, name)
    if isinstance(kind, Constant) and isinstance(kind.value, type):
        return _of_class(code, owner, kind.value, name)
    if isinstance(kind, Record) and kind.items[:1] == (Constant(super),):
        return code.split(lambda me: _of_super(code, owner.items[1], me, name), owner.items[2])
    if isinstance(kind, Record) and names.is_engine(kind.cls) and isinstance(kind.cls, type):
        fields = getattr(kind.cls, "__match_args__", ())
        if name in fields and not (code.line and name[0] == "_"):
            return owner.items[fields.index(name)]
    if kind.cls is str:
        raise Refusal(refusals.NO_TEXT)
    if isinstance(kind, Number | Constant) or not isinstance(kind.cls, type):
        raise _lacks(owner, name, "")
    return _member(code, owner, class_of_methods(owner), name)


def _of_handle(code: Emitter, owner: Value, name: str) -> Value:
    cls, world = owner.type.cls, code.program.world
    if name == "__class__" and issubclass(cls, Animal):
        return known(cls)
    if not code.line and name == ("_row" if issubclass(cls, Animal) else "_site"):
        return code.as_int(owner.word)
    if not code.line and name == "_world":
        return Value(Part((), type(world)))
    if issubclass(cls, Animal) and name == "model":
        return Value(Part(_MODEL, type(world.model)))
    if issubclass(cls, Animal) and name == "unique_id":
        return arrays.load(code, ("table", "id"), owner.word)
    if cls is Cell:
        declared = getattr(type(world.model), name, None)
        if isinstance(declared, Layer):
            return arrays.load(code, ("layers", name), owner.word)
        if isinstance(declared, Parameter) and declared.per_site:
            return _site_parameter(code, name, owner.word)
    # Where Mesa keeps a plain attribute, a property under a longer name stands in for it.
    if hasattr(cls, f"_compiled_{name}"):
        return calls.run(code, getattr(cls, f"_compiled_{name}"), owner)
    return _member(code, owner, cls, name)


def _of_part(code: Emitter, owner: Value, name: str) -> Value:
    """A number, an array or an object in the runtime. A rule sees only `random`'s methods."""
    path = (*owner.type.path, name)  # type: ignore[attr-defined]
    if code.line or name not in vars(code.program.sample(path[:-1])):
        return _member(code, owner, owner.type.cls, name)
    sample = code.program.sample(path)
    if isinstance(sample, memoryview):
        return Value(Array(path))
    return (
        _slot(code, path) if type(sample) in (bool, int, float) else Value(Part(path, type(sample)))
    )


def _of_model(code: Emitter, model: Value, name: str) -> Value:
    cls, world = model.type.cls, code.program.world
    declared = names.class_attribute(code, cls.__mro__, name)[1]
    if name == "steps":
        return _slot(code, (*_MODEL, name))
    if name == "grid" and hasattr(cls, "grid"):
        return Value(Handle(Grid), (WORD(0),))
    if isinstance(declared, Tally):
        return arrays.load(code, ("tallies", name), WORD(0))
    if isinstance(declared, Layer) or (isinstance(declared, Parameter) and declared.per_site):
        raise Refusal(
            f"{name} has a value on each cell, so a rule reads it from one: self.cell.{name}, or "
            f"self.model.grid[x, y].{name}."
        )
    if isinstance(declared, Parameter):
        return _parameter(code, declared)
    if name in refusals.BY_MODEL_ATTRIBUTE:
        raise Refusal(refusals.BY_MODEL_ATTRIBUTE[name])
    code.program.inputs.class_constants.add(name)
    if name in vars(world.model) or declared is MISSING:
        readable = [*cls.declarations, *vars(world.tallies), "steps", "grid"]
        raise Refusal(
            f"The model has no parameter or tally {name!r}.{did_you_mean(name, readable)} A rule "
            "can read only those, and `steps`. Declare it with parameter(...) or tally(...), or "
            "pass it from advance(): shuffle_do('step', value)."
        )
    return _member(code, model, cls, name)


def _parameter(code: Emitter, declared: Parameter) -> Value:
    name, choices = declared.name, declared.choices
    if not isinstance(declared.default, str):
        return _slot(code, (*_MODEL, name))
    if not choices:
        raise Refusal(f"A rule can read the text {name} only if it has choices=(...). Add them.")
    slot = code.program.slot(name, lambda world: choices.index(getattr(world.model, name)))
    cases = {i: partial(known, choice) for i, choice in enumerate(choices)}
    return code.switch(code.read_table(slot), cases)


def _site_parameter(code: Emitter, name: str, site: Any) -> Value:
    """One number or a map, whichever it is at the time."""

    def the_map(world: Any) -> Any:
        return value if isinstance(value := getattr(world.model, name), np.ndarray) else 0

    def the_number(world: Any) -> float:
        return 0.0 if isinstance(value := getattr(world.model, name), np.ndarray) else float(value)

    def from_map() -> Value:
        start = code.builder.inttoptr(address, WORD.as_pointer())
        return Value(FLOAT, (code.load(code.word_at(start, site), "maps"),))

    address = code.read_table(code.program.slot((name, "map"), the_map))
    number = Value(FLOAT, (code.read_table(code.program.slot((name, "number"), the_number)),))
    is_map = code.as_bool(code.compare(address, "!=", 0))
    return code.switch(is_map.word, {0: lambda: number, 1: from_map})


def _slot(code: Emitter, path: Path) -> Value:
    kind = Number(type(code.program.sample(path)))
    return Value(kind, (code.read_table(code.program.slot_at(path)),))


def _of_module(code: Emitter, module: ModuleType, name: str) -> Value:
    label = f"{module.__name__}.{name}"
    if names.is_outside(module):
        value = getattr(module, name, MISSING)
        if code.line and module is not math and type(value) not in (int, float):
            raise Refusal(refusals.for_outside(module.__name__, name))
    else:
        value = code.program.inputs.item(module, name)
    if value is MISSING:
        raise Refusal(f"There is no {label}.{did_you_mean(name, dir(module))} Check the name.")
    return names.constant(value, label, is_checked=bool(code.line))


def _of_class(code: Emitter, owner: Value, cls: type, name: str) -> Value:
    if issubclass(cls, Enum):
        raise Refusal(refusals.NO_ENUM)
    home = names.class_attribute(code, cls.__mro__, name)[0]
    # These methods check no index, so they must not be handed something else as `self`.
    if code.line and names.is_engine(home) and home is not Animal:
        raise Refusal(f"A rule cannot take {name} from the class {cls.__name__}. Ask an instance.")
    return _member(code, owner, cls, name)


def _of_super(code: Emitter, after: Value, me: Value, name: str) -> Value:
    cls = me.type.value if isinstance(me.type, Constant) else me.type.cls
    order = getattr(cls, "__mro__", ())
    if (start := getattr(after.type, "value", None)) not in order:
        raise Refusal("super takes a class and an agent of that class. Write super() alone.")
    return _member(code, me, cls, name, order[order.index(start) + 1 :])


def _member(
    code: Emitter, owner: Value, cls: type, name: str, classes: tuple[type, ...] | None = None
) -> Value:
    """What `name` is in a class, for an instance of it or for the class itself."""
    is_instance = not isinstance(owner.type, Constant)
    home, found = names.class_attribute(code, classes or cls.__mro__, name)
    if found is MISSING:
        raise _lacks(owner, name, _remedy_for_missing(code, owner, cls, name))
    is_internal = name[0] == "_" or name == "create_agents" or hasattr(home, "agent_classes")
    if names.is_outside(home) or (code.line and names.is_engine(home) and is_internal):
        general = (
            f"A rule cannot use {name} of {owner.type}. Do that work in the model's advance()."
        )
        raise Refusal(refusals.BY_ATTRIBUTE.get(name, general))
    if isinstance(found, Trait) and is_instance:
        return arrays.load(code, ("table", "columns", found.column), owner.word)
    if isinstance(found, property) and is_instance:
        return calls.run(code, found.fget, owner)
    if isinstance(found, staticmethod):
        return known(found.__func__)
    if isinstance(found, classmethod):
        return record(Method, [known(found.__func__), known(cls)])
    if isinstance(found, FunctionType):
        return record(Method, [known(found), owner]) if is_instance else known(found)
    if isinstance(found, Stored | Parameter | property):
        raise Refusal(f"{name} belongs to each {cls.__name__}, not to the class. Read it from one.")
    return names.constant(found, f"{cls.__name__}.{name}")


def _lacks(owner: Value, name: str, remedy: str) -> Refusal:
    what = str(owner.type)
    if owner.type == NONE:
        remedy = " Test for None first."
    reason = f"{what[0].upper()}{what[1:]} has no {name!r} that a rule can use.{remedy}"
    if is_single(owner.type) and not hasattr(owner.type.cls, name):
        return Mismatch(reason, getattr, owner, known(name))
    return Refusal(reason)


def _remedy_for_missing(code: Emitter, owner: Value, cls: type, name: str) -> str:
    if name in refusals.BY_ATTRIBUTE:
        return f" {refusals.BY_ATTRIBUTE[name]}"
    ours = [c for c in cls.__mro__ if not names.is_outside(c)]
    public = {n.removeprefix("_compiled_") for c in ours for n in vars(c)}
    public = {n for n in public if n[0] != "_"}
    if issubclass(cls, Animal):
        hint = did_you_mean(name, public | {"model", "unique_id"})
        declaration = f"{name}: float = trait(default=0.0)"
        return f"{hint} To give it one, define a method, or declare a trait: {declaration}."
    if cls is Cell:
        model = code.program.world.model
        maps = [n for n, declared in model.declarations.items() if declared.per_site]
        hint = did_you_mean(name, {*public, *maps, *vars(code.program.world.layers)})
        return (
            f"{hint} Declare it on the model with layer(...); count agents with cell.count(Kind)."
        )
    if isinstance(owner.type, Record) and owner.type.cls is list:
        return " A list from outside a rule is a constant. Change a copy: list(...)."
    return f"{did_you_mean(name, public)} It has {', '.join(sorted(public))}."


# Writing.


def _write(code: Emitter, owner: Value, name: str, value: Value) -> Value:
    kind, model = owner.type, type(code.program.world.model)
    if isinstance(kind, Handle) and issubclass(kind.cls, Animal):
        found = names.class_attribute(code, kind.cls.__mro__, name)[1]
        if isinstance(found, Trait) and name in kind.cls._declares:
            checked = _checked(code, found, value)
            calls.run(code, Animal._check_alive, owner)
            return arrays.store(code, ("table", "columns", found.column), owner.word, checked)
        if isinstance(found, property) and found.fset:
            return calls.run(code, found.fset, owner, value)
        raise Mismatch(kind.cls._why_not_settable(name), setattr, owner, known(name), value)
    declared = getattr(model, name, None)
    if kind.cls is Cell and isinstance(declared, Layer):
        return arrays.store(code, ("layers", name), owner.word, _checked(code, declared, value))
    if kind.cls is model and isinstance(declared, Tally):
        return arrays.store(code, ("tallies", name), WORD(0), _checked(code, declared, value))
    if kind.cls is Cell:
        hint = did_you_mean(name, vars(code.program.world.layers))
        raise Refusal(
            f"A rule can set only a cell's layers, and {name!r} is none.{hint} "
            f"Declare it on the model: {name}: float = layer(default=0.0)."
        )
    if kind.cls is model:
        hint = did_you_mean(name, vars(code.program.world.tallies))
        raise Refusal(
            f"A rule can set only the model's tallies, and {name!r} is none.{hint} "
            "Count in a tally(...), and act on it in advance()."
        )
    reason = f"{name} cannot be set on {kind}. A rule sets traits, layers and tallies."
    raise Mismatch(reason, setattr, owner, known(name), value) if kind == NONE else Refusal(reason)


def _checked(code: Emitter, declared: Stored, value: Value) -> Value:
    """The value as the type that is stored."""

    def convert(one: Value) -> Value:
        if not (isinstance(one.type, Number) and declared.takes(one.type.cls)):
            raise Mismatch(declared.why_not(str(one.type), one.type.cls), declared.checked, one)
        if declared.kind is float:
            return code.as_float(code.real(one))
        return Value(INT, one.words) if declared.kind is int else one

    return code.split(convert, value)
