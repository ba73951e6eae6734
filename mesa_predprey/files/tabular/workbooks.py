"""A sheet of an Excel workbook, as the CSV text that has a line for each of its rows."""

import contextlib
import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from mesa_predprey.errors import InputError, brief, unknown
from mesa_predprey.files.reading import Reading
from mesa_predprey.files.text import MEGABYTE, check_file

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
MOST_MEGABYTES = 32
MOST_UNPACKED_MEGABYTES = 128
MOST_CELLS = 4_000_000


def read_sheet(reading: Reading) -> str:
    """The values that the spreadsheet stored. No formula is evaluated."""
    path = reading.path
    check_file(path, MOST_MEGABYTES)
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            f"{path} needs openpyxl. Install it, or this package's extra: pip install '.[xlsx]'. "
            "Or save the sheet as CSV."
        ) from None
    try:
        data = path.read_bytes()
        _check_unpacked_size(data, reading)
        with contextlib.ExitStack() as stack, warnings.catch_warnings(action="ignore"):
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=stored)
                for stored in (True, False)
            )
            stack.callback(values.close)
            stack.callback(formulas.close)
            name = _chosen_sheet(values, reading)
            rows = list(_stored_rows(values[name], formulas[name], reading))
    except InputError:
        raise
    except Exception as error:  # the zip, XML and workbook parsers each raise many kinds
        raise InputError(
            f"{path} is damaged, has a password, or is not an XLSX workbook. Save it again."
        ) from error
    while rows and not rows[-1]:
        rows.pop()
    width = max(map(len, rows), default=0)
    _check_cells(width * len(rows), reading)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(row + [""] * (width - len(row)) for row in rows)
    return text.getvalue()


def _check_unpacked_size(data: bytes, reading: Reading) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:  # it unpacks no more than a part declares
        size = sum(part.file_size for part in archive.infolist()) / MEGABYTE
    if size > MOST_UNPACKED_MEGABYTES:
        raise reading.error(
            "",
            f"it unpacks to {size:,.0f} MB, past the limit of {MOST_UNPACKED_MEGABYTES} MB. "
            "Save the sheet as CSV.",
        )


def _check_cells(count: int, reading: Reading) -> None:
    if count > MOST_CELLS:
        raise reading.error(
            "", f"the sheet spans more than the limit of {MOST_CELLS:,} cells. Save it as CSV."
        )


def _rows(sheet: Any, reading: Reading) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs state a wrong size
    count = 0
    for row in sheet.iter_rows():
        count += len(row) or 1
        _check_cells(count, reading)
        yield row


def _chosen_sheet(book: Any, reading: Reading) -> str:
    given, names = reading.options.sheet, [sheet.title for sheet in book.worksheets]
    if given is not None:
        if given not in names:
            raise reading.error("", str(unknown("sheet", given, names)))
        return given
    used = [
        sheet.title
        for sheet in book.worksheets
        if sheet.sheet_state == "visible" and any(map(len, _rows(sheet, reading)))
    ]
    if len(used) > 1:
        reading.guess(
            "",
            f"of the sheets {brief(used)}, the first was read. Keep only one, or for a "
            f"landscape name it, as with sheet={used[0]}.",
        )
    return str((used or names)[0])


def _stored_rows(values: Any, formulas: Any, reading: Reading) -> Iterator[list[str]]:
    results = set()
    for row, written in zip(_rows(values, reading), _rows(formulas, reading), strict=True):
        for cell, source in zip(row, written, strict=True):
            if source.data_type != "f":
                continue
            if cell.value is None and cell.data_type != "str":  # text may be empty
                raise reading.error(
                    f"cell {source.coordinate}",
                    "the formula has no stored value. Open the file in a spreadsheet, and save it.",
                )
            results.add(cell.value == 0)
        yield ["" if cell.value is None else " ".join(str(cell.value).split()) for cell in row]
    if results == {True}:
        reading.guess(
            "",
            "every formula has the stored value 0, as if none was ever calculated. Open the file "
            "in a spreadsheet, calculate it, and save it.",
        )
