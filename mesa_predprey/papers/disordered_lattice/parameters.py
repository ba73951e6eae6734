"""Parameters and presets of the disordered lattice."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.parameters import Parameterised, grid_side, parameter, probability
from mesa_predprey.core.presets import Preset

Rate = float | NDArray[np.floating]

RATES = ("prey_birth", "predator_death", "predation")


def _spread(*, default: float, of: str, symbol: str) -> Any:
    return parameter(
        default=default,
        symbol=symbol,
        meaning=f"Standard deviation of {of} over the sites, before truncation to [0, 1]",
        minimum=0,
        maximum=100,
        slider=(0, 1),
        live=True,
    )


class DisorderedLatticeParameters(Parameterised):
    width: int = grid_side(default=256, meaning="Sites along x")
    height: int = grid_side(default=256, meaning="Sites along y")
    prey_birth: Rate = probability(
        default=0.5, symbol="σ", meaning="Chance that a picked prey gives birth", per_site=True
    )
    predator_death: Rate = probability(
        default=0.5, symbol="μ", meaning="Chance that a picked predator dies", per_site=True
    )
    predation: Rate = probability(
        default=0.5,
        symbol="λ",
        meaning="Chance that a picked predator catches each prey on its site",
        per_site=True,
    )
    prey_birth_spread: float = _spread(default=0.0, of="prey_birth", symbol="σ_σ")
    predator_death_spread: float = _spread(default=0.0, of="predator_death", symbol="σ_μ")
    predation_spread: float = _spread(default=0.0, of="predation", symbol="σ_λ")
    initial: str = parameter(
        default="random",
        meaning="The start: scattered animals, or that of one of the two front experiments",
        choices=("random", "prey-patch", "prey-sea"),
    )
    initial_prey_density: float = parameter(
        default=1.0,
        symbol="ρ_B",
        meaning="Prey per site in a random start",
        minimum=0,
        slider=(0, 3),
    )
    initial_predator_density: float = parameter(
        default=1.0,
        symbol="ρ_A",
        meaning="Predators per site in a random start",
        minimum=0,
        slider=(0, 3),
    )
    site_capacity: int = parameter(
        default=1000,
        meaning="Most animals on a site, both species together; it blocks hops and births",
        minimum=1,
        maximum=65_535,
        slider=(1, 1000),
        log=True,
    )
    immobile_prey: bool = parameter(default=False, meaning="Prey do not hop", live=True)


_PAPER = {"width": 512, "height": 512}
_FRONT = _PAPER | {"predator_death": 0.2}

PRESETS = {
    "chase": Preset(
        "Prey spread in fronts, with predators on their heels",
        {
            "width": 160,
            "height": 160,
            "prey_birth": 0.8,
            "predator_death": 0.3,
            "predation": 0.6,
            "site_capacity": 6,
        },
        150,
        "Chasing fronts",
    ),
    "even": Preset("The paper's rates, the same on every site", {}, 200, "Even ground"),
    "patchy": Preset(
        "Hunting is easy on some sites and hard on others; both species gain",
        {"predation_spread": 0.9},
        200,
        "Patchy ground",
    ),
    "fig1": Preset("Damped cycles at uniform rates; vary predation_spread to 0.9", _PAPER, 500),
    "fig1-disordered": Preset(
        "The strongest disorder: both species gain a quarter",
        _PAPER | {"predation_spread": 0.9},
        500,
    ),
    "fig2": Preset(
        "Panels a to c, the steady state; vary predation_spread from 0 to 0.9",
        _PAPER | {"predation_spread": 0.5},
        500,
    ),
    "fig2d": Preset(
        "A ring of prey chased outward by predators; vary predation_spread to 0.7",
        _FRONT | {"initial": "prey-patch", "prey_birth": 1.0},
        150,
        "Expanding ring",
    ),
    "fig3": Preset(
        "Predators invade a sea of barren prey; vary predation",
        _FRONT | {"initial": "prey-sea", "prey_birth": 0.0},
        100,
        "Invasion",
    ),
}
