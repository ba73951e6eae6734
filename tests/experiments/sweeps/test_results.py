import csv

import numpy as np
import pandas as pd
import pytest

import mesa_predprey
from mesa_predprey import (
    DisorderedLatticeModel,
    InputError,
    ensemble_means,
    read_failures,
    read_results,
    read_snapshots,
    write_csv,
)
from mesa_predprey.papers import MODELS
from tests.experiments.sweeps.toys import TINY, Walk, about, quick, table


@pytest.mark.parametrize("name", MODELS)
def test_a_row_holds_all_it_takes_to_repeat_its_run(tmp_path, name):
    cls = getattr(mesa_predprey, MODELS[name])
    results = table(name, steps=2, out=tmp_path)
    first = results.iloc[0]
    model = cls(rng=first.seed, **{key: first[key] for key in cls.declarations})
    model.run(2)
    expected = model.datacollector.get_model_vars_dataframe()
    pd.testing.assert_frame_equal(results.set_index("step")[list(expected)], expected)


def test_sampling_keeps_the_last_step_and_the_measured_ones(tmp_path):
    measurements = {
        "here": {"of": "place", "at": [0, 1]},
        "trail": lambda model: np.arange(model.steps),
        "word": {"of": lambda model: f"at {model.steps}", "at": {"from": 4, "every": 4}},
    }
    results = table(Walk, steps=9, every=4, measurements=measurements, out=tmp_path)
    results = results.set_index("step")
    assert results.index.tolist() == [0, 1, 4, 8, 9]
    assert results["here"].dropna().to_dict() == results["prey"][:2].to_dict()
    assert results["trail"].dropna().map(list).to_dict() == {9: list(range(9))}
    assert results["word"].dropna().to_dict() == {4: "at 4", 8: "at 8"}


def test_stopping_early_is_an_outcome(tmp_path):
    measurements = {"end": "steps", "late": {"of": "steps", "at": 4}}
    summary = quick(Walk, {"stop_at": [3, 9]}, every=2, measurements=measurements, out=tmp_path)
    ends = read_results(summary).groupby("run").tail(1).fillna({"late": -1, "stop_reason": ""})
    assert summary.failed == 0
    assert ends[["step", "end", "late", "stop_reason"]].to_numpy().tolist() == [
        [3, 3, -1, "tired"],
        [4, 4, 4, ""],
    ]


def test_a_measurement_may_differ_in_type_between_runs(tmp_path):
    kinds = {"x": lambda model: [None, 1, "one"][int(model.drift)]}
    results = table(Walk, {"drift": [0, 1, 2]}, steps=0, measurements=kinds, out=tmp_path)
    assert results["x"].tolist()[1:] == [1, "one"]


def test_a_measurement_that_cannot_be_stored_fails_its_run(tmp_path):
    with pytest.warns(UserWarning, match="'x' must give a number, a string or a 1-D array"):
        quick(Walk, measurements={"x": lambda model: np.eye(2)}, out=tmp_path)
    with pytest.warns(UserWarning, match="0 of its 1 runs; 1 failed"):
        assert read_results(tmp_path).empty


def test_a_parameter_makes_way_for_a_measure_of_its_name(tmp_path):
    results = table(Walk, {"drift": 2}, steps=0, measurements={"drift": "place"}, out=tmp_path)
    assert results[["drift_parameter", "drift"]].to_numpy().tolist() == [[2, 0]]


def test_snapshots_are_the_fields_of_the_first_replicates(tmp_path):
    wanted = {"fields": ["prey"], "at": [2, "last"], "replicates": 2}
    quick("disordered-lattice", TINY, replicates=3, snapshots=wanted, out=tmp_path)
    taken = read_snapshots(tmp_path)
    assert taken[["replicate", "step"]].to_numpy().tolist() == [[0, 2], [0, 4], [1, 2], [1, 4]]
    chosen = read_snapshots(tmp_path, runs=[1]).iloc[0]
    model = DisorderedLatticeModel(**TINY, rng=chosen.seed)
    model.run(2)
    assert chosen.replicate == 1
    assert np.array_equal(chosen.prey, model.fields["prey"])


def test_each_file_carries_its_provenance(tmp_path):
    seed = table(Walk, {"drift": 2}, out=tmp_path)["seed"][0]
    (path,) = tmp_path.glob("runs/*")
    said, rows = about(path), pd.read_parquet(path)
    ((key, *run),) = said["runs"]
    assert (said["version"], said["points"], run[:3]) == (2, {key: {"drift": 2}}, [0, seed, 5])
    assert said["versions"]["mesa-predprey"] == mesa_predprey.__version__
    assert rows[["point", "replicate", "step"]].iloc[-1].tolist() == [key, 0, 4]


def test_ensemble_means_have_standard_errors(tmp_path):
    ahead = {"ahead": lambda model: model.place > 0}
    results = table(Walk, {"drift": [0, 9]}, replicates=5, measurements=ahead, out=tmp_path)
    means = ensemble_means(tmp_path)
    row = means.query("drift == 9 and step == 4").iloc[0]
    values = results.query("drift == 9 and step == 4")["prey"].to_numpy()
    assert (len(means), row.runs, row.ahead_mean) == (10, 5, 1)
    assert row.prey_mean == pytest.approx(values.mean())
    assert row.prey_sem == pytest.approx(values.std(ddof=1) / 5**0.5)
    assert not {"seed_mean", "drift_mean"} & set(means)
    assert ensemble_means(results.query("replicate < 2"))["runs"].eq(2).all()


def test_means_refuse_to_pool_two_sweeps(tmp_path):
    both = pd.concat([table(Walk, {"drift": d}, out=tmp_path / str(d)) for d in (1, 2)])
    with pytest.raises(InputError, match="mixes several sweeps"):
        ensemble_means(both)


def test_labels_never_become_formulas(tmp_path):
    labels = ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "a;=1", "-0.5", "plain"]
    design = [{"label": label, "drift": -i} for i, label in enumerate(labels)]
    pair = {"=pair": lambda model: [1, 2.5]}
    results = table(Walk, design=design, steps=0, measurements=pair, out=tmp_path / "out")
    write_csv(results, tmp_path / "table.csv")
    rows = list(csv.DictReader((tmp_path / "table.csv").read_text().splitlines()))
    safe = ["'=1+1", "'+A1", "'-A1", "'@SUM(A1)", "' =1", "a;'=1", "-0.5", "plain"]
    assert [row["label"] for row in rows] == safe
    assert (rows[1]["drift"], rows[1]["'=pair"]) == ("-1.0", "[1.0, 2.5]")
    assert results["label"].tolist() == labels


def test_a_damaged_run_is_named_and_can_be_repeated(tmp_path):
    whole = table(Walk, replicates=2, out=tmp_path)
    path = next(tmp_path.glob("runs/*"))
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match=f"{path.name} is damaged.* Delete it"):
        read_results(tmp_path)
    path.unlink()
    assert table(Walk, replicates=2, out=tmp_path).equals(whole)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:100], "damaged"),
        (lambda text: text.replace('"points"', '"dots"'), "damaged"),
        (lambda text: text.replace('"version": 2', '"version": 3'), "version 3.*Upgrade"),
    ],
)
def test_a_spoilt_or_newer_folder_is_neither_read_nor_written(tmp_path, spoil, message):
    quick(Walk, out=tmp_path)
    path = tmp_path / "experiment.json"
    path.write_text(spoil(path.read_text()))
    for use in (read_results, read_failures, lambda folder: quick(Walk, out=folder)):
        with pytest.raises(InputError, match=message):
            use(tmp_path)
