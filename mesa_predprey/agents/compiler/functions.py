"""Compiling one function for the types of its arguments, statement by statement.

Each block is entered with a type for each variable. When a loop comes back with a wider type than
its first block was written for, the function is written again, until all types hold. A refusal
counts only in that last pass: before it, a variable may not yet have shown all that it can be.
"""

import contextlib
import inspect
import operator
from typing import Any

from llvmlite import ir as llvm
from numba.core import ir

from mesa_predprey.agents.compiler import refusals
from mesa_predprey.agents.compiler.bytecode import GlobalName, blocks_of, line_in, unassigned
from mesa_predprey.agents.compiler.emitter import Emitter, Unreachable
from mesa_predprey.agents.compiler.language import attributes, calls, containers, names, operators
from mesa_predprey.agents.compiler.ledger import COUNTDOWN, Ledger
from mesa_predprey.agents.compiler.refusals import Refusal
from mesa_predprey.agents.compiler.values import (
    NONE,
    UNASSIGNED,
    WORD,
    Closure,
    Method,
    Record,
    Suspended,
    Type,
    Value,
    is_iterator,
    join,
    known,
    number,
    parts_of,
    record,
    unpack,
)

Variables = dict[str, Value]

_MOST_PASSES = 24
_LARGEST_TYPE = 2000
_ROUNDS_BETWEEN_SIGNALS = 2**22
_EVER_GROWING = "A value here is nested more deeply each time round. Keep tuples and lists flat."


def compile_function(
    program: Ledger, function: llvm.Function, start: Record
) -> tuple[Type | None, bool]:
    """Write the body of `function`. Returns the type of its result, if any, and if it can fail."""
    assumed: dict[int, dict[str, Type]] = {}
    for _ in range(_MOST_PASSES):
        body = _Body(program, function, start, assumed)
        body.write_blocks()
        if not body.has_widened:
            if body.refusal:
                raise body.refusal
            return body.write_return(), body.can_fail
    raise body.located(Refusal(_EVER_GROWING))


