"""Running compiled loops on a model: filling their table, answering them, raising for them."""

import ctypes
import functools
import itertools
import operator
import struct
from collections.abc import Generator, Iterator, Sequence
from types import FunctionType, NoneType, TracebackType
from typing import Any

import numpy as np

from mesa_predprey.agents.compiler import ledger, native
from mesa_predprey.agents.compiler.language import containers, names
from mesa_predprey.agents.compiler.ledger import ANSWERED, CALLBACK, FIRST_SLOT, MESSAGE, Request
from mesa_predprey.agents.compiler.program import ENTRY, Program
from mesa_predprey.agents.compiler.refusals import Line, Refusal, RuleError
from mesa_predprey.agents.compiler.values import (
    FLOAT,
    NONE,
    Constant,
    Deferred,
    Handle,
    Keywords,
    List,
    Number,
    Part,
    Record,
    Type,
    Union,
)
from mesa_predprey.agents.declarations import refuse_overflow
from mesa_predprey.agents.runtime.table import LimitReached

_FIRST_LIST_WORDS = 4096
_MOST_LOOPS = 256
_OWN_ARGUMENTS = 3  # the numbers that `take_turns` needs for itself
_CONSTANTS = (str, type, NoneType, FunctionType)
_CALLBACK = ctypes.CFUNCTYPE(None, ctypes.c_int64)

Signature = tuple[Any, tuple[Type, ...]]


class Loop:
    """The machine code of one function, which all models of a class share."""

    def __init__(self, world: Any, signature: Signature) -> None:
        try:
            program = Program(world, *signature)
        except Refusal as refusal:
            raise refusal.as_error() from None
        self.function = native.load(str(program.module), ENTRY)
        self.result, self.items = program.result, program.items
        self.tags, self.lines = list(program.tags), list(program.lines)
        self.requests = list(program.requests)
        self.readers = [read for _, read in program.slots.values()]
        self.inputs = program.inputs


_loops: dict[Any, Loop] = {}


def _loop_for(world: Any, signature: Signature) -> Loop:
    key = signature, world.layout
    loop = _loops.pop(key, None)
    if loop is None or loop.inputs.have_changed(world.model):
        loop = Loop(world, signature)
    _loops[key] = loop
    if len(_loops) > _MOST_LOOPS:  # a notebook makes new classes with each edit
        del _loops[next(iter(_loops))]
    return loop


class Machine:
    """Calls functions of the runtime as compiled code, on one model's world."""

    def __init__(self, world: Any) -> None:
        self._world = world
        self._runners: dict[Any, _Runner] = {}

    def prepare(self, function: Any, *args: Any) -> tuple["_Runner", list[int]]:
        """Compile `function(world, *args)` if need be, or raise RuleError."""
        world, words = self._world, list[int]()
        outline = function, _outline(args, world, words)
        if len(words) > _OWN_ARGUMENTS + names.MOST_ITEMS:
            raise RuleError(
                f"The arguments of a rule can hold {names.MOST_ITEMS} numbers in all. Pass fewer, "
                "or keep them in a trait or a layer."
            )
        runner = self._runners.get(outline)
        if runner is None or runner.loop.inputs.have_changed(world.model):
            signature = function, (Part((), type(world)), *_type_of(outline[1]).items)
            runner = self._runners[outline] = _Runner(_loop_for(world, signature), world)
        return runner, words

    def run(self, function: Any, *args: Any) -> Any:
        runner, words = self.prepare(function, *args)
        return runner.run(words)


