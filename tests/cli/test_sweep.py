import pandas as pd
import pytest
from click.testing import CliRunner

from mesa_predprey import read_results
from mesa_predprey.cli import main

EXPERIMENT = """
model = "disordered-lattice"
steps = 3
replicates = 2
seed = 1
[parameters]
width = 8
predation_spread = [0.0, 0.5]
"""

FRAGILE = """
from mesa_predprey import DisorderedLatticeModel

class Fragile(DisorderedLatticeModel):
    def advance(self):
        if self.predation_spread:
            raise ArithmeticError("too patchy")
"""


@pytest.fixture
def predprey(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "study.toml").write_text(EXPERIMENT)
    return lambda line: CliRunner().invoke(main, line.split(), catch_exceptions=False)


@pytest.mark.slow
def test_sweep_resume_and_export(predprey):
    first = predprey("sweep study.toml --out out --workers 1")
    assert (first.exit_code, "4 of 4 runs" in first.stderr) == (0, True)
    again = predprey("sweep study.toml --out out --quiet")
    assert (again.exit_code, again.stderr, "(0 new)" in again.stdout) == (0, "", True)

    assert predprey("export out table.csv").exit_code == 0
    assert pd.read_csv("table.csv")["prey"].equals(read_results("out")["prey"])
    refused = predprey("export out table.csv --means")
    assert (refused.exit_code, "--overwrite" in refused.stderr) == (2, True)
    assert predprey("export out table.csv --means --overwrite").exit_code == 0
    assert pd.read_csv("table.csv")["runs"].tolist() == [2] * 8


@pytest.mark.slow
def test_a_failed_run_gives_exit_code_1(predprey, tmp_path):
    (tmp_path / "fragile.py").write_text(FRAGILE)
    (tmp_path / "study.toml").write_text(EXPERIMENT.replace("disordered-lattice", "fragile.py"))
    result = predprey("sweep study.toml --out out --workers 1")
    assert result.exit_code == 1
    assert "Warning: 2 of 4 runs failed" in result.stderr
    assert "ArithmeticError: too patchy" in result.stderr
    assert "2 of 4 runs are in out" in result.stdout


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sweep absent.toml --out out", "no file absent.toml"),
        ("sweep study.toml --out study.toml", "Not a folder"),
        ("sweep study.toml --out out --workers 0", "--workers"),
        ("export out table.csv", "holds no sweep"),
    ],
)
def test_bad_input_gives_one_message_and_exit_code_2(predprey, tmp_path, line, message):
    result = predprey(line)
    assert (result.exit_code, message in result.stderr) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["study.toml"]
