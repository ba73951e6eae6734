"""A reaction model is an ordinary model: for Mesa, for checkpoints and for copies."""

import copy
import json
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import mesa
import numpy as np
import pandas as pd
import pytest
from numba.core import event

import mesa_predprey as mp
from mesa_predprey import InputError
from mesa_predprey.reactions.classes import declared_model
from tests.reactions.networks import (
    HOLLING_TEXT,
    LEVELS,
    ONE_SITE,
    TEMPLATES,
    Holling,
    Seasons,
    after,
    series,
    template,
)

ROOT = Path(__file__).parents[2]
SAMPLE = ROOT / "tests" / "samples" / "reactions-v1"

at_both_levels = pytest.mark.parametrize("level", LEVELS)


def assert_same_run(one, other):
    np.testing.assert_array_equal(one.densities, other.densities)
    pd.testing.assert_frame_equal(series(one), series(other))


def reloaded(model, folder):
    model.save(folder / "model.ckpt")
    return mp.load(folder / "model.ckpt")


@at_both_levels
@pytest.mark.parametrize("way", ["checkpoint", "pickle", "deepcopy"])
def test_a_copy_continues_bit_for_bit(level, way, tmp_path):
    model = after(3, Holling, level=level, initial="jittered", K=np.full((12, 9), 1.5))
    model.update(m=0.3)
    assert len(model.agents) > 0
    twin = {
        "checkpoint": lambda: reloaded(model, tmp_path),
        "pickle": lambda: pickle.loads(pickle.dumps(model)),
        "deepcopy": lambda: copy.deepcopy(model),
    }[way]()
    assert type(twin) is Holling
    for each in (model, twin):
        each.run(4)
    assert_same_run(model, twin)


@at_both_levels
def test_the_time_goes_on_after_a_checkpoint(level, tmp_path):
    model = reloaded(after(2, Seasons, level=level, step_time=0.7), tmp_path)
    model.run(3)
    assert_same_run(model, after(5, Seasons, level=level, step_time=0.7))


@at_both_levels
def test_the_stored_sample_continues_as_it_did(level):
    model = mp.load(SAMPLE / f"{level}.ckpt")
    model.run(5)
    expected = pd.read_csv(SAMPLE / f"{level}.csv")
    np.testing.assert_allclose(series(model)[expected.columns], expected, rtol=1e-9)


def test_a_checkpoint_takes_a_file_with_other_defaults_but_not_other_reactions(tmp_path):
    after(1, Holling).save(path := tmp_path / "model.ckpt")
    (file := tmp_path / "holling.toml").write_text(HOLLING_TEXT.replace("h = 5.0", "h = 4  # less"))
    assert mp.load(path, file).h == 5
    file.write_text(HOLLING_TEXT.replace("prey^2", "prey^3"))
    with pytest.raises(InputError, match="made with other reactions"):
        mp.load(path, file)
    assert mp.reaction_model(path) is Holling


def test_a_checkpoint_with_an_absurd_time_step_goes_on(tmp_path):
    model = after(1, Holling)
    model._level._dt = 1e-320
    model = reloaded(model, tmp_path)
    model.step()
    np.testing.assert_allclose(model.densities, after(2, Holling).densities, rtol=1e-6)


def test_a_file_that_is_named_after_a_paper_stays_its_own(tmp_path):
    shutil.copy(TEMPLATES / "reaction_diffusion.toml", file := tmp_path / "reaction-diffusion.toml")
    assert type(reloaded(mp.reaction_model(file)(width=4), tmp_path)) is mp.reaction_model(file)
    assert type(reloaded(mp.ReactionDiffusionModel(width=4), tmp_path)) is mp.ReactionDiffusionModel


class Culled(Holling):
    def step(self):
        self.set_field("predators", self.fields["predators"] / 2)
        super().step()


@at_both_levels
def test_a_subclass_is_stored_as_itself(level, tmp_path):
    model = after(2, Culled, level=level)
    twin = reloaded(model, tmp_path)
    assert type(pickle.loads(pickle.dumps(model))) is type(twin) is Culled
    twin.run(2)
    assert_same_run(twin, after(4, Culled, level=level))


def test_of_two_subclasses_with_one_name_the_one_with_the_stored_reactions_is_taken(tmp_path):
    namesakes = [type("Namesake", (base,), {}) for base in (Holling, Seasons, mp.LifeCycleModel)]
    for cls in namesakes:
        assert type(reloaded(cls(), tmp_path)) is cls


@at_both_levels
def test_no_parameter_compiles_anything(level):
    after(1, Holling, level=level)
    changes = [{"K": 2}, {"a": np.ones((12, 9))}, ONE_SITE, {"height": 1, "boundary": "absorbing"}]
    changes += [{"scheme": "euler", "dt": 0.1}] * (level == "field")
    with event.install_recorder("numba:compile") as compilations:
        for change in changes:
            assert after(1, Holling, level=level, **change).running
        after(1, declared_model("other", HOLLING_TEXT.replace("prey", "hares")), level=level)
    assert not compilations.buffer


