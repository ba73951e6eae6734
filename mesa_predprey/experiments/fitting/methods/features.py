"""The numbers by which a run is compared with the data, in approximate Bayesian computation."""

import itertools
from collections.abc import Callable, Iterator, Mapping
from typing import TypeAlias

import numpy as np

from mesa_predprey.experiments.fitting.data import Data
from mesa_predprey.experiments.studies.conventions import Floats

# Of `values[run, time, column]` at the data's times, in the data's units: a number for each run.
Summary: TypeAlias = Callable[[Floats], Floats]

_MOST_STRETCHES = 24  # of a column. A longer series is averaged over so many


class Features:
    """The user's summaries, or else the series itself with the sizes of its ups and downs.

    Each column's roughness is always among them, as it shows the errors of measurement.
    """

    def __init__(self, data: Data, summaries: Mapping[str, Summary]) -> None:
        self._data, self._summaries = data, summaries
        observed = list(self._named(data.scaled(data.values)[None]))
        self.names = [name for name, _ in observed]
        self.of_data = np.concatenate([values for _, values in observed])

    def of(self, scaled: Floats) -> Floats:
        """[run, feature] for `scaled[run, time, column]`, on the scale on which errors add."""
        return np.column_stack([values for _, values in self._named(scaled)])

    def oddest(self, offsets: Floats) -> str | None:
        """The feature most to blame, if the data could not pass for one of these runs.

        `offsets[run, feature]` are their features less the data's.
        """
        middle = np.median(offsets, axis=0)
        scales = offsets.std(axis=0) + 1e-9 * (abs(self.of_data) + 1)
        of_runs, of_data = abs(offsets - middle) / scales, abs(middle) / scales
        is_farthest = (of_data**2).sum() > (of_runs**2).sum(axis=1).max() and of_data.max() > 4
        is_odd = is_farthest or of_data.max() > max(of_runs.max(), 6)
        return self.names[of_data.argmax()] if is_odd else None

    def _named(self, scaled: Floats) -> Iterator[tuple[str, Floats]]:
        data = self._data
        for name, summary in self._summaries.items():
            yield name, summary(data.unscaled(scaled))
        if data.is_relative:  # or a run that dies out would count for more than all others
            scaled = np.maximum(scaled, np.log(np.nanmin(data.values, axis=0) / 10))
        for index, heading in enumerate(data.columns.values()):
            rows, least = data.is_observed[:, index], 1e-3 * data.spreads[index]
            column = scaled[:, rows, index]
            if rows.sum() > 2:
                rough = roughness(data.times[rows], column)
                yield f"the roughness of {heading}", np.log(np.maximum(rough, least))
            if not self._summaries:
                yield from self._of_stretches(heading, data.times[rows], column)
                yield from _of_column(heading, column, least)
        if not self._summaries:
            yield from self._of_pairs(scaled)

    def _of_stretches(
        self, heading: str, times: Floats, column: Floats
    ) -> Iterator[tuple[str, Floats]]:
        count = min(len(times), _MOST_STRETCHES)
        stretches = np.array_split(times, count), np.array_split(column, count, axis=1)
        for when, stretch in zip(*stretches, strict=True):
            ends = " to ".join(map(self._data.spelt, np.unique(when[[0, -1]])))
            yield f"{heading} at {self._data.time} {ends}", stretch.mean(axis=1)

    def _of_pairs(self, scaled: Floats) -> Iterator[tuple[str, Floats]]:
        data = self._data
        for (i, first), (j, second) in itertools.pairwise(enumerate(data.columns.values())):
            rows = data.is_observed[:, i] & data.is_observed[:, j]
            if rows.sum() > 5:
                a, b = scaled[:, rows, i], scaled[:, rows, j]
                yield f"how {second} goes with {first}", _correlation(a, b)
                yield f"how {second} follows {first}", _correlation(a[:, :-1], np.diff(b))
                yield f"how {first} follows {second}", _correlation(b[:, :-1], np.diff(a))


def roughness(times: Floats, values: Floats) -> Floats:
    """How far each value lies from the line between its neighbours, as a root mean square.

    For a smooth curve with independent errors, it is their standard deviation.
    """
    later = (times[1:-1] - times[:-2]) / (times[2:] - times[:-2])
    off = (1 - later) * values[..., :-2] + later * values[..., 2:] - values[..., 1:-1]
    return np.sqrt((off**2 / (1 + later**2 + (1 - later) ** 2)).mean(axis=-1))


def _of_column(heading: str, column: Floats, least: float) -> Iterator[tuple[str, Floats]]:
    count = column.shape[1]
    # These tell the height and length of cycles, even where chance has put them out of step.
    yield f"the mean of {heading}", column.mean(axis=1)
    yield f"the spread of {heading}", np.log(column.std(axis=1) + least)
    for apart in np.unique(np.geomspace(1, max(count // 2, 1), 8).round().astype(int)):
        if apart < count:
            changes = np.sqrt(((column[:, apart:] - column[:, :-apart]) ** 2).mean(axis=1))
            yield f"the change of {heading} over {apart} rows", np.log(changes + least)


def _correlation(a: Floats, b: Floats) -> Floats:
    a, b = (x - x.mean(axis=1, keepdims=True) for x in (a, b))
    return (a * b).mean(axis=1) / (a.std(axis=1) * b.std(axis=1) + 1e-20)
