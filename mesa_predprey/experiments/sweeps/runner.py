"""`sweep`: plan an experiment, and carry out the runs that its folder lacks."""

import contextlib
import dataclasses
import os
import warnings
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.kernels.fresh import refresh_plain_numba
from mesa_predprey.errors import InputError, brief
from mesa_predprey.experiments.sweeps.planning.experiment import Experiment, plan
from mesa_predprey.experiments.sweeps.planning.experiment_file import read_experiment
from mesa_predprey.experiments.sweeps.planning.protocol import Run
from mesa_predprey.experiments.sweeps.planning.settings import whole_number
from mesa_predprey.experiments.sweeps.progress import Report, reporting
from mesa_predprey.experiments.sweeps.storage.run_files import Failed, Finished, outcome_of
from mesa_predprey.experiments.sweeps.storage.store import Store, open_store, recorded_seed
from mesa_predprey.experiments.sweeps.workers.cluster import connected, run_on_cluster
from mesa_predprey.experiments.sweeps.workers.local import default_workers, run_locally
from mesa_predprey.experiments.sweeps.workers.packing import pack
from mesa_predprey.files.tabular.tables import located
from mesa_predprey.reactions.carried import holds_results

MOST_WORKERS = 1024

Executor: TypeAlias = Callable[
    [Iterator[Run]], Generator[tuple[Run, Finished | Failed], None, None]
]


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
    """Run a model at many points, and keep each run in the folder `out` as it ends.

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
    if not isinstance(out, str | os.PathLike) or not os.fspath(out):
        raise InputError(f"out must be the path of a folder, not {brief(out)}.")
    if workers is not None:
        workers = whole_number("workers", workers, 0, MOST_WORKERS)
        if scheduler is not None:
            raise InputError("A scheduler has its own workers. Give workers or scheduler.")
    folder = Path(out)
    experiment = _planned(model, {k: v for k, v in given.items() if v is not None}, folder)
    with (
        _executor(experiment, workers, scheduler) as execute,
        open_store(folder, experiment) as store,
    ):
        return _complete(experiment, store, execute, progress)


def _planned(model: Any, given: dict[str, Any], folder: Path) -> Experiment:
    recorded = {"seed": recorded_seed(folder)}
    is_file_name = isinstance(model, str) and model.lower().endswith(".toml")
    if not (is_file_name or isinstance(model, os.PathLike)) or holds_results(Path(model)):
        return plan(Path(), model, **recorded | given)
    path = Path(model)
    experiment = read_experiment(path)
    settings = recorded | experiment | given
    if experiment.keys() == {"model"}:  # a reaction file, beside which no map is sought
        return plan(Path(), **settings)
    with located(path):
        return plan(path.parent, **settings)


@contextlib.contextmanager
def _executor(experiment: Experiment, workers: int | None, scheduler: Any) -> Iterator[Executor]:
    protocol = experiment.protocol
    if workers == 0:
        refresh_plain_numba(*protocol.code)  # as a worker would compile them anew
        yield lambda runs: ((run, outcome_of(protocol, run)) for run in runs)
        return
    packed = pack(protocol)
    if scheduler is not None:
        with connected(scheduler) as client:
            yield lambda runs: run_on_cluster(packed, runs, client)
    else:
        count = workers or default_workers(_threads_per_run(experiment))
        yield lambda runs: run_locally(packed, runs, count)


def _threads_per_run(experiment: Experiment) -> int:
    declared = experiment.protocol.model.declarations.get("threads")
    if declared is None or not isinstance(declared.default, int):
        return 1
    return max(1, *(point.values.get("threads", declared.default) for point in experiment.points))


def _complete(
    experiment: Experiment, store: Store, execute: Executor, progress: bool | Report
) -> SweepSummary:
    protocol, finished = experiment.protocol, store.finished
    missing = (
        run._replace(settings=store.settings)
        for run in experiment.runs()
        if (run.point.key, run.replicate) not in finished
    )
    total = len(experiment.points) * experiment.replicates
    computed, failed, first_error = 0, 0, ""
    with (
        reporting(progress, protocol.model.name) as report,
        contextlib.closing(execute(missing)) as outcomes,
    ):
        report(len(finished), total)
        for run, outcome in outcomes:
            store.record(run, outcome)
            if isinstance(outcome, Failed):
                failed, first_error = failed + 1, first_error or outcome.error
            else:
                computed += 1
            report(len(finished) + computed + failed, total)
    if failed:
        warnings.warn(
            f"{failed:,} of {total:,} runs failed; see {store.folder / 'failures'}. "
            f"The same sweep tries them again. The first: {first_error}",
            stacklevel=3,
        )
    return SweepSummary(store.folder, total, computed, failed)
