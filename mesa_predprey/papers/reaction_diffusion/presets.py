"""Presets of the reaction-diffusion model."""

from mesa_predprey.core.declarations.presets import Preset

_NO_DIFFUSION = {"initial": "uniform", "width": 1, "height": 1}
_WAVES = {"beta": 14.0, "gamma": 0.7, "initial": "radial"}

PRESETS = {
    "spirals": Preset(
        "Every place oscillates, and an uneven start winds up into spirals",
        {"width": 256, "height": 256},
        400,
        "Spirals",
    ),
    "rings": Preset(
        "A bump of predators leaves rings, of which the inner ones move inward",
        _WAVES | {"width": 192, "height": 192},
        270,
        "Rings",
    ),
    "fig1": Preset("Domain III without diffusion; the figure is a sketch", _NO_DIFFUSION, 300),
    "fig2": Preset("No diffusion; vary beta over 0.5, 2, 5 and 14", _NO_DIFFUSION, 300),
    "fig3": Preset("Phase diagram at α = 0.3; vary beta and gamma", {}, 3000),
    "fig4": Preset("Mean densities; vary beta over 0.5, 2, 5 and 14", {}, 3000),
    "fig5-extinct": Preset("Domain I: the predators die out", {"beta": 0.5}, 3000),
    "fig5-steady": Preset("Domain II: a uniform steady state", {"beta": 2.0}, 3000, "Steady state"),
    "fig5-spirals": Preset("Domain IIIb: spirals", {"beta": 5.0}, 3000),
    "fig5-lattice": Preset("Domain IIIc: a frozen lattice", {"beta": 14.0}, 3000, "Frozen lattice"),
    "fig6": Preset("Mean densities as the rings fade; the start is ours", _WAVES, 1000),
    "fig7": Preset(
        "Domain IIIa: concentric waves; the start is ours",
        _WAVES | {"width": 512, "height": 512},
        300,
    ),
    "fig7-scattered": Preset(
        "Scattered animals often leave a few centres that send out rings for some cycles",
        _WAVES | {"initial": "scattered", "boundary": "periodic", "width": 256, "height": 256},
        400,
    ),
    "fig8": Preset("Small lattices in the cores of spirals", {"beta": 8.0}, 3000, "Crystal cores"),
    "fig8-slow-prey": Preset(
        "With slower prey the small lattices take the whole field; the value of D is ours",
        {"beta": 8.0, "prey_diffusion": 0.003},
        8000,
    ),
    "fig9": Preset("Both species crystallise together", {"alpha": 0.5, "beta": 12.0}, 3000),
    "fig10": Preset("A random start: uniform oscillation", {"initial": "random"}, 1000),
    "fig11": Preset("Phase diagram at α = 0.1; vary beta and gamma", {"alpha": 0.1}, 3000),
    "fig12": Preset("Phase diagram at α = 1; vary beta and gamma", {"alpha": 1.0}, 3000),
    "fig13": Preset(
        "Phase diagram at α = 1 and D = 0.03; vary beta and gamma",
        {"alpha": 1.0, "prey_diffusion": 0.03},
        3000,
    ),
    "fig14": Preset(
        "The approach to the stable point; the figure is of its nullclines",
        _NO_DIFFUSION | {"beta": 2.0},
        300,
    ),
}
