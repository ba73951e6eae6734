"""The second step in reading a grid from text: its header, and its columns of row names.

Where numbers may be headings or sites, they stay sites and the user is warned.
"""

import re
from collections.abc import Sequence
from string import digits
from typing import NamedTuple

from mesa_predprey.errors import brief
from mesa_predprey.files.landscapes.grid_lines import Lines, is_rule
from mesa_predprey.files.reading import Reading
from mesa_predprey.files.tabular.cells import (
    are_distinct,
    are_even,
    are_ordered,
    are_serial,
    axis_of,
    counts_up,
    heads_row_names,
    is_mark,
    is_word,
    names_quantity,
)
from mesa_predprey.files.tabular.numerals import is_number
from mesa_predprey.files.tabular.rows import Row

_MOST_NAME_COLUMNS = 8


class Headed(NamedTuple):
    """Each cell of `header` stands over its column. `left` is the first column in use."""

    titles: list[Row]
    header: Row | None
    body: list[Row]
    left: int

    def column(self, index: int) -> list[str]:
        return [row.cell(index) for row in self.body]


def find_header(lines: Lines, reading: Reading) -> Headed:
    """Take the header out of the titles or the body, if there is one."""
    titles, body, given = list(lines.titles), list(lines.body), reading.options.header
    left = min(row.indent for row in body)
    right = max(len(row.cells) for row in body[1:] or body)
    # Under a header with several levels, pandas gives the name of the index a line of its own.
    name = None
    if given is not False and len(body) > 2 and _names_index(body[1], body[2], right):
        name = body.pop(1)
    if given is not False and len(body) > 1:
        first = _aligned(body[0], right)
        first = _with_corner(first, name) if name else first
        below = Headed(titles, first, body[1:], min(row.indent for row in body[1:]))
        if name or _numbers_are_header(below, body[0], reading):
            return below._replace(titles=[*titles, name] if name else titles)
    plain = Headed(titles, None, body, left)
    headed = _header_in_titles(plain, right) or _header_in_comments(plain, lines, right)
    if headed and headed.header:
        line = headed.header.line
        if given is False and len(headed.header.filled) == right - left:
            taken_back = [row for row in titles if row.line == line]
            return Headed(headed.titles, None, [*taken_back, *body], left)
        if given is None:
            _doubt_words(headed, headed.header, reading)
        return plain if given is False else headed
    if given and len(body) < 2:
        raise reading.error("", "there are no rows under the header. Leave out header=true.")
    return Headed(titles, _aligned(body[0], right), body[1:], left) if given else plain


def count_name_columns(table: Headed, reading: Reading) -> int:
    """How many columns at the left hold the names of rows."""
    given, right = reading.options.index, max(len(row.cells) for row in table.body)
    if given is False:
        return 0
    most, count = min(right - table.left - 1, _MOST_NAME_COLUMNS), 0
    while count < most and _holds_names(table, table.left + count, right):
        count += 1
    if given and most < 1:
        raise reading.error("", "there is only one column. Leave out index=true.")
    if given or most < 1:
        return max(count, int(bool(given)))
    names, place = table.column(table.left), f"column {table.left + 1}"
    if not count and (_may_be_labels(names, table.column(table.left + 1)) or _odd_one_out(table)):
        reading.guess(
            place,
            f"{_sample(names)} were read as sites, but may be row names. Give index=true to "
            "skip the column, or index=false to keep it.",
        )
    if count and not table.header and len(names) == 1:
        reading.guess(place, f"{_sample(names)} was taken for a row name. If so, give index=true.")
    return count


def doubt_first_row(table: Headed, start: int, reading: Reading) -> Headed:
    """Without a header, the first row may number the columns from `start` on."""
    if table.header or reading.options.header is not None or len(table.body) < 2:
        return table
    first, *others = table.body
    labels = first.cells[start:]
    if not labels or not _may_be_labels(labels, others[0].cells[start:]):
        return table
    fractions = all(_is_fraction(cell) for row in others for cell in row.cells[start:])
    is_header = len(labels) > 2 and counts_up(labels) and fractions
    reading.guess(
        f"line {first.line}",
        f"{_sample(labels)} may be values or column numbers, and were "
        f"{'skipped' if is_header else 'read as sites'}. Give header=true to skip the line, "
        "or header=false to keep it.",
    )
    return table._replace(header=first, body=others) if is_header else table


def _aligned(header: Row, right: int) -> Row:
    """R and pandas may leave out the cell over the row names."""
    lacking = right - header.length
    if lacking == 1 or 1 < lacking == _inset(header):
        return header._replace(cells=[""] * lacking + header.cells)
    return header


