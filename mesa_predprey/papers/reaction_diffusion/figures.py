"""Figures 1 to 14 of Nagano and Maeda redrawn, and two studies of what it leaves open."""

from functools import partial
from typing import Any

import numpy as np

from mesa_predprey.claims.declarations import Data, Figure
from mesa_predprey.core.mesa_views.snapshot import SPECIES
from mesa_predprey.drawing.data_figures import DataFigure, Panel
from mesa_predprey.drawing.palette import OTHERS, PREDATORS, PREY
from mesa_predprey.papers.reaction_diffusion import measures, theory
from mesa_predprey.papers.reaction_diffusion import studies as runs

_LOOKS = {
    "extinct": ("#999999", "x"),
    "steady": (OTHERS[0], "o"),
    "uniform oscillation": (OTHERS[3], "v"),
    "concentric": (OTHERS[1], "P"),
    "spiral": (PREY, "^"),
    "lattice": (PREDATORS, "s"),
    "undetermined": ("#222222", "."),
    "diverged": ("#222222", "+"),
}


def _borders(panel: Panel, title: str) -> None:
    gammas = np.linspace(0.01, 0.94, 94)
    survival, cycling = np.transpose([theory.domain_borders(gamma) for gamma in gammas])
    panel.theory("β0", gammas, survival, linestyle=":")
    panel.theory("β1", gammas, cycling)
    panel.set(title, "γ", "β", xlim=(0, 0.95), ylim=(0, 19))


def _domains(data: Data) -> DataFigure:
    figure = DataFigure(1, 1, width=5.5, height=3.8)
    [panel] = figure.panels
    _borders(panel, "without diffusion")
    for text, place in {"I": (0.86, 2), "II": (0.72, 4), "III: cycles": (0.3, 10)}.items():
        panel.axes.annotate(text, place)
    return figure.finish()


def _diagrams(names: tuple[str, ...], data: Data) -> DataFigure:
    figure = DataFigure(1, len(names), height=4.2)
    for panel, name in zip(figure.panels, names, strict=True):
        _borders(
            panel, "α = {alpha:g}, D = {prey_diffusion:g}, {initial}".format(**runs.DIAGRAMS[name])
        )
        panel.kinds(*runs.diagram(data, name), _LOOKS)
    return figure.finish(shared_legend=True)


def _ode(data: Data) -> DataFigure:
    figure = DataFigure(2, 2, height=2.4)
    times = np.linspace(0, 300, 1201)
    for panel, beta in zip(figure.panels, runs.DOMAINS, strict=True):
        solved = runs.without_diffusion(times, {"alpha": 0.3, "beta": beta, "gamma": 0.5})
        for species, values in zip(SPECIES, solved, strict=True):
            panel.line(species, times, values)
        panel.set(f"β = {beta:g}, domain {theory.domain(beta, 0.5)}", "T", "density")
    return figure.finish(shared_legend=True)


def _means(panel: Panel, data: Data, name: str, title: str, first: int = 0, **where: Any) -> None:
    for species in SPECIES:
        steps, values = data.series(name, species, **where)
        panel.line(species, steps[first:], values[0, first:], linewidth=1)
    panel.set(title, "T", "mean density")


def _domain_means(data: Data) -> DataFigure:
    figure = DataFigure(2, 2, height=2.4)
    for panel, beta in zip(figure.panels, runs.DOMAINS, strict=True):
        _means(panel, data, "domains", f"β = {beta:g}", beta=beta)
        for level in theory.coexistence_point(beta, 0.5) or (1, 0):
            panel.theory("fixed point", [0, 3000], [level, level])
    return figure.finish(shared_legend=True)


