"""Figures that remember what was drawn on them, so that each has its data as a table."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from numpy.typing import ArrayLike, NDArray

from mesa_predprey.drawing.figures import draw_field

_THEORY: dict[str, Any] = {"color": "#222222", "linestyle": "--", "linewidth": 1.1}
_MARKERS = "osD^v<>"


class Panel:
    """One pair of axes. Simulation is drawn in colour, and theory dashed."""

    def __init__(self, axes: Axes) -> None:
        self.axes = axes
        self.tables: list[pd.DataFrame] = []
        self._markers = 0

    def set(self, title: str = "", x: str = "", y: str = "", **properties: Any) -> "Panel":
        self.axes.set(title=title, xlabel=x, ylabel=y, **properties)
        return self

    def label_x(self, values: Sequence[float]) -> None:
        """Plain ticks at these values only, for a logarithmic axis."""
        self.axes.set_xticks(values, [f"{value:g}" for value in values])
        self.axes.set_xticks([], minor=True)

    def label_y(self, values: Sequence[float]) -> None:
        self.axes.set_yticks(values, [f"{value:g}" for value in values])
        self.axes.set_yticks([], minor=True)

    def line(self, label: str, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
        self.axes.plot(x, y, label=label, **style)
        self._keep(label, x=x, y=y)

    def theory(self, label: str, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
        self.line(label, x, y, **_THEORY | style)

    def band(self, label: str, x: ArrayLike, runs: NDArray[Any], **style: Any) -> None:
        """The mean of `runs`, of shape (runs, len(x)), in a band of one standard error."""
        table = pd.DataFrame(runs)
        mean, error = table.mean().to_numpy(), table.sem().to_numpy()
        [line] = self.axes.plot(x, mean, label=label, **style)
        self.axes.fill_between(
            x, mean - error, mean + error, color=line.get_color(), alpha=0.3, lw=0
        )
        self._keep(label, x=x, y=mean, error=error)

    def points(self, label: str, x: ArrayLike, measured: Sequence[Any], **style: Any) -> None:
        """Things with a `value` and an `error`, with error bars."""
        y, error = [m.value for m in measured], [m.error for m in measured]
        marker = _MARKERS[self._markers % len(_MARKERS)]
        self._markers += 1
        plain: dict[str, Any] = {"marker": marker, "markersize": 4.5, "capsize": 2, "linewidth": 1}
        self.axes.errorbar(x, y, error, label=label, **plain | style)
        self._keep(label, x=x, y=y, error=error)

    def mark(self, label: str, x: float, **style: Any) -> None:
        """A vertical line."""
        self.axes.axvline(x, label=label, **_THEORY | style)
        self._keep(label, x=[x])

    def field(self, name: str, field: NDArray[Any], title: str, **options: Any) -> None:
        draw_field(self.axes, name, field, **options)
        self.axes.set(title=title, xticks=[], yticks=[])
        x, y = np.indices(field.shape).reshape(2, -1)
        self._keep(name, x=x, y=y, value=field.ravel())

    def kinds(
        self, x: NDArray[Any], y: NDArray[Any], labels: NDArray[Any], looks: Mapping[str, tuple]
    ) -> None:
        """Labelled points. `looks` gives each label a colour and a marker."""
        for label, (colour, marker) in looks.items():
            if (chosen := labels == label).any():
                self.line(label, x[chosen], y[chosen], color=colour, marker=marker, linestyle="")

    def _keep(self, label: str, **columns: Any) -> None:
        self.tables.append(pd.DataFrame({"series": label.lstrip("_"), **columns}))


class DataFigure:
    """A grid of panels, which iterating gives row by row."""

    def __init__(self, rows: int, columns: int, *, height: float = 3.2, width: float = 10) -> None:
        self.figure = Figure(figsize=(width, height * rows))
        self.panels = [Panel(a) for a in self.figure.subplots(rows, columns, squeeze=False).flat]

    def finish(self, *, shared_legend: bool = False) -> "DataFigure":
        """Add legends: one in each panel that has labels, or one below them all."""
        everything: dict[str, Any] = {}
        for panel in self.panels:
            handles, labels = panel.axes.get_legend_handles_labels()
            everything |= dict(zip(labels, handles, strict=True))
            if labels and not shared_legend:
                panel.axes.legend(frameon=True, edgecolor="none", framealpha=0.85)
        if shared_legend:
            labels = list(everything)
            self.figure.legend(
                everything.values(),
                labels,
                loc="outside lower center",
                ncols=5,
            )
        for text in self.figure.findobj(Text):
            text.set_text(re.sub(r"\b(\w)_(\w)\b", r"$\1_\2$", text.get_text()))  # q_M, σ_c
        return self

    def table(self) -> pd.DataFrame:
        """Columns: panel (from 1), title, series, x, y, and error or value where there is one."""
        parts = [
            table.assign(panel=number, title=panel.axes.get_title("left"))
            for number, panel in enumerate(self.panels, start=1)
            for table in panel.tables
        ]
        whole = pd.concat(parts, ignore_index=True)
        return whole[["panel", "title", *whole.columns.drop(["panel", "title"])]]
