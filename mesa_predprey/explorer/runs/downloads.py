"""The files that a visitor can take away."""

import json
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from mesa_predprey.drawing.pixels import enlarged, png_bytes
from mesa_predprey.errors import InputError, unknown
from mesa_predprey.explorer.runs.repeats import Repeats
from mesa_predprey.explorer.runs.stage import Stage
from mesa_predprey.explorer.setups.settings import Landscape, fields_in
from mesa_predprey.explorer.setups.sources import origin_of
from mesa_predprey.explorer.views.populations import SIDES
from mesa_predprey.files.safe_csv import csv_parts

_PICTURE_SIDE = 1024
_KINDS = ("csv", "png", "py", "ckpt", "model", "runs", "experiment", "model of runs")


def download(kind: str, stage: Stage, repeats: Repeats | None) -> tuple[str, bytes]:
    """A file's name and content."""
    run, stem = stage.run, stage.name or stage.cls.name
    side = f"-{SIDES[stage.side]}" if len(stage.runs) > 1 else ""
    name = f"{stem}{side}-step-{run.model.steps}.{kind}"
    if kind == "csv":
        return name, b"".join(csv_parts(run.model.datacollector.get_model_vars_dataframe()))
    if kind == "png":
        return name, png_bytes(enlarged(stage.picture(), _PICTURE_SIDE))
    if kind == "py":
        return name, run.journal.script().encode()
    if kind == "ckpt":
        with tempfile.TemporaryDirectory() as folder:
            run.model.save(file := Path(folder, "run.ckpt"))
            return name, file.read_bytes()
    owner = {"model": stage, "model of runs": repeats}.get(kind)  # the rules may have been edited
    if owner and (source := origin_of(owner.cls).file):
        return source[0], source[1].encode()
    if kind == "runs" and repeats:
        return f"{stem}-runs.csv", b"".join(csv_parts(repeats.table().set_index("step")))
    if kind == "experiment" and repeats:
        return f"{stem}-experiment.toml", experiment_text(repeats).encode()
    raise (
        InputError("There is no such file yet.")
        if kind in _KINDS
        else unknown("file", kind, _KINDS)
    )


def experiment_text(repeats: Repeats) -> str:
    """The experiment file from which `predprey sweep` makes the very same runs."""
    cls, origin = repeats.cls, origin_of(repeats.cls)
    if not origin.name:
        raise InputError(f"An experiment file can name {cls.__name__} only once it is in a file.")
    parameters = {
        name: value
        for name, value in repeats.settings.items()
        if name in cls.declarations and not np.array_equal(value, cls.declarations[name].default)
    }
    if repeats.along:
        parameters[repeats.along.name] = repeats.along.values
    for name, value in parameters.items():
        if isinstance(value, np.ndarray):
            raise InputError(f"{name} is a map that is in no file. Open it as a landscape first.")
    fields = fields_in(cls, repeats.settings)
    beside = [
        each.file
        for each in (*parameters.values(), *fields.values())
        if isinstance(each, Landscape)
    ]
    beside += [origin.file[0]] if origin.file else []
    # TOML promises no more than 64 bits, and a seed may also be text.
    seed = repeats.seed if repeats.seed < 2**63 else str(repeats.seed)
    head = {"version": 1, "model": origin.name, "steps": repeats.steps, "seed": seed}
    lines = ["# predprey sweep THIS_FILE --out results"]
    lines += [f"# Put {_value(file)} beside it." for file in beside]
    lines += _entries(head | {"replicates": repeats.replicates})
    for title, table in {"parameters": parameters, "fields": fields}.items():
        lines += ["", f"[{title}]", *_entries(table)] * bool(table)
    return "\n".join([*lines, ""])


def _entries(table: Mapping[str, Any]) -> list[str]:
    keys = [key if re.fullmatch(r"[\w-]+", key, re.ASCII) else _value(key) for key in table]
    return [f"{key} = {_value(value)}" for key, value in zip(keys, table.values(), strict=True)]


def _value(value: Any) -> str:
    if isinstance(value, Landscape):
        return f"{{ {', '.join(_entries({'file': value.file, **value.options}))} }}"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
