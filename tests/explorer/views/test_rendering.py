"""The Solara components and the command, in this process."""

import runpy
import socket
from pathlib import Path

import ipyvuetify
import pytest
import solara
from click.testing import CliRunner
from mesa.visualization import SolaraViz, SpaceRenderer
from mesa.visualization.components import AgentPortrayalStyle

from mesa_predprey import papers
from mesa_predprey.cli import main
from mesa_predprey.explorer import Explorer, FieldView, PopulationPlot, TheoryPlots, model_params
from mesa_predprey.explorer.widgets import ExplorerWidget, PanelWidget
from tests.small import small

ROOT = Path(__file__).parents[3]


def test_each_rendering_of_the_explorer_has_a_model_of_its_own():
    contexts = [solara.render(Explorer("life-cycle"), handle_error=False)[1] for _ in range(2)]
    widgets = [context.find(ExplorerWidget).widget for context in contexts]
    request = {"commands": [{"do": "arrive", "link": ""}], "steps": 1}
    replies = [widget.answer(request)[0] for widget in (widgets[0], *widgets)]
    assert [reply["frame"]["sides"][0]["step"] for reply in replies] == [1, 2, 1]
    assert replies[0]["model"]["caveat"] == "Our reconstruction"
    for context in contexts:
        context.close()


def step_and_reset(page):
    _, context = solara.render(solara.AppLayout(children=[page]), handle_error=False)

    def picture_after(label):
        context.find(ipyvuetify.Btn, children=[label]).widget.click()
        return context.find(PanelWidget).widgets[0].picture["source"]

    start = context.find(PanelWidget).widgets[0].picture["source"]
    assert picture_after("Step") != start
    assert picture_after("Reset") == start
    context.close()


def test_the_stock_example_steps_and_resets():
    step_and_reset(runpy.run_path(str(ROOT / "visualization/stock.py"))["page"])


@pytest.mark.parametrize("name", papers.MODELS)
def test_every_model_steps_and_resets_in_stock_solaraviz(name):
    model = small(name)
    components = [FieldView, PopulationPlot, TheoryPlots]
    step_and_reset(SolaraViz(model, components=components, model_params=model_params(model)))


@pytest.mark.parametrize("name", papers.MODELS)
def test_mesas_space_renderer_draws_every_agent(name):
    model = small(name, **{"dimensions": 2} if name == "finite-range" else {})
    model.step()
    renderer = SpaceRenderer(model, backend="matplotlib")
    if hasattr(renderer, "setup_agents"):  # Mesa 3.5
        renderer.setup_agents(lambda agent: AgentPortrayalStyle()).draw_agents()
    else:
        renderer.draw_agents(lambda agent: AgentPortrayalStyle())
    assert sum(len(dots.get_offsets()) for dots in renderer.canvas.collections) == len(model.agents)


def test_the_command_tells_of_a_wrong_model_and_of_a_port_in_use(monkeypatch):
    monkeypatch.setattr("os.environ", {})  # the command sets variables for its server
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = ["--no-open", "--port", str(taken.getsockname()[1])]
        wrong = CliRunner().invoke(main, ["explore", "life-cyle", *port])
        busy = CliRunner().invoke(main, ["explore", *port])
    assert (wrong.exit_code, busy.exit_code) == (2, 2)
    assert "Did you mean 'life-cycle'?" in wrong.output
    assert "Cannot listen on 127.0.0.1" in busy.output
