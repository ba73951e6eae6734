"""One reaction, by recursive descent.

reaction = [label ":"] side "->" side "@" sum
side     = "0" | [count] species {"+" [count] species}
sum      = product {("+" | "-") product}
product  = signed {("*" | "/") signed}
signed   = ("+" | "-") signed | atom ["^" signed]
atom     = number | name | function "(" sum {"," sum} ")" | "(" sum ")"
"""

import functools
import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from mesa_predprey.errors import InputError, brief, unknown
from mesa_predprey.reactions.language.formulas import (
    FUNCTIONS,
    PI,
    TIME,
    Formula,
    Operation,
    evaluate,
    names_in,
    operation,
)
from mesa_predprey.reactions.language.network import Reaction
from mesa_predprey.reactions.language.tokens import Token, tokens

MOST_CHARACTERS = 500
MOST_OPERATIONS = 100
DEEPEST_NESTING = 20
LARGEST_EXPONENT = 100
LARGEST_COUNT = 1000

_LABEL = re.compile(r"\s*(\w[\w '-]*):")
_NOTHING = ("0", "∅", "Ø", "ø")
_EXAMPLE = '"prey -> 2 prey @ r * prey"'
_USUAL_NAMES = {"ln": "log", "time": TIME, "minimum": "min", "maximum": "max"}


class Mistake(InputError):
    """A fault at an index into the reaction's text."""

    def __init__(self, message: str, place: int = 0) -> None:
        super().__init__(message)
        self.place = place


def parse_reaction(text: str, species: Sequence[str], parameters: Sequence[str]) -> Reaction:
    """The reaction that `text` spells with these names, or a Mistake."""
    if len(text) > MOST_CHARACTERS:
        raise Mistake(
            f"It has {len(text):,} characters, and the limit is {MOST_CHARACTERS}. "
            "Split it into several reactions.",
            MOST_CHARACTERS,
        )
    return _Parser(text, species, parameters).reaction()


