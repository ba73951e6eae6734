"""Lists and tuples, and going through things. The methods of both are in the prelude.

A list is its length, its room in words and the address of its items. Lists are cut one after
another from a block that starts afresh at each turn, so making one costs an addition, and none
is ever freed. No list outlives its turn, because a trait holds only a number.
"""

import ctypes
import operator
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from mesa_predprey.agents.compiler.emitter import Emitter
from mesa_predprey.agents.compiler.language import arrays, attributes, calls, names, prelude
from mesa_predprey.agents.compiler.ledger import LISTS_END, LISTS_START, LISTS_TOP
from mesa_predprey.agents.compiler.refusals import NO_TEXT, Mismatch, Refusal
from mesa_predprey.agents.compiler.values import (
    BOOL,
    INT,
    NONE,
    WORD,
    Array,
    Closure,
    List,
    Record,
    Suspended,
    Type,
    Union,
    Value,
    is_iterator,
    is_single,
    join,
    number,
    parts_of,
    record,
)

_LENGTH, _ROOM, _ITEMS, _HEADER_WORDS = range(4)
_FIRST_ROOM = 8
_REGION = "lists"


# The memory of lists.


def need_memory(words: int) -> None:
    """What compiled code asks for when its block is used up. The machine answers in its place."""


def begin_turn(code: Emitter) -> Value:
    code.write_table(LISTS_TOP, code.read_table(LISTS_START))
    return Value(NONE)


def contents_at(address: int, width: int) -> tuple[int, Iterator[int]]:
    """For Python: the length of a compiled list, and the words of its items."""
    length, _, items = (ctypes.c_int64 * _HEADER_WORDS).from_address(address)
    return length, iter((ctypes.c_int64 * (length * width)).from_address(items))


def _allocate(code: Emitter, words: Any) -> Any:
    size = code.builder.mul(words, WORD(8))
    end = code.builder.add(code.read_table(LISTS_TOP), size)
    with code.builder.if_then(code.compare(end, ">", code.read_table(LISTS_END)), likely=False):
        code.ask(need_memory, [code.as_int(words)], NONE)
    start = code.read_table(LISTS_TOP)
    code.write_table(LISTS_TOP, code.builder.add(start, size))
    return start


def _at(code: Emitter, address: Any, index: Any) -> Any:
    return code.word_at(code.builder.inttoptr(address, WORD.as_pointer()), index)


def _peek(code: Emitter, address: Any, index: Any) -> Any:
    return code.load(_at(code, address, index), _REGION)


def _poke(code: Emitter, address: Any, index: Any, word: Any) -> None:
    code.store(word, _at(code, address, index), _REGION)


def new_list(code: Emitter, items: Sequence[Value]) -> Value:
    statement, start = code.statement
    kind = List((statement, _outline(start)))
    for item in items:
        _admit(code, kind, item)
    room = max(_FIRST_ROOM, len(items) * _width(code, kind) if items else 0)
    address = _allocate(code, WORD(_HEADER_WORDS + room))
    first = code.builder.add(address, WORD(8 * _HEADER_WORDS))
    for field, word in enumerate((WORD(len(items)), WORD(room), first)):
        _poke(code, address, field, word)
    made = Value(kind, (address,))
    for index, item in enumerate(items):
        put_at(code, made, number(index), item)
    return made


def _outline(kind: Type) -> Hashable:
    """A type, with each list in it known by its statement alone, so that origins stay finite."""
    if isinstance(kind, Record):
        return kind.cls, tuple(map(_outline, kind.items))
    if isinstance(kind, Union):
        return frozenset(map(_outline, kind.options))
    return kind.origin[0] if isinstance(kind, List) else kind


def _admit(code: Emitter, kind: Type, item: Value) -> None:
    if any(is_iterator(part) or isinstance(part.cls, Closure) for part in parts_of(item.type)):
        raise Refusal("A list cannot hold a function or a generator. Put its results in the list.")
    code.program.admit(kind, item.type)


def _width(code: Emitter, kind: Type) -> int:
    return max(1, (code.program.item_type(kind) or NONE).width)