@pytest.mark.slow
@pytest.mark.parametrize("interpreted", [False, True])
def test_another_process_gets_the_same_run_without_compiler_or_sympy(interpreted):
    ways = [{"level": level, "width": 3, "height": 2, "step_time": 0.2} for level in LEVELS]
    ways[0]["dt"] = 0.1
    ours = [
        after(2, cls, **way).densities.ravel().tolist()
        for cls in (Holling, Seasons)
        for way in ways
    ]
    program = f"""
import sys
from numba.core import event
from tests.reactions.networks import Holling, Seasons, after
with event.install_recorder("numba:compile") as compilations:
    print([after(2, c, **w).densities.ravel().tolist() for c in (Holling, Seasons) for w in {ways}])
assert not compilations.buffer
assert "sympy" not in sys.modules
"""
    environment = os.environ | {"NUMBA_DISABLE_JIT": str(int(interpreted))}
    output = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, env=environment)
    for theirs, own in zip(json.loads(output), ours, strict=True):
        assert theirs == pytest.approx(own, rel=1e-12 * interpreted, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize("grid", [ONE_SITE, {"width": 5, "height": 4}])
def test_the_kernel_of_a_large_network_gives_the_same_run(grid, monkeypatch):
    settings = {"level": "individuals", "storm": 3, "rot": 9, "g": 0.8, **grid}
    small = after(4, Seasons, **settings)
    monkeypatch.setattr("mesa_predprey.reactions.kernels.channels._LARGE", 0)
    large = after(4, declared_model("large", Seasons.network.text), **settings)
    assert [model._level._terms.is_large for model in (small, large)] == [False, True]
    assert_same_run(small, large)


@at_both_levels
def test_a_parameter_changes_mid_run_to_a_map_and_back(level):
    model = after(1, Holling, level=level, prey_diffusion=0, initial_predators=0)
    model.K = np.where(np.indices(model.shape)[0] < 6, 2.0, 5.0)
    model.run(15)
    prey = model.fields["prey"]
    assert (prey[:6].mean(), prey[6:].mean()) == pytest.approx((2, 5), rel=0.1)
    model.update(K=3)
    model.run(15)
    assert model.fields["prey"].mean() == pytest.approx(3, rel=0.1)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"K": np.zeros((12, 9))}, "K must be a number above 0"),
        ({"K": np.ones((9, 12))}, "Transpose it"),
        ({"level": "individuals", "system_size": 1e9}, "more than max_population"),
        ({"width": 60_000, "height": 60_000}, "past the memory limit"),
        ({"width": 8000, "height": 8000, "level": "individuals"}, "past the memory limit"),
    ],
)
def test_settings_that_cannot_work_are_refused(settings, words):
    with pytest.raises(InputError, match=words):
        Holling(**settings)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"level": "individuals", "dt": 0.1}, "dt has no effect, since level is 'individuals'"),
        ({"level": "individuals", "scheme": "euler"}, "scheme has no effect"),
        ({"level": "individuals", "threads": 2}, "threads has no effect"),
        ({"jitter": 0.5}, "set initial to 'jittered'"),
        ({"patch_radius": 0.5}, "set initial to 'patch'"),
    ],
)
def test_a_setting_without_effect_draws_a_warning(settings, words):
    with pytest.warns(UserWarning, match=words):
        Holling(**settings)


def test_a_patch_leaves_a_resident_everywhere():
    text = HOLLING_TEXT.replace("initial = 0.5", "initial = 0.5, resident = true")
    cls = declared_model("invaded", text)
    plane = cls(initial="patch", width=9, patch_radius=1 / 9).fields
    assert (plane["prey"] == 0.5).all()
    assert np.argwhere(plane["predators"]).tolist() == [[3, 4], [4, 3], [4, 4], [4, 5], [5, 4]]
    line = cls(initial="patch", width=20, height=1).fields
    assert np.flatnonzero(line["predators"]).tolist() == [8, 9, 10, 11]


def test_fields_have_patches():
    model = Holling()
    patch = model.grid[3, 2].agents[0]
    patch.prey = 0.75
    assert isinstance(patch, mp.Patch)
    assert len(model.agents) == 108
    assert model.fields["prey"][3, 2] == model.grid[3, 2].prey == 0.75


def test_individuals_are_mesa_agents():
    settings = {"level": "individuals", "width": 4, "height": 3, "initial": "uniform"}
    model = template("food_chain")(system_size=5, **settings)
    by_name = {kind.__name__: agents for kind, agents in model.agents_by_type.items()}
    assert {k: len(v) for k, v in by_name.items()} == {"plants": 48, "grazers": 12, "hunters": 480}
    by_name["hunters"].select(at_most=80).do("remove")
    grazer = by_name["grazers"][0]
    grazer.cell = model.grid[3, 2]
    assert grazer in model.grid[3, 2].agents
    assert model.grid[3, 2].grazers == model.fields["grazers"][3, 2] == 2 / 5
    assert model.head_counts() == (48, 12, 400)
    with pytest.raises(InputError, match="on the grid"):
        grazer.pos = (4, 0)
    model.grid[0, 0].plants = 2
    assert len(model.agents) == 54 + 12 + 400
    assert len(pickle.loads(pickle.dumps(model)).agents_by_type[type(grazer)]) == 12


def test_agent_reporters_follow_the_individuals():
    model = after(2, Holling, level="individuals", agent_reporters={"species": "species"})
    table = model.datacollector.get_agent_vars_dataframe().xs(2)
    assert tuple(table["species"].value_counts()[["prey", "predators"]]) == model.head_counts()
    assert len(model.agents_by_type[mp.Prey]) == model.head_counts()[0]


@pytest.mark.slow
def test_batch_run_in_several_processes():
    settings = {"level": LEVELS, "rng": 3}
    alone, shared = (
        pd.DataFrame(
            mesa.batch_run(Holling, settings, processes, max_steps=2, display_progress=False)
        )
        for processes in (1, 2)
    )
    assert len(alone) == 2
    pd.testing.assert_frame_equal(alone, shared.sort_values("RunId", ignore_index=True))


@pytest.mark.parametrize("file", sorted(TEMPLATES.glob("*.toml")), ids=lambda file: file.stem)
def test_a_template_and_its_presets_start(file):
    cls = mp.reaction_model(file)
    assert cls.title in cls.description()
    for model in (cls(), *map(cls.from_preset, cls.presets)):
        assert model.densities.any(axis=(1, 2)).all()
