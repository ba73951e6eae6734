"""Brush strokes on a model's fields."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.agents.models.grid import AgentGridModel
from mesa_predprey.core.bases.continuous import ContinuousModel
from mesa_predprey.core.bases.grids import MAX_DENSITY, AnimalGridModel, DensityModel, GridModel
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.declarations.arrays import checked_array
from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.errors import InputError, unknown

_RADIUS = Parameter(name="radius", default=0.05, meaning="", above=0, maximum=1)
_LEAST_DENSITY = 2000  # animals on the whole ring or torus, so that a stroke always shows


def paintable_fields(model: PredPreyModel) -> list[str]:
    """The species, the layers, and each field that is the map of a parameter."""
    if isinstance(model, ContinuousModel):
        return list(model.species_fields)
    if not isinstance(model, GridModel) or type(model).write_field is GridModel.write_field:
        return []
    maps = [name for name in model.field_names if is_map(model, name)]
    layers = model._layers if isinstance(model, AgentGridModel) else ()
    return [*model.species_fields, *layers, *maps]


def is_map(model: PredPreyModel, field: str) -> bool:
    return field in model.declarations and model.declarations[field].per_site


def paint(
    model: PredPreyModel,
    field: str,
    path: Sequence[Sequence[float]],
    *,
    radius: float = 0.05,
    erase: bool = False,
) -> None:
    """Add to a field, or clear it, within `radius` of a path, as the explorer's brush does.

    The path's points (x, y) run from (0, 0) at the lower left to (1, 1) at the upper right; a ring
    ignores y. `radius` is a share of the longer side. A rate's map goes to its highest value.
    """
    if field not in paintable_fields(model):
        raise unknown("field to paint", field, paintable_fields(model))
    points, radius = checked_array("path", path, maximum=1), _RADIUS.validate(radius)
    if points.ndim != 2 or points.shape[1] != 2 or not len(points):
        raise InputError(f"path has shape {points.shape}. Pass a list of points (x, y).")
    if isinstance(model, ContinuousModel):
        _paint_positions(model, field, points[:, : model.dimensions], radius, erase)
    elif isinstance(model, GridModel):
        _paint_sites(model, field, points, radius, erase)


def _paint_positions(
    model: ContinuousModel, species: str, path: NDArray[Any], radius: float, erase: bool
) -> None:
    animals, size = model.positions[species], model._extent[0]
    path, radius = path * size, radius * size
    if erase:
        model.set_positions(species, animals[~_near(animals, path, radius)])
        return
    # Fill up to a fixed density, since the strokes of one drag overlap.
    density = max(2 * model.starting_population(), _LEAST_DENSITY)
    spread = model.rng.random((density, model.dimensions)) * size
    newcomers = spread[_near(spread, path, radius)][_near(animals, path, radius).sum() :]
    model.set_positions(species, np.concatenate([animals, newcomers]))


def _paint_sites(
    model: GridModel, name: str, path: NDArray[Any], radius: float, erase: bool
) -> None:
    centres = np.indices(model.shape).reshape(2, -1).T + 0.5
    reach = max(radius * max(model.shape), math.sqrt(0.5))  # at least the site under the brush
    stroke = _near(centres, path * model.shape, reach).reshape(model.shape)
    field = model.fields[name].astype(float)
    if isinstance(model, DensityModel) and name in model.species_fields:
        field = np.nan_to_num(field).clip(0, MAX_DENSITY)  # as a runaway may have left it
    if is_map(model, name):
        declared = model.declarations[name]
        highest = (field.max() or 1) if declared.maximum is None else declared.maximum
        field[stroke] = (declared.minimum or 0) if erase else highest
    elif erase:
        field[stroke] = 0
    else:
        field[stroke] = np.maximum(field[stroke], _plenty(model, name))
        if _counts_heads(model, name):
            _make_room(model, name, field)
    model.set_field(name, field)


def _plenty(model: GridModel, name: str) -> float:
    """What a stroke puts on a site: enough to show, but no more with each stroke."""
    field = model.fields[name]
    if _counts_heads(model, name):
        return min(max(math.ceil(2 * field.mean()), 2), model._cell_capacity() or math.inf)
    if isinstance(model, DensityModel) or field.dtype.kind == "f":
        plenty = min(2 * field.mean(), 1.5 * field.max(), MAX_DENSITY)
        return plenty if field.mean() > 1e-3 else 0.5
    return max(field.max(), 1)


def _counts_heads(model: GridModel, name: str) -> bool:
    return isinstance(model, AnimalGridModel | AgentGridModel) and name in model.species_fields


def _make_room(model: GridModel, name: str, wanted: NDArray[Any]) -> None:
    room = (model._cell_capacity() or math.inf) - wanted
    for other in model.species_fields:
        if other != name:
            staying = np.minimum(model.fields[other], room)
            if (staying < model.fields[other]).any():
                model.set_field(other, staying)
            room -= staying


def _near(points: NDArray[Any], path: NDArray[Any], radius: float) -> NDArray[np.bool_]:
    """Which points lie within `radius` of the line through the path's corners."""
    low, high = path.min(axis=0) - radius, path.max(axis=0) + radius
    candidates = np.flatnonzero(((points >= low) & (points <= high)).all(axis=1))
    near = np.zeros(len(points), bool)
    for start, end in itertools.pairwise([path[0], *path]):
        offsets, along = points[candidates] - start, end - start
        share = np.clip((offsets * along).sum(axis=1) / ((along**2).sum() or 1), 0, 1)
        near[candidates] |= ((offsets - share[:, None] * along) ** 2).sum(axis=1) <= radius**2
    return near
