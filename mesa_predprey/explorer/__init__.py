"""The models in a browser: the explorer itself, and components for Mesa's SolaraViz."""

from mesa_predprey.explorer.page import Explorer
from mesa_predprey.explorer.serving.privacy import stop_telemetry
from mesa_predprey.explorer.solaraviz import FieldView, PopulationPlot, TheoryPlots, model_params
from mesa_predprey.explorer.views.painting import paint

__all__ = ["Explorer", "FieldView", "PopulationPlot", "TheoryPlots", "model_params", "paint"]

stop_telemetry()
