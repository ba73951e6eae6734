import json
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from PIL import Image

import mesa_predprey as mp
from mesa_predprey.cli import main
from mesa_predprey.papers import MODELS, model_class
from tests.small import SETTINGS, every_model, series, small

TINY = "run life-cycle --set width=20 --set height=14 --seed 1"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def predprey(line, exit_code=0):
    result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    assert result.exit_code == exit_code, result.output
    return result.output


def record(folder):
    return json.loads((folder / "run.json").read_text())


def test_help_imports_nothing_heavy():
    script = "import sys, mesa_predprey.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"mesa", "numba", "numpy", "pandas", "matplotlib", "solara"} & set(loaded)


def test_list():
    output = predprey("list")
    assert all(name in output for name in MODELS)


@every_model
def test_describe(name):
    cls, output = model_class(name), predprey(f"describe {name}")
    assert all(word in output for word in [*cls.declarations, *cls.presets, "What to try"])


@every_model
def test_a_run_writes_what_python_gives(name, tmp_path):
    settings = " ".join(f"--set {key}={value}" for key, value in SETTINGS[name].items())
    output = predprey(f"run {name} {settings} --steps 6 --out out")
    out = tmp_path / "out"
    model = small(name, rng=record(out)["seed"])
    model.run(6)
    written = pd.read_csv(out / "series.csv", index_col="step")
    pd.testing.assert_frame_equal(written, series(model), rtol=1e-12)
    with np.load(out / "state.npz") as state:
        np.testing.assert_array_equal(state["prey"], model.fields["prey"])
    assert record(out)["parameters"] == dict(model.parameters)
    assert record(out)["versions"]["mesa-predprey"] == mp.__version__
    assert str(out / "overview.png") in output
    with Image.open(out / "overview.png") as picture:
        assert len(picture.getcolors(10**6)) > 200


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run lifecycle", "Did you mean 'life-cycle'"),
        ("describe noisy", "Did you mean 'noisy-map'"),
        ("run life-cycle --preset cycle", "Did you mean 'cycles'"),
        ("run life-cycle --set widht=3", "Did you mean 'width'"),
        ("run life-cycle --set width", "NAME=VALUE"),
        ("run life-cycle --set width=wide", "whole number"),
        ("run life-cycle --steps -1", "steps must be"),
        ("run life-cycle --seed x", "seed must be"),
        ("run life-cycle --resume", "--out DIR"),
        ("run life-cycle --resume --out nowhere", "no checkpoint"),
        ("run life-cycle --video film.avi", ".gif or .mp4"),
        ("run life-cycle --field pray=a.csv", "Did you mean 'prey'"),
        ("run finite-range --field prey=a.csv", "no grid"),
        ("run finite-range --set prey_birth=nan", "not nan"),
        ("run disordered-lattice --set predation=0,5", "must be a number"),
        ("run disordered-lattice --set predation=absent.csv", "absent.csv"),
        ("run reaction-diffusion --set dt=0.5", "limit is 0.2222"),
        ("run noisy-map --set width=60000 --set height=60000", "memory_limit_gb"),
        ("run absent.py:Model", "no file absent.py"),
    ],
)
def test_bad_input_exits_with_2_before_any_work(line, message, tmp_path):
    output = predprey(line, exit_code=2)
    assert message in output
    assert len(output.splitlines()) == 1
    assert not list(tmp_path.iterdir())


def test_results_are_never_overwritten_silently(tmp_path):
    predprey(f"{TINY} --steps 1")
    predprey(f"{TINY} --steps 2")
    first = tmp_path / "results" / "life-cycle-1"
    assert "--overwrite" in predprey(f"{TINY} --steps 3 --out {first}", exit_code=2)
    assert [record(folder)["steps"] for folder in sorted(first.parent.iterdir())] == [1, 2]
    predprey(f"{TINY} --steps 0 --out {first} --overwrite")
    assert record(first)["steps"] == 0
    assert "Cannot make" in predprey(f"{TINY} --out {first}/run.json/x", exit_code=2)


def test_a_runaway_is_reported_and_resumes_under_a_higher_limit(tmp_path):
    line = "run finite-range --set initial_predators=0 --out out --steps 6"
    assert "passed max_population" in predprey(f"{line} --set max_population=50000")
    assert record(tmp_path / "out")["stop_reason"] == "max_population"
    assert "has prey_birth = 0.5" in predprey(f"{line} --resume --set prey_birth=1", exit_code=2)
    predprey(f"{line} --resume --set max_population=1e6")
    assert record(tmp_path / "out")["steps"] == 6


