"""From the project root: solara run models/noisy_map/app.py"""

import math
import sys
from pathlib import Path

from mesa.visualization import Slider, SolaraViz, make_plot_component, make_space_component
from mesa.visualization.components import AgentPortrayalStyle

# Solara looks for imports beside this file, but `models` lies in the project root.
sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from models.noisy_map.agents import Patch
from models.noisy_map.model import NoisyMap

# Seasons ten times shorter than the paper's and more noise, so that patterns come within a minute.
NOISE = 1e-4
OMEGA = math.pi * 1e-2


def portray(patch: Patch) -> AgentPortrayalStyle:
    return AgentPortrayalStyle(color=patch.densities[0], edgecolors="none", marker="s", size=110)


model_params = {
    "rng": Slider("Seed", 1, 1, 100),
    "noise": {
        "type": "Select",
        "label": "Noise q",
        "value": NOISE,
        "values": [0.0, 1e-12, 1e-9, 1e-6, 1e-4, 1e-2],
    },
    "epsilon": Slider("Mean competition ε", -0.1, -0.2, 0.2, 0.05),
    "eta": Slider("Strength of the seasons η", 0.2, 0.0, 0.4, 0.05),
    "omega": Slider("Pace of the seasons ω", OMEGA, 0.0, 0.1, 0.001),
    "diffusion": Slider("Diffusion D", 0.1, 0.0, 0.2, 0.01),
    "initial_spread": Slider("Spread at the start", 0.0, 0.0, 0.1, 0.01),
}

page = SolaraViz(
    NoisyMap(noise=NOISE, omega=OMEGA, rng=1),
    components=[
        make_space_component(
            portray,
            post_process=lambda axes: axes.set_title("Prey 1, from least (dark) to most (bright)"),
            draw_grid=False,
        ),
        make_plot_component({"prey": "tab:blue", "predators": "tab:orange"}),
    ],
    model_params=model_params,
    name="Noisy map",
)
