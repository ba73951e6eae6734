"""ESRI's ASCII grid, and that of GRASS: a header that gives the size, and then the values."""

import itertools
import re

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.errors import brief
from mesa_predprey.files.landscapes.grid_values import CellReader
from mesa_predprey.files.reading import Reading
from mesa_predprey.files.tabular.cells import is_word
from mesa_predprey.files.tabular.rows import Row

_ENTRY = re.compile(
    r"(n?cols|n?rows|[xy]ll(?:corner|center|centre)|cell_?size|d[xy]|no_?data(?:_value)?"
    r"|north|south|east|west|null|type)[\s:=,;]+(\S+)",
    re.IGNORECASE,
)


def read_ascii_grid(
    rows: list[Row], delimiter: str, reading: Reading
) -> NDArray[np.float64] | None:
    """The array indexed [x, y], or None if the rows have no such header."""
    entries: dict[str, tuple[Row, str]] = {}
    rows = [row for row in rows if row.cells]
    comments = [row.line for row in rows if row.cells[0] == "#" or row.cells[0].startswith("# ")]
    left_out = set(comments)
    rows = [row for row in rows if row.line not in left_out]
    titles = list(itertools.takewhile(_is_title, rows))
    rows = rows[len(titles) :]
    for row in rows:
        found = _ENTRY.fullmatch(" ".join(row.cells))
        if not found or found[1].lower() in entries:
            break
        entries[found[1].lower()] = row, found[2]
    sides = [entries.get(f"n{name}") or entries.get(name) for name in ("cols", "rows")]
    header, body = rows[: len(entries)], rows[len(entries) :]
    if sides[0] is None or sides[1] is None or (body and is_word(body[0].filled[0])):
        return None
    reading.allow("an ASCII grid with a header of its own", "sheet")
    width, height = _side(*sides[0], reading), _side(*sides[1], reading)
    reading.check_size((width, height))
    lengths = [len(row.cells) for row in body]
    promise = f"the header gives {width:,} columns and {height:,} rows"
    if sum(lengths) != width * height:
        raise reading.error(
            f"line {sides[0][0].line}",
            f"{promise}, which is {width * height:,} values, but {sum(lengths):,} follow. "
            "Export the grid again.",
        )
    # Lines may be wrapped anywhere, but a line for each row means that each is a row.
    is_swapped = width != height > 1 and width > 1 and lengths == [height] * width
    if is_swapped or (len(body) == height and max(lengths) > width):
        odd = next(row for row in body if len(row.cells) != width)
        if is_swapped or max(lengths) != lengths[0] or len(set(lengths[:-1])) > 1:
            raise reading.error(
                f"line {odd.line}", f"{len(odd.cells)} values, but {promise}. Make them agree."
            )
    reading.skip("titles", [row.line for row in titles])
    reading.skip("the header", [row.line for row in header])
    reading.skip("comments", comments)
    values = CellReader(body, 0, delimiter, header, reading).stream(body)
    return values.reshape(height, width)[::-1].T


def _is_title(row: Row) -> bool:
    return is_word(row.filled[0]) and not _ENTRY.fullmatch(" ".join(row.cells))


def _side(row: Row, text: str, reading: Reading) -> int:
    if not (found := re.fullmatch(r"([1-9][0-9]{0,17})(\.0*)?", text)):
        raise reading.error(f"line {row.line}", f"{brief(text)} is not a number of sites. Mend it.")
    return int(found[1])
