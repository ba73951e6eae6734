"""The reading of one file: what the user has settled, and what was skipped or guessed."""

import dataclasses
import logging
import math
import numbers
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import cast

import numpy as np

from mesa_predprey.errors import InputError, brief, unknown

MOST_SITES = 4096 * 4096
LAYOUTS = ("grid", "xyz")
SAY_NODATA = "say what such sites stand for, as with nodata=0"

_LOG = logging.getLogger("mesa_predprey.files")
_MOST_LISTED = 5


@dataclasses.dataclass(frozen=True)
class Options:
    """The options of `read_field`."""

    black: float = 0.0
    white: float = 1.0
    nodata: float | None = None
    header: bool | None = None
    index: bool | None = None
    trim: bool | None = None
    layout: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        for name in ("black", "white") if self.nodata is None else ("black", "white", "nodata"):
            value = getattr(self, name)
            if not isinstance(value, numbers.Real) or not abs(cast(float, value)) < 1e308:
                raise InputError(f"{name} must be a number, not {brief(value)}.")
        for name in ("header", "index", "trim"):
            value = getattr(self, name)
            if not isinstance(value, bool | np.bool_ | None):
                raise InputError(f"{name} must be true or false, not {brief(value)}.")
            object.__setattr__(self, name, None if value is None else bool(value))
        if not isinstance(self.layout, str | None) or self.layout not in (None, *LAYOUTS):
            raise unknown("layout", self.layout, LAYOUTS)
        if not isinstance(self.sheet, str | None):
            raise InputError(f"sheet must be the name of a sheet, not {brief(self.sheet)}.")


class Reading:
    """Keeps the account of a file, which `finish` gives once the file is known to be readable."""

    def __init__(self, path: Path, options: Options | None = None) -> None:
        self.path, self.options = path, options or Options()
        self.declared_nodata: float | None = None
        self._skipped: list[str] = []
        self._remarks: list[str] = []
        self._guesses: list[str] = []

    def allow(self, kind: str, *names: str) -> None:
        """Refuse the options, other than `names`, that mean nothing for this `kind` of file."""
        for field in dataclasses.fields(Options):
            if field.name in ("nodata", *names):
                continue
            if getattr(self.options, field.name) != field.default:
                if field.name in ("black", "white"):
                    raise InputError(
                        f"{self.path} holds its own values. Leave out black and white."
                    )
                raise InputError(f"{self.path} is {kind}. Leave out {field.name}.")

    def skip(self, what: str, places: Sequence[int] = (), unit: str = "line") -> None:
        """Note a part of the file that holds no values."""
        if places:
            self._skipped.append(f"{what} ({listed(unit, places)})")

    def remark(self, text: str) -> None:
        self._remarks.append(text)

    def guess(self, place: str, text: str) -> None:
        self._guesses.append(self._at(place, text))

    def error(self, place: str, text: str) -> InputError:
        return InputError(self._at(place, text))

    def need_nodata(self, place: str, found: str) -> None:
        """Refuse a site that has no value, unless the user has said what it stands for."""
        if self.options.nodata is None:
            raise self.error(place, f"{found}. Put a number there, or {SAY_NODATA}.")

    def check_size(self, shape: tuple[int, ...]) -> None:
        if len(shape) != 2 or min(shape) < 1:
            raise InputError(
                f"{self.path} holds an array of shape {shape}. It must be (width, height)."
            )
        if math.prod(shape) > MOST_SITES:
            raise InputError(
                f"{self.path} has {shape[0]:,} × {shape[1]:,} sites, past the limit of "
                f"{MOST_SITES:,}. Use a smaller one."
            )

    def finish(self, size: str) -> None:
        """Log what was read, and warn of each guess."""
        skipped = [f"skipped {', '.join(self._skipped)}"] if self._skipped else []
        _LOG.info("Read %s: %s.", self.path, "; ".join([size, *self._remarks, *skipped]))
        for guess in self._guesses:
            warnings.warn(guess, stacklevel=3)

    def _at(self, place: str, text: str) -> str:
        return f"{self.path}, {place}: {text}" if place else f"{self.path}: {text}"


def listed(unit: str, places: Sequence[int]) -> str:
    """'line 3', 'lines 1 to 6', or 'lines 1, 2, 7'."""
    if len(places) > 2 and list(places) == list(range(places[0], places[0] + len(places))):
        return f"{unit}s {places[0]} to {places[-1]}"
    more = f" and {len(places) - _MOST_LISTED:,} more" if len(places) > _MOST_LISTED else ""
    return f"{unit}{'s' * (len(places) > 1)} {', '.join(map(str, places[:_MOST_LISTED]))}{more}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
