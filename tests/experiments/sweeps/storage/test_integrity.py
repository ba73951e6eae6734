"""Bad run files and an edited experiment.json, in folders of each format."""

import errno
import json
import re
import shutil
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mesa_predprey import InputError, read_failures, read_results, read_snapshots
from mesa_predprey.experiments.sweeps.planning.experiment import Experiment, plan
from mesa_predprey.experiments.sweeps.planning.points import make_point
from mesa_predprey.experiments.sweeps.storage import batch_files, checked_runs, run_checks, writer
from mesa_predprey.experiments.sweeps.storage.manifest import describe
from mesa_predprey.experiments.sweeps.storage.run_files import file_digest
from tests.disks import fail_writes, hold_open, without_locks
from tests.experiments.sweeps.toys import TINY, Walk, about, files_in, quick, table
from tests.small import SETTINGS, every_model

SAMPLES = Path(__file__).parents[3] / "samples"
RATES = [{"predation": 0.25, "label": "low"}, {"predation": 0.75, "label": "high"}]
both_versions = pytest.mark.parametrize("is_old", [False, True], ids=["batches", "0.1"])
CHECKSUMS = "single runs with checksums"  # in the place of True, for a later folder in format 1
every_version = pytest.mark.parametrize("is_old", [False, True, CHECKSUMS])


def lattice(out, **changes):
    usual = {"design": RATES, "replicates": 2, "every": 2, "snapshots": ["prey"]}
    return quick("disordered-lattice", TINY, out=out, **usual | changes)


def edit(folder, change):
    manifest = json.loads((folder / "experiment.json").read_text())
    change(manifest)
    (folder / "experiment.json").write_text(json.dumps(manifest))


def make_old(folder, with_checksums=False):
    """Rewrite it in format 1, as 0.1.0 wrote it or with the checksums that came later."""
    edit(folder, lambda manifest: manifest.update(version=1))
    if not with_checksums:
        edit(folder, lambda manifest: manifest.pop("checksums"))
    (folder / ".checked").unlink()
    for path in list(folder.glob("runs/*")):
        said, rows = about(path), pq.read_table(path).drop_columns(["point", "replicate"])
        archive = folder / "snapshots" / f"{path.stem}.zip"
        for key, replicate, seed, length, reason, snapshots in said["runs"]:
            own = {"version": 1, "model": said["model"], "parameters": said["points"][key]}
            own |= {"replicate": replicate, "seed": seed, "stop_reason": reason}
            if snapshots:
                with zipfile.ZipFile(archive) as members:
                    member = Path(members.extract(f"{key}-{replicate}.npz", archive.parent))
            if with_checksums:
                own["settings"] = said["settings"]
                own |= {"snapshots": file_digest(member.read_bytes())} if snapshots else {}
            first = rows[:length].replace_schema_metadata({"mesa_predprey": json.dumps(own)})
            pq.write_table(first, path.with_stem(f"{key}-{replicate}"))
            rows = rows[length:]
        path.unlink()
        archive.unlink(missing_ok=True)


def begun(folder, is_old, **changes):
    lattice(folder, **changes)
    if is_old:
        make_old(folder, is_old == CHECKSUMS)
    return read_results(folder), read_snapshots(folder)


def assert_holds(folder, tables):
    with warnings.catch_warnings(action="error"):
        pd.testing.assert_frame_equal(read_results(folder), tables[0])
        pd.testing.assert_frame_equal(read_snapshots(folder), tables[1])


def assert_named_and_mended(folder, path, tables, fault=""):
    content, message = path.read_bytes(), f"{re.escape(str(path))} {fault}"
    copy = shutil.copytree(folder, folder.with_name("copy"))
    with pytest.raises(InputError, match=f"{path.name} {fault}.*Run the same sweep again"):
        (read_results if path.suffix == ".parquet" else read_snapshots)(copy)
    with pytest.warns(UserWarning, match=message):
        assert lattice(folder).computed == 1
    assert_holds(folder, tables)
    assert (folder / "set-aside" / path.name).read_bytes() == content


@pytest.fixture(autouse=True)
def trust_new_checks(monkeypatch):
    monkeypatch.setattr(checked_runs, "_COARSEST_CLOCK_SECONDS", -60)


@pytest.fixture(autouse=True)
def a_file_for_each_run(monkeypatch):
    monkeypatch.setattr(writer, "_MOST_RUNS", 1)


