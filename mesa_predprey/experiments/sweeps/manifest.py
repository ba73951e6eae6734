"""experiment.json: what a result folder holds, and whether a sweep may add to it."""

import json
import warnings
from pathlib import Path
from typing import Any, TypeAlias

from mesa_predprey.core.errors import InputError, brief
from mesa_predprey.core.provenance import versions
from mesa_predprey.experiments.sweeps.experiment import Experiment
from mesa_predprey.experiments.sweeps.fingerprints import function_fingerprint, model_fingerprint
from mesa_predprey.experiments.sweeps.observations import Measurement
from mesa_predprey.experiments.sweeps.points import RESOURCES, stored

Manifest: TypeAlias = dict[str, Any]

FILE_NAME = "experiment.json"
FORMAT = "mesa-predprey sweep"
FORMAT_VERSION = 1

_KINDS = {
    "model": str,
    "model_code": str,
    "steps": int,
    "seed": int,
    "every": int,
    "replicates": int,
    "fields": dict,
    "measurements": dict,
    "snapshots": dict,
    "defaults": dict,
    "points": list,
    "versions": dict,
}


def describe(experiment: Experiment) -> Manifest:
    """The experiment as plain data."""
    protocol, snapshots = experiment.protocol, experiment.protocol.snapshots
    return {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        "versions": versions(),
        "model": protocol.model.name,
        "model_code": model_fingerprint(protocol.model),
        "steps": protocol.steps,
        "seed": experiment.seed,
        "every": protocol.every,
        "replicates": experiment.replicates,
        "fields": {name: stored(field) for name, field in protocol.fields.items()},
        "measurements": {name: _described(m) for name, m in protocol.measurements.items()},
        "snapshots": vars(snapshots) | {"fields": [*snapshots.fields], "at": snapshots.at.stored()}
        if snapshots
        else {},
        "defaults": {name: p.default for name, p in protocol.model.declarations.items()},
        "points": [
            {"key": p.key, "label": p.label, "values": {k: stored(v) for k, v in p.values.items()}}
            for p in experiment.points
        ],
    }


def read_manifest(folder: Path) -> Manifest:
    """The manifest of a result folder, or an InputError."""
    path = folder / FILE_NAME
    if not path.is_file():
        raise InputError(f"{folder} holds no sweep: it has no {FILE_NAME}. Check the path.")
    damaged = InputError(f"{path} is damaged, or is not from a sweep. Restore it from a copy.")
    try:
        manifest = json.loads(path.read_bytes())
        if manifest["format"] != FORMAT:
            raise damaged
        if manifest["version"] > FORMAT_VERSION:
            raise InputError(
                f"{folder} is in format version {manifest['version']}, and this release reads "
                f"up to {FORMAT_VERSION}. Upgrade mesa-predprey."
            )
        is_sound = all(isinstance(manifest[key], kind) for key, kind in _KINDS.items()) and all(
            point["key"].isalnum() and isinstance(point["values"], dict) and "label" in point
            for point in manifest["points"]
        )
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise damaged from None
    if not is_sound:
        raise damaged
    return manifest


def extended(old: Manifest, new: Manifest, folder: Path) -> Manifest:
    """The manifest once `new` has joined `old`. It may add replicates and points, nothing else."""
    same_python = _python(old) == _python(new)  # otherwise all code has other fingerprints
    there, here = _essentials(old, new, same_python), _essentials(new, old, same_python)
    for name in there | here:
        if there.get(name) != here.get(name):
            values = f"{brief(there.get(name))} there and {brief(here.get(name))} here"
            raise _another_experiment(folder, f"{name} is {values}")
    keys = {point["key"] for point in new["points"]}
    for point in old["points"]:
        if point["key"] not in keys:
            values = ", ".join(f"{k} = {brief(v)}" for k, v in point["values"].items())
            raise _another_experiment(folder, f"this one lacks its point ({values or 'defaults'})")
    release = old["versions"].get("mesa-predprey")
    if release != new["versions"]["mesa-predprey"]:
        _warn_of_mixture(folder, f"mesa-predprey {release}")
    elif same_python and old["model_code"] != new["model_code"]:
        _warn_of_mixture(folder, f"other code in {new['model']}")
    first = {key: old[key] for key in ("versions", "model_code", "measurements")}
    return new | first | {"replicates": max(old["replicates"], new["replicates"])}


def _described(measurement: Measurement) -> dict[str, Any]:
    if isinstance(measurement.of, str):
        return {"of": measurement.of, "at": measurement.at.stored()}
    return {"code": function_fingerprint(measurement.of), "at": measurement.at.stored()}


def _python(manifest: Manifest) -> list[str]:
    return str(manifest["versions"].get("python")).split(".")[:2]


def _essentials(manifest: Manifest, other: Manifest, with_code: bool) -> dict[str, Any]:
    """What must not change, under the names that a message gives it."""
    essentials = {key: manifest[key] for key in ("model", "steps", "seed", "every", "snapshots")}
    for name, field in manifest["fields"].items():
        essentials[f"the starting field {name}"] = field["map"]
    for name, measurement in manifest["measurements"].items():
        compared = {k: v for k, v in measurement.items() if with_code or k != "code"}
        essentials[f"the measurement {name}"] = compared
    for name, default in manifest["defaults"].items():
        if name in other["defaults"] and name not in RESOURCES:
            essentials[f"the default of {name}"] = default
    return essentials


def _another_experiment(folder: Path, difference: str) -> InputError:
    return InputError(f"{folder} holds another experiment: {difference}. Choose a new folder.")


def _warn_of_mixture(folder: Path, origin: str) -> None:
    warnings.warn(
        f"{folder} was begun with {origin}, and its finished runs are kept. "
        "If results may have changed since, choose a new folder.",
        stacklevel=2,
    )
