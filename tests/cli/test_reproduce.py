import json
import re
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from mesa_predprey.cli import main
from mesa_predprey.experiments.reproduction.folder import ReproductionFolder


def predprey(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


@pytest.mark.slow
def test_a_slice_gives_verdicts_figures_and_one_page_and_resumes(tmp_path):
    result = predprey(f"reproduce life-cycle --out {tmp_path} --workers 1")
    assert result.exit_code == 0, result.output
    assert "roughly" in result.output.splitlines()[0]
    claims = json.loads((tmp_path / "claims.json").read_text())
    wanted = {"model", "claim", "expected", "measured", "uncertainty", "criterion", "verdict"}
    assert all(wanted <= claim.keys() for claim in claims)
    verdicts = {claim["key"]: claim["verdict"] for claim in claims}
    for key in ("logistic", "prey-cycles", "predators-cycles", "lag"):
        assert verdicts[key] == "reproduced"

    page = (tmp_path / "report.html").read_text()
    assert "our reconstruction" in page
    assert not re.findall(r'(?:src|href)="(?!data:|#)', page)
    pictures = list(tmp_path.glob("figures/life-cycle/*.png"))
    assert len(pictures) == page.count("<img") == 4
    assert all(len(pd.read_csv(picture.with_suffix(".csv"))) > 50 for picture in pictures)

    stored = {file: file.stat().st_mtime_ns for file in tmp_path.rglob("*.parquet")}
    assert predprey(f"reproduce life-cycle --out {tmp_path} --quiet").exit_code == 0
    assert stored == {file: file.stat().st_mtime_ns for file in tmp_path.rglob("*.parquet")}
    assert json.loads((tmp_path / "claims.json").read_text()) == claims

    other = predprey(f"reproduce life-cycle --out {tmp_path} --scale paper")
    assert (other.exit_code, "--scale quick" in other.output) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("lifecycle", "Did you mean 'life-cycle'"),
        ("--seed x", "seed must be"),
        ("--workers 1 --scheduler 127.0.0.1:1", "its own workers"),
    ],
)
def test_bad_input_is_refused_before_any_work(arguments, message, tmp_path):
    result = predprey(f"reproduce {arguments} --out {tmp_path}/out")
    assert (result.exit_code, message in result.output) == (2, True)
    assert not list(tmp_path.iterdir())


def test_someone_elses_report_is_left_alone(tmp_path):
    (tmp_path / "report.html").write_text("mine")
    assert predprey(f"reproduce --out {tmp_path}").exit_code == 2
    assert (tmp_path / "report.html").read_text() == "mine"


def test_the_stored_folder_of_version_1_opens_and_a_later_one_is_refused(tmp_path):
    stored = Path(__file__).parents[1] / "samples" / "reproduction-v1"
    assert ReproductionFolder(stored, "quick", 1).results_of("life-cycle").studies
    later = json.loads((stored / "reproduction.json").read_text()) | {"version": 2}
    (tmp_path / "reproduction.json").write_text(json.dumps(later))
    assert "Upgrade" in predprey(f"reproduce --out {tmp_path}").output
