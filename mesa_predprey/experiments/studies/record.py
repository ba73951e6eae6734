"""study.json: what a study's folder holds, and whether another call may go on with it."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from mesa_predprey.errors import InputError
from mesa_predprey.experiments.studies.space import Levels, Space
from mesa_predprey.experiments.sweeps.planning.experiment import Experiment
from mesa_predprey.experiments.sweeps.planning.points import RESOURCES, stored
from mesa_predprey.experiments.sweeps.planning.protocol import Protocol
from mesa_predprey.experiments.sweeps.planning.ranges import Range
from mesa_predprey.experiments.sweeps.storage import manifest
from mesa_predprey.reactions import carried

Record: TypeAlias = dict[str, Any]

FILE_NAME = "study.json"

_TABLES = ("versions", "parameters", "fields", "outputs", "defaults", "settings")


class Kind(NamedTuple):
    """A kind of study, the version of its folder, and the files that it writes beside its runs."""

    name: str
    version: int
    files: tuple[str, ...] = ()

    @property
    def format(self) -> str:
        return f"mesa-predprey {self.name}"


def describe(
    kind: Kind, space: Space, protocol: Protocol, seed: int, settings: Mapping[str, Any]
) -> Record:
    """The study as plain data."""
    whole = manifest.describe(Experiment(protocol, [], 1, seed))
    shared = ("versions", "model", "model_code", "steps", "seed", "fields", "defaults", carried.KEY)
    fixed = {name: stored(value) for name, value in space.point({}).values.items()}
    record = {
        "format": kind.format,
        "version": kind.version,
        **{name: whole[name] for name in shared if name in whole},
        "parameters": {f.parameter.name: _described(f) for f in space.factors} | fixed,
        "outputs": {
            name: output.get("of") or {"code": output["code"]}
            for name, output in whole["measurements"].items()
        },
        "settings": settings,
    }
    return json.loads(json.dumps(record))


def read_record(folder: Path) -> Record | None:
    """That of the study in `folder`, if one is there."""
    path = folder / FILE_NAME
    if not os.path.lexists(path):
        return None
    try:
        record = json.loads(path.read_bytes())
        is_sound = (
            all(isinstance(record[name], str) for name in ("format", "model", "model_code"))
            and all(isinstance(record[name], int) for name in ("version", "steps", "seed"))
            and all(isinstance(record[name], dict) for name in _TABLES)
            and isinstance(manifest.rules_of(record), str)
        )
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Make it readable.") from error
    except (ValueError, KeyError, TypeError, RecursionError):
        is_sound = False
    if not is_sound:
        raise InputError(f"{path} is damaged, or is not from a study. Restore it from a copy.")
    return record


def check_kind(old: Record, kind: Kind, folder: Path) -> None:
    if old["format"] != kind.format:
        other = old["format"].removeprefix("mesa-predprey ")
        raise InputError(f"{folder} holds a study of another kind ({other}). Choose a new folder.")
    if old["version"] > kind.version:
        raise InputError(
            f"{folder} is in format version {old['version']}, and this release reads up to "
            f"{kind.version}. Upgrade mesa-predprey."
        )


def check_same(old: Record, new: Record, folder: Path) -> None:
    """Raise InputError if `new` is another study, and warn if its code is another."""
    with_code = manifest.has_same_python(old, new)
    shared = (old["defaults"].keys() & new["defaults"].keys()) - set(RESOURCES)
    there, here = (
        _essentials(record, with_code)
        | {f"the default of {name}": record["defaults"][name] for name in sorted(shared)}
        for record in (old, new)
    )
    manifest.check_alike(old, new, there, here, folder, "study")
    manifest.warn_of_other_code(old, new, folder)


def runs_digest(record: Record) -> str:
    """What each file of runs names, so that one from another study shows. It must never change."""
    return manifest.digest([_essentials(record, with_code=True), manifest.rules_of(record)])


def _essentials(record: Record, with_code: bool) -> dict[str, Any]:
    """What must not change, under the names that a message gives it."""
    essentials = {name: record[name] for name in ("model", "steps", "seed")} | record["settings"]
    for name, value in record["parameters"].items():
        if name not in RESOURCES:
            essentials[f"the parameter {name}"] = _by_digest(value)
    for name, field in record["fields"].items():
        essentials[f"the starting field {name}"] = _by_digest(field)
    for name, output in record["outputs"].items():
        essentials[f"the output {name}"] = (
            output if with_code or isinstance(output, str) else "code"
        )
    return essentials


def _by_digest(value: Any) -> Any:
    """A map's file may be renamed."""
    if isinstance(value, list):
        return [_by_digest(level) for level in value]
    return value.get("map", value) if isinstance(value, dict) else value


def _described(factor: Range | Levels) -> Any:
    if isinstance(factor, Levels):
        return [stored(value) for value in factor.values]
    low, high = sorted((factor.start, factor.end))
    return {"from": low, "to": high} | ({"scale": "log"} if factor.logarithmic else {})
