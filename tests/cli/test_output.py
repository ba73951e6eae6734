"""The command on a stream that lacks letters, or has no reader."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from mesa_predprey.cli import main
from mesa_predprey.papers import MODELS
from tests.experiments.sweeps.toys import runs_in

COMMANDS = ["--help", "list", *(f"{c} --help" for c in main.commands)]
COMMANDS += [f"describe {name}" for name in MODELS]

TALKER = """
from mesa_predprey import NoisyMapModel

class Talker(NoisyMapModel):
    width = height = 4

    def advance(self):
        print("βx ≤ 10⁻⁴ at Täuber's 湖", flush=True)
"""


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "cp932"])
@pytest.mark.parametrize("command", COMMANDS)
def test_every_letter_has_a_spelling(command, encoding):
    result = CliRunner(charset=encoding).invoke(main, command, catch_exceptions=False)
    assert result.exit_code == 0
    assert "\\u" not in result.output


def sweep(folder, **options):
    (folder / "talker.py").write_text(TALKER, "utf-8")
    (folder / "study.toml").write_text('model = "talker.py"\nsteps = 1\nreplicates = 2')
    line = "-m mesa_predprey.cli sweep study.toml --out out --workers 1"
    return subprocess.run([sys.executable, *line.split()], cwd=folder, check=True, **options)


@pytest.mark.slow
def test_a_worker_prints_to_an_ascii_pipe(tmp_path):
    result = sweep(tmp_path, env=os.environ | {"PYTHONIOENCODING": "ascii"}, capture_output=True)
    assert result.stdout.count(rb"beta x <= 10^-4 at Tauber's \u6e56") == 2


@pytest.mark.slow
def test_a_sweep_finishes_when_nobody_reads_its_output(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "wb") as pipe:
        sweep(tmp_path, stdout=pipe, stderr=pipe)
    assert runs_in(tmp_path / "out") == 2


@pytest.mark.slow
@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("command", ["list", "--help", "run --help"])
def test_output_to_a_full_disk_gives_one_message(command):
    line = [sys.executable, "-m", "mesa_predprey.cli", *command.split()]
    with Path("/dev/full").open("w") as full:
        result = subprocess.run(line, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert result.returncode == 1
    assert re.fullmatch(r"Error: The output cannot be written \(.+\)\. Send .*\n", result.stderr)
