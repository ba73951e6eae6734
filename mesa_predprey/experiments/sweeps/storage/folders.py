"""What the folders of sweeps and of studies have in common."""

import contextlib
import io
import itertools
import json
import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mesa_predprey.errors import InputError
from mesa_predprey.experiments.sweeps.planning.maps import Map
from mesa_predprey.experiments.sweeps.storage.layout import KINDS, Layout
from mesa_predprey.experiments.sweeps.storage.run_files import BadFile
from mesa_predprey.files.atomic import clear_drafts, write_file
from mesa_predprey.files.locks import folder_lock
from mesa_predprey.files.write_errors import as_bad_input, cannot

SET_ASIDE = "set-aside"

_RECORDS = {"experiment.json": "a sweep", "study.json": "a study", "run.json": "a single run"}
_MOST_NAMED = 20


@contextlib.contextmanager
def holding(folder: Path, writer: str, record: str, others: Sequence[str] = ()) -> Iterator[None]:
    """Make and lock the folder of a `writer`, such as "sweep", and clear what a killed one left.

    The file `record` describes such a folder, and `others` are further files that go into it.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
        names = sorted(path.name for path in folder.iterdir())
    except (FileExistsError, NotADirectoryError) as error:
        raise InputError(f"Not a folder: {folder}. Choose another for the results.") from error
    except OSError as error:
        raise as_bad_input(cannot("use the folder", folder, error)) from error
    ours = (*KINDS, "maps", *_RECORDS, *others)
    if record not in names and (taken := [name for name in names if name in ours]):
        kinds = (kind for name, kind in _RECORDS.items() if name in names)
        held = next(kinds, f"{taken[0]} but no {record}")
        raise InputError(
            f"{folder} holds {held}, so it is not the folder of a {writer}. Choose a new one."
        )
    with folder_lock(folder, writer):
        clear_drafts(folder, ours, is_held=True)
        for kind in (*KINDS, "maps"):
            clear_drafts(folder / kind, is_held=True)
        yield


def keep_maps(folder: Path, values: Iterable[Any]) -> None:
    """Keep a copy of each map among `values`."""
    for each in {value for value in values if isinstance(value, Map)}:
        path = folder / "maps" / f"{each.digest}.npy"
        np.save(content := io.BytesIO(), each.values)
        with contextlib.suppress(OSError):
            if path.read_bytes() == content.getbuffer():
                continue
        write_in(path, content.getvalue())


def set_aside(files: Layout, bad: Sequence[BadFile]) -> None:
    """Name bad files, and move their runs away. They may be another experiment's only copy."""
    folder = files.folder / SET_ASIDE
    if bad:
        warnings.warn(
            f"{first_few([error.finding for error in bad])} Such runs are computed again, and "
            f"the files are moved to {folder}.",
            stacklevel=2,
        )
    for error in bad:
        rows = files.folder / "runs" / f"{error.path.stem}.parquet"
        for path in filter(os.path.lexists, (rows, files.snapshots_beside(rows.name))):
            names = (f"{path.stem}{f'.{n}' if n else ''}{path.suffix}" for n in itertools.count())
            try:
                folder.mkdir(exist_ok=True)
                path.rename(next(folder / n for n in names if not os.path.lexists(folder / n)))
            except OSError as failure:
                raise cannot("move", path, failure, may_be_open=True) from failure


def first_few(findings: Sequence[str]) -> str:
    """Sentences on files, as one message can hold them."""
    more = len(findings) - _MOST_NAMED
    return " ".join([*findings[:_MOST_NAMED], *[f"There are {more:,} more."] * (more > 0)])


def write_in(path: Path, content: bytes) -> None:
    """Write a file in a folder that is held."""
    try:
        path.parent.mkdir(exist_ok=True)
    except OSError as error:
        raise cannot("make the folder", path.parent, error) from error
    write_file(path, content, tidy=False)  # drafts were cleared at the start


def write_json(path: Path, data: Any) -> None:
    write_in(path, json.dumps(data, indent=1).encode() + b"\n")
