"""Short runs share their messages and their files, and each is still a run of its own."""

import json
import shutil
import time

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mesa_predprey import read_failures, read_results, read_snapshots
from mesa_predprey.experiments.sweeps.storage import writer
from mesa_predprey.experiments.sweeps.workers import local, worker
from mesa_predprey.experiments.sweeps.workers.backlog import Backlog, Pace
from mesa_predprey.experiments.sweeps.workers.worker_process import WorkerProcess
from tests.experiments.sweeps.toys import TINY, Walk, quick, runs_in, table, wait_until


def files(folder, kind):
    return sorted(folder.glob(f"{kind}/*"))


@pytest.fixture
def no_hurry(monkeypatch):
    monkeypatch.setattr(writer, "_SECONDS", 600)


def test_short_runs_share_their_files(tmp_path, no_hurry):
    quick("disordered-lattice", TINY, replicates=30, snapshots=["prey"], out=tmp_path / "a")
    assert [len(files(tmp_path / "a", kind)) for kind in ("runs", "snapshots")] == [1, 1]
    assert read_snapshots(tmp_path / "a", runs=[7])["replicate"].tolist() == [7]
    with pytest.warns(UserWarning, match="30 of 30 runs failed"):
        quick(Walk, {"fate": "raise"}, replicates=30, out=tmp_path / "b")
    assert len(files(tmp_path / "b", "failures")) == 1
    assert read_failures(tmp_path / "b")["run"].tolist() == list(range(30))


class Motley(Walk):
    """Its columns, and their types, differ from run to run."""

    def measure(self):
        kinds = [{"x": 1}, {"x": 0.5, "y": "a"}, {"z": np.float32(2), "x": None}, {"y": np.nan}]
        return super().measure() | kinds[int(self.drift)]


def test_a_table_is_the_same_however_its_runs_were_batched(tmp_path, monkeypatch, no_hurry):
    tables = []
    for most in 1, 5, 100:
        monkeypatch.setattr(writer, "_MOST_RUNS", most)
        parameters = {"drift": [2, 0, 3, 1], "stop_at": [2, 9]}
        tables.append(table(Motley, parameters, replicates=2, out=tmp_path / str(most)))
        pd.testing.assert_frame_equal(tables[-1], tables[0], check_exact=True)
    assert tables[0].groupby("drift")["x"].sum().tolist() == [16, 8, 0, 0]


def test_a_column_that_parquet_cannot_hold_fails_its_run_alone(tmp_path):
    class Odd(Walk):
        def setup(self):
            super().setup()
            self.add_reporter("odd", lambda model: {} if model.drift else 0)

    with pytest.warns(UserWarning, match="1 of 2 runs failed.*'odd' must hold only numbers"):
        assert quick(Odd, {"drift": [0, 1]}, out=tmp_path).computed == 1


def test_short_runs_are_written_while_a_long_one_goes_on(tmp_path, monkeypatch):
    class Waiting(Walk):
        def setup(self):
            super().setup()
            if self.drift == 3:
                wait_until(lambda: runs_in(tmp_path) == 3, seconds=20)

    monkeypatch.setattr(writer, "_SECONDS", 0.2)
    assert quick(Waiting, {"drift": [0, 1, 2, 3]}, out=tmp_path).failed == 0


def test_an_interrupt_keeps_the_runs_that_wait(tmp_path, no_hurry):
    def interrupt(done, total):
        if done == 7:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        quick(Walk, replicates=10, progress=interrupt, out=tmp_path)
    assert quick(Walk, replicates=10, out=tmp_path).computed == 3


def test_a_damaged_batch_costs_its_own_runs_only(tmp_path, monkeypatch, no_hurry):
    monkeypatch.setattr(writer, "_MOST_RUNS", 4)
    whole = table(Walk, replicates=12, out=tmp_path)
    files(tmp_path, "runs")[1].write_bytes(b"rot")
    with pytest.warns(UserWarning, match="is damaged"):
        assert quick(Walk, replicates=12, out=tmp_path).computed == 4
    assert read_results(tmp_path).equals(whole)


