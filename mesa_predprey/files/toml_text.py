"""TOML as people type and paste it."""

import re
import tomllib
from collections.abc import Iterable
from typing import Any

from mesa_predprey.errors import InputError, brief
from mesa_predprey.files.text import plain_name

MOST_MEGABYTES = 1

_DEEPEST_KEY = 100
_PIECES = re.compile(
    r'"{3}(?:[^\\]|\\[\s\S]|\\\Z)*?(?:"{3}|\Z)|"(?:[^"\\\n]|\\.)*"?'  # texts and comments stay
    r"|'{3}[\s\S]*?(?:'{3}|\Z)|'[^'\n]*'?|#.*"
    r"|(?P<space>[\xa0\u202f\u3000\u200b])"
    r"|(?P<word>[\w\u0300-\u036f-]+)(?P<is_key>(?=[^\S\n]*[=.\]]))?"
)
_HINTS = {
    r"^```": "Remove this line, and the like one at the end.",
    r"[“”„‘’]": "Use straight quotes.",
    r'"[^"]*\\': "Write a path with / or between single quotes.",
    r"=\s*-?\d+,\d+\s*([,}#]|$)": "Write numbers with a decimal point, and lists in [ ].",
    r"\b(True|False|TRUE|FALSE)\b": "Write true and false in small letters.",
    r"[=\[,]\s*-?\.\d": "Write a digit before the decimal point.",
    r"=\s*(\{\s*-?\d|\(\s*-?\d|[\d.]+\s*(-|–|to|\.\.|:)\s*\d)|\bfrom\W?\s*:": (
        "Write a range as { from = 0.1, to = 0.9 }, and a list in [ ]."
    ),
    r"=[\s\[]*(?!true|false)[A-Za-z]": "Put text between quotes.",
    r'^"[^"]*",?$': "Put a comma after each entry of a list.",
    "": "Mend the line; the file must be TOML.",
}


def parse_toml(content: str, origin: object) -> dict[str, Any]:
    """The document, or an InputError that names `origin` and the line."""
    if "." * _DEEPEST_KEY in "".join(_PIECES.sub("", content).split()):  # tomllib would take hours
        raise InputError(f"{origin} has a key of more than {_DEEPEST_KEY} parts. Mend the file.")
    content = _PIECES.sub(_as_toml, content)
    try:
        return tomllib.loads(content)
    except (ValueError, RecursionError) as error:
        cause = "Nested too deeply" if isinstance(error, RecursionError) else str(error)
    lines = content.rstrip().split("\n")
    found = re.search(r"at line (\d+)", cause)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip()[:1000]
    hint = next(hint for pattern, hint in _HINTS.items() if re.search(pattern, line))
    cause = cause.partition(" (at ")[0]
    raise InputError(f"{origin}, line {number}: {cause}: {brief(line)}. {hint}")


def respelt(table: dict[str, Any], known: Iterable[str]) -> dict[str, Any]:
    """The table, with each key that is a known name but for case or dashes spelt as that name."""
    spellings = {plain_name(name): name for name in known} | {name: name for name in known}
    result: dict[str, Any] = {}
    for key, value in table.items():
        name = spellings.get(key) or spellings.get(plain_name(key), key)
        if name in result:
            raise InputError(f"{name} is given twice, in two spellings. Remove one.")
        result[name] = value
    return result


def _as_toml(piece: re.Match[str]) -> str:
    """Text from a web page has no-break spaces, and TOML wants a Greek key between quotes."""
    if piece["is_key"] is not None and not piece[0].isascii():
        return f'"{piece[0]}"'
    return " " if piece["space"] else piece[0]
