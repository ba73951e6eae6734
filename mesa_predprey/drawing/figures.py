"""The look that all Matplotlib figures share, and their common parts."""

from contextlib import AbstractContextManager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.rcsetup import cycler
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from mesa_predprey.drawing.palette import OTHERS, PREDATORS, PREY, ramp
from mesa_predprey.drawing.pixels import Limits, colour_limits

_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=[PREY, PREDATORS, *OTHERS]),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.formatter.limits": (-3, 6),
    "axes.formatter.use_mathtext": True,
    "figure.constrained_layout.use": True,
    "font.size": 10,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.4,
    "savefig.dpi": 130,
}


def house_style() -> AbstractContextManager[None]:
    """Make and save a figure inside this block."""
    return matplotlib.rc_context(_STYLE)


def draw_field(
    axes: Axes,
    name: str,
    field: NDArray[Any],
    *,
    limits: Limits | None = None,
    unit_square: bool = False,
    colour_bar: bool = True,
) -> None:
    """A field indexed [x, y], with y upward."""
    low, high = limits or colour_limits(field)
    if field.dtype.kind != "f" and (low, high) == (
        0,
        1,
    ):  # occupied or not: one colour, and no scale
        high, colour_bar = 1.6, False
    image = axes.imshow(
        field.T,
        origin="lower",
        cmap=ListedColormap(ramp(name) / 255),
        vmin=low,
        vmax=high,
        extent=(0, 1, 0, 1) if unit_square else (0, field.shape[0], 0, field.shape[1]),
        aspect="equal" if 1 / 6 < field.shape[0] / field.shape[1] < 6 else "auto",
    )
    axes.spines[:].set_visible(False)
    if not unit_square:
        axes.locator_params(integer=True, nbins=5)
    if colour_bar:
        bar = axes.figure.colorbar(
            image,
            cax=axes.inset_axes((1.03, 0, 0.04, 1)),
            extend="max" if field.max() > high else "neither",
            ticks=MaxNLocator(5, integer=field.dtype.kind != "f"),
        )
        bar.ax.yaxis.set_offset_position("left")
        bar.ax.spines[:].set_visible(False)
