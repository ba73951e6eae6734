"""The first step in reading a grid from text: which lines are values, and which are not."""

import re
from collections import Counter
from typing import NamedTuple

from mesa_predprey.errors import InputError, brief
from mesa_predprey.files.reading import Reading
from mesa_predprey.files.tabular.cells import are_distinct, is_mark, is_word
from mesa_predprey.files.tabular.numerals import is_number
from mesa_predprey.files.tabular.rows import DELIMITERS, Row, split_rows

_LINES_SAMPLED = 5
_ROWS_MEASURED = 50
_SURELY_A_GAP = re.compile(r"#|-?(nan|na|n/a|inf)$", re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"#\S*[!?]|#\w/\w")
_RULE = re.compile(r"[-=_+:~]{3,}")


class Lines(NamedTuple):
    """Every line that is not blank is in one of these. A header may be a title or in the body."""

    comments: list[Row]
    titles: list[Row]
    body: list[Row]
    footnotes: list[Row]
    empty: list[Row]


def find_delimiter(content: str, reading: Reading) -> str:
    """The one that makes numbers of the last lines, which no title disturbs."""
    lines = [x for x in content.split("\n") if re.search(r"\d", x) and not x.startswith("# ")]
    lines = [line for line in lines if not line.startswith("#")] or lines
    sample = "\n".join(lines[-_LINES_SAMPLED:])

    def merit(delimiter: str) -> tuple[float, bool]:
        try:
            rows = list(split_rows(sample, delimiter, reading.path))
        except InputError:  # a whole long line in one cell
            return 0, False
        cells = [cell for row in rows for cell in row.filled[:_ROWS_MEASURED]]
        share = sum(not is_word(cell) for cell in cells) / max(len(cells), 1)
        return share, len({row.length for row in rows}) == 1

    present = [delimiter for delimiter in DELIMITERS if delimiter in sample]
    # Split at its commas, 0,5;0,7 is mostly numbers too.
    last = lines[-1] if lines else ""
    certain = [delimiter for delimiter in ";\t|" if delimiter in last.strip()]
    delimiter = max(certain or present or [","], key=merit)
    if delimiter == "," and re.search(r"\d \d", sample) and merit(" ") == merit(",") == (1, True):
        reading.guess(
            "",
            "the commas were taken to separate the cells, but they may be decimal commas. "
            "If so, save the file with semicolons between its cells.",
        )
    return delimiter


def sort_lines(rows: list[Row], reading: Reading) -> Lines:
    """Tell the rows of values from what stands above, below and between them."""
    filled = [row for row in rows if row.cells]
    width, named = _measure([row for row in filled if not row.cells[0].startswith("#")] or filled)
    comments, others = list[Row](), list[Row]()
    for row in filled:
        (comments if _is_comment(row, width) else others).append(row)
    end = len(others)
    while end > 1 and _is_footnote(others[end - 1], width):
        end -= 1
    first = 0 if named else _after_plain_header(others[:end], width)
    start = next((i for i in range(first, end) if not _is_title(others[i], width, named)), end)
    if start == end:
        raise InputError(
            f"{reading.path} holds no numbers. Give it a row of them for each row of sites."
        )
    empty = [row for row in rows if not row.cells]
    return Lines(comments, others[:start], others[start:end], others[end:], empty)


def account_for_text(lines: Lines, titles: list[Row], header: Row | None, reading: Reading) -> None:
    """Note the lines of text that are skipped, and warn of any that may be a row of sites."""
    width, first = len(lines.body[-1].cells), lines.body[0].line
    reading.skip("titles", [row.line for row in titles])
    reading.skip("comments", [row.line for row in lines.comments])
    reading.skip("footnotes", [row.line for row in lines.footnotes])
    below = [row for row in titles if header is None or row.line > header.line]
    doubtful = [row for row in below if _may_be_values(row, width)] + lines.footnotes
    doubtful += [
        row
        for row in lines.comments
        if len(row.cells) == width > 1
        and not any(map(is_word, row.cells[1:]))
        and (row.line > first or row.cells[0][1:2].strip())
    ]
    if doubtful:
        reading.guess(
            f"line {doubtful[0].line}",
            f"the line that begins {brief(doubtful[0].filled[0])} was skipped. If it is a row of "
            "sites, give it a number for each. If not, remove it.",
        )


