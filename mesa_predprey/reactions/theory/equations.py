"""The mean-field equations in SymPy, built from the checked formulas and never from text."""

import functools
import math
from types import SimpleNamespace
from typing import Any

import sympy
from sympy.printing.pretty.pretty import PrettyPrinter
from sympy.printing.pretty.pretty_symbology import greek_unicode
from sympy.printing.pretty.stringpict import prettyForm, stringPict

from mesa_predprey.reactions.language.formulas import (
    TIME,
    Formula,
    Operation,
    apply,
    evaluate,
    names_in,
)
from mesa_predprey.reactions.language.network import Network

_TEXT_WIDTH = 62
_DIFFUSION = sympy.Symbol("diffusion")


def _number(value: float) -> Any:
    return sympy.Integer(int(value)) if value.is_integer() and value < 1e9 else sympy.Float(value)


def _as_written(function: Any) -> Any:
    """SymPy's simplifications of these can take minutes, or raise."""
    return functools.partial(function, evaluate=False)


_SYMPY = SimpleNamespace(
    **{name: getattr(sympy, name) for name in ("pi", "sqrt")},
    **{name: _as_written(getattr(sympy, name)) for name in ("exp", "log", "sin", "cos", "tanh")},
    float64=_number,
    abs=_as_written(sympy.Abs),
    power=_as_written(sympy.Pow),
    minimum=_as_written(sympy.Min),
    maximum=_as_written(sympy.Max),
)
# SymPy cannot set its own Min and Max as text.
_FOR_SHOW = SimpleNamespace(
    **vars(_SYMPY) | {"minimum": sympy.Function("min"), "maximum": sympy.Function("max")}
)


def growth_of(network: Network) -> dict[str, Any]:
    """For each species, the sum of what the reactions do to its density."""
    terms = _terms(network, {name: sympy.Symbol(name) for name in _shown_names(network)}, _SYMPY)
    return {name: sympy.Add(*each) for name, each in terms.items()}


@functools.cache
def as_latex(network: Network, with_diffusion: bool, width: float = math.inf) -> list[str]:
    """The equations in LaTeX that Matplotlib reads too, broken into lines of about `width`."""
    symbols, shown = _ordered_symbols(network)
    spelt = {symbol: _latex_name(name) for symbol, name in shown.items()}
    lines = []
    for name, rows in _broken(network, with_diffusion, width).items():
        own = spelt[symbols[name]]
        names = spelt | {_DIFFUSION: rf"D_{{{own}}}\,\nabla^2 {own}"}
        for index, row in enumerate(rows):
            parts = [r"\qquad" if index else rf"\partial_t\,{own} ="]
            for sign, term, _ in row:
                parts += [sign, sympy.latex(term, symbol_names=names, mul_symbol=r"\,")]
            lines.append(" ".join(filter(None, parts)))
    return lines


@functools.cache
def as_text(network: Network, with_diffusion: bool) -> list[str]:
    """One block of text for each species, with fractions and powers set on several lines."""
    blocks = []
    for name, rows in _broken(network, with_diffusion, _TEXT_WIDTH).items():
        left, lines = f"∂{name}/∂t =", []
        for index, row in enumerate(rows):
            line = stringPict(" " * len(left) if index else left)
            for sign, _, picture in row:
                line = stringPict(*line.right(f" {sign} " if sign else " ", picture))
            lines += line.picture
        blocks.append("\n".join(line.rstrip() for line in lines))
    return blocks


def _expression(formula: Formula, symbols: dict[str, Any], xp: Any) -> Any:
    if not isinstance(formula, Operation):
        return evaluate(formula, symbols, xp)
    operands = [_expression(operand, symbols, xp) for operand in formula.operands]
    # Names that cancel, as in 9^(9^9 r/r), leave a number that no limit has been held to.
    is_unchecked = operands[-1].is_number and names_in(formula.operands[-1])
    if is_unchecked and formula.name in ("^", "exp", "sin", "cos", "tanh"):
        operands[-1] = sympy.UnevaluatedExpr(operands[-1])
    result = apply(formula.name, operands, xp)
    number, rest = result.as_coeff_Mul()
    is_long = number.is_Rational and max(abs(number.p), number.q) > 10**15
    return number.evalf() * rest if is_long else result


def _terms(network: Network, symbols: dict[str, Any], xp: Any) -> dict[str, list[Any]]:
    rates = [_expression(reaction.rate, symbols, xp) for reaction in network.reactions]
    return {
        name: [n * rate for n, rate in zip(row, rates, strict=True) if n]
        for name, row in zip(network.species_names, network.changes.tolist(), strict=True)
    }


def _broken(network: Network, with_diffusion: bool, width: float) -> dict[str, list[list[Any]]]:
    """Each equation's right side in rows of (sign, term, the term as text)."""
    symbols, shown = _ordered_symbols(network)
    equations = {}
    for name, rates in _terms(network, symbols, _FOR_SHOW).items():
        printer = _TextPrinter(shown | {_DIFFUSION: f"{name}_diffusion ∇²{name}"})
        terms = [term for rate in rates for term in rate.as_ordered_terms()]
        rows: list[list[Any]] = [[]]
        used = len(name) + 6
        for index, term in enumerate(terms + [_DIFFUSION] * with_diffusion or [sympy.S.Zero]):
            sign = "-" if term.could_extract_minus_sign() else "+" if index else ""
            term = -term if sign == "-" else term
            picture = printer._print(term)
            if index and used + picture.width() + 3 > width:
                rows.append([])
                used = len(name) + 6
            rows[-1].append((sign, term, picture))
            used += picture.width() + 3
        equations[name] = rows
    return equations


def _ordered_symbols(network: Network) -> tuple[dict[str, Any], dict[Any, str]]:
    """Symbols by name, and what each shows. SymPy sorts them: parameters first, as declared."""
    shown = _shown_names(network)
    symbols = {name: sympy.Symbol(f"s{index:03}") for index, name in enumerate(shown)}
    return symbols, {symbols[name]: shown[name] for name in shown}


class _TextPrinter(PrettyPrinter):
    """Shows each symbol as it is told to."""

    def __init__(self, shown: dict[Any, str]) -> None:
        super().__init__({"use_unicode": True})
        self._shown = shown

    def _print_Symbol(self, symbol: Any, bold_name: bool = False) -> Any:
        return prettyForm(self._shown.get(symbol, symbol.name))


def _shown_names(network: Network) -> dict[str, str]:
    """A parameter goes by its symbol if that could be a name, and a Greek name by its letter."""
    shown = {
        p.name: p.symbol if p.symbol.isidentifier() else greek_unicode.get(p.name, p.name)
        for p in network.parameters
    }
    return shown | {name: name for name in (*network.species_names, TIME)}


def _latex_name(name: str) -> str:
    base, _, index = name.partition("_")
    if len(base) == 1 and index:
        return f"{base}_{{{_latex_name(index)}}}"
    return name if len(name) == 1 and base else r"\mathrm{" + name.replace("_", r"\_") + "}"