def _inset(row: Row) -> int:
    return len(row.text) - len(row.text.lstrip(" "))


def _is_set_over_values(header: Row, body: list[Row]) -> bool:
    """Whether a line with too few cells is a header, and no title with so many words."""
    first, several = body[0], len(header.cells) > 1
    names = [row.cell(0) for row in body]
    if header.quoted and (first.quoted or (several and are_distinct(names))):
        return True
    if several and are_serial(header.cells) and are_distinct(names):
        return True
    if {"x", "y"} < set(map(axis_of, header.cells)) or all(map(is_word, names)):
        return True
    # pandas' to_string pads the header until it ends where the rows do.
    is_padded = len(header.text) == len(first.text) or counts_up(names)
    return is_padded and _inset(header) > _inset(first) and (several or len(body) > 1)


def _with_corner(header: Row, name: Row) -> Row:
    return header._replace(cells=[*name.cells, *header.cells[len(name.cells) :]])


def _names_index(row: Row, following: Row, right: int) -> bool:
    if len(row.cells) >= right or not all(map(is_word, row.cells)):
        return False
    known = all(axis_of(cell) or heads_row_names(cell) for cell in row.cells)
    return known and (row.length < right or is_number(following.cell(len(row.cells) - 1)))


def _numbers_are_header(table: Headed, raw: Row, reading: Reading) -> bool:
    """Whether the first row of numbers, which begins with an empty cell or a word, is a header."""
    assert table.header
    cells = table.header.cells[table.left :]
    count = next((i for i, cell in enumerate(cells) if is_number(cell)), 0)
    corner, labels = cells[:count], cells[count:]
    if not corner or any(map(is_mark, corner)) or not all(map(is_number, labels)):
        return False
    if len(table.header.cells) < max(len(row.cells) for row in table.body):
        return False
    if any(corner) and not corner[-1]:
        return False  # a named row that begins with a gap
    if not are_distinct([cell for cell in corner if cell]):
        return False
    names, word = table.column(table.left + count - 1), corner[-1]
    both_count = counts_up(labels) and (counts_up(names) or counts_up(names[::-1]))
    both_even = are_even(labels) and are_even(names)
    plain = both_count or (both_even and min(len(labels), len(names)) > 2)
    if not word:
        is_short = raw.length < len(cells) and _is_set_over_values(raw, table.body)
        if is_short or all(map(is_word, table.column(table.left))):
            return True
        if both_count or (counts_up(labels) and len(labels) > 2) or _under_a_level(table):
            return True
        likely = plain or max(len(labels) * are_even(labels), len(names) * counts_up(names)) > 2
    elif axis_of(word) or heads_row_names(word):
        if plain or word.lower() != "x":  # people also cross a site out with an x
            return True
        likely = both_even and len(names) > 1
    else:
        likely = plain
    if likely and not reading.options.header:
        reading.guess(
            f"line {raw.line}",
            f"{_sample(labels)} and the first column were taken for headings. If so, give "
            "header=true, or write y in the corner if they are coordinates. If they are sites, "
            "give header=false.",
        )
    return likely or (bool(reading.options.header) and not table.titles)


def _under_a_level(table: Headed) -> bool:
    """Whether the header is the last of several, each with an empty corner."""
    assert table.header
    above = table.titles[-1:]
    return any(r.indent == table.header.indent and r.length == table.header.length for r in above)


def _header_in_titles(table: Headed, right: int) -> Headed | None:
    titles = [row for row in table.titles if not is_rule(row)]
    lone: list[Row] = []
    while titles and len(titles[-1].cells) == table.left + 1 < right - 1:
        lone.append(titles.pop())
    if not titles:
        return None
    raw, names, body = titles[-1], table.column(table.left), table.body
    header = _aligned(raw, right)
    if header is not raw and not _is_set_over_values(raw, body):
        return None
    if not right <= len(header.cells) <= max(row.length for row in body):
        return None
    if not all(header.cells[max(header.indent, table.left) : right]):
        return None
    if lone and all(map(is_word, names)) and lone[-1].length >= right:
        body, lone = [*reversed(lone), *body], []
    elif len(lone) == 1 and _names_index(lone[0], body[0], right):
        header = _with_corner(header, lone[0])
    elif lone:
        return None
    rest = [row for row in table.titles if row is not raw and row.line < body[0].line]
    return Headed(rest, header, body, table.left)


