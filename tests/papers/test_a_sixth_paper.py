"""One folder and one line make a paper known to Python, the command line and the explorer."""

import sys

import pytest
from click.testing import CliRunner
from PIL import Image

import mesa_predprey as mp
from mesa_predprey import papers
from mesa_predprey.cli import main
from mesa_predprey.explorer.setups.gallery import Gallery
from mesa_predprey.explorer.views.panels import dashboard_of

FILES = {
    "__init__.py": "",
    "description.md": "# Decay\n\nEverything halves.",
    "model.py": """
from mesa_predprey.toolkit import DensityModel, Preset

class DecayModel(DensityModel):
    name, title = "slow-decay", "Everything halves"
    presets = {"small": Preset("A small field", {"width": 4}, 5, "Small")}
    def advance(self): self.densities = self.densities / 2
    def measure(self): return {"prey": self.densities[0].mean()}
""",
    "panels.py": """
from mesa_predprey.drawing.charts import chart
from mesa_predprey.drawing.dashboard import Dashboard

DASHBOARD = Dashboard((lambda model, notes: chart("Half-life", ("", ""), []),))
""",
}


@pytest.fixture
def sixth(tmp_path, monkeypatch):
    folder = tmp_path / "slow_decay"
    (folder / "gallery").mkdir(parents=True)
    Image.new("RGB", (4, 4)).save(folder / "gallery" / "small.webp")
    for name, text in FILES.items():
        (folder / name).write_text(text)
    monkeypatch.setattr(papers, "__path__", [*papers.__path__, str(tmp_path)])
    monkeypatch.setitem(papers.MODELS, "slow-decay", "DecayModel")
    yield mp.DecayModel
    for name in [name for name in sys.modules if "slow_decay" in name]:
        del sys.modules[name]


def test_a_sixth_paper_is_one_folder_and_one_line(sixth):
    assert "slow-decay" in CliRunner().invoke(main, ["list"]).output
    card = [card for card in Gallery().cards if "template" not in card][-1]
    assert (card["name"], card["summary"]) == ("slow-decay", "Everything halves.")
    assert card["presets"][0]["picture"].startswith("data:image/webp")

    class Mine(sixth):
        width = height = 2

    assert [chart["title"] for chart in dashboard_of(Mine).charts(Mine(), {})] == ["Half-life"]
