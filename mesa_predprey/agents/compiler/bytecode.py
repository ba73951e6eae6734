"""A function's bytecode as blocks of simple statements, read by Numba's front end.

It needs no source file, and it leaves the differences between Python's versions to Numba.
"""

import dis
import functools
import re
from types import CellType, CodeType, FunctionType
from typing import Any, NamedTuple

from numba.core import analysis, bytecode, errors, interpreter, ir

from mesa_predprey.agents.compiler import refusals
from mesa_predprey.agents.compiler.refusals import Line, Refusal


class GlobalName(NamedTuple):
    """Stands in for a global's value, which is looked up when it is compiled."""

    name: str


class _Literal(interpreter.Interpreter):
    """Numba's reading, without its short cuts past copies, which go wrong with `:=`."""

    assigner = property(lambda self: interpreter.Assigner(), lambda self, value: None)

    def __init__(self, identity: Any) -> None:
        super().__init__(identity)
        self.put_aside: set[str] = set()

    def op_LOAD_FAST_AND_CLEAR(self, inst: Any, res: str) -> None:
        super().op_LOAD_FAST_AND_CLEAR(inst, res)
        self.put_aside.add(res)

    def _remove_unused_temporaries(self) -> None:
        pass


class Blocks:
    """The statements by label, and what the compiler must know of the flow between them."""

    def __init__(self, blocks: dict[int, Any], put_aside: set[str]) -> None:
        # Where a comprehension keeps the variable that it hides, which may have no value.
        self.put_aside = put_aside
        graph, uses = analysis.compute_cfg_from_blocks(blocks), analysis.compute_use_defs(blocks)
        self.statements = {label: block.body for label, block in blocks.items()}
        self.live = analysis.compute_live_map(graph, blocks, uses.usemap, uses.defmap)
        self.joins = {label for label in blocks if len(list(graph.predecessors(label))) > 1}

    def live_after(self, label: int, index: int) -> set[str]:
        """The variables that may still be read after a statement."""
        statements = self.statements[label]
        live = {name for target in statements[-1].get_targets() for name in self.live[target]}
        for statement in reversed(statements[index + 1 :]):
            read = [variable.name for variable in statement.list_vars()]
            if isinstance(statement, ir.Assign):
                read.remove(statement.target.name)
                live.discard(statement.target.name)
            live.update(read)
        return live


@functools.lru_cache(maxsize=1024)
def blocks_of(code: CodeType, file: str) -> Blocks:
    """`file` is part of the key, since equal code from two files compares equal."""
    _check_opcodes(code)
    # What is left in the table of handlers only tidies up after an error, which ends a rule anyway.
    function = bare_function(code.replace(co_exceptiontable=b""))
    identity = bytecode.FunctionIdentity.from_function(function)
    try:
        instructions = bytecode.ByteCodePy311(identity)  # later ones add only work on that table
        _spell_out_super(instructions)
        reader = _Literal(identity)
        return Blocks(reader.interpret(instructions).blocks, reader.put_aside)
    except Exception as error:
        raise _refusal(code, error) from None


def bare_function(code: CodeType) -> FunctionType:
    """A function with this code, and none of its surroundings."""
    names = {name: GlobalName(name) for name in code.co_names} | {"__name__": __name__}
    return FunctionType(code, names, closure=tuple(CellType(None) for _ in code.co_freevars))


def line_in(code: CodeType, number: int | None) -> Line:
    """A lambda or a comprehension goes by the name of the function that it is in."""
    named = [part for part in code.co_qualname.split(".") if part[0] != "<"] or [code.co_name]
    return Line(code.co_filename, number or code.co_firstlineno, ".".join(named[-2:]))


def _check_opcodes(code: CodeType) -> None:
    number = code.co_firstlineno
    for step in dis.get_instructions(code):
        number = (step.positions and step.positions.lineno) or number
        reason = refusals.BY_OPCODE.get(step.opname)
        if step.opname == "STORE_DEREF" and step.argval in code.co_freevars:
            reason = refusals.NO_GLOBAL
        if step.opname == "CONVERT_VALUE" or (step.opname == "FORMAT_VALUE" and step.arg):
            reason = refusals.NO_FORMAT
        if reason:
            raise Refusal(reason, [line_in(code, number)])


def _spell_out_super(instructions: Any) -> None:
    """Numba lacks LOAD_SUPER_ATTR. It becomes an attribute of the tuple (super, class, self)."""
    table = dict(instructions.table)
    for offset, step in instructions.table.items():
        if step.opname == "LOAD_SUPER_ATTR":
            name_and_is_method = step.arg >> 2 << 1 | step.arg & 1
            after = step.next + 2 * (step.next == offset + 2)
            table[offset] = bytecode.ByteCodeInst(offset, dis.opmap["BUILD_TUPLE"], 3, offset + 2)
            table[offset + 2] = bytecode.ByteCodeInst(
                offset + 2, dis.opmap["LOAD_ATTR"], name_and_is_method, after
            )
            table[offset].lineno = table[offset + 2].lineno = step.lineno
    instructions.table = dict(sorted(table.items()))


def unassigned(name: str) -> str:
    return (
        f"{name} may have no value yet when this line is reached. "
        f"Give it one beforehand, such as {name} = None."
    )


def _refusal(code: CodeType, error: Exception) -> Refusal:
    """Numba's complaint, in a user's terms."""
    number = getattr(getattr(error, "loc", None), "line", None)
    if found := re.search(r"Raised from .*\((\d+)\)", str(error)):
        number = int(found[1])
    if isinstance(error, errors.NotDefinedError):
        reason = unassigned(error.name)
    elif "cell variable" in str(error):
        reason = (
            "An inner function here reads a variable that is assigned after it. Assign it first."
        )
    else:
        reason = f"This cannot be compiled. Split it into simpler statements. {refusals.AS_PYTHON}"
    return Refusal(reason, [line_in(code, number)])
