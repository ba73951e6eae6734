"""A rate map or a starting field from a CSV, NPY or PNG file."""

import math
import numbers
import os
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from mesa_predprey.core.arrays import checked_array
from mesa_predprey.core.errors import InputError, brief
from mesa_predprey.experiments.inputs.grid_text import parse_grid
from mesa_predprey.experiments.inputs.text import check_file, read_text

MOST_SITES = 4096 * 4096
MOST_TEXT_MEGABYTES = 32
MOST_BINARY_MEGABYTES = 256

SUFFIXES = (".csv", ".tsv", ".txt", ".npy", ".png")
OPTIONS = ("black", "white")


def read_field(
    path: str | os.PathLike[str], *, black: float = 0.0, white: float = 1.0
) -> NDArray[np.float64]:
    """The values in a CSV, NPY or greyscale PNG file, as an array indexed [x, y].

    The top row of a CSV or PNG is the highest y, so that a model draws it the same way up. An NPY
    file is indexed [x, y] already. `black` and `white` are the values of a PNG's two extremes.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"A landscape must be the path of a file, not {brief(path)}.")
    for name, level in {"black": black, "white": white}.items():
        if not isinstance(level, numbers.Real) or not math.isfinite(level):
            raise InputError(f"{name} must be a number, not {brief(level)}.")
    path = Path(path)
    check_file(path, MOST_BINARY_MEGABYTES)
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path} is not a CSV, NPY or PNG file. Save it as one of these.")
    if suffix != ".png" and (black, white) != (0, 1):
        raise InputError(f"{path} holds its own values. Leave out black and white.")
    if suffix == ".npy":
        values = _read_array(path)
    elif suffix == ".png":
        levels, brightest = _read_picture(path)
        values = ((black * (brightest - levels) + white * levels) / brightest)[::-1].T
    else:
        values = parse_grid(read_text(path, MOST_TEXT_MEGABYTES).content, path)[::-1].T
    return checked_array(str(path), values, minimum=-math.inf)


def _check_size(path: Path, shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or 0 in shape:
        raise InputError(f"{path} holds an array of shape {shape}. It must be (width, height).")
    if math.prod(shape) > MOST_SITES:
        raise InputError(
            f"{path} has {shape[0]:,} × {shape[1]:,} sites, past the limit of {MOST_SITES:,}. "
            "Use a smaller one."
        )


def _read_array(path: Path) -> NDArray[Any]:
    try:  # mapped, so that a header that lies about the size allocates nothing
        array = np.lib.format.open_memmap(path, mode="r")
    except Exception as error:  # NumPy's header parser raises many kinds
        raise InputError(
            f"{path} is damaged, or is not an NPY file of plain numbers. "
            "Write it again with numpy.save."
        ) from error
    _check_size(path, array.shape)
    if array.dtype.kind not in "biuf":
        raise InputError(f"{path} holds values of type {array.dtype}. It must hold real numbers.")
    return array


def _read_picture(path: Path) -> tuple[NDArray[np.float64], int]:
    """Grey levels indexed [row, column], and the level of white."""
    try:
        with (
            warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning),
            Image.open(path, formats=["PNG"]) as picture,
        ):
            _check_size(path, picture.size)
            if picture.mode.startswith("I"):
                return np.asarray(picture, np.float64), 65_535
            pixels = np.asarray(picture.convert("RGBA"))
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise InputError(
            f"{path} has more sites than the limit of {MOST_SITES:,}. Use a smaller one."
        ) from None
    except (OSError, SyntaxError, ValueError) as error:
        raise InputError(f"{path} is damaged, or is not a PNG file. Save it again.") from error
    flaws = {
        "coloured": (pixels[..., 1:3] != pixels[..., :1]).any(axis=2),
        "transparent": pixels[..., 3] < 255,
    }
    for flaw, found in flaws.items():
        if found.any():
            row, column = np.unravel_index(found.argmax(), found.shape)
            raise InputError(
                f"{path}: the pixel in row {row + 1}, column {column + 1} is {flaw}, so it has "
                "no one value. Save the picture in opaque greyscale."
            )
    return pixels[..., 0].astype(np.float64), 255
