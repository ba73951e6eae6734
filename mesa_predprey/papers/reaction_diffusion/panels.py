"""Where the sliders stand in the γ–β diagram, the nullclines, and which waves grow."""

import numpy as np

from mesa_predprey.drawing.charts import FAINT, INK, PREDATORS, PREY, THEORY, Chart, chart, line
from mesa_predprey.drawing.dashboard import Dashboard, Notes, values_of
from mesa_predprey.papers.reaction_diffusion import theory
from mesa_predprey.papers.reaction_diffusion.model import ReactionDiffusionModel

_GAMMAS = np.linspace(0.005, 0.995, 100)
_SURVIVAL, _CYCLES = np.transpose([theory.domain_borders(gamma) for gamma in _GAMMAS])
_DOMAINS = {
    "I": "Domain I: the predators die out.",
    "II": "Domain II: both species settle.",
    "III": "Domain III: every place oscillates.",
}
_SAMPLED_CELLS = 400


def domains(model: ReactionDiffusionModel, notes: Notes) -> Chart:
    top = max(20, model.beta)
    lines = [
        line("", _GAMMAS, _SURVIVAL, THEORY, "area"),
        line("", _GAMMAS, _CYCLES, THEORY, "area"),
        line("", _GAMMAS, _SURVIVAL, THEORY, "thin"),
        line("", _GAMMAS, _CYCLES, THEORY, "thin"),
        line("you are here", model.gamma, model.beta, INK, "spot"),
    ]
    return chart(
        "Domains",
        ("γ", "β"),
        lines,
        note=_DOMAINS[theory.domain(model.beta, model.gamma)],
        x_range=(0, max(1, model.gamma)),
        y_range=(0, top),
        words=[(0.92, 2, "I"), (0.77, 5, "II"), (0.25, 12, "III")],
    )


def nullclines(model: ReactionDiffusionModel, notes: Notes) -> Chart:
    prey, predators = (model.fields[name].ravel() for name in ("prey", "predators"))
    cells = np.random.default_rng(0).integers(prey.size, size=_SAMPLED_CELLS)
    u = np.linspace(0, 1, 60)
    balance = theory.prey_nullcline(u, model.beta)
    top = max(4 * balance.max(), 1)
    break_even = theory.predator_nullcline(model.beta, model.gamma)
    lines = [
        line("", prey[cells], predators[cells], FAINT, "dots"),
        line("U′ = 0", u, balance, PREY),
        line("V′ = 0", [break_even] * 2, [0, top], PREDATORS),
    ]
    note = "Each dot is a cell. " + (
        "Both rest where the lines cross." if break_even < 1 else "The lines do not cross."
    )
    axes = ("prey U", "predators V")
    return chart("Nullclines", axes, lines, note=note, x_range=(0, 1), y_range=(0, top))


def growth_of_waves(model: ReactionDiffusionModel, notes: Notes) -> Chart:
    k = np.linspace(0, np.pi / model.dx, 150)
    names = ("alpha", "beta", "gamma", "prey_diffusion", "predator_diffusion", "dx")
    rate = theory.dispersion(k, **values_of(model, *names))
    standing = rate.imag == 0
    lines = [
        line("cycling", k, np.where(standing, np.nan, rate.real), THEORY, "dashed"),
        line("standing", k, np.where(standing, rate.real, np.nan), THEORY),
    ]
    freezes = (rate.real[standing] > 0).any()
    note = "Standing waves grow: spots can form." if freezes else "No standing wave grows."
    return chart("Dispersion", ("wavenumber k", "growth rate"), lines, note=note, level=0)


DASHBOARD = Dashboard((domains, nullclines, growth_of_waves), speed=60, window=600)
