"""A table in delimited text whose header names its columns, as a design's does."""

import contextlib
import io
import itertools
import re
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from mesa_predprey.errors import InputError, brief, unknown
from mesa_predprey.files.reading import Reading
from mesa_predprey.files.tabular.cells import counts_up, heads_notes, heads_row_names
from mesa_predprey.files.tabular.numerals import is_number
from mesa_predprey.files.tabular.rows import DELIMITERS, Row, all_rows, split_rows
from mesa_predprey.files.text import plain_name

_LINES_SEARCHED_FOR_HEADER = 100


class Table(NamedTuple):
    """Rows that have one cell for each of `names`. Mere row numbers are no `row_names`."""

    names: list[str]
    rows: list[Row]
    delimiter: str
    row_names: list[str] | None


class _Kind(NamedTuple):
    """What a table's rows and headings are, for messages."""

    row: str
    heading: str


_DESIGN = _Kind("run", "each column's parameter; for SALib, in the order of the problem")
_SERIES = _Kind("time", "each column")


@contextlib.contextmanager
def located(place: object) -> Iterator[None]:
    """Say where an InputError raised in this block comes from."""
    try:
        yield
    except InputError as error:
        if not place:
            raise
        raise InputError(f"{place}: {error}") from error.__cause__


def parse_table(content: str, reading: Reading, known: Collection[str], most_rows: int) -> Table:
    """The table under the line that names most of the `known` columns."""
    path, by_heading = reading.path, _by_heading(known)
    delimiter, header, rows = _header_and_rows(content, reading, by_heading, most_rows, _DESIGN)
    start = _count_name_columns(header, by_heading)
    with located(f"{path}, line {header.line}"):
        columns = _named_columns(header, rows, start, by_heading)
    unused = [i + 1 for i in range(start, len(header.cells)) if i not in columns.values()]
    reading.skip("notes or row numbers", unused, "column")
    names = _row_names(rows, start, reading)
    rows = [Row(row.line, [row.cell(i) for i in columns.values()]) for row in rows]
    return Table(list(columns), rows, delimiter, names)


def pick_columns(content: str, reading: Reading, wanted: Sequence[str], most_rows: int) -> Table:
    """The `wanted` columns, in that order, of a table that may have others too."""
    by_heading = _by_heading(wanted)
    delimiter, header, rows = _header_and_rows(content, reading, by_heading, most_rows, _SERIES)
    with located(f"{reading.path}, line {header.line}"):
        places = [column_named(name, header.cells) for name in wanted]
    for row in rows:
        if delimiter == " " and len(row.cells) < len(header.cells) and is_number(row.cells[0]):
            raise reading.error(
                f"line {row.line}",
                "a cell is missing, and spaces do not show which one. Write NA in its place.",
            )
    picked = [Row(row.line, [row.cell(place) for place in places]) for row in rows]
    return Table(list(wanted), picked, delimiter, None)


def column_named(name: str, headings: Sequence[str]) -> int:
    """The place of the heading that is `name`, or else is so but for case and spaces."""
    places = [i for i, heading in enumerate(headings) if heading == name]
    places = places or [i for i, h in enumerate(headings) if plain_name(h) == plain_name(name)]
    if not places:
        raise unknown("column", name, filter(None, headings))
    if len(places) > 1:
        raise InputError(f"the column {brief(name)} comes twice. Remove one.")
    return places[0]


def _by_heading(known: Collection[str]) -> dict[str, str]:
    return {plain_name(name): name for name in known} | {name: name for name in known}


def _header_and_rows(
    content: str, reading: Reading, by_heading: Collection[str], most_rows: int, kind: _Kind
) -> tuple[str, Row, list[Row]]:
    path = reading.path
    delimiter, found = _find_header(content, path, by_heading, kind)
    delimiter, header = _fitted(content, delimiter, found, path)
    rows, titles, others = list[Row](), list[int](), list[int]()
    for row in all_rows(content, delimiter, path):
        if row.line < header.line:
            titles.append(row.line)
        elif not row.cells or row.cells == found.cells or _is_comment(row, delimiter):
            others += [row.line] * (row.line > header.line)  # it comes again in joined files
        elif row.line > header.line:
            rows.append(row)
        if len(rows) > most_rows:
            raise InputError(f"{path} has more rows than the limit of {most_rows:,}. Split it up.")
    if not rows:
        raise InputError(f"{path} has no rows under its header. Add one for each {kind.row}.")
    reading.skip("titles", titles)
    reading.skip("empty rows, comments or further headers", others)
    if _lacks_corner(header, rows, delimiter, reading):
        header = header._replace(cells=["", *header.cells])
    for row in rows:
        if len(row.cells) > len(header.cells):
            raise reading.error(
                f"line {row.line}",
                f"{len(row.cells)} cells, but the header has {len(header.cells)}. "
                "Quote a cell that holds the separator, such as a number with a decimal comma.",
            )
    return delimiter, header, rows


def _is_comment(row: Row, delimiter: str) -> bool:
    if delimiter == " " and row.cells[0] == "#":
        return True
    return len(row.cells) == 1 and row.cells[0].startswith("# ")


