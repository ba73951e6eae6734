"""Dates as people and spreadsheets write them, in days since the start of 1970."""

import datetime
import re
from collections.abc import Iterable, Sequence

from mesa_predprey.errors import InputError, brief
from mesa_predprey.files.tabular.cells import is_missing
from mesa_predprey.files.tabular.numerals import is_number

_EPOCH = datetime.datetime(1970, 1, 1)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = (
    r"(?:,?[T ]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))?"
    r" ?(?P<half>[AP]M)? ?(?P<zone>Z|UTC|[+-]\d\d:?\d\d)?)?"
)
_NAME = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_FORMS = [
    re.compile(form + _CLOCK, re.IGNORECASE)
    for form in (
        r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
        r"(?P<year>\d{4})-(?P<month>\d\d)",
        r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4}|\d\d)",
        r"(?P<first>\d\d?)[-/](?P<next>\d\d?)[-/](?P<year>\d{4}|\d\d)",
        rf"(?:(?P<day>\d\d?)\.?[ -])?{_NAME},?[ -](?P<year>\d{{4}}|\d\d)",
        rf"{_NAME} (?P<day>\d\d?),? (?P<year>\d{{4}})",
    )
]
_RUN_TOGETHER = re.compile(r"(1[5-9]|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])?(\.0)?")
_TWO_YEARS = re.compile(r"(\d{4})[-/–](?:\d\d)?(\d\d)")
_REMEDY = "Write dates as 2024-03-31."


def is_date(cell: str) -> bool:
    return bool(_parts(cell))


def date_of(days: float) -> datetime.datetime:
    return _EPOCH + datetime.timedelta(seconds=round(days * 86_400))


def check_times(cells: Sequence[str]) -> None:
    """Refuse a column of times that would be misread, or that has neither numbers nor dates."""
    first = brief(cells[0])
    if len(cells) > 1 and all(map(_RUN_TOGETHER.fullmatch, cells)):
        raise InputError(
            f"{first} may be a date or a number. {_REMEDY} If these are numbers, count from 0."
        )
    if len(cells) > 1 and all(map(_is_season, cells)):
        raise InputError(
            f"{first} seems to name a season by its two years. Give each row one year, such as "
            f"{cells[0][:4]}, or a whole date."
        )
    if not (is_missing(cells[0]) or is_number(cells[0]) or is_date(cells[0])):
        raise InputError(f"{first} is not a number or a date. {_REMEDY}")


class Dates:
    """Reads a column's dates. One such as 31/03/2024 shows whether its days come first."""

    def __init__(self, cells: Iterable[str]) -> None:
        either_way = [parts for parts in map(_parts, cells) if "first" in parts]
        days = (key for p in either_way for key in ("first", "next") if int(p[key]) > 12)
        self._day = next(days, None)

    def read(self, cell: str) -> float:
        """The date in the cell, or an InputError."""
        if not (parts := _parts(cell)):
            raise InputError(f"{brief(cell)} is not a date. {_REMEDY}")
        if len(parts["year"]) == 2:
            raise InputError(f"{brief(cell)} does not tell its century. {_REMEDY}")
        if "first" in parts:
            if self._day is None and int(parts["first"]) != int(parts["next"]):
                raise InputError(f"{brief(cell)} may begin with the day or the month. {_REMEDY}")
            parts["day"] = parts.pop(self._day or "first")
            parts["month"] = parts.get("first") or parts["next"]
        month, hour = parts["month"].lower(), int(parts.get("hour", 0))
        if "half" in parts:
            hour = hour % 12 + 12 * (parts["half"].upper() == "PM")
        try:
            moment = datetime.datetime(
                int(parts["year"]),
                _MONTHS.index(month) + 1 if month in _MONTHS else int(month),
                int(parts.get("day", 1)),
                hour,
                int(parts.get("minute", 0)),
            )
        except ValueError:
            raise InputError(f"{brief(cell)} is not in the calendar. {_REMEDY}") from None
        seconds = (moment - _EPOCH).total_seconds() + float(parts.get("second", 0))
        return (seconds - _offset(parts.get("zone", "Z"))) / 86_400


def _parts(cell: str) -> dict[str, str]:
    cell = " ".join(cell.split())
    found = next(filter(None, (form.fullmatch(cell) for form in _FORMS)), None)
    return {key: text for key, text in found.groupdict().items() if text} if found else {}


def _is_season(cell: str) -> bool:
    years = _TWO_YEARS.fullmatch(cell)
    return years is not None and (int(years[1]) + 1) % 100 == int(years[2])


def _offset(zone: str) -> int:
    if zone[0] not in "+-":
        return 0
    return int(zone[0] + "1") * (3600 * int(zone[1:3]) + 60 * int(zone[-2:]))
