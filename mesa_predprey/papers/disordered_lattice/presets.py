"""Presets of the disordered lattice."""

from mesa_predprey.core.declarations.presets import Preset

_PAPER = {"width": 512, "height": 512}
_FRONT = _PAPER | {"predator_death": 0.2}

PRESETS = {
    # The explorer opens on this one: only at rates of ½ does a spread leave their means alone.
    "even": Preset("The paper's rates, the same on every site", {}, 200, "Even ground"),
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
