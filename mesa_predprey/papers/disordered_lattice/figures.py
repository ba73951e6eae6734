"""Figures 1 to 3 of Dobramysl and Täuber, redrawn."""

import numpy as np

from mesa_predprey import analysis
from mesa_predprey.claims.declarations import Data, Figure
from mesa_predprey.claims.evidence import bootstrap, mean_of
from mesa_predprey.drawing.data_figures import DataFigure
from mesa_predprey.papers.disordered_lattice import studies as runs
from mesa_predprey.papers.disordered_lattice import theory
from mesa_predprey.papers.disordered_lattice.studies import SPREADS

_SPREAD = "spread of predation, σ_λ"
_SHOWN = (0.0, 0.2, 0.9)


def _cycles(data: Data) -> DataFigure:
    figure = DataFigure(1, 2, height=3.6)
    density, spectrum = figure.panels
    for spread in _SHOWN:
        cycles = runs.cycles(data, spread)
        density.band(f"σ_λ = {spread:g}", np.arange(cycles.shape[1]), cycles)
        # Padding samples the transform finely enough to show the top of a narrow peak.
        mean = cycles.mean(axis=0)
        transform = analysis.fourier_spectrum(np.pad(mean - mean.mean(), (0, 7 * mean.size)))
        label = f"σ_λ = {spread:g}, peak {runs.peak_height(cycles):.1f}"
        spectrum.line(label, transform.frequency, transform.amplitude)
    spectrum.mark(
        "mean field, √(σμ)", 2 * np.pi / theory.cycle_period(prey_birth=0.5, predator_death=0.5)
    )
    density.set("(a) mean over runs", "step", "predators per site", xlim=(0, 200))
    spectrum.set("(b) its Fourier transform", "ω", "|ρ(ω)|", xlim=(0, 1))
    return figure.finish()


def _steady_state(data: Data) -> DataFigure:
    figure = DataFigure(2, 2)
    density, relaxation, lengths, speed = figure.panels
    for species, label in (("prey", "prey"), ("predator", "predators")):
        settled = [runs.densities(data, species, predation_spread=s) for s in SPREADS]
        # The two densities coincide, so the predators are drawn around the prey.
        around = {"fillstyle": "none", "markersize": 9, "linestyle": (0, (3, 4))}
        style = around if species == "predator" else {}
        density.points(label, SPREADS, list(map(mean_of, settled)), **style)
        times = [bootstrap(runs.relaxation_time, runs.cycles(data, s, species)) for s in SPREADS]
        relaxation.points(label, SPREADS, times)
    spreads = np.linspace(0, 0.9, 46)
    rates = {"prey_birth": 0.5, "predator_death": 0.5, "predation": 0.5}
    naive = [theory.mean_field_densities(**rates, predation_spread=s)[0] for s in spreads]
    density.theory("mean field, λ ≥ 0.01", spreads, naive)
    for pair in runs.PAIRS:
        label = "distance between species" if pair == "cross" else pair
        lengths.points(label, SPREADS, [runs.scale_of(data, pair, s) for s in SPREADS])
    tried = data.levels("rings", "predation_spread")
    speed.points(
        "", tried, [mean_of(runs.speeds(data, "rings", predation_spread=s)) for s in tried]
    )
    density.set("(a) settled density", _SPREAD, "animals per site")
    relaxation.set("(b) relaxation time", _SPREAD, "steps")
    lengths.set("(c) correlation lengths", _SPREAD, "sites")
    speed.set("(d) speed of the prey's front", _SPREAD, "sites a step")
    return figure.finish()


def _correlations(data: Data) -> DataFigure:
    figure = DataFigure(1, 3)
    for panel, pair in zip(figure.panels, runs.PAIRS, strict=True):
        for spread in _SHOWN:
            functions = runs.correlations(data, pair, spread)
            radius = runs.profile(functions).radius
            panel.band(f"σ_λ = {spread:g}", radius[1:16], functions[:, 1:16], marker=".")
        panel.set("prey with predators" if pair == "cross" else pair, "distance", "C")
    return figure.finish(shared_legend=True)


def _invasion(data: Data) -> DataFigure:
    figure = DataFigure(1, 2, height=3.8)
    ring, panel = figure.panels
    prey = data.snapshot("rings", "prey", predation_spread=0.0)
    middle = slice(len(prey) // 2 - 80, len(prey) // 2 + 80)
    ring.field("prey", prey[middle, middle], "the prey's ring of Fig. 2d, at step 50")
    rates, speeds = runs.invasion_speeds(data)
    panel.points("simulation", rates, speeds, linestyle="")
    values, fine = np.array([speed.value for speed in speeds]), np.linspace(rates.min(), 1, 91)
    formed = np.isfinite(values)
    slope, threshold, offset = runs.square_root_fit(rates[formed], values[formed])
    label = f"{slope:.2f} √(λ {-threshold:+.2f}) {offset:+.2f}".replace("+", "+ ").replace(
        "-", "− "
    )
    panel.line(
        label, fine[fine > threshold], slope * np.sqrt(fine[fine > threshold] - threshold) + offset
    )
    bound = [theory.front_speed_bound(predation=rate, predator_death=0.2) for rate in fine]
    panel.theory("mean-field bound", fine, bound)
    panel.set("predators in a sea of prey", "predation, λ", "front speed, sites a step")
    return figure.finish()


FIGURES = (
    Figure("fig1", "Fig. 1. The predators' damped cycles, and their spectrum.", _cycles),
    Figure("fig2", "Fig. 2. The steady state and the front against disorder.", _steady_state),
    Figure("correlations", "The correlation functions behind Fig. 2c.", _correlations),
    Figure(
        "fig3",
        "A ring of prey, and Fig. 3: the speed of the predators' front against the predation rate.",
        _invasion,
    ),
)
