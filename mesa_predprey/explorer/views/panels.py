"""Find a model's live panels. One with none of its own gets those that need no theory."""

import importlib.util
from collections.abc import Sequence

import numpy as np

from mesa_predprey import analysis
from mesa_predprey.agents.models.base import AgentModel
from mesa_predprey.core.bases.continuous import ContinuousModel
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.drawing import charts
from mesa_predprey.drawing.charts import Chart, chart, line
from mesa_predprey.drawing.dashboard import Dashboard, Notes
from mesa_predprey.drawing.palette import OTHERS, lights
from mesa_predprey.errors import is_library
from mesa_predprey.explorer.views.populations import numeric_columns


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
    distance = "distance in bins" if isinstance(model, ContinuousModel) else "distance"
    return chart("Correlation in space", (distance, "C(r) / C(0)"), lines, note=note, level=0)


def measures(model: PredPreyModel, notes: Notes) -> Chart | None:
    """The `plotted_measures`. For a model of agents that names none, all that `measure` adds."""
    names: Sequence[str] = model.plotted_measures
    if isinstance(model, AgentModel) and not names:
        shown = (*model.species_fields, *model._tallies)
        names = [name for name in numeric_columns(model) if name not in shown]
    return _over_time("Measures", model, names)


def tallies(model: PredPreyModel, notes: Notes) -> Chart | None:
    declared = model._tallies if isinstance(model, AgentModel) else ()
    collected = model.datacollector.model_vars
    names = [name for name in declared if name in collected and name not in model.plotted_measures]
    return _over_time("Tallies", model, names)


def _over_time(title: str, model: PredPreyModel, names: Sequence[str]) -> Chart | None:
    lines = [
        line(name, *charts.thinned(*charts.recent(model, name, DASHBOARD.window)), colour)
        for name, colour in zip(names, OTHERS, strict=False)
    ]
    steps = charts.time_range(model, DASHBOARD.window)
    return chart(title, ("step", ""), lines, x_range=steps) if lines else None


DASHBOARD = Dashboard((correlations, measures, tallies))
