import errno
import functools
import itertools
import os

import pandas as pd
import pytest

from mesa_predprey import InputError, read_failures, read_results, read_snapshots
from mesa_predprey.experiments.sweeps.storage import writer
from tests.experiments.sweeps.toys import TINY, Walk, files_in, quick, table

DRIFTS = {"drift": [1, 2]}


def test_the_same_sweep_again_does_nothing_even_with_a_drawn_seed(tmp_path):
    quick(Walk, DRIFTS, seed=None, out=tmp_path)
    before = files_in(tmp_path)
    assert quick(Walk, {"drift": [1.0, 2.0], "fate": "live"}, seed=None, out=tmp_path).computed == 0
    assert files_in(tmp_path) == before


def test_more_replicates_and_points_give_the_table_of_one_whole_sweep(tmp_path):
    small = table(Walk, DRIFTS, out=tmp_path / "grown")
    more = table(Walk, DRIFTS, replicates=2, out=tmp_path / "grown")
    pd.testing.assert_frame_equal(more[: len(small)], small)
    whole = {"parameters": {"drift": [0, 2, 1]}, "replicates": 3}
    assert quick(Walk, **whole, out=tmp_path / "grown").computed == 5
    quick(Walk, whole["parameters"], out=tmp_path / "grown")  # asking for fewer loses none
    expected = table(Walk, **whole, out=tmp_path / "whole")
    pd.testing.assert_frame_equal(read_results(tmp_path / "grown"), expected)


def test_progress_counts_the_runs_that_were_there(tmp_path, capsys):
    quick(Walk, out=tmp_path)
    calls = []
    quick(Walk, replicates=3, out=tmp_path, progress=lambda *counts: calls.append(counts))
    assert calls == [(1, 3), (2, 3), (3, 3)]
    assert capsys.readouterr() == ("", "")


def test_progress_tells_the_time_left(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("mesa_predprey.experiments.sweeps.progress._LOG_EVERY_SECONDS", 0)
    quick(Walk, replicates=2, out=tmp_path, progress=True)
    assert "1 of 2 runs, 0:00:0" in capsys.readouterr().err


def scaled(model, factor):
    return model.place * factor


class Amble(Walk):
    pass


class Hurry(Walk):
    name = "Walk"
    stop_at = 2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"model": Amble}, "model is 'Walk' there and 'Amble' here"),
        ({"model": Hurry}, "the default of stop_at is 1000 there and 2 here"),
        ({"steps": 5}, "steps is 4 there and 5 here"),
        ({"seed": 2}, "seed is 1 there"),
        ({"every": 2}, "every is 1 there"),
        ({"parameters": {"drift": [1, 3]}}, r"lacks its point \(drift = 2.0\)"),
        ({"measurements": None}, "the measurement x"),
        ({"measurements": {"x": functools.partial(scaled, factor=3)}}, "the measurement x"),
        ({"measurements": {"x": lambda model: model.place}}, "the measurement x"),
    ],
)
def test_a_folder_refuses_another_experiment(tmp_path, change, message):
    measurements = {"x": functools.partial(scaled, factor=2)}
    settings = {"model": Walk, "parameters": DRIFTS, "measurements": measurements, "out": tmp_path}
    quick(**settings)
    before = files_in(tmp_path)
    with pytest.raises(InputError, match=f"holds another experiment: .*{message}"):
        quick(**settings | change)
    assert files_in(tmp_path) == before
    assert quick(**settings).computed == 0


def test_changed_code_of_a_model_is_reported(tmp_path):
    class Edited(Walk):
        name = "Walk"

        def setup(self):
            self.place = 1.0

    quick(Walk, out=tmp_path)
    with pytest.warns(UserWarning, match="begun with other code in Walk"):
        quick(Edited, replicates=2, out=tmp_path)


def test_a_folder_refuses_a_second_writer(tmp_path):
    refusals = []

    def intrude(done, total):
        with pytest.raises(InputError, match="Another sweep is writing") as refusal:
            quick(Walk, out=tmp_path)
        refusals.append(refusal)

    assert quick(Walk, out=tmp_path, progress=intrude).computed == 1
    assert refusals


def test_other_files_are_left_alone(tmp_path):
    (tmp_path / "runs").write_text("mine")
    with pytest.raises(InputError, match="not the folder of a sweep"):
        quick(Walk, out=tmp_path)
    with pytest.raises(InputError, match="Not a folder"):
        quick(Walk, out=tmp_path / "runs")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_failed_run_is_recorded_and_tried_again(tmp_path):
    parameters = {"fate": ["raise", "live"], "unless": str(tmp_path / "once")}
    with pytest.warns(UserWarning, match="1 of 2 runs failed.*ZeroDivisionError: as asked"):
        summary = quick(Walk, parameters, out=tmp_path / "out")
    assert (summary.computed, summary.failed) == (1, 1)
    (failure,) = read_failures(summary).itertuples()
    assert (failure.run, failure.fate) == (0, "raise")
    assert "in advance" in failure.traceback
    with pytest.warns(UserWarning, match="1 of its 2 runs; 1 failed"):
        assert set(read_results(summary)["fate"]) == {"live"}
    assert quick(Walk, parameters, out=summary).computed == 1
    assert not list(tmp_path.glob("out/failures/*"))


def test_a_mended_experiment_takes_over_a_folder_with_no_finished_run(tmp_path):
    with pytest.warns(UserWarning, match="failed"):
        quick(Walk, measurements={"x": lambda model: 1 / 0}, out=tmp_path)
    assert table(Walk, steps=0, measurements={"x": lambda model: 1}, out=tmp_path)["x"][0] == 1


@pytest.mark.parametrize("writes", range(5))
def test_a_disk_that_fills_at_any_write_loses_no_run(tmp_path, monkeypatch, writes):
    run = functools.partial(quick, "disordered-lattice", TINY, replicates=2, snapshots=["prey"])
    count, folder = itertools.count(), tmp_path / "full"
    monkeypatch.setattr(writer, "_MOST_RUNS", 1)

    def fsync(descriptor):
        if next(count) >= writes:
            os.ftruncate(descriptor, 10)
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        patch.setattr("pathlib.Path.unlink", lambda *_, **__: None)  # nor does a kill tidy up
        with pytest.raises(OSError, match=r"No space left.*the same sweep resumes"):
            run(out=folder)
    assert list(folder.rglob("*.partial"))
    assert run(out=folder).computed == (2 if writes < 3 else 1)
    assert not list(folder.rglob("*.partial"))
    assert len(list(folder.glob("snapshots/*"))) == 2
    calm = run(out=tmp_path / "calm")
    pd.testing.assert_frame_equal(read_results(folder), read_results(calm))
    pd.testing.assert_frame_equal(read_snapshots(folder), read_snapshots(calm))


FACTOR = 2


def test_a_measurement_is_another_once_its_global_constant_changes(tmp_path, monkeypatch):
    measurements = {"x": lambda model: FACTOR * model.place}
    quick(Walk, measurements=measurements, out=tmp_path)
    monkeypatch.setitem(globals(), "FACTOR", 3)
    with pytest.raises(InputError, match="the measurement x"):
        quick(Walk, measurements=measurements, out=tmp_path)
