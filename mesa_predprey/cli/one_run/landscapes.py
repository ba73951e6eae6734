"""A landscape on the command line: its file, then any options, as in `prey.asc,nodata=0`."""

import os
import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.cli.notices import plain_notices
from mesa_predprey.errors import InputError, unknown
from mesa_predprey.files.landscapes.reader import OPTIONS, read_field

_OPTION = re.compile(r",\s*([A-Za-z_-]+)\s*=")
_TRUTH = {"true": True, "yes": True, "false": False, "no": False}


def names_landscape(text: str) -> bool:
    """Whether `text` names a file, where a number could stand too."""
    return Path(_split(text)[0]).suffix[1:].isalpha()


def read_landscape(text: str) -> NDArray[np.float64]:
    """The array that `text` names. It prints the size, and what was skipped or guessed."""
    file, *pairs = _split(text)
    options: dict[str, Any] = {}
    for name, value in zip(pairs[::2], pairs[1::2], strict=True):
        if name not in OPTIONS:
            raise unknown(f"option of {file}:", name, OPTIONS)
        if name in options:
            raise InputError(f"{name} is given twice for {file}. Remove one.")
        options[name] = value.strip() if name == "sheet" else _value(value.strip())
    with plain_notices():
        return read_field(file, **options)


def _split(text: str) -> list[str]:
    """The file, and then each option's name and value."""
    return [text] if os.path.lexists(text) else _OPTION.split(text)


def _value(text: str) -> Any:
    try:
        return float(text)
    except ValueError:
        return _TRUTH.get(text.lower(), text)
