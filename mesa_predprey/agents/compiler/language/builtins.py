"""Python's built-ins and the runtime's primitives, and what each one compiles to.

An entry is either a function here, which writes code, or one in the prelude, which is compiled.
"""

import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from mesa_predprey.agents.cells import Cell
from mesa_predprey.agents.compiler.emitter import Emitter
from mesa_predprey.agents.compiler.language import (
    arithmetic,
    arrays,
    attributes,
    calls,
    containers,
    names,
    operators,
    prelude,
)
from mesa_predprey.agents.compiler.refusals import Mismatch, Refusal
from mesa_predprey.agents.compiler.values import (
    BOOL,
    INT,
    NONE,
    Constant,
    Deferred,
    Handle,
    Record,
    Value,
    known,
    number,
    record,
)
from mesa_predprey.agents.runtime import primitives
from mesa_predprey.errors import InputError


def _constant_of(value: Value, what: str) -> Any:
    if isinstance(value.type, Record) and value.type.cls is tuple:
        return tuple(_constant_of(item, what) for item in value.items)
    if not isinstance(value.type, Constant):
        raise Refusal(f"This needs {what}, not {value.type}.")
    return value.type.value


def _python_class(value: Value) -> type:
    cls = value.type.cls
    return getattr(cls, "_stands_for", cls) if isinstance(cls, type) else object


def _len(code: Emitter, value: Value) -> Value:
    def measure(one: Value) -> Value:
        if one.type.cls in (tuple, list):
            return containers.length_of(code, one)
        remedy = (
            "This takes the length of {}, which has none. Pass a list, such as [x for x in ...]."
        )
        return containers.special(code, one, "__len__", remedy, len)

    return code.split(measure, value)


def _isinstance(code: Emitter, value: Value, classes: Value) -> Value:
    def test(one: Value, classes: Value) -> Value:
        try:
            return number(issubclass(_python_class(one), _constant_of(classes, "a class")))
        except TypeError:
            raise Refusal("isinstance takes a class, or a tuple of classes.") from None

    return code.split(test, value, classes)


def _type(code: Emitter, value: Value) -> Value:
    def class_of(one: Value) -> Value:
        if _python_class(one) in (object, Cell):
            raise Refusal(f"A rule cannot take the type of {one.type}. Use isinstance.")
        return known(_python_class(one))

    return code.split(class_of, value)


def _hasattr(code: Emitter, value: Value, name: Value) -> Value:
    def test(one: Value) -> Value:
        text = _constant_of(name, "a name in quotes")
        found = names.class_attribute(code, getattr(one.type.cls, "__mro__", ()), text)[1]
        if not hasattr(one.type.cls, "spawn") or isinstance(found, property):
            raise Refusal("In a rule, hasattr asks for an agent's trait or method. Use isinstance.")
        return number(found is not names.MISSING or text in ("model", "unique_id"))

    return code.split(test, value)


def _getattr(code: Emitter, value: Value, name: Value) -> Value:
    return code.split(
        lambda n: attributes.read(code, value, _constant_of(n, "a name in quotes")), name
    )


def _super(code: Emitter, cls: Value, me: Value) -> Value:
    if not isinstance(_constant_of(cls, "a class"), type):
        raise Refusal("super takes a class and an agent of that class. Write super() alone.")
    return record(super, [known(super), cls, me])


def _str(code: Emitter, value: Value) -> Value:
    """Text serves only as the message of an error, so Python makes it when that is raised."""
    return record(Deferred, [known(str), value])


def _tuple(code: Emitter, value: Value) -> Value:
    if value.type.cls is not tuple:
        raise Refusal("A rule's tuples have a fixed length. Use list(...), or write (a, b).")
    return value


def _slice(code: Emitter, start: Value, stop: Value, step: Value = Value(NONE)) -> Value:  # noqa: B008
    return record(slice, [start, stop, step])


def _as_index(code: Emitter, value: Value) -> Value:
    def whole(one: Value) -> Value:
        if one.type not in (INT, BOOL):
            reason = f"This takes a whole number, not {one.type}. Use round() or //."
            raise Mismatch(reason, operator.index, one)
        return code.as_int(one.word)

    return code.split(whole, value)


def _operator(function: Callable[..., Any]) -> Callable[..., Value]:
    return lambda code, a, b: operators.binary(code, function, a, b)


# The runtime's primitives.