@every_version
@pytest.mark.parametrize("kind", ["runs", "snapshots"])
@pytest.mark.parametrize(
    "spoil",
    [
        lambda paths: b"",
        lambda paths: paths[0].read_bytes()[:-30],
        lambda paths: bytes(paths[0].stat().st_size),
        lambda paths: b"step,prey\n0,1\n",
        lambda paths: paths[1].read_bytes(),
        lambda paths: paths[2].read_bytes(),
    ],
    ids=["empty", "cut", "zeros", "text", "other replicate", "other point"],
)
def test_a_bad_file_is_named_and_computed_again(tmp_path, is_old, kind, spoil):
    tables = begun(folder := tmp_path / "out", is_old)
    paths = sorted(folder.glob(f"{kind}/*"))
    paths[0].write_bytes(spoil(paths))
    assert_named_and_mended(folder, paths[0], tables)


OTHERS = [{"seed": 2}, {"steps": 2}, {"steps": 6}, {"every": 1}, {"every": 4}]
UNSEEN_IN_OLD = [{"fields": {"prey": np.ones((6, 4))}}, {"measurements": ["width"]}]


@pytest.mark.parametrize(
    ("is_old", "change"),
    [(age, c) for age in (False, CHECKSUMS) for c in OTHERS + UNSEEN_IN_OLD]
    + [(True, c) for c in OTHERS],
)
def test_a_run_of_another_experiment_is_named_and_computed_again(tmp_path, is_old, change):
    tables = begun(folder := tmp_path / "out", is_old)
    begun(tmp_path / "other", is_old, **change)
    min(folder.glob("runs/*")).unlink()
    path = Path(shutil.copy2(min(tmp_path.glob("other/runs/*")), folder / "runs"))
    assert_named_and_mended(folder, path, tables, "is from another experiment")


@pytest.mark.parametrize("name", ["{key}-0 (copy)", "{key}-7", "0123456789abcdef-0"])
@both_versions
def test_a_file_under_the_name_of_no_run_is_named_and_left(tmp_path, is_old, name):
    tables, path = begun(tmp_path, is_old), min(tmp_path.glob("runs/*"))
    stray = path.rename(path.with_stem(name.format(key=path.stem[:16])))
    with pytest.warns(UserWarning, match=re.escape(stray.name)):
        assert lattice(tmp_path).computed == 1
    with pytest.warns(UserWarning, match=re.escape(stray.name)):
        assert read_results(tmp_path).equals(tables[0])
    assert stray.exists()


@both_versions
def test_a_missing_snapshot_is_named(tmp_path, is_old):
    tables = begun(tmp_path, is_old)
    (path := min(tmp_path.glob("snapshots/*"))).unlink()
    for use in (read_snapshots, lattice):
        with pytest.warns(UserWarning, match=f"{path.name} is missing"):
            use(tmp_path)
    assert_holds(tmp_path, tables)


@pytest.mark.parametrize("sample", ["sweep-v1-checksums", "sweep-v2"])
def test_a_changed_byte_is_named_or_changes_nothing(tmp_path, sample):
    shutil.copytree(SAMPLES / sample, tmp_path, dirs_exist_ok=True)
    tables = read_results(tmp_path), read_snapshots(tmp_path)
    whole = {path: path.read_bytes() for path in sorted(tmp_path.glob("[rs]*/*"))}

    @settings(max_examples=80, derandomize=True, deadline=None, database=None)
    @given(st.sampled_from(list(whole)), st.integers(0, 10**6), st.integers(0, 7))
    def flip(path, place, bit):
        content = bytearray(whole[path])
        content[place % len(content)] ^= 1 << bit
        path.write_bytes(content)
        try:
            assert_holds(tmp_path, tables)
        except InputError as error:
            assert path.name in str(error)  # noqa: PT017
        finally:
            path.write_bytes(whole[path])

    flip()


def test_resuming_reads_only_the_files_that_changed(tmp_path, monkeypatch):
    quick(Walk, replicates=5, out=tmp_path)
    read, real = [], batch_files.content_of
    monkeypatch.setattr(batch_files, "content_of", lambda path: read.append(path) or real(path))
    (path := min(tmp_path.glob("runs/*"))).touch()
    for _ in range(2):
        assert quick(Walk, replicates=5, out=tmp_path).computed == 0
        assert read == [path]


def test_damage_that_leaves_no_trace_in_a_files_times_is_mended_once_read(tmp_path, monkeypatch):
    monkeypatch.setattr(checked_runs.CheckedRuns, "stamp", lambda self, name: (b"same", 0))
    quick(Walk, out=tmp_path)
    next(tmp_path.glob("runs/*")).write_bytes(b"rot")
    with pytest.raises(InputError, match="is damaged"):
        read_results(tmp_path)
    with pytest.warns(UserWarning, match="is damaged"):
        assert quick(Walk, out=tmp_path).computed == 1


