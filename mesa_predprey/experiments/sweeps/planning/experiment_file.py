"""An experiment or a study in a TOML file: the arguments of its function, by the same names."""

import contextlib
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from mesa_predprey.catalogue.lookup import find_model, model_names
from mesa_predprey.errors import InputError, unknown
from mesa_predprey.experiments.sweeps.planning.settings import table_of, whole_number
from mesa_predprey.files.study_files import DESCRIBED, OWN_SETTINGS, command_for
from mesa_predprey.files.tabular.tables import located
from mesa_predprey.files.text import plain_name, read_text
from mesa_predprey.files.toml_text import MOST_MEGABYTES, parse_toml, respelt
from mesa_predprey.reactions.carried import holds_results
from mesa_predprey.reactions.classes import reaction_model
from mesa_predprey.reactions.language.reader import declares_reactions

FORMAT_VERSION = 1

_OF_THE_CALL = ("out", "workers", "scheduler")


@contextlib.contextmanager
def settings_from(
    model: Any, arguments: Mapping[str, Any]
) -> Iterator[tuple[Path, dict[str, Any]]]:
    """The folder that paths are relative to, and the settings, with "model" among them.

    If `model` is a file of settings, it may have the keys of `arguments`. Those that are not None
    replace the file's, and an InputError in the block names the file.
    """
    given = {name: value for name, value in arguments.items() if value is not None}
    if not _is_file_of_settings(model):
        yield Path(), {"model": model, **given}
        return
    path = Path(model)
    own = _read_settings(path, ("version", "model", *arguments))
    if own.keys() == {"model"}:  # a reaction file, beside which no map is sought
        yield Path(), {**own, **given}
        return
    with located(path):
        yield path.parent, {**own, **given}


def _is_file_of_settings(model: Any) -> bool:
    if not isinstance(model, str | os.PathLike):
        return False
    path = Path(model)
    if os.path.lexists(path / "study.json") and model not in model_names():
        raise InputError(
            f"{path} holds the results of a study, which are its CSV files. To get them in Python "
            "or to go on with it, give the study's own settings, and this folder as out."
        )
    if isinstance(model, str):
        return model.lower().endswith(".toml") and not holds_results(path)
    return not (holds_results(path) or path.name.partition(":")[0].endswith(".py"))


def _read_settings(path: Path, keys: Sequence[str]) -> dict[str, Any]:
    """The settings in the file, with the model found and the keys spelt as `keys` has them.

    A reaction file is an experiment that names a model and nothing else.
    """
    settings = parse_toml(read_text(path, MOST_MEGABYTES).content, path)
    if declares_reactions(settings):
        return {"model": reaction_model(path)}
    with located(path):
        settings = respelt(settings, keys)
        version = whole_number("version", settings.pop("version", FORMAT_VERSION), 1)
        if version > FORMAT_VERSION:
            raise InputError(
                f"its format is version {version}, and this release reads up to "
                f"{FORMAT_VERSION}. Upgrade mesa-predprey."
            )
        _check_keys(settings, keys)
        if "model" not in settings:
            raise InputError('it names no model. Begin it with a line like model = "life-cycle".')
        model = settings["model"] = find_model(settings["model"], relative_to=path.parent)
        parameters = table_of("parameters", settings.get("parameters"))
        settings["parameters"] = respelt(dict(parameters), model.declarations)
    return settings


def _check_keys(settings: Mapping[str, Any], keys: Sequence[str]) -> None:
    if (command := command_for(settings)) and not set(OWN_SETTINGS[command]) <= set(keys):
        own = next(key for key in settings if plain_name(key) in OWN_SETTINGS[command])
        raise InputError(
            f"it describes {DESCRIBED[command]}, since it sets {own}. Use predprey {command}, or "
            f"remove that setting. The settings here are: {', '.join(keys)}."
        )
    for key in settings:
        if key in _OF_THE_CALL:
            raise InputError(
                f"{key} does not go in the file. Give it as --{key}, or in Python as {key}=."
            )
        if key not in keys:
            raise InputError(f"{unknown('setting', key, keys)} Parameters go in [parameters].")
