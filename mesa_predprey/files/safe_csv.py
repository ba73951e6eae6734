"""CSV files that are safe to open in a spreadsheet."""

import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mesa_predprey.errors import InputError, brief
from mesa_predprey.files.atomic import atomic_write
from mesa_predprey.files.tabular.numerals import is_number

_FORMULA = re.compile(r"""(?:^|[;\t\r\n])(?=[\s"]*[=+@＝＋－＠-])""")
_ROWS_AT_ONCE = 50_000


def write_csv(table: pd.DataFrame, path: str | os.PathLike[str]) -> None:
    """Write a table as UTF-8 CSV, whole or not at all. An array becomes a JSON list.

    Text that a spreadsheet would run as a formula gets an apostrophe in front.
    """
    if not isinstance(table, pd.DataFrame):
        raise InputError(
            f"write_csv takes a table, such as read_results gives, not {brief(table)}."
        )
    if Path(path).is_dir() or not Path(path).parent.is_dir():
        raise InputError(f"{path} cannot be written. Name a file in a folder that exists.")
    with atomic_write(path) as file:
        file.writelines(csv_parts(table))


def csv_parts(table: pd.DataFrame) -> Iterator[bytes]:
    """What `write_csv` writes, some rows at a time."""
    if any(table.index.names):
        table = table.reset_index(allow_duplicates=True)
    for start in range(0, max(len(table), 1), _ROWS_AT_ONCE):
        part = table.iloc[start : start + _ROWS_AT_ONCE].rename(columns=_cell)
        for index, kind in enumerate(part.dtypes):
            if not pd.api.types.is_numeric_dtype(kind):
                part.isetitem(index, part.iloc[:, index].astype(object).map(_cell))
        yield part.to_csv(index=False, header=start == 0, lineterminator="\r\n").encode()


def _cell(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return json.dumps(value.tolist())
    if not isinstance(value, str) or is_number(value):
        return value
    # A spreadsheet set to semicolons or tabs starts a new cell after each of those too.
    return _FORMULA.sub(r"\g<0>'", value)
