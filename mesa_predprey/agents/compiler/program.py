"""Compiling a function with all that it calls, each once for each set of argument types."""

import inspect
from collections.abc import Sequence
from typing import Any

from llvmlite import ir

from mesa_predprey.agents.compiler.emitter import Emitter, Unreachable
from mesa_predprey.agents.compiler.functions import compile_function
from mesa_predprey.agents.compiler.language import builtins, calls, maths, names
from mesa_predprey.agents.compiler.ledger import ANSWERED, CALLBACK, MESSAGE, Compiled, Ledger
from mesa_predprey.agents.compiler.refusals import Refusal
from mesa_predprey.agents.compiler.values import (
    NONE,
    WORD,
    List,
    Record,
    Type,
    Value,
    known,
    unpack,
)

ENTRY = "run"

_MOST_PASSES = 24
_DEEPEST_CALL = 60
_SMALL_PROGRAM = 3000  # blocks
_SHORT_FUNCTION = 700  # bytes of bytecode
_TABLE = WORD.as_pointer()


class Program(Ledger):
    """Compiles `function(*arguments)` for one class of models."""

    intrinsics = builtins.INTRINSICS | maths.INTRINSICS

    def __init__(self, world: Any, function: Any, arguments: Sequence[Type]) -> None:
        super().__init__(world)
        self._compiled: dict[Record, Compiled | Refusal] = {}
        self._under_way: list[Record] = []
        self.asker = self._write_asker()
        self.result = self._write_entry(function, arguments)
        self._choose_inlining()

    def compiled(self, start: Record) -> Compiled:
        """The function that goes on from `start`, which is compiled when it is first needed."""
        if start in self._under_way or len(self._under_way) > _DEEPEST_CALL:
            raise Refusal(
                f"{start.cls.source.code.co_name} calls itself, directly or through others, "
                "which a rule cannot do. Use a loop."
            )
        if start not in self._compiled:
            self._under_way.append(start)
            lists: set[List] = set()
            self._lists_read.append(lists)
            function = self._declare(start)
            try:
                result, can_fail = compile_function(self, function, start)
                self._compiled[start] = Compiled(function, result, can_fail, frozenset(lists))
            except Refusal as refusal:
                self._compiled[start] = refusal
                _erase(function)
            finally:
                self._under_way.pop()
                self._lists_read.pop()
        if isinstance(found := self._compiled[start], Refusal):
            self._note_read(self._lists_read[0])
            raise found
        self._note_read(found.lists)
        return found

    def _declare(self, start: Record) -> ir.Function:
        signature = ir.FunctionType(WORD, [_TABLE, _TABLE] + [WORD] * start.width)
        function = ir.Function(self.module, signature, f"f{len(self.module.globals)}")
        function.linkage = "internal"
        return function

    def _choose_inlining(self) -> None:
        """To insist on it gains a tenth in speed, and doubles the time to compile."""
        functions = {s: c.function for s, c in self._compiled.items() if isinstance(c, Compiled)}
        is_small = sum(len(function.blocks) for function in functions.values()) < _SMALL_PROGRAM
        for start, function in functions.items():
            code, home = start.cls.source
            is_short = names.is_engine(home) and len(code.co_code) < _SHORT_FUNCTION
            insists = is_small and (is_short or code.co_flags & inspect.CO_GENERATOR)
            function.attributes.add("alwaysinline" if insists else "inlinehint")

    def _write_entry(self, function: Any, arguments: Sequence[Type]) -> Type:
        """The one function that Python calls. Its arguments and its result pass in the message."""
        entry = ir.Function(self.module, ir.FunctionType(WORD, [_TABLE]), ENTRY)
        for _ in range(_MOST_PASSES):
            code, result, refusal = Emitter(self, entry), Value(NONE), None
            words = [code.read_table(MESSAGE + i) for i in range(sum(a.width for a in arguments))]
            try:
                result = calls.call(code, known(function), unpack(arguments, words))
                for index, word in enumerate(result.words):
                    code.write_table(MESSAGE + index, word)
                code.builder.ret(WORD(0))
            except Unreachable:
                pass
            except Refusal as raised:
                refusal = raised
            if not self._widened:
                if refusal:
                    raise refusal
                return result.type
            self._forget_lists()
        raise refusal or Refusal("A list here holds itself, or ever deeper tuples. Keep it flat.")

    def _forget_lists(self) -> None:
        """Drop all code that may have been written for narrower items than a list now has."""
        for start, compiled in list(self._compiled.items()):
            if isinstance(compiled, Refusal):
                del self._compiled[start]
            elif compiled.lists & self._widened:
                _erase(compiled.function)
                del self._compiled[start]
        self._widened.clear()
        kept = [c.lists for c in self._compiled.values() if isinstance(c, Compiled)]
        self._lists_read = [set().union(*kept)]

    def _write_asker(self) -> ir.Function:
        """Calls Python with a request's number, and returns whether it answered."""
        asker = ir.Function(self.module, ir.FunctionType(WORD, [_TABLE, WORD]), "ask")
        asker.linkage = "internal"
        asker.attributes.add("noinline")
        asker.attributes.add("cold")
        code = Emitter(self, asker)
        code.write_table(ANSWERED, WORD(0))
        callback = ir.FunctionType(ir.VoidType(), [WORD]).as_pointer()
        code.builder.call(
            code.builder.inttoptr(code.read_table(CALLBACK), callback), asker.args[1:]
        )
        code.builder.ret(code.read_table(ANSWERED))
        return asker


def _erase(function: ir.Function) -> None:
    function.blocks.clear()
    function.linkage = ""
