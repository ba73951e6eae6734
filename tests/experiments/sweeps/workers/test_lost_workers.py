"""However a local worker ends, or fails to begin, the sweep comes to an end."""

import os
import struct
import subprocess
import sys
import threading
import time
from multiprocessing.connection import Connection

import psutil
import pytest

from mesa_predprey import InputError, read_failures
from mesa_predprey.experiments.sweeps.workers import local
from tests.experiments.sweeps.toys import Walk, has_ended, quick, table, wait_until

pytestmark = [pytest.mark.slow, pytest.mark.timeout(120)]
on_posix = pytest.mark.skipif(sys.platform == "win32", reason="needs fork or ulimit")


@pytest.fixture
def new_workers(monkeypatch):
    monkeypatch.setattr(local, "_idle", [])


def exit_at_once(model):
    os._exit(0)


def die_while_answering(model):
    def half_of_it(connection, message):
        connection._send(struct.pack("!i", 1000) + bytes(500))
        os._exit(3)

    Connection._send_bytes = half_of_it


def die_and_leave_a_child(model):
    parent = psutil.Process().parent()
    if os.fork() == 0:
        folder = os.environ["MARK"]
        while parent.is_running() and os.path.exists(folder):  # noqa: PTH110
            time.sleep(0.05)
    os._exit(4)


@pytest.mark.parametrize(
    ("ending", "code"),
    [
        (exit_at_once, 0),
        pytest.param(die_while_answering, 3, marks=on_posix),
        pytest.param(die_and_leave_a_child, 4, marks=on_posix),
    ],
)
def test_a_death_is_seen(tmp_path, monkeypatch, new_workers, ending, code):
    class Doomed(Walk):
        def advance(self):
            ending(self)

    monkeypatch.setattr(local, "_ATTEMPTS", 1)
    monkeypatch.setenv("MARK", str(mark := tmp_path / "mark"))
    mark.touch()
    try:
        with pytest.warns(UserWarning, match="worker died"):
            quick(Doomed, workers=1, out=tmp_path / "out")
    finally:
        mark.unlink()
    assert f"exit code {code}" in read_failures(tmp_path / "out")["traceback"][0]


class UnspeakableError(Exception):
    def __str__(self):
        raise ValueError


@pytest.mark.parametrize(
    ("error", "name"),
    [
        (lambda: SystemExit(1), "SystemExit"),
        (KeyboardInterrupt, "KeyboardInterrupt"),
        (lambda: RuntimeError(threading.Lock()), "RuntimeError"),
        (UnspeakableError, "Error"),
    ],
)
def test_any_error_is_a_failed_run(tmp_path, error, name):
    class Raising(Walk):
        def advance(self):
            raise error()

    with pytest.warns(UserWarning, match=f"2 of 2 runs failed.*{name}"):
        quick(Raising, replicates=2, workers=1, out=tmp_path)


def test_a_death_after_the_idle_time_is_seen(tmp_path, monkeypatch, new_workers):
    monkeypatch.setattr(local, "_IDLE_SECONDS", 0.5)
    pid = {"pid": lambda model: os.getpid()}
    first = table(Walk, steps=0, measurements=pid, workers=1, out=tmp_path / "a")["pid"][0]
    process = psutil.Process(int(first))
    wait_until(lambda: has_ended(process))
    monkeypatch.setattr(local, "_IDLE_SECONDS", 60)
    parameters = {"fate": "die", "unless": str(tmp_path / "once")}
    assert quick(Walk, parameters, workers=1, out=tmp_path / "b").computed == 1
    assert int((tmp_path / "once").read_text()) != first


def test_workers_that_cannot_start_give_one_error(tmp_path, monkeypatch, new_workers):
    (tmp_path / "sitecustomize.py").write_text("import os\nos._exit(7)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(ChildProcessError, match=r"before it is given a run.*exit code 7"):
        quick(Walk, replicates=1000, workers=2, out=tmp_path / "out")


def test_code_that_a_worker_cannot_load_gives_one_error(tmp_path):
    class Homesick:
        def __call__(self, model):
            return 1

        def __reduce__(self):
            return __import__, ("a_module_of_another_machine",)

    with pytest.raises(InputError, match=r"cannot load.*a_module_of_another_machine"):
        quick(Walk, measurements={"x": Homesick()}, workers=1, out=tmp_path)


FEW_FILES = """
import resource, psutil, mesa_predprey as mp
settings = dict(steps=1, replicates=6, progress=False)
mp.sweep("noisy-map", {"width": 4, "height": 4}, workers=0, out="here", **settings)
limit = psutil.Process().num_fds() + 20
resource.setrlimit(resource.RLIMIT_NOFILE, (limit, limit))
print(mp.sweep("noisy-map", {"width": 4, "height": 4}, workers=50, out="out", **settings).computed)
"""


@on_posix
def test_a_low_limit_on_open_files_costs_workers_and_no_runs(tmp_path):
    command = [sys.executable, "-c", FEW_FILES]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.stdout == "6\n", result.stderr
    assert "goes on with 1 of 50 workers" in result.stderr
    assert "ulimit -n" in result.stderr
