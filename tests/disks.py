"""Disks that are full, read-only or without locks, and files that are open on Windows."""

import errno
import fcntl
import os
from pathlib import Path


def _error(code, *path):
    return OSError(code, os.strerror(code), *map(str, path))


def fail_writes(patch, folder, code=errno.ENOSPC, when=lambda path: True):
    """No file below `folder` can be begun, if `when` holds for its draft."""
    real = Path.open

    def open_(path, mode="r", *args, **options):
        if mode == "xb" and path.absolute().is_relative_to(folder) and when(path):
            raise _error(code, path)
        return real(path, mode, *args, **options)

    patch.setattr(Path, "open", open_)


def hold_open(patch, held):
    """`held` can be neither replaced, renamed nor removed."""

    def guarded(real):
        def call(*paths, **options):
            if held.exists() and held in (Path(path).absolute() for path in paths):
                raise _error(errno.EACCES, paths[0])
            return real(*paths, **options)

        return call

    for name in ("replace", "rename", "unlink"):
        patch.setattr(os, name, guarded(getattr(os, name)))
    patch.setattr("mesa_predprey.files.atomic._PAUSES", (0,))


def without_locks(patch, code=errno.ENOSYS):
    def flock(*_):
        raise _error(code)

    patch.setattr(fcntl, "flock", flock)
