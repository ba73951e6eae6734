"""Whether the `--field` files that come with `--resume` are those that the run began with."""

import os
from collections.abc import Mapping
from typing import Any

import click
import numpy as np
from numpy.typing import NDArray

from mesa_predprey.cli.one_run.landscapes import read_landscape
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.bases.parts.updates import initial_parameters
from mesa_predprey.errors import InputError
from mesa_predprey.experiments.run_folder import RunFolder
from mesa_predprey.experiments.sweeps.planning.maps import digest_of

_STEPS_REPEATED = 10


def digests_of(fields: Mapping[str, NDArray[Any]]) -> dict[str, str]:
    return {name: digest_of(values) for name, values in fields.items()}


def check_fields(
    model: PredPreyModel, files: Mapping[str, str], noted: Mapping[str, Any], folder: RunFolder
) -> None:
    """Raise InputError if a file is another, and warn if that cannot be told for certain."""

    def refusal(began: str) -> InputError:
        return InputError(
            f"The run in {folder.path} began {began}. Resume without --field, as the checkpoint "
            "holds the fields, or start a new run in another --out."
        )

    began_with = [u.name for u in model.updates if u.step == 0 and u.name in model.field_names]
    first_files, fields = noted.get("fields", {}), {}
    for name, file in files.items():
        if name not in first_files and name not in began_with:
            raise refusal(f"with no file for {name}")
        try:
            fields[name] = read_landscape(file)
        except InputError as error:
            if file != first_files.get(name) or os.path.lexists(file):
                raise
            _warn(f"--field {name} cannot be checked. {error}")
    if not fields:
        return
    digests = noted.get("field_digests", {})
    if fields.keys() <= digests.keys():
        for name, digest in digests_of(fields).items():
            if digest != digests[name]:
                raise refusal(f"with other values of {name} than {files[name]} holds now")
        return
    given = " and ".join(files[name] for name in fields)
    lacking = f"{folder.record} has no digest of the starting fields"
    if any(values.shape != model.fields[name].shape for name, values in fields.items()):
        raise refusal(f"on a grid of another size than that of {given}")
    if fields.keys() != set(first_files or began_with):
        _warn(f"{lacking}, so {given} cannot be checked without the run's other --field files.")
        return
    steps = min(model.steps, _STEPS_REPEATED, *(u.step for u in model.updates if u.step))
    if not _begins_alike(model, fields, steps):
        raise refusal(f"otherwise than it does with {given}")
    _warn(f"{lacking}, so {given} cannot be checked in full. Up to step {steps} the series agree.")


def _begins_alike(model: PredPreyModel, fields: Mapping[str, NDArray[Any]], steps: int) -> bool:
    """Whether a new run from `fields` collects the same rows, to the last digits but a few."""
    again: Any = type(model)(rng=model.seed, **initial_parameters(model))
    try:
        again.set_fields(fields)
    except InputError:
        return False
    again.run(steps)
    new, old = (each.datacollector.get_model_vars_dataframe() for each in (again, model))
    new, old = new.select_dtypes("number"), old.select_dtypes("number")
    rows, columns = new.index.intersection(old.index), new.columns.intersection(old.columns)
    pairs = [(new.loc[rows, columns], old.loc[rows, columns])]
    if steps == model.steps:
        pairs += [(again.fields[name], model.fields[name]) for name in fields]
    return all(np.allclose(a, b, rtol=1e-6, equal_nan=True) for a, b in pairs)


def _warn(text: str) -> None:
    click.echo(f"Warning: {text} The run goes on from its checkpoint.", err=True)
