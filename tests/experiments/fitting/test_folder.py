"""A fit's folder: its files, resuming, workers, and the stored sample."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from PIL import Image

from mesa_predprey import InputError, fit
from mesa_predprey.experiments.fitting.simulator import Course
from mesa_predprey.experiments.studies.study import Study
from tests.experiments.fitting.toys import Drift, Line, between, noisy_line, output_of, quick

SAMPLE = Path(__file__).parents[2] / "samples" / "fit-v1"
CASES = {
    "least squares": (Line, noisy_line(), {"level": between(0, 30), "slope": between(0, 3)}),
    "abc": (Drift, output_of(Drift, 12), {"drift": between(-2, 2), "idle": between(0, 1)}),
}

KILLED = """
import pathlib, time, psutil
from tests.experiments.fitting.test_folder import CASES, quick

def progress(done, total):
    if done > 250:  # well into the second round
        time.sleep(0.05)
        if any(pathlib.Path({out!r}, "runs").glob("*.parquet")):
            psutil.Process().kill()

quick(*CASES["abc"], out={out!r}, progress=progress)
"""


@pytest.fixture
def without_pictures(monkeypatch):
    monkeypatch.setattr(Study, "write", lambda *arguments: None)


@pytest.fixture
def computed(monkeypatch):
    """It grows by one for each run that this process carries out."""
    calls, report = [], Course.__call__
    monkeypatch.setattr(Course, "__call__", lambda *both: calls.append(1) or report(*both))
    return calls


def assert_same(one, other):
    for table in ("estimates", "fitted", "draws", "runs"):
        pd.testing.assert_frame_equal(getattr(one, table), getattr(other, table), check_exact=True)
    assert repr(one) == repr(other)


def test_the_folder_has_the_tables_the_report_and_the_pictures(tmp_path):
    data = noisy_line().rename(columns={"prey": "=Voles $\\oops$"})
    ranges = {"slope": between(0.1, 3, scale="log"), "litter": between(0, 1)}
    found = quick(Line, data, ranges, columns={"prey": "=Voles $\\oops$"}, out=tmp_path)
    stored = pd.read_csv(tmp_path / "estimates.csv", index_col="parameter", keep_default_na=False)
    pd.testing.assert_frame_equal(stored, found.estimates, check_dtype=False)
    assert pd.read_csv(tmp_path / "fitted.csv")["column"][0] == "'=Voles $\\oops$"
    assert (tmp_path / "report.txt").read_text("utf-8") == f"{found}\n"
    assert Image.open(tmp_path / "fit.png").width > Image.open(tmp_path / "pairs.png").width > 500
    dots, curve = found.figure().axes[0].lines
    assert list(dots.get_ydata()) == list(found.fitted["observed"])
    assert list(curve.get_ydata()) == list(found.fitted["value"])


@pytest.mark.usefixtures("without_pictures")
@pytest.mark.parametrize("case", CASES)
def test_an_interrupted_fit_resumes_to_the_same_result(tmp_path, computed, case):
    def interrupt(done, total):
        if done >= 100:
            raise KeyboardInterrupt

    model, data, ranges = CASES[case]
    with pytest.raises(KeyboardInterrupt):
        quick(model, data, ranges, out=tmp_path, progress=interrupt)
    computed.clear()
    resumed = quick(model, data, ranges, out=tmp_path, seed=None)
    assert len(computed) == len(resumed.runs) - 100
    calm = quick(model, data, ranges)
    assert_same(resumed, calm)
    reordered = quick(model, data, dict(reversed(ranges.items())))
    assert reordered.estimates[::-1].equals(calm.estimates)


@pytest.mark.slow
@pytest.mark.usefixtures("without_pictures")
def test_a_killed_fit_resumes_to_the_same_result(tmp_path, computed):
    script = KILLED.format(out=str(tmp_path))
    assert subprocess.run([sys.executable, "-c", script], cwd=SAMPLE.parents[2]).returncode != 0
    resumed = quick(*CASES["abc"], out=tmp_path)
    assert 0 < len(computed) < 400
    assert_same(resumed, quick(*CASES["abc"]))


@pytest.mark.slow
def test_workers_and_dask_change_nothing():
    distributed = pytest.importorskip("distributed")
    in_process = {"processes": False, "n_workers": 2, "dashboard_address": None}
    with distributed.LocalCluster(threads_per_worker=1, **in_process) as cluster:
        for case in CASES.values():
            alone = quick(*case, runs=300)
            assert_same(quick(*case, runs=300, workers=2), alone)
            assert_same(quick(*case, runs=300, workers=None, scheduler=cluster), alone)


@pytest.mark.usefixtures("without_pictures")
def test_another_fit_is_refused_but_another_budget_is_not(tmp_path):
    model, data, ranges = CASES["least squares"]
    first = quick(model, data, ranges, out=tmp_path)
    changes = {"data": noisy_line(seed=1), "errors": "relative", "summaries": "mean(prey)"}
    for name, value in changes.items():
        difference = "there is a change in data" if name == "data" else f"{name} is"
        with pytest.raises(InputError, match=f"{difference}.*--out"):
            quick(model, **{"data": data, "parameters": ranges, "out": tmp_path, name: value})
    larger = quick(model, data, ranges, out=tmp_path, runs=600)
    assert len(larger.runs) > len(first.runs)


@pytest.mark.usefixtures("without_pictures")
@pytest.mark.filterwarnings("ignore::UserWarning")  # of other code, in a later release
def test_the_stored_sample_resumes_with_its_runs(tmp_path, computed):
    shutil.copytree(SAMPLE, tmp_path, dirs_exist_ok=True)
    assert json.loads((tmp_path / "out" / "study.json").read_text())["version"] == 1
    found = fit(tmp_path / "study.toml", out=tmp_path / "out", workers=0, progress=False)
    assert len(computed) < len(found.runs) / 2  # on another processor, a later round may differ
    stored = pd.read_csv(SAMPLE / "out" / "estimates.csv", index_col="parameter")
    low, high = stored.loc["prey_sigma", ["low", "high"]]
    assert low < found.estimates.at["prey_sigma", "value"] < high