def test_runs_from_workers_name_their_settings(tmp_path):
    quick(Walk, workers=1, out=tmp_path)
    assert about(next(tmp_path.glob("runs/*")))["settings"]["steps"] == 4


def swap_keys(manifest):
    first, second = manifest["points"]
    first["key"], second["key"] = second["key"], first["key"]


EDITS = {
    "value": lambda m: m["points"][0]["values"].update(predation=0.3),
    "new value": lambda m: m["points"][0]["values"].update(prey_birth=0.3),
    "keys": swap_keys,
    "twice": lambda m: m["points"].append(m["points"][0]),
    "seed": lambda m: m.update(seed=2),
    "more steps": lambda m: m.update(steps=6),
    "fewer steps": lambda m: m.update(steps=2),
    "every": lambda m: m.update(every=1),
    "default": lambda m: m["defaults"].update(prey_birth=0.1),
    "no default": lambda m: m["defaults"].pop("predation"),
    "model": lambda m: m.update(model="mine"),
    "measurement": lambda m: m["measurements"].update(x={"of": "x", "at": ["last"]}),
}
EDITS_UNSEEN_IN_OLD = {
    "label": lambda m: m["points"][0].update(label="high"),
    "order": lambda m: m["points"].reverse(),
    "no point": lambda m: m["points"].pop(),
    "replicates": lambda m: m.update(replicates=1),
    "field": lambda m: m["fields"].update(prey={"map": "0", "name": "a.csv"}),
    "snapshots": lambda m: m["snapshots"].update(fields=["predators"]),
}


@pytest.mark.parametrize(
    ("is_old", "name"),
    [(False, n) for n in EDITS | EDITS_UNSEEN_IN_OLD] + [(True, n) for n in EDITS],
)
def test_an_edited_manifest_is_refused_until_the_sweep_restores_it(tmp_path, is_old, name):
    tables = begun(tmp_path, is_old)
    edit(tmp_path, (EDITS | EDITS_UNSEEN_IN_OLD)[name])
    for read in (read_results, read_snapshots, read_failures):
        with pytest.raises(InputError, match=r"experiment\.json was edited"):
            read(tmp_path)
    with pytest.warns(UserWarning, match="written again"):
        assert lattice(tmp_path).computed == 0
    assert_holds(tmp_path, tables)


@both_versions
@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("seed", {"seed": 2}),
        ("more steps", {"steps": 6}),
        ("value", {"design": [{"predation": 0.3}, RATES[1]]}),
    ],
)
def test_an_edit_does_not_let_another_experiment_in(tmp_path, is_old, name, change):
    begun(tmp_path, is_old)
    edit(tmp_path, EDITS[name])
    before = files_in(tmp_path)
    with pytest.raises(InputError, match=r"hoose a new folder"):
        lattice(tmp_path, **change)
    assert files_in(tmp_path) == before


@pytest.mark.parametrize(
    "change",
    [
        {"every": 0},
        {"replicates": -1},
        {"checksums": []},
        {"fields": {"prey": "a.csv"}},
        {"snapshots": {"fields": [[]], "at": [], "replicates": 1}},
    ],
)
def test_a_manifest_that_makes_no_sense_is_called_damaged(tmp_path, change):
    begun(tmp_path, True)
    edit(tmp_path, lambda manifest: manifest.update(change))
    with pytest.raises(InputError, match=r"experiment\.json is damaged"):
        read_snapshots(tmp_path)


def test_a_drawn_seed_that_was_edited_is_found_in_the_runs(tmp_path):
    whole = table(Walk, seed=None, out=tmp_path)
    edit(tmp_path, EDITS["seed"])
    with pytest.warns(UserWarning, match="written again"):
        assert table(Walk, seed=None, out=tmp_path).equals(whole)


def test_saving_the_manifest_in_an_editor_is_no_edit(tmp_path):
    tables, path = begun(tmp_path, False), tmp_path / "experiment.json"
    manifest = json.loads(path.read_text()) | {"note": "for the thesis"}
    path.write_text(
        json.dumps(manifest, indent=4).replace("4.0,", "4,"), "utf-8-sig", newline="\r\n"
    )
    pd.testing.assert_frame_equal(read_results(tmp_path), tables[0], check_dtype=False)


