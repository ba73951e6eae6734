"""Presets of the finite-range model."""

import math

from mesa_predprey.core.declarations.presets import Preset


def balanced(kill_range: float, sigma: float, population: int, dimensions: int = 1) -> dict:
    """L2 = 2 L1, with the α and β for which the start is the uniform steady state."""

    def reach(radius: float) -> float:
        return 2 * radius if dimensions == 1 else math.pi * radius**2

    return {
        "dimensions": dimensions,
        "kill_range": kill_range,
        "feeding_range": 2 * kill_range,
        "prey_sigma": sigma,
        "predator_sigma": sigma,
        "initial_prey": population,
        "initial_predators": population,
        "predation": 0.5 / (population * reach(kill_range)),
        "conversion": 0.5 / (population * reach(2 * kill_range)),
    }


_COLONIES = balanced(0.05, 0.004, 40_000) | {"predation": 6.25e-5, "conversion": 6.25e-5}
_UNIFORM = _COLONIES | {"kill_range": 0.1}

PRESETS = {
    "six-colonies": Preset(
        "Predators feed from twice as far as they kill, and colonies form",
        {"bins": 256},
        300,
        "Six colonies",
    ),
    "ten-colonies": Preset(
        "Shorter ranges make more colonies",
        balanced(0.03, 0.005, 20_000) | {"bins": 256},
        300,
        "Ten colonies",
    ),
    "fig1": Preset(
        "The onset, √(rm) L1²/D = 12.52; the figure itself is theory",
        balanced(0.1, 0.02826, 20_000),
        600,
    ),
    "fig2-top": Preset("Equal ranges: erratic cycles", _UNIFORM, 600),
    "fig2-bottom": Preset("Unequal ranges: large cycles in colonies", _COLONIES, 600),
    "fig3-top": Preset("Equal ranges: no pattern", _UNIFORM, 600, "No pattern"),
    "fig3-bottom": Preset("Unequal ranges: six colonies", _COLONIES, 600),
    "fig4-top": Preset(
        "Three colonies, which fade as both sigmas near 0.028",
        balanced(0.1, 0.02, 20_000),
        600,
        "Three colonies",
    ),
    "fig4-bottom": Preset(
        "About 0.29 / L1 colonies; vary both ranges, with α and β inversely",
        balanced(0.03, 0.004, 40_000),
        600,
    ),
    "fig4-top-once": Preset(
        "With one turn a phase for each animal, three colonies outlast σ = 0.026",
        balanced(0.1, 0.026, 20_000) | {"phase_draws": "once"},
        600,
    ),
    "clusters-2d": Preset(
        "Clusters on the torus; the paper gives no settings, so these are ours",
        balanced(0.08, 0.01, 40_000, dimensions=2),
        400,
        "Clusters in 2D",
    ),
}
