"""Real worker processes: local ones, and a Dask cluster on loopback."""

import json
import os
import subprocess
import sys
import threading
from pathlib import Path

import pandas as pd
import psutil
import pytest

from mesa_predprey import (
    DisorderedLatticeModel,
    InputError,
    read_failures,
    read_results,
    read_snapshots,
)
from tests.experiments.sweeps.toys import TINY, Walk, has_ended, quick, table, wait_until

pytestmark = pytest.mark.slow

OWN_MODEL = """
import numba
from mesa_predprey import DisorderedLatticeModel
from mesa_predprey.core.parameters import parameter
from neighbour_of_own_model import double

@numba.njit
def add(a, b):
    return a + b

class Own(DisorderedLatticeModel):
    bonus: float = parameter(default=1.0, meaning="Added to a measure")

    def measure(self):
        return super().measure() | {"score": add(double(self.head_counts()[0]), self.bonus)}
"""


class Cluster:
    """A scheduler and workers in a folder of their own, so that they cannot import our code."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start(self, *arguments):
        loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
        environment["DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES"] = "0"
        command = [sys.executable, "-m", "dask", *arguments, *loopback]
        self.processes.append(subprocess.Popen(command, cwd=self.folder, env=environment))

    def start_scheduler(self):
        file = self.folder / "scheduler.json"
        self.start("scheduler", "--port", "0", "--scheduler-file", str(file))
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def start_worker(self):
        self.start("worker", self.address, "--nthreads", "1", "--no-nanny")


@pytest.fixture
def cluster(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        cluster.start_scheduler()
        cluster.start_worker()
        cluster.start_worker()
        with distributed.Client(cluster.address, set_as_default=False) as cluster.client:
            cluster.client.wait_for_workers(2, timeout=90)
            yield cluster
    finally:
        for process in cluster.processes:
            process.kill()
            process.wait()


def test_one_worker_two_workers_and_dask_give_equal_tables(tmp_path, cluster):
    (tmp_path / "own.py").write_text(OWN_MODEL)
    (tmp_path / "neighbour_of_own_model.py").write_text("def double(x):\n    return 2 * x\n")
    settings = {
        "model": f"{tmp_path / 'own.py'}:Own",
        "parameters": TINY | {"bonus": [1, 2], "predation_spread": [0, 0.5]},
        "replicates": 3,
        "measurements": {"rows": lambda model: model.fields["prey"].sum(axis=0)},
        "snapshots": ["prey"],
    }
    here = quick(**settings, out=tmp_path / "here")
    ways = [{"workers": 1}, {"workers": 2}, {"workers": None, "scheduler": cluster.address}]
    for number, way in enumerate(ways):
        there = quick(**settings, **way, out=tmp_path / str(number))
        pd.testing.assert_frame_equal(read_results(there), read_results(here), check_exact=True)
        pd.testing.assert_frame_equal(read_snapshots(there), read_snapshots(here))


def test_a_sweep_survives_a_dask_worker_and_resumes_after_the_scheduler(tmp_path, cluster):
    on_dask = {"workers": None, "scheduler": cluster.client}
    parameters = {"fate": ["die", "live"], "unless": str(tmp_path / "once")}
    results = table(Walk, parameters, replicates=4, out=tmp_path / "dask", **on_dask)
    assert int((tmp_path / "once").read_text()) in [worker.pid for worker in cluster.processes]
    assert results.equals(table(Walk, parameters, replicates=4, out=tmp_path / "calm"))

    def end_scheduler(done, total):
        if done == 2:
            cluster.processes[0].kill()

    with pytest.raises(ConnectionError, match="same sweep resumes"):
        quick(Walk, replicates=60, out=tmp_path / "cut", progress=end_scheduler, **on_dask)
    assert 0 < quick(Walk, replicates=60, out=tmp_path / "cut").computed <= 58


def test_a_wrong_scheduler_is_refused_before_any_work(tmp_path):
    pytest.importorskip("distributed")
    with pytest.raises(InputError, match="No Dask scheduler answers"):
        quick(Walk, workers=None, scheduler="nonsense://127.0.0.1", out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_run_is_repeated_when_its_worker_dies(tmp_path):
    parameters = {"fate": ["die", "live"], "unless": str(tmp_path / "once")}
    results = table(Walk, parameters, replicates=2, workers=1, out=tmp_path / "out")
    assert int((tmp_path / "once").read_text()) != os.getpid()
    assert results.equals(table(Walk, parameters, replicates=2, out=tmp_path / "calm"))


def test_a_run_that_always_kills_its_worker_fails_alone(tmp_path, monkeypatch):
    monkeypatch.setattr("mesa_predprey.experiments.sweeps.local_workers._ATTEMPTS", 1)
    with pytest.warns(UserWarning, match="1 of 2 runs failed.*worker died"):
        quick(Walk, {"fate": ["die", "live"]}, workers=2, out=tmp_path)
    assert read_failures(tmp_path)["fate"].tolist() == ["die"]


def test_a_worker_serves_the_next_sweep_with_one_thread(tmp_path, monkeypatch):
    about = {
        "pid": lambda model: os.getpid(),
        "blas": lambda model: os.environ["OPENBLAS_NUM_THREADS"],
        "folder": lambda model: str(Path.cwd()),
    }
    first = table(Walk, steps=0, measurements=about, workers=1, out=tmp_path / "a").iloc[0]
    monkeypatch.chdir(tmp_path)
    second = table(Walk, steps=0, measurements=about, workers=1, out="b").iloc[0]
    assert first.pid == second.pid != os.getpid()
    assert (second.blas, second.folder) == ("1", str(Path.cwd()))


def test_a_worker_sees_each_edit_of_a_class_as_in_a_notebook(tmp_path):
    class Edited(Walk):
        pass

    seen = []
    for number, mood in enumerate(["glad", "sad", "glad", "sad", "glad"]):
        Edited.mood = mood
        results = table(Edited, steps=0, measurements="mood", workers=1, out=tmp_path / str(number))
        seen.append(results["mood"][0])
    assert seen == ["glad", "sad", "glad", "sad", "glad"]


def test_an_interrupt_ends_the_busy_workers(tmp_path):
    mark = tmp_path / "pid"

    def interrupt(done, total):
        if done:
            wait_until(lambda: mark.exists() and mark.read_text())
            busy.append(psutil.Process(int(mark.read_text())))
            raise KeyboardInterrupt

    busy, parameters = [], {"fate": ["live", "hang"], "unless": str(mark)}
    with pytest.raises(KeyboardInterrupt):
        quick(Walk, parameters, workers=1, progress=interrupt, out=tmp_path / "out")
    wait_until(lambda: has_ended(busy[0]), seconds=20)
    assert quick(Walk, parameters, out=tmp_path / "out").computed == 1


def test_a_function_that_cannot_travel_is_refused(tmp_path):
    lock = threading.Lock()
    with pytest.raises(InputError, match="cannot be sent to a worker"):
        quick(Walk, measurements={"x": lambda model: lock.locked()}, workers=1, out=tmp_path)


SCRIPT = """
import pathlib, time
import mesa_predprey

