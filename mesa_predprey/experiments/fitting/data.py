"""The data of a fit, laid on the model's steps."""

import dataclasses
from collections.abc import Mapping
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.experiments.studies.conventions import Floats
from mesa_predprey.files.tabular.dates import date_of

_STEPS_DRAWN = 200
_FLOOR = 1e-4  # of a column's least value: what a run's zero counts as under relative errors


@dataclasses.dataclass(frozen=True, eq=False)
class Data:
    """`values[time, column]`, with NaN for a gap. Step 0 is at the time `start`.

    A run is compared with them as a *course*, `course[step, column]` at each of `steps`.
    """

    time: str
    columns: Mapping[str, str]  # the data's heading for each of the model's columns
    times: Floats
    values: Floats
    start: float
    time_per_step: float
    is_relative: bool
    is_dated: bool = False

    @cached_property
    def is_observed(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.values)

    @cached_property
    def positions(self) -> Floats:
        """The times in steps, which need not be whole."""
        exact = (self.times - self.start) / self.time_per_step
        return np.where(abs(exact - exact.round()) < 1e-6, exact.round(), exact)

    @cached_property
    def steps(self) -> NDArray[np.int64]:
        """Those that a run must report: around each time, and enough others for a picture."""
        below, above = np.floor(self.positions), np.ceil(self.positions)
        drawn = np.linspace(below[0], above[-1], _STEPS_DRAWN + 1).round()
        return np.unique(np.concatenate([below, above, drawn])).astype(np.int64)

    def spelt(self, time: float) -> str:
        return str(date_of(time)).removesuffix(" 00:00:00") if self.is_dated else f"{time:.10g}"

    def at_times(self, courses: Floats) -> Floats:
        """`courses[..., step, column]` at the data's times, on a straight line between steps."""
        below, above = (
            courses[..., np.searchsorted(self.steps, side(self.positions)), :]
            for side in (np.floor, np.ceil)
        )
        return below + (above - below) * (self.positions % 1)[:, None]

    def scaled(self, values: Floats) -> Floats:
        """`values[..., column]` on the scale on which errors add: logarithms, if relative."""
        if not self.is_relative:
            return values
        return np.log(np.maximum(values, _FLOOR * np.nanmin(self.values, axis=0)))

    def unscaled(self, values: Floats) -> Floats:
        return np.exp(values.clip(max=700)) if self.is_relative else values

    def measured(self, scaled: Floats, errors: Floats) -> Floats:
        """With errors added. If no datum is negative then none of these is, and 0 stays 0."""
        if self.is_relative or self.can_be_negative:
            return scaled + errors
        return np.where(scaled > 0, abs(scaled + errors), scaled)

    @cached_property
    def can_be_negative(self) -> bool:
        return bool(np.nanmin(self.values) < 0)

    def misses(self, courses: Floats) -> Floats:
        """The runs less the data on that scale, as [..., time, column], with 0 for a gap."""
        misses = self.scaled(self.at_times(courses)) - self.scaled(self.values)
        return np.where(self.is_observed, misses, 0.0)

    @cached_property
    def spreads(self) -> Floats:
        """Each column's standard deviation on that scale, or a stand-in if it is constant."""
        scaled = self.scaled(self.values)
        spreads, sizes = np.nanstd(scaled, axis=0), np.nanmax(abs(scaled), axis=0)
        return np.where(spreads > 1e-9 * sizes, spreads, 0.01 * np.where(sizes > 0, sizes, 1))
