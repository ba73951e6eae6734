"""The points of an experiment: each row of the design, with each combination of listed values."""

import itertools
import math
import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Sized
from typing import Any

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.errors import InputError, brief
from mesa_predprey.experiments.sweeps.planning.design_rows import DesignRow, file_rows, listed_rows
from mesa_predprey.experiments.sweeps.planning.maps import Map, MapReader, is_map, path_from
from mesa_predprey.experiments.sweeps.planning.points import Point, make_point
from mesa_predprey.experiments.sweeps.planning.ranges import Range, parse_range, sample
from mesa_predprey.experiments.sweeps.planning.settings import MOST_POINTS, check_points, is_series
from mesa_predprey.files.study_files import OWN_SETTINGS
from mesa_predprey.files.tabular.tables import located


def design_points(
    model: type[PredPreyModel],
    preset: Mapping[str, Any],
    parameters: Mapping[str, Any],
    design: Any,
    *,
    replicates: int,
    seed: int,
    maps: MapReader,
    fields: Sequence[Map],
) -> list[Point]:
    """Every point, validated. Maps set the grid's size, even over a preset's."""
    axes: dict[str, list[Any]] = {}
    sampled: list[Range] = []
    refuse_settings(model, parameters, *OWN_SETTINGS["sweep"])
    for name, given in parameters.items():
        axis = axis_of(model.declaration(name), given, maps)
        if isinstance(axis, Range):
            sampled.append(axis)
        else:
            axes[name] = axis
    rows = _rows(model, design, sampled, seed, maps)
    check_points(len(rows) * math.prod(map(len, axes.values())), replicates)
    base = {name: value_of(model.declaration(name), v, maps) for name, v in preset.items()}
    varied = [name for name, axis in axes.items() if len(axis) > 1]
    points: list[Point] = []
    earlier = Counter[str]()
    for row in rows:
        with located(row.place):
            own = {k: value_of(model.declaration(k), v, maps) for k, v in row.values.items()}
            if twice := [name for name in varied if name in own]:
                raise InputError(f"{twice[0]} is varied in parameters too. Keep one of the two.")
        places: dict[str, str] = {}
        for combination in itertools.product(*axes.values()):
            given = dict(zip(axes, combination, strict=True)) | own
            place = place_of(row.place, {name: given[name] for name in varied})
            with located(place):
                values = base | map_size(model, given, fields) | given
                point = make_point(model, values, row.label)
                if point.key in places:
                    raise InputError(
                        f"this repeats {places[point.key]}, and would give the same runs. "
                        "Remove one, and set replicates for more runs of a point."
                    )
            places[point.key] = place
            # Samples for sensitivity analysis repeat rows, and need a result for each.
            points.append(point.repeated(earlier[point.key]) if earlier[point.key] else point)
            earlier[point.key] += 1
    return points


def refuse_settings(model: type[PredPreyModel], parameters: Iterable[str], *more: str) -> None:
    """In a file, a setting that stands below [parameters] becomes one of them."""
    for name in parameters:
        if (
            name in ("seed", "rng", "steps", "preset", "fields", *more)
            and name not in model.declarations
        ):
            raise InputError(
                f"{name} is not a parameter. Give {'seed' if name == 'rng' else name} as a "
                "setting; in a file, above the line [parameters]."
            )


def axis_of(parameter: Parameter, given: Any, maps: MapReader) -> list[Any] | Range:
    """The values that are `given` for a parameter, or a range that is left to be sampled."""
    if isinstance(given, Mapping) and not is_map(given):
        span = parse_range(parameter, given)
        return span.spaced(span.count) if span.count else span
    if not is_series(given):
        return [value_of(parameter, given, maps)]
    if isinstance(given, Sized):
        check_points(len(given))
    values = list(itertools.islice(given, MOST_POINTS + 1))
    if not values:
        raise InputError(f"{parameter.name} has an empty list of values. Give at least one.")
    return [value_of(parameter, value, maps) for value in values]


def value_of(parameter: Parameter, given: Any, maps: MapReader) -> Any:
    if parameter.per_site and is_map(given):
        return maps.read(parameter.name, given)
    if parameter.per_site and is_series(given):
        raise InputError(
            f"A value of {parameter.name} must be a number, a file or a 2-D NumPy array, "
            f"not {brief(given)}."
        )
    return parameter.validate(given)


def _rows(
    model: type[PredPreyModel], design: Any, sampled: list[Range], seed: int, maps: MapReader
) -> list[DesignRow]:
    if isinstance(design, Mapping):
        points = sample(design, sampled, seed)
        return [DesignRow(values, place_of("", values)) for values in points]
    if sampled:
        raise InputError(
            f"The range of {sampled[0].parameter.name} lacks a count. Add one, or sample it "
            "with design = { method = 'sobol', points = 64 }."
        )
    if design is None:
        return [DesignRow({})]
    if isinstance(design, str | os.PathLike):
        return file_rows(model, path_from(maps.folder, design))
    return listed_rows(model, design)


def place_of(row: str, values: Mapping[str, Any]) -> str:
    spelled = [f"{k} = {v.name if isinstance(v, Map) else v}" for k, v in values.items()]
    return ", ".join(filter(None, [row, *spelled]))


def map_size(
    model: type[PredPreyModel], values: Mapping[str, Any], fields: Sequence[Map]
) -> dict[str, int]:
    maps = [*(value for value in values.values() if isinstance(value, Map)), *fields]
    if not maps or not {"width", "height"} <= model.declarations.keys():
        return {}
    width, height = maps[0].values.shape
    size = {"width": width, "height": height}
    wanted = values.get("width", width), values.get("height", height)
    for landscape in maps:
        if landscape.values.shape != wanted:
            found = " × ".join(map(str, landscape.values.shape))
            raise InputError(
                f"{landscape.name} is {found} sites, but the grid is {wanted[0]} × {wanted[1]} "
                "(width × height). Make them agree."
            )
    return size
