import json
import re
import sys
from pathlib import Path
from unittest import mock

import nbformat
import pytest
from nbclient import NotebookClient

from models import lessons

ROOT = Path(__file__).parents[2]
LESSONS = sorted(path.parent.name for path in ROOT.glob("models/*/lesson.ipynb"))

every_lesson = pytest.mark.parametrize("lesson", LESSONS)


def read(lesson, part="lesson"):
    return nbformat.read(ROOT / "models" / lesson / f"{part}.ipynb", as_version=4)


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
@pytest.mark.parametrize("part", ["lesson", "answers"])
def test_a_notebook_is_stored_without_outputs(lesson, part):
    notebook = read(lesson, part)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)


@every_lesson
def test_each_exercise_has_an_empty_cell_and_an_answer_apart(lesson):
    cells = read(lesson).cells
    start = next(i for i, cell in enumerate(cells) if "## Exercises" in cell.source)
    exercises = "".join(cell.source or "<empty>" for cell in cells[start:])
    assert re.findall(r"\*\*\d\.\*\*|<empty>", exercises) == [
        part for number in "123" for part in (f"**{number}.**", "<empty>")
    ]
    answers = " ".join(cell.source for cell in read(lesson, "answers").cells)
    assert re.findall(r"\d", "".join(re.findall(r"\*\*\d(?: and \d)?\.\*\*", answers))) == [*"123"]


@every_lesson
def test_the_answers_run_all_of_the_lessons_code(lesson):
    code = [cell for cell in read(lesson).cells if cell.cell_type == "code"]
    assert all(("given" in cell.metadata.get("tags", ())) == bool(cell.source) for cell in code)


def test_the_answers_leave_out_what_a_student_has_written(tmp_path, monkeypatch):
    given = nbformat.v4.new_code_cell("given", metadata={"tags": ["given"]})
    cells = [nbformat.v4.new_code_cell("a student's"), given, nbformat.v4.new_markdown_cell("text")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "lesson.ipynb")
    monkeypatch.chdir(tmp_path)
    shell = mock.Mock()
    monkeypatch.setattr(lessons, "get_ipython", lambda: shell)
    lessons.run_lesson()
    assert shell.run_cell.call_args_list == [mock.call("given")]


@pytest.mark.slow
@every_lesson
def test_a_lesson_and_its_answers_run_and_their_claims_hold(lesson, this_interpreter):
    notebook = read(lesson, "answers")
    opening = notebook.cells[1]  # it runs the lesson
    opening.source = opening.source.removeprefix("%%capture\n")
    check = f"from tests.lessons.claims import check\ncheck({lesson!r}, globals())"
    notebook.cells.append(nbformat.v4.new_code_cell(check))
    NotebookClient(
        notebook,
        kernel_name=this_interpreter,
        timeout=300,
        resources={"metadata": {"path": ROOT / "models" / lesson}},
    ).execute()

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
    shown = [output.data for output in opening.outputs if "data" in output]
    assert sum("image/png" in data for data in shown) >= 2
    assert any("<img" in data.get("text/html", "") for data in shown)
