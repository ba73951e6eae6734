import re
import subprocess
import sys
import types

import pytest

import mesa_predprey
from scripts.generate_docs import DOCS, PAGES, ROOT, fresh


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


# The tutorial's code needs the files that its commands make, so it has a test of its own.
WITH_EXAMPLES = [page for page in PAGES if examples(page) and page.name != "tutorial.md"]


def name_of(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_generated_parts_are_up_to_date(page):
    assert page.read_text("utf-8") == fresh(page), "Run: python scripts/generate_docs.py"


@pytest.mark.slow
@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=name_of)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved = r"Save this as `(\w+\.toml)`\.\s+```toml\n(.*?)```"
    for name, text in re.findall(saved, page.read_text("utf-8"), re.DOTALL):
        (tmp_path / name).write_text(text, "utf-8")
    script = types.ModuleType("__main__")
    monkeypatch.setitem(sys.modules, "__main__", script)
    for example in examples(page):
        exec(compile(example, str(page), "exec"), vars(script))


@pytest.mark.slow
def test_the_manual_builds_strictly(tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr


def test_the_readmes_links_lead_somewhere():
    targets = re.findall(r"\]\(([^)#:]+)[)#]", (ROOT / "README.md").read_text("utf-8"))
    assert targets
    assert [target for target in targets if not (ROOT / target).exists()] == []


def test_every_public_name_is_in_the_reference_and_loads():
    reference = (DOCS / "api.md").read_text("utf-8")
    for name in mesa_predprey.__all__:
        assert getattr(mesa_predprey, name)
        assert f"`{name}" in reference


def test_the_architecture_names_each_folder_and_only_paths_that_exist():
    page = (DOCS / "architecture.md").read_text("utf-8")
    folders = [*ROOT.glob("mesa_predprey/*/__init__.py"), *ROOT.glob("mesa_predprey/core/*/*.py")]
    assert {path.parent.name for path in folders if f"{path.parent.name}/" not in page} == set()

    trees = ("mesa_predprey", "tests", "scripts", "benchmarks", "models", "visualization", "docs")
    paths = [*ROOT.iterdir(), *(path for tree in trees for path in (ROOT / tree).rglob("*"))]
    present = "".join(f"{path.as_posix()}{'/' * path.is_dir()}\n" for path in paths)
    named = re.findall(r"(?<![\w/>])((?:\w+/)+(?![\w<])|[\w/]+\.(?:py|js)\b)", page)
    assert len(named) > 50
    assert [name for name in named if f"/{name}\n" not in present] == []


def test_the_citation_names_this_version():
    assert f"version: {mesa_predprey.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
