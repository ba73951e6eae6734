"""Means over the replicates of a sweep."""

import os

import pandas as pd

from mesa_predprey.errors import InputError
from mesa_predprey.experiments.sweeps.planning.settings import RUN_COLUMNS
from mesa_predprey.experiments.sweeps.results import read_results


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
