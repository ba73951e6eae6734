"""From the project root: solara run models/finite_range/app.py"""

import sys
from pathlib import Path

import solara
from matplotlib.figure import Figure
from mesa.visualization import Slider, SolaraViz, make_plot_component
from mesa.visualization.components import AgentPortrayalStyle
from mesa.visualization.mpl_space_drawing import draw_space

# Solara looks for imports beside this file, but `models` lies in the project root.
sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from models.finite_range.agents import Animal, Prey
from models.finite_range.model import FiniteRange

COLOURS = {"prey": "tab:blue", "predators": "tab:orange"}


def portray(animal: Animal) -> AgentPortrayalStyle:
    x, y = animal.pos
    is_prey = isinstance(animal, Prey)
    if animal.model.dimensions == 1:
        # On one line the dots would hide each other, so each species gets a band to spread over.
        y = (0.0 if is_prey else 0.55) + 0.45 * (animal.unique_id * 0.618034 % 1)
    colour = COLOURS["prey" if is_prey else "predators"]
    return AgentPortrayalStyle(x=x, y=y, color=colour, marker=".", size=12)


def draw_animals(model: FiniteRange) -> solara.Element:
    axes = Figure().add_subplot()
    if model.agents:  # Mesa fails to draw an empty space
        draw_space(model.space, portray, ax=axes)
    return solara.FigureMatplotlib(axes.figure, format="png", bbox_inches="tight")


model_params = {
    "rng": Slider("Seed", 1, 1, 100),
    "dimensions": Slider("Dimensions", 1, 1, 2),
    "kill_range": Slider("Kill range L1", 0.1, 0.05, 0.3, 0.01),
    "feeding_range": Slider("Feeding range L2", 0.2, 0.05, 0.3, 0.01),
    "prey_sigma": Slider("Prey jump", 0.02, 0.0, 0.05, 0.002),
    "predator_sigma": Slider("Predator jump", 0.02, 0.0, 0.05, 0.002),
    "prey_birth": Slider("Prey birth r", 0.5, 0.0, 1.0, 0.05),
    "predator_death": Slider("Predator death m", 0.5, 0.0, 1.0, 0.05),
    "predation": Slider("Predation α", 0.0025, 0.001, 0.02, 0.0005),
    "conversion": Slider("Conversion β", 0.00125, 0.0005, 0.005, 0.00025),
}

page = SolaraViz(
    FiniteRange(rng=1),
    components=[draw_animals, make_plot_component(COLOURS)],
    model_params=model_params,
    name="Finite-range predation",
)