def _header_in_comments(table: Headed, lines: Lines, right: int) -> Headed | None:
    """NumPy writes a header as a comment. It matters only if it names coordinates."""
    for row in [row for row in lines.comments if row.line < table.body[0].line][-1:]:
        cells = re.findall(r"[^\s,;#]+", " ".join(row.cells))
        if len(cells) == right and sum(bool(axis_of(cell)) for cell in cells) == 2:
            return table._replace(header=row._replace(cells=cells))
    return None


def _doubt_words(table: Headed, header: Row, reading: Reading) -> None:
    """A row of sites that are masked by a word, in whatever language, looks like a header."""
    filled, has_corner = header.filled, header.indent > table.left
    if sum(bool(axis_of(cell)) for cell in filled) == 2 or (has_corner and len(filled) > 1):
        return
    start = table.left + all(map(is_word, table.column(table.left)))
    words = [cell for cell in header.cells[start:] if is_word(cell)]
    if len(words) > 1 == len(set(words)) and not names_quantity(words[0]):
        raise reading.error(
            f"line {header.line}, column {header.cells.index(words[0], start) + 1}",
            f"{brief(words[0])} is not a number. Put a number there, or give header=true if the "
            "line heads the columns.",
        )
    if not are_distinct(filled) or not all(map(is_word, filled)):
        reading.guess(
            f"line {header.line}",
            f"{_sample(filled)} were skipped as a header. If so, give header=true. If they are "
            "sites, give each a number.",
        )


def _holds_names(table: Headed, column: int, right: int) -> bool:
    names = table.column(column)
    if all(map(is_word, names)) and are_distinct(names):
        return True
    if table.header is None:  # R quotes the names of rows, and no number
        alone = all(row.quoted and row.text.count('"') == 2 for row in table.body)
        return not column and alone and are_distinct(names) and all(map(str.isdigit, names))
    heading, labels = table.header.cell(column), table.header.between(column + 1, right)
    if not heading:
        if column > table.left and is_word(table.body[0].cell(table.left)):
            return True
        return (
            sum(map(bool, labels)) > 1
            or counts_up(names)
            or any(map(is_word, names))
            or (is_number(labels[-1]))
        )
    if is_word(heading) and is_number(labels[-1]):  # a corner before numbered columns
        return all(is_number(cell) or axis_of(cell) or heads_row_names(cell) for cell in labels)
    if heading.rstrip(digits) == labels[-1].rstrip(digits):  # Unnamed: 0, Unnamed: 1, and so on
        return False
    if heads_row_names(heading):  # a column of sites may be called site, but hardly index
        by_hand = heading.lower() in ("id", "site", "name")
        rises = len(names) > 2 and are_ordered(["-1", *names])
        return are_distinct(names) and (not by_hand or counts_up(names) or rises)
    return bool(axis_of(heading)) and are_serial(labels) and are_even(names)


def _may_be_labels(cells: Sequence[str], neighbours: Sequence[str]) -> bool:
    """Whether the numbers look like an index or coordinates, unlike the line next to them."""
    if counts_up(cells) or (cells[-1] == "0" and counts_up(cells[::-1])):
        return True
    if len(cells) < 2 or not are_distinct(cells):
        return False
    if all(map(str.isdigit, cells)) and all(map(_is_fraction, neighbours)):
        return True
    if len(cells) > 2 and are_even(cells):
        return not are_even(neighbours)
    return len(cells) > 4 and are_ordered(cells) and not are_ordered(neighbours)


def _is_fraction(cell: str) -> bool:
    return is_number(cell) and not cell.lstrip("+-").isdigit()


def _odd_one_out(table: Headed) -> bool:
    """Whether the line above sets the first column apart from the others."""
    if table.header:
        headings, corner = table.header.cells[table.left :], table.header.cell(table.left)
        is_odd = len(headings) > 2 and are_serial(headings[1:]) and not are_serial(headings)
        is_odd = is_odd or heads_row_names(corner)
        return is_odd or not corner or bool(axis_of(corner) and len(headings) != 3)
    names, width = table.column(table.left), len(table.body[0].cells)
    is_short = any(row.length == len(row.filled) == width - 1 > 1 for row in table.titles[-1:])
    return is_short and are_distinct(names) and all(map(str.isdigit, names))


def _sample(cells: Sequence[str]) -> str:
    shown = [cell if is_number(cell) and len(cell) < 30 else brief(cell) for cell in cells[:3]]
    return ", ".join(shown + ["..."] * (len(cells) > 3))