class _Parser:
    def __init__(self, text: str, species: Sequence[str], parameters: Sequence[str]) -> None:
        self._text, self._species, self._parameters = text, species, parameters
        label = _LABEL.match(text)
        self._label = label[1].strip() if label else ""
        self._tokens = list(tokens(text, label.end() if label else 0))
        self._index = self._depth = self._operations = 0

    def reaction(self) -> Reaction:
        self._check_outline()
        reactants = self._side("->")
        products = self._side("@")
        start = self._next.place
        rate = self._sum()
        if self._next.kind != "end":
            raise self._unexpected("an operator such as + or *")
        if reactants == products:
            raise Mistake("Both sides are the same, so it would change nothing. Mend or remove it.")
        rate_text = " ".join(self._text[start:].split())
        return Reaction(self._label, reactants, products, rate, rate_text)

    def _check_outline(self) -> None:
        opened = []
        for token in self._tokens:
            if token.kind == "stray":
                remedy = "Use round brackets." if token.text in "[]{}" else "Remove or replace it."
                raise Mistake(f"The sign {token.text!r} has no meaning here. {remedy}", token.place)
            if token.text == "<->":
                raise Mistake("Write the two directions as two reactions.", token.place)
            if token.text == "(":
                opened.append(token)
            elif token.text == ")":
                if not opened:
                    raise Mistake("This bracket was never opened. Add a ( before it.", token.place)
                opened.pop()
        if opened:
            raise Mistake("This bracket is never closed. Add a ) after it.", opened[-1].place)
        for sign, what in (("->", "arrow -> to its products"), ("@", "@ before its rate")):
            if not any(token.text == sign for token in self._tokens):
                raise Mistake(
                    f"It has no {what}. Write it like {_EXAMPLE}.", self._tokens[-1].place
                )

    # The two sides.

    def _side(self, end: str) -> dict[str, int]:
        side: dict[str, int] = {}
        is_nothing = self._next.text in _NOTHING and self._next.text not in self._species
        if is_nothing and self._tokens[self._index + 1].text == end:
            self._take()
        while not self._accept(end):
            if side and not self._accept("+"):
                raise self._unexpected(f"+ or {end}")
            count, name = self._count(), self._next
            if name.kind != "name":
                raise self._unexpected("a species")
            if name.text not in self._species:
                raise _unknown("species", name, self._species)
            side[name.text] = side.get(name.text, 0) + count
            self._take()
        return side

    def _count(self) -> int:
        if self._next.kind != "number":
            return 1
        token = self._take()
        self._accept("*")
        if not (float(token.text).is_integer() and 1 <= float(token.text) <= LARGEST_COUNT):
            raise Mistake(
                f"Individuals come in whole numbers from 1 to {LARGEST_COUNT:,}, not "
                f"{brief(token.text)}. For a fraction, write two reactions that share the rate.",
                token.place,
            )
        return int(float(token.text))

    # The rate.

    def _sum(self) -> Formula:
        formula = self._product()
        while sign := self._accept("+", "-"):
            formula = self._made(sign, sign.text, formula, self._product())
        return formula

    def _product(self) -> Formula:
        formula = self._factor()
        while sign := self._accept("*", "/"):
            operand = self._factor() if sign.text == "*" else self._signed()
            formula = self._made(sign, sign.text, formula, operand)
        return formula

    def _factor(self) -> Formula:
        """It takes `2prey` for a product. After / or ^ that would be ambiguous."""
        formula, name = self._signed(), self._next
        is_signed = isinstance(formula, Operation) and formula.name == "negative"
        number = formula.operands[0] if isinstance(formula, Operation) and is_signed else formula
        if isinstance(number, float) and name.kind == "name":
            return self._made(name, "*", formula, self._signed())
        return formula

    def _signed(self) -> Formula:
        if sign := self._accept("+", "-"):
            operand = self._nested(sign, self._signed)
            return operand if sign.text == "+" else self._made(sign, "negative", operand)
        base = self._atom()
        if not (sign := self._accept("^")):
            return base
        exponent = self._nested(sign, self._signed)
        if (size := _power_of(operation("^", base, exponent))) > LARGEST_EXPONENT:
            raise Mistake(
                f"The exponent comes to {size:g}, and the limit is {LARGEST_EXPONENT}. "
                "Use a smaller one.",
                sign.place,
            )
        return self._made(sign, "^", base, exponent)

    def _atom(self) -> Formula:
        token = self._next
        if self._accept("("):
            formula = self._nested(token, self._sum)
            self._close()
            return formula
        if token.kind not in ("number", "name"):
            raise self._unexpected("a number, a name or (")
        self._take()
        if token.kind == "number":
            return _finite(float(token.text), token)
        if token.text in FUNCTIONS:
            return self._call(token)
        if token.text in (known := [*self._species, *self._parameters, TIME, PI]):
            return token.text
        if self._next.text == "(":
            raise _unknown("function", token, FUNCTIONS)
        raise _unknown("name", token, known)

    def _call(self, function: Token) -> Formula:
        if not self._accept("("):
            raise self._unexpected(f"( after {function.text}")
        operands = [self._nested(function, self._sum)]
        while self._accept(","):
            operands.append(self._nested(function, self._sum))
        self._close()
        made = functools.partial(self._made, function, function.text)
        if (function.text in ("min", "max")) != (len(operands) > 1):
            wanted = "one argument" if operands[1:] else "two arguments or more"
            raise Mistake(f"{function.text} takes {wanted}, not {len(operands)}.", function.place)
        return functools.reduce(made, operands) if operands[1:] else made(operands[0])

    def _close(self) -> None:
        if not self._accept(")"):
            raise self._unexpected("an operator or )")

    def _nested(self, opening: Token, parse: Callable[[], Formula]) -> Formula:
        self._depth += 1
        if self._depth > DEEPEST_NESTING:
            raise Mistake(
                f"It is nested more than {DEEPEST_NESTING} deep. Simplify it.", opening.place
            )
        formula = parse()
        self._depth -= 1
        return formula

    def _made(self, token: Token, name: str, *operands: Formula) -> Formula:
        self._operations += 1
        if self._operations > MOST_OPERATIONS:
            raise Mistake(
                f"The rate has more than {MOST_OPERATIONS} operations. Simplify it.", token.place
            )
        if name == "/" and _value_of(operands[1]) == 0:
            raise Mistake("This divides by zero. Mend the number.", token.place)
        formula = operation(name, *operands)
        _finite(_value_of(formula) or 0.0, token)
        return formula

    # Reading on.

    @property
    def _next(self) -> Token:
        return self._tokens[self._index]

    def _take(self) -> Token:
        self._index += 1
        return self._tokens[self._index - 1]

    def _accept(self, *signs: str) -> Token | None:
        return self._take() if self._next.kind == "sign" and self._next.text in signs else None

    def _unexpected(self, wanted: str) -> Mistake:
        token = self._next
        found = "the end" if token.kind == "end" else brief(token.text)
        hint = " Write numbers with a decimal point." if token.text == "," else ""
        return Mistake(f"Expected {wanted}, but found {found}.{hint}", token.place)


def _unknown(kind: str, token: Token, known: Sequence[str]) -> Mistake:
    message = str(unknown(kind, token.text, known))
    usual = _USUAL_NAMES.get(token.text)
    if same := [name for name in known if name == usual or name.lower() == token.text.lower()]:
        message = f"Unknown {kind} {token.text!r}. Did you mean {same[0]!r}?"
    elif kind != "function":
        message += f" Or declare it in {'[species]' if kind == 'species' else '[parameters]'}."
    return Mistake(message, token.place)


def _value_of(formula: Formula) -> float | None:
    """The value of a formula that has only numbers."""
    with np.errstate(all="ignore"):
        return None if names_in(formula) else float(evaluate(formula, {}))


def _finite(number: float, token: Token) -> float:
    if not math.isfinite(number):
        raise Mistake(f"This comes to {number}, which is no finite number. Mend it.", token.place)
    return number


def _power_of(formula: Formula) -> float:
    """The largest exponent, where those of a power of a power multiply."""
    if not isinstance(formula, Operation):
        return 1
    inner = [_power_of(operand) for operand in formula.operands]
    if formula.name == "^":
        inner.append(inner[0] * abs(_value_of(formula.operands[1]) or 1))
    return max(inner)
