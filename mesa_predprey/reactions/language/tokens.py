"""The words and signs of a reaction, however they were typed."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Literal, NamedTuple

from mesa_predprey.reactions.language.formulas import PI

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_AS_DIGITS = str.maketrans(_SUPERSCRIPTS, "0123456789")
_SPELLINGS = {
    "->": ("->", "-->", "=>", "–>", "—>", "−>", "→", "⟶", "⇒", "➔"),
    "<->": ("<->", "<-->", "<=>", "↔", "⇌", "⇄"),
    "^": ("^", "**", "ˆ"),
    "-": ("-", "−", "–", "‐", "‑"),
    "*": ("*", "×", "·", "⋅", "∗"),
    "/": ("/", "÷", "∕"),
    **{sign: (sign,) for sign in "+(),@∅"},
}
_SIGNS = {spelling: sign for sign, spellings in _SPELLINGS.items() for spelling in spellings}
_TOKEN = re.compile(  # left of the @, "2E+2B" has no power of ten in it
    rf"(?P<sign>{'|'.join(map(re.escape, sorted(_SIGNS, key=len, reverse=True)))})"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+(?![^@]*@))?)"
    rf"|(?P<power>[{_SUPERSCRIPTS}]+)"
    rf"|(?P<name>[^\W\d{_SUPERSCRIPTS}](?:[^\W{_SUPERSCRIPTS}]|[\u0300-\u036f])*)"
    r"|(?P<stray>[^\s\u200b])"
)


class Token(NamedTuple):
    kind: Literal["sign", "number", "name", "stray", "end"]
    text: str
    place: int


def plain(name: str) -> str:
    """A name as Python spells it, so that the micro sign and the Greek μ are one."""
    name = unicodedata.normalize("NFKC", name).strip()
    return PI if name == "π" else name


def tokens(text: str, start: int) -> Iterator[Token]:
    """The tokens from `start` on, and then one of the kind "end"."""
    for found in _TOKEN.finditer(text, start):
        word, place = found[0], found.start()
        match found.lastgroup:
            case "sign":
                yield Token("sign", _SIGNS[word], place)
            case "number":
                yield Token("number", word.replace("−", "-"), place)
            case "power":
                yield Token("sign", "^", place)
                yield Token("number", word.translate(_AS_DIGITS), place)
            case "name":
                yield Token("name", plain(word), place)
            case _:
                yield Token("stray", word, place)
    yield Token("end", "", len(text.rstrip()))
