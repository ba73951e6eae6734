"""Reading the files of one run: the only kind in format 1, and the snapshots in a batch."""

import hashlib
import io
import json
import zipfile
import zlib
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from mesa_predprey.errors import InputError

Arrays: TypeAlias = dict[int, dict[str, NDArray[Any]]]  # snapshots, by step and field

METADATA_KEY = b"mesa_predprey"
PARQUET_ERRORS = (pa.ArrowException, OSError, ValueError, LookupError, TypeError)
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, OSError, ValueError, EOFError, RuntimeError, KeyError)

_PROVENANCE_KINDS: dict[str, Any] = {
    "parameters": dict,
    "replicate": int,
    "seed": int,
    "model": str,
    "stop_reason": object,
}


class BadFile(InputError):
    """A file of runs is damaged, or is not what its name says."""

    def __init__(self, path: Path, fault: str) -> None:
        self.path, self.finding = path, f"{path} {fault}."
        super().__init__(self.finding)


def read_rows(path: Path) -> tuple[pa.Table, dict[str, Any]]:
    """A run's rows, and its provenance."""
    content = content_of(path)
    try:
        with pq.ParquetFile(pa.BufferReader(content), page_checksum_verification=True) as file:
            table = file.read(use_threads=False)
        about = json.loads(table.schema.metadata[METADATA_KEY])
        is_sound = (
            all(isinstance(about[key], kind) for key, kind in _PROVENANCE_KINDS.items())
            and isinstance(about.get("settings", {}), dict)
            and about.get("outline") in (None, _outline(table, about))
            and pa.types.is_integer(table["step"].type)
            and table["step"][-1].is_valid
        )
    except PARQUET_ERRORS as error:
        raise BadFile(path, "is damaged") from error
    if not is_sound:
        raise BadFile(path, "is damaged")
    return table.replace_schema_metadata(), about


def arrays_in(content: bytes, path: Path) -> Arrays:
    """A run's snapshots, from the NPZ file that is at `path` or inside it."""
    by_step: Arrays = {}
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for entry in archive.namelist():
                field, _, step = entry.removesuffix(".npy").rpartition("@")
                member = io.BytesIO(archive.read(entry))  # whole, so that its CRC is checked first
                array = np.lib.format.read_array(member, allow_pickle=False)
                by_step.setdefault(int(step), {})[field] = array
    except ZIP_ERRORS as error:
        raise BadFile(path, "is damaged") from error
    return by_step


def file_digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def content_of(path: Path) -> bytes:
    try:
        content = path.read_bytes()
    except (FileNotFoundError, IsADirectoryError) as error:
        raise BadFile(path, "is missing") from error
    except OSError as error:  # the file itself may well be sound
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Make it readable, or delete it, and the "
            "same command will repeat its runs."
        ) from error
    if not content:
        raise BadFile(path, "is empty")
    return content


def _outline(table: pa.Table, about: dict[str, Any]) -> str:
    """A digest of what Parquet's own checksums, which cover the values, leave out."""
    outline = [table.column_names, table.num_rows, about["stop_reason"]]
    return file_digest(json.dumps(outline).encode())
