"""A reaction file serves wherever a model is named."""

import json
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import mesa_predprey as mp
from mesa_predprey import InputError
from mesa_predprey.cli import main
from tests.explorer.visiting import Visitor
from tests.reactions.networks import HOLLING_TEXT, LEVELS, TEMPLATES, Holling, after, series

SWEEP = {"parameters": {"level": LEVELS, "K": [1, 2]}, "steps": 3, "seed": 1, "progress": False}


@pytest.fixture(autouse=True)
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (path := Path("holling.toml")).write_text(HOLLING_TEXT)
    return path


def predprey(command, code=0):
    result = CliRunner().invoke(main, command.split(), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return " ".join(result.output.split())


def test_run_and_resume_without_the_file(file):
    np.savetxt("K.csv", np.full((9, 12), 2.0), delimiter=",")
    predprey("run holling.toml --set level=individuals --set K=K.csv --steps 2 --seed 1 --out one")
    file.unlink()
    predprey("run one --resume --steps 5 --out one")
    expected = after(5, Holling, level="individuals", K=np.full((12, 9), 2.0))
    np.testing.assert_array_equal(mp.load("one/model.ckpt").densities, expected.densities)


def test_run_tells_a_stop_and_a_mistake(file):
    stopped = predprey("run holling.toml --set m=-1 --set width=1 --set height=1 --out one")
    assert "Stopped early: the rate of reaction 4 (predators -> 0 @ m * predators)" in stopped
    file.write_text(HOLLING_TEXT.replace("@ m", "@ mm"))
    assert "holling.toml, line 7, reaction 4" in predprey("run holling.toml", code=2)


def test_describe_prints_the_theory():
    output = predprey("describe holling.toml")
    assert "prey = 0.2, predators = 0.64: unstable focus" in output
    assert "The linear speed of a front is 0.8165" in output
    assert "Carrying capacity" in output


def test_a_sweep_by_either_kind_of_file_opens_without_them(file):
    mp.sweep(file, out="direct", workers=0, **SWEEP)
    Path("study.toml").write_text('model = "holling.toml"')
    mp.sweep("study.toml", out="named", workers=0, **SWEEP)
    file.unlink()
    results = mp.read_results("direct")
    pd.testing.assert_frame_equal(results, mp.read_results("named"))
    last = results.iloc[-1]
    again = after(
        3, mp.reaction_model("direct"), level=last["level"], K=last["K"], rng=int(last["seed"])
    )
    assert series(again)["prey"].iloc[-1] == last["prey"]
    assert mp.sweep("direct", out="direct", workers=0, replicates=2, **SWEEP).computed == 4


def test_a_sweep_does_not_mix_two_sets_of_reactions(file):
    mp.sweep(file, out="out", workers=0, **SWEEP)
    file.write_text(HOLLING_TEXT.replace("prey^2", "prey ** 2") + "# the same")
    assert mp.sweep(file, out="out", workers=0, **SWEEP).computed == 0
    file.write_text(HOLLING_TEXT.replace("prey^2", "prey^3"))
    with pytest.raises(InputError, match="its model has other reactions"):
        mp.sweep(file, out="out", workers=0, **SWEEP)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"text": HOLLING_TEXT.replace("^2", "^3")}, "edited"),
        ({"text": 1}, "damaged"),
        *(({"name": name}, "damaged") for name in ("../up", "/root", "C:x", "\x1b[2J")),
    ],
)
def test_a_changed_declaration_in_a_folder_is_refused(file, change, words):
    mp.sweep(file, out="out", workers=0, steps=0, progress=False)
    manifest = json.loads((path := Path("out/experiment.json")).read_text())
    path.write_text(json.dumps(manifest | {"reactions": manifest["reactions"] | change}))
    with pytest.raises(InputError, match=words):
        mp.reaction_model("out")


@pytest.mark.slow
@pytest.mark.parametrize("where", ["local", "dask"])
def test_workers_get_the_same_runs(file, where):
    mp.sweep(file, out="here", workers=0, **SWEEP)
    file.unlink()
    if where == "local":
        mp.sweep(Holling, out="there", workers=1, **SWEEP)
    else:
        from distributed import LocalCluster

        options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
        with LocalCluster(n_workers=1, **options) as cluster:
            mp.sweep(Holling, out="there", scheduler=cluster, **SWEEP)
    pd.testing.assert_frame_equal(mp.read_results("here"), mp.read_results("there"))


def panels_of(frame):
    return {chart["title"]: chart for chart in frame["theory"]}


def test_the_explorers_theory_follows_a_slider():
    visitor = Visitor(first="holling.toml")
    assert "unstable focus" in panels_of(visitor.succeed())["Nullclines"]["note"]
    panels = panels_of(visitor.succeed("set", name="K", value=0.5))
    assert "predators = 0.48: stable focus" in panels["Nullclines"]["note"]
    assert set(panels) == {"Nullclines", "Dispersion", "Linear noise", "Mean-field equations"}


def test_compare_sets_individuals_beside_fields_and_its_script_repeats_them():
    visitor = Visitor("?model=holling&seed=4&b.level=individuals", first="holling.toml")
    visitor.succeed("choose", side=1)
    visitor.paint("prey", side=1)
    visitor.play(3)
    assert [run.model.level for run in visitor.visit.stage.runs] == LEVELS
    Path("script.py").write_text(visitor.do("script")["script"])
    np.testing.assert_array_equal(
        runpy.run_path("script.py")["model"].densities, visitor.model.densities
    )


@pytest.mark.parametrize("template", sorted(TEMPLATES.glob("*.toml")), ids=lambda file: file.stem)
def test_each_template_has_its_theory_in_the_explorer(template):
    panels = panels_of(Visitor(first=str(template)).succeed())
    assert len(panels) >= 3
    assert "No theory for these settings" not in panels


def test_the_explorer_shows_a_line_over_time():
    frame = Visitor("?model=holling&height=1", first="holling.toml").play(2)
    assert frame["sides"][0]["picture"]["axes"].startswith("Across: the ring. Down: the last")


def test_a_new_copy_of_a_template_runs():
    predprey("new mine --from quasi-cycles")
    assert "mine: step 5 " in predprey("run mine.toml --steps 5")
