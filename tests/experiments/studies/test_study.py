"""The rounds of runs that sensitivity analysis and fitting are made of."""

import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from mesa_predprey import DisorderedLatticeModel, InputError, read_results, sensitivity
from mesa_predprey.experiments.studies.outputs import parse_summary
from mesa_predprey.experiments.studies.space import plan_space
from mesa_predprey.experiments.studies.study import Kind, open_study, recorded_seed, seed_of
from mesa_predprey.experiments.sweeps.planning.experiment_file import settings_from
from mesa_predprey.experiments.sweeps.planning.series import series_of
from tests.experiments.sweeps.toys import TINY, Walk, files_in, quick

DRIFT = {"drift": {"from": 0, "to": 1}}
KIND = Kind("trial", 1, ("table.csv",))


def trail(model):
    return np.array(series_of(model)[1]["prey"])


def opened(folder, parameters=DRIFT, model=Walk, kind=KIND, **changes):
    usual = {"outputs": {"trail": trail}, "steps": 3, "seed": 1, "runs": 0, "workers": 0}
    space = plan_space(Path(), model, parameters, levels=True)
    return open_study(folder, kind, space, **usual | {"progress": False} | changes)


def drifts(*values):
    return [{"drift": value} for value in values]


def test_runs_are_found_by_their_values_and_seed(tmp_path):
    with opened(tmp_path) as study:
        first = study.run(drifts(0.0, 0.5, 0.5, 0.5), [1, 1, 2, 1]).outputs["trail"]
        assert (study.computed, study.done) == (3, 4)
    model = Walk(drift=0.5, rng=2)
    model.run(3)
    assert np.array_equal(first[2], trail(model))
    assert np.array_equal(first[1], first[3])
    with opened(tmp_path) as study:
        again = study.run(drifts(0.5, 0.25), [2, 2]).outputs["trail"]
        assert np.array_equal(study.run(drifts(0.0), [1]).outputs["trail"][0], first[0])
        assert study.computed == 1
    assert np.array_equal(again[0], first[2])
    assert (recorded_seed(tmp_path), recorded_seed(tmp_path / "none")) == (1, None)


def test_the_rule_for_seeds_stays():
    assert seed_of(1, 2, 3) == 0x7C8F50592903  # sha256 of "1 2 3"


def test_each_way_to_end_is_told(tmp_path):
    parameters = TINY | {name: {"from": 0, "to": 1} for name in ("predator_death", "prey_birth")}
    points = [{"predator_death": death, "prey_birth": 0.5} for death in (0.0, 1.0, 7.0)]
    outputs = {"gone": parse_summary("", "extinction_time(predators)")}
    outputs["cycle"] = parse_summary("", "period(predators)")
    for _ in "computed", "stored":
        with opened(tmp_path, parameters, DisorderedLatticeModel, outputs=outputs, steps=20) as s:
            ended = s.run(points, [1, 1, 1])
        assert ended.status.tolist()[1:] == ["extinct", "failed"]
        assert ended.reasons[1] == "predators"
        assert "InputError: predator_death must be" in ended.reasons[2]
        assert ended.outputs["gone"][0] == np.inf > ended.outputs["gone"][1] > 0
        assert np.isnan(ended.outputs["cycle"]).all()
        assert ended.lacking["cycle"].total() == 2
    assert s.computed == len(list(tmp_path.glob("failures/*"))) == 1
    with opened(None, DRIFT | {"stop_at": 2}) as study:
        ended = study.run(drifts(0.5), [1])
    assert (ended.status[0], ended.reasons[0]) == ("stopped", "tired")


