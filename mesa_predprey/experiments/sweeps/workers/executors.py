"""Where runs are carried out: in this process, in local workers, or on a Dask cluster."""

import contextlib
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any, TypeAlias

from mesa_predprey.core.kernels.fresh import refresh_plain_numba
from mesa_predprey.errors import InputError
from mesa_predprey.experiments.sweeps.planning.protocol import Protocol, Run
from mesa_predprey.experiments.sweeps.planning.settings import whole_number
from mesa_predprey.experiments.sweeps.storage.outcomes import Outcome, outcome_of
from mesa_predprey.experiments.sweeps.workers.backlog import Backlog, Pace
from mesa_predprey.experiments.sweeps.workers.cluster import Cluster, connected, run_on_cluster
from mesa_predprey.experiments.sweeps.workers.local import default_workers, run_locally
from mesa_predprey.experiments.sweeps.workers.packing import last_edit, pack

MOST_WORKERS = 1024

# It takes runs and their number, and gives each with its outcome, in any order.
Executor: TypeAlias = Callable[[Iterator[Run], int], Generator[tuple[Run, Outcome], None, None]]


@contextlib.contextmanager
def executor(
    protocol: Protocol, workers: int | None, scheduler: Any, threads: Iterable[Any]
) -> Iterator[Executor]:
    """One that serves any number of calls. `threads` is that parameter at each point, or None."""
    if workers is not None:
        workers = whole_number("workers", workers, 0, MOST_WORKERS)
        if scheduler is not None:
            raise InputError("A scheduler has its own workers. Give workers or scheduler.")
    if workers == 0:
        refresh_plain_numba(*protocol.code)  # as a worker would compile them anew
        yield lambda runs, count: ((run, outcome_of(protocol, run)) for run in runs)
        return
    packed, pace = pack(protocol), Pace()
    if scheduler is not None:
        with connected(scheduler) as client:
            cluster = Cluster(client, packed)
            yield lambda runs, count: run_on_cluster(cluster, Backlog(runs, count, pace))
    else:
        size, edited = workers or default_workers(_most_threads(protocol, threads)), last_edit()
        yield lambda runs, count: run_locally(packed, Backlog(runs, count, pace), size, edited)


def _most_threads(protocol: Protocol, threads: Iterable[Any]) -> int:
    declared = protocol.model.declarations.get("threads")
    if declared is None or not isinstance(declared.default, int):
        return 1
    return max(1, *(declared.default if count is None else count for count in threads))
