"""Figures 1 to 4 of Brigatti et al. redrawn, and what its text describes without a figure."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.claims.declarations import Data, Figure
from mesa_predprey.claims.evidence import mean_of, share_of
from mesa_predprey.core.mesa_views.snapshot import SPECIES
from mesa_predprey.drawing.data_figures import DataFigure
from mesa_predprey.papers.finite_range import measures, theory
from mesa_predprey.papers.finite_range import studies as runs
from mesa_predprey.papers.finite_range.mean_field import solve_mean_field
from mesa_predprey.papers.finite_range.studies import RATES
from mesa_predprey.papers.finite_range.variants import ORDERS

_STEPWISE = theory.stepwise_rates(**RATES)
_DILUTED = "theory for random draws"
_PANELS = {"equal-ranges": "L1 = L2 = 0.1", "colonies": "L1 = 0.05, L2 = 0.1"}
_INTERACTIONS = (*RATES, "predation", "conversion", "kill_range", "feeding_range")


def _dispersion(data: Data) -> DataFigure:
    figure = DataFigure(1, 2)
    for dimensions, panel in enumerate(figure.panels, start=1):
        onset, reach, scaled = theory.onset(dimensions=dimensions), 0.05, np.linspace(0.01, 4, 600)
        for mu in np.array([0.6, 1, 1.6]) * onset.threshold:
            diffusion = 0.5 * reach**2 / mu
            sigmas = dict.fromkeys(("prey_sigma", "predator_sigma"), np.sqrt(2 * diffusion))
            ranges = {"kill_range": reach, "feeding_range": 2 * reach}
            growth = theory.dispersion(
                scaled / reach, dimensions=dimensions, **RATES | ranges | sigmas
            )
            panel.line(f"√(rm) L1²/D = {mu:.4g}", scaled, growth.real * reach**2 / diffusion)
        panel.mark(f"K = {onset.wavenumber:.5f}", onset.wavenumber)
        panel.axes.axhline(0, color="#999999", linewidth=0.6)
        panel.set(f"{dimensions}D", "K = k L1", "Re λ L1² / D", ylim=(-14, 4))
    return figure.finish()


def _mean_field(data: Data, name: str, start: list[NDArray[Any]], steps: int) -> tuple[Any, Any]:
    given = data.parameters(name)
    names = (*_INTERACTIONS, "prey_sigma", "predator_sigma")
    prey, predators = (counts * counts.size for counts in start)
    return solve_mean_field(prey, predators, steps, **{key: given[key] for key in names})


def _populations(data: Data) -> DataFigure:
    figure = DataFigure(2, 1, height=2.8)
    for panel, (name, title) in zip(figure.panels, _PANELS.items(), strict=True):
        given = data.parameters(name)
        steady = theory.steady_state(**{key: given[key] for key in _INTERACTIONS})
        for species, level in zip(SPECIES, steady, strict=True):
            steps, counts = data.series(name, species)
            panel.line(species, steps, counts[0], linewidth=1)
            panel.theory("uniform steady state", [0, 600], [level, level])
        panel.set(title, "step", "animals", xlim=(0, 600))
    figure.panels[1].axes.set_yscale("log")
    return figure.finish(shared_legend=True)


def _coarse(values: NDArray[Any]) -> NDArray[Any]:
    return values.reshape(256, -1).mean(axis=1)


def _profiles(data: Data) -> DataFigure:
    figure = DataFigure(2, 2, height=2.7)
    start = [data.snapshot("colonies", species, step=20) for species in SPECIES]
    solved = _mean_field(data, "colonies", start, 580)
    x = (np.arange(256) + 0.5) / 256
    for row, (name, title) in enumerate(_PANELS.items()):
        for column, species in enumerate(SPECIES):
            panel, counts = figure.panels[2 * row + column], data.snapshot(name, species)
            panel.line(species, x, _coarse(counts) / counts.mean(), color=f"C{column}")
            late = _coarse(solved[column][-100:].mean(axis=0)) if row else np.ones(256)
            panel.theory("mean field", x, late / late.mean())
            panel.set(title, "position", "density over its mean", xlim=(0, 1), ylim=(0, None))
    return figure.finish(shared_legend=True)


def _transition(data: Data) -> DataFigure:
    figure = DataFigure(1, 2, height=3.8)
    top, bottom = figure.panels
    for label, prefix, colour in (("random draws", "", "C0"), ("one turn a phase", "once-", "C2")):
        for panel, name, varied in ((top, "sigma", "prey_sigma"), (bottom, "range", "kill_range")):
            levels = data.levels(prefix + name, varied)
            found = [mean_of(runs.q_max(data, prefix + name, **{varied: x})) for x in levels]
            if prefix + name == "range":
                levels, found = [*levels, 0.05], [*found, mean_of(runs.q_max(data, "colonies"))]
            panel.points(label, levels, found, color=colour)
    top.mark("the paper's theory", theory.critical_sigma(**RATES, kill_range=0.1))
    top.mark(_DILUTED, theory.critical_sigma(**_STEPWISE, kill_range=0.1), linestyle=":")
    top.set("L1 = 0.1", "σ", "q_M")
    top.label_x([0.016, 0.02, 0.024, 0.028, 0.032])
    ends = [0.011, 0.055]
    bottom.theory(
        "0.29 / L1", ends, [theory.expected_peaks(kill_range=r) for r in ends], linestyle="-"
    )
    bottom.mark("the paper's theory", theory.critical_range(**RATES, sigma=0.004))
    bottom.mark(_DILUTED, theory.critical_range(**_STEPWISE, sigma=0.004), linestyle=":")
    bottom.set("σ = 0.004", "L1", "q_M", xscale="log", yscale="log")
    bottom.label_x([0.012, 0.02, 0.03, 0.05])
    bottom.label_y([1.4, 3, 6, 10, 20])
    return figure.finish()


def _near_onset(data: Data) -> DataFigure:
    figure = DataFigure(1, 2, height=3.8)
    strength, orders = figure.panels
    reaches, whole = data.levels("range", "kill_range"), runs.Q % 1 == 0

    def contrast(name: str, **where: Any) -> Any:
        return mean_of(runs.spectra(data, name, **where)[:, whole].max(axis=1))

    strength.points(ORDERS["ours"], reaches, [contrast("range", kill_range=r) for r in reaches])
    other = [contrast("orders", order="newborn-parents", kill_range=r) for r in (0.015, 0.016)]
    strength.points(ORDERS["newborn-parents"], [0.015, 0.016], other, color="C3")
    lobe = 40_000 * np.sinc(1.43) ** 2
    strength.theory("the lobe at q = 1.4", [reaches[0], reaches[-1]], [lobe, lobe], linestyle=":")
    strength.mark("theory's L_c", theory.critical_range(**RATES, sigma=0.004))
    strength.set("the strongest whole mode", "L1", "structure factor", yscale="log")
    strength.label_x([0.012, 0.016, 0.02, 0.025, 0.03])
    for order, meaning in ORDERS.items():
        steps, prey = data.series("orders", "prey", order=order, label="equal ranges")
        orders.line(meaning, steps[:201], prey[0, :201], linewidth=1)
    orders.set("update orders, at equal ranges", "step", "prey", yscale="log", ylim=(3e2, 1e9))
    return figure.finish()


def _other_rings(data: Data) -> DataFigure:
    figure = DataFigure(2, 2, height=2.5)
    titles = {
        "whole ring": "L1 = 0.5",
        "wide": "L1 = 0.29",
        "sparse": "L1 = 0.025, sparse",
        "dense": "L1 = 0.025, dense",
    }
    for panel, (label, title) in zip(figure.panels, titles.items(), strict=True):
        for step, prey in zip((400, 600), measures.profiles(data, label)[0], strict=True):
            style = {"color": "#999999"} if step == 400 else {"color": "C0"}
            panel.line(f"step {step}", (np.arange(prey.size) + 0.5) / prey.size, prey, **style)
        panel.set(title, "position", "prey over their mean", xlim=(0, 1), ylim=(0, None))
    return figure.finish(shared_legend=True)


def _torus(data: Data) -> DataFigure:
    figure = DataFigure(1, 2, height=4.4)
    for panel, species in zip(figure.panels, SPECIES, strict=True):
        panel.field(species, data.snapshot("torus", species), species, unit_square=True)
    return figure.finish()


def _chance(data: Data) -> DataFigure:
    figure = DataFigure(1, 2)
    lifetime, spikes = figure.panels
    fates = [runs.fates(data, count) for count in runs.CROWDS]
    for fate, colour in zip(runs.FATES, ("C1", "C0", "C2"), strict=True):
        shares = [share_of(found == fate) for found in fates]
        lifetime.points(fate, runs.CROWDS, shares, color=colour)
    title = f"well-mixed rings, within {runs.LIFETIME_STEPS} steps"
    lifetime.set(title, "animals of each species", "share of runs", xscale="log")
    lifetime.label_x(runs.CROWDS)
    for sigma in data.levels("sluggish", "prey_sigma"):
        counts = data.snapshot("sluggish", "prey", prey_sigma=sigma)
        spikes.line(f"σ = {sigma:g}", (np.arange(counts.size) + 0.5) / counts.size, counts)
    spikes.set("spikes at equal ranges", "position", "prey per bin", xlim=(0, 1))
    return figure.finish()


FIGURES = (
    Figure("fig1", "Fig. 1. The dispersion relation below, at and above the onset.", _dispersion),
    Figure("fig2", "Fig. 2. The populations of one run of each kind.", _populations),
    Figure(
        "fig3",
        "Fig. 3. The ring at step 600. Eq. 1 is solved from the same run's state at step 20, and "
        "averaged over its last 100 steps.",
        _profiles,
    ),
    Figure(
        "fig4",
        "Fig. 4. The number of colonies, q_M, against the jump σ and the range L1, under two "
        "readings of the update order. A value of 1.4 means no pattern.",
        _transition,
    ),
    Figure(
        "onset",
        "A pattern shows in q_M only once it outgrows the lobe at q = 1.4; and what other "
        "readings of the update order do.",
        _near_onset,
    ),
    Figure("profiles", "The prey at very long ranges, and at two densities.", _other_rings),
    Figure("torus", "Clusters on the torus, with settings of ours.", _torus),
    Figure("chance", "Two effects of chance: extinction, and disordered spikes.", _chance),
)
