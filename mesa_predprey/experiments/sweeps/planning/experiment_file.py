"""An experiment or a study in a TOML file: the arguments of its function, by the same names."""

import contextlib
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from mesa_predprey.catalogue.lookup import find_model
from mesa_predprey.errors import InputError, unknown
from mesa_predprey.experiments.sweeps.planning.settings import table_of, whole_number
from mesa_predprey.files.tabular.tables import located
from mesa_predprey.files.text import read_text
from mesa_predprey.files.toml_text import MOST_MEGABYTES, parse_toml, respelt
from mesa_predprey.reactions.carried import holds_results
from mesa_predprey.reactions.classes import reaction_model
from mesa_predprey.reactions.language.reader import declares_reactions

FORMAT_VERSION = 1


@contextlib.contextmanager
def settings_from(
    model: Any, given: Mapping[str, Any], keys: Sequence[str]
) -> Iterator[tuple[Path, dict[str, Any]]]:
    """The folder that paths are relative to, and the settings, with "model" among them.

    If `model` is a file of settings, it may have `keys`. Those `given` replace the file's, and an
    InputError in the block names the file.
    """
    is_file_name = isinstance(model, str) and model.lower().endswith(".toml")
    if not (is_file_name or isinstance(model, os.PathLike)) or holds_results(Path(model)):
        yield Path(), {"model": model, **given}
        return
    path = Path(model)
    own = _read_settings(path, ("version", "model", *keys))
    if own.keys() == {"model"}:  # a reaction file, beside which no map is sought
        yield Path(), {**own, **given}
        return
    with located(path):
        yield path.parent, {**own, **given}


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
        for key in settings:
            if key not in keys:
                raise InputError(f"{unknown('setting', key, keys)} Parameters go in [parameters].")
        if "model" not in settings:
            raise InputError('it names no model. Begin it with a line like model = "life-cycle".')
        model = settings["model"] = find_model(settings["model"], relative_to=path.parent)
        parameters = table_of("parameters", settings.get("parameters"))
        settings["parameters"] = respelt(dict(parameters), model.declarations)
    return settings
