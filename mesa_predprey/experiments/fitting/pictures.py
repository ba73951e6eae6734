"""A fit's two pictures: the data under the fitted band, and the parameters' pairs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, NullLocator

from mesa_predprey.drawing.palette import PREDATORS, PREY, line_colours, role
from mesa_predprey.experiments.fitting.data import Data
from mesa_predprey.experiments.fitting.shares import bounds_of, is_whole
from mesa_predprey.experiments.studies.conventions import CONFIDENCE, Floats
from mesa_predprey.experiments.sweeps.planning.ranges import Range

_MOST_PAIRED = 10
_INK = "#222222"


def band_figure(data: Data, band: Floats, title: str, species: Sequence[str]) -> Figure:
    """A panel for each column. Relative errors get a logarithmic axis, on which they are even."""
    figure = Figure(figsize=(8, 1.1 + 2.3 * len(data.columns)))
    panels = figure.subplots(len(data.columns), sharex=True, squeeze=False)[:, 0]
    colours = line_colours(role(name, species) for name in data.columns)
    times = data.start + data.steps * data.time_per_step
    for index, (name, heading) in enumerate(data.columns.items()):
        axes, colour = panels[index], colours[role(name, species)]
        (low, middle, high), observed = band[..., index], data.values[:, index]
        size = 4.5 if len(observed) < 80 else 2.5
        axes.plot(data.times, observed, "o", color=_INK, markersize=size, zorder=3, label="data")
        axes.plot(times, middle, color=colour, label="fitted model")
        label = f"where {CONFIDENCE:.0%} of the data should lie"
        axes.fill_between(times, low, high, color=colour, alpha=0.2, linewidth=0, label=label)
        axes.set_ylabel(heading if heading == name else f"{heading} ({name})", parse_math=False)
        if data.is_relative:
            axes.set_yscale("log")
            # A hopeless fit's band would squeeze the data into a line.
            widest = np.nanmin(observed) / 20, np.nanmax(observed) * 100
            axes.set_ylim(np.clip(axes.get_ylim(), *widest))
            _tick_logarithms(axes.yaxis, *axes.get_ylim())
    panels[-1].set_xlabel(data.time, parse_math=False)
    if data.is_dated:
        panels[-1].xaxis.set_major_locator(locator := AutoDateLocator(maxticks=9))
        panels[-1].xaxis.set_major_formatter(ConciseDateFormatter(locator))
    else:
        panels[-1].xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10]))
        panels[-1].ticklabel_format(axis="x", useOffset=False)
    panels[0].set_title(title, parse_math=False)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def pairs_figure(ranges: Sequence[Range], draws: pd.DataFrame, estimates: pd.DataFrame) -> Figure:
    """Each parameter's draws by themselves, and below them against each other parameter's."""
    shown, rng = ranges[:_MOST_PAIRED], np.random.default_rng(0)
    side = max(1.0 + 1.75 * len(shown), 5.5)
    figure = Figure(figsize=(side, side if len(shown) > 1 else 3.5))
    grid = figure.add_gridspec(len(shown), len(shown))
    names = [span.parameter.name for span in shown]
    views = [_view(span, draws[n], estimates.loc[n]) for span, n in zip(shown, names, strict=True)]
    distinct = draws.drop_duplicates()
    dots = [  # whole numbers are spread out, or their dots would hide each other
        distinct[name] + is_whole(span) * rng.uniform(-0.3, 0.3, len(distinct))
        for span, name in zip(shown, names, strict=True)
    ]
    opacity = min(8 / len(distinct) ** 0.5, 1)
    for row, column in np.transpose(np.tril_indices(len(shown))):
        axes = figure.add_subplot(grid[row, column])
        x, y = estimates.loc[names[column]], estimates.loc[names[row]]
        if row == column:
            _draw_one(axes, shown[row], draws[names[row]], x, views[row])
        else:
            axes.plot(dots[column], dots[row], ".", color=PREY, alpha=opacity, markersize=3)
            axes.plot(x["value"], y["value"], "+", color=_INK, markersize=9, markeredgewidth=1.5)
            _set_axis(axes, "y", shown[row], views[row], column == 0)
        _set_axis(axes, "x", shown[column], views[column], row == len(shown) - 1)
    cut = f", for the first {len(shown)} of {len(ranges)}" if len(ranges) > len(shown) else ""
    shows_a_bound = any(
        low <= bound <= high
        for span, (low, high) in zip(shown, views, strict=True)
        for bound in bounds_of(span)
    )
    figure.suptitle(
        f"Values that fit the data{cut}\nBars are {CONFIDENCE:.0%} intervals"
        + ", and dashes are the ranges' bounds" * shows_a_bound,
        x=0.01,
        ha="left",
        fontsize=11,
    )
    return figure


def _view(span: Range, draws: pd.Series, estimate: pd.Series) -> tuple[float, float]:
    low, high = min(draws.min(), estimate["low"]), max(draws.max(), estimate["high"])
    if is_whole(span):
        return max(low - 1.5, 0.5) if span.logarithmic else low - 1.5, high + 1.5
    if span.logarithmic:
        factor = max((high / low) ** 0.08, 1.001)
        return low / factor, high * factor
    margin = 0.08 * (high - low) or 0.001 * abs(span.end - span.start)
    return low - margin, high + margin


def _draw_one(
    axes: Axes, span: Range, draws: pd.Series, estimate: pd.Series, view: tuple[float, float]
) -> None:
    spaced = np.geomspace if span.logarithmic else np.linspace
    low, high = np.clip(view, *bounds_of(span))
    edges = spaced(low, high, 6 + int(draws.nunique() ** 0.45))
    if is_whole(span) and view[1] - view[0] < 60:
        edges = np.arange(draws.min() - 0.5, draws.max() + 1)
    heights = np.histogram(draws, edges)[0]
    axes.stairs(heights / heights.max(), edges, fill=True, color=PREY, alpha=0.45)
    axes.plot([estimate["low"], estimate["high"]], [1.1, 1.1], color=_INK)
    axes.plot(estimate["value"], 1.1, "o", color=_INK, markersize=4)
    axes.set(ylim=(0, 1.2), yticks=[])
    axes.spines["left"].set_visible(False)
    title = f"{span.parameter.name}\n{estimate['note'] or format(estimate['value'], '.4g')}"
    colour = PREDATORS if estimate["note"] else _INK
    axes.set_title(title, fontsize=9, color=colour, parse_math=False)


def _set_axis(axes: Axes, which: str, span: Range, view: tuple[float, float], named: bool) -> None:
    axis = getattr(axes, f"{which}axis")
    for bound in bounds_of(span):
        line = axes.axvline if which == "x" else axes.axhline
        line(bound, color="#888888", linewidth=0.9, linestyle="--")
    if span.logarithmic:
        axes.set(**{f"{which}scale": "log"})
    axes.set(**{f"{which}lim": view})
    if span.logarithmic and view[1] > 3 * view[0]:
        _tick_logarithms(axis, *view, most=3)
    else:
        axis.set_major_locator(MaxNLocator(3, integer=is_whole(span)))
        axis.set_minor_locator(NullLocator())
        axis.set_major_formatter("{x:.10g}")
    axis.set_tick_params(labelsize=8)
    if named:
        axis.set_label_text(span.parameter.name, fontsize=9, parse_math=False)
    elif which == "y":
        axis.set_tick_params(labelleft=False)


def _tick_logarithms(axis: Axis, low: float, high: float, most: int = 7) -> None:
    decades = np.log10(high / low)
    if decades < 0.6:
        axis.set_major_locator(MaxNLocator(most - 1))
    else:
        multiples = next(m for m in ([1, 2, 5], [1, 3], [1]) if len(m) * decades < most or m == [1])
        axis.set_major_locator(LogLocator(subs=multiples, numticks=most + 1))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())
