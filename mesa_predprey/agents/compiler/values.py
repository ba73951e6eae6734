"""The types of compiled values. Whatever its type, a value is a few 64-bit words."""

import struct
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from types import CodeType, FunctionType
from typing import Any, NamedTuple

from llvmlite import ir

from mesa_predprey.agents.runtime.primitives import name_of_kind

WORD = ir.IntType(64)

Path = tuple[str, ...]  # the attributes that lead from a model's world to one of its parts


class Type:
    cls: Any  # the class that the value has in Python, or one of the shapes below

    @property
    def width(self) -> int:
        """In words."""
        return 1

    @property
    def options(self) -> tuple["Type", ...]:
        return (self,)

    def __str__(self) -> str:
        return name_of_kind(self.cls if isinstance(self.cls, type) else type(self.cls))


@dataclass(frozen=True)
class Number(Type):
    """An int, a float by its bits, or a bool as 0 or 1."""

    cls: type


@dataclass(frozen=True)
class Handle(Type):
    """An agent by its row, a cell by its number, or the grid."""

    cls: type


@dataclass(frozen=True)
class List(Type):
    """The address of a list. The program knows the type of the items for each `origin`."""

    origin: tuple[Hashable, Hashable]  # the statement that made it, and the types at hand there
    cls = list


class Known(Type):
    """What is known when compiling, and so takes no words."""

    @property
    def width(self) -> int:
        return 0


@dataclass(frozen=True)
class Constant(Known):
    """None, a text, a class, a function or a module."""

    value: Any

    @property
    def cls(self) -> type:
        return type(self.value)


@dataclass(frozen=True)
class Part(Known):
    """The model, or one of the runtime's objects."""

    path: Path
    cls: type


@dataclass(frozen=True)
class Array(Known):
    """One of the runtime's arrays. Its address is read at each use, since it may have grown."""

    path: Path
    cls = memoryview


@dataclass(frozen=True)
class Record(Type):
    """Values side by side: a tuple, a constant list, one of our dataclasses, or a shape below."""

    cls: Any
    items: tuple[Type, ...]

    @cached_property
    def width(self) -> int:
        return sum(item.width for item in self.items)


@dataclass(frozen=True)
class Union(Type):
    """One of several types: a tag that says which, and then that type's words."""

    members: tuple[Type, ...]
    cls = object

    @cached_property
    def width(self) -> int:
        return 1 + max(member.width for member in self.members)

    @property
    def options(self) -> tuple[Type, ...]:
        return self.members


class Source(NamedTuple):
    """A function's code, and the outermost function around it, which has its globals."""

    code: CodeType
    home: FunctionType


# The shapes of records that Python has no plain class for.


@dataclass(frozen=True)
class Closure:
    """A lambda or an inner function: the variables that it captured, and then its defaults."""

    source: Source
    _called = "function"


@dataclass(frozen=True)
class Suspended:
    """A generator, which goes on at a statement with the variables of these names."""

    source: Source
    label: int
    index: int
    names: tuple[str, ...]
    _called = "generator"


@dataclass(frozen=True)
class Keywords:
    """The values of a `**kwargs`."""

    names: tuple[str, ...]
    _called = "dict"


class Method:
    """A function, and its first argument."""

    _called = "method without its ()"


class Deferred:
    """A function and its arguments, which Python calls if they are raised: an error or its text."""

    _called = "str"


class _Unassigned:
    """The type of a variable that some path has left without a value."""


INT, FLOAT, BOOL = Number(int), Number(float), Number(bool)
NONE, UNASSIGNED = Constant(None), Constant(_Unassigned)


class Value(NamedTuple):
    type: Type
    words: tuple[Any, ...] = ()

    @property
    def word(self) -> Any:
        return self.words[0]

    @property
    def literal(self) -> int | None:
        """The number, if this is an int or a bool that is known when compiling."""
        is_known = self.type in (INT, BOOL) and isinstance(self.word, ir.Constant)
        return self.word.constant if is_known else None

    @property
    def items(self) -> list["Value"]:
        """The values in a record."""
        assert isinstance(self.type, Record)
        return unpack(self.type.items, self.words)


def number(value: float) -> Value:
    bits = struct.unpack("q", struct.pack("d", value))[0] if type(value) is float else int(value)
    return Value(Number(type(value)), (WORD(bits),))


def known(value: Any) -> Value:
    return Value(Constant(value))


def record(cls: Any, items: Iterable[Value]) -> Value:
    items = list(items)
    return Value(Record(cls, tuple(item.type for item in items)), words_of(items))


def words_of(values: Iterable[Value]) -> tuple[Any, ...]:
    return tuple(word for value in values for word in value.words)


def unpack(types: Iterable[Type], words: Iterable[Any]) -> list[Value]:
    stream = iter(words)
    return [Value(kind, tuple(next(stream) for _ in range(kind.width))) for kind in types]


def join(types: Iterable[Type]) -> Type:
    """The narrowest type that has room for all of these."""
    options = tuple(dict.fromkeys(option for kind in types for option in kind.options))
    if UNASSIGNED in options:
        return UNASSIGNED
    return options[0] if len(options) == 1 else Union(options)


def parts_of(kind: Type) -> Iterator[Type]:
    """A type, and all the types within it but those in lists."""
    yield kind
    for inner in getattr(kind, "items", None) or getattr(kind, "members", ()):
        yield from parts_of(inner)


def is_single(kind: Type) -> bool:
    """A number, a handle or None: Python can do no more with these than compiled code can."""
    return isinstance(kind, Number | Handle) or kind == NONE


def is_iterator(kind: Type) -> bool:
    return isinstance(kind.cls, Suspended) or hasattr(kind.cls, "_advance")
