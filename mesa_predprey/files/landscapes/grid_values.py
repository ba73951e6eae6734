"""The cells of a grid in text as numbers, with NaN where the file says that there is none."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.errors import InputError, brief
from mesa_predprey.files.landscapes.nodata import equals_nodata
from mesa_predprey.files.reading import Reading
from mesa_predprey.files.tabular.cells import is_missing
from mesa_predprey.files.tabular.numerals import Numerals
from mesa_predprey.files.tabular.rows import Row

_DECLARATION = re.compile(
    r"#? ?(?:no[_ -]?data(?:[_ ]value)?|null)[ :=,;]{1,9}([-+.,\deE]{1,400}|-?inf)", re.IGNORECASE
)


class CellReader:
    """Reads the cells of `rows` from column `start` on. A line of `above` may declare NODATA."""

    def __init__(
        self,
        rows: Sequence[Row],
        start: int,
        delimiter: str,
        above: Iterable[Row],
        reading: Reading,
    ) -> None:
        self._numerals = Numerals((cell for row in rows for cell in row.cells[start:]), delimiter)
        self._reading, self._nodata = reading, None
        for row in above:
            if found := _DECLARATION.fullmatch(" ".join(" ".join(row.cells).split())):
                try:
                    self._nodata = reading.declared_nodata = float(found[1].replace(",", "."))
                except ValueError:
                    continue

    def sites(self, rows: Sequence[Row], start: int, end: int) -> NDArray[np.float64]:
        """The values indexed [row, column]."""
        self._reading.check_size((end - start, len(rows)))
        values = np.empty((len(rows), end - start))
        for row, into in zip(rows, values, strict=True):
            into[:] = self.numbers(row, start, end)
        missing = equals_nodata(values, self._nodata)
        if missing.any():
            at, column = divmod(int(missing.argmax()), end - start)
            self._need_nodata(rows[at], start + column)
            values[missing] = np.nan
        return values

    def stream(self, rows: Sequence[Row]) -> NDArray[np.float64]:
        """The values of rows of any length, one after the other."""
        values = np.array([v for row in rows for v in self.numbers(row, 0, len(row.cells))])
        missing = equals_nodata(values, self._nodata)
        if missing.any():
            starts = np.cumsum([0, *(len(row.cells) for row in rows)])
            at = int(np.searchsorted(starts, missing.argmax(), side="right")) - 1
            self._need_nodata(rows[at], int(missing.argmax() - starts[at]))
            values[missing] = np.nan
        return values

    def numbers(self, row: Row, start: int, end: int) -> list[float]:
        cells = row.between(start, end)
        return self._numerals.read_plain(cells) or [
            self._number(cell, row.line, column) for column, cell in enumerate(cells, start + 1)
        ]

    def _number(self, cell: str, line: int, column: int) -> float:
        if cell.lower() == str(self._nodata):  # such as -inf
            return float(cell)
        if is_missing(cell):
            found = f"{brief(cell)} is not a number" if cell else "the cell is empty"
            self._reading.need_nodata(f"line {line}, column {column}", found)
            return math.nan
        try:
            return self._numerals.read(cell)
        except InputError as error:
            raise self._reading.error(f"line {line}, column {column}", str(error)) from None

    def _need_nodata(self, row: Row, column: int) -> None:
        self._reading.need_nodata(
            f"line {row.line}, column {column + 1}", f"{row.cell(column)} is the file's NODATA"
        )