def _expect(code: Emitter, value: Value, cls: Value, message: Value, *error: Value) -> Value:
    def narrow(one: Value) -> Value:
        if issubclass(_python_class(one), _constant_of(cls, "a class")):
            return one
        reason = _constant_of(message, "text").format(one.type)
        raise Mismatch(reason, primitives.expect, one, cls, message, *error)

    return code.split(narrow, value)


def _of_world(name: str) -> Callable[..., Value]:
    """A question about classes, which the sample world answers for all of its model's class."""

    def intrinsic(code: Emitter, world: Value, cls: Value) -> Value:
        def answer(one: Value) -> Value:
            given = _constant_of(one, "a class of agents, such as Sheep")
            try:
                return names.constant(getattr(code.program.world, name)(given), name)
            except InputError as error:
                raise Refusal(str(error)) from None

        return code.split(answer, cls)

    return intrinsic


def _agent_at(code: Emitter, world: Value, row: Value, cls: Value) -> Value:
    def handle(one: Value) -> Value:
        return _handle(code, row, code.program.world.kinds_of(_constant_of(one, "a class")))

    return code.split(handle, cls)


def _agent_among(code: Emitter, world: Value, row: Value, classes: Value) -> Value:
    def handle(*given: Value) -> Value:
        kind_of = code.program.world.kind_of
        return _handle(code, row, [kind_of(_constant_of(one, "a class")) for one in given])

    return code.split(handle, *classes.items)


def _handle(code: Emitter, row: Value, kinds: Sequence[int]) -> Value:
    classes = code.program.world.classes
    cases = {kind: partial(Value, Handle(classes[kind]), row.words) for kind in kinds}
    return code.switch(arrays.load(code, ("table", "kind"), row.word).word, cases)


def _call_method(code: Emitter, agent: Value, name: Value, args: Value, keywords: Value) -> Value:
    given = dict(zip(keywords.type.cls.names, keywords.items, strict=True))

    def call(one: Value) -> Value:
        calls.call(code, _getattr(code, one, name), args.items, given)
        return Value(NONE)

    return code.split(call, agent)


def _set_attributes(code: Emitter, agent: Value, values: Value) -> Value:
    for name, value in zip(values.type.cls.names, values.items, strict=True):
        attributes.write(code, agent, name, value)
    return Value(NONE)


INTRINSICS: dict[Any, Any] = {
    abs: lambda code, value: operators.unary(code, abs, value),
    all: prelude.all_,
    any: prelude.any_,
    bool: operators.truth,
    divmod: arithmetic.divmod_,
    enumerate: prelude.enumerate_,
    filter: prelude.filter_,
    getattr: _getattr,
    hasattr: _hasattr,
    isinstance: _isinstance,
    iter: containers.iterator_of,
    len: _len,
    list: prelude.list_,
    map: prelude.map_,
    max: prelude.max_,
    min: prelude.min_,
    next: prelude.next_,
    pow: _operator(operator.pow),
    range: prelude.range_,
    reversed: prelude.reversed_,
    slice: _slice,
    sorted: prelude.sorted_,
    str: _str,
    sum: prelude.sum_,
    super: _super,
    tuple: _tuple,
    type: _type,
    zip: prelude.zip_,
    **{f: _operator(f) for f in (operator.lt, operator.le, operator.gt, operator.ge)},
    **{f: _operator(f) for f in (operator.eq, operator.ne)},
    primitives.add_after: arrays.add_after,
    primitives.count_close: arrays.count_close,
    primitives.agent_at: _agent_at,
    primitives.begin_turn: containers.begin_turn,
    primitives.call_method: _call_method,
    primitives.cell_at: lambda code, world, site: Value(Handle(Cell), site.words),
    primitives.expect: _expect,
    primitives.kind_of: _of_world("kind_of"),
    primitives.kinds_of: _of_world("kinds_of"),
    primitives.agent_among: _agent_among,
    primitives.note_edit: lambda code, world: Value(NONE),
    primitives.prefetch: arrays.prefetch,
    primitives.random_bits: arrays.random_bits,
    primitives.set_attributes: _set_attributes,
    prelude.advance: containers.advance,
    prelude.as_index: _as_index,
    prelude.ask_for_int: lambda code, f, *args: code.ask(f.type.value, args, INT),
    prelude.fail_as: lambda code, f, *args: code.fail(f.type.value, *args),
    prelude.item_at: containers.item_at,
    prelude.push: containers.push,
    prelude.put_at: containers.put_at,
    prelude.set_length: containers.set_length,
}
