"""Parameters and presets of the noisy map."""

import math
from typing import Any

from mesa_predprey.core.parameters import Parameterised, grid_side, parameter
from mesa_predprey.core.presets import Preset


def _coefficient(
    *,
    default: float,
    symbol: str,
    meaning: str,
    slider: tuple[float, float],
    log: bool = False,
    minimum: float = 0,
) -> Any:
    return parameter(
        default=default,
        symbol=symbol,
        meaning=meaning,
        minimum=minimum,
        maximum=1e6,
        live=True,
        slider=slider,
        log=log,
    )


class NoisyMapParameters(Parameterised):
    width: int = grid_side(default=100, meaning="Sites along x")
    height: int = grid_side(default=100, meaning="Sites along y")
    mu: float = _coefficient(
        default=2.0, symbol="μ", meaning="Growth factor of both prey", slider=(1, 4)
    )
    nu: float = _coefficient(
        default=1.0, symbol="ν", meaning="Competition within a prey species", slider=(0.5, 1.5)
    )
    alpha: float = _coefficient(
        default=0.03, symbol="α", meaning="Harm that predators do to prey", slider=(0, 0.1)
    )
    mu_z: float = _coefficient(
        default=0.02, symbol="μ_z", meaning="Growth factor of predators", slider=(0, 0.05)
    )
    gamma: float = _coefficient(
        default=205.0, symbol="γ", meaning="Predators' gain from prey", slider=(0, 400)
    )
    diffusion: float = parameter(
        default=0.1,
        symbol="D",
        meaning="Share of a site that goes to each neighbour in a step",
        minimum=0,
        maximum=0.25,
        live=True,
    )
    noise: float = _coefficient(
        default=1e-9,
        symbol="q",
        meaning="Variance of the multiplicative noise",
        slider=(1e-13, 0.1),
        log=True,
    )
    epsilon: float = _coefficient(
        default=-0.1,
        symbol="ε",
        meaning="Mean competition between the two prey, less 1: β = 1 + ε + η cos(ωn + phase)",
        slider=(-0.3, 0.3),
        minimum=-1e6,
    )
    eta: float = _coefficient(default=0.2, symbol="η", meaning="Amplitude of β", slider=(0, 0.5))
    omega: float = _coefficient(
        default=math.pi * 1e-3,
        symbol="ω",
        meaning="Angular frequency of β, per step",
        slider=(1e-4, 0.1),
        log=True,
    )
    phase: float = _coefficient(
        default=-math.pi / 2,
        symbol="",
        meaning="-π/2 is a sine, which gives the paper's results; 0 is the cosine that it prints",
        slider=(-math.pi, math.pi),
        minimum=-1e6,
    )
    initial_density: float = parameter(
        default=0.25,
        meaning="Mean of each species at the start",
        minimum=0,
        maximum=1e6,
        slider=(0, 0.5),
    )
    initial_spread: float = parameter(
        default=0.0,
        symbol="σ_0",
        meaning="Standard deviation of the Gaussian start",
        slider=(0, 0.2),
        minimum=0,
        maximum=1e6,
    )


_NOISELESS = {"noise": 0.0, "initial_spread": 0.1}

PRESETS = {
    "patches": Preset(
        "Noise far too faint to see splits the two prey into large patches",
        {},
        1400,
        "Patches from noise",
    ),
    "silence": Preset(
        "Without noise, a uniform start stays uniform", {"noise": 0.0}, 800, "No noise"
    ),
    "loud": Preset("Strong noise roughens the patches", {"noise": 1e-2}, 800, "Loud noise"),
    "fig1": Preset(
        "Without noise, the two prey exclude each other in wide zones",
        _NOISELESS | {"epsilon": 0.1, "eta": 0.0},
        2000,
        "Territories",
    ),
    "fig2": Preset("Site correlations without noise; vary epsilon to 0 and 0.1", _NOISELESS, 6000),
    "fig3": Preset("Faint noise makes coexistence and exclusion alternate", {"noise": 1e-9}, 6000),
    "fig4": Preset("Pattern area; vary noise from 1e-12 to 1e-2", {"noise": 1e-9}, 1400),
    "fig5": Preset("Large patterns; vary noise from 1e-11 to 1e-2", {"noise": 1e-9}, 1400),
    "fig6": Preset("Patterns come and go with the period of β", {"noise": 1e-4}, 6000),
    "fig7": Preset("Large patches of one prey", {"noise": 1e-4}, 800),
}
