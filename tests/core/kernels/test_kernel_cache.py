import os
import subprocess
import sys

import numba
import pytest

from mesa_predprey.core.kernels.compiler import kernel

HELPER = """
from mesa_predprey.core.kernels.compiler import inlined

@inlined
def answer():
    return {}
"""
CALLER = """
from helper import answer
from mesa_predprey.core.kernels.compiler import kernel

@kernel
def ask():
    return answer()

print(ask(), sum(ask.stats.cache_hits.values()))
"""

pytestmark = pytest.mark.slow


def ask(folder, answer, **environment):
    (folder / "helper.py").write_text(HELPER.format(answer))
    (folder / "caller.py").write_text(CALLER)
    environment = {k: v for k, v in os.environ.items() if "NUMBA" not in k} | environment
    command = [sys.executable, "-B", "caller.py"]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).split()


def test_cached_until_a_helper_in_another_file_changes_or_the_cache_is_damaged(tmp_path):
    assert ask(tmp_path, 1) == ["1", "0"]
    assert ask(tmp_path, 1) == ["1", "1"]
    assert ask(tmp_path, 2) == ["2", "0"]
    for file in tmp_path.glob("__pycache__/*.nb?"):
        file.write_bytes(file.read_bytes()[:20])
    assert ask(tmp_path, 2) == ["2", "0"]


def test_runs_where_no_cache_folder_can_be_made(tmp_path):
    blocked = tmp_path / "__pycache__"
    blocked.touch()  # a file in a folder's place stops even the administrator
    assert ask(tmp_path, 3, HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == ["3", "0"]
    assert not list(tmp_path.rglob("*.nbi"))


def test_unlike_processors_share_no_file(tmp_path):
    plain = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    for processor in ({}, plain):
        assert ask(tmp_path, 1, **processor) == ["1", "0"]
    assert len(list(tmp_path.glob("__pycache__/*.nbi"))) == 2
    for processor in ({}, plain):
        assert ask(tmp_path, 1, **processor) == ["1", "1"]


def halve(x):
    return x / 2


def test_code_for_other_types_is_not_taken(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    first = kernel(halve)
    assert (first(3), first(2.5)) == (1.5, 1.25)
    for_integers, for_floats = sorted(tmp_path.rglob("*.nbc"))
    for_floats.write_bytes(for_integers.read_bytes())  # as when two processes save at once
    assert kernel(halve)(2.5) == 1.25
