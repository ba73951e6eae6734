"""An experiment in a TOML file: the arguments of `sweep`, under the same names."""

from pathlib import Path
from typing import Any

from mesa_predprey.catalogue.lookup import find_model
from mesa_predprey.errors import InputError, unknown
from mesa_predprey.experiments.sweeps.planning.settings import table_of, whole_number
from mesa_predprey.files.tabular.tables import located
from mesa_predprey.files.text import read_text
from mesa_predprey.files.toml_text import MOST_MEGABYTES, parse_toml, respelt
from mesa_predprey.reactions.classes import reaction_model
from mesa_predprey.reactions.language.reader import declares_reactions

FORMAT_VERSION = 1

_KEYS = (
    "version",
    "model",
    "preset",
    "steps",
    "replicates",
    "seed",
    "every",
    "parameters",
    "design",
    "fields",
    "measurements",
    "snapshots",
)


def read_experiment(path: Path) -> dict[str, Any]:
    """The settings in the file, with the model found and the keys spelt as `sweep` has them.

    A reaction file is an experiment that names a model and nothing else.
    """
    settings = parse_toml(read_text(path, MOST_MEGABYTES).content, path)
    if declares_reactions(settings):
        return {"model": reaction_model(path)}
    with located(path):
        settings = respelt(settings, _KEYS)
        version = whole_number("version", settings.pop("version", FORMAT_VERSION), 1)
        if version > FORMAT_VERSION:
            raise InputError(
                f"its format is version {version}, and this release reads up to "
                f"{FORMAT_VERSION}. Upgrade mesa-predprey."
            )
        for key in settings:
            if key not in _KEYS:
                raise InputError(f"{unknown('setting', key, _KEYS)} Parameters go in [parameters].")
        if "model" not in settings:
            raise InputError('it names no model. Begin it with a line like model = "life-cycle".')
        model = settings["model"] = find_model(settings["model"], relative_to=path.parent)
        parameters = table_of("parameters", settings.get("parameters"))
        settings["parameters"] = respelt(dict(parameters), model.declarations)
    return settings