# What the prelude builds on. None of these checks an index.


def length_of(code: Emitter, items: Value) -> Value:
    if isinstance(items.type, Record):
        return number(len(items.type.items))
    return code.as_int(_peek(code, items.word, _LENGTH))


def set_length(code: Emitter, items: Value, length: Value) -> Value:
    _poke(code, items.word, _LENGTH, length.word)
    return Value(NONE)


def item_at(code: Emitter, items: Value, index: Value) -> Value:
    if isinstance(items.type, Record):
        return _selected(code, items.items, index)
    if (kind := code.program.item_type(items.type)) is None:
        code.never()
    first, address = code.builder.mul(index.word, WORD(kind.width)), _peek(code, items.word, _ITEMS)
    places = [code.builder.add(first, WORD(i)) for i in range(kind.width)]
    return Value(kind, tuple(_peek(code, address, place) for place in places))


def put_at(code: Emitter, items: Value, index: Value, item: Value) -> Value:
    _admit(code, items.type, item)
    words = code.widen(item, code.program.item_type(items.type) or item.type).words
    first, address = code.builder.mul(index.word, WORD(len(words))), _peek(code, items.word, _ITEMS)
    for i, word in enumerate(words):
        _poke(code, address, code.builder.add(first, WORD(i)), word)
    return Value(NONE)


def push(code: Emitter, items: Value, item: Value) -> Value:
    _admit(code, items.type, item)
    builder, address, length = code.builder, items.word, length_of(code, items)
    longer, width = builder.add(length.word, WORD(1)), WORD(_width(code, items.type))
    needed = builder.mul(longer, width)
    with builder.if_then(code.compare(needed, ">", _peek(code, address, _ROOM)), likely=False):
        room = builder.mul(needed, WORD(2))
        new, old = _allocate(code, room), _peek(code, address, _ITEMS)
        size = builder.mul(builder.mul(length.word, width), WORD(8))
        code.call_external("memcpy", WORD, new, old, size, is_pure=False)
        _poke(code, address, _ROOM, room)
        _poke(code, address, _ITEMS, new)
    put_at(code, items, length, item)
    return set_length(code, items, code.as_int(longer))


def _selected(code: Emitter, items: Sequence[Value], index: Value) -> Value:
    if not items:
        code.never()
    kind = join(item.type for item in items)
    words = code.widen(items[0], kind).words
    for place, item in enumerate(items[1:], 1):
        is_it, own = code.compare(index.word, "==", place), code.widen(item, kind).words
        words = tuple(code.builder.select(is_it, a, b) for a, b in zip(own, words, strict=True))
    return Value(kind, words)


# Indexing, unpacking and iterating, for values of any type.


def special(
    code: Emitter, value: Value, name: str, remedy: str, replay: Any, *args: Value
) -> Value:
    """Call a special method, such as `__len__`. `replay` is how Python would fail without it."""
    cls = attributes.class_of_methods(value)
    if isinstance(cls, type) and names.is_engine(cls) and hasattr(cls, name):
        return calls.run(code, getattr(cls, name), value, *args)
    if cls is str:
        raise Refusal(NO_TEXT)
    if is_single(value.type) and not hasattr(cls, name):
        raise Mismatch(remedy.format(value.type), replay, value, *args)
    raise Refusal(remedy.format(value.type))


def get_item(code: Emitter, items: Value, index: Value) -> Value:
    def get(items: Value, index: Value) -> Value:
        if isinstance(items.type, Array):
            return arrays.load(code, items.type.path, index.word)
        if attributes.class_of_methods(items) in (prelude.Sequence, prelude.List):
            if index.type.cls is slice:
                return _sliced(code, items, index)
            _check_index(items, index)
            if isinstance(items.type, Record) and index.literal is not None:
                if not -len(items.items) <= index.literal < len(items.items):
                    reason = (
                        f"There is no item {index.literal} among {len(items.items)}. Count from 0."
                    )
                    raise Mismatch(reason, operator.getitem, items, index)
                return items.items[index.literal]
        remedy = "This indexes {}, which has no items. Index a list or a tuple."
        return special(code, items, "__getitem__", remedy, operator.getitem, index)

    return code.split(get, items, index)