def _find_header(
    content: str, path: Path, by_heading: Collection[str], kind: _Kind
) -> tuple[str, Row]:
    start = "".join(itertools.islice(io.StringIO(content), _LINES_SEARCHED_FOR_HEADER))

    def merit(candidate: tuple[str, Row]) -> tuple[int, ...]:
        delimiter, row = candidate
        headings = list(filter(None, (plain_name(cell.lstrip("#")) for cell in row.cells)))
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
        raise InputError(
            f"{path} is empty. Give it a header of names, and a row for each {kind.row}."
        )
    best = max(candidates, key=merit)
    if not merit(best)[0]:
        first = min(
            (row.line for _, row in candidates if not row.filled[0].startswith("#")), default=0
        )
        if any(row.line == first and all(map(is_number, row.filled)) for _, row in candidates):
            raise InputError(
                f"{path}, line {first}: the header is missing. Add a line above this one with "
                f"the name of {kind.heading}."
            )
    return best


def _fitted(content: str, delimiter: str, header: Row, path: Path) -> tuple[str, Row]:
    """The delimiter of the rows, where the header does not show it, and the header without a #."""
    below = itertools.islice(io.StringIO(content), header.line, None)
    line = next((line for line in below if line.strip() and not line.startswith("#")), "")
    if header.cells[0].startswith("#"):
        cells = [header.cells[0].lstrip("#").strip(), *header.cells[1:]]
        header = header._replace(cells=cells[delimiter == " " and not cells[0] :])
    if is_number(line.strip()):
        return delimiter, header
    if len(header.cells) == 1:  # the rows may have names
        named = re.fullmatch(r'("[^"]*"|\d+)([,\t ]) *([-+\d.e]+|true|false)\s*', line, re.I)
        if header.text.startswith("\t") and "\t" in line.strip():
            return "\t", header
        return (named[2] if named else delimiter), header
    for other in (delimiter, *DELIMITERS):  # NumPy writes whatever header it is given
        cells = line.split(other.strip(" ") or None)
        if len(cells) == len(header.cells) and all(is_number(cell.strip()) for cell in cells):
            return (other if delimiter not in line.strip() else delimiter), header
    return delimiter, header


def _lacks_corner(header: Row, rows: list[Row], delimiter: str, reading: Reading) -> bool:
    """Whether each row begins with a name that has no heading, as R's write.table has it."""
    width, names = len(header.cells) + 1, [row.cells[0] for row in rows]
    if not header.cells[0]:
        return False
    if any(row.length != width for row in rows) or all(len(row.cells) < width for row in rows):
        return False
    if all(row.quoted for row in rows) and header.quoted:
        return True
    has_points = any("." in cell for row in rows for cell in row.cells[1:])
    if delimiter == "," and all(map(is_number, names)) and not has_points:
        return False  # the extra cell may come from a decimal comma
    if not counts_up(names):
        reading.guess(
            f"line {header.line}",
            "each row has one cell more than the header, so the first was taken for the row's "
            "name. If that is right, head the column label.",
        )
    return True


def _count_name_columns(header: Row, by_heading: Collection[str]) -> int:
    for index, heading in enumerate(header.cells):
        is_names = not heading or heads_row_names(heading) or heading == "X"  # R's read.csv
        if not is_names or plain_name(heading) in by_heading or heading in by_heading:
            return index
    return 0


def _row_names(rows: list[Row], count: int, reading: Reading) -> list[str] | None:
    used = {i for row in rows for i, cell in enumerate(row.cells[:count]) if cell}
    reading.check_size((len(used) + 1, len(rows)))
    columns = {i: [row.cell(i) for row in rows] for i in sorted(used)}
    named = {i: cells for i, cells in columns.items() if not counts_up(cells)}
    reading.skip("row numbers", [i + 1 for i in columns if i not in named], "column")
    for index, cells in named.items():
        reading.remark(f"column {index + 1} names the rows")
        if all(map(is_number, cells)) and not all(map(str.isdigit, cells)):
            reading.guess(
                f"column {index + 1}",
                "the numbers were taken for the names of the rows. If they are values of a "
                "parameter, head the column with its name. If not, head it label.",
            )
    return [" ".join(filter(None, parts)) for parts in zip(*named.values(), strict=True)] or None


def _named_columns(
    header: Row, rows: list[Row], start: int, by_heading: dict[str, str]
) -> dict[str, int]:
    columns: dict[str, int] = {}
    used = {index for row in rows for index, cell in enumerate(row.cells) if cell}
    for index, heading in enumerate(header.cells[start:], start):
        heading = heading.lstrip("#").strip()
        name = by_heading.get(heading) or by_heading.get(plain_name(heading))
        if not heading:
            if index in used and not counts_up([row.cell(index) for row in rows]):
                raise InputError(f"column {index + 1} has no heading. Name it, or remove it.")
        elif name is None and not heads_notes(heading):
            # To skip it would hide a misspelt parameter.
            raise unknown("column", heading, dict.fromkeys(by_heading.values()))
        elif name and columns.setdefault(name, index) != index:
            raise InputError(f"the column {brief(name)} comes twice. Remove one.")
    return columns
