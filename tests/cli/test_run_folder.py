"""A run's folder among other writers and on troubled disks. Each piece of advice is followed."""

import errno
import json
import re
import shutil
import tempfile
from pathlib import Path

import pytest
from PIL import Image

from mesa_predprey.experiments.run_folder import RunFolder
from mesa_predprey.files.locks import folder_lock
from tests.cli.test_run import TINY, predprey, record
from tests.disks import fail_writes, hold_open, without_locks
from tests.experiments.sweeps.toys import files_in

FILES = ["model.ckpt", "overview.png", "run.json", "series.csv", "state.npz"]


@pytest.fixture(autouse=True)
def out(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "spare").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "spare"))
    monkeypatch.setenv("HOME", str(tmp_path / "spare"))
    # Drawing takes most of a tiny run's time.
    monkeypatch.setattr("mesa_predprey.experiments.run_folder.write_overview", lambda *_: None)
    return tmp_path / "out"


def follow(output):
    predprey(re.search(r": predprey (run .*)", output)[1])


def assert_whole(folder, steps):
    predprey(f"{TINY} --steps {steps} --out calm")
    assert (folder / "series.csv").read_text() == Path("calm/series.csv").read_text()
    assert sorted(path.name for path in folder.glob("[!.]*")) == FILES
    assert record(folder)["status"] == "finished"


@pytest.mark.parametrize("has_locks", [True, False])
def test_a_live_run_refuses_every_other_writer(out, monkeypatch, has_locks):
    if not has_locks:
        without_locks(monkeypatch)
    refusals, real = [], RunFolder.write_results

    def intrude(folder, model):
        before = files_in(out)
        for line in (TINY, f"{TINY} --resume", f"{TINY} --overwrite", "reproduce life-cycle"):
            refusals.append(predprey(f"{line} --out out", exit_code=2))
        assert files_in(out) == before
        return real(folder, model)

    with monkeypatch.context() as patch:
        patch.setattr(RunFolder, "write_results", intrude)
        predprey(f"{TINY} --steps 2 --out out")
    assert ["is writing to out" in refusal for refusal in refusals] == [True] * 4
    predprey(f"{TINY} --steps 3 --out out --resume")
    assert_whole(out, 3)


def test_an_empty_folder_that_is_held_is_refused(out):
    out.mkdir()
    with folder_lock(out, "run"):
        assert "is writing" in predprey(f"{TINY} --out out", exit_code=2)


def test_what_a_kill_before_the_first_checkpoint_leaves_is_no_obstacle(out):
    out.mkdir()
    shutil.copy(Path(__file__).parents[1] / "samples/run-v1/run.json", out)
    (out / ".model.ckpt.0123abcd.partial").touch()
    assert "Run without --resume" in predprey(f"{TINY} --out out --resume", exit_code=2)
    predprey(f"{TINY} --steps 1 --out out")
    assert not list(out.glob("*.partial"))
    (out / "model.ckpt").unlink()
    assert "with --overwrite" in predprey(f"{TINY} --out out --resume", exit_code=2)


def test_a_record_from_a_later_release_is_refused_and_a_spoilt_one_ignored(out):
    predprey(f"{TINY} --steps 1 --out out")
    first = record(out)
    (out / "run.json").write_text(json.dumps(first | {"version": 2}))
    assert "Upgrade" in predprey(f"{TINY} --out out --resume", exit_code=2)
    (out / "run.json").write_text(json.dumps(first | {"request": {"checkpoint_every": "x"}}))
    predprey(f"{TINY} --steps 2 --out out --resume")
    assert_whole(out, 2)


@pytest.mark.parametrize("name", ["series.csv", "state.npz", "overview.png", "model.ckpt"])
def test_a_file_that_is_open_elsewhere_costs_no_step(out, monkeypatch, name):
    predprey(f"{TINY} --steps 1 --out out")
    with monkeypatch.context() as patch:
        hold_open(patch, out / name)
        output = predprey(f"{TINY} --steps 5 --out out --resume", exit_code=1)
    assert re.search(f"Cannot write out/{name}: .*close it.*kept up to step 5", output, re.S)
    follow(output)
    assert_whole(next(Path("spare").iterdir(), out), 5)


