"""Find a model's live panels. One with none of its own gets two that need no theory."""

import importlib.util

import numpy as np

from mesa_predprey import analysis
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.drawing import charts
from mesa_predprey.drawing.charts import Chart, chart, line
from mesa_predprey.drawing.dashboard import Dashboard, Notes
from mesa_predprey.drawing.palette import OTHERS, lights
from mesa_predprey.errors import is_library


def dashboard_of(cls: type[PredPreyModel]) -> Dashboard:
    """That of the `panels` module beside the class, or beside the one of ours that it extends."""
    for base in cls.__mro__:
        panels = base.__module__.rpartition(".")[0] + ".panels"
        if is_library(panels) and importlib.util.find_spec(panels):
            return importlib.import_module(panels).DASHBOARD
    return DASHBOARD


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
        line(name, *charts.thinned(*charts.recent(model, name, DASHBOARD.window)), colour)
        for name, colour in zip(model.plotted_measures, OTHERS, strict=False)
    ]
    steps = charts.time_range(model, DASHBOARD.window)
    return chart("Measures", ("step", ""), lines, x_range=steps) if lines else None


DASHBOARD = Dashboard((correlations, measures))
