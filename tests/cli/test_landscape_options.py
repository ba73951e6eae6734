"""The commands take a landscape's options, and say what they read."""

from pathlib import Path

import pytest
from click.testing import CliRunner

from mesa_predprey import read_results
from mesa_predprey.cli import main

RUN = "run disordered-lattice --steps 0 --out run "


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("prey.asc").write_text("ncols 3\nnrows 2\nNODATA_value 255\n255 1 2\n3 4 5\n")
    Path("rates.csv").write_text("0,0.5,0.2,0.5\n1,0.1,0.4,0.1\n")


def predprey(command, exit_code=0):
    result = CliRunner().invoke(main, command)
    assert result.exit_code == exit_code, result.output
    return result.output


def test_run_takes_options_after_the_file():
    output = predprey(RUN + "--field prey=prey.asc,nodata=10 --set predation=rates.csv,index=true")
    assert "Read prey.asc: 3 × 2 sites (width × height); NODATA is 10 on 1 site" in output
    assert "Read rates.csv: 3 × 2 sites (width × height); skipped row names (column 1)." in output
    assert "25 at the start" in output
    assert "Warning" not in output


def test_run_shows_a_guess_as_a_plain_warning():
    assert "Warning: rates.csv, column 1: 0, 1 were" in predprey(RUN + "--set predation=rates.csv")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "255 is the file's NODATA"),
        (",no_data=0", "Did you mean 'nodata'"),
        (",nodata=none", "nodata must be a number"),
        (",nodata=0,nodata=1", "given twice"),
    ],
)
def test_a_bad_option_is_refused(options, message):
    assert message in predprey(f"{RUN}--field prey=prey.asc{options}", exit_code=2)


def test_sweep_takes_the_same_options():
    Path("runs.csv").write_text("Spring\nprey_birth\n0.1\n")
    Path("study.toml").write_text(
        'model = "disordered-lattice"\nsteps = 0\ndesign = "runs.csv"\n'
        'parameters.predation = { file = "rates.csv", index = true }\n'
        'fields.prey = { file = "prey.asc", nodata = 10 }\n'
    )
    output = predprey("sweep study.toml --out out --workers 1")
    assert "Read prey.asc: 3 × 2 sites" in output
    assert "Read runs.csv: 1 row of prey_birth; skipped titles (line 1)." in output
    assert read_results("out")["prey"].tolist() == [25]
