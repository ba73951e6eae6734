"""What every run of an experiment does."""

import dataclasses
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.errors import InputError, brief
from mesa_predprey.experiments.sweeps.planning.maps import Map
from mesa_predprey.experiments.sweeps.planning.observations import Measurement, Snapshots
from mesa_predprey.experiments.sweeps.planning.points import Point, arguments
from mesa_predprey.files.tabular.tables import located


class Run(NamedTuple):
    point: Point
    replicate: int
    seed: int


class Observed(NamedTuple):
    """A model at the end of its run, and what was taken on the way, by name and step."""

    model: PredPreyModel
    measurements: dict[str, dict[int, Any]]
    snapshots: dict[str, dict[int, NDArray[Any]]]


@dataclasses.dataclass(frozen=True)
class Protocol:
    model: type[PredPreyModel]
    steps: int
    every: int
    fields: Mapping[str, Map]
    measurements: Mapping[str, Measurement]
    snapshots: Snapshots | None
    keeps_series: bool = True  # or else a run gives one row, with its last measurements

    @property
    def code(self) -> list[Any]:
        """The model's class, and what the measurements call."""
        return [self.model, *(measurement.of for measurement in self.measurements.values())]

    def snapshots_of(self, replicate: int) -> Snapshots | None:
        return self.snapshots if self.snapshots and replicate < self.snapshots.replicates else None

    def start(self, run: Run) -> PredPreyModel:
        """The model at step 0."""
        model: Any = self.model(**arguments(run.point.values), rng=run.seed)
        if self.fields:
            with located(" and ".join(field.name for field in self.fields.values())):
                model.set_fields({name: self.fields[name].values for name in sorted(self.fields)})
        return model

    def carry_out(self, run: Run) -> Observed:
        """Run the model to its end, pausing wherever something is to be taken."""
        model, snapshots = self.start(run), self.snapshots_of(run.replicate)
        observed = Observed(model, {name: {} for name in self.measurements}, {})
        schedules = [each.at for each in (*self.measurements.values(), snapshots) if each]
        for pause in sorted({self.steps}.union(*(at.steps for at in schedules))):
            model.run(pause - model.steps)
            step = model.steps
            is_last = step >= self.steps or not model.running
            for name, measurement in self.measurements.items():
                if measurement.at.is_due(step, is_last):
                    observed.measurements[name][step] = _storable(name, measurement.take(model))
            if snapshots and snapshots.at.is_due(step, is_last):
                for name in snapshots.fields:
                    observed.snapshots.setdefault(name, {})[step] = model.fields[name]
            if is_last:
                break
        return observed


def _storable(name: str, value: Any) -> Any:
    if value is None or isinstance(value, str) or type(value) is float:
        return value
    array = np.array(value)  # a copy, as the model may go on to change it
    if array.ndim > 1 or array.dtype.kind not in "biufU":
        raise InputError(
            f"The measurement {name!r} must give a number, a string or a 1-D array, "
            f"not {brief(value)}."
        )
    return array if array.ndim else array.item()
