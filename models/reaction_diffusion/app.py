"""From the project root: solara run models/reaction_diffusion/app.py"""

import sys
from pathlib import Path

from mesa.visualization import Slider, SolaraViz, make_plot_component, make_space_component
from mesa.visualization.components import AgentPortrayalStyle

# Solara looks for imports beside this file, but `models` lies in the project root.
sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from models.reaction_diffusion.agents import Patch
from models.reaction_diffusion.model import ReactionDiffusion


def portray(patch: Patch) -> AgentPortrayalStyle:
    return AgentPortrayalStyle(color=patch.prey, edgecolors="none", marker="s", size=110)


def choice(label: str, *values: str) -> dict[str, object]:
    return {"type": "Select", "label": label, "value": values[0], "values": list(values)}


model_params = {
    "rng": Slider("Seed", 1, 1, 100),
    "alpha": Slider("Prey growth α", 0.3, 0.1, 1.0, 0.1),
    "beta": Slider("Carrying capacity β", 5.0, 0.5, 14.0, 0.5),
    "gamma": Slider("Predator death γ", 0.5, 0.1, 0.9, 0.05),
    "prey_diffusion": Slider("Prey diffusion", 0.01, 0.0, 1.0, 0.01),
    "predator_diffusion": Slider("Predator diffusion", 1.0, 0.0, 2.0, 0.1),
    "boundary": choice("Boundary", "no-flux", "periodic"),
    "initial": choice("Start", "gradients", "random"),
}

page = SolaraViz(
    ReactionDiffusion(rng=1),
    components=[
        make_space_component(
            portray,
            post_process=lambda axes: axes.set_title("Prey, from 0 (dark) to 1 (bright)"),
            draw_grid=False,
            vmin=0,
            vmax=1,
        ),
        make_plot_component({"prey": "tab:blue", "predators": "tab:orange"}),
    ],
    model_params=model_params,
    name="Reaction and diffusion",
)
