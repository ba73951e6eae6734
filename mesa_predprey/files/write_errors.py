"""What to tell someone whose file or folder cannot be written."""

import contextlib
import errno
import os
from collections.abc import Iterator
from pathlib import Path

from mesa_predprey.errors import InputError

_REMEDIES = {
    errno.ENOSPC: "Make room on that disk.",
    errno.EDQUOT: "Delete files of your own on that disk, or ask for a larger quota.",
    errno.EFBIG: "Raise the limit on a file's size (ulimit -f), or use a disk that has none.",
    errno.EROFS: "Use a place on a disk that can be written, and copy any results there.",
    errno.ENOENT: "Use a folder that exists.",
    errno.ENOTDIR: "A part of that path is a file. Use another path.",
    errno.EEXIST: "A file has that name. Move it away, or use another name.",
    errno.EISDIR: "A folder has that name. Move it away, or use another name.",
    errno.ENAMETOOLONG: "Use a shorter name.",
}
_UNKNOWN = "Check that the disk is connected and has room."


def cannot(action: str, path: Path, error: OSError, *, may_be_open: bool = False) -> OSError:
    """An error of the same class, whose `strerror` gives the path, the cause and the remedy."""
    remedy = _REMEDIES.get(error.errno or 0, _UNKNOWN)
    if isinstance(error, PermissionError) or error.errno == errno.EBUSY:
        places = path.absolute(), *path.absolute().parents
        folder = next(filter(os.path.isdir, places), path.parent)
        remedy = f"Make the folder {folder} writable, or use another place."
        if may_be_open and os.access(folder, os.W_OK):
            remedy = (
                "If it is open in another program, such as a spreadsheet, close it there. "
                "If it is read-only, make it writable."
            )
    cause = error.strerror or str(error)
    return type(error)(error.errno, f"Cannot {action} {path}: {cause}. {remedy}")


def as_bad_input(error: OSError) -> Exception:
    """An InputError if the user named a place that will not do. A full disk stays an OSError."""
    is_the_place = error.errno in (
        *(errno.EROFS, errno.ENOENT, errno.ENOTDIR),
        *(errno.EEXIST, errno.EISDIR, errno.ENAMETOOLONG),
    )
    is_the_place |= isinstance(error, PermissionError)
    return InputError(error.strerror) if is_the_place else error


@contextlib.contextmanager
def adding_advice(advice: str) -> Iterator[None]:
    """Add to an error from `cannot` what has been kept, and how to go on."""
    try:
        yield
    except OSError as error:
        if error.filename or not error.strerror or advice in error.strerror:
            raise
        raise type(error)(error.errno, f"{error.strerror} {advice}") from error
