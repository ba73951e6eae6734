"""A fast model in Mesa's own SolaraViz.

solara run visualization/stock.py --production --no-check-version
"""

from mesa.visualization import SolaraViz, make_space_component
from mesa.visualization.components import AgentPortrayalStyle

from mesa_predprey import LifeCycleModel, Predator, Prey
from mesa_predprey.explorer import FieldView, PopulationPlot, TheoryPlots, model_params

COLOURS = {"prey": "tab:blue", "predators": "tab:orange"}


def portray(animal: Prey | Predator) -> AgentPortrayalStyle:
    colour = COLOURS["prey" if isinstance(animal, Prey) else "predators"]
    return AgentPortrayalStyle(color=colour, marker="s", size=12)


# Mesa's own renderer draws each agent, so the grid is small. Ours take any size.
model = LifeCycleModel(width=48, height=48, rng=1)

page = SolaraViz(
    model,
    components=[
        FieldView,
        make_space_component(portray, draw_grid=False),
        PopulationPlot,
        TheoryPlots,
    ],
    model_params=model_params(model),
    name="Life cycles (our reconstruction)",
)
