"""One writer to a folder at a time."""

import contextlib
import errno
import os
import re
import socket
import sys
from collections.abc import Iterator
from pathlib import Path

import psutil

from mesa_predprey.errors import InputError
from mesa_predprey.files.write_errors import as_bad_input, cannot

if sys.platform == "win32":
    import msvcrt
else:
    import fcntl

LOCK_FILE = ".sweep.lock"  # for every kind of folder, so that a sweep of 0.1.0 honours it too
_NOTE = re.compile(r"\.writer\.(?P<host>.+)\.(?P<process>[0-9]{1,9})")


def try_lock(descriptor: int) -> bool | None:
    """Lock an open file until it is closed. False if another has it; None if the disk cannot."""
    try:
        if sys.platform == "win32":
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return False if error.errno in (errno.EAGAIN, errno.EACCES) else None
    return True


@contextlib.contextmanager
def folder_lock(folder: Path, writer: str) -> Iterator[None]:
    """Hold `folder` for a `writer`, such as "sweep", or raise InputError.

    The lock ends with the process, however that ends.
    """
    with contextlib.ExitStack() as stack:
        try:
            descriptor = _open(folder / LOCK_FILE)
            stack.callback(os.close, descriptor)
            is_locked = try_lock(descriptor)
            if is_locked is False:
                raise _busy(folder, writer)
            if is_locked:
                stack.callback(_unlock, descriptor)
            own = None if is_locked else stack.enter_context(_note_left(folder, writer))
            _heed_notes(folder, writer, own)
        except OSError as error:
            raise as_bad_input(cannot("write in", folder, error)) from error
        yield


def _open(path: Path) -> int:
    try:
        return os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    except PermissionError:
        if not (path.exists() and os.access(path.parent, os.W_OK)):
            raise
        return os.open(path, os.O_RDONLY)  # a colleague's file, in a folder that both may write


def _unlock(descriptor: int) -> None:
    """Closing is not enough: a forked child shares the lock, and Windows takes its time."""
    with contextlib.suppress(OSError):
        if sys.platform == "win32":
            msvcrt.locking(descriptor, msvcrt.LK_UNLCK, 1)
        else:
            fcntl.flock(descriptor, fcntl.LOCK_UN)


# Some network disks have no locks. There a writer leaves a note with its machine and process, and
# only then looks for the notes of others, so that two who start together cannot both go on.


@contextlib.contextmanager
def _note_left(folder: Path, writer: str) -> Iterator[Path]:
    note = folder / f".writer.{_host()}.{os.getpid()}"
    try:
        note.touch(exist_ok=False)
    except FileExistsError:
        raise _busy(folder, writer, note) from None
    try:
        yield note
    finally:
        with contextlib.suppress(OSError):
            note.unlink()


def _heed_notes(folder: Path, writer: str, own: Path | None) -> None:
    for note in folder.glob(".writer.*"):
        if note != own and (other := _NOTE.fullmatch(note.name)):
            if other["host"] != _host() or _is_running(int(other["process"])):
                raise _busy(folder, writer, note)
            note.unlink(missing_ok=True)


def _host() -> str:
    return re.sub(r"[^\w.-]", "_", socket.gethostname()) or "_"


def _is_running(process: int) -> bool:
    try:
        return psutil.Process(process).status() != psutil.STATUS_ZOMBIE
    except psutil.Error as error:
        return not isinstance(error, psutil.NoSuchProcess)


def _busy(folder: Path, writer: str, note: Path | None = None) -> InputError:
    message = f"Another {writer} is writing to {folder}. Wait for it, or choose a new folder."
    if note and (other := _NOTE.fullmatch(note.name)):
        message += (
            f" It is process {other['process']} on {other['host']}, and the disk has no locks "
            f"that would show its end. If it has ended, delete {note}."
        )
    return InputError(message)
