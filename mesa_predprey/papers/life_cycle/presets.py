"""Presets of the life-cycle model. All values are our reconstruction."""

from mesa_predprey.core.declarations.presets import Preset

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
