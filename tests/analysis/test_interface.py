"""What the library promises as a whole."""

import ast
import re
from pathlib import Path

import numpy as np
import pytest

from mesa_predprey import analysis as an

PACKAGE = Path(an.__file__).parent
PAGE = Path(__file__).parents[2] / "docs" / "analysis.md"
GRID, LINE = np.eye(8), np.arange(8.0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: an.structure_factor([1, np.nan]), "NaN"),
        (lambda: an.structure_factor([1j, 2]), "real numbers"),
        (lambda: an.dominant_mode("prey"), "real numbers"),
        (lambda: an.point_structure_factor(np.ones((5, 2)), LINE), "2D but q is 1D"),
        (lambda: an.correlation_function(GRID, GRID[1:]), "shapes"),
        (lambda: an.correlation_function(GRID, over="discs"), "Choose"),
        (lambda: an.correlation_length(an.Profile(LINE, LINE), start=3, stop=2), "beyond"),
        (lambda: an.Profile(-LINE, LINE), "increase"),
        (lambda: an.radial_profile(GRID, (8, 0)), "centre"),
        (lambda: an.front_position(an.Profile(LINE, LINE), "middle"), "Choose"),
        (lambda: an.front_speed(LINE, -LINE), "increasing"),
        (lambda: an.period(GRID), "1D"),
        (lambda: an.period([]), "empty"),
        (lambda: an.period(LINE, dt=0), "dt"),
        (lambda: an.pattern_areas(GRID, level=75), "level"),
        (lambda: an.hexagonal_order(np.ones((9, 2))), "coincide"),
        (lambda: an.hexagonal_order(GRID[:, :2], box=0), "box"),
        (lambda: an.mean_extinction_time([10, 99], duration=50), "duration"),
        (lambda: an.classify_pattern(GRID, GRID), "3D"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_imports_are_light_and_know_no_model():
    theories = [
        *PACKAGE.parent.glob("papers/*/theory.py"),
        *PACKAGE.parent.glob("papers/*/mean_field.py"),
    ]
    for path in [*PACKAGE.glob("*.py"), *theories]:
        source = path.read_text(encoding="utf-8")
        for node in ast.parse(source).body:
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not re.search("scipy|pandas", ast.unparse(node)), path
        if path.parent == PACKAGE:
            assert not re.search(r"(from|import) mesa_predprey(?!\.analysis)", source), path


def test_the_page_names_everything_public():
    text = PAGE.read_text(encoding="utf-8")
    assert [name for name in an.__all__ if f"`{name}" not in text] == []


def test_the_examples_on_the_page_run():
    examples = re.findall(r"```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    assert examples
    for example in examples:
        exec(example, {})
