"""A landscape on the command line: its file, then any options, as in `prey.asc,nodata=0`."""

import os
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.cli.notices import plain_notices
from mesa_predprey.files.landscapes.reader import OPTION, read_field, typed_options


def names_landscape(text: str) -> bool:
    """Whether `text` names a file, where a number could stand too."""
    return Path(_split(text)[0]).suffix[1:].isalpha()


def read_landscape(text: str) -> NDArray[np.float64]:
    """The array that `text` names. It prints the size, and what was skipped or guessed."""
    file, *pairs = _split(text)
    with plain_notices():
        return read_field(file, **typed_options(file, pairs))


def _split(text: str) -> list[str]:
    """The file, and then each option's name and value."""
    return [text] if os.path.lexists(text) else OPTION.split(text)
