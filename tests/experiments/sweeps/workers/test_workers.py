"""Real worker processes on this machine."""

import os
import subprocess
import sys
import threading
from pathlib import Path

import psutil
import pytest

from mesa_predprey import (
    DisorderedLatticeModel,
    InputError,
    read_failures,
    read_results,
)
from tests.experiments.sweeps.toys import TINY, Walk, has_ended, quick, runs_in, table, wait_until

pytestmark = pytest.mark.slow


def test_a_run_is_repeated_when_its_worker_dies(tmp_path):
    parameters = {"fate": ["die", "live"], "unless": str(tmp_path / "once")}
    results = table(Walk, parameters, replicates=2, workers=1, out=tmp_path / "out")
    assert int((tmp_path / "once").read_text()) != os.getpid()
    assert results.equals(table(Walk, parameters, replicates=2, out=tmp_path / "calm"))


def test_a_run_that_always_kills_its_worker_fails_alone(tmp_path, monkeypatch):
    monkeypatch.setattr("mesa_predprey.experiments.sweeps.workers.local._ATTEMPTS", 1)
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
        time.sleep(60 if any(pathlib.Path("out/runs").glob("*.parquet")) else 0.1)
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
            wait_until(lambda: runs_in(folder))
            family = psutil.Process(script.pid).children(recursive=True)
            with pytest.raises(InputError, match="Another sweep is writing"):
                quick(Stalling, TINY, replicates=20, out=folder)
        finally:
            script.kill()
    assert len(family) >= 2
    wait_until(lambda: all(map(has_ended, family)), seconds=30)
    kept = runs_in(folder)
    assert quick(Stalling, TINY, replicates=20, out=folder).computed == 20 - kept
    assert read_results(folder).equals(table(Stalling, TINY, replicates=20, out=tmp_path / "calm"))
