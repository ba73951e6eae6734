"""Panels that need no theory, for a user's own model."""

import numpy as np

from mesa_predprey import analysis
from mesa_predprey.core.model import PredPreyModel
from mesa_predprey.drawing.palette import OTHERS, lights
from mesa_predprey.explorer import charts
from mesa_predprey.explorer.charts import Chart, chart, line
from mesa_predprey.explorer.theory.exhibit import Exhibit, Notes


def correlations(model: PredPreyModel, notes: Notes) -> Chart | None:
    if not model.species_fields:
        return None
    lines = []
    colours = lights(max(len(model.species_fields), 2))
    for name, colour in zip(model.species_fields, colours, strict=False):
        profile = analysis.correlation_function(model.fields[name], over="axes")
        scaled = profile.values / (profile.values[0] or np.nan)
        lines.append(line(name, profile.radius[:40], scaled[:40], colour))
    note = "How alike two places are. The width of the peak is the size of a patch."
    return chart("Correlation in space", ("distance", "C(r) / C(0)"), lines, note=note, level=0)


def measures(model: PredPreyModel, notes: Notes) -> Chart | None:
    lines = [
        line(name, *charts.thinned(*charts.recent(model, name, EXHIBIT.window)), colour)
        for name, colour in zip(model.plotted_measures, OTHERS, strict=False)
    ]
    steps = charts.time_range(model, EXHIBIT.window)
    return chart("Measures", ("step", ""), lines, x_range=steps) if lines else None


EXHIBIT = Exhibit((correlations, measures))
