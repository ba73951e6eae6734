"""experiment.json: what a result folder holds, and whether a sweep may add to it."""

import hashlib
import json
import re
import warnings
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from mesa_predprey import papers
from mesa_predprey.errors import InputError, brief
from mesa_predprey.experiments.sweeps.planning.experiment import Experiment
from mesa_predprey.experiments.sweeps.planning.maps import Map
from mesa_predprey.experiments.sweeps.planning.observations import Measurement
from mesa_predprey.experiments.sweeps.planning.points import RESOURCES, Point, key_of, stored
from mesa_predprey.experiments.sweeps.storage.fingerprints import (
    function_fingerprint,
    is_same_code,
    model_fingerprint,
)
from mesa_predprey.experiments.sweeps.storage.layout import KEY
from mesa_predprey.files.provenance import versions
from mesa_predprey.reactions import carried
from mesa_predprey.reactions.model import ReactionModel

Manifest: TypeAlias = dict[str, Any]

FILE_NAME = "experiment.json"
FORMAT = "mesa-predprey sweep"
FORMAT_VERSION = 2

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
_SNAPSHOT_KINDS = {"fields": list, "at": list, "replicates": int}
# What gives the results their labels. Each has a checksum, so that an edit can be named.
SEALED = tuple(name for name in _KINDS if name not in ("model_code", "versions"))
_QUOTED_DIGEST = re.compile(r"'[0-9a-f]{16}")
_NO_CODE = "4f53cda18c2baa0c"  # the fingerprint of a model with no method of a user's


def describe(experiment: Experiment) -> Manifest:
    """The experiment as plain data."""
    protocol, snapshots = experiment.protocol, experiment.protocol.snapshots
    return {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        "versions": versions(),
        "model": protocol.model.name,
        "model_code": model_fingerprint(
            protocol.model, [m.of for m in protocol.measurements.values()]
        ),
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
        **_declaration(protocol.model),
    }


def read_manifest(folder: Path) -> Manifest:
    """The manifest of a result folder, or an InputError."""
    path = folder / FILE_NAME
    if not path.is_file() and (folder / "study.json").is_file():
        raise InputError(f"{folder} holds a study, not a sweep. Its tables are its CSV files.")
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
        is_sound = _is_sound(manifest)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Make it readable.") from error
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise damaged from None
    if not is_sound:
        raise damaged
    return manifest


def sealed(manifest: Manifest) -> Manifest:
    return manifest | {"checksums": {name: digest(manifest[name]) for name in SEALED}}


def digest(data: Any) -> str:
    """It follows the values, not the way in which an editor lays JSON out or spells numbers.

    Stored folders are checked by it, so it must never change.
    """

    def number(text: str) -> float:
        return int(value) if (value := float(text)).is_integer() else value

    plain = json.loads(json.dumps(data), parse_float=number)
    return hashlib.sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()[:16]


def settings_of(manifest: Manifest) -> dict[str, Any]:
    """What all runs share, in the short form that each run's file holds."""
    return {
        **{name: manifest[name] for name in ("steps", "seed", "every")},
        "fields": digest({name: field["map"] for name, field in manifest["fields"].items()}),
        "measurements": digest(manifest["measurements"]),
        "snapshots": digest(manifest["snapshots"]),
        "defaults": {k: v for k, v in manifest["defaults"].items() if k not in RESOURCES},
        **({carried.KEY: rules_of(manifest)} if carried.KEY in manifest else {}),
    }


def point_of(entry: dict[str, Any]) -> Point:
    """An entry of "points", for its key and seeds: its maps are without their values."""
    values = {
        name: Map(np.empty((0, 0)), v["map"], v["name"]) if isinstance(v, dict) else v
        for name, v in entry["values"].items()
    }
    return Point(entry["key"], values, entry["label"], int(entry["key"].partition("r")[2] or 0))


def has_own_key(entry: dict[str, Any]) -> bool:
    return entry["key"].partition("r")[0] == key_of(point_of(entry).values)


def is_of_a_paper(manifest: Manifest) -> bool:
    """Whether the model is one of ours, whose defaults and habits are known."""
    has_own_rules = carried.KEY in manifest or not manifest["model_code"].startswith(_NO_CODE)
    return manifest["model"] in papers.MODELS and not has_own_rules