class _Body(Emitter):
    """One pass over a function. It starts, as a generator goes on, from a `Suspended` record."""

    def __init__(
        self,
        program: Ledger,
        function: llvm.Function,
        start: Record,
        assumed: dict[int, dict[str, Type]],
    ) -> None:
        super().__init__(program, function)
        self.start, self.source, self.assumed = start, start.cls.source, assumed
        self.is_users = not names.is_engine(self.source.home)
        self.checks_overflow = not names.is_runtime(self.source.home)
        self.has_widened = False
        self.refusal: Refusal | None = None
        self.variables: Variables = {}
        self._arrivals: dict[int, list[tuple[Variables, llvm.Block]]] = {}
        self._written: dict[int, tuple[Variables, llvm.Block]] = {}
        self._results: list[tuple[Value, llvm.Block]] = []
        self.blocks = blocks_of(self.source.code, self.source.code.co_filename)

    def located(self, refusal: Refusal) -> Refusal:
        return Refusal(refusal.reason, (*refusal.lines, self.line) if self.line else refusal.lines)

    # Blocks, and the jumps between them.

    def write_blocks(self) -> None:
        start = self.start.cls
        self.variables = dict(
            zip(start.names, unpack(self.start.items, self.function.args[2:]), strict=True)
        )
        self._write_from(start.label, start.index)
        while self._arrivals:
            label = min(self._arrivals)
            self._enter(label, self._arrivals.pop(label))
            self._write_from(label, 0)

    def write_return(self) -> Type | None:
        if not self._results:
            return None
        result = self.merge(self._results)
        for index, word in enumerate(result.words):
            self.builder.store(word, self.word_at(self.function.args[1], index))
        self.builder.ret(WORD(0))
        return result.type

    def _enter(self, label: int, arrivals: list[tuple[Variables, llvm.Block]]) -> None:
        if label not in self.blocks.joins and not self.start.cls.index:
            [(self.variables, block)] = arrivals
            self.builder.position_at_end(block)
            return
        block, assumed = self.new_block(), self.assumed.get(label, {})
        self.builder.position_at_end(block)
        self.variables = {}
        for name in arrivals[0][0]:
            seen = [variables[name].type for variables, _ in arrivals]
            kind = join([assumed.get(name, seen[0]), *seen])
            words = tuple(self.builder.phi(WORD) for _ in range(kind.width))
            self.variables[name] = Value(kind, words)
        self._written[label] = dict(self.variables), block
        for variables, origin in arrivals:
            self._connect(label, variables, origin)
        self.builder.position_at_end(block)

    def _connect(self, label: int, variables: Variables, origin: llvm.Block) -> None:
        entry, block = self._written[label]
        self.builder.position_at_end(origin)
        self.builder.branch(block)
        for name, value in variables.items():
            kind = entry[name].type
            if join([kind, value.type]) == kind:
                for phi, word in zip(entry[name].words, self.widen(value, kind).words, strict=True):
                    phi.add_incoming(word, origin)
            else:
                assumed = self.assumed.setdefault(label, {})
                assumed[name] = join([assumed.get(name, kind), kind, value.type])
                self.has_widened = True

    def _jump(self, here: int, label: int) -> None:
        if label <= here and self.is_users:
            self._heed_signals()
        missing = Value(UNASSIGNED)
        variables = {n: self.variables.get(n, missing) for n in self._kept(self.blocks.live[label])}
        if label in self._written:
            self._connect(label, variables, self.builder.block)
        else:
            self._arrivals.setdefault(label, []).append((variables, self.builder.block))

    def _kept(self, live: set[str]) -> tuple[str, ...]:
        """These variables, and those captured from the function around this one."""
        return tuple(sorted(live | {n for n in self.variables if n.startswith(calls.CAPTURED)}))

    def _heed_signals(self) -> None:
        """Let Python run now and then, so that Ctrl-C can end a loop that never would."""
        left = self.builder.sub(self.read_table(COUNTDOWN), WORD(1))
        self.write_table(COUNTDOWN, left)
        with self.builder.if_then(self.compare(left, "<", 0), likely=False):
            self.write_table(COUNTDOWN, WORD(_ROUNDS_BETWEEN_SIGNALS))
            self.ask(_do_nothing, [], NONE)

    # Statements.

    def _write_from(self, label: int, first: int) -> None:
        try:
            for index, statement in enumerate(self.blocks.statements[label][first:], first):
                self.statement = (self.source, label, index), self.start
                if self.is_users:
                    self.line = line_in(self.source.code, statement.loc.line)
                if not self._write(statement, label, index):
                    break
        except Unreachable:
            pass
        except Refusal as refusal:
            self.refusal = self.refusal or self.located(refusal)

    def _write(self, statement: Any, label: int, index: int) -> bool:
        """Returns whether the block goes on."""
        get = self._get
        match statement:
            case ir.Assign(value=ir.Yield()):
                self._yield(statement, label, index)
                return False
            case ir.Assign(value=ir.Expr(op="iternext")):
                self._next_round(statement, label, index)
                return False
            case ir.Assign():
                self._assign(statement, label, index)
            case ir.SetAttr():
                attributes.write(self, get(statement.target), statement.attr, get(statement.value))
            case ir.SetItem():
                operands = map(get, (statement.target, statement.index, statement.value))
                containers.set_item(self, *operands)
            case ir.DelItem():
                attributes.call_method(self, get(statement.target), "pop", get(statement.index))
            case ir.Jump():
                self._jump(label, statement.target)
            case ir.Branch():
                self._branch(operators.truth(self, get(statement.cond)), statement, label)
            case ir.Return():
                is_generator = self.source.code.co_flags & inspect.CO_GENERATOR
                result = Value(NONE) if is_generator else get(statement.value)
                self._results.append((result, self.builder.block))
            case ir.Raise() if statement.exception is not None:
                self.fail(_raise, get(statement.exception))
            case _:
                raise Refusal(f"This statement cannot be compiled. {refusals.AS_PYTHON}")
        return True

    def _branch(self, condition: Value, statement: Any, label: int) -> None:
        if condition.literal is not None:  # the other way is not even looked at
            self._jump(label, statement.truebr if condition.literal else statement.falsebr)
            return
        ways, before = (self.new_block(), self.new_block()), self.variables
        self.builder.cbranch(self.compare(condition.word, "!=", 0), *ways)
        for outcome, block in zip((True, False), ways, strict=True):
            self.builder.position_at_end(block)
            self.variables = {n: self.narrowed(v, condition, outcome) for n, v in before.items()}
            self._jump(label, statement.truebr if outcome else statement.falsebr)

    def _next_round(self, statement: Any, label: int, index: int) -> None:
        """The rest of a loop's first block is written twice: with an item, and at the end."""
        iterator, before = statement.value.value.name, self.variables

        def go_on(step: Value) -> Value:
            item, rest = (step, step) if step.type == NONE else step.items
            pair = record(tuple, [item, number(step.type != NONE)])
            self.variables = before | {iterator: rest, statement.target.name: pair}
            self._write_from(label, index + 1)
            raise Unreachable

        with contextlib.suppress(Unreachable):
            step = containers.advance(self, before[iterator])
            self.split(go_on, containers.with_one_pair(self, step))

    def _yield(self, statement: Any, label: int, index: int) -> None:
        item = self._get(statement.value.value)
        self.variables[statement.target.name] = Value(NONE)
        kept = self._kept(self.blocks.live_after(label, index) & self.variables.keys())
        values = [self.variables[name] for name in kept]
        rest = record(Suspended(self.source, label, index + 1, kept), values)
        self._results.append((record(tuple, [item, rest]), self.builder.block))

    def _assign(self, statement: Any, label: int, index: int) -> None:
        target, expression = statement.target, statement.value
        puts_aside = target.name in self.blocks.put_aside
        if isinstance(expression, ir.Var) and (puts_aside or expression.is_temp):
            value = self.variables.get(expression.name, Value(UNASSIGNED))
        else:
            value = self._evaluate(expression)
        if self.is_users:
            self._check_assignment(target.name, value, label, index)
        self.variables[target.name] = value

    def _check_assignment(self, name: str, value: Value, label: int, index: int) -> None:
        """Iterators and closures are copied, where Python shares them. Neither may show."""
        parts = list(parts_of(value.type))
        if len(parts) > _LARGEST_TYPE:
            raise Refusal(_EVER_GROWING)
        if name[0] != "$" and name != "implicit0" and any(map(is_iterator, parts)):
            raise Refusal(
                "A generator, a zip or an enumerate cannot be kept in a variable. "
                "Use it at once, or make a list of it."
            )
        is_method = name[0] == "$" and value.type.cls is Method
        if is_method and name not in self.blocks.live_after(label, index):
            raise Refusal("This names a method, and does nothing with it. Call it: add ().")
        if name in self.source.code.co_cellvars:
            live = self.blocks.live_after(label, index) & self.variables.keys()
            shapes = [part.cls for other in live for part in parts_of(self.variables[other].type)]
            sources = [shape.source for shape in shapes if isinstance(shape, Closure | Suspended)]
            if any(name in s.code.co_freevars and s.home is self.source.home for s in sources):
                raise Refusal(
                    f"{name} changes after an inner function has captured it. "
                    "Pass it to that function as an argument."
                )

    # Expressions.

    def _get(self, variable: Any) -> Value:
        value = self.variables.get(variable.name)
        if value is None or value.type == UNASSIGNED:
            raise Refusal(unassigned(_plain(variable)))
        return value

    def _evaluate(self, node: Any) -> Value:
        match node:
            case ir.Var():
                return self._get(node)
            case ir.Arg():
                return self.variables[calls.ARGUMENT + node.name]
            case ir.Global(value=GlobalName()):
                return names.global_value(self, self.source.home, node.name)
            case ir.Global() | ir.Const():
                return names.constant(node.value, "This constant", is_checked=False)
            case ir.FreeVar() if self.source.code is self.source.home.__code__:
                return names.enclosed_value(self, self.source.home, node.name)
            case ir.FreeVar():
                return self.variables[calls.CAPTURED + node.name]
        return self._operate(node)

    def _operate(self, node: Any) -> Value:
        get = self._get
        match node.op:
            case "binop" if node.fn is operator.contains:
                return operators.contains(self, get(node.lhs), get(node.rhs))
            case "binop":
                return operators.binary(self, node.fn, get(node.lhs), get(node.rhs))
            case "inplace_binop":
                return operators.in_place(self, node.immutable_fn, get(node.lhs), get(node.rhs))
            case "unary":
                return operators.unary(self, node.fn, get(node.value))
            case "getattr":
                return attributes.read(self, get(node.value), node.attr)
            case "getitem":
                return containers.get_item(self, get(node.value), get(node.index))
            case "static_getitem":
                return get(node.value).items[node.index]
            case "pair_first" | "pair_second":
                return get(node.value).items[node.op == "pair_second"]
            case "exhaust_iter":
                return containers.unpacked(self, get(node.value), node.count)
            case "getiter":
                return containers.iterator_of(self, get(node.value))
            case "build_tuple":
                return record(tuple, map(get, node.items))
            case "build_list":
                return containers.new_list(self, [get(item) for item in node.items])
            case "build_set":
                raise Refusal(refusals.NO_TABLE)
            case "make_function":
                return self._closure(node)
            case "call":
                return self._call(node)
            case "cast":
                return get(node.value)
            case "undef" | "null":
                return Value(UNASSIGNED)
        raise Refusal(f"This expression cannot be compiled. {refusals.AS_PYTHON}")

    def _closure(self, node: Any) -> Value:
        captured = self._get(node.closure).items if node.closure else []
        defaults = node.defaults or ()
        given = (
            map(self._get, defaults) if isinstance(defaults, tuple) else self._get(defaults).items
        )
        return record(Closure(self.source._replace(code=node.code)), [*captured, *given])

    def _call(self, node: Any) -> Value:
        function, args = self._get(node.func), [self._get(arg) for arg in node.args]
        keywords = {name: self._get(value) for name, value in node.kws}
        if function.type == known(super).type and not args:
            owner = names.enclosed_value(self, self.source.home, "__class__")
            args = [owner, self._first_argument()]
        if not node.vararg:
            return calls.call(self, function, args, keywords)

        def spread(rest: Value) -> Value:
            if rest.type.cls is not tuple:
                raise Refusal(refusals.NO_STAR)
            return calls.call(self, function, args + rest.items, keywords)

        return self.split(spread, self._get(node.vararg))

    def _first_argument(self) -> Value:
        arguments = unpack(self.start.items, self.function.args[2:])
        if self.start.cls.index or self.source.code is not self.source.home.__code__:
            raise Refusal("super() needs its arguments here: write super(Class, self).")
        return arguments[0]


def _plain(variable: Any) -> str:
    """A variable's name without the number that Numba gives each of its assignments."""
    return variable.name.partition(".")[0]


def _raise(error: Any) -> None:
    raise error


def _do_nothing() -> None:
    """Python handles signals whenever it runs."""
