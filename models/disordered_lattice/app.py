"""From the project root: solara run models/disordered_lattice/app.py"""

import sys
from pathlib import Path

import solara
from matplotlib.figure import Figure
from mesa.visualization import Slider, SolaraViz, make_plot_component
from mesa.visualization.components import AgentPortrayalStyle
from mesa.visualization.mpl_space_drawing import draw_space

# Solara looks for imports beside this file, but `models` lies in the project root.
sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from models.disordered_lattice.agents import Animal, Prey
from models.disordered_lattice.model import DisorderedLattice

COLOURS = {"prey": "tab:blue", "predators": "tab:orange"}


def portray(animal: Animal) -> AgentPortrayalStyle:
    # Prey stand to the left and predators to the right, so that a shared site shows both.
    x, y = animal.cell.coordinate
    side, species = (-0.2, "prey") if isinstance(animal, Prey) else (0.2, "predators")
    return AgentPortrayalStyle(x=x + side, y=y, color=COLOURS[species], marker=".", size=36)


def draw_animals(model: DisorderedLattice) -> solara.Element:
    axes = Figure().add_subplot()
    if model.agents:  # Mesa fails to draw an empty space
        draw_space(model.grid, portray, ax=axes, draw_grid=False)
    return solara.FigureMatplotlib(axes.figure, format="png", bbox_inches="tight")


model_params = {
    "rng": Slider("Seed", 1, 1, 100),
    "prey_birth": Slider("Prey birth σ", 0.5, 0.0, 1.0, 0.05),
    "predator_death": Slider("Predator death μ", 0.5, 0.0, 1.0, 0.05),
    "predation": Slider("Predation λ", 0.5, 0.1, 1.0, 0.05),
    "prey_birth_spread": Slider("Spread of σ", 0.0, 0.0, 0.9, 0.1),
    "predator_death_spread": Slider("Spread of μ", 0.0, 0.0, 0.9, 0.1),
    "predation_spread": Slider("Spread of λ", 0.0, 0.0, 0.9, 0.1),
    "site_capacity": Slider("Site capacity", 1000, 2, 1000),
    "immobile_prey": {"type": "Checkbox", "label": "Immobile prey", "value": False},
}

page = SolaraViz(
    DisorderedLattice(rng=1),
    components=[draw_animals, make_plot_component(COLOURS)],
    model_params=model_params,
    name="Disordered lattice",
)