def extended(old: Manifest, new: Manifest, folder: Path) -> Manifest:
    """The manifest once `new` has joined `old`. It may add replicates and points, nothing else."""
    with_code = has_same_python(old, new)
    there, here = _essentials(old, new, with_code), _essentials(new, old, with_code)
    check_alike(old, new, there, here, folder, "experiment")
    keys = {point["key"] for point in new["points"]}
    for point in old["points"]:
        if point["key"] not in keys:
            values = ", ".join(f"{k} = {brief(v)}" for k, v in point["values"].items())
            raise another_experiment(folder, f"this one lacks its point ({values or 'defaults'})")
    warn_of_other_code(old, new, folder)
    first = {key: old[key] for key in ("version", "versions", "model_code", "measurements")}
    return new | first | {"replicates": max(old["replicates"], new["replicates"])}


def check_alike(
    old: Manifest, new: Manifest, there: Manifest, here: Manifest, folder: Path, what: str
) -> None:
    """Refuse other reactions, or other essentials `there` than `here`."""
    if old["model"] == new["model"] and rules_of(old) != rules_of(new):
        raise another_experiment(folder, "its model has other reactions", what)
    for name in there | here:
        if there.get(name) != here.get(name):
            was, now = (brief(side[name]) if name in side else "absent" for side in (there, here))
            digests = _QUOTED_DIGEST.findall(was), _QUOTED_DIGEST.findall(now)
            if all(digests) and digests[0] != digests[1]:  # they would tell a reader nothing
                raise another_experiment(folder, f"there is a change in {name}", what)
            raise another_experiment(folder, f"{name} is {was} there and {now} here", what)


def warn_of_other_code(old: Manifest, new: Manifest, folder: Path) -> None:
    release = old["versions"].get("mesa-predprey")
    if release != new["versions"]["mesa-predprey"]:
        _warn_of_mixture(folder, f"mesa-predprey {release}")
    elif has_same_python(old, new) and not is_same_code(old["model_code"], new["model_code"]):
        _warn_of_mixture(folder, f"other code in {new['model']}")


def has_same_python(old: Manifest, new: Manifest) -> bool:
    """With another version of Python, all code has other fingerprints."""
    first, second = (str(each["versions"].get("python")).split(".")[:2] for each in (old, new))
    return first == second


def _is_sound(manifest: Manifest) -> bool:
    """Whether all is of the right kind. It may also raise, as for a missing entry."""
    if not all(isinstance(manifest[key], kind) for key, kind in _KINDS.items()):
        return False
    snapshots, points = manifest["snapshots"], manifest["points"]
    values = [value for point in points for value in point["values"].values()]
    maps = [*manifest["fields"].values(), *(value for value in values if isinstance(value, dict))]
    return (
        isinstance(manifest.get("checksums", {} if manifest["version"] == 1 else None), dict)
        and isinstance(rules_of(manifest), str)
        and min(manifest["every"], manifest["replicates"]) > 0
        and all(isinstance(name, str) for name in snapshots.get("fields", []))
        and all(KEY.fullmatch(p["key"]) and isinstance(p["label"], str | None) for p in points)
        and all(isinstance(each["map"], str) and "name" in each for each in maps)
        and all(isinstance(each["at"], list) for each in manifest["measurements"].values())
        and (not snapshots or all(isinstance(snapshots[k], v) for k, v in _SNAPSHOT_KINDS.items()))
    )


def _declaration(model: type) -> dict[str, Any]:
    return {carried.KEY: carried.as_data(model.network)} if issubclass(model, ReactionModel) else {}


def rules_of(manifest: Manifest) -> str:
    return manifest[carried.KEY]["rules"] if carried.KEY in manifest else ""


def _described(measurement: Measurement) -> dict[str, Any]:
    if isinstance(measurement.of, str):
        return {"of": measurement.of, "at": measurement.at.stored()}
    return {"code": function_fingerprint(measurement.of), "at": measurement.at.stored()}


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


def another_experiment(folder: Path, difference: str, what: str = "experiment") -> InputError:
    return InputError(
        f"{folder} holds another {what}: {difference}. Choose a new folder (with --out, or out= in "
        "Python), or delete this one."
    )


def _warn_of_mixture(folder: Path, origin: str) -> None:
    warnings.warn(
        f"{folder} was begun with {origin}, and its finished runs are kept. "
        "If results may have changed since, choose a new folder.",
        stacklevel=2,
    )
