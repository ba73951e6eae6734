"""Writing one function in LLVM's language: words, memory, branches on a type, and asking Python.

Each function takes the model's table of addresses, a place for its result, and its arguments'
words. It returns 0, or else it has failed: then it returns the number of the user's line, or
NO_LINE, and Python holds the error. Nothing has to be freed on the way out.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NoReturn

from llvmlite import ir

from mesa_predprey.agents.compiler.ledger import MESSAGE, MESSAGE_WORDS, Ledger
from mesa_predprey.agents.compiler.refusals import Line, Mismatch, Refusal
from mesa_predprey.agents.compiler.values import (
    BOOL,
    FLOAT,
    INT,
    NONE,
    UNASSIGNED,
    WORD,
    Type,
    Union,
    Value,
    join,
    known,
    number,
    words_of,
)

DOUBLE, BIT, BYTE = ir.DoubleType(), ir.IntType(1), ir.IntType(8)
NO_LINE = -1


class Unreachable(Exception):
    """The code just written never goes on, so there is no value to go on with."""


class Emitter:
    def __init__(self, program: Ledger, function: ir.Function) -> None:
        self.program, self.function = program, function
        function.blocks.clear()
        self._first = ir.IRBuilder(function.append_basic_block())
        self.builder = ir.IRBuilder(self.new_block())
        self._first.position_before(self._first.branch(self.builder.block))
        self.line: Line | None = None  # in the user's code only
        self.statement: Any = None  # tells apart the lists that a program makes
        self.checks_overflow = True
        self.can_fail = False
        self._tests: dict[Any, tuple[Any, dict[Type, int | None]]] = {}  # see `narrowed`

    # Numbers.

    def real(self, value: Value) -> Any:
        """A number as a double."""
        convert = self.builder.bitcast if value.type == FLOAT else self.builder.sitofp
        return convert(value.word, DOUBLE)

    def as_float(self, double: Any) -> Value:
        return Value(FLOAT, (self.builder.bitcast(double, WORD),))

    def as_bool(self, bit: Any) -> Value:
        return Value(BOOL, (self.builder.zext(bit, WORD),))

    def as_int(self, word: Any) -> Value:
        return Value(INT, (word,))

    def compare(self, a: Any, relation: str, b: Any) -> Any:
        """Two words, or a word and a Python int."""
        return self.builder.icmp_signed(relation, a, WORD(b) if isinstance(b, int) else b)

    def call_external(self, name: str, result: ir.Type, *args: Any, is_pure: bool = True) -> Any:
        """One of LLVM's own functions, or one from the C library."""
        module = self.program.module
        if name not in module.globals:
            function = ir.Function(module, ir.FunctionType(result, [a.type for a in args]), name)
            if not name.startswith("llvm."):  # LLVM's stand-ins may round otherwise than Python
                function.attributes.add("nobuiltin")
                function.attributes.add("nounwind")
            if is_pure and not name.startswith("llvm."):
                function.attributes.add("readnone")
        return self.builder.call(module.globals[name], args)

    # Memory. LLVM may assume that a write to one region leaves all the others alone.

    def load(self, pointer: Any, region: str) -> Any:
        loaded = self.builder.load(pointer)
        loaded.set_metadata("tbaa", self.program.region(region))
        return loaded

    def store(self, value: Any, pointer: Any, region: str) -> None:
        self.builder.store(value, pointer).set_metadata("tbaa", self.program.region(region))

    def word_at(self, pointer: Any, index: Any) -> Any:
        return self.builder.gep(pointer, [WORD(index) if isinstance(index, int) else index], True)

    def read_table(self, index: int) -> Any:
        return self.load(self.word_at(self.function.args[0], index), "table")

    def write_table(self, index: int, word: Any) -> None:
        self.store(word, self.word_at(self.function.args[0], index), "table")

    def scratch(self, words: int) -> Any:
        return self._first.alloca(WORD, max(words, 1))

    # Branching.

    def new_block(self) -> ir.Block:
        return self.function.append_basic_block()

    def widen(self, value: Value, kind: Type) -> Value:
        """The value as one of a type that has room for it."""
        if kind == UNASSIGNED or kind == value.type:
            return Value(kind, value.words[: kind.width])
        tag = () if isinstance(value.type, Union) else (WORD(self.program.tag(value.type)),)
        words = (*tag, *value.words)
        return Value(kind, words + (WORD(0),) * (kind.width - len(words)))

    def merge(self, ends: Sequence[tuple[Value, ir.Block]]) -> Value:
        """Go on after whichever of these blocks has run, with its value."""
        if not ends:
            raise Unreachable
        if len(ends) == 1:
            self.builder.position_at_end(ends[0][1])
            return ends[0][0]
        kind, after = join(value.type for value, _ in ends), self.new_block()
        for _, block in ends:
            self.builder.position_at_end(block)
            self.builder.branch(after)
        self.builder.position_at_end(after)
        words = []
        for choices in zip(*(self.widen(value, kind).words for value, _ in ends), strict=True):
            is_same = all(isinstance(c, ir.Constant) and c == choices[0] for c in choices)
            words.append(choices[0] if is_same else self.builder.phi(WORD))
            for word, (_, block) in zip(choices, () if is_same else ends, strict=False):
                words[-1].add_incoming(word, block)
        return Value(kind, tuple(words))

    def either(
        self, condition: Any, usually: Callable[[], Value], rarely: Callable[[], Value]
    ) -> Value:
        blocks = self.new_block(), self.new_block()
        self.builder.cbranch(condition, *blocks).set_weights([2000, 1])
        return self._cases(list(zip(blocks, (usually, rarely), strict=True)))

    def switch(self, word: Any, cases: Mapping[int, Callable[[], Value]]) -> Value:
        """The case for `word`, which is sure to be among them."""
        if len(cases) == 1:
            return next(iter(cases.values()))()
        blocks = [self.new_block() for _ in cases]
        switch = self.builder.switch(word, blocks[-1])
        for key, block in zip(cases, blocks[:-1], strict=False):
            switch.add_case(WORD(key), block)
        return self._cases(list(zip(blocks, cases.values(), strict=True)))

    def split(self, emit: Callable[..., Value], *values: Value) -> Value:
        """`emit(*values)`, written once for each type that each of the values may have."""
        place = next((i for i, value in enumerate(values) if isinstance(value.type, Union)), None)
        if place is None:
            return emit(*values)
        union, answers = values[place], dict[Type, int | None]()

        def case(kind: Type) -> Value:
            one = Value(kind, union.words[1 : 1 + kind.width])
            result = self.split(emit, *values[:place], one, *values[place + 1 :])
            answers[kind] = result.literal
            return result

        # None goes last, so that a mistake is explained for the type that was meant.
        options = sorted(union.type.options, key=lambda kind: kind == NONE)
        result = self.switch(union.word, {self.program.tag(k): partial(case, k) for k in options})
        if result.type == BOOL and result.literal is None:
            self._tests.setdefault(result.word, (union.word, answers))
        return result

    def negation(self, test: Value) -> Value:
        if test.literal is not None:
            return number(not test.literal)
        word = self.builder.xor(test.word, WORD(1))
        if test.word in self._tests:
            tag, answers = self._tests[test.word]
            self._tests[word] = tag, {k: a if a is None else 1 - a for k, a in answers.items()}
        return Value(BOOL, (word,))

    def narrowed(self, value: Value, test: Value, outcome: bool) -> Value:
        """The value, without the types that the outcome of a test such as `is None` rules out."""
        tag, answers = self._tests.get(test.word, (None, {}))
        if not isinstance(value.type, Union) or value.word is not tag:
            return value
        options = [kind for kind in value.type.options if answers.get(kind) in (None, outcome)]
        kind = join(options or value.type.options)
        return Value(kind, value.words[not isinstance(kind, Union) :][: kind.width])

    def _cases(self, cases: Sequence[tuple[ir.Block, Callable[[], Value]]]) -> Value:
        ends, mismatches = [], []
        for block, emit in cases:
            self.builder.position_at_end(block)
            try:
                ends.append((emit(), self.builder.block))
            except Unreachable:
                pass
            except Mismatch as mismatch:
                mismatches.append(mismatch)
                if not self.builder.block.is_terminated:
                    self._ask(known(mismatch.function), mismatch.values, None)
        if len(mismatches) == len(cases):
            raise mismatches[0]
        return self.merge(ends)

    # Asking Python.

    def ask(self, function: Any, values: Sequence[Value], result: Type) -> Value:
        """What `function(*values)` gives in Python. If it raises, so does the rule."""
        self._ask(known(function), values, result)
        return Value(result, tuple(self.read_table(MESSAGE + i) for i in range(result.width)))

    def fail(self, function: Any, *values: Value) -> NoReturn:
        """Raise what `function(*values)` raises in Python."""
        self._ask(known(function), values, None)
        raise Unreachable

    def require(self, condition: Any, function: Any, *values: Value) -> None:
        """Fail in that way, unless the condition holds."""
        self.either(condition, lambda: Value(NONE), lambda: self.fail(function, *values))

    def pass_on(self, failure: Any) -> None:
        """Leave this function too, if one that it called has failed."""
        with self.builder.if_then(self.compare(failure, "!=", 0), likely=False):
            has_no_line = self.compare(failure, "==", NO_LINE)
            self.builder.ret(self.builder.select(has_no_line, self._failure(), failure))

    def never(self) -> NoReturn:
        """This point cannot be reached."""
        self.builder.unreachable()
        raise Unreachable

    def _failure(self) -> Any:
        self.can_fail = True
        return WORD(self.program.line_number(self.line) if self.line else NO_LINE)

    def _ask(self, function: Value, values: Sequence[Value], result: Type | None) -> None:
        words = words_of(values)
        if len(words) > MESSAGE_WORDS:
            raise Refusal("The values in this line are too large. Use shorter tuples.")
        for index, word in enumerate(words):
            self.write_table(MESSAGE + index, word)
        request = self.program.request([v.type for v in (function, *values)], result)
        answered = self.builder.call(self.program.asker, [self.function.args[0], WORD(request)])
        if result is None:
            self.builder.ret(self._failure())
        else:
            with self.builder.if_then(self.compare(answered, "==", 0), likely=False):
                self.builder.ret(self._failure())
