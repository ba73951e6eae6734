"""A rate map or a starting field from a user's file."""

import dataclasses
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.errors import InputError, brief, unknown
from mesa_predprey.files.landscapes.geotiff import read_tiff
from mesa_predprey.files.landscapes.grid_text import parse_grid
from mesa_predprey.files.landscapes.nodata import filled
from mesa_predprey.files.landscapes.png import read_png
from mesa_predprey.files.reading import Options, Reading
from mesa_predprey.files.tabular.workbooks import WORKBOOK_SUFFIXES, read_sheet
from mesa_predprey.files.text import check_file, read_text

MOST_TEXT_MEGABYTES = 32
MOST_BINARY_MEGABYTES = 256

OPTIONS = tuple(field.name for field in dataclasses.fields(Options))
OPTION = re.compile(r",\s*([A-Za-z_-]+)\s*=")  # where one begins, in "prey.asc,nodata=0"
_TABLE_OPTIONS = ("header", "index", "trim", "layout")
_TRUTH = {"true": True, "yes": True, "false": False, "no": False}


def read_field(
    path: str | os.PathLike[str],
    *,
    black: float = 0.0,
    white: float = 1.0,
    nodata: float | None = None,
    header: bool | None = None,
    index: bool | None = None,
    trim: bool | None = None,
    layout: str | None = None,
    sheet: str | None = None,
) -> NDArray[np.float64]:
    """The values in a table, a raster, a picture or an NPY file, as an array indexed [x, y].

    The top row of a table or picture is the highest y, so that a model draws it the same way up.
    Coordinates in the file overrule that. Where the layout is in doubt, a warning says what was
    guessed, and which option settles it.

    Parameters
    ----------
    path
        A CSV, XLSX, ESRI ASCII, XYZ, GeoTIFF, greyscale PNG or NPY file.
    black, white
        The values of a PNG's two extremes.
    nodata
        The value for sites that have none. Without it, such sites are refused.
    header, index
        Whether a table's first row heads its columns, and its first column names its rows.
    trim
        Whether wholly empty rows and margins are skipped. If not, they are sites with no value.
    layout
        "grid" for a cell for each site, or "xyz" for a row of x, y and a value for each.
    sheet
        The name of a workbook's sheet.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"A landscape must be the path of a file, not {brief(path)}.")
    reading = Reading(Path(path), Options(black, white, nodata, header, index, trim, layout, sheet))
    check_file(reading.path, MOST_BINARY_MEGABYTES)
    reader = _READERS.get(reading.path.suffix.lower())
    if reader is None:
        raise InputError(
            f"{reading.path} is not a kind of file that can be read. "
            f"Save it as one of {', '.join(SUFFIXES)}."
        )
    field = filled(np.array(reader(reading), np.float64, order="C"), reading)
    reading.finish(f"{field.shape[0]:,} × {field.shape[1]:,} sites (width × height)")
    return field


def typed_options(file: str, pairs: Sequence[str]) -> dict[str, Any]:
    """The options of `read_field`, from names and values in turn, as someone has typed them."""
    options: dict[str, Any] = {}
    for name, text in zip(pairs[::2], map(str.strip, pairs[1::2]), strict=True):
        if name not in OPTIONS:
            raise unknown(f"option of {file}:", name, OPTIONS)
        if name in options:
            raise InputError(f"{name} is given twice for {file}. Remove one.")
        options[name] = text if name == "sheet" else _typed_value(text)
    return options


def _typed_value(text: str) -> Any:
    try:
        return float(text)
    except ValueError:
        return _TRUTH.get(text.lower(), text)


def _read_table(reading: Reading) -> NDArray[np.float64]:
    reading.allow("text", *_TABLE_OPTIONS)
    return parse_grid(read_text(reading.path, MOST_TEXT_MEGABYTES).content, reading)


def _read_workbook(reading: Reading) -> NDArray[np.float64]:
    reading.allow("a workbook", "sheet", *_TABLE_OPTIONS)
    return parse_grid(read_sheet(reading), reading, ",")


def _read_array(reading: Reading) -> NDArray[np.float64]:
    reading.allow("an array")
    path = reading.path
    try:  # mapped, so that a header that lies about the size allocates nothing
        array = np.lib.format.open_memmap(path, mode="r")
    except Exception as error:  # NumPy's header parser raises many kinds
        raise InputError(
            f"{path} is damaged, or is not an NPY file of plain numbers. "
            "Write it again with numpy.save."
        ) from error
    reading.check_size(array.shape)
    if array.dtype.kind not in "biuf":
        raise InputError(f"{path} holds values of type {array.dtype}. It must hold real numbers.")
    return array


_READERS = {
    **dict.fromkeys((".csv", ".tsv", ".txt", ".dat", ".asc", ".xyz"), _read_table),
    **dict.fromkeys(WORKBOOK_SUFFIXES, _read_workbook),
    **dict.fromkeys((".tif", ".tiff"), read_tiff),
    ".png": read_png,
    ".npy": _read_array,
}
SUFFIXES = tuple(_READERS)