def _measure(rows: list[Row]) -> tuple[int, bool]:
    """How many cells a row of values spans, and whether such rows begin with a name."""
    numeric = [row for row in rows[-_ROWS_MEASURED:] if any(map(is_number, row.cells))]
    ending = [row for row in numeric if not is_word(row.cells[-1])] or numeric
    if not ending:
        return 0, False
    kinds = [is_word(row.filled[0]) for row in ending]
    last = Counter(kinds[-3:])
    named = kinds[-1] and last[True] >= last[False]
    peers = [row for row, kind in zip(ending, kinds, strict=True) if kind == named]
    return max(len(row.cells) for row in peers) - min(row.indent for row in peers), named


def _is_comment(row: Row, width: int) -> bool:
    """#DIV/0! and ### begin like comments."""
    first, filled = row.cells[0], row.filled
    if not first.startswith("#"):
        return False
    if _repeats_one_mark(row, width):
        return False
    if not is_mark(first) or any(map(is_word, filled)):
        return True
    if first.endswith(("!", "?")) or "/" in first:
        return False
    if re.match(r" *##? ", row.text) or len(row.cells) > width:
        return True
    return not width <= row.length or (len(filled) == 1 and width > 1)


def _repeats_one_mark(row: Row, width: int) -> bool:
    """Whether the row spans the grid, and has only numbers and marks beside a repeated #Word."""
    first = row.cells[0]
    others = [cell for cell in row.filled if cell != first]
    is_repeated = row.cells.count(first) > 1 and bool(first.strip("#"))
    return is_repeated and len(row.cells) <= width <= row.length and not any(map(is_word, others))


def _after_plain_header(rows: list[Row], width: int) -> int:
    """Whatever stands above a name for each column is a title, unless it begins with a number."""
    for index, row in enumerate(rows[:_ROWS_MEASURED]):
        filled = row.filled
        if is_number(filled[0]) or sum(map(is_number, filled)) * 2 > len(filled):
            break
        if len(filled) == width > 1 and are_distinct(filled) and all(map(is_word, filled)):
            return index
    return 0


def _is_title(row: Row, width: int, named: bool) -> bool:
    """A row of values with a slip in it must not pass for a title, and so vanish."""
    filled = row.filled
    words, numbers = list(filter(is_word, filled)), sum(map(is_number, filled))
    if not words:
        if row.length < width:
            return not is_number(filled[0])
        return len(filled) == 1 < width and not numbers and not _SURELY_A_GAP.match(filled[0])
    if named and is_word(filled[0]) and row.length >= width > 1:
        leading = next((i for i, cell in enumerate(filled) if not is_word(cell)), len(filled))
        if leading == len(words) and (leading < len(filled) or len(filled) == 1 < row.length):
            return len(filled) == 1  # under a header, it is taken back as an empty row
    if len(filled) != width:
        return not is_number(filled[0]) or len(words) >= numbers
    if is_number(filled[0]) or numbers * 2 >= len(filled):
        return False
    if len(words) == len(filled):
        return width == 1 or set(map(str.lower, words)) != {"x"}  # sites that are crossed out
    has_error = any(_SPREADSHEET_ERROR.fullmatch(cell) for cell in filled)
    return not has_error and (len(words) == 1 or len(set(words)) > 1)


def _is_footnote(row: Row, width: int) -> bool:
    words = list(filter(is_word, row.filled))
    if len(row.filled) == width or len(words) * 2 <= len(row.filled) or not are_distinct(words):
        return False
    return row.length < width or len(words) > 1 or " " in words[0]


def _may_be_values(row: Row, width: int) -> bool:
    filled = row.filled
    if is_mark(filled[0]) and (row.length >= width or any(map(is_number, filled))):
        return not any(map(is_word, filled))
    if row.length < width or is_rule(row):
        return len(filled) > 2 and all(map(is_number, filled[1:]))
    numbers = [cell for cell in filled if is_number(cell)]
    if row.length == width and any(not cell.isdigit() for cell in numbers):
        return True
    return (
        len(numbers) * 2 > len(filled) or is_number(filled[0]) or len(filled) > 1 == len({*filled})
    )


def is_rule(row: Row) -> bool:
    """Whether the row is a line drawn with dashes."""
    return all(map(_RULE.fullmatch, row.filled))
