"""A greyscale PNG, at its full depth."""

import contextlib
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from mesa_predprey.errors import InputError
from mesa_predprey.files.reading import MOST_SITES, SAY_NODATA, Reading

# Pillow keeps only the high byte of a 16-bit colour. Told the other byte order, it gives the low
# one; and it gives all four bytes of grey with alpha if it takes them for four channels.
_OTHER_BYTES = {"RGB;16B": "RGB;16L", "RGBA;16B": "RGBA;16L", "LA;16B": "RGBA"}


@contextlib.contextmanager
def decoding(reading: Reading, kind: str) -> Iterator[None]:
    """Turn whatever Pillow makes of a bad file into an InputError."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise InputError(
            f"{reading.path} has more sites than the limit of {MOST_SITES:,}. Use a smaller one."
        ) from None
    except Exception as error:  # its parsers raise many kinds
        raise InputError(
            f"{reading.path} is damaged, or is not a {kind} file. Save it again."
        ) from error


def read_png(reading: Reading) -> NDArray[np.float64]:
    """The values indexed [x, y], with NaN where the picture is transparent."""
    reading.allow("a picture", "black", "white")
    with decoding(reading, "PNG"):
        colours, alpha, brightest = _pixels(reading)
    clear = alpha == 0
    opaque = "so it has no one value. Save the picture in opaque greyscale"
    flaws = {
        f"coloured, {opaque}": (colours != colours[..., :1]).any(axis=2) & ~clear,
        f"partly transparent, {opaque}": (alpha < brightest) & ~clear,
    }
    if reading.options.nodata is None:
        flaws[f"transparent, which is NODATA. Make it opaque, or {SAY_NODATA}"] = clear
    for flaw, found in flaws.items():
        if found.any():
            row, column = np.unravel_index(found.argmax(), found.shape)
            raise reading.error("", f"the pixel in row {row + 1}, column {column + 1} is {flaw}.")
    levels, options = colours[..., 0].astype(np.float64), reading.options
    values = (options.black * (brightest - levels) + options.white * levels) / brightest
    values[clear] = np.nan
    return values[::-1].T


def _pixels(reading: Reading) -> tuple[NDArray[Any], NDArray[Any], int]:
    """Colours indexed [row, column, channel], their opacity, and the level of white."""
    with Image.open(reading.path, formats=["PNG"]) as picture:
        reading.check_size(picture.size)
        if getattr(picture, "n_frames", 1) > 1:
            reading.guess("", "only the first frame was read. Save that one by itself.")
        packing, key = str(picture.tile[0][3]), picture.info.get("transparency")
        if picture.mode.startswith("I"):
            pixels = np.asarray(picture)[..., None]
        elif packing in _OTHER_BYTES:
            pixels = _deep_pixels(reading, np.asarray(picture), packing)
        else:
            if packing in ("L;2", "L;4") and key is not None and key < 2 ** int(packing[-1]):
                picture.info["transparency"] = key * 255 // (2 ** int(packing[-1]) - 1)
            pixels = np.asarray(picture.convert("RGBA"))
            return pixels[..., :3], pixels[..., 3], 255
    if pixels.shape[2] in (2, 4):
        colours, alpha = pixels[..., :-1], pixels[..., -1]
    else:
        colours, alpha = pixels, np.where((pixels == key).all(axis=2), 0, 65_535)
    if packing in _OTHER_BYTES and not (colours % 257).any() and not (alpha % 257).any():
        return colours // 257, alpha // 257, 255  # eight bits in truth, and so to the last digit
    return colours, alpha, 65_535


def _deep_pixels(reading: Reading, high: NDArray[np.uint8], packing: str) -> NDArray[np.uint16]:
    with Image.open(reading.path, formats=["PNG"]) as picture:
        tile: Any = picture.tile[0]
        parts = (*tile[:3], _OTHER_BYTES[packing])
        make: Any = getattr(tile, "_make", tuple)  # a plain tuple before Pillow 11
        picture.tile = [make(parts)]
        low = np.asarray(picture)
    if packing == "LA;16B":
        high, low = low[..., ::2], low[..., 1::2]
    return high.astype(np.uint16) << 8 | low
