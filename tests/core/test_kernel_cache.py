import os
import subprocess
import sys

import pytest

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
