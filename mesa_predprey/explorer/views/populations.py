"""The charts that every model gets: its populations over time, and against each other."""

import numbers
from collections.abc import Iterable, Sequence

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.mesa_views.collector import RUN_COLUMNS
from mesa_predprey.drawing import charts
from mesa_predprey.drawing.charts import Chart, chart, line, recent
from mesa_predprey.drawing.palette import lights

SIDES = "AB"
_MOST_COLUMNS = 8
_PHASE_STEPS = 400


def numeric_columns(model: PredPreyModel) -> list[str]:
    return [
        name
        for name, column in model.datacollector.model_vars.items()
        if name not in RUN_COLUMNS and column and isinstance(column[-1], numbers.Real)
    ]


def population_columns(model: PredPreyModel) -> list[str]:
    """The species' own columns, or else `prey` and `predators`, or else whatever is a number."""
    numeric = numeric_columns(model)
    for names in (model.species_fields, ("prey", "predators")):
        if names and set(names) <= set(numeric):
            return list(names)
    return [name for name in numeric if name not in model.plotted_measures][:_MOST_COLUMNS]


def over_time(
    models: Sequence[PredPreyModel],
    window: int,
    marks: Iterable[tuple[int, str]] = (),
    *,
    log: bool = False,
) -> Chart:
    """The populations of one model, or of two with the second one dashed."""
    columns = population_columns(models[0])
    colours = lights(max(len(columns), 2))
    lines = []
    for side, model in enumerate(models):
        for name, colour in zip(columns, colours, strict=False):
            label = name.replace("_", " ") + (f" {SIDES[side]}" if len(models) > 1 else "")
            points = charts.thinned(*recent(model, name, window + 1))
            lines.append(line(label, *points, colour, "dashed" if side else "solid"))
    latest = [models[0].datacollector.model_vars[name][-1] for name in columns]
    unit = "number" if all(isinstance(v, numbers.Integral) for v in latest) else "mean density"
    steps = charts.time_range(max(models, key=lambda model: model.steps), window)
    made = chart("Populations", ("step", unit), lines, x_range=steps, marks=marks, log=log)
    return made | {"fromZero": True, "readout": True}


def phase_plane(models: Sequence[PredPreyModel], window: int) -> Chart | None:
    """Predators against prey, or else the second column against the first."""
    columns = population_columns(models[0])
    if {"prey", "predators"} <= models[0].datacollector.model_vars.keys():
        columns = ["prey", "predators"]
    if len(columns) < 2:
        return None
    lines = []
    for side, model in enumerate(models):
        x, y = (recent(model, name, min(window, _PHASE_STEPS))[1] for name in columns[:2])
        colour = charts.THEORY if side else charts.INK
        label = SIDES[side] if len(models) > 1 else ""
        lines += [line(label, x, y, colour, "thin"), line("", x[-1], y[-1], colour, "spot")]
    return chart("Phase plane", (columns[0], columns[1]), lines)
