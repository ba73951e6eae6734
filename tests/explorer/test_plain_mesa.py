"""A plain Mesa model is told how it can be viewed, in lines that work."""

import re
import runpy
import sys

import ipyvuetify
import ipywidgets
import pytest
import solara
from click.testing import CliRunner

from mesa_predprey.catalogue.lookup import find_model
from mesa_predprey.cli import main
from mesa_predprey.errors import InputError
from models.life_cycle.model import LifeCycle

WALKER = """
from mesa.discrete_space import CellAgent

class Walker(CellAgent):
    def step(self):
        self.cell = self.cell.neighborhood.select_random_cell()
"""
CROWD = """
import mesa
from mesa.discrete_space import OrthogonalMooreGrid

class Crowd(mesa.Model):
    def __init__(self, walkers=3, rng=1):
        super().__init__(rng=rng)
        self.grid = OrthogonalMooreGrid((5, 5), random=self.random)
        for _ in range(walkers):
            Walker(self).cell = self.grid.all_cells.select_random_cell()
        self.datacollector = mesa.DataCollector({"count": lambda model: len(model.agents)})

    def step(self):
        self.agents.do("step")
        self.datacollector.collect(self)
"""
BARE = "import mesa\nclass Bare(mesa.Model):\n    pass\n"


pytestmark = pytest.mark.filterwarnings("ignore:Returning a dict")  # Mesa's own default does


def package(line):
    return {"town/model.py": line + CROWD, "town/walkers.py": WALKER, "town/__init__.py": ""}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield tmp_path
    for name, module in list(sys.modules.items()):
        if str(vars(module).get("__file__")).startswith(str(tmp_path)):
            del sys.modules[name]


def told_by_explore(files, folder, suffix=""):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    result = CliRunner().invoke(main, ["explore", next(iter(files)) + suffix, "--no-open"])
    assert result.exit_code == 2
    return result.output


def pictures_after_use(page):
    _, screen = solara.render(solara.AppLayout(children=[page]), handle_error=False)
    for label in ("Step", "Reset"):
        screen.find(ipyvuetify.Btn, children=[label]).widget.click()
    pictures = len(screen.find(ipywidgets.Image))
    screen.close()
    return pictures


@pytest.mark.parametrize(
    ("files", "suffix", "pictures"),
    [
        ({"crowd.py": WALKER + CROWD}, "", 2),
        ({"my crowd-2.py": WALKER + CROWD + BARE}, ":Bare", 0),
        ({"crowd.py": WALKER + CROWD.replace("walkers=3", "walkers")}, ":Crowd", 2),
        (package("from walkers import Walker"), "", 2),
        (package("from town.walkers import Walker"), "", 2),
        (package("from .walkers import Walker"), "", 2),
    ],
)
def test_the_lines_for_a_file_draw_step_and_reset(files, suffix, pictures, folder, monkeypatch):
    advice, lines, porting = told_by_explore(files, folder, suffix).split("\n\n")
    assert "predprey new" in porting
    app = folder / re.search('`solara run "(.*)"`', advice)[1]
    app.write_text(lines.replace('"walkers": ...', '"walkers": 4'))
    for name in {"town", "town.model", "town.walkers", "walkers"} & sys.modules.keys():
        del sys.modules[name]  # as in a new process
    monkeypatch.syspath_prepend(app.parent)  # as `solara run` does
    assert pictures_after_use(runpy.run_path(str(app))["page"]) == pictures


@pytest.mark.parametrize("build", [lambda: LifeCycle, lambda: LifeCycle(width=4, height=4)])
def test_the_lines_for_a_class_or_a_model_work_in_a_notebook(build):
    with pytest.raises(InputError, match="LifeCycle is a plain Mesa model") as refusal:
        find_model(build())
    lines = str(refusal.value).split("\n\n")[1]
    exec(lines.replace("settings = {}", "settings = {'width': 6, 'height': 6}"), variables := {})
    assert pictures_after_use(variables["page"]) == 2


def test_an_app_is_sent_to_solara(folder):
    files = {"app.py": BARE + "from mesa.visualization import SolaraViz\npage = SolaraViz(Bare())"}
    assert 'Start it with: solara run "app.py"' in told_by_explore(files, folder)


def test_a_missing_import_is_still_told_as_that(folder):
    told = told_by_explore({"broken.py": "import no_such_thing\n" + BARE}, folder)
    assert "broken.py, line 1: ModuleNotFoundError" in told