class _Runner:
    """One loop on one world."""

    def __init__(self, loop: Loop, world: Any) -> None:
        self.loop, self._world = loop, world
        self._table: Any = (ctypes.c_int64 * (FIRST_SLOT + len(loop.readers)))()
        self._held: list[Any] = [None] * len(loop.readers)  # no array is freed while it is in use
        self._list_memory: list[np.ndarray] = []
        self._error: BaseException | None = None
        self._callback: Any = None
        self._give_list_memory(_FIRST_LIST_WORDS)

    def run(self, words: Sequence[int]) -> Any:
        table = self._table
        if self._callback is None:
            server = self._serve()
            next(server)
            self._callback = _CALLBACK(server.send)
            table[CALLBACK] = ctypes.cast(self._callback, ctypes.c_void_p).value
        self._fill_slots()
        table[MESSAGE : MESSAGE + len(words)] = words
        table[ledger.LISTS_TOP] = table[ledger.LISTS_START]
        failure = self.loop.function(table)
        del self._list_memory[:-1]
        if not failure:
            return self._decode(self.loop.result, iter(table[MESSAGE : MESSAGE + 8]))
        error, self._error, self._callback = self._error or KeyboardInterrupt(), None, None
        line = self.loop.lines[failure - 1] if failure > 0 else None
        raise error.with_traceback(_traceback_at(line) if line else error.__traceback__)

    def _fill_slots(self) -> None:
        values = list(map(operator.call, self.loop.readers, itertools.repeat(self._world)))
        are_new = map(operator.is_not, values, self._held)
        for index in itertools.compress(itertools.count(), are_new):
            self._table[FIRST_SLOT + index] = _word_of(values[index])
        self._held = values

    def _serve(self) -> Generator[None, int, None]:
        """Answers requests. A generator wakes up inside its `try`, so Ctrl-C cannot slip past."""
        try:
            while True:
                self._answer(self.loop.requests[(yield)])
        except GeneratorExit:
            return
        except BaseException as error:
            self._error = error
        yield

    def _answer(self, request: Request) -> None:
        width = sum(kind.width for kind in request.function_and_arguments)
        words = iter(self._table[MESSAGE : MESSAGE + width])
        function, *args = [self._decode(kind, words) for kind in request.function_and_arguments]
        if function is containers.need_memory:
            function = self._give_list_memory
        result = function(*args)
        if request.result == NONE:
            self._fill_slots()  # it may have replaced arrays
        elif request.result is None or not isinstance(result, request.result.cls):
            raise TypeError(f"This gives {result!r}, which a compiled rule has no type for.")
        elif isinstance(result, int) and not -(2**63) <= result < 2**63:
            refuse_overflow()
        else:
            self._table[MESSAGE] = _word_of(result)
        self._table[ANSWERED] = 1

    def _give_list_memory(self, words: int) -> None:
        """Start a new block for lists. The old ones stay, since the turn may still use them."""
        size = 2 * max([words, *map(len, self._list_memory)])
        if not self._world.has_memory_for(0, 16 * size):
            raise LimitReached("memory_limit")
        self._list_memory.append(np.empty(size, np.int64))
        start = _word_of(self._list_memory[-1])
        self._table[ledger.LISTS_START] = self._table[ledger.LISTS_TOP] = start
        self._table[ledger.LISTS_END] = start + 8 * size

    def _decode(self, kind: Type, words: Iterator[int]) -> Any:
        """The Python object that a compiled value stands for."""
        match kind:
            case Number():
                word = next(words)
                return (
                    struct.unpack("d", struct.pack("q", word))[0]
                    if kind == FLOAT
                    else kind.cls(word)
                )
            case Constant():
                return kind.value
            case Union():
                tag, *own = (next(words) for _ in range(kind.width))
                return self._decode(self.loop.tags[tag], iter(own))
            case Handle():
                return kind.cls._from_handle(self._world, next(words), kind.cls)  # type: ignore[attr-defined]
            case List():
                item = self.loop.items.get(kind, NONE)
                length, contents = containers.contents_at(next(words), item.width)
                return [self._decode(item, contents) for _ in range(length)]
            case Record():
                items = [self._decode(item, words) for item in kind.items]
                if kind.cls is Deferred:
                    return items[0](*items[1:])
                if kind.cls in (tuple, list):
                    return kind.cls(items)
                return (
                    kind.cls(*items)
                    if hasattr(kind.cls, "__match_args__") and isinstance(kind.cls, type)
                    else _do_not_call
                )
            case Part():
                return functools.reduce(getattr, kind.path, self._world)
        return None


def _outline(value: Any, world: Any, words: list[int]) -> Any:
    """An argument's type, in a form that is quick to compare. Its numbers are added to `words`."""
    kind = type(value)
    if (kind is int and -(2**63) <= value < 2**63) or kind is bool or kind is float:
        words.append(_word_of(value) if kind is float else value)
        return Number, kind
    if isinstance(value, _CONSTANTS):
        return Constant, value
    if kind is tuple or kind is list:
        return kind, *[_outline(item, world, words) for item in value]
    if kind is dict:
        return tuple(value), *[_outline(item, world, words) for item in value.values()]
    if hasattr(kind, "_handle_in"):
        cls, word = value._handle_in(world)
        words.append(word)
        return Handle, cls
    raise RuleError(names.why_not(value, "An argument of the rule"))


def _type_of(outline: Any) -> Any:
    head, *rest = outline
    if head in (Number, Handle, Constant):
        return head(*rest)
    return Record(Keywords(head) if type(head) is tuple else head, tuple(map(_type_of, rest)))


def _do_not_call() -> None:
    """Stands in for a compiled function or generator in an error's message."""


def _word_of(value: Any) -> int:
    if type(value) is int:
        return value
    if isinstance(value, memoryview | np.ndarray):
        return np.asarray(value).__array_interface__["data"][0]
    return (
        struct.unpack("q", struct.pack("d", value))[0] if isinstance(value, float) else int(value)
    )


def _traceback_at(line: Line) -> TracebackType | None:
    """A traceback that shows the user's line, as if Python had been running it."""
    code = compile("\n" * (line.number - 1) + "raise StopIteration", line.file, "exec")
    try:
        exec(code.replace(co_name=line.function.rpartition(".")[2]), {})
    except StopIteration as stop:
        frame = stop.__traceback__.tb_next.tb_frame  # type: ignore[union-attr]
    return TracebackType(None, frame, -1, line.number)
