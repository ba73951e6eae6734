"""A TIFF or GeoTIFF with one band."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import TiffImagePlugin

from mesa_predprey.errors import InputError
from mesa_predprey.files.landscapes.nodata import equals_nodata
from mesa_predprey.files.landscapes.png import decoding
from mesa_predprey.files.landscapes.tiff_samples import Tag, read_samples
from mesa_predprey.files.reading import Reading

_PIXEL_SCALE, _TRANSFORMATION, _GDAL_METADATA, _GDAL_NODATA = 33550, 34264, 42112, 42113
_OVERVIEW, _MASK = 1, 4
_MOST_PAGES = 64

_KINDS = {1: "u", 2: "i", 3: "f"}  # by sample format
_FROM_WHITE = 0
_PLAIN = "Convert it, as with gdal_translate -b 1 -ot Float32 -co COMPRESS=DEFLATE."


def read_tiff(reading: Reading) -> NDArray[np.float64]:
    """The values indexed [x, y] with north at the highest y, and NaN for NODATA."""
    reading.allow("a TIFF")
    with decoding(reading, "TIFF"):
        tags, *others = _pages(reading)
        kind = _checked_type(tags, others, reading)
        values = _band(tags, kind, reading)
        if _GDAL_NODATA in tags:
            reading.declared_nodata = float(str(tags[_GDAL_NODATA]).strip("\0").replace(",", "."))
        missing = np.isnan(values) | equals_nodata(values, reading.declared_nodata)
        if missing.any():
            row, column = np.unravel_index(missing.argmax(), missing.shape)
            found = f"{values[row, column]:g} is the file's NODATA"
            reading.need_nodata(f"row {row + 1}, column {column + 1}", found)
        values[missing] = np.nan
        return _north_up(_unpacked(values, tags, reading), tags, reading)[::-1].T


def _pages(reading: Reading) -> list[Any]:
    pages: list[Any] = []
    with reading.path.open("rb") as file:
        start = file.read(8)
        order = start[:2]
        if 43 in start[2:4]:  # BigTIFF, which Pillow knows only by its little-endian mark
            start = b"II+\0" + start[4:] + file.read(8)
        offset = TiffImagePlugin.ImageFileDirectory_v2(start, order).next
        while offset and len(pages) < _MOST_PAGES:
            pages.append(TiffImagePlugin.ImageFileDirectory_v2(start, order))
            file.seek(offset)
            pages[-1].load(file)
            offset = pages[-1].next
    return pages


def _checked_type(tags: Any, others: list[Any], reading: Reading) -> np.dtype[Any]:
    reading.check_size((tags[Tag.ImageWidth], tags[Tag.ImageLength]))
    if (bands := tags.get(Tag.SamplesPerPixel, 1)) != 1:
        raise reading.error("", f"it has {bands} bands, and a landscape has one. {_PLAIN}")
    roles = [page.get(Tag.NewSubfileType, 0) for page in others]
    if any(role & _MASK for role in roles):
        raise reading.error("", "a mask marks its NODATA. Save it with a NODATA value instead.")
    if not all(role & _OVERVIEW for role in roles):
        raise reading.error("", "it has several pages, and a landscape has one. Save one alone.")
    form, bits = tags.get(Tag.SampleFormat, (1,))[0], tags.get(Tag.BitsPerSample, (1,))[0]
    if form not in _KINDS or bits not in (1, 8, 16, 32, 64):
        raise reading.error("", f"its {bits}-bit values cannot be read. {_PLAIN}")
    if tags.get(Tag.PhotometricInterpretation) == _FROM_WHITE:
        raise reading.error("", "it counts from white to black. Save it with 0 as black.")
    if 0 in tags.get(Tag.TileByteCounts, tags.get(Tag.StripByteCounts, ())):
        raise reading.error("", f"it is sparse, with some blocks left out. {_PLAIN}")
    if tags.get(Tag.Orientation, 1) != 1:
        raise reading.error("", "it is marked as turned or mirrored. Save it upright.")
    return np.dtype(f"{_KINDS[form]}{max(bits // 8, 1)}")


def _band(tags: Any, kind: np.dtype[Any], reading: Reading) -> NDArray[np.float64]:
    try:
        return read_samples(reading.path, tags, kind).astype(np.float64)
    except (OSError, KeyError) as error:
        raise InputError(
            f"{reading.path} is damaged, or is compressed in a way that cannot be read. {_PLAIN}"
        ) from error


def _unpacked(values: NDArray[np.float64], tags: Any, reading: Reading) -> NDArray[np.float64]:
    """Whole numbers often stand for others, by a scale and an offset."""
    found = dict(re.findall(r'role="(scale|offset)">([^<]*)<', str(tags.get(_GDAL_METADATA))))
    scale, offset = float(found.get("scale", 1)), float(found.get("offset", 0))
    if (scale, offset) == (1, 0):
        return values
    reading.remark(f"scaled by {scale:g} with an offset of {offset:g}, as the file says")
    return values * scale + offset


def _north_up(values: NDArray[np.float64], tags: Any, reading: Reading) -> NDArray[np.float64]:
    east, south = tags.get(_PIXEL_SCALE, (1, 1))[:2]
    if matrix := tags.get(_TRANSFORMATION):
        if matrix[1] or matrix[4]:
            raise reading.error("", "its grid is rotated. Turn it north up, as with gdalwarp.")
        east, south = matrix[0], -matrix[5]
    return values[:: -1 if south < 0 else 1, :: -1 if east < 0 else 1]