def test_a_model_that_ends_its_own_run_has_stopped():
    class Content(Walk):
        def step(self):
            super().step()
            self.running = self.steps < 10 * self.drift

    with opened(None, model=Content, outputs={"place": "place"}) as study:
        ended = study.run(drifts(0.2, 0.3, 0.9), [1, 1, 1])
        assert ended.status.tolist() == ["stopped", "finished", "finished"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"steps": 4}, "steps is 3 there and 4 here"),
        ({"seed": 2}, "seed is 1 there"),
        ({"parameters": {"drift": {"from": 0, "to": 2}}}, "the parameter drift is"),
        ({"parameters": DRIFT | {"stop_at": 5}}, "the parameter stop_at is absent there and 5"),
        ({"outputs": {"trail": lambda model: 1}}, "the output trail"),
        ({"settings": {"data": "x"}}, "data is absent there"),
        ({"kind": Kind("other", 1)}, r"another kind \(trial\)"),
        ({"kind": Kind("trial", 0)}, "version 1.*Upgrade"),
    ],
)
def test_a_folder_refuses_another_study(tmp_path, change, message):
    with opened(tmp_path) as study:
        study.run(drifts(0.5), [1])
    before = files_in(tmp_path)
    with pytest.raises(InputError, match=message), opened(tmp_path, **change):
        pass
    assert files_in(tmp_path) == before


def test_folders_of_other_uses_are_left_alone(tmp_path):
    quick(Walk, out=tmp_path / "sweep")
    (tmp_path / "table.csv").write_text("mine")
    for folder in tmp_path / "sweep", tmp_path:
        with pytest.raises(InputError, match="not the folder of a study"), opened(folder):
            pass
    with opened(tmp_path / "study"), pytest.raises(InputError, match="Another study is writing"):
        opened(tmp_path / "study").__enter__()
    with pytest.raises(InputError, match="holds a study, so it is not the folder of a sweep"):
        quick(Walk, out=tmp_path / "study")
    with pytest.raises(InputError, match="holds a study, not a sweep"):
        read_results(tmp_path / "study")
    with pytest.raises(InputError, match="holds the results of a study"):
        sensitivity(tmp_path / "study")


def test_a_model_is_not_taken_for_a_file_of_settings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with opened(Path("life-cycle")):  # a folder that is named after its model
        pass
    for model in "life-cycle", Path("mine.py"), Path("mine.py:Mine"):
        with settings_from(model, {"steps": 3, "seed": None}) as (_, settings):
            assert settings == {"model": model, "steps": 3}


@pytest.mark.parametrize("fault", ["is damaged", "is from another study"])
def test_a_bad_file_is_named_and_its_runs_are_computed_again(tmp_path, fault):
    for name, steps in ("own", 3), ("other", 4):
        with opened(tmp_path / name, steps=steps) as study:
            study.run(drifts(0.5), [1])
    (path,) = tmp_path.glob("own/runs/*")
    if fault == "is damaged":
        path.write_bytes(path.read_bytes()[1:])
    else:
        path.unlink()
        shutil.copytree(tmp_path / "other/runs", path.parent, dirs_exist_ok=True)
    with pytest.warns(UserWarning, match=fault), opened(tmp_path / "own") as study:
        assert study.run(drifts(0.5), [1]).outputs["trail"].shape == (1, 4)
    assert study.computed == 1


@pytest.mark.parametrize("name", ["seed", "outputs", "format", "versions"])
def test_a_record_that_makes_no_sense_is_called_damaged(tmp_path, name):
    with opened(tmp_path):
        pass
    record = json.loads((tmp_path / "study.json").read_text())
    (tmp_path / "study.json").write_text(json.dumps(record | {name: [None]}))
    with pytest.raises(InputError, match=r"study\.json is damaged"):
        recorded_seed(tmp_path)


@pytest.mark.slow
def test_a_worker_stays_for_every_round():
    with opened(None, outputs={"pid": lambda model: os.getpid()}, workers=1) as study:
        rounds = [study.run(drifts(0.1, 0.2), [n, n]).outputs["pid"] for n in range(5)]
    assert len(np.unique([*np.ravel(rounds), os.getpid()])) == 2
