from pathlib import Path

import pytest
from click.testing import CliRunner

from mesa_predprey.cli import main
from mesa_predprey.experiments.fitting.example import FILES
from scripts.generate_docs import DOCS

MODEL = """
from mesa_predprey import ReactionDiffusionModel

class Fragile(ReactionDiffusionModel):
    def advance(self):
        if self.beta > 11:
            raise ArithmeticError("too fast")
        self.densities[0] = self.beta * self.steps
"""

STUDY = """
model = "fragile.py"
data = "counts.csv"
time = "Day"
columns = { prey = "Voles" }
Time-per-step = 7
start = 2024-03-01
runs = 300
seed = 1
[parameters]
width = 4
height = 4
beta = { from = 8.2, to = 12 }
"""


@pytest.fixture
def predprey(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: CliRunner().invoke(main, line.split(), catch_exceptions=False)


@pytest.mark.slow
def test_a_fit_prints_its_report_once_and_fails_if_a_run_did(predprey):
    (here := Path("voles")).mkdir()
    (here / "fragile.py").write_text(MODEL)
    (here / "weeks.toml").write_text(STUDY)
    (here / "counts.csv").write_text("Day;Voles\n8.3.2024;8,1\n15.3.2024;15,9\n29.3.2024;32\n")
    result = predprey("fit voles/weeks.toml --workers 1 --quiet")
    assert (result.exit_code, result.stderr) == (1, "")
    for text in ("Day 2024-03-01 to 2024-03-29 in 4 steps", "on its lower bound", "too fast"):
        assert text in " ".join(result.stdout.split())
    assert Path("results/weeks/fit.png").exists()


def test_the_example_is_the_manuals_and_never_replaces_an_edit(predprey):
    assert "predprey fit lynx-hare.toml" in predprey("fit --example").stdout
    for name in FILES[:2]:
        assert Path(name).read_text("utf-8") in (DOCS / "fitting.md").read_text("utf-8")
    data = Path("lynx-hare.csv")
    data.write_text(edited := data.read_text().replace("30.0", "0"))
    assert predprey("fit --example").exit_code == 2
    assert data.read_text() == edited

    result = predprey("fit lynx-hare.toml")
    assert result.exit_code == 2
    assert "line 4, column Hare: 0 cannot have a relative error" in result.stderr
    assert not Path("results").exists()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sensitivity lynx-hare.toml", "describes a fit, since it sets data. Use predprey fit"),
        ("sweep lynx-hare.toml --out results", "Use predprey fit"),
        ("run lynx-hare.toml", "describes a fit, and declares no reactions. Use predprey fit"),
        ("fit rates.toml", "since it sets Samples. Use predprey sensitivity"),
        ("describe rates.toml", "Use predprey sensitivity"),
        ("fit lynx-hare.csv", "lynx-hare.csv is not a study file"),
        ("sensitivity life-cycle", "For an example: predprey sensitivity --help"),
        ("fit", "get one with: predprey fit --example"),
        ("fit --example --out results", "Give it alone"),
    ],
)
def test_a_file_for_another_command_is_sent_there(predprey, line, message):
    predprey("fit --example")
    Path("rates.toml").write_text('model = "life-cycle"\nsteps = 3\nSamples = 16\n')
    result = predprey(line)
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
    assert not Path("results").exists()