def test_the_batches_of_two_folders_can_be_put_together(tmp_path):
    whole = table(Walk, replicates=3, out=tmp_path / "a")
    quick(Walk, replicates=5, out=tmp_path / "b")
    shutil.copytree(tmp_path / "b/runs", tmp_path / "a/runs", dirs_exist_ok=True)
    with pytest.warns(UserWarning, match="runs that this experiment does not ask for"):
        assert read_results(tmp_path / "a").equals(whole)
    assert quick(Walk, replicates=5, out=tmp_path / "a").computed == 0
    assert read_results(tmp_path / "a").equals(read_results(tmp_path / "b"))


@pytest.mark.filterwarnings("ignore:.*failed")
def test_failures_of_format_1_are_read_and_replaced(tmp_path):
    parameters = {"fate": ["raise", "live"]}
    quick(Walk, parameters, replicates=2, out=tmp_path)
    failures = read_failures(tmp_path)
    for path in files(tmp_path, "failures"):
        for run in json.loads(path.read_text())["runs"]:
            path.with_stem(f"{run.pop('point')}-{run['replicate']}").write_text(json.dumps(run))
        path.unlink()
    assert read_failures(tmp_path).equals(failures)
    quick(Walk, parameters, replicates=1, out=tmp_path)  # which leaves the second one untried
    assert read_failures(tmp_path).equals(failures)
    assert sorted(path.name[:5] == "batch" for path in files(tmp_path, "failures")) == [False, True]


@settings(max_examples=50, derandomize=True, deadline=None, database=None)
@given(st.integers(0, 300), st.integers(1, 5), st.randoms(use_true_random=True))
def test_every_run_ends_once_whatever_workers_hand_back(count, takers, random):
    backlog, held, ended = Backlog(iter(range(count)), count, Pace()), [], []
    while backlog or held:
        while backlog and len(held) < takers:
            held.append(backlog.take(takers))
        batch = held.pop(random.randrange(len(held)))
        done = batch[: random.randint(1, len(batch))]
        ended += backlog.settle(batch, worker.Worked(done, random.choice([0, 0.01, 9])))
    assert sorted(ended) == [(run, run) for run in range(count)]


@pytest.fixture
def batches(monkeypatch):
    """The drifts in each batch that goes to a worker."""
    sent, send = [], WorkerProcess.send

    def noted(process, protocol, runs):
        sent.append([run.point.values.get("drift", 0) for run in runs])
        send(process, protocol, runs)

    monkeypatch.setattr(WorkerProcess, "send", noted)
    return sent


@pytest.mark.slow
def test_a_death_within_a_batch_is_blamed_on_its_run_alone(tmp_path, monkeypatch, batches):
    monkeypatch.setattr(local, "_ATTEMPTS", 1)
    fates = {20: "die", 21: "raise"}
    design = [{"drift": n, "fate": fates.get(n, "live")} for n in range(200)]
    with pytest.warns(UserWarning, match="2 of 200 runs failed"):
        assert quick(Walk, design=design, workers=1, out=tmp_path).computed == 198
    assert len(next(batch for batch in batches if 20 in batch)) > 1
    errors = read_failures(tmp_path).set_index("drift")["error"].str[:15]
    assert errors.to_dict() == {20: "Its worker died", 21: "ZeroDivisionErr"}


@pytest.mark.slow
def test_a_worker_hands_back_the_runs_behind_a_long_one(tmp_path, batches):
    class Uneven(Walk):
        def setup(self):
            super().setup()
            time.sleep(0.6 * (self.drift == 20))

    parameters = {"drift": range(200)}
    there = table(Uneven, parameters, workers=1, out=tmp_path / "a")
    place = next(i for i, batch in enumerate(batches) if 20 in batch)
    assert 21 in batches[place]
    assert batches[place + 1][0] == 21
    assert len(batches) < 30
    assert there.equals(table(Walk, parameters, out=tmp_path / "b"))
