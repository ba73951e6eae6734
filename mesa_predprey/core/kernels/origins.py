"""Telling the user's own code from Python's and from installed libraries."""

import functools
import os
import site
import sys
import sysconfig
import traceback
from pathlib import Path
from types import FrameType

from mesa_predprey.errors import is_library

_INSTALL_FOLDERS = {"site-packages", "dist-packages"}


@functools.cache
def is_users_file(file: str) -> bool:
    """Whether `file` lies outside the libraries. An editable install's files do."""
    return not file.startswith("<frozen") and not any(
        _INSTALL_FOLDERS.intersection(path.parts) or _libraries().intersection(path.parents)
        for path in _spellings(file)
    )


def with_users_line(error: BaseException, opening: str = "") -> str:
    """An error's message, for where no traceback shows: after the user's line that led to it."""
    lines = [] if str(error).startswith('File "') else _users_lines(error)
    where = f'File "{lines[-1][0].f_code.co_filename}", line {lines[-1][1]}: ' if lines else ""
    return f"{where}{opening}{error}"


def users_traceback(error: BaseException) -> str | None:
    """A traceback of the user's own lines alone, or None if the error passed through none."""
    if not (lines := _users_lines(error)):
        return None
    stack = traceback.StackSummary.extract(iter(lines)).format()
    return "".join([*stack, *traceback.format_exception_only(error)]).rstrip()


def _users_lines(error: BaseException) -> list[tuple[FrameType, int]]:
    return [
        (frame, number)
        for frame, number in traceback.walk_tb(error.__traceback__)
        if is_users_file(file := frame.f_code.co_filename)
        and file[0] != "<"
        and not is_library(frame.f_globals.get("__name__"))
    ]


@functools.cache
def _libraries() -> set[Path]:
    folders = [
        *map(sysconfig.get_path, ("stdlib", "purelib", "platlib")),
        str(Path(os.__file__).parent),  # where the standard library really came from
        site.getusersitepackages(),
        *site.getsitepackages(),
    ]
    found = {path for folder in folders if folder for path in _spellings(folder)}
    # Windows lists the environment's own folder, which may be the project's as well.
    return found - _spellings(sys.prefix)


def _spellings(path: str) -> set[Path]:
    """Homebrew names its prefix by a link to the folder, and Nix links to each file in it."""
    return {Path(path).absolute(), Path(os.path.realpath(path))}
