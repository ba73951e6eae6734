"""Reactions that a visitor has typed, opened or been sent. They are data, and never Python."""

import contextlib
import re
import threading
import warnings
from collections.abc import Iterator
from typing import Any

from mesa_predprey.errors import InputError, brief
from mesa_predprey.reactions.classes import declared_model
from mesa_predprey.reactions.language.reader import read_network
from mesa_predprey.reactions.model import ReactionModel

_NAME, _ORIGIN = "my_reactions", "The text"
_CATCHING = threading.RLock()  # Python has one list of warnings for all threads


def check_reactions(text: Any) -> dict[str, Any]:
    """What is wrong or odd in the text, and on which line. Nothing is compiled."""
    try:
        with caught_warnings() as oddities:
            read_network(_NAME, _as_text(text), _ORIGIN)
    except InputError as error:
        return mistake_in_place(error)
    return {"mistake": "", "line": None, "warnings": oddities}


def mistake_in_place(error: Exception | str) -> dict[str, Any]:
    line = re.match(rf"{_ORIGIN}, line (\d+)", str(error))
    return {"mistake": str(error), "line": line and int(line[1]), "warnings": []}


def class_of_reactions(text: Any) -> type[ReactionModel]:
    with caught_warnings():  # `check_reactions` tells them
        return declared_model(_NAME, _as_text(text), _ORIGIN)


@contextlib.contextmanager
def caught_warnings() -> Iterator[list[str]]:
    """The list is filled when the block ends."""
    told: list[str] = []
    with _CATCHING, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield told
    told += [str(each.message) for each in caught if each.category is UserWarning]


def _as_text(text: Any) -> str:
    if not isinstance(text, str):
        raise InputError(f"Reactions are text, not {brief(text)}.")
    readable = text.encode(errors="replace").decode()  # JavaScript can send half a character
    return readable.removeprefix("\ufeff").replace("\r\n", "\n")
