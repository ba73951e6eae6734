"""A landscape in delimited text. Its layout is settled first, and then its cells are read."""

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.errors import brief
from mesa_predprey.files.landscapes.coordinates import coverage, placed
from mesa_predprey.files.landscapes.esri import read_ascii_grid
from mesa_predprey.files.landscapes.grid_headings import (
    Headed,
    count_name_columns,
    doubt_first_row,
    find_header,
)
from mesa_predprey.files.landscapes.grid_lines import (
    Lines,
    account_for_text,
    find_delimiter,
    sort_lines,
)
from mesa_predprey.files.landscapes.grid_values import CellReader
from mesa_predprey.files.reading import Reading, listed
from mesa_predprey.files.tabular.cells import (
    axis_of,
    heads_notes,
    heads_row_names,
    names_totals,
)
from mesa_predprey.files.tabular.numerals import is_number
from mesa_predprey.files.tabular.rows import Row, all_rows

MOST_LINES = 4_000_000

_ACROSS, _UP = ("x", "column"), ("y", "row")
# So many rows of three numbers do not list every site of a grid by chance.
_ROWS_BEYOND_CHANCE = 12
# Columns that are lettered as in a spreadsheet have an X and a Y that are no coordinates.
_ALPHABET_AROUND_XY = ("tuvwxy", "xyzaa")


def parse_grid(content: str, reading: Reading, delimiter: str | None = None) -> NDArray[np.float64]:
    """The values indexed [x, y], with NaN on the sites that the option `nodata` is to fill."""
    if content.count("\n") > MOST_LINES:
        raise reading.error("", f"it has more than the limit of {MOST_LINES:,} lines. Use NPY.")
    delimiter = delimiter or find_delimiter(content, reading)
    rows = list(all_rows(content, delimiter, reading.path))
    if (field := read_ascii_grid(rows, delimiter, reading)) is not None:
        return field
    lines = sort_lines(rows, reading)
    table = find_header(lines, reading)
    right = _checked_extent(table, reading)
    account_for_text(lines, table.titles, table.header, reading)
    cells = CellReader(table.body, table.left, delimiter, table.titles + lines.comments, reading)
    if (field := _read_named_points(table, right, cells, reading)) is not None:
        return field
    start = table.left + count_name_columns(table, reading)
    layout = reading.options.layout or ("xyz" if reading.path.suffix.lower() == ".xyz" else None)
    if layout != "xyz":
        table = doubt_first_row(table, start, reading)
    if start > table.left:  # whose decimal mark says nothing of the values'
        cells = CellReader(table.body, start, delimiter, table.titles + lines.comments, reading)
    if (field := _read_pivot(table, start, right, cells, reading)) is not None:
        return field
    _account_for_headings(table, start, reading)
    if layout == "xyz":
        if right - start != 3:
            raise reading.error("", f"{right - start} columns, not x, y and a value. Keep these.")
        return _read_points(table, {"x": start, "y": start + 1}, start + 2, cells, reading)
    body, start, right = _with_margins(table, lines, start, right, delimiter, reading)
    values = cells.sites(body, start, right)
    if layout is None and _are_points(values, reading):
        return _read_points(table, {"x": start, "y": start + 1}, start + 2, cells, reading)
    if layout is None:
        _doubt_narrow_table(table, start, right, delimiter, reading)
    return values[::-1].T


def _checked_extent(table: Headed, reading: Reading) -> int:
    """The end of the last column in use, which every row must reach."""
    longest = max(table.body, key=lambda row: len(row.cells))
    right, first = len(longest.cells), table.body[0]
    for row in table.body:
        if row.length < right:
            odd, other = (longest, first) if row is first else (row, longest)
            raise reading.error(
                f"line {odd.line}",
                f"{len(odd.cells)} cells, but line {other.line} has {len(other.cells)}. "
                "Give every row a number for each site.",
            )
    return right