def test_old_runs_of_a_users_model_that_may_be_too_short_are_named(tmp_path):
    quick(Walk, {"stop_at": [2, 9]}, out=tmp_path)
    make_old(tmp_path)
    edit(tmp_path, EDITS["more steps"])
    with pytest.warns(UserWarning, match="ends early") as caught:
        quick(Walk, {"stop_at": [2, 9]}, steps=6, out=tmp_path)
    assert str(caught[0].message).count("ends early") == 1


def test_a_repeated_row_is_held_to_its_own_seeds(tmp_path):
    point = make_point(Walk, {"drift": 1.0}, None)
    manifest = describe(Experiment(plan(tmp_path, Walk).protocol, [point, point.repeated(1)], 1, 1))
    checker = run_checks.RunChecker(manifest)
    seeds = [checker.seed(entry["key"], 0) for entry in manifest["points"]]
    assert seeds == [point.seed(1, 0), point.repeated(1).seed(1, 0)]
    assert seeds[0] != seeds[1]


def test_a_map_under_another_name_is_noticed_in_an_old_folder(tmp_path):
    quick("disordered-lattice", TINY | {"predation": np.full((6, 4), 0.5)}, out=tmp_path)
    make_old(tmp_path)
    edit(tmp_path, lambda m: m["points"][0]["values"]["predation"].update(name="forest.csv"))
    with pytest.warns(UserWarning, match=r"calls 'forest\.csv'"):
        read_results(tmp_path)


@every_model
def test_sound_old_folders_draw_no_word(tmp_path, name):
    more = {"every": 3, "snapshots": {"at": [1, "last"], "replicates": 1}, "out": tmp_path}
    more["measurements"] = {"x": {"of": "steps", "at": [2]}}
    quick(name, SETTINGS[name], replicates=2, **more)
    tables = read_results(tmp_path), read_snapshots(tmp_path)
    make_old(tmp_path)
    assert_holds(tmp_path, tables)
    with warnings.catch_warnings(action="error"):
        assert quick(name, SETTINGS[name], replicates=3, **more).computed == 1


def test_the_stored_folder_of_version_1_is_extended(tmp_path):
    folder = shutil.copytree(SAMPLES / "sweep-v1", tmp_path / "out")
    old, values = read_results(folder), {"width": 4, "height": 3, "predation": [0.25, 0.75]}
    more = {"steps": 3, "every": 2, "measurements": {"size": "shape"}, "snapshots": ["prey"]}
    with pytest.warns(UserWarning, match="begun with mesa-predprey 0.1.0"):
        assert quick("disordered-lattice", values, replicates=2, out=folder, **more).computed == 2
    pd.testing.assert_frame_equal(read_results(folder)[: len(old)], old)
    assert len(read_snapshots(folder)) == 4


@pytest.mark.parametrize("sample", ["sweep-v1-checksums", "sweep-v2"])
def test_a_stored_folder_with_checksums_keeps_them(tmp_path, sample):
    folder = shutil.copytree(SAMPLES / sample, tmp_path / "out")
    assert list(read_snapshots(folder)["label"]) == ["low", "high"]
    assert lattice(folder).computed == 2
    pd.testing.assert_frame_equal(read_results(folder), read_results(lattice(tmp_path / "new")))


def test_a_folder_keeps_its_format_until_it_gains_a_run(tmp_path):
    begun(tmp_path, True)
    for replicates, version in (2, 1), (3, 2):
        lattice(tmp_path, replicates=replicates)
        assert json.loads((tmp_path / "experiment.json").read_text())["version"] == version


def test_a_sweep_works_without_locks(tmp_path, monkeypatch):
    without_locks(monkeypatch)
    assert [quick(Walk, replicates=n, out=tmp_path).computed for n in (1, 3)] == [1, 2]


def test_a_read_only_folder_is_refused_before_any_run(tmp_path, monkeypatch):
    quick(Walk, out=tmp_path)
    fail_writes(monkeypatch, tmp_path / "runs", errno.EROFS)
    with pytest.raises(InputError, match=f"Cannot write {tmp_path}/runs/.*Read-only"):
        quick(Walk, replicates=2, out=tmp_path)


def test_a_bad_file_that_is_open_elsewhere_is_named(tmp_path, monkeypatch):
    quick(Walk, out=tmp_path)
    (path := next(tmp_path.glob("runs/*"))).write_bytes(b"")
    hold_open(monkeypatch, path)
    message = f"Cannot move {path}.*close it.*the same sweep resumes"
    with pytest.warns(UserWarning, match="is empty"), pytest.raises(OSError, match=message):
        quick(Walk, out=tmp_path)
