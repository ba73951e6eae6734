"""The error that bad input raises, and the wording that its messages share."""

import difflib
import sys
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """A name, value or file that cannot be used. The message gives the cause and the remedy."""


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one suggested."""
    names = list(known)
    typed = str(name).strip().lower()
    lower = {other.lower(): other for other in names}
    nearest = difflib.get_close_matches(typed, lower, n=1)
    nearest = nearest or [other for other in lower if typed and typed in other]
    hint = f" Did you mean {lower[nearest[0]]!r}?" if nearest else ""
    choices = f"Choose from: {', '.join(names)}." if names else "There is none to choose from."
    return InputError(f"Unknown {kind} {brief(name)}.{hint} {choices}")


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence, after a space, that suggests a name very like this one. Or else nothing."""
    nearest = difflib.get_close_matches(name, sorted(known), n=1, cutoff=0.65)
    return f" Did you mean {nearest[0]!r}?" if nearest else ""


def brief(value: object) -> str:
    """A value as a message quotes it: on one line, and short."""
    if getattr(value, "ndim", None) == 0 and hasattr(value, "item"):
        value = value.item()
    if isinstance(value, int) and value.bit_length() > 200:
        return "a number of over 60 digits"
    text = " ".join(repr(value).split())
    return text if len(text) <= 60 else text[:57] + "..."


def warn(message: str) -> None:
    """Warn at the user's own line, however deep in this package or in Mesa the cause shows."""
    frame, level = sys._getframe(), 1
    while frame.f_back and is_library(frame.f_globals.get("__name__", "")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def is_library(module: object) -> bool:
    """Whether the module of that name is ours or Mesa's, and so not a user's."""
    return str(module).partition(".")[0] in ("mesa_predprey", "mesa")
