"""The picture of a sensitivity analysis: for each output, two panels of bars over their floor."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from mesa_predprey.drawing.figures import house_style
from mesa_predprey.drawing.palette import PREDATORS, PREY

_MOST_OUTPUTS = 12
_FAINT, _NOISE = "#a9c8dc", "#8c8c8c"
_FLOOR: dict[str, Any] = {"facecolor": PREDATORS, "alpha": 0.2, "linewidth": 0}
_PANELS = {
    "first": "Share of the variance, alone (first)",
    "total": "With its interactions (total)",
    "mu_star": "Size of the effect over the whole range (μ*)",
    "mu": "Mean effect, with its sign (μ)",
}


def ranked(rows: pd.DataFrame) -> pd.DataFrame:
    """One output's rows, the largest effect first and the dummy last."""
    key = "total" if "total" in rows else "mu_star"
    return pd.concat([rows[:-1].sort_values(key, ascending=False, kind="stable"), rows[-1:]])


def noise_line(name: str, overall: pd.Series) -> str:
    if overall["noise"] == 0:
        return f"{name}: no noise, since other seeds gave the same values"
    form = ".1%" if overall["noise_high"] < 0.1 else ".0%"
    share, low, high = (f"{overall[key]:{form}}" for key in ("noise", "noise_low", "noise_high"))
    return f"{name}: noise makes {share} of the variance ({low} to {high})"


def draw(
    heading: str, indices: pd.DataFrame, outputs: pd.DataFrame, notes: Sequence[str]
) -> Figure:
    names = list(outputs.index[outputs["noise"].notna()])
    if len(names) > _MOST_OUTPUTS:
        notes = [*notes, f"The table has {len(names) - _MOST_OUTPUTS} more outputs."]
    names, is_sobol = names[:_MOST_OUTPUTS], "total" in indices
    caption = [line for note in notes for line in textwrap.wrap(note, 135, max_lines=4)]
    bars = len(indices) // len(outputs) + is_sobol
    heights = [*[0.95 + 0.27 * bars] * len(names), 0.4 + 0.16 * len(caption)]
    with house_style():
        figure = Figure(figsize=(9.5, 0.45 + sum(heights)))
        figure.suptitle(heading, x=0.01, ha="left", parse_math=False)
        *parts, foot = figure.subfigures(len(heights), height_ratios=heights, squeeze=False)[:, 0]
        for name, part in zip(names, parts, strict=True):
            rows, overall = ranked(indices[indices["output"] == name]), outputs.loc[name]
            title = noise_line(name, overall)
            part.suptitle(title, x=0.01, ha="left", size=11, weight="bold", parse_math=False)
            panels = part.subplots(1, 2, sharey=True, sharex=is_sobol)
            for axes, index in zip(panels, [i for i in _PANELS if i in rows], strict=True):
                _draw_panel(axes, index, rows, overall)
            labels = [*rows["parameter"], *["noise"] * is_sobol]
            panels[0].set_yticks(range(bars), labels, parse_math=False)
            panels[0].set_ylim(bars - 0.4, -0.6)
        if names:
            foot.legend(handles=_key(), loc="upper left", ncols=3)
        text = "\n".join(caption)
        foot.text(0.01, 0.08 / heights[-1], text, va="bottom", size=9, parse_math=False)
    return figure


def _draw_panel(axes: Axes, index: str, rows: pd.DataFrame, overall: pd.Series) -> None:
    ends = ["", "_low", "_high"]
    figures = rows[[index + end for end in ends]].to_numpy()
    floor = overall.get(f"{index}_floor")
    colours = [PREY if stands_out else _FAINT for stands_out in _stand_out(index, rows, floor)]
    if index in ("first", "total"):
        figures = np.vstack([figures, overall[[f"noise{end}" for end in ends]].to_numpy(float)])
        colours.append(_NOISE)
        left, right = axes.get_xlim() if index == "total" else (0, 1)
        low, high = np.clip([figures.min(), figures.max()], -0.5, 1.5)
        axes.set_xlim(min(left, low - 0.02), max(right, high + 0.02))
    value, low, high = figures.T
    errors = np.maximum([value - low, high - value], 0)
    axes.barh(range(len(value)), value, 0.62, color=colours, xerr=errors, error_kw={"lw": 1})
    if floor is not None:
        axes.axvspan(0, floor, zorder=0, **_FLOOR)
        axes.axvline(floor, color=PREDATORS, linewidth=1, linestyle="--")
    axes.axvline(0, color="black", linewidth=0.8)
    axes.spines["left"].set_visible(False)
    axes.tick_params(left=False)
    axes.set_xlabel(_PANELS[index])


def _stand_out(index: str, rows: pd.DataFrame, floor: float | None) -> pd.Series:
    """In this one index. A significant parameter may owe that to the other."""
    is_clear = (rows[f"{index}_low"] > 0) | (rows[f"{index}_high"] < 0) | (index == "mu_star")
    return rows["significant"] & is_clear & (True if floor is None else rows[index] > floor)


def _key() -> list[Patch]:
    return [
        Patch(color=PREY, label="stands out from chance (lines: 95% intervals)"),
        Patch(color=_FAINT, label="does not"),
        Patch(label="floor: what a dummy parameter reaches by chance", **_FLOOR),
    ]