def _against_ode(settings: list[tuple[str, dict[str, Any]]], data: Data) -> DataFigure:
    figure = DataFigure(len(settings), 1, height=2.8)
    for panel, (name, where) in zip(figure.panels, settings, strict=True):
        given = data.parameters(name, **where)
        title = "β = {beta:g}, γ = {gamma:g}, on {width}²".format(**given)
        _means(panel, data, name, title, -300, **where)
        steps, prey = data.series(name, "prey", **where)
        # The ODE sets out from the simulation's means, so that the two can be laid over each other.
        start = prey[0, -300], data.series(name, "predators", **where)[1][0, -300]
        rates = {key: given[key] for key in ("alpha", "beta", "gamma")}
        for values in theory.solve_ode(*start, np.arange(300), **rates):
            panel.theory("without diffusion", steps[-300:], values, linewidth=0.8)
    return figure.finish(shared_legend=True)


def _gallery(name: str, shots: list[tuple[str, dict[str, Any]]], data: Data) -> DataFigure:
    """Prey above predators."""
    figure = DataFigure(2, len(shots), height=2.3)
    panels = iter(figure.panels)
    for species in SPECIES:
        for title, where in shots:
            field = data.snapshot(name, species, **where)
            next(panels).field(species, field, title, limits=(0, max(field.max(), 1)))
    return figure.finish()


def _over_time(name: str, steps: tuple[int, ...], **where: Any) -> Any:
    return partial(_gallery, name, [(f"T = {step:,}", {"step": step, **where}) for step in steps])


def _nullclines(data: Data) -> DataFigure:
    figure = DataFigure(1, 2, height=3.6)
    prey = np.linspace(0, 1, 101)
    for panel, beta in zip(figure.panels, (2.0, 5.0), strict=True):
        panel.line("dU/dT = 0", prey, theory.prey_nullcline(prey, beta))
        panel.mark(
            "dV/dT = 0", theory.predator_nullcline(beta, 0.5), color=PREDATORS, linestyle="-"
        )
        path = runs.without_diffusion(
            np.linspace(0, 200, 1601), {"alpha": 0.3, "beta": beta, "gamma": 0.5}
        )
        panel.line("a trajectory", *path, color="#777777", linewidth=0.7)
        panel.set(f"β = {beta:g}", "prey, U", "predators, V")
    return figure.finish(shared_legend=True)


