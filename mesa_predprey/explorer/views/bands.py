"""The mean of many runs, in a band of one standard deviation between them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from mesa_predprey.drawing.charts import Chart, Line, chart, line, thinned
from mesa_predprey.drawing.palette import OTHERS, lights

_BAND = "The band is one standard deviation of the runs on either side."


def over_time(title: str, columns: list[str], runs: Sequence[pd.DataFrame], steps: int) -> Chart:
    groups = pd.concat([rows[columns].astype(float) for rows in runs]).groupby(level=0)
    means, deviations, lines = groups.mean(), groups.std(), []
    for name, colour in zip(columns, _colours(title, columns), strict=False):
        kept, _ = thinned(means.index.to_numpy(), means[name].to_numpy())
        lines += _banded(name, kept, means[name][kept], deviations[name][kept], colour)
    note = f"The mean of {len(runs)} run{'s' * (len(runs) > 1)}. {_BAND}"
    note += " A run counts until it stops." * any(rows.index[-1] < steps for rows in runs)
    return chart(title, ("step", ""), lines, note=note, x_range=(0, steps)) | {"fromZero": True}


def along(
    title: str,
    columns: list[str],
    runs: Sequence[tuple[Any, pd.DataFrame]],
    steps: int,
    axis: tuple[str, list[float], bool],
) -> Chart:
    """Each run counts with its mean over the second half. `axis` tells if it is logarithmic."""
    name, values, is_log = axis
    whole = [(value, rows) for value, rows in runs if rows.index[-1] >= steps]
    late = [rows.loc[steps // 2 + 1 :, columns].astype(float).mean() for _, rows in whole]
    groups = pd.DataFrame(late, [value for value, _ in whole], columns, float).groupby(level=0)
    means, deviations, lines = groups.mean(), groups.std(), []
    for column, colour in zip(columns, _colours(title, columns), strict=False):
        lines += _banded(column, means.index, means[column], deviations[column], colour)
        lines.append(line("", means.index, means[column], colour, "spot"))
    note = f"Each run's mean over steps {steps // 2 + 1:,} to {steps:,}. {_BAND}"
    note += " Runs that stopped early are left out." * (len(whole) < len(runs))
    ends = values[0], values[-1]
    made = chart(title, (name.replace("_", " "), ""), lines, note=note, x_range=ends)
    return made | {"fromZero": True, "logX": is_log}


def _colours(title: str, columns: list[str]) -> Sequence[str]:
    return lights(max(len(columns), 2)) if title == "Populations" else OTHERS


def _banded(name: str, x: Any, mean: Any, deviation: Any, colour: str) -> list[Line]:
    x, mean, deviation = np.asarray(x), np.asarray(mean), np.nan_to_num(np.asarray(deviation))
    is_known = np.isfinite(mean)
    there, low, high = x[is_known], (mean - deviation)[is_known], (mean + deviation)[is_known]
    if (mean[is_known] >= 0).all():  # as no run lies below zero
        low = low.clip(0)
    band = line("", np.append(there, there[::-1]), np.append(low, high[::-1]), colour, "band")
    return [band, line(name.replace("_", " "), x, mean, colour)]
