"""`sensitivity`: plan the runs, carry out those that the folder lacks, and analyse them all."""

import os
import warnings
from collections.abc import Mapping
from typing import Any

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.experiments.sensitivity.plan import METHODS, Plan, plan
from mesa_predprey.experiments.sensitivity.result import Sensitivity
from mesa_predprey.experiments.sensitivity.tables import Tables
from mesa_predprey.experiments.studies.record import Kind
from mesa_predprey.experiments.studies.study import (
    Caveat,
    Ended,
    Study,
    checked_folder,
    open_study,
    recorded_seed,
)
from mesa_predprey.experiments.sweeps.planning.experiment_file import settings_from
from mesa_predprey.experiments.sweeps.progress import Report
from mesa_predprey.files.reading import counted

_TABLES = ("indices", "outputs", "runs")
KIND = Kind("sensitivity", 1, (*(f"{name}.csv" for name in _TABLES), "report.txt", "indices.png"))

_RUNS_IN_A_ROUND = 20_000  # each is an object until its round ends
_FAILED_BLOCKS = 8  # if so many fail from the start, the rest would too


def sensitivity(
    model: type[PredPreyModel] | str | os.PathLike[str],
    parameters: Mapping[str, Any] | None = None,
    *,
    outputs: Any = None,
    method: str | None = None,
    samples: int | None = None,
    preset: str | None = None,
    steps: int | None = None,
    seed: int | None = None,
    fields: Mapping[str, Any] | None = None,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool | Report = True,
) -> Sensitivity:
    """Find which parameters matter to a model's outputs, and how much is chance.

    Print the result for a report. Its `indices` have a row for each output and parameter.

    Parameters
    ----------
    model
        A class, a name, "my_file.py:MyModel", a reaction file, or a study file, whose settings
        those given here replace.
    parameters
        For each name a range {"from", "to", "scale"}, a list of equally likely values, or a
        fixed value.
    outputs
        A list, or a dict by name. Each is a function of the model at the end of its run, a column
        or attribute, or a summary: "mean(prey)", and likewise spread, last, period,
        extinction_time and lag. By default, the mean of each species.
    method, samples
        "sobol", with 256 samples of 4 runs more than there are varied parameters, or "morris",
        with 20 samples of 2 runs more.
    preset, steps, seed, fields, workers, scheduler, progress
        As for `sweep`.
    out
        A folder for the runs, the tables and the picture. Called again with it, a study resumes,
        or adds samples. Without it, nothing is stored.
    """
    given = {
        "parameters": parameters,
        "outputs": outputs,
        "method": method,
        "samples": samples,
        "preset": preset,
        "steps": steps,
        "seed": seed,
        "fields": fields,
    }
    folder = checked_folder(out)
    recorded = {"seed": recorded_seed(folder)}
    with settings_from(model, given) as (base, settings):
        planned = plan(base, **recorded | settings)
    with open_study(
        folder,
        KIND,
        planned.space,
        outputs=planned.outputs,
        arrays=False,
        steps=planned.steps,
        seed=planned.seed,
        runs=len(planned.seeds),
        settings={"method": planned.method},
        notes={"samples": len(planned.shares)},
        workers=workers,
        scheduler=scheduler,
        progress=progress,
    ) as study:
        tables = Tables(planned, _carry_out(planned, study))
        result = Sensitivity(
            tables.indices, tables.outputs, tables.runs, tables.notes, folder, _heading(planned)
        )
        written = {name: getattr(result, name) for name in _TABLES}
        study.write(str(result), written, {"indices": result.figure})
    if tables.caveats:
        warnings.warn(" ".join(tables.caveats), Caveat, stacklevel=2)
    return result


def _carry_out(planned: Plan, study: Study) -> list[Ended]:
    total, each = len(planned.seeds), planned.shares.shape[1]
    rounds = (slice(start, start + _RUNS_IN_A_ROUND) for start in range(0, total, _RUNS_IN_A_ROUND))
    patience = min(_FAILED_BLOCKS * each, total)
    return [
        study.run(list(planned.points(runs)), planned.seeds[runs].tolist(), patience=patience)
        for runs in rounds
    ]


def _heading(planned: Plan) -> str:
    return (
        f"{METHODS[planned.method].title} of {planned.space.model.name}: {len(planned.shares):,} "
        f"samples, {counted(planned.steps, 'step')}, seed {planned.seed}"
    )
