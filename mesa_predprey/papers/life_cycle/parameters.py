"""Parameters and presets of the life-cycle model. All values are our reconstruction."""

from typing import Any

from mesa_predprey.core.parameters import Parameterised, grid_side, parameter
from mesa_predprey.core.presets import Preset


def _duration(*, default: int, meaning: str, longest: int = 40) -> Any:
    return parameter(
        default=default, meaning=meaning, minimum=1, maximum=10**9, live=True, slider=(1, longest)
    )


def _jump(*, default: float, of: str) -> Any:
    return parameter(
        default=default,
        symbol="σ",
        meaning=f"Standard deviation of a {of}'s jump along each axis, in cells",
        minimum=0,
        maximum=10_000,
        slider=(0, 8),
        live=True,
    )


class LifeCycleParameters(Parameterised):
    width: int = grid_side(default=200, meaning="Cells along x")
    height: int = grid_side(default=200, meaning="Cells along y")
    prey_sigma: float = _jump(default=1.0, of="prey")
    predator_sigma: float = _jump(default=1.0, of="predator")
    prey_maturity: int = _duration(default=10, meaning="Steps before a prey can breed, each time")
    prey_lifespan: int = _duration(
        default=50, meaning="Age in steps at which a prey dies", longest=200
    )
    predator_maturity: int = _duration(
        default=10, meaning="Steps before a predator can breed, each time"
    )
    starvation_time: int = _duration(default=8, meaning="Steps without a meal that kill a predator")
    initial_prey_density: float = parameter(
        default=0.2, meaning="Share of cells with a prey at the start", minimum=0, maximum=1
    )
    initial_predator_density: float = parameter(
        default=0.02, meaning="Share of cells with a predator at the start", minimum=0, maximum=1
    )


_HALVED_CELLS = {"width": 400, "height": 400, "prey_sigma": 2.0, "predator_sigma": 2.0}

# Figures 1 to 9 were not available to us; `logistic` and `cycles` show what the abstract reports.
PRESETS = {
    "hunt": Preset(
        "Predators eat their way into patches of prey, and starve behind them",
        {},
        300,
        "Hunting packs",
    ),
    "long-jumps": Preset(
        "Longer jumps make larger patches, and larger cycles",
        {"prey_sigma": 2.5, "predator_sigma": 2.5},
        300,
        "Boom and bust",
    ),
    "short-jumps": Preset(
        "Short jumps make small patches, whose cycles nearly cancel",
        {"prey_sigma": 0.5, "predator_sigma": 0.8},
        300,
        "Small patches",
    ),
    "logistic": Preset(
        "Prey alone grow logistically",
        {"initial_prey_density": 0.01, "initial_predator_density": 0.0},
        200,
        "Prey alone",
    ),
    "cycles": Preset("Lasting cycles, with the predators behind", {}, 1000),
    "fig10": Preset(
        "Local density in 4 × 4 windows; see local_density",
        {"prey_sigma": 2.0, "predator_sigma": 2.0},
        300,
    ),
    "fig11a": Preset("The pattern at σ = 1", {}, 300),
    "fig11b": Preset("Half the cell size at σ = 2, with the same occupancy", _HALVED_CELLS, 300),
    "fig12a": Preset("Blocked moves on coarse cells", {}, 300),
    "fig12b": Preset(
        "Half the cell size at σ = 2, starting with as many animals",
        _HALVED_CELLS | {"initial_prey_density": 0.05, "initial_predator_density": 0.005},
        300,
    ),
}
