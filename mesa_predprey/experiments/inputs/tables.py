"""Delimited text as rows of cells that know their line."""

import contextlib
import csv
import io
import itertools
import re
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from mesa_predprey.core.errors import InputError, brief, unknown
from mesa_predprey.experiments.inputs.text import plain_name

DELIMITERS = (";", "\t", ",", "|", " ")

_LINES_SEARCHED_FOR_HEADER = 100
_NOTES = ("note", "notes", "comment", "comments", "remark", "remarks")
_END = "\ufeff"  # no decoded text holds it; an unclosed quote swallows it
_EXCEL_HINT = re.compile(r'\A"?sep=.?"?[,;\t]*$', re.IGNORECASE | re.MULTILINE)


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table(NamedTuple):
    """Rows that have one cell for each of `names`."""

    names: list[str]
    rows: list[Row]
    delimiter: str


@contextlib.contextmanager
def located(place: object) -> Iterator[None]:
    """Say where an InputError raised in this block comes from."""
    try:
        yield
    except InputError as error:
        if not place:
            raise
        raise InputError(f"{place}: {error}") from error.__cause__


def split_rows(content: str, delimiter: str, path: Path) -> Iterator[Row]:
    """The rows that are not blank, with trimmed cells and no empty ones at the end."""
    lines: Iterator[str] = io.StringIO(_EXCEL_HINT.sub("", content))
    if delimiter == " ":
        lines = (line.replace("\t", " ").lstrip() for line in lines)
    reader = csv.reader(itertools.chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True)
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
            if cells:
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{path}, line {line}: a quote is never closed, or a cell is far too long. Mend it."
        ) from None


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells number rows or columns, as pandas and R do when they write a table."""
    return any(list(cells) == [str(start + i) for i in range(len(cells))] for start in (0, 1))


def parse_table(content: str, path: Path, known: Collection[str], most_rows: int) -> Table:
    """The table under the line that names most of the `known` columns."""
    by_heading = {plain_name(name): name for name in known} | {name: name for name in known}
    delimiter, header = _find_header(content, path, by_heading)
    below = (row for row in split_rows(content, delimiter, path) if row.line > header.line)
    rows = list(itertools.islice(below, most_rows + 1))
    if len(rows) > most_rows:
        raise InputError(f"{path} has more rows than the limit of {most_rows:,}. Split it up.")
    # A header comes again where files were joined.
    rows = [row for row in rows if row.cells != header.cells and not _is_comment(row)]
    if not rows:
        raise InputError(f"{path} has no rows under its header. Add one for each run.")
    width = len(header.cells)
    for row in rows:
        if len(row.cells) > width:
            raise InputError(
                f"{path}, line {row.line}: {len(row.cells)} cells, but the header has {width}. "
                "Quote a cell that holds the separator, such as a number with a decimal comma."
            )
        row.cells.extend([""] * (width - len(row.cells)))
    with located(f"{path}, line {header.line}"):
        columns = _named_columns(header, rows, by_heading)
    rows = [Row(row.line, [row.cells[i] for i in columns.values()]) for row in rows]
    return Table(list(columns), rows, delimiter)


def _is_comment(row: Row) -> bool:
    return len(row.cells) == 1 and row.cells[0].startswith("# ")


def _find_header(content: str, path: Path, by_heading: Collection[str]) -> tuple[str, Row]:
    start = "".join(itertools.islice(io.StringIO(content), _LINES_SEARCHED_FOR_HEADER))

    def merit(candidate: tuple[str, Row]) -> tuple[int, ...]:
        delimiter, row = candidate
        headings = [plain_name(cell.lstrip("#")) for cell in row.cells if cell]
        matches = sum(heading in by_heading for heading in headings)
        if not matches:
            return 0, delimiter != " ", len(headings)
        # Spaces separate only where nothing else does: a title may mention parameters too.
        return 1, delimiter != " " or matches == len(headings), matches, -len(headings)

    candidates: list[tuple[str, Row]] = []
    for delimiter in DELIMITERS:
        with contextlib.suppress(InputError):  # a wrong delimiter may leave a quote open
            candidates.extend((delimiter, row) for row in split_rows(start, delimiter, path))
    if not candidates:
        raise InputError(f"{path} is empty. Give it a header of names, and a row for each run.")
    return max(candidates, key=merit)


def _named_columns(header: Row, rows: list[Row], by_heading: dict[str, str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for index, heading in enumerate(header.cells):
        heading = heading.lstrip("#").strip()
        if not heading:
            cells = [row.cells[index] for row in rows]
            if any(cells) and not counts_up(cells):
                raise InputError(f"column {index + 1} has no heading. Name it, or remove it.")
            continue
        name = by_heading.get(heading) or by_heading.get(plain_name(heading))
        if name is None and plain_name(heading) in _NOTES:
            continue
        if name is None:  # to skip it would hide a misspelt parameter
            raise unknown("column", heading, dict.fromkeys(by_heading.values()))
        if columns.setdefault(name, index) != index:
            raise InputError(f"the column {brief(name)} comes twice. Remove one.")
    return columns
