"""`predprey new`, and what every file that it writes can do."""

import re
from pathlib import Path

import pytest

import mesa_predprey as mp
from mesa_predprey.catalogue.lookup import find_model
from mesa_predprey.templates import template_files
from mesa_predprey.toolkit import AgentGridModel, AgentSpaceModel
from tests.small import assert_same, series
from tests.toolkit.newcomer import predprey

IN_PYTHON = [name for name, file in template_files().items() if file.suffix == ".py"]
SMALL = {
    "width": 12,
    "height": 9,
    "initial_sheep": 40,
    "initial_wolves": 10,
    "initial_prey": 150,
    "initial_predators": 100,
}


def copy_of(template):
    predprey(f"new mine --from {template}")
    cls = find_model("mine.py")
    return cls, {name: value for name, value in SMALL.items() if name in cls.declarations}


@pytest.mark.slow
@pytest.mark.parametrize("template", IN_PYTHON)
def test_a_template_runs_as_its_first_lines_say_and_resumes(template):
    cls, small = copy_of(template)
    [command] = re.findall(
        r"Try: predprey (run mine.py.*?)(?:\"|$)", Path("mine.py").read_text(), re.M
    )
    size = " ".join(f"--set {name}={value}" for name, value in small.items())
    predprey(f"{command} {size} --steps 3 --seed 1 --out run")
    assert cls.__name__ == "Mine"
    loaded = mp.load("run/model.ckpt", cls)
    straight = cls(rng=1, **loaded.parameters)
    loaded.run(3)
    straight.run(6)
    assert_same(loaded, straight)
    assert series(straight)[cls.species_fields[0]].nunique() > 1


@pytest.mark.parametrize("template", sorted(set(IN_PYTHON) - {"cyclic", "noisy-map"}))
def test_a_template_of_agents_gives_the_same_run_as_python(template):
    cls, small = copy_of(template)
    assert issubclass(cls, AgentGridModel | AgentSpaceModel)
    compiled, plain = (cls(rng=1, compiled=way, **small) for way in (True, False))
    for model in (compiled, plain):
        model.run(12)
    assert_same(compiled, plain)
    assert list(map(repr, compiled.agents)) == list(map(repr, plain.agents)) != []


def test_the_help_describes_every_template():
    listed = " ".join(predprey("new --help").split())
    assert "wolf-sheep Wolves, sheep and grass" in listed
    assert [name for name in template_files() if f" {name} " not in listed] == []


@pytest.mark.parametrize(
    ("name", "file", "cls"),
    [
        ("my_model", "my_model.py", "MyModel"),
        ("my-model.py", "my-model.py", "MyModel"),
        ("sheep", "sheep.py", "SheepModel"),
        ("none", "none.py", "NoneModel"),
        ("2nd", "2nd.py", "WolfSheep"),
        ("work/wölfe", "work/wölfe.py", "Wölfe"),
    ],
)
def test_the_name_gives_the_file_and_a_class_that_clashes_with_nothing(name, file, cls):
    Path("work").mkdir()
    assert f"predprey run {file}" in predprey(f"new {name}")
    assert find_model(file).__name__ == cls


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("mine", "mine.py exists already"),
        ("link", "link.py exists already"),
        ("other --from wolfsheep", "Did you mean 'wolf-sheep'"),
        ("random", "would hide Python's module random"),
        ("mesa", "would hide Python's module mesa"),
        ("nowhere/other", "There is no folder nowhere"),
        ("other.toml", "Name it other.py"),
        ("a.b", "cannot name a model"),
        ("..", "cannot name a model"),
    ],
)
def test_nothing_is_ever_replaced_or_left_behind(arguments, message):
    Path("mine.py").write_text("my work")
    Path("link.py").symlink_to("elsewhere.py")
    assert message in predprey(f"new {arguments}", exit_code=2)
    assert sorted(path.name for path in Path().iterdir()) == ["link.py", "mine.py"]
    assert Path("mine.py").read_text() == "my work"


def test_running_a_template_by_its_name_points_to_new():
    assert "predprey new mine --from wolf-sheep" in predprey("run wolf-sheep", exit_code=2)
