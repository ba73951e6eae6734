"""A rectangle of numbers in delimited text."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.errors import InputError
from mesa_predprey.experiments.inputs.numerals import Numerals, is_number
from mesa_predprey.experiments.inputs.tables import DELIMITERS, Row, counts_up, split_rows

_LINES_SAMPLED = 5


def parse_grid(content: str, path: Path) -> NDArray[np.float64]:
    """The numbers as they stand in the text: indexed [row, column], top row first."""
    delimiter = _delimiter(content, path)
    rows = [row for row in split_rows(content, delimiter, path) if not _is_comment(row)]
    rows, margin = _without_headings(rows)
    if not rows:
        raise InputError(f"{path} holds no numbers. Give it a row of them for each row of sites.")
    width = len(rows[0].cells)
    for row in rows:
        if len(row.cells) != width:
            raise InputError(
                f"{path}, line {row.line}: {len(row.cells)} cells, but line {rows[0].line} has "
                f"{width}. Give every row a number for each site."
            )
    if _starts_with_column_numbers(rows):
        raise InputError(
            f"{path}, line {rows[0].line}: 0, 1, 2, ... may be values or column numbers. "
            "Remove the line, or write its values with decimals."
        )
    numerals = Numerals((cell for row in rows for cell in row.cells), delimiter)
    grid = np.empty((len(rows), width))
    for row, values in zip(rows, grid, strict=True):
        if plain := numerals.read_plain(row.cells):
            values[:] = plain
            continue
        for column, cell in enumerate(row.cells):
            try:
                values[column] = numerals.read(cell)
            except InputError as error:
                place = f"{path}, line {row.line}, column {margin + column + 1}"
                raise InputError(f"{place}: {error}") from None
    return grid


def _delimiter(content: str, path: Path) -> str:
    """The one that makes numbers of the last lines, which no title disturbs."""
    lines = [line for line in content.split("\n") if any(map(str.isdigit, line))]
    sample = "\n".join(lines[-_LINES_SAMPLED:])

    def share_of_numbers(delimiter: str) -> float:
        try:
            cells = [c for row in split_rows(sample, delimiter, path) for c in row.cells if c]
        except InputError:  # a whole long line in one cell
            return 0
        return sum(map(is_number, cells)) / max(len(cells), 1)

    present = [delimiter for delimiter in DELIMITERS if delimiter in sample]
    # Split at its commas, 0,5;0,7 is mostly numbers too.
    certain = [delimiter for delimiter in ";\t" if any(delimiter in x.strip() for x in lines[-1:])]
    return max(certain or present or [","], key=share_of_numbers)


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith("#") and not row.cells[0].endswith(("!", "?", "N/A"))


def _without_headings(rows: list[Row]) -> tuple[list[Row], int]:
    """Drop titles, headings and empty margins. Also gives how many columns went."""
    width = max((sum(map(bool, row.cells)) for row in rows[-_LINES_SAMPLED:]), default=0)
    first = next((i for i, row in enumerate(rows) if not _is_title(row, width)), len(rows))
    heading, rows = rows[first - 1].cells if first else [], rows[first:]
    margin = min((_indent(row) for row in rows), default=0)
    if (
        rows
        and counts_up(rows[0].cells[margin + 1 :])
        and _are_named(rows[1:], rows[0].cells, margin)
    ):
        rows, margin = rows[1:], margin + 1
    elif _are_named(rows, heading, margin):
        margin += 1
    return [Row(row.line, row.cells[margin:]) for row in rows] if margin else rows, margin


def _are_named(rows: list[Row], heading: list[str], column: int) -> bool:
    """Whether the column holds names of rows, under a heading with an empty corner."""
    if not rows or len(heading) != len(rows[0].cells) or heading[column]:
        return False
    names = [row.cells[column] for row in rows]
    return counts_up(names) or not any(map(is_number, names))


def _indent(row: Row) -> int:
    return next(index for index, cell in enumerate(row.cells) if cell)


def _is_title(row: Row, width: int) -> bool:
    """A row of values with a slip in it must not pass for a title, and so vanish."""
    cells = [cell for cell in row.cells if cell]
    if is_number(cells[0]) or cells[0].lower().lstrip("-#") in ("nan", "na", "n/a", "inf"):
        return False
    return len(cells) != width or sum(map(is_number, cells)) * 2 < len(cells)


def _starts_with_column_numbers(rows: list[Row]) -> bool:
    first, *others = rows
    if not others or len(first.cells) < 3 or not counts_up(first.cells):
        return False
    return not any(cell.isdigit() for row in others for cell in row.cells)