def test_own_landscapes_give_the_size_and_keep_their_way_up(tmp_path):
    (tmp_path / "map.csv").write_text("1,0,0\n0,0,0\n")
    files = "--set predation=map.csv --field prey=map.csv"
    predprey(f"run disordered-lattice --preset fig1 {files} --steps 0 --out out")
    with np.load(tmp_path / "out" / "state.npz") as state:
        assert state["predation"].tolist() == state["prey"].tolist() == [[0, 1], [0, 0], [0, 0]]
    predprey(f"run disordered-lattice --preset fig1 {files} --steps 2 --out out --resume")
    resized = "run disordered-lattice --preset fig1 --set width=512 --out out --resume"
    assert "has width = 3" in predprey(resized, exit_code=2)


@pytest.mark.parametrize("model", ["finite-range", "noisy-map --set width=31 --set noise=0.01"])
def test_video(model, tmp_path):
    import imageio_ffmpeg

    predprey(f"run {model} --steps 9 --video a.gif")
    predprey(f"run {model} --steps 9 --video a.mp4")
    with Image.open(tmp_path / "a.gif") as gif:
        assert gif.n_frames == 10
    assert imageio_ffmpeg.count_frames_and_secs(tmp_path / "a.mp4")[0] == 10
    assert "exists" in predprey(f"run {model} --video a.gif", exit_code=2)


@pytest.mark.slow
@pytest.mark.parametrize("way", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_an_ended_run_keeps_its_steps_and_resumes_exactly(way, tmp_path):
    out = tmp_path / "out"
    line = f"{TINY} --steps 100000000 --checkpoint-every 50 --out out"
    process = subprocess.Popen(
        [sys.executable, "-m", "mesa_predprey.cli", *line.split()],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while not (out / "model.ckpt").exists() and process.poll() is None:
        time.sleep(0.01)
    process.send_signal(getattr(signal, way))
    assert b"Traceback" not in process.communicate()[0]
    done = mp.load(out / "model.ckpt").steps
    if way != "SIGKILL":
        assert (process.returncode, record(out)["status"]) == (130, "interrupted")
        assert len(pd.read_csv(out / "series.csv")) == done + 1
    predprey(f"run life-cycle --out out --resume --steps {done + 20}")
    predprey(f"{TINY} --out whole --steps {done + 20}")
    assert (out / "series.csv").read_text() == (tmp_path / "whole" / "series.csv").read_text()


def test_the_stored_run_of_version_1_resumes_to_its_recorded_end(tmp_path):
    shutil.copytree(Path(__file__).parents[1] / "samples" / "run-v1", tmp_path / "out")
    predprey("run life-cycle --out out --resume")
    predprey(f"{TINY} --out whole --steps 9")
    resumed, whole = (pd.read_csv(tmp_path / name / "series.csv") for name in ("out", "whole"))
    pd.testing.assert_frame_equal(resumed, whole)


def test_a_models_text_never_becomes_a_formula(tmp_path):
    (tmp_path / "chatty.py").write_text("""import mesa_predprey
class Chatty(mesa_predprey.NoisyMapModel):
    def measure(self):
        return super().measure() | {"remark": "=1+1"}
""")
    predprey("run chatty.py --steps 1 --out out")
    assert pd.read_csv(tmp_path / "out" / "series.csv")["remark"].tolist() == ["'=1+1"] * 2


@pytest.mark.parametrize("hook", ["setup", "advance", "measure"])
def test_a_fault_in_a_users_model_shows_only_the_users_lines(hook, tmp_path):
    bodies = {"setup": "pass", "advance": "pass", "measure": "return {'n': 1}", hook: "slip()"}
    methods = "".join(f"    def {name}(self):\n        {body}\n" for name, body in bodies.items())
    (file := tmp_path / "slipping.py").write_text(
        "from mesa_predprey.toolkit import GridModel\ndef slip():\n    return 1 / 0\n"
        f"class Slipping(GridModel):\n    species_fields = ()\n{methods}"
    )
    result = CliRunner().invoke(main, ["run", str(file), "--out", str(tmp_path / "out")])
    assert result.exit_code == 1
    assert re.findall(r"line \d+, in (\w+)", result.output) == [hook, "slip"]
    assert result.output.endswith("ZeroDivisionError: division by zero\n")
