"""Figures for the results that Yokoyama et al. describe. We have not seen the paper's own."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from mesa_predprey import analysis
from mesa_predprey.claims.declarations import Data, Figure
from mesa_predprey.claims.evidence import mean_of
from mesa_predprey.core.mesa_views.snapshot import SPECIES
from mesa_predprey.drawing.data_figures import DataFigure
from mesa_predprey.papers.life_cycle import studies as runs
from mesa_predprey.papers.life_cycle import theory
from mesa_predprey.papers.life_cycle.model import window_density


def logistic(steps: NDArray[Any], fit: Any) -> NDArray[np.float64]:
    return fit.capacity * expit(fit.rate * (steps - fit.midpoint))


def _populations(data: Data) -> DataFigure:
    figure = DataFigure(1, 2)
    alone, cycles = figure.panels
    steps, prey = data.series("alone", "prey")
    alone.band("prey", steps, prey)
    alone.theory("logistic fit", steps, logistic(steps, analysis.fit_logistic(prey.mean(axis=0))))
    alone.set("prey alone", "step", "animals")
    for species in SPECIES:
        steps, counts = data.series("cycles", species)
        cycles.line(species, steps[:801], counts[0, :801])
    cycles.set("both species, one run", "step", "animals")
    return figure.finish(shared_legend=True)


def _patterns(data: Data) -> DataFigure:
    figure = DataFigure(2, 4, height=2.6)
    shots = [(species, step) for species in SPECIES for step in (600, 630, 660, 690)]
    for panel, (species, step) in zip(figure.panels, shots, strict=True):
        panel.field(species, data.snapshot("cycles", species, step=step), f"{species}, step {step}")
    return figure.finish()


def _grids(data: Data) -> DataFigure:
    figure = DataFigure(1, 3, height=3.2)
    for panel, label in zip(figure.panels, runs.GRIDS, strict=True):
        sigma = data.parameters("grids", label=label)["prey_sigma"]
        density = window_density(data.snapshot("grids", "prey", label=label), sigma)
        panel.field("prey", density, f"{label}, σ = {sigma:g}", limits=(0, 1))
    return figure.finish()


def _moves(data: Data) -> DataFigure:
    figure = DataFigure(1, 2, height=3.5)
    walkers, blocked = figure.panels
    found = [mean_of(data.last("walkers", "diffusivity", prey_sigma=s)) for s in runs.SIGMAS]
    walkers.points("lone walkers", runs.SIGMAS, found, linestyle="")
    sigmas = np.geomspace(0.4, 4.5, 60)
    walkers.theory("σ²/2", sigmas, sigmas**2 / 2, linestyle=":")
    walkers.theory("with rounding", sigmas, [theory.diffusivity(sigma) for sigma in sigmas])
    walkers.set("diffusion", "σ", "D, cells² a step", xscale="log", yscale="log")
    walkers.label_x(runs.SIGMAS)
    for label in runs.GRIDS:
        blocked.band(label, *data.series("grids", "blocked_moves", label=label))
    blocked.set("blocked moves", "step", "share of jumps", ylim=(0, 1.2))
    return figure.finish()


FIGURES = (
    Figure("populations", "Logistic growth, and cycles with the predators behind.", _populations),
    Figure("patterns", "The grid through one cycle.", _patterns),
    Figure(
        "appendix-1-2",
        "Appendices 1 and 2. Local density of prey over the same area at step 100, when the "
        "three runs are at different points of their cycles.",
        _grids,
    ),
    Figure("appendix-3", "Jumps as diffusion, and appendix 3: blocked moves.", _moves),
)
