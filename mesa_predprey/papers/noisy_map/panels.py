"""The seasons of β, the correlation of the two prey, and the size of their patterns."""

from collections import deque

import numpy as np

from mesa_predprey import analysis
from mesa_predprey.drawing import charts
from mesa_predprey.drawing.charts import INK, PREDATORS, PREY, THEORY, Chart, chart, line
from mesa_predprey.drawing.dashboard import Dashboard, Notes
from mesa_predprey.papers.noisy_map.model import NoisyMapModel

_WINDOW = 4000


def competition(model: NoisyMapModel, notes: Notes) -> Chart:
    steps, beta = charts.thinned(*charts.recent(model, "beta", _WINDOW))
    lines = [line("", steps, beta, THEORY), line("", steps[-1], beta[-1], THEORY, "spot")]
    if beta[-1] > model.nu:
        note = "β is above ν: differences between the prey grow."
    else:
        note = "β is at most ν: the two prey can coexist."
    span = charts.time_range(model, _WINDOW)
    return chart("Competition", ("step", "β"), lines, note=note, x_range=span, level=model.nu)


def correlation(model: NoisyMapModel, notes: Notes) -> Chart:
    return chart(
        "Correlation of the prey",
        ("step", "r12"),
        [line("", *charts.thinned(*charts.recent(model, "r12", _WINDOW)), INK)],
        note="At +1 they share places; at −1 they exclude each other.",
        x_range=charts.time_range(model, _WINDOW),
        y_range=(-1.05, 1.05),
        level=0,
    )


def pattern_area(model: NoisyMapModel, notes: Notes) -> Chart:
    """It is too costly for each step, so it is measured whenever the panel is drawn."""
    samples = notes.setdefault("areas", deque(maxlen=400))
    if samples and samples[-1][0] == model.steps:
        samples.pop()
    fields = (model.fields[name] for name in ("prey_1", "predators"))
    samples.append([model.steps, *(analysis.mean_pattern_area(field) for field in fields)])
    steps, prey, predators = np.transpose(samples)
    return chart(
        "Pattern area",
        ("step", "sites"),
        [line("prey 1", steps, prey, PREY), line("predators", steps, predators, PREDATORS)],
        note="Regions above ¾ of the peak. An even field is one region.",
        x_range=charts.time_range(model, _WINDOW),
        y_range=(1, 2 * model.width * model.height),
        log=True,
    )


DASHBOARD = Dashboard(
    (competition, correlation, pattern_area),
    speed=120,
    window=_WINDOW,
    view="prey_1",
    stretch=True,
    log=True,
)