def set_item(code: Emitter, items: Value, index: Value, item: Value) -> None:
    def put(items: Value, index: Value) -> Value:
        if isinstance(items.type, Array):
            path = items.type.path
            return code.split(lambda one: arrays.store(code, path, index.word, one), item)
        if isinstance(items.type, List):
            _check_index(items, index)
        remedy = (
            "An item of {} cannot be set here. Only a list that the rule made can change: "
            "make one with list(...), or assign a whole new value."
        )
        return special(code, items, "__setitem__", remedy, operator.setitem, index, item)

    code.split(put, items, index)


def _check_index(items: Value, index: Value) -> None:
    if index.type not in (INT, BOOL):
        reason = f"An index must be a whole number, not {index.type}. Use // or int()."
        if index.type.cls is slice:
            raise Refusal("A rule cannot assign to a slice. Build a new list.")
        raise Mismatch(reason, operator.getitem, items, index)


def _sliced(code: Emitter, items: Value, cut: Value) -> Value:
    if items.type.cls is not tuple:
        return calls.run(code, prelude.sliced, items, *cut.items)
    if (
        any(end.literal is None and end.type != NONE for end in cut.items)
        or cut.items[2].literal == 0
    ):
        raise Refusal("A tuple can be sliced only with fixed numbers. Make a list of it first.")
    return record(tuple, items.items[slice(*(end.literal for end in cut.items))])


def unpacked(code: Emitter, value: Value, count: int) -> Value:
    """A tuple of exactly `count` items."""

    def fail(items: Any) -> None:
        exec(f"[{'_, ' * count}] = items", {"items": items})  # for Python's own words

    def unpack(one: Value) -> Value:
        if one.type.cls is tuple:
            if len(one.items) != count:
                reason = (
                    f"This unpacks {len(one.items)} values into {count} names. Make them agree."
                )
                raise Mismatch(reason, fail, one)
            return one
        if is_single(one.type):
            raise Mismatch(f"This unpacks {one.type}, which is one value. Use one name.", fail, one)
        items = calls.run(code, list, one)
        code.require(code.compare(length_of(code, items).word, "==", count), fail, items)
        return record(tuple, [item_at(code, items, number(i)) for i in range(count)])

    return _column_by_column(code, value, unpack, count)


def _column_by_column(code: Emitter, value: Value, make: Any, count: int) -> Value:
    """One tuple, whose items have room for those of whichever tuple `make` gives."""
    tuples = code.split(make, value)
    return record(tuple, [code.split(lambda t, i=i: t.items[i], tuples) for i in range(count)])


def iterator_of(code: Emitter, value: Value) -> Value:
    def start(one: Value) -> Value:
        if is_iterator(one.type):
            return one
        remedy = (
            "This goes through {}, which has no items. Use a list, a neighbourhood or range(n)."
        )
        return special(code, one, "__iter__", remedy, iter)

    return code.split(start, value)


def advance(code: Emitter, iterator: Value) -> Value:
    """None at the end, and otherwise the next item with the iterator that follows it."""

    def step(one: Value) -> Value:
        if isinstance(one.type.cls, Suspended):
            return calls.resume(code, one)
        if not is_iterator(one.type):
            raise Refusal(f"next() takes a generator, not {one.type}. Take its item [0].")
        return calls.run(code, one.type.cls._advance, one)

    return code.split(step, iterator)


def with_one_pair(code: Emitter, step: Value) -> Value:
    """What `advance` gave, with all kinds of pair merged, so that a loop has a single body."""
    pairs = [kind for kind in step.type.options if isinstance(kind, Record)]
    if len(pairs) < 2:
        return step
    types = [join(pair.items[i] for pair in pairs) for i in range(2)]

    def widened(one: Value) -> Value:
        return one if one.type == NONE else record(tuple, map(code.widen, one.items, types))

    return code.split(widened, step)
