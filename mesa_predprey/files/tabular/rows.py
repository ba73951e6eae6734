"""Delimited text as rows of cells that know their line."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from mesa_predprey.errors import InputError

DELIMITERS = (";", "\t", ",", "|", " ")

_END = "\ufeff"  # no decoded text holds it; an unclosed quote swallows it
_EXCEL_HINT = re.compile(r'\A"?sep=.?"?[,;\t]*$', re.IGNORECASE | re.MULTILINE)


class Row(NamedTuple):
    """`cells` has no empty ones at its end, but `length` counts those too."""

    line: int
    cells: list[str]
    length: int = 0
    text: str = ""

    @property
    def quoted(self) -> bool:
        """Whether the first cell stood between quotes."""
        return self.text.lstrip().startswith('"')

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def indent(self) -> int:
        return next((index for index, cell in enumerate(self.cells) if cell), 0)

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def between(self, start: int, end: int) -> list[str]:
        cells = self.cells[start:end]
        return cells + [""] * (end - start - len(cells))


def all_rows(content: str, delimiter: str, path: Path) -> Iterator[Row]:
    """A row for every line that is not blank, even if all its cells are empty."""
    lines = io.StringIO(_EXCEL_HINT.sub("", content))
    text = ""

    def remembered() -> Iterator[str]:
        nonlocal text
        for text in lines:
            yield text.replace("\t", " ").strip(" \n") + "\n" if delimiter == " " else text

    reader = csv.reader(
        itertools.chain(remembered(), [_END]), delimiter=delimiter, skipinitialspace=True
    )
    line = 1
    try:
        for raw in reader:
            if raw == [_END]:
                return
            if raw and raw[-1].endswith(_END):
                raise csv.Error
            cells = [cell.strip().strip("\u200b") for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            length = len(raw) or _spaced_cells(text)
            if length:
                yield Row(line, cells, length, text.rstrip("\n"))
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{path}, line {line}: a quote is never closed, or a cell is far too long. Mend it."
        ) from None


def _spaced_cells(text: str) -> int:
    """How many empty cells a line of spaces holds."""
    return text.count(" ") + 1 if " " in text else 0


def split_rows(content: str, delimiter: str, path: Path) -> Iterator[Row]:
    """The rows that have something in them."""
    return (row for row in all_rows(content, delimiter, path) if row.cells)
