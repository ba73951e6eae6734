"""Where a sweep's files lie. Those of a run are named by its point and replicate."""

import os
import re
from pathlib import Path
from typing import TypeAlias

RunName: TypeAlias = tuple[str, int]

SUFFIXES = {"runs": ".parquet", "snapshots": ".npz", "failures": ".json"}
KEY = re.compile(r"[0-9a-f]{16}(?:r[0-9]+)?")
_STEM = re.compile(rf"({KEY.pattern})-(0|[1-9][0-9]*)")


class Layout:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def path(self, kind: str, key: str, replicate: int) -> Path:
        return self.folder / kind / f"{key}-{replicate}{SUFFIXES[kind]}"

    def listing(self, kind: str) -> set[RunName]:
        """The point keys and replicates that have a file of this kind."""
        return {name for name in self.contents(kind).values() if name}

    def contents(self, kind: str) -> dict[str, RunName | None]:
        """Each file with this kind's suffix, and the run that it is named for, if any."""
        try:
            files = os.listdir(self.folder / kind)  # noqa: PTH208, as there may be a million
        except (FileNotFoundError, NotADirectoryError):
            return {}
        suffix = SUFFIXES[kind]
        stems = {
            file: _STEM.fullmatch(file.removesuffix(suffix))
            for file in files
            if file.endswith(suffix) and not file.startswith(".")
        }
        return {file: (stem[1], int(stem[2])) if stem else None for file, stem in stems.items()}
