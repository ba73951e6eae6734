"""A design that is listed row by row: in a CSV file, a DataFrame or a list of dicts."""

import numbers
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.errors import InputError, brief
from mesa_predprey.experiments.sweeps.planning.maps import is_map, path_from
from mesa_predprey.experiments.sweeps.planning.settings import (
    MOST_POINTS,
    check_points,
    is_series,
    table_of,
)
from mesa_predprey.files.reading import Reading, counted
from mesa_predprey.files.tabular.cells import names_totals
from mesa_predprey.files.tabular.numerals import Numerals, is_number
from mesa_predprey.files.tabular.tables import located, parse_table
from mesa_predprey.files.tabular.workbooks import WORKBOOK_SUFFIXES, read_sheet
from mesa_predprey.files.text import plain_name, read_text

MOST_MEGABYTES = 16

# As spreadsheets in German, French, Spanish, Italian and Dutch write them.
_TRUTH = dict.fromkeys(["wahr", "vrai", "verdadero", "vero", "waar"], "true") | dict.fromkeys(
    ["falsch", "faux", "falso", "onwaar"], "false"
)


class DesignRow(NamedTuple):
    """Values by parameter, and where they stand, for messages."""

    values: Mapping[str, Any]
    place: str = ""
    label: str | None = None


def listed_rows(model: type[PredPreyModel], design: Any) -> list[DesignRow]:
    """The rows of a DataFrame or a list of dicts."""
    if isinstance(design, pd.DataFrame):
        check_points(len(design))
        if design.columns.has_duplicates:
            raise InputError("The design has two columns of one name. Remove one.")
        for name in design.index.names:
            if name in model.declarations and name not in design.columns:
                warnings.warn(
                    f"{name} is in the design's index, which sets no parameter. "
                    "To use it, give design.reset_index().",
                    stacklevel=2,
                )
        design = design.to_dict("records")
    if getattr(design, "ndim", None) == 2:
        raise InputError(
            "The design is an array, whose columns have no names. Give "
            "pandas.DataFrame(array, columns=names)."
        )
    if not is_series(design):
        raise InputError(
            "design must be a CSV file, a DataFrame, a list of dicts, or "
            f"{{ method = 'sobol', points = 64 }}, not {brief(design)}."
        )
    rows = []
    for number, given in enumerate(design, start=1):
        check_points(number)
        place = f"row {number} of the design"
        values = {k: _flag(model.declarations.get(k), v) for k, v in table_of(place, given).items()}
        label = None if "label" in model.declarations else values.pop("label", None)
        rows.append(DesignRow(values, place, None if pd.isna(label) is True else str(label)))
    if not rows:
        raise InputError("The design has no rows. Give it one for each run.")
    return rows


def file_rows(model: type[PredPreyModel], path: Path) -> list[DesignRow]:
    """The rows of a CSV file or workbook whose header names parameters, and perhaps `label`."""
    reading = Reading(path)
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        content, guessed = read_sheet(reading), False
    else:
        content, guessed = read_text(path, MOST_MEGABYTES)
    table = parse_table(content, reading, [*model.declarations, "label"], MOST_POINTS)
    declared = [model.declarations.get(name) for name in table.names]
    numeric = [i for i, p in enumerate(declared) if p and not isinstance(p.default, str)]
    numerals = Numerals((row.cells[i] for row in table.rows for i in numeric), table.delimiter)
    rows = []
    for number, row in enumerate(table.rows):
        place, values = f"{path}, line {row.line}", {}
        label = table.row_names[number] or None if table.row_names else None
        for parameter, cell in zip(declared, row.cells, strict=True):
            if parameter is None:
                label = cell or None
                continue
            with located(f"{place}, column {parameter.name}"):
                values[parameter.name] = _cell_value(parameter, cell, numerals, path.parent)
        rows.append(DesignRow(values, place, label))
    label = rows[-1].label or ""
    if names_totals(label) and len(rows) > 2:
        reading.guess(
            f"line {table.rows[-1].line}",
            f"the row {brief(label)} was read as a point. If it sums up the others, remove it.",
        )
    if guessed:
        _warn_of_guessed_letters(rows)
    reading.finish(f"{counted(len(rows), 'row')} of {', '.join(table.names)}")
    return rows


def _flag(parameter: Parameter | None, value: Any) -> Any:
    """A table of numbers has 0 and 1 for false and true."""
    is_flag = parameter is not None and isinstance(parameter.default, bool)
    return bool(value) if is_flag and isinstance(value, numbers.Real) and value in (0, 1) else value


def _cell_value(parameter: Parameter, cell: str, numerals: Numerals, folder: Path) -> Any:
    if isinstance(parameter.default, bool):
        if is_number(cell):
            return parameter.validate(_flag(parameter, numerals.read(cell)))
        return parameter.parse(_TRUTH.get(cell.lower(), cell))
    if isinstance(parameter.default, str):
        alike = [choice for choice in parameter.choices if plain_name(choice) == plain_name(cell)]
        return parameter.parse(alike[0] if len(alike) == 1 else cell)
    if parameter.per_site and is_map(cell):
        return path_from(folder, cell).absolute()
    return numerals.read(cell)


def _warn_of_guessed_letters(rows: Iterable[DesignRow]) -> None:
    for row in rows:
        for text in (row.label, *row.values.values()):
            if isinstance(text, str) and not text.isascii():
                warnings.warn(
                    f"{row.place}: the file is not UTF-8, so Windows-1252 was assumed, which "
                    f"gives {brief(text)}. If that is wrong, save the file as CSV UTF-8.",
                    stacklevel=2,
                )
                return
