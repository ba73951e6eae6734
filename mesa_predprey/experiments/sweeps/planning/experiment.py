"""An experiment, checked as a whole before any of it runs."""

import dataclasses
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from mesa_predprey.catalogue.lookup import find_model
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.declarations.seeds import resolve_seed
from mesa_predprey.errors import InputError, unknown
from mesa_predprey.experiments.sweeps.planning.designs import design_points
from mesa_predprey.experiments.sweeps.planning.maps import Map, MapReader
from mesa_predprey.experiments.sweeps.planning.observations import (
    parse_measurements,
    parse_snapshots,
)
from mesa_predprey.experiments.sweeps.planning.points import Point
from mesa_predprey.experiments.sweeps.planning.protocol import Protocol, Run
from mesa_predprey.experiments.sweeps.planning.settings import (
    MOST_RUNS,
    MOST_STEPS,
    table_of,
    whole_number,
)


@dataclasses.dataclass(frozen=True)
class Experiment:
    protocol: Protocol
    points: list[Point]
    replicates: int
    seed: int

    def runs(self, skipped: Sequence[int] = ()) -> Iterator[Run]:
        """Replicate by replicate, so that an unfinished sweep covers the whole design.

        `skipped` says of each, in that order, whether to leave it out.
        """
        flags = iter(skipped)
        for replicate in range(self.replicates):
            for point in self.points:
                if not next(flags, False):
                    yield Run(point, replicate, point.seed(self.seed, replicate))


def plan(
    folder: Path,
    model: Any,
    *,
    parameters: Any = None,
    design: Any = None,
    preset: Any = None,
    steps: Any = None,
    replicates: Any = 1,
    seed: Any = None,
    every: Any = 1,
    fields: Any = None,
    measurements: Any = None,
    snapshots: Any = None,
) -> Experiment:
    """Check the settings of `sweep`. The files that they name are relative to `folder`."""
    cls = find_model(model, relative_to=folder)
    chosen = None if preset is None else cls.preset(preset)
    if steps is None:
        steps = chosen.steps if chosen else cls.default_steps
    steps = whole_number("steps", steps, 0, MOST_STEPS)
    replicates = whole_number("replicates", replicates, 1, MOST_RUNS)
    seed, maps = resolve_seed(seed), MapReader(folder)
    protocol = Protocol(
        model=cls,
        steps=steps,
        every=whole_number("every", every, 1),
        fields=starting_fields(cls, fields, maps),
        measurements=parse_measurements(measurements, steps),
        snapshots=parse_snapshots(snapshots, steps),
    )
    points = design_points(
        cls,
        chosen.parameters if chosen else {},
        table_of("parameters", parameters),
        design,
        replicates=replicates,
        seed=seed,
        maps=maps,
        fields=list(protocol.fields.values()),
    )
    experiment = Experiment(protocol, points, replicates, seed)
    if protocol.fields or protocol.measurements or protocol.snapshots:
        _try_on_a_model(protocol, next(experiment.runs()))
    return experiment


def starting_fields(model: type[PredPreyModel], fields: Any, maps: MapReader) -> dict[str, Map]:
    if table_of("fields", fields) and not hasattr(model, "set_fields"):
        raise InputError(f"{model.name} has no grid, so it takes no starting fields. Remove them.")
    return {name: maps.read(name, given) for name, given in table_of("fields", fields).items()}


def _try_on_a_model(protocol: Protocol, run: Run) -> None:
    """Find the mistakes that only a built model shows, and that would fail every run."""
    try:
        model = protocol.start(run)
    except InputError:
        raise
    except Exception:
        return  # this run will be recorded as failed, and the others may do well
    for name in protocol.snapshots.fields if protocol.snapshots else ():
        if name not in list(model.fields):
            raise unknown("field in snapshots:", name, model.fields)
    attributes = [name for name in dir(model) if not name.startswith("_")]
    for name, measurement in protocol.measurements.items():
        if name in model.datacollector.model_vars:
            raise InputError(
                f"The model collects {name!r} already. Remove the measurement, or rename it."
            )
        if isinstance(measurement.of, str) and measurement.of not in attributes:
            nearest = str(unknown("attribute", measurement.of, attributes)).partition(" Choose")[0]
            raise InputError(f"{nearest} A measurement is an attribute or a function of the model.")
