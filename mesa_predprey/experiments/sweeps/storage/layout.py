"""Where a folder's runs lie: in batches, or in format 1 each in files of its own."""

import os
import re
from pathlib import Path
from typing import TypeAlias

RunName: TypeAlias = tuple[str, int]  # the key of its point, and its replicate

KINDS = ("runs", "snapshots", "failures")
KEY = re.compile(r"[0-9a-f]{16}(?:r[0-9]+)?")

_SUFFIXES = {"runs": ".parquet", "snapshots": ".npz", "failures": ".json"}
_BATCH_SUFFIXES = _SUFFIXES | {"snapshots": ".zip"}
_RUN = re.compile(rf"({KEY.pattern})-(0|[1-9][0-9]*)\.\w+")
_BATCH = re.compile(r"batch-[0-9a-f]{16}\.\w+")


class Layout:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def path(self, kind: str, key: str, replicate: int) -> Path:
        """The file of a single run."""
        return self.folder / kind / f"{key}-{replicate}{_SUFFIXES[kind]}"

    def batch_path(self, kind: str, digest: str) -> Path:
        return self.folder / kind / f"batch-{digest}{_BATCH_SUFFIXES[kind]}"

    def listing(self, kind: str) -> set[RunName]:
        """The runs that have a file of this kind to themselves."""
        return {name for file in self.files(kind) if (name := run_named(file))}

    def batches(self, kind: str) -> list[Path]:
        return [self.folder / kind / file for file in self.files(kind) if is_batch(file)]

    def files(self, kind: str) -> list[str]:
        """The names of all that look like files of this kind, in order."""
        try:
            files = os.listdir(self.folder / kind)  # noqa: PTH208, as there may be a million
        except (FileNotFoundError, NotADirectoryError):
            return []
        suffixes = _SUFFIXES[kind], _BATCH_SUFFIXES[kind]
        return sorted(file for file in files if file.endswith(suffixes) and file[0] != ".")

    def snapshots_beside(self, file: str) -> Path:
        return self.folder / "snapshots" / snapshots_name(file)


def snapshots_name(file: str) -> str:
    """The name of the file that has the snapshots of the runs in `file`, if they took any."""
    suffixes = _BATCH_SUFFIXES if is_batch(file) else _SUFFIXES
    return file.rpartition(".")[0] + suffixes["snapshots"]


def run_named(file: str) -> RunName | None:
    found = _RUN.fullmatch(file)
    return (found[1], int(found[2])) if found else None


def is_batch(file: str) -> bool:
    return bool(_BATCH.fullmatch(file))
