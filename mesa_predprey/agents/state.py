"""A world as plain data, for checkpoints and copies.

Chains and indexes are not stored. No rule can tell their order, so they are made anew.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.agents.world import World

VERSION = 1


def read(world: World) -> dict[str, Any]:
    """A copy of the agents by species, of the layers and of the tallies."""
    with world.lock:
        return _read(world)


def _read(world: World) -> dict[str, Any]:
    species = {}
    for kind, cls in enumerate(world.classes):
        rows = world.living_rows(kind)
        species[cls.species] = {
            "unique_id": world.column("id")[rows],
            "places": world.model._places_of(rows),
            "traits": {name: world.column(t.column)[rows] for name, t in cls._declares.items()},
        }
    return {
        "version": VERSION,
        "last_id": world.table.last_id[0],
        "species": species,
        "layers": {name: np.array(values) for name, values in vars(world.layers).items()},
        "tallies": {name: np.array(values) for name, values in vars(world.tallies).items()},
    }


def checked(world: World, stored: Mapping[str, Any]) -> Mapping[str, Any]:
    """`stored`, or a ValueError if compiled code could not trust it or the classes have changed."""
    if stored["version"] != VERSION:
        raise ValueError(f"its agents are in version {stored['version']!r} of their format")
    _check_names("species", stored["species"], [cls.species for cls in world.classes])
    for group in ("layers", "tallies"):
        own = vars(getattr(world, group))
        _check_names(group, stored[group], own)
        for name, values in own.items():
            _check_array(name, stored[group][name], np.asarray(values).dtype, values.shape)
    sample = world.model._places_of(np.empty(0, np.intp))
    for cls in world.classes:
        agents = stored["species"][cls.species]
        count = len(agents["unique_id"])
        _check_array("unique_id", agents["unique_id"], np.int64, (count,))
        _check_array("places", agents["places"], sample.dtype, (count, *sample.shape[1:]))
        _check_names(f"traits of {cls.species}", agents["traits"], cls._declares)
        for name, trait in cls._declares.items():
            _check_array(name, agents["traits"][name], trait.kind, (count,))
    ids, last = _of_all(world, stored, "unique_id"), stored["last_id"]
    if type(last) is not int or not 0 <= last < 2**62:
        raise ValueError("last_id is not a count")
    if len(ids) and not (ids.min() >= 1 and ids.max() <= last and len(np.unique(ids)) == len(ids)):
        raise ValueError("the agents' ids are not distinct numbers from 1 to last_id")
    world.model._check_stored_places(_of_all(world, stored, "places"))
    return stored


def write(world: World, stored: Mapping[str, Any]) -> None:
    """Replace all agents, layers and tallies by sound data."""
    table, ids = world.table, _of_all(world, stored, "unique_id")
    table.clear()
    world.place.clear()
    table.add_many(0, len(ids))
    order = np.argsort(ids)
    rows, start = np.argsort(order) + 1, 0
    for kind, cls in enumerate(world.classes):
        agents = stored["species"][cls.species]
        own = rows[start : (start := start + len(agents["unique_id"]))]
        world.column("id")[own], world.column("kind")[own] = agents["unique_id"], kind
        for name, trait in cls._declares.items():
            world.column(trait.column)[own] = agents["traits"][name]
        table.heads[kind] = len(own)
    table.last_id[0] = stored["last_id"]
    world.model._settle(slice(1, len(ids) + 1), _of_all(world, stored, "places")[order])
    for group in ("layers", "tallies"):
        for name, values in vars(getattr(world, group)).items():
            np.asarray(values)[:] = stored[group][name]
    world.is_edited = False


def _of_all(world: World, stored: Mapping[str, Any], key: str) -> NDArray[Any]:
    return np.concatenate([stored["species"][cls.species][key] for cls in world.classes])


def _check_names(what: str, stored: Any, declared: Any) -> None:
    if set(stored) != set(declared):
        raise ValueError(
            f"it has the {what} {sorted(stored)}, and the model now declares {sorted(declared)}"
        )


def _check_array(name: str, array: Any, dtype: Any, shape: Any) -> None:
    if not isinstance(array, np.ndarray) or (array.dtype, array.shape) != (np.dtype(dtype), shape):
        raise ValueError(f"{name} is not an array of {np.dtype(dtype)} with shape {shape}")
    if array.dtype == bool and array.view(np.uint8).max(initial=0) > 1:
        raise ValueError(f"{name} holds what is neither true nor false")