def test_overwrite_removes_nothing_while_the_series_is_open(out, monkeypatch):
    predprey(f"{TINY} --steps 1 --out out")
    before = files_in(out)
    hold_open(monkeypatch, out / "series.csv")
    output = predprey(f"{TINY} --out out --overwrite", exit_code=1)
    assert re.search("Cannot remove out/series.csv: .*close it", output)
    assert files_in(out) == before


@pytest.mark.parametrize("first_failure", range(3, 7))
@pytest.mark.parametrize("is_all_full", [False, True])
def test_a_disk_that_fills_at_any_write(out, monkeypatch, first_failure, is_all_full):
    writes = []

    def is_full(path):
        writes.append(path)
        return len(writes) >= first_failure

    line = f"{TINY} --steps 5 --checkpoint-every 3 --out out"
    with monkeypatch.context() as patch:
        fail_writes(patch, out.parent if is_all_full else out, when=is_full)
        output = predprey(line, exit_code=1)
    assert re.search(r"Cannot write out/\w+\.\w+: No space left.*Make room", output)
    if is_all_full and first_failure == 3:
        assert "same command with --seed 1" in output
        predprey(line)
    else:
        follow(output)
    assert_whole(next(Path("spare").iterdir(), out), 5)


def test_someone_at_the_terminal_can_make_room_and_lose_nothing(out, monkeypatch):
    with monkeypatch.context() as patch:
        fail_writes(patch, out.parent, when=lambda path: "ckpt" in path.name)
        monkeypatch.setattr(
            "mesa_predprey.cli.one_run.saving._asks_to_retry", lambda: not patch.undo()
        )
        assert "No space left" in predprey(f"{TINY} --steps 4 --out out")
    assert_whole(out, 4)


@pytest.mark.parametrize("code", [errno.EROFS, errno.EACCES])
@pytest.mark.parametrize("options", ["--out out", "--video out/a.gif"])
def test_a_read_only_folder_is_refused_before_the_run(out, monkeypatch, code, options):
    fail_writes(monkeypatch, out, code)
    output = predprey(f"{TINY} {options}", exit_code=2)
    assert re.fullmatch(r"Error: Cannot write out/.*(writable|can be written).*\n", output)


def test_a_video_that_cannot_be_written_is_kept_elsewhere(out, monkeypatch):
    (video := out.parent / "a.gif").write_text("old")
    hold_open(monkeypatch, video)
    output = predprey(f"{TINY} --steps 3 --out out --video a.gif --overwrite", exit_code=1)
    with Image.open(re.search(r"The video is in (\S+)", output)[1]) as gif:
        assert gif.n_frames == 4
    assert video.read_text() == "old"
    assert_whole(out, 3)


@pytest.mark.parametrize("steps", [0, 12])
@pytest.mark.parametrize("kept", ["digests", "names", "nothing"])
def test_resume_checks_the_starting_fields(out, kept, steps):
    Path("a.csv").write_text("9,0,0,0\n0,5,0,0\n0,0,0,30\n")
    predprey(f"run disordered-lattice --seed 1 --field prey=a.csv --steps {steps} --out out")
    first = record(out)
    if kept == "names":  # as in 0.1.0
        del first["request"]["field_digests"]
    (out / "run.json").write_text("" if kept == "nothing" else json.dumps(first))
    line = f"run disordered-lattice --out out --resume --steps {steps} --field"
    Path("moved.tsv").write_text(Path("a.csv").read_text().replace(",", "\t"))
    for other in ("9,0,0,0\n0,6,0,0\n0,0,0,30\n", "0,0,30,0\n0,5,0,0\n9,0,0,0\n", "9,5\n30,0\n"):
        Path("a.csv").write_text(other)
        assert "Resume without --field" in predprey(f"{line} prey=a.csv", exit_code=2)
    assert "no file for predators" in predprey(f"{line} predators=moved.tsv", exit_code=2)
    assert "Did you mean" in predprey(f"{line} pray=moved.tsv", exit_code=2)
    assert ("cannot be checked" in predprey(f"{line} prey=moved.tsv")) == (kept != "digests")
    Path("a.csv").unlink()
    if kept != "nothing":
        assert "cannot be checked" in predprey(f"{line} prey=a.csv")
