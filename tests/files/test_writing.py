"""Atomic writes and folder locks."""

import errno
import os
import subprocess
import sys
import time

import pandas as pd
import pytest

from mesa_predprey import InputError, write_csv
from mesa_predprey.files.atomic import atomic_write, clear_drafts, write_file
from mesa_predprey.files.locks import folder_lock
from tests.disks import fail_writes, hold_open, without_locks
from tests.small import small

WRITER = """
import errno, fcntl, pathlib, sys
from mesa_predprey.files.atomic import atomic_write
from mesa_predprey.files.locks import folder_lock
def flock(*_):
    raise OSError(errno.ENOLCK, "No locks available")
if sys.argv[2] == "False":
    fcntl.flock = flock
folder = pathlib.Path(sys.argv[1])
with folder_lock(folder, "run"), atomic_write(folder / "a.csv"):
    print(flush=True)
    input()
"""


@pytest.mark.parametrize("has_locks", [True, False])
def test_a_live_writer_keeps_its_folder_and_draft_and_a_killed_one_neither(
    tmp_path, monkeypatch, has_locks
):
    if not has_locks:
        without_locks(monkeypatch, errno.ENOLCK)
    command = [sys.executable, "-c", WRITER, tmp_path, str(has_locks)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        with pytest.raises(InputError, match="is writing to"), folder_lock(tmp_path, "run"):
            pass
        write_file(tmp_path / "a.csv", b"1")
        assert len(list(tmp_path.glob("*.partial"))) == 1
        writer.kill()
    with folder_lock(tmp_path, "run"):
        clear_drafts(tmp_path, is_held=True)
    assert sorted(path.name for path in tmp_path.iterdir()) == [".sweep.lock", "a.csv"]


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.EINVAL])
def test_without_locks_a_writer_on_another_machine_is_named(tmp_path, monkeypatch, code):
    without_locks(monkeypatch, code)
    (note := tmp_path / ".writer.node7.example.41").touch()
    message = f"process 41 on node7.example.*delete {note}"
    with pytest.raises(InputError, match=message), folder_lock(tmp_path, "run"):
        pass
    note.unlink()
    with (
        folder_lock(tmp_path, "run"),
        pytest.raises(InputError, match="is writing"),
        folder_lock(tmp_path, "run"),
    ):
        pass
    assert not list(tmp_path.glob(".writer.*"))


def test_a_write_clears_the_abandoned_drafts_of_its_own_file_only(tmp_path):
    others = [".b.csv.0123abcd.partial", ".a[1].csv.notes.partial", "a[1].csv.0123abcd.partial"]
    for name in [".a[1].csv.0123abcd.partial", *others]:
        (tmp_path / name).touch()
    with atomic_write(tmp_path / "a[1].csv") as slow:
        write_file(tmp_path / "a[1].csv", b"quick")
        slow.write(b"slow")
    assert (tmp_path / "a[1].csv").read_bytes() == b"slow"
    assert {path.name for path in tmp_path.iterdir()} == {"a[1].csv", *others}


def test_without_locks_only_an_old_draft_is_cleared(tmp_path, monkeypatch):
    without_locks(monkeypatch)
    old, new = (tmp_path / f".a.{digit * 8}.partial" for digit in "01")
    old.touch(), new.touch()
    os.utime(old, (time.time() - 2 * 86400,) * 2)
    write_file(tmp_path / "a", b"")
    assert (old.exists(), new.exists()) == (False, True)


def test_the_longest_name_can_be_written(tmp_path):
    write_file(path := tmp_path / ("x" * 255), b"1")
    assert path.read_bytes() == b"1"


@pytest.mark.parametrize(
    "write",
    [lambda path: write_csv(pd.DataFrame({"a": [1]}), path), lambda p: small("noisy-map").save(p)],
    ids=["write_csv", "save"],
)
@pytest.mark.parametrize(
    ("code", "remedy"),
    [(errno.ENOSPC, "Make room"), (errno.EDQUOT, "larger quota"), (None, "a spreadsheet, close")],
)
def test_a_failed_write_names_the_file_and_keeps_the_old(
    tmp_path, monkeypatch, write, code, remedy
):
    (path := tmp_path / "old").write_text("old")
    fail_writes(monkeypatch, tmp_path, code) if code else hold_open(monkeypatch, path)
    with pytest.raises((OSError, InputError), match=f"Cannot write {path}: .*{remedy}") as caught:
        write(path)
    assert str(caught.value).count("Cannot") == 1
    assert code is None or caught.value.errno == code
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
