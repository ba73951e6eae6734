"""One picture of a run: its fields now, and its populations over time."""

import textwrap
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from mesa_predprey.drawing.figures import draw_field, house_style
from mesa_predprey.drawing.film import is_line
from mesa_predprey.drawing.palette import OTHERS, line_colours, role

_SPECIES = ("prey", "predators")


def populations(model: Any) -> pd.DataFrame:
    """The columns to follow: prey and predators, or else a model's own species or numbers."""
    series = model.datacollector.get_model_vars_dataframe().select_dtypes("number")
    own = [name for name in model.species_fields if name in series]
    if all(name in series for name in _SPECIES) and not set(own) > set(_SPECIES):
        return series[list(_SPECIES)]
    return series[own or series.columns[:5]]


def write_overview(model: Any, file: BinaryIO) -> None:
    """Draw the model as a PNG."""
    series = model.datacollector.get_model_vars_dataframe()
    has_space = model.species_fields and getattr(model, "shape", None) != (1, 1)
    with house_style():
        figure: Any = Figure(figsize=(11.5, 8.2 if has_space else 3.8))
        stopped = f", stopped: {model.stop_reason}" if model.stop_reason else ""
        status = textwrap.fill(f"step {model.steps:,}, seed {model.seed}{stopped}", 120)
        heading = f"{model.title or model.name}\n{status}"
        figure.suptitle(heading, x=0.01, ha="left", parse_math=False)
        bottom = figure
        if has_space:
            top, bottom = figure.subfigures(2, height_ratios=(1.55, 1))
            _draw_state(top, model)
        if not (counted := populations(model)).empty:
            over_time, beside = bottom.subplots(1, 2, width_ratios=(2.2, 1))
            _draw_populations(over_time, counted)
            if model.plotted_measures:
                _draw_measures(beside, series[list(model.plotted_measures)])
            elif counted.shape[1] > 1:
                _draw_phase_plane(beside, counted)
            else:
                beside.remove()
        figure.savefig(file, format="png")


def _draw_state(part: SubFigure, model: Any) -> None:
    fields = {name: model.fields[name] for name in model.species_fields}
    if next(iter(fields.values())).ndim == 1:
        _draw_ring(part, fields)
        return
    if is_line(next(iter(fields.values()))):
        _draw_line(part.subplots(), fields)
        return
    # A rate's map is worth showing only where it varies.
    others = [name for name in model.field_names if name not in (*fields, "prey")]
    fields |= {name: model.fields[name] for name in others if np.ptp(model.fields[name])}
    rows = 1 if len(fields) <= 5 else 2 if len(fields) <= 10 else 3
    columns = -(-len(fields) // rows)
    panels = [part.add_subplot(rows, columns, place + 1) for place in range(len(fields))]
    for axes, (name, field) in zip(panels, fields.items(), strict=True):
        draw_field(
            axes, role(name, model.species_fields), field, unit_square=hasattr(model, "positions")
        )
        axes.set(title=name, xlabel="x")
    panels[0].set_ylabel("y")


def _draw_line(axes: Axes, fields: dict[str, Any]) -> None:
    for name, colour in line_colours(fields).items():
        axes.plot(fields[name], label=name, color=colour)
    axes.set(title="the line", xlabel="x")
    _finish_time_plot(axes)


def _draw_ring(part: SubFigure, fields: dict[str, Any]) -> None:
    panels = part.subplots(len(fields), sharex=True, squeeze=False)[:, 0]
    for axes, (name, counts) in zip(panels, fields.items(), strict=True):
        edges = np.linspace(0, 1, counts.size + 1)
        axes.stairs(counts, edges, fill=True, color=line_colours(fields)[name])
        axes.set(title=name, ylabel="animals per bin", xlim=(0, 1))
    panels[-1].set_xlabel("position on the ring")


def _draw_populations(axes: Axes, series: pd.DataFrame) -> None:
    for name, colour in line_colours(series).items():
        axes.plot(series[name], label=name, color=colour, marker="o" * (len(series) == 1))
    peaks = series.max()
    if series.min(axis=None) > 0 and peaks.max() > 10 * peaks.min():
        axes.set_yscale("log")
    elif series.min(axis=None) >= 0:
        axes.set_ylim(bottom=0)
    is_count = series.iloc[:, 0].dtype.kind in "iu"
    axes.set(title="populations", xlabel="step", ylabel="animals" if is_count else "mean density")
    _finish_time_plot(axes)


def _draw_measures(axes: Axes, series: pd.DataFrame) -> None:
    axes.set_prop_cycle(color=OTHERS)
    for name, values in series.items():
        axes.plot(values, label=name)
    axes.set(title="measures", xlabel="step")
    _finish_time_plot(axes)


def _finish_time_plot(axes: Axes) -> None:
    axes.margins(x=0)
    axes.locator_params("x", integer=True)
    axes.legend(ncols=5, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0)


def _draw_phase_plane(axes: Axes, series: pd.DataFrame) -> None:
    x, y = series.iloc[:, 0], series.iloc[:, 1]
    axes.plot(x, y, color="#555555", linewidth=0.6)
    axes.plot(x.iloc[-1], y.iloc[-1], "o", color=OTHERS[0], label="now")
    axes.set(title="phase plane", xlabel=x.name, ylabel=y.name)
    axes.locator_params("x", nbins=4)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0, handletextpad=0)
