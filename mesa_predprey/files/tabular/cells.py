"""What a cell of a table may be besides a number, and what a run of cells looks like."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.files.tabular.numerals import is_number
from mesa_predprey.files.text import plain_name

_MISSING = re.compile(
    r"[+-]?nan(\(ind\))?|-?1\.#(ind|qnan)0*|<?na>?|n[./] ?[adbvc]\.?|nd|k\. ?a\.?|s[./]o\.?|s/d"
    r"|nat|none|null|nil|no[ _-]?data|missing|(?-i:mask|MASK)|masked|void|[-–—−.?*/_]{1,2}"
    r"|\*+|\?+|\\n",
    re.IGNORECASE,
)
# Spreadsheets translate their errors, but keep the shape: #DIV/0!, #WERT!, #Н/Д, #NV, Err:502.
_ERROR = re.compile(
    r"#\S*[!?]|#[¡¿]?[^\W\da-z][^\sa-z]*|[^\W\d]+\.? ?[:：] ?[57]\d\d"
    r"|#N/A [^,;\d]+|(?i:#n/[a-z]|#nv|#err(or|eur|ore|o)|#fehler|#fout|#deleted|\[error\])"
)
# These stand for a value, which is hidden or out of range.
_HIDDEN = re.compile(r"#+|[+-]?(inf(inity)?|∞)|-?1\.#inf0*|error|err", re.IGNORECASE)

_AXES = {
    "x": ("x", "lon", "long", "lng", "longitude", "easting", "x_coord", "xcoord", "point_x"),
    "y": ("y", "lat", "latitude", "northing", "y_coord", "ycoord", "point_y"),
    "column": ("col", "column"),
    "row": ("row",),
}
_AXIS_OF = {name: axis for axis, names in _AXES.items() for name in names}
_ROW_NAMES = re.compile(r"index|f?id|(row_?)?names?|site|unnamed:_\d+|level_\d+|\.\.\.1")

# What people write over every column of a grid: its quantity, or its unit.
_QUANTITY = re.compile(
    r"prey|predators?|predation|birth|death|animals?|individuals?|ind|heads?|population|abundance"
    r"|(rate|value|count|number|cell|site|column|step|day|year|unit|level)s?|density|probability"
    r"|val|col|unnamed|per|n|[ck]?m[2²]?|ha|%"
)


def is_missing(cell: str) -> bool:
    """Whether the cell says that it has no value: it is empty, NA, a dash or an error."""
    return not cell or bool(_MISSING.fullmatch(cell) or _ERROR.fullmatch(cell))


def is_mark(cell: str) -> bool:
    """Whether the cell is text that stands in the place of a number."""
    return bool(cell) and (is_missing(cell) or bool(_HIDDEN.fullmatch(cell)))


def is_word(cell: str) -> bool:
    """Whether the cell is text that could name something."""
    return bool(cell) and not is_number(cell) and not is_mark(cell)


def axis_of(heading: str) -> str | None:
    """x, y, column or row, if the heading names one. In 'y/x' the first names the rows."""
    return _AXIS_OF.get(plain_name(re.split(r"[/\\(\[]", heading)[0]))


def heads_row_names(heading: str) -> bool:
    """Whether the heading is one that pandas, R or people put over the names of rows."""
    return bool(_ROW_NAMES.fullmatch(plain_name(heading)))


def names_quantity(heading: str) -> bool:
    words = re.findall(r"[^\W\d_]+|%", heading.lower())
    return bool(words) and all(map(_QUANTITY.fullmatch, words))


def heads_notes(heading: str) -> bool:
    return plain_name(heading) in ("note", "notes", "comment", "comments", "remark", "remarks")


def names_totals(name: str) -> bool:
    """Whether a row or column of this name sums up the others."""
    return plain_name(name) in ("all", "total", "totals", "grand_total", "sum", "mean", "average")


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells number rows or columns, as pandas and R do when they write a table."""
    return any(all(cell == str(i) for i, cell in enumerate(cells, start)) for start in (0, 1))


def are_distinct(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells)


def are_serial(cells: Sequence[str]) -> bool:
    """Whether the cells are one word with different numbers, as V1, V2, V3 are."""
    stems = {cell.rstrip("0123456789.") for cell in cells}
    return len(stems) == 1 and are_distinct(cells) and stems.isdisjoint(["", *cells])


def are_even(cells: Sequence[str]) -> bool:
    """Whether the cells are numbers that rise or fall in equal steps, as coordinates do."""
    steps = _steps(cells)
    return are_ordered(cells) and bool((abs(steps - steps[:1]) <= 0.05 * abs(steps[:1])).all())


def are_ordered(cells: Sequence[str]) -> bool:
    """Whether the cells are numbers that only rise, or only fall."""
    steps = _steps(cells)
    return bool((steps > 0).all() or (steps < 0).all())


def _steps(cells: Sequence[str]) -> NDArray[np.float64]:
    try:
        values = np.array([float(cell.replace(",", ".")) for cell in cells])
    except ValueError:
        return np.zeros(1)
    return np.diff(values) if (abs(values) < 1e100).all() else np.zeros(1)
