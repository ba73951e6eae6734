"""docs/own-model.md, and the two models that it prints."""

import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import mesa
import numpy as np
import pandas as pd
import pytest
from PIL import Image

import mesa_predprey as mp
from mesa_predprey import toolkit
from mesa_predprey.catalogue.lookup import find_model
from mesa_predprey.templates import template_files
from tests.small import assert_same, series
from tests.toolkit.newcomer import ROOT, predprey

PAGE = (ROOT / "docs" / "own-model.md").read_text("utf-8")
CYCLIC = f"{template_files()['cyclic']}:CyclicLattice"
SMALL = {"width": 12, "height": 8}


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE)


def test_the_page_prints_the_file_that_new_writes():
    predprey("new cyclic --from cyclic")
    assert Path("cyclic.py").read_text("utf-8") in blocks("python")


def test_the_manual_names_all_that_is_public():
    pages = PAGE + (ROOT / "docs" / "agents.md").read_text("utf-8")
    assert [name for name in toolkit.__all__ if f"`{name}" not in pages] == []


@pytest.mark.slow
def test_the_page_runs_as_a_notebook_would_with_its_class_sent_to_workers():
    Path("page.py").write_text("\n".join(blocks("python")), "utf-8")
    subprocess.run([sys.executable, "-W", "error::UserWarning", "page.py"], check=True)
    results = mp.read_results("study")
    assert results["run"].nunique() == 6
    last = results.iloc[-1]
    again = find_model(CYCLIC)(width=32, height=32, mixing=last["mixing"], rng=last["seed"])
    again.run(last["step"])
    assert series(again)["rock"].iloc[-1] == last["rock"]


@pytest.mark.slow
def test_the_commands_of_the_page_run():
    predprey("new cyclic --from cyclic")
    Path("study.toml").write_text(blocks("toml")[0])
    for line in "".join(blocks("console")).splitlines():
        if (words := shlex.split(line, comments=True))[1] != "explore":
            predprey(" ".join(words[1:]))
    resumed = mp.load("run/model.ckpt", CYCLIC)
    straight = find_model(CYCLIC)(mixing=0.7, rng=1)
    straight.run(300)
    assert_same(resumed, straight)
    assert Image.open("run.gif").n_frames > 10
    assert mp.read_results("mixing")["run"].nunique() == 6


@pytest.mark.slow
def test_each_species_beats_the_one_before_it():
    cls = find_model(CYCLIC)
    for loser, winner in [("rock", "paper"), ("paper", "scissors"), ("scissors", "rock")]:
        model = cls(rng=1, **SMALL)
        half = np.indices(model.shape)[0] < 6
        model.set_fields({loser: half, winner: ~half})
        model.run(300)
        assert series(model)[[loser, winner]].iloc[-1].tolist() == [0, 96]


@pytest.mark.slow
def test_batch_run_repeats_a_seed_and_only_that():
    rows = mesa.batch_run(
        find_model(CYCLIC), SMALL | {"rng": [1, 1, 2]}, max_steps=5, display_progress=False
    )
    counts = pd.DataFrame(rows)[["rock", "paper", "scissors"]]
    assert counts.duplicated().tolist() == [False, True, False]


def test_the_subclass_culls_and_resumes():
    Path("culled.py").write_text(next(b for b in blocks("python") if "class Culled" in b), "utf-8")
    cls = find_model("culled.py")
    model = cls(width=30, height=30, cull=1, interval=3, rng=1)
    model.run(2)
    model.save("run.ckpt")
    loaded = mp.load("run.ckpt", cls)
    model.step()
    loaded.step()
    assert_same(model, loaded)
    assert series(model)["shot"][3] == series(model)["predators"][2] > 0
    assert series(model)["predators"][3] == 0


def test_loading_does_not_import_the_file_that_a_checkpoint_names():
    Path("trap.py").write_text("open('sprung', 'w').close()")
    for name in ("trap.py:Trap", "trap"):
        model = mp.NoisyMapModel(**SMALL)
        model.name = name
        model.save("run.ckpt")
        with pytest.raises(mp.InputError, match="neither installed nor defined"):
            mp.load("run.ckpt")
    assert not Path("sprung").exists()


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Put a model on the path, with the metadata that pip would write."""

    def register(entries):
        predprey("new cyclic --from cyclic")
        info = tmp_path / "my_models-1.0.dist-info"
        info.mkdir()
        (info / "METADATA").write_text("Metadata-Version: 2.1\nName: my-models\nVersion: 1.0\n")
        lines = [f"{name} = {target}" for name, target in entries.items()]
        (info / "entry_points.txt").write_text("\n".join(["[mesa_predprey.models]", *lines]))
        monkeypatch.syspath_prepend(tmp_path)

    yield register
    sys.modules.pop("cyclic", None)


def test_a_registered_model_goes_by_its_name(install):
    install(tomllib.loads(blocks("toml")[1])["project"]["entry-points"]["mesa_predprey.models"])
    assert "chase each other" in predprey("list")
    predprey("run cyclic --steps 0 --out run")
    assert type(mp.load("run/model.ckpt")) is sys.modules["cyclic"].CyclicLattice


def test_a_faulty_registration_is_explained_and_spoils_no_other(install):
    Path("unfinished.py").write_text("1 / 0")
    install({"rps": "cyclic:CyclicLattice", "broken": "unfinished:Model"})
    assert "Set name = 'rps' in the class" in predprey("run rps", exit_code=2)
    assert "does not load: division by zero" in predprey("run broken", exit_code=2)
    assert "life-cycle" in predprey("list")
