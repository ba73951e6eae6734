"""Saying why a rule cannot be compiled: where, what, and what to write instead."""

import linecache
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from mesa_predprey.errors import InputError

AS_PYTHON = "Or run the rules as Python, with compiled=False."


class RuleError(InputError):
    """A rule that cannot be compiled. The message gives the file, the line and a remedy."""


class Line(NamedTuple):
    file: str
    number: int
    function: str

    def __str__(self) -> str:
        return f'File "{self.file}", line {self.number}, in {self.function}'


class Refusal(Exception):
    """On its way out of the compiler it gathers the user's lines, the innermost first."""

    def __init__(self, reason: str, lines: Sequence[Line] = ()) -> None:
        self.reason, self.lines = reason, tuple(lines)

    def as_error(self) -> RuleError:
        if not self.lines:
            return RuleError(self.reason)
        line, *callers = self.lines
        text = linecache.getline(line.file, line.number).strip()
        reached = [
            f"Reached from {str(c)[0].lower()}{str(c)[1:]}." for c in callers if c[:2] != line[:2]
        ]
        return RuleError(
            "\n".join([f"{line}:", *([f"    {text}"] if text else []), self.reason, *reached])
        )


class Mismatch(Refusal):
    """An operation that Python is sure to fail on too, as `function(*values)` would show.

    If the value may also be of a type that fits, the rule is compiled, and fails as in Python.
    """

    def __init__(self, reason: str, function: Callable[..., Any], *values: Any) -> None:
        super().__init__(reason)
        self.function, self.values = function, values


NO_TEXT = "A rule cannot work with text. Use a number or a bool, or a class constant for each case."
NO_TABLE = "A rule cannot use a dict or a set. Use a list or a tuple, or `if` for each case."
NO_FORMAT = f"{NO_TEXT} To print from a rule, make the model with compiled=False."
NO_ENUM = (
    "A rule cannot use an enum. Number the cases in a plain class, without the base: "
    "class State: WELL, ILL = range(2)."
)
_OWN_RANDOM = (
    "Draw from self.random, as in self.random.random() or self.random.gauss(0, 1), so that the "
    "seed fixes the run."
)
_NO_TRY = "A rule cannot use try or with. Test for the case beforehand, with `if`."
NO_GLOBAL = "A rule cannot assign to a variable outside itself. Count in a tally or in a trait."
_NO_IMPORT = "A rule cannot import. Move the import to the top of the file."
_NO_MATCH = "A rule cannot match patterns. Use `if` and isinstance."
NO_STAR = (
    "A rule can use * only to pass one tuple to a call. Index the items, or join lists with +."
)
_EVERYONE = (
    "A rule cannot go through all agents. Look around with cell.agents_of or agents_within, or "
    "work out the number in advance() and pass it: shuffle_do('step', number)."
)
_BIRTH_AND_DEATH = "An agent is born with self.spawn(), and ends with its own remove()."

BY_OPCODE = {
    **dict.fromkeys(("BUILD_MAP", "BUILD_CONST_KEY_MAP", "BUILD_SET"), NO_TABLE),
    **dict.fromkeys(("PUSH_EXC_INFO", "BEFORE_WITH"), _NO_TRY),
    **dict.fromkeys(("STORE_GLOBAL", "DELETE_GLOBAL"), NO_GLOBAL),
    **dict.fromkeys(("IMPORT_NAME",), _NO_IMPORT),
    **dict.fromkeys(("MATCH_CLASS", "MATCH_SEQUENCE", "MATCH_MAPPING"), _NO_MATCH),
    **dict.fromkeys(("DELETE_FAST", "DELETE_DEREF", "DELETE_ATTR"), "A rule cannot use del here."),
    "DICT_MERGE": "A rule cannot pass ** to a call. Name each keyword.",
    "UNPACK_EX": NO_STAR,
    "LOAD_BUILD_CLASS": "A rule cannot define a class. Define it at the top of the file.",
    "SEND": "A rule cannot use `yield from` or await. Write a loop that yields each item.",
    "FORMAT_WITH_SPEC": NO_FORMAT,
}

BY_MODEL_ATTRIBUTE = {
    **dict.fromkeys(("random", "rng"), f"A rule cannot use the model's generator. {_OWN_RANDOM}"),
    **dict.fromkeys(("agents", "agents_by_type"), _EVERYONE),
    **dict.fromkeys(("schedule", "deregister_agent"), _BIRTH_AND_DEATH),
    "space": "A rule asks the space through its agent, as in self.count_within(Kind, r).",
    "time": "A rule reads the time as self.model.steps.",
}

BY_ATTRIBUTE = {
    "rng": f"A rule cannot use NumPy's generator. {_OWN_RANDOM}",
    "random": _OWN_RANDOM,
    "create_agents": "A rule makes an agent with self.spawn(), or with self.spawn(Kind).",
    "all_cells": "A rule cannot go through all cells. Take one: self.model.grid[x, y].",
    "connections": "Use cell.neighborhood, or self.model.grid[x + 1, y] for one direction.",
    # What Mesa and NetLogo call these things.
    **dict.fromkeys(("die", "hatch", "add_agent", "remove_agent", "place_agent"), _BIRTH_AND_DEATH),
    **dict.fromkeys(
        ("move_agent", "move_relative"), "An agent moves with move_to(place) or move_by(dx, dy)."
    ),
    **dict.fromkeys(
        ("neighbors", "get_neighbors", "iter_neighbors", "get_cell_list_contents"),
        "The agents around are self.cell.neighborhood.agents, and those here self.cell.agents.",
    ),
    **dict.fromkeys(
        ("get_neighbors_in_radius", "get_nearest_neighbors"),
        "Use self.agents_within(Kind, r), or self.nearest(Kind).",
    ),
    **dict.fromkeys(
        ("x", "y", "xcor", "ycor"),
        "The coordinates are cell.coordinate on a grid, and an agent's position in space.",
    ),
}


def for_outside(module: str, name: str) -> str:
    """Why a rule cannot use something from another library."""
    package = module.partition(".")[0]
    if "random" in module.split(".") or module == "_random" or name == "random":
        return f"A rule cannot use {module}.{name}. {_OWN_RANDOM}"
    if package == "numpy":
        return (
            f"A rule cannot use NumPy's {name}. For one number use math, min, max or abs. "
            "Work on whole arrays in the model's advance()."
        )
    if package == "builtins":
        if name in ("dict", "set", "frozenset"):
            return NO_TABLE
        if name in ("print", "breakpoint", "input"):
            return (
                f"A compiled rule cannot call {name}. Make the model with compiled=False for that."
            )
        return (
            f"A rule cannot use {name}(). The manual lists the built-ins that it can. {AS_PYTHON}"
        )
    return f"A rule cannot use {module}.{name}. Do that work in the model's advance(). {AS_PYTHON}"
