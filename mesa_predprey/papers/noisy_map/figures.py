"""Figures 1 to 7 of Fiasconaro et al., redrawn."""

from functools import partial
from typing import Any

from mesa_predprey.claims.declarations import Data, Figure
from mesa_predprey.claims.evidence import mean_of
from mesa_predprey.drawing.data_figures import DataFigure, Panel
from mesa_predprey.drawing.palette import OTHERS, PREDATORS, PREY
from mesa_predprey.papers.noisy_map import studies as runs
from mesa_predprey.papers.noisy_map import theory
from mesa_predprey.papers.noisy_map.studies import FIELDS, NOISES, PHASES

_COLOURS = dict(zip(FIELDS, (PREY, OTHERS[3], PREDATORS), strict=True))
# The two prey's areas often coincide, so the second is drawn around the first.
_APART: dict[str, dict[str, Any]] = {
    "prey_2": {"fillstyle": "none", "markersize": 9, "linestyle": (0, (3, 4))}
}


def _correlations(panel: Panel, data: Data, name: str, title: str, **where: Any) -> None:
    for column, colour in (
        ("r13", OTHERS[0]),
        ("r23", OTHERS[2]),
        ("r123", OTHERS[4]),
        ("r12", OTHERS[1]),
    ):
        steps, series = data.series(name, column, **where)
        panel.band(column, steps, series, color=colour, linewidth=1.5 if column == "r12" else 0.8)
    given = data.parameters(name, **where)
    forcing = {key: given[key] for key in ("epsilon", "eta", "omega", "phase")}
    panel.theory("β − 1", steps, theory.competition(steps, **forcing) - 1)
    panel.set(title, "step", "correlation", ylim=(-1.08, 1.08), xlim=(0, steps[-1]))


def _three_fields(name: str, data: Data, **where: Any) -> DataFigure:
    figure = DataFigure(1, 3, height=3)
    for panel, field in zip(figure.panels, FIELDS, strict=True):
        panel.field(field, data.snapshot(name, field, **where), field)
    return figure.finish()


def _noiseless(data: Data) -> DataFigure:
    figure = DataFigure(3, 3, height=2.3, width=11)
    readings = {
        "as printed": ("noiseless", "cosine"),
        "sine": ("noiseless", "sine"),
        "stored in 32 bits": ("rounded", "cosine"),
    }
    settings = [(epsilon, reading) for epsilon in (-0.1, 0.0, 0.1) for reading in readings]
    for panel, (epsilon, reading) in zip(figure.panels, settings, strict=True):
        (name, phase), title = readings[reading], f"ε = {epsilon:g}, {reading}"
        _correlations(panel, data, name, title, epsilon=epsilon, phase=PHASES[phase])
    return figure.finish(shared_legend=True)


def _faint(data: Data) -> DataFigure:
    figure = DataFigure(1, 2)
    for panel, name, phase in zip(figure.panels, ("faint", "faint-cosine"), PHASES, strict=True):
        _correlations(panel, data, name, phase)
    return figure.finish(shared_legend=True)


def _areas(settings: list[tuple[str, str]], data: Data) -> DataFigure:
    figure = DataFigure(len(settings) // 2, 2, height=3.3)
    for panel, (phase, reading) in zip(figure.panels, settings, strict=True):
        for field, colour in _COLOURS.items():
            found = [mean_of(runs.areas(data, field, q, phase, reading)) for q in NOISES]
            panel.points(field, NOISES, found, color=colour, **_APART.get(field, {}))
        for noise, colour in ((1e-9, PREY), (1e-8, PREDATORS)):
            label = f"the paper's peak, {'prey' if colour == PREY else 'predators'}"
            panel.mark(label, noise, color=colour, linestyle=":")
        title = f"{phase}; {runs.READINGS[reading][2]}"
        panel.set(title, "noise, q", "mean area, sites", xscale="log")
        panel.axes.set_yscale("symlog", linthresh=1)
        panel.axes.set_ylim(-0.2, 2e4)
    return figure.finish(shared_legend=True)


def _patterns(data: Data) -> DataFigure:
    figure = DataFigure(4, 5, height=2.15)
    shots = [
        (phase, field, noise)
        for phase in PHASES
        for field in ("prey_1", "predators")
        for noise in (1e-11, 1e-9, 1e-8, 1e-4, 1e-2)
    ]
    for panel, (phase, field, noise) in zip(figure.panels, shots, strict=True):
        values = data.snapshot(f"area-readings-{phase}", field, noise=noise)
        title = f"{phase}, q = {noise:.0e}"
        panel.field(field, values, title, limits=(0, values.max() or 1), colour_bar=False)
    return figure.finish()


def _loud(data: Data) -> DataFigure:
    figure = DataFigure(2, 1, height=2.8)
    for field, colour in _COLOURS.items():
        steps, areas = data.series("loud", f"area_{field}")
        dashes = "--" if field == "prey_2" else "-"
        figure.panels[0].band(field, steps, areas, color=colour, linestyle=dashes)
    figure.panels[0].set("(a) pattern area", "step", "sites", yscale="log", xlim=(0, 6000))
    _correlations(figure.panels[1], data, "loud", "(b) site correlations")
    return figure.finish(shared_legend=True)


FIGURES = (
    Figure(
        "fig1",
        "Fig. 1. Exclusion without noise, at a constant β = 1.1.",
        lambda data: _three_fields("constant", data, epsilon=0.1),
    ),
    Figure("fig2", "Fig. 2. Site correlations without noise, from a random start.", _noiseless),
    Figure("fig3", "Fig. 3. Site correlations with noise of 1e-9, from a uniform start.", _faint),
    Figure(
        "fig4",
        "Fig. 4. Pattern area at step 1400, as printed (left) and under the reading that comes "
        "nearest (right).",
        partial(_areas, [("cosine", "literal"), ("sine", "range")]),
    ),
    Figure(
        "fig4-readings",
        "Fig. 4 under the other readings.",
        partial(
            _areas,
            [("sine", "literal"), ("sine", "whole"), ("sine", "nearly"), ("cosine", "range")],
        ),
    ),
    Figure(
        "fig5",
        "Fig. 5. The first prey (blue) and the predators (orange) at step 1400. Each is shaded "
        "from zero to its own maximum.",
        _patterns,
    ),
    Figure(
        "fig6",
        "Fig. 6. Area, as the paper defines it, and correlations, with noise of 1e-4 (sine).",
        _loud,
    ),
    Figure(
        "fig7",
        "Fig. 7. Large patches at step 800, with noise of 1e-4 (sine).",
        lambda data: _three_fields("loud", data),
    ),
)
