"""Telling the user's own code from Python's and from installed libraries."""

import functools
import os
import site
import sys
import sysconfig
import traceback
from pathlib import Path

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
    frames = [] if str(error).startswith('File "') else list(traceback.walk_tb(error.__traceback__))
    for frame, number in reversed(frames):
        file = frame.f_code.co_filename
        if (
            is_users_file(file)
            and file[0] != "<"
            and not is_library(frame.f_globals.get("__name__"))
        ):
            return f'File "{file}", line {number}: {opening}{error}'
    return f"{opening}{error}"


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
