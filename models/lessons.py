"""Lets a notebook of answers begin where its lesson ends."""

import json
from pathlib import Path
from typing import Any

from IPython.core.getipython import get_ipython


def run_lesson() -> None:
    """Run the cells that came with the lesson in this folder, and none that a student has added."""
    shell: Any = get_ipython()
    for cell in json.loads(Path("lesson.ipynb").read_text("utf-8"))["cells"]:
        if "given" in cell["metadata"].get("tags", ()):
            shell.run_cell("".join(cell["source"])).raise_error()
