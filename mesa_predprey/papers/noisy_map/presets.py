"""Presets of the noisy map."""

from mesa_predprey.core.declarations.presets import Preset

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
    "fig2-32-bit": Preset(
        "At ε = 0, rounding to 32 bits makes the two prey equal for good",
        _NOISELESS | {"epsilon": 0.0, "phase": 0.0, "storage_bits": 32},
        6000,
    ),
    "fig3": Preset("Faint noise makes coexistence and exclusion alternate", {"noise": 1e-9}, 6000),
    "fig4": Preset("Pattern area; vary noise from 1e-12 to 1e-2", {"noise": 1e-9}, 1400),
    "fig5": Preset("Large patterns; vary noise from 1e-11 to 1e-2", {"noise": 1e-9}, 1400),
    "fig6": Preset("Patterns come and go with the period of β", {"noise": 1e-4}, 6000),
    "fig7": Preset("Large patches of one prey", {"noise": 1e-4}, 800),
}
