"""docs/tutorial.md, followed from top to bottom as a newcomer would."""

import re
from pathlib import Path

import pytest

from scripts.generate_docs import DOCS
from tests.toolkit.newcomer import predprey


def apply(diff):
    lines = diff.splitlines(keepends=True)
    before, after = ("".join(x[1:] for x in lines if x[0] != other) for other in "+-")
    text = Path("pasture.py").read_text("utf-8")
    assert text.count(before) == 1
    Path("pasture.py").write_text(text.replace(before, after), "utf-8")


@pytest.mark.slow
def test_the_tutorial_works_and_finds_what_it_says(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page, variables = (DOCS / "tutorial.md").read_text("utf-8"), {}
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", page, re.DOTALL | re.MULTILINE):
        if language == "console":
            for line in block.splitlines():
                predprey(line.removeprefix("predprey "))
        elif language == "toml":
            Path("study.toml").write_text(block.replace("replicates = 4", "replicates = 1"))
        elif language == "python":
            exec(block, variables)
        else:
            apply(block)
            if "catch: float" not in block:
                refusal = predprey("run pasture.py", exit_code=2)
                assert "< self.model.catch:" in refusal
                assert "Declare it" in refusal
    means = variables["means"]
    assert means["wolves"].idxmax() < 0.5
    assert means["grass"].iloc[-1] > means["grass"].iloc[1]
    assert Path("catch.png").exists()
