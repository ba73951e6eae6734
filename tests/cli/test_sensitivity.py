from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from mesa_predprey.cli import main

STUDY = (Path(__file__).parents[1] / "samples/sensitivity-v1.toml").read_text()

FRAGILE = """
from mesa_predprey import DisorderedLatticeModel

class Fragile(DisorderedLatticeModel):
    def advance(self):
        if self.predator_death > 0.8:
            raise ArithmeticError("too deadly")
        super().advance()
"""


@pytest.fixture
def predprey(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(study, *options):
        Path("rates.toml").write_text(study)
        line = ["sensitivity", "rates.toml", "--workers", "1", *options]
        return CliRunner().invoke(main, line, catch_exceptions=False)

    return run


@pytest.mark.slow
def test_it_shows_progress_prints_a_report_and_keeps_it(predprey):
    result = predprey(STUDY)
    assert (result.exit_code, "20 of 20 runs" in result.stderr) == (0, True)
    indices = pd.read_csv("results/rates/indices.csv")
    assert f"hunters: noise makes {indices['noise'][0]:.0%}" in result.stdout
    assert result.stdout.count(" floor ") == result.stdout.count(" dummy ") == 2


@pytest.mark.slow
def test_failed_runs_are_told_once_and_give_exit_code_1(predprey):
    Path("fragile.py").write_text(FRAGILE)
    result = predprey(STUDY.replace("disordered-lattice", "fragile.py"), "--out", "o", "--quiet")
    assert (result.exit_code, result.stderr) == (1, "")
    assert " ".join(result.stdout.split()).count("ArithmeticError: too deadly") == 1
    assert f"failed runs are in {Path('o/failures')}." in result.stdout
    assert "in advance" in next(Path("o/failures").iterdir()).read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("samples", "replicates", "rates.toml: Unknown setting 'replicates'"),
        ("samples = 4", "samples = 4e9", "rates.toml: 4,000,000,000 samples of 5 runs each"),
        ("last(predators)", "last(predator)", "Did you mean 'predators'?"),
        ("version = 1", "version = 2", "Upgrade"),
        ("height = 4", "samples = 4", "samples is not a parameter"),
        ("height = 4", 'outputs = ["prey"]', "above the line [parameters]"),
    ],
)
def test_bad_input_gives_one_message_and_exit_code_2(predprey, old, new, message):
    result = predprey(STUDY.replace(old, new))
    assert (result.exit_code, message in result.stderr) == (2, True)
    assert not Path("results").exists()
