"""Ensemble means, and CSV files that are safe to open in a spreadsheet."""

import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mesa_predprey.core.errors import InputError, brief
from mesa_predprey.core.files import atomic_write
from mesa_predprey.experiments.inputs.numerals import is_number
from mesa_predprey.experiments.sweeps.results import read_results
from mesa_predprey.experiments.sweeps.settings import RUN_COLUMNS

_FORMULA = re.compile(r"""(?:^|[;\t\r\n])(?=[\s"]*[=+@＝＋－＠-])""")
_ROWS_AT_ONCE = 50_000


def ensemble_means(results: pd.DataFrame | str | os.PathLike[str]) -> pd.DataFrame:
    """A row for each point and step, with the mean over replicates of every numeric measure.

    `results` is a sweep's folder, or a table from `read_results`. A measure `prey` gives
    `prey_mean` and its standard error `prey_sem`. `runs` counts those that have the step, which
    a run that stopped earlier does not.
    """
    table = results if isinstance(results, pd.DataFrame) else read_results(results)
    if "parameters" not in table.attrs or not {"point", "step"} <= set(table):
        raise InputError(
            "ensemble_means takes a sweep's folder, or a table from read_results that still has "
            "its columns point and step."
        )
    described = [name for name in ("label", *table.attrs["parameters"]) if name in table]
    # True and false among missing values are objects; their mean is a share of the runs.
    loose = [name for name in table if table[name].dtype == object and name not in described]
    truths = [name for name in loose if pd.api.types.infer_dtype(table[name]) == "boolean"]
    table = table.astype(dict.fromkeys(truths, float))
    numeric = table.select_dtypes(["number", "bool"])
    measures = [name for name in numeric if name not in (*RUN_COLUMNS, *described)]
    groups = table.groupby(["point", "step"])
    if (table.groupby("point")[described].nunique() > 1).any(axis=None):
        raise InputError("The table mixes several sweeps. Take the means of each by itself.")
    means, errors = groups[measures].mean(), groups[measures].sem()
    columns = {"runs": groups.size()}
    for name in measures:
        columns |= {f"{name}_mean": means[name], f"{name}_sem": errors[name]}
    return pd.concat([groups[described].first(), pd.DataFrame(columns)], axis=1).reset_index()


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
