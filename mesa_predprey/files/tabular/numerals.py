"""Numbers as spreadsheets in different countries write them."""

import re
from collections.abc import Iterable

from mesa_predprey.errors import InputError, brief

_LOOK_ALIKES = str.maketrans({"−": "-", "’": "'", "\xa0": " ", "\u202f": " ", "\u2009": " "})
_PLAIN = re.compile(r"[0-9eE+., -]*")  # float() alone would take nan and 1_0
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3} ?%?")


def _numeral(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"\d*|[1-9]\d{{0,2}}(?:[{grouping}' ]\d{{3}})+"
    return re.compile(
        rf"(?P<sign>[+-]?)(?=[{decimal}]?\d)(?P<whole>{whole})(?:[{decimal}](?P<fraction>\d*))?"
        r"(?:[eE](?P<power>[+-]?\d{1,4}))?(?P<percent> ?%)?"
    )


_NUMERALS = {".": _numeral(".", ","), ",": _numeral(",", ".")}
_MARK_NAMES = {".": "point", ",": "comma"}


def is_number(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    cell = cell.translate(_LOOK_ALIKES)
    return any(numeral.fullmatch(cell) for numeral in _NUMERALS.values())


class Numerals:
    """Reads a file's numbers. Its first unambiguous one shows what its decimal mark is."""

    def __init__(self, cells: Iterable[str], delimiter: str) -> None:
        self._mark = next(filter(None, map(_evident_mark, cells)), None)
        self._point_may_group = delimiter == ";"

    def read_plain(self, cells: list[str]) -> list[float] | None:
        """A whole row at speed, or None if any cell needs the care of `read`."""
        text = " ".join(cells)
        if self._mark == "," and "." not in text:
            cells = [cell.replace(",", ".") for cell in cells]
        elif "." in text and self._mark != "." and (self._mark or self._point_may_group):
            return None
        try:
            return list(map(float, cells)) if _PLAIN.fullmatch(text) else None
        except ValueError:
            return None

    def read(self, cell: str) -> int | float:
        """The number in the cell, or an InputError."""
        text = cell.translate(_LOOK_ALIKES)
        unsettled = self._mark is None and ("," in text or self._point_may_group)
        if unsettled and _EITHER_WAY.fullmatch(text):
            raise InputError(
                f"{brief(cell)} may have a decimal mark or a thousands separator. "
                f"Write {re.sub('[.,]', '', text)}, or add a decimal place."
            )
        parts = _NUMERALS[self._mark or "."].fullmatch(text)
        if parts is None and self._mark and is_number(text):
            raise InputError(
                f"{brief(cell)} does not go with the decimal {_MARK_NAMES[self._mark]} "
                "of earlier numbers. Use one decimal mark throughout."
            )
        if parts is None:
            found = f"{brief(cell)} is not a number" if cell else "the cell is empty"
            raise InputError(f"{found}. Put a number there.")
        whole = parts["sign"] + re.sub(r"\D", "", parts["whole"])
        if parts.lastgroup == "whole" and len(whole) < 30:
            return int(whole)
        power = int(parts["power"] or 0) - (2 if parts["percent"] else 0)
        return float(f"{whole}.{parts['fraction'] or 0}e{power}")


def _evident_mark(cell: str) -> str | None:
    if "." not in cell and "," not in cell:
        return None
    cell = cell.translate(_LOOK_ALIKES)
    marks = [mark for mark, numeral in _NUMERALS.items() if numeral.fullmatch(cell)]
    return marks[0] if len(marks) == 1 else None
