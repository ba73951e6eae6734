import copy
import io
import json
import pickle
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mesa_predprey as mp
from mesa_predprey.core.checkpoints.archive import read_archive, write_archive
from tests.small import LIVE_CHANGE, SETTINGS, assert_same, every_model, series, small

NO_LIMITS = {"memory_limit_gb": 99, "max_population": 10**9}
SAMPLES = Path(__file__).parents[2] / "samples" / "checkpoints-v1"


def eventful(name, **options):
    model = small(name, **options)
    model.run(3)
    model.update(**LIVE_CHANGE[name])
    model.run(2)
    return model


@pytest.fixture
def saved(tmp_path):
    eventful("disordered-lattice").save(tmp_path / "a.ckpt")
    return tmp_path / "a.ckpt"


@every_model
@pytest.mark.parametrize("way", ["checkpoint", "pickle", "deepcopy"])
def test_a_copy_continues_bit_for_bit(name, way, tmp_path):
    model = eventful(name, agent_reporters=["pos"])
    assert len((getattr(model, "grid", None) or model.space).agents) > 0
    if way == "checkpoint":
        model.save(tmp_path / "a.ckpt")
        twin = mp.load(tmp_path / "a.ckpt")
    else:
        twin = copy.deepcopy(model) if way == "deepcopy" else pickle.loads(pickle.dumps(model))
    twin.run(5)
    assert model.steps == 5
    model.run(5)
    assert_same(model, twin)
    assert (twin.updates, twin.seed) == (model.updates, model.seed)
    assert (twin.rng.random(), twin.random.random()) == (model.rng.random(), model.random.random())
    tables = [m.datacollector.get_agent_vars_dataframe() for m in (model, twin)]
    pd.testing.assert_frame_equal(*tables)


@pytest.mark.slow
def test_another_process_continues_bit_for_bit(tmp_path):
    for name in SETTINGS:
        eventful(name).save(tmp_path / name)
    script = """import sys, mesa_predprey as mp
for file in sys.argv[1:]: model = mp.load(file); model.run(5); model.save(file)"""
    subprocess.run([sys.executable, "-c", script, *SETTINGS], cwd=tmp_path, check=True)
    for name in SETTINGS:
        undisturbed = eventful(name)
        undisturbed.run(5)
        assert_same(mp.load(tmp_path / name), undisturbed)


@every_model
def test_the_stored_samples_of_version_1_open_whole(name):
    model, expected = mp.load(SAMPLES / f"{name}.ckpt"), pd.read_csv(SAMPLES / f"{name}.csv")
    assert model.updates == [(3, *next(iter(LIVE_CHANGE[name].items())))]
    model.run(len(expected) - 1 - model.steps)
    pd.testing.assert_frame_equal(series(model).reset_index(), expected, rtol=1e-9)


def test_maps_and_a_stop_survive(tmp_path):
    refuge = np.linspace(0, 0.1, 96).reshape(12, 8)
    model = small("disordered-lattice", predation=refuge, predation_spread=0, max_population=250)
    model.run(50)
    model.save(tmp_path / "a")
    loaded = mp.load(tmp_path / "a")
    assert (loaded.running, loaded.stop_reason) == (False, "max_population")
    np.testing.assert_array_equal(loaded.fields["predation"], refuge)


def test_function_reporters_keep_their_history_and_can_be_given_again(tmp_path):
    reporters = {"row": lambda m: m.fields["prey"][0], "pair": lambda m: {1: (m.steps, np.nan)}}
    model = eventful("life-cycle", model_reporters=reporters)
    model.save(tmp_path / "a")
    with pytest.warns(UserWarning, match="'row', 'pair' will be empty"):
        assert series(mp.load(tmp_path / "a"))["pair"][2][1][0] == 2
    loaded = mp.load(tmp_path / "a", model_reporters=reporters)
    for each in (model, loaded):
        each.step()
    np.testing.assert_array_equal(*(np.stack(series(m)["row"]) for m in (model, loaded)))


def test_a_subclass_keeps_its_attributes_and_hears_what_is_left_out(tmp_path):
    class Tallied(mp.NoisyMapModel):
        width = height = 4

    model = Tallied()
    model.tally, model.handle = [1, 2.5], io.StringIO()
    with pytest.warns(UserWarning, match="without the attribute 'handle'"):
        model.save(tmp_path / "a")
    loaded = mp.load(tmp_path / "a")
    assert (type(loaded), loaded.tally) == (Tallied, [1, 2.5])


def test_every_truncation_gets_a_clear_error(saved):
    whole = saved.read_bytes()
    for length in range(0, len(whole), 97):
        saved.write_bytes(whole[:length])
        with pytest.raises(mp.InputError, match="truncated"):
            mp.load(saved)


def test_a_flipped_byte_is_noticed_or_harmless(saved):
    whole, original = saved.read_bytes(), mp.load(saved)
    for place in range(0, len(whole), 53):
        saved.write_bytes(whole[:place] + bytes([whole[place] ^ 0x41]) + whole[place + 1 :])
        try:
            loaded = mp.load(saved)
        except mp.InputError:
            continue
        assert_same(loaded, original)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda d: d.update(version=2), "Upgrade mesa-predprey"),
        (lambda d: d.update(model="this:Model"), "neither installed nor defined"),
        (lambda d: d["state"]["animal_sites"].fill(96), "damaged"),
        (lambda d: d["state"]["predators"].fill(9), "damaged"),
        (lambda d: d["attributes"].update(step=1), "damaged"),
        (lambda d: d["parameters"].update(width=9000, height=9000, **NO_LIMITS), "4 GB"),
        (lambda d: d.pop("history"), "damaged"),
    ],
)
def test_contents_are_checked(saved, edit, message):
    data = read_archive(saved, 1)
    edit(data)
    write_archive(saved, data)
    with pytest.raises(mp.InputError, match=message):
        mp.load(saved)
    assert "this" not in sys.modules


def test_pickled_contents_are_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "a", "w") as archive, io.BytesIO() as member:
        np.save(member, np.array([{}]), allow_pickle=True)
        archive.writestr("0.npy", member.getvalue())
        archive.writestr("contents.json", json.dumps({"$array": "0.npy"}))
    with pytest.raises(mp.InputError, match="plain values"):
        mp.load(tmp_path / "a")


def test_a_failed_save_leaves_the_old_checkpoint(saved, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    before = saved.read_bytes()
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        small("noisy-map").save(saved)
    assert [file.read_bytes() for file in saved.parent.iterdir()] == [before]
