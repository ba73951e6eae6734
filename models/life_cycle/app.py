"""From the project root: solara run models/life_cycle/app.py"""

import sys
from pathlib import Path

import solara
from matplotlib.figure import Figure
from mesa.visualization import Slider, SolaraViz, make_plot_component
from mesa.visualization.components import AgentPortrayalStyle
from mesa.visualization.mpl_space_drawing import draw_space

# Solara looks for imports beside this file, but `models` lies in the project root.
sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from models.life_cycle.agents import Animal, Prey
from models.life_cycle.model import LifeCycle

COLOURS = {"prey": "tab:blue", "predators": "tab:orange"}


def portray(animal: Animal) -> AgentPortrayalStyle:
    colour = COLOURS["prey" if isinstance(animal, Prey) else "predators"]
    return AgentPortrayalStyle(color=colour, marker="s", size=9)


def draw_animals(model: LifeCycle) -> solara.Element:
    axes = Figure().add_subplot()
    if model.agents:  # Mesa fails to draw an empty space
        draw_space(model.grid, portray, ax=axes, draw_grid=False)
    return solara.FigureMatplotlib(axes.figure, format="png", bbox_inches="tight")


model_params = {
    "rng": Slider("Seed", 1, 1, 100),
    "prey_sigma": Slider("Prey jump", 1.0, 0.0, 4.0, 0.25),
    "predator_sigma": Slider("Predator jump", 1.0, 0.0, 4.0, 0.25),
    "prey_maturity": Slider("Prey maturity", 10, 1, 30),
    "prey_lifespan": Slider("Prey lifespan", 50, 2, 100),
    "predator_maturity": Slider("Predator maturity", 10, 1, 30),
    "starvation_time": Slider("Starvation time", 8, 1, 30),
    "initial_prey_density": Slider("Prey at the start", 0.2, 0.01, 0.7, 0.01),
    "initial_predator_density": Slider("Predators at the start", 0.02, 0.0, 0.2, 0.01),
}

page = SolaraViz(
    LifeCycle(rng=1),
    components=[draw_animals, make_plot_component(COLOURS)],
    model_params=model_params,
    name="Life cycles (our reconstruction)",
)
