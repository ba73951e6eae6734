"""Writing a file so that it is whole or absent."""

import contextlib
import os
import re
import secrets
import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from mesa_predprey.files.locks import try_lock
from mesa_predprey.files.write_errors import as_bad_input, cannot

_DRAFT = re.compile(r"\.(?P<name>.+)\.[0-9a-f]{8}\.partial")
_NAME_IN_DRAFT = 56  # characters; of four bytes each, they still leave a draft a legal name
_ABANDONED_AFTER_SECONDS = 24 * 3600
_PAUSES = (0.02, 0.1, 0.3)  # a virus scanner or a backup holds a new file for a moment


@contextlib.contextmanager
def atomic_write(path: str | os.PathLike[str], *, tidy: bool = True) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` only once it is complete and on the disk.

    An OSError names `path` and the remedy. `tidy` first clears what killed writers left of the
    same file, which takes a look through its folder.
    """
    target, is_complete = Path(path), False
    if tidy:
        clear_drafts(target.parent, [target.name])
    try:
        with _draft_of(target) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
            if sys.platform == "win32":  # it renames no open file; elsewhere the lock must last
                file.close()
            is_complete = True
            _replace(Path(file.name), target)
    except OSError as error:
        raise cannot("write", target, error, may_be_open=is_complete) from error


def write_file(path: Path, content: bytes, *, tidy: bool = True) -> None:
    """`atomic_write`, for content that is at hand."""
    with atomic_write(path, tidy=tidy) as file:
        file.write(content)


def check_writable(path: Path) -> None:
    """Find out before long work if the folder of `path` takes no files."""
    try:
        with _draft_of(path):
            pass
    except OSError as error:
        raise as_bad_input(cannot("write", path, error)) from error


def remove_file(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise cannot("remove", path, error, may_be_open=True) from error


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise as_bad_input(cannot("make the folder", path, error)) from error


def clear_drafts(
    folder: Path, names: Iterable[str] | None = None, *, is_held: bool = False
) -> None:
    """Remove the drafts that killed writers left in `folder`, of the files `names` or of any.

    A live writer has its draft locked. On a disk without locks a draft must be a day old, unless
    the caller holds the folder's lock and so is the only one to write these files.
    """
    wanted = None if names is None else {name[:_NAME_IN_DRAFT] for name in names}
    with contextlib.suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            draft = _DRAFT.fullmatch(entry.name)
            if draft and (wanted is None or draft["name"][:_NAME_IN_DRAFT] in wanted):
                with contextlib.suppress(OSError):
                    _remove_if_abandoned(Path(entry), is_held)


def _remove_if_abandoned(draft: Path, is_held: bool) -> None:
    age = time.time() - draft.stat().st_mtime
    if sys.platform == "win32":  # it removes no open file, and a closed one is renamed at once
        if is_held or age > 60:
            draft.unlink()
        return
    with draft.open("r+b") as file:
        is_free = try_lock(file.fileno())
        if is_free or (is_free is None and (is_held or age > _ABANDONED_AFTER_SECONDS)):
            draft.unlink()


@contextlib.contextmanager
def _draft_of(target: Path) -> Iterator[BinaryIO]:
    for tries_left in (2, 1, 0):
        draft = target.parent / f".{target.name[:_NAME_IN_DRAFT]}.{secrets.token_hex(4)}.partial"
        try:
            with draft.open("xb") as file:
                # In the instant before it is locked, another writer may take it for abandoned.
                is_locked = sys.platform == "win32" or try_lock(file.fileno())
                if (is_locked is not False and draft.exists()) or not tries_left:
                    yield file
                    return
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()


def _replace(draft: Path, target: Path) -> None:
    for pause in _PAUSES:
        with contextlib.suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(pause)
    draft.replace(target)
