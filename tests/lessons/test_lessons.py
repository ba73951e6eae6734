import json
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]
LESSONS = sorted(path.parent.name for path in ROOT.glob("models/*/lesson.ipynb"))

every_lesson = pytest.mark.parametrize("lesson", LESSONS)


def read(lesson):
    return nbformat.read(ROOT / "models" / lesson / "lesson.ipynb", as_version=4)


@pytest.fixture
def this_interpreter(tmp_path, monkeypatch):
    """The name of a kernel that is the running Python, whatever else is installed."""
    folder = tmp_path / "kernels" / "lesson"
    folder.mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (folder / "kernel.json").write_text(json.dumps({"argv": command, "language": "python"}))
    for variable in ("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    for variable in ("MPLBACKEND", "PYTHONPATH"):
        monkeypatch.delenv(variable, raising=False)
    return folder.name


@every_lesson
def test_a_lesson_is_stored_without_outputs(lesson):
    notebook = read(lesson)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)


@pytest.mark.slow
@every_lesson
def test_a_lesson_runs_in_its_folder_and_its_claims_hold(lesson, this_interpreter):
    notebook = read(lesson)
    check = f"from tests.lessons.claims import check\ncheck({lesson!r}, globals())"
    notebook.cells.append(nbformat.v4.new_code_cell(check))
    NotebookClient(
        notebook,
        kernel_name=this_interpreter,
        timeout=120,
        resources={"metadata": {"path": ROOT / "models" / lesson}},
    ).execute()

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
    shown = [output.data for output in outputs if "data" in output]
    assert sum("image/png" in data for data in shown) >= 3
    assert any("<img" in data.get("text/html", "") for data in shown)
