"""A fast model in Mesa's own SolaraViz.

solara run visualization/stock.py --production --no-check-version
"""

import solara
from matplotlib.figure import Figure
from mesa.visualization import SolaraViz
from mesa.visualization.components import AgentPortrayalStyle
from mesa.visualization.mpl_space_drawing import draw_space

from mesa_predprey import LifeCycleModel, Predator, Prey
from mesa_predprey.explorer import FieldView, PopulationPlot, TheoryPlots, model_params

COLOURS = {"prey": "tab:blue", "predators": "tab:orange"}


def portray(animal: Prey | Predator) -> AgentPortrayalStyle:
    colour = COLOURS["prey" if isinstance(animal, Prey) else "predators"]
    return AgentPortrayalStyle(color=colour, marker="s", size=12)


def draw_animals(model: LifeCycleModel) -> solara.Element:
    axes = Figure().add_subplot()
    if model.agents:  # Mesa fails to draw an empty space
        draw_space(model.grid, portray, ax=axes, draw_grid=False)
    return solara.FigureMatplotlib(axes.figure, format="png", bbox_inches="tight")


# Mesa's own renderer draws each agent, so the grid is small. Ours take any size.
model = LifeCycleModel(width=48, height=48, rng=1)

page = SolaraViz(
    model,
    components=[FieldView, draw_animals, PopulationPlot, TheoryPlots],
    model_params=model_params(model),
    name="Life cycles (our reconstruction)",
)
