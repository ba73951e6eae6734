"""Charts as plain data, which the explorer draws. Matplotlib is too slow for live plots."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mesa_predprey.drawing.palette import lights

Chart: TypeAlias = dict[str, Any]
Line: TypeAlias = dict[str, Any]

PREY, PREDATORS = lights(2)
INK, FAINT, THEORY = "var(--pp-ink)", "var(--pp-faint)", "var(--pp-theory)"

MOST_POINTS = 500


def line(
    label: str,
    x: ArrayLike,
    y: ArrayLike,
    colour: str,
    style: Literal["solid", "thin", "dashed", "dots", "bars", "spot", "area", "band"] = "solid",
) -> Line:
    """One curve. It breaks where a value is not finite; with no label it is not in the legend."""
    return {"label": label, "x": _plain(x), "y": _plain(y), "colour": colour, "style": style}


def chart(
    title: str,
    axes: tuple[str, str],
    lines: Iterable[Line],
    *,
    note: str = "",
    x_range: tuple[float, float] | None = None,
    y_range: tuple[float, float] | None = None,
    log: bool = False,
    marks: Iterable[tuple[float, str]] = (),
    level: float | None = None,
    words: Iterable[tuple[float, float, str]] = (),
    picture: str | None = None,
) -> Chart:
    """`marks` are labelled upright lines, `level` is a flat one, and `words` stand at (x, y)."""
    return {
        "title": title,
        "axes": axes,
        "lines": list(lines),
        "note": note,
        "xRange": x_range and _plain(x_range),
        "yRange": y_range and _plain(y_range),
        "log": log,
        "marks": [[float(x), label] for x, label in marks if math.isfinite(x)],
        "level": level,
        "words": list(words),
        "picture": picture,
    }


def recent(model: Any, column: str, rows: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """The steps and values of a column's latest rows. The cost does not grow with the run."""
    values = np.array(model.datacollector.model_vars[column][-rows:], dtype=float)
    return np.arange(model.steps + 1 - len(values), model.steps + 1), values


def thinned(steps: NDArray[Any], values: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """About MOST_POINTS at most. Each stretch keeps its extremes, so that no peak is lost."""
    if len(values) <= MOST_POINTS:
        return steps, values
    stretch = math.ceil(2 * len(values) / MOST_POINTS)
    first = -steps[0] % stretch  # so that the curve does not shimmer as the window moves
    starts = np.arange(first, len(values) - stretch + 1, stretch)
    rows = np.nan_to_num(values[first : starts[-1] + stretch]).reshape(-1, stretch)
    ends = [0, len(values) - 1]
    kept = np.unique([*ends, *(starts + rows.argmin(axis=1)), *(starts + rows.argmax(axis=1))])
    return steps[kept], values[kept]


def time_range(model: Any, window: int) -> tuple[int, int]:
    """The latest `window` steps. A young run has a shorter axis, which grows by doubling."""
    if model.steps >= window:
        return model.steps - window, model.steps
    return 0, next(end for end in (window // 4, window // 2, window) if end > model.steps)


def _plain(values: ArrayLike) -> Sequence[float | None]:
    """JSON has no NaN, and single precision is more than a screen shows."""
    array = np.atleast_1d(np.asarray(values, dtype=float))
    with np.errstate(all="ignore"):
        scale = 10.0 ** np.clip(6 - np.floor(np.log10(np.abs(array))), 0, 300)
        rounded = np.rint(array * scale) / scale
    return np.where(np.isfinite(rounded), rounded, np.array(None)).tolist()