def _starts(data: Data) -> DataFigure:
    figure = DataFigure(len(runs.WAVE_STEPS), len(runs.STARTS), height=2.8)
    shots = [(step, start) for step in runs.WAVE_STEPS for start in runs.STARTS]
    for panel, (step, start) in zip(figure.panels, shots, strict=True):
        field = data.snapshot("waves", "predators", step=step, initial=start)
        title = f"{start}, T = {step}\n{data.at('waves', 'pattern', step, initial=start)[0]}"
        thinned = field[:: len(field) // 128, :: len(field) // 128]
        panel.field("predators", thinned, title, limits=(0, field.max() or 1), colour_bar=False)
    return figure.finish()


def _scattered(data: Data) -> DataFigure:
    shots = [
        ("spirals", 0, 3000, "β = 5, γ = 0.5"),
        ("lattice", 0, 3000, "β = 14, γ = 0.5"),
        *(("waves", run, 400, f"γ = 0.7, run {run + 1}") for run in range(3)),
        ("waves", 0, 3000, "γ = 0.7, run 1"),
    ]
    figure = DataFigure(1, len(shots), height=2.4, width=11)
    for panel, (name, run, step, title) in zip(figure.panels, shots, strict=True):
        field = data.snapshot(f"scattered-{name}", "prey", step=step, replicate=run)
        panel.field("prey", field, f"{title}\nT = {step}", limits=(0, 1), colour_bar=False)
    return figure.finish()


def _grain(data: Data) -> DataFigure:
    figure = DataFigure(2, 2, height=2.7)
    studies = {"cores": 0.01, "slow-cores": runs.SLOW}
    settings = [(name, beta) for name in studies for beta in (8.0, 12.0)]
    for panel, (name, beta) in zip(figure.panels, settings, strict=True):
        for is_share, measure, dashes in ((False, "size", "-"), (True, "share of variance", "--")):
            steps, grown = measures.grain(data, name, beta, is_share)
            for i, species in enumerate(SPECIES):
                style = {"color": f"C{i}", "linestyle": dashes, "linewidth": 1.1}
                panel.band(f"{species}, {measure}", steps, grown[..., i], **style)
        title = f"β = {beta:g}, D = {studies[name]}"
        panel.set(title, "T", "grain over its final value", xlim=(0, 8000), ylim=(0, None))
    return figure.finish(shared_legend=True)


def _refinement(data: Data) -> DataFigure:
    figure = DataFigure(1, 4, height=2.9, width=11.5)
    *pictures, movement = figure.panels
    for panel, dx in zip(pictures, runs.SPACINGS, strict=True):
        field = data.snapshot("refinement", "prey", dx=dx)
        panel.field("prey", field, f"dx = {dx:g}", colour_bar=False)
        steps, change = data.series("refinement", "movement", dx=dx)
        movement.line(f"dx = {dx:g}", steps, np.maximum(change[0], 1e-12))
    movement.set("change in 50 steps", "T", yscale="log")
    return figure.finish()


FIGURES = (
    Figure("fig1", "Fig. 1. The three domains: extinction, rest and cycles.", _domains),
    Figure("fig2", "Fig. 2. The populations without diffusion.", _ode),
    Figure(
        "fig3",
        "Fig. 3. The phase diagram, as the classifier labels it, from two starts.",
        partial(_diagrams, ("fig3", "fig3-radial")),
    ),
    Figure("fig4", "Fig. 4. Mean densities in the four domains.", _domain_means),
    Figure(
        "fig5",
        "Fig. 5. Prey (above) and predators in those domains, at T = 3000.",
        partial(_gallery, "domains", [(f"β = {b:g}", {"beta": b}) for b in runs.DOMAINS]),
    ),
    Figure(
        "fig6",
        "Fig. 6. Mean densities from a radial start, while its rings last (above) and after they "
        "have faded. The lower period exceeds the exact ODE's by Euler's error alone.",
        partial(_against_ode, [("ring-means", {}), ("waves-mean", {})]),
    ),
    Figure(
        "fig7",
        "Fig. 7. Concentric waves of prey (above) and predators, from a radial start. The inner "
        "rings move inward.",
        _over_time("waves", (300, 310, 320, 330), initial="radial"),
    ),
    *(
        Figure(
            f"fig{number}{suffix}",
            f"Fig. {number}. Lattices of prey (above) and predators among the spirals, at {rates} "
            f"and D = {diffusion}.",
            _over_time(name, (*runs.CORE_STEPS, end), beta=beta),
        )
        for number, rates, beta in ((8, "α = 0.3, β = 8", 8.0), (9, "α = 0.5, β = 12", 12.0))
        for suffix, name, diffusion, end in (
            ("", "cores", 0.01, 20_000),
            ("-slow-prey", "slow-cores", runs.SLOW, 10_000),
        )
    ),
    Figure("grain", "How the two lattices grow in Figs. 8 and 9, by two measures.", _grain),
    Figure(
        "fig10",
        "Fig. 10. Mean densities from a random start. They fall behind the exact ODE by Euler's "
        "error at the paper's dt.",
        partial(_against_ode, [("starts", {"beta": b, "initial": "random"}) for b in (5.0, 14.0)]),
    ),
    *(
        Figure(
            name,
            f"Fig. {name[3:]}. The phase diagram, from two starts.",
            partial(_diagrams, (name, f"{name}-radial")),
        )
        for name in ("fig11", "fig12", "fig13")
    ),
    Figure("fig14", "Fig. 14. Nullclines, with a stable and an unstable crossing.", _nullclines),
    Figure(
        "scattered",
        "The prey from a scattered start. It gives spirals and the lattice, and at β = 14, "
        "γ = 0.7 some passing rings.",
        _scattered,
    ),
    Figure("starts", "Which starts give concentric waves: predators at β = 14, γ = 0.7.", _starts),
    Figure(
        "refinement", "The lattice of prey on ever finer grids over the same area.", _refinement
    ),
)