def _read_named_points(
    table: Headed, right: int, cells: CellReader, reading: Reading
) -> NDArray[np.float64] | None:
    """A table whose header names two coordinates, with a row for each site."""
    if table.header is None or reading.options.layout == "grid":
        return None
    headings = dict(enumerate(table.header.cells[table.left :], table.left))
    axes = {axis: i for i, heading in headings.items() if (axis := axis_of(heading))}
    across, up = (next((a for a in pair if a in axes), None) for pair in (_ACROSS, _UP))
    if across is None or up is None:
        return None
    others = [index for index, heading in headings.items() if _may_head_values(heading)]
    columns, place = {across: axes[across], up: axes[up]}, f"line {table.header.line}"
    letters = "".join(headings.values()).lower()
    may_be_sites = not reading.options.layout and reading.path.suffix.lower() != ".xyz"
    if may_be_sites and any(run in letters for run in _ALPHABET_AROUND_XY):
        return None
    is_lettered = len(others) > 1 and max(map(len, headings.values())) <= 2
    if may_be_sites and (is_lettered or letters in "uvwxyz"):
        x, y = (_column(table, column, cells) for column in columns.values())
        if not others or coverage(x, y) < 0.5:
            reading.guess(
                place,
                "x and y were read as columns of sites, as the table does not fill a grid. Give "
                "layout=xyz if they are coordinates, or layout=grid if they are not.",
            )
            return None
    if len(others) != 1:
        found = brief([headings[i] for i in others]) if others else "none"
        raise reading.error(
            place, f"beside {across} and {up} there must be one column of values, not {found}. "
            "Keep one, or give layout=grid if each column is a column of sites.",
        )  # fmt: skip
    unused = [i + 1 for i in range(table.left, right) if i not in (*columns.values(), *others)]
    reading.skip("the header", [table.header.line])
    reading.skip("row names or notes", unused, "column")
    return _read_points(table, columns, others[0], cells, reading)


def _may_head_values(heading: str) -> bool:
    return bool(heading) and not (
        axis_of(heading) or heads_row_names(heading) or heads_notes(heading)
    )


def _read_points(
    table: Headed, axes: dict[str, int], column: int, cells: CellReader, reading: Reading
) -> NDArray[np.float64]:
    coordinates = {axis: _column(table, index, cells) for axis, index in axes.items()}
    values = cells.sites(table.body, column, column + 1).ravel()
    return placed(coordinates, values, np.array([row.line for row in table.body]), reading)


def _column(table: Headed, index: int, cells: CellReader) -> NDArray[np.float64]:
    return np.array([cells.numbers(row, index, index + 1)[0] for row in table.body], float)


def _read_pivot(
    table: Headed, start: int, right: int, cells: CellReader, reading: Reading
) -> NDArray[np.float64] | None:
    """A grid with coordinates along its edges, whose corner says which the rows have."""
    header = table.header
    down = axis_of(header.cell(start - 1)) if header and start > table.left else None
    if header is None or down is None or not all(map(is_number, table.column(start - 1))):
        return None
    right = max(right, len(header.cells))
    along = {"y": "x", "x": "y", "row": "column", "column": "row"}[down]
    values = cells.sites(table.body, start, right)
    height, width = values.shape
    labels = np.arange(width, dtype=float)
    if all(map(is_number, header.between(start, right))):
        labels = _coordinates([header], start, right, reading)
    edges = {
        down: _coordinates(table.body, start - 1, start, reading).repeat(width),
        along: np.tile(labels, height),
    }
    _account_for_headings(table, start, reading)
    lines = np.repeat([row.line for row in table.body], width)
    ordered = {axis: edges[axis] for axis in (*_ACROSS, *_UP) if axis in edges}
    return placed(ordered, values.ravel(), lines, reading)


def _coordinates(rows: list[Row], start: int, end: int, reading: Reading) -> NDArray[np.float64]:
    """Headings may keep a decimal point where the values have a comma."""
    trimmed = [row._replace(cells=row.cells[:end]) for row in rows]
    cells = CellReader(trimmed, start, ",", (), reading)
    return np.array([cells.numbers(row, start, end) for row in trimmed], float).ravel()


