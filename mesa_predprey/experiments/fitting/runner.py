"""`fit`: check it all, find out whether the model has chance in it, and fit it accordingly."""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.experiments.fitting import diagnoses, result
from mesa_predprey.experiments.fitting.methods.approximate_bayes import approximate_bayes
from mesa_predprey.experiments.fitting.methods.least_squares import least_squares
from mesa_predprey.experiments.fitting.methods.posterior import sobol_shares
from mesa_predprey.experiments.fitting.planning import Plan, plan_fit
from mesa_predprey.experiments.fitting.result import Calibration
from mesa_predprey.experiments.fitting.shares import is_whole
from mesa_predprey.experiments.fitting.simulator import Course, StudySimulator
from mesa_predprey.experiments.studies.record import Kind
from mesa_predprey.experiments.studies.study import (
    Caveat,
    Study,
    checked_folder,
    open_study,
    recorded_seed,
)
from mesa_predprey.experiments.sweeps.planning.experiment_file import settings_from
from mesa_predprey.experiments.sweeps.planning.maps import path_from
from mesa_predprey.experiments.sweeps.progress import Report

_TABLES = ("estimates", "fitted", "draws", "runs")
KIND = Kind("fit", 1, (*(f"{name}.csv" for name in _TABLES), "report.txt", "fit.png", "pairs.png"))

_PROBES = 8  # points that run twice, to see whether chance plays a part


def fit(
    model: type[PredPreyModel] | str | os.PathLike[str],
    data: pd.DataFrame | str | os.PathLike[str] | None = None,
    parameters: Mapping[str, Any] | None = None,
    *,
    time: str | None = None,
    columns: Mapping[str, str] | Sequence[str] | None = None,
    errors: str | None = None,
    time_per_step: float | None = None,
    start: Any = None,
    summaries: Sequence[str | Mapping[str, Any]] | None = None,
    runs: int | None = None,
    preset: str | None = None,
    fields: Mapping[str, Any] | None = None,
    seed: int | None = None,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool | Report = True,
) -> Calibration:
    """The values of a model's parameters that fit data, with 95% intervals.

    A model without chance gets least squares, and any other approximate Bayesian computation.

    Parameters
    ----------
    model
        A class, a name, "my_file.py:MyModel", a reaction file, or a study file, whose settings
        those given here replace.
    data
        A DataFrame, a CSV file or a workbook, with a row for each time. It may have gaps.
    parameters
        A range {"from", "to", "scale"} for each that is to be fitted, and any fixed values.
    time, columns
        The data's column of times, and its heading for each of the model's columns that was
        observed, as in {"prey": "Hare"}. By default, the species under their own names.
    errors
        "relative" (the default) if errors of measurement grow with the values, or "absolute".
    time_per_step, start
        The data's time in one model step (1, or a reaction model's step_time), and its time at
        step 0 (the first one). With dates, these are days and a date.
    summaries
        Such as "mean(prey)" or "lag(prey, predators)", to fit in place of the series.
    runs
        The budget: the most runs that the fit may take (4,000).
    preset, fields
        Settings to start from, and starting fields by name.
    seed, out
        The seed that all chance follows from (drawn, and recorded), and a folder for the runs,
        tables and pictures. Called again with that folder, it resumes.
    workers, scheduler, progress
        As for `sweep`.
    """
    given = {
        "data": data,
        "parameters": parameters,
        "time": time,
        "columns": columns,
        "errors": errors,
        "time_per_step": time_per_step,
        "start": start,
        "summaries": summaries,
        "runs": runs,
        "preset": preset,
        "fields": fields,
        "seed": seed,
    }
    folder = checked_folder(out)
    recorded = {"seed": recorded_seed(folder)}
    with settings_from(model, given) as (base, settings):
        # A file that the call names is sought from here, and not from beside the study file.
        if isinstance(data, str | os.PathLike) and base != Path():
            settings["data"] = path_from(Path(), data).absolute()
        plan = plan_fit(base, **recorded | settings)
    with open_study(
        folder,
        KIND,
        plan.space,
        outputs={"course": Course(tuple(plan.data.columns), tuple(plan.data.steps.tolist()))},
        steps=int(plan.data.steps[-1]),
        seed=plan.seed,
        runs=plan.runs,
        settings=plan.stored(),
        notes={"runs": plan.runs},
        workers=workers,
        scheduler=scheduler,
        progress=progress,
    ) as study:
        found = _carry_out(plan, study, folder)
        tables = {name: getattr(found, name) for name in _TABLES}
        study.write(str(found), tables, {"fit": found.figure, "pairs": found.pairs_figure})
    if found.notes:
        warnings.warn(" ".join(found.notes), Caveat, stacklevel=2)
    return found


def _carry_out(plan: Plan, study: Study, folder: Path | None) -> Calibration:
    simulator, rng = StudySimulator(plan, study), np.random.default_rng(plan.seed)
    # Least squares needs slopes, which whole numbers lack, and errors on each value.
    if plan.summaries or any(map(is_whole, plan.ranges)) or _has_chance(simulator, rng):
        method = "approximate Bayesian computation"
        posterior = approximate_bayes(simulator, plan.data, plan.summaries, rng)
    else:
        method, posterior = "least squares", least_squares(simulator, plan.data, rng)
    remarks = diagnoses.remarks(plan.ranges, posterior)
    by_name = {span.parameter.name: each for span, each in zip(plan.ranges, remarks, strict=True)}
    return Calibration(
        estimates=result.estimates_table(plan, posterior, [remark.note for remark in remarks]),
        fitted=result.fitted_table(plan.data, posterior),
        draws=result.draws_table(plan, posterior),
        method=method,
        notes=[
            *diagnoses.poor_fit(posterior),
            *filter(None, (by_name[name].message for name in plan.names)),
            *posterior.doubts,
            *diagnoses.coarse_steps(plan.data, posterior),
            *simulator.losses(),
        ],
        runs=simulator.runs,
        folder=folder,
        _plan=plan,
        _posterior=posterior,
    )


def _has_chance(simulator: StudySimulator, rng: np.random.Generator) -> bool:
    """Whether two seeds give different runs. Points at which the runs end early do not tell."""
    for _ in range(4):
        shares = sobol_shares(_PROBES, simulator.dimensions, rng)
        first, second = np.split(simulator.courses(np.tile(shares, (2, 1))), 2)
        if not np.allclose(first, second, rtol=1e-12, atol=0, equal_nan=True):
            return True
        if np.isfinite(first[:, -1]).any():
            break
    return False
