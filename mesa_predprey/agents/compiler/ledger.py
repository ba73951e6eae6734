"""What the functions of one program share, and what its machine code must be told when it runs."""

import operator
from collections.abc import Callable, Hashable, Mapping, Sequence, Set
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np
from llvmlite import ir

from mesa_predprey.agents.compiler.inputs import Inputs
from mesa_predprey.agents.compiler.refusals import Line
from mesa_predprey.agents.compiler.values import WORD, List, Path, Record, Type, join

Key = TypeVar("Key")
Reader = Callable[[Any], Any]  # of a model's world

# The table that compiled code is given. After the message come the slots.
CALLBACK, ANSWERED, COUNTDOWN, LISTS_START, LISTS_TOP, LISTS_END, MESSAGE = range(7)
MESSAGE_WORDS = 505
FIRST_SLOT = MESSAGE + MESSAGE_WORDS


class Request(NamedTuple):
    """Something that compiled code asks of Python. With no `result`, Python is to raise."""

    function_and_arguments: tuple[Type, ...]
    result: Type | None


class Compiled(NamedTuple):
    function: ir.Function
    result: Type | None  # None if it never returns
    can_fail: bool
    lists: frozenset[List]  # those whose items it, or what it calls, was written for


class Ledger:
    """`world` is a sample, which stands for the worlds of all models of its model's class."""

    intrinsics: ClassVar[Mapping[Any, Any]]  # what each built-in compiles to
    asker: ir.Function

    def __init__(self, world: Any) -> None:
        self.world = world
        self.module = ir.Module()
        self.items: dict[List, Type] = {}  # a list is missing here until something is put in it
        self.tags: dict[Type, int] = {}
        self.lines: dict[Line, int] = {}
        self.requests: dict[Request, int] = {}
        self.slots: dict[Hashable, tuple[int, Reader]] = {}
        self.inputs = Inputs()
        self._regions: dict[str, Any] = {}
        self._buffers: dict[int, str] = {}
        self._lists_read: list[set[List]] = [
            set()
        ]  # by the whole pass, and each function under way
        self._widened: set[List] = set()

    def compiled(self, start: Record) -> Compiled:
        raise NotImplementedError

    # The tables that the code refers to by number.

    def tag(self, kind: Type) -> int:
        return _number_in(self.tags, kind)

    def line_number(self, line: Line) -> int:
        return _number_in(self.lines, line) + 1

    def request(self, types: Sequence[Type], result: Type | None) -> int:
        return _number_in(self.requests, Request(tuple(types), result))

    def slot(self, key: Hashable, read: Reader) -> int:
        """The place in the table for a number or an array's address, read anew for each run."""
        return self.slots.setdefault(key, (FIRST_SLOT + len(self.slots), read))[0]

    def slot_at(self, path: Path) -> int:
        return self.slot(path, operator.attrgetter(".".join(path)))

    def sample(self, path: Path) -> Any:
        return operator.attrgetter(".".join(path))(self.world) if path else self.world

    def region(self, name: str) -> Any:
        if name not in self._regions:
            root = self.module.add_metadata(["regions"])
            kind = self.module.add_metadata([name, root, WORD(0)])
            self._regions[name] = self.module.add_metadata([kind, kind, WORD(0)])
        return self._regions[name]

    def region_of(self, path: Path) -> str:
        """Arrays that are views of one buffer, as the table's columns are, share a region."""
        array = self.sample(path).obj
        while isinstance(array.base, np.ndarray):
            array = array.base
        return self._buffers.setdefault(id(array), ".".join(path))

    # The items of lists.

    def item_type(self, kind: Type) -> Type | None:
        assert isinstance(kind, List)
        self._note_read({kind})
        return self.items.get(kind)

    def admit(self, kind: Type, item: Type) -> None:
        """Make room in a kind of list for such an item. Code that has read it is then void."""
        assert isinstance(kind, List)
        wider = join([self.items.get(kind, item), item])
        if wider != self.items.get(kind):
            self.items[kind] = wider
            self._widened |= {kind} & self._lists_read[0]

    def _note_read(self, lists: Set[List]) -> None:
        for read in self._lists_read:
            read |= lists


def _number_in(table: dict[Key, int], key: Key) -> int:
    return table.setdefault(key, len(table))
