"""A real Dask cluster, on loopback."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest

import mesa_predprey
from mesa_predprey import InputError, read_results, read_snapshots, sensitivity
from mesa_predprey.experiments.sweeps.workers import cluster as dask_runs
from tests.experiments.sweeps.toys import TINY, Walk, quick, table, wait_until

pytestmark = pytest.mark.slow

OWN_MODEL = """
import numba
from mesa_predprey import DisorderedLatticeModel
from mesa_predprey.core.declarations.parameters import parameter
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
    """A scheduler and workers in a folder of their own, so that they cannot import the tests."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []
        (folder / "mesa_predprey").symlink_to(Path(mesa_predprey.__file__).parent)

    def start(self, *arguments):
        loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        environment = os.environ | {"PYTHONPATH": str(self.folder)}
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
    study = {"model": settings["model"], "parameters": TINY | {"bonus": {"from": 0, "to": 90}}}
    study |= {"outputs": "mean(score)", "samples": 64, "steps": 4, "seed": 1, "progress": False}
    on_dask = sensitivity(**study, scheduler=cluster.client)
    assert on_dask.indices.equals(sensitivity(**study, workers=0).indices)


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


def test_each_map_travels_once_and_outlives_a_worker(tmp_path, cluster, monkeypatch):
    from distributed.comm import tcp

    sent, to_frames = [], tcp.to_frames

    async def counted(*arguments, **options):
        frames = await to_frames(*arguments, **options)
        sent.extend(memoryview(frame).nbytes for frame in frames)
        return frames

    def end_a_worker(done, total):
        if done == 6:
            cluster.processes[1].kill()

    monkeypatch.setattr(tcp, "to_frames", counted)
    rng = np.random.default_rng(1)
    rates, other_rates, start = rng.random((3, 200, 200))
    settings = {
        "model": "disordered-lattice",
        "parameters": {"predation": [rates, other_rates]},
        "fields": {"prey": np.rint(start)},
        "replicates": 20,
        "steps": 1,
    }
    there = table(
        **settings,
        workers=None,
        scheduler=cluster.client,
        progress=end_a_worker,
        out=tmp_path / "a",
    )
    assert 3 * rates.nbytes < sum(sent) < 4 * rates.nbytes
    assert there.equals(table(**settings, out=tmp_path / "b"))


@pytest.mark.filterwarnings("ignore:.*lost all its workers")
def test_a_sweep_ends_when_its_runs_have_killed_every_worker(tmp_path, cluster, monkeypatch):
    monkeypatch.setattr(dask_runs, "_RECOUNT_SECONDS", 0.1)
    monkeypatch.setattr(dask_runs, "_DESERTED_SECONDS", 1)
    with pytest.raises(ConnectionError, match=r"no workers for .* same sweep resumes"):
        quick(
            Walk,
            {"fate": "die"},
            replicates=4,
            workers=None,
            scheduler=cluster.client,
            out=tmp_path,
        )


def test_a_scheduler_that_falls_silent_is_taken_for_lost(tmp_path, cluster, monkeypatch):
    monkeypatch.setattr(dask_runs, "_RECOUNT_SECONDS", 0.1)
    scheduler = psutil.Process(cluster.processes[0].pid)

    def freeze(done, total):
        if done == 1:
            monkeypatch.setattr(dask_runs, "_SILENCE_SECONDS", 1)
            scheduler.suspend()

    on_dask = {"workers": None, "scheduler": cluster.address, "progress": freeze}
    try:
        with pytest.raises(ConnectionError, match="scheduler has gone"):
            quick(Walk, replicates=99, out=tmp_path, **on_dask)
    finally:
        scheduler.resume()


def test_only_dasks_abandoned_waits_are_kept_out_of_the_log(cluster, caplog):
    from distributed.client import AllExit

    with dask_runs.connected(cluster.address) as client:
        loop = client.loop.asyncio_loop
    for error in (AllExit(), KeyError()):
        loop.call_exception_handler({"message": type(error).__name__, "exception": error})
    assert [r.getMessage() for r in caplog.records if r.name == "asyncio"] == ["KeyError"]


def test_the_command_says_one_thing_of_a_lost_scheduler(tmp_path, cluster):
    (tmp_path / "study.toml").write_text(
        'model = "noisy-map"\nsteps = 2\nreplicates = 999999\n[parameters]\nwidth = 4\nheight = 4'
    )
    arguments = (
        f"-m mesa_predprey.cli sweep study.toml --out o --quiet --scheduler {cluster.address}"
    )
    command = [sys.executable, *arguments.split()]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as sweep:
        try:
            wait_until(lambda: any(tmp_path.glob("o/runs/*.parquet")))
            cluster.processes[0].kill()
            said = sweep.communicate(timeout=90)[1]
        finally:
            sweep.kill()
    assert (sweep.returncode, said) == (1, f"Error: {dask_runs._lost_scheduler()}\n")
