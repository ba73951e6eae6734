"""`sweep`: plan an experiment, and carry out the runs that its folder lacks."""

import contextlib
import dataclasses
import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.experiments.sweeps.planning.experiment import Experiment, plan
from mesa_predprey.experiments.sweeps.planning.experiment_file import settings_from
from mesa_predprey.experiments.sweeps.planning.settings import folder_of
from mesa_predprey.experiments.sweeps.progress import Report, reporting
from mesa_predprey.experiments.sweeps.storage.outcomes import Failed
from mesa_predprey.experiments.sweeps.storage.store import Store, open_store, recorded_seed
from mesa_predprey.experiments.sweeps.workers.executors import Executor, executor


@dataclasses.dataclass(frozen=True)
class SweepSummary:
    """Of all `runs`, how many this call `computed` and how many `failed`. The rest were there.

    It stands for its folder wherever a path is taken: `read_results(sweep(...))`.
    """

    folder: Path
    runs: int
    computed: int
    failed: int

    def __fspath__(self) -> str:
        return str(self.folder)


def sweep(
    model: type[PredPreyModel] | str | os.PathLike[str],
    parameters: Mapping[str, Any] | None = None,
    *,
    out: str | os.PathLike[str],
    design: Any = None,
    preset: str | None = None,
    steps: int | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    every: int | None = None,
    fields: Mapping[str, Any] | None = None,
    measurements: Mapping[str, Any] | Sequence[str] | None = None,
    snapshots: Mapping[str, Any] | Sequence[str] | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool | Report = True,
) -> SweepSummary:
    """Run a model at many points, and keep the runs in the folder `out` as they end.

    Called again, it resumes, retries the runs that failed, and adds new replicates or points.

    Parameters
    ----------
    model
        A class, a name, "my_file.py:MyModel", a reaction file, or an experiment file, whose
        settings those given here replace. Either file is a Path, or a name ending in .toml.
    parameters
        For each name a value, a list, or a range {"from", "to", "count", "scale"}. Every
        combination is a point. A 2-D array or a file is a rate map.
    design
        Points row by row (a CSV file, a DataFrame or a list of dicts), or {"method": "sobol" or
        "latin-hypercube", "points": n}, which samples the ranges that have no count.
    preset, steps
        Settings to start from, and the length of a run: by default the preset's or the model's.
    replicates, seed
        Runs of each point (1), and the seed that theirs follow from (drawn, and recorded).
    every
        Keep every nth step (1). The last one is always kept.
    fields
        Starting fields by name, as arrays or files.
    measurements
        For each name a function of the model, an attribute's name, or {"of": either, "at": steps}.
        Each gives a number, a string or a 1-D array. `at` is "last" unless given.
    snapshots
        Fields to keep: their names, or {"fields": names, "at": steps, "replicates": first n}.
    workers, scheduler
        The number of local processes (one a core; 0 runs in this process), or else a Dask
        scheduler's address, client or cluster.
    progress
        False for silence, or a function that is called with the runs ended and all runs.
    """
    given = {
        "parameters": parameters,
        "design": design,
        "preset": preset,
        "steps": steps,
        "replicates": replicates,
        "seed": seed,
        "every": every,
        "fields": fields,
        "measurements": measurements,
        "snapshots": snapshots,
    }
    folder = folder_of(out)
    recorded = {"seed": recorded_seed(folder)}
    with settings_from(model, given) as (base, settings):
        experiment = plan(base, **recorded | settings)
    threads = (point.values.get("threads") for point in experiment.points)
    with (
        executor(experiment.protocol, workers, scheduler, threads) as execute,
        open_store(folder, experiment) as store,
    ):
        return _complete(experiment, store, execute, progress)


def _complete(
    experiment: Experiment, store: Store, execute: Executor, progress: bool | Report
) -> SweepSummary:
    total = len(experiment.points) * experiment.replicates
    computed, failed, first_error = 0, 0, ""
    with (
        reporting(progress, experiment.protocol.model.name) as report,
        store.recording() as writer,
        contextlib.closing(execute(store.missing(), total - store.finished)) as outcomes,
    ):
        report(store.finished, total)
        for run, outcome in outcomes:
            writer.add(run, outcome)
            if isinstance(outcome, Failed):
                failed, first_error = failed + 1, first_error or outcome.error
            else:
                computed += 1
            report(store.finished + computed + failed, total)
    if failed:
        warnings.warn(
            f"{failed:,} of {total:,} runs failed; see {store.folder / 'failures'}. "
            f"The same sweep tries them again. The first: {first_error}",
            stacklevel=3,
        )
    return SweepSummary(store.folder, total, computed, failed)
