import json
import re
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest
from click.testing import CliRunner

from mesa_predprey.cli import main
from mesa_predprey.experiments.reproduction.folder import ReproductionFolder
from tests.disks import hold_open


def predprey(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


@pytest.mark.slow
def test_a_slice_gives_verdicts_figures_and_one_page_and_resumes(tmp_path):
    result = predprey(f"reproduce life-cycle --out {tmp_path} --workers 1")
    assert result.exit_code == 0, result.output
    assert "roughly" in result.output.splitlines()[0]
    claims = json.loads((tmp_path / "claims.json").read_text())
    wanted = {"model", "claim", "expected", "measured", "uncertainty", "criterion", "verdict"}
    wanted |= {"paper_claim", "basis", "choice", "readings_tried", "rejects"}
    assert all(wanted <= claim.keys() for claim in claims)
    verdicts = {claim["key"]: claim["verdict"] for claim in claims}
    for key in ("logistic", "prey-cycles", "predators-cycles", "lag"):
        assert verdicts[key] == "reproduced"

    page = (tmp_path / "report.html").read_text()
    assert "our reconstruction" in page
    assert "life-cycle: 0 reproduced as printed" in result.output
    assert f"Of {len({claim['paper_claim'] for claim in claims})} distinct claims" in page
    assert page.index("What a reader") < page.index("<img") < page.index('class="claims"')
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


@pytest.fixture
def instant(monkeypatch):
    """Papers with no studies, claims or figures."""
    empty = SimpleNamespace(studies=lambda scale: {}, claims=[], figures=[], caveat="")
    for module in ("data", "folder"):
        name = f"mesa_predprey.experiments.reproduction.{module}.reproduction_of"
        monkeypatch.setattr(name, lambda model: empty)


@pytest.mark.usefixtures("instant")
def test_a_folder_has_one_writer_who_clears_its_drafts(tmp_path):
    line = f"reproduce life-cycle --out {tmp_path}"
    with ReproductionFolder(tmp_path, "quick", 1).writing():
        (tmp_path / "figures/noisy-map").mkdir(parents=True)
        for name in (".report.html", "figures/noisy-map/.a.png"):
            (tmp_path / f"{name}.0123abcd.partial").touch()
        assert "Another reproduction is writing" in predprey(line).output
        assert len(list(tmp_path.rglob("*.partial"))) == 2
    assert predprey(line).exit_code == 0
    assert not list(tmp_path.rglob("*.partial"))


@pytest.mark.usefixtures("instant")
@pytest.mark.parametrize("name", ["report.html", "claims.json"])
def test_a_file_that_is_open_elsewhere_is_named(tmp_path, monkeypatch, name):
    line = f"reproduce life-cycle --out {tmp_path}"
    predprey(line)
    with monkeypatch.context() as patch:
        hold_open(patch, tmp_path / name)
        assert re.search(f"Cannot write .*{name}.*close it.*runs are kept", predprey(line).output)
    assert predprey(line).exit_code == 0


@pytest.mark.usefixtures("instant")
def test_the_releases_verdicts_on_another_paper_are_kept_and_shown_but_not_counted(tmp_path):
    line = f"reproduce life-cycle --out {tmp_path}"
    predprey(line)
    texts = ("key", "claim", "expected", "quantity", "criterion", "note")
    old = {text: f"<old {text}>" for text in texts} | {"measured": 1.0, "uncertainty": 0.0}
    old |= {"model": "noisy-map", "interval": [1.0, 1.0], "verdict": "reproduced"}
    (tmp_path / "claims.json").write_text(json.dumps([old]))
    assert "damaged" not in predprey(line).output
    assert json.loads((tmp_path / "claims.json").read_text()) == [old]
    page = (tmp_path / "report.html").read_text()
    for text in (
        "&lt;old claim&gt;",
        "Of 0 distinct claims",
        "reproduce noisy-map into this folder",
    ):
        assert text in page

    (tmp_path / "claims.json").write_text(json.dumps([old | {"paper_claim": "a", "basis": "?"}]))
    assert "claims.json is damaged" in predprey(line).output


@pytest.mark.usefixtures("instant")
@pytest.mark.parametrize("text", ["", "[{", '{"a": 1}', '[{"model": "noisy-map"}]'])
def test_damaged_verdicts_are_named_and_begun_again(tmp_path, text):
    line = f"reproduce life-cycle --out {tmp_path}"
    predprey(line)
    (tmp_path / "claims.json").write_text(text)
    assert "claims.json is damaged" in predprey(line).output
    assert "is damaged" not in predprey(line).output