def _account_for_headings(table: Headed, start: int, reading: Reading) -> None:
    reading.skip("the header", [table.header.line] if table.header else [])
    reading.skip("row names", range(table.left + 1, start + 1), "column")
    last = table.body[-1]
    names = [(last, last.cells[table.left])] if start > table.left < len(last.cells) else []
    for row, name in names + ([(table.header, table.header.cells[-1])] if table.header else []):
        if names_totals(name) and len(row.cells) > start + 1:
            reading.guess(
                f"line {row.line}",
                f"the cells of {brief(name)} were read as sites. If they are totals, remove them.",
            )
            return


def _with_margins(
    table: Headed, lines: Lines, start: int, right: int, delimiter: str, reading: Reading
) -> tuple[list[Row], int, int]:
    """The rows and columns of sites, once it is settled whether the empty ones are among them."""
    header, body, options = table.header, table.body, reading.options
    top = max((row.line for row in [*table.titles, *([header] if header else [])]), default=0)
    # An empty row of sites would have had a name, and an empty column a heading.
    rows = [r for r in lines.empty if r.line > top and r.length >= right and start == table.left]
    if delimiter == " " or right == 1:
        rows = [row for row in rows if row.length == right or row.quoted]
    first, end = (start if start > table.left else 0), min(row.length for row in body)
    if header:
        first, end = min(start, max(first, header.indent)), max(right, min(end, len(header.cells)))
    columns = [*range(first + 1, start + 1), *range(right + 1, end + 1)]
    keep = options.nodata is not None if options.trim is None else not options.trim
    inner = all(body[0].line < row.line < body[-1].line for row in rows)
    inner = inner and (header is not None or not columns)
    if (rows or columns) and options.trim is None and not (keep and inner):
        places = [listed("line", [row.line for row in rows])] * bool(rows)
        places += [listed("column", columns)] * bool(columns)
        reading.guess(
            " and ".join(places),
            "the cells are all empty, and were read as NODATA. Give trim=false if they are "
            "sites, or trim=true to skip them."
            if keep
            else "the cells are all empty, and were skipped. Give trim=true if that is right. "
            "If they are sites, say what they stand for, as with nodata=0.",
        )
    kept = {row.line for row in rows if keep}
    reading.skip("empty rows", [row.line for row in lines.empty if row.line not in kept])
    if keep:
        return sorted([*body, *rows], key=lambda row: row.line), first, end
    reading.skip("empty columns", columns, "column")
    return body, start, right


def _are_points(values: NDArray[np.float64], reading: Reading) -> bool:
    """Whether three columns with no telling names list x, y and a value."""
    share = coverage(values[:, 0], values[:, 1]) if values.shape[1] == 3 else 0
    many = len(values) >= _ROWS_BEYOND_CHANCE
    if share < 1 and not (share >= 0.25 and len(values) > 6):
        return False
    taken = "x, y and a value" if many and share == 1 else "a grid three sites wide"
    reading.guess(
        "",
        f"the three columns were read as {taken}. Give layout=xyz if they are x, y and a value, "
        "or layout=grid if they are all sites.",
    )
    return many and share == 1


def _doubt_narrow_table(
    table: Headed, start: int, right: int, delimiter: str, reading: Reading
) -> None:
    if right - start == 1 and start - table.left > 1:
        doubt = "If the columns of names are coordinates, head them x and y."
    elif right == 2 and not start and delimiter == "," and _may_be_decimals(table):
        doubt = "If the commas are decimal marks, write points."
    else:
        return
    reading.guess(
        "", f"the grid was read as {right - start} wide. {doubt} If not, give layout=grid."
    )


def _may_be_decimals(table: Headed) -> bool:
    wholes, fractions = table.column(0), table.column(1)
    if table.header or not all(map(str.isdigit, fractions)) or any("." in w for w in wholes):
        return False
    padded = any(len(cell) > 1 and cell.startswith("0") for cell in fractions)
    return padded or set(wholes) == {"0"}
