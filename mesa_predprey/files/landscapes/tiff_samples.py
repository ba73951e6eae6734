"""The samples of a TIFF's one band, exactly as they were written.

Pillow cannot open 64-bit samples, and gets the sign or byte order of some narrower ones wrong.
So it is shown each wide sample as a run of 8-bit pixels, and only unpacks them.
"""

import io
import struct
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image

Tag = ExifTags.Base

_LONG = 4
_DIFFERENCES, _FLOAT_DIFFERENCES = 2, 3
_KEPT = (
    Tag.ImageLength,
    Tag.Compression,
    Tag.StripOffsets,
    Tag.RowsPerStrip,
    Tag.StripByteCounts,
    Tag.TileLength,
    Tag.TileOffsets,
    Tag.TileByteCounts,
)


def read_samples(path: Path, tags: Any, kind: np.dtype[Any]) -> NDArray[Any]:
    """The samples indexed [row, column]."""
    size = kind.itemsize
    if size == 1:
        with Image.open(path, formats=["TIFF"]) as picture:
            return np.asarray(picture).astype(kind)
    width = tags[Tag.ImageWidth]
    block = tags.get(Tag.TileWidth, width)
    padded = -(-width // block) * block  # the last tile of a row is stored whole
    with Image.open(_as_bytes(path, tags, padded, size), formats=["TIFF"]) as picture:
        raw = np.asarray(picture).reshape(-1, block * size)
    order = "<" if tags.prefix == b"II" else ">"
    predictor = tags.get(Tag.Predictor) if tags.get(Tag.Compression, 1) != 1 else None
    samples: NDArray[Any]
    if predictor == _FLOAT_DIFFERENCES:  # of bytes, with the highest byte of every sample first
        planes = raw.cumsum(axis=1, dtype=np.uint8).reshape(-1, size, block)
        samples = planes.transpose(0, 2, 1).copy().view(kind.newbyteorder(">"))
    elif predictor == _DIFFERENCES:
        samples = raw.view(f"{order}u{size}").cumsum(axis=1, dtype=f"u{size}").view(kind)
    else:
        samples = raw.view(f"{order}{kind.kind}{size}")
    return samples.reshape(-1, padded)[:, :width]


def _as_bytes(path: Path, tags: Any, width: int, size: int) -> io.BytesIO:
    """The file's blocks under a new directory of tags, which calls them 8-bit grey."""
    entries = {tag: np.atleast_1d(tags[tag]) for tag in _KEPT if tag in tags}
    plain = {Tag.ImageWidth: width * size, Tag.BitsPerSample: 8, Tag.PhotometricInterpretation: 1}
    if Tag.TileWidth in tags:
        plain[Tag.TileWidth] = tags[Tag.TileWidth] * size
    entries |= {tag: np.array([value]) for tag, value in plain.items()}
    file = io.BytesIO(path.read_bytes())
    file.seek(0, io.SEEK_END)
    directory = struct.pack("<H", len(entries))
    for tag, values in sorted(entries.items()):
        place = values[0] if len(values) == 1 else file.tell()
        directory += struct.pack("<HHII", tag, _LONG, len(values), place)
        file.write(values.astype("<u4").tobytes())
    start = file.tell()
    file.write(directory + bytes(4))
    file.seek(0)
    file.write(b"II*\0" + struct.pack("<I", start))
    return file