class Stalling(mesa_predprey.DisorderedLatticeModel):
    def advance(self):
        if len(list(pathlib.Path("out/runs").glob("*.parquet"))) >= 5:
            time.sleep(60)
        super().advance()

mesa_predprey.sweep(
    Stalling, {"width": 6, "height": 4}, steps=4, seed=1, replicates=20, workers=2, out="out"
)
"""


@pytest.mark.filterwarnings("ignore:.*other code")
def test_a_killed_script_leaves_no_worker_and_loses_no_run(tmp_path):
    class Stalling(DisorderedLatticeModel):
        pass

    (tmp_path / "script.py").write_text(SCRIPT)  # which has no guard on __main__
    folder = tmp_path / "out"
    with subprocess.Popen([sys.executable, "script.py"], cwd=tmp_path) as script:
        try:
            wait_until(lambda: len(list(folder.glob("runs/*.parquet"))) >= 5)
            family = psutil.Process(script.pid).children(recursive=True)
            with pytest.raises(InputError, match="Another sweep is writing"):
                quick(Stalling, TINY, replicates=20, out=folder)
        finally:
            script.kill()
    assert len(family) >= 2
    wait_until(lambda: all(map(has_ended, family)), seconds=30)
    kept = len(list(folder.glob("runs/*.parquet")))
    assert quick(Stalling, TINY, replicates=20, out=folder).computed == 20 - kept
    assert read_results(folder).equals(table(Stalling, TINY, replicates=20, out=tmp_path / "calm"))
