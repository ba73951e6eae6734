"""An experiment in a TOML file: the arguments of `sweep`, under the same names."""

import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from mesa_predprey.catalogue.lookup import find_model
from mesa_predprey.errors import InputError, brief, unknown
from mesa_predprey.experiments.sweeps.planning.settings import table_of, whole_number
from mesa_predprey.files.tabular.tables import located
from mesa_predprey.files.text import plain_name, read_text

FORMAT_VERSION = 1
MOST_MEGABYTES = 1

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
_HINTS = {
    r"[“”„‘’]": "Use straight quotes.",
    r'"[^"]*\\': "Write a path with / or between single quotes.",
    r"=\s*-?\d+,\d+\s*(#|$)": "Write numbers with a decimal point, and lists in [ ].",
    r"\b(True|False|TRUE|FALSE)\b": "Write true and false in small letters.",
    r"[=\[,]\s*-?\.\d": "Write a digit before the decimal point.",
    r"=\s*(?!true|false)[A-Za-z]": "Put text between quotes.",
    "": "Mend the line; the file must be TOML.",
}


def read_experiment(path: Path) -> dict[str, Any]:
    """The settings in the file, with the model found and the keys spelt as `sweep` has them."""
    content = read_text(path, MOST_MEGABYTES).content
    settings = _parse(content, path)
    with located(path):
        settings = _respelt(settings, _KEYS)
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
        settings["parameters"] = _respelt(dict(parameters), model.declarations)
    return settings


def _parse(content: str, path: Path) -> dict[str, Any]:
    # Text pasted from a web page has no-break spaces; between quotes they are meant.
    content = re.sub(
        r"""("[^"\n]*"|'[^'\n]*')|[\xa0\u202f\u3000\u200b]""", lambda m: m[1] or " ", content
    )
    try:
        return tomllib.loads(content)
    except (ValueError, RecursionError) as error:
        cause = "Nested too deeply" if isinstance(error, RecursionError) else str(error)
    lines = content.rstrip().split("\n")
    found = re.search(r"at line (\d+)", cause)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip()
    hint = next(hint for pattern, hint in _HINTS.items() if re.search(pattern, line))
    raise InputError(f"{path}, line {number}: {cause.partition(' (at ')[0]}: {brief(line)}. {hint}")


def _respelt(table: dict[str, Any], known: Iterable[str]) -> dict[str, Any]:
    spellings = {plain_name(name): name for name in known} | {name: name for name in known}
    respelt: dict[str, Any] = {}
    for key, value in table.items():
        name = spellings.get(key) or spellings.get(plain_name(key), key)
        if name in respelt:
            raise InputError(f"{name} is given twice, in two spellings. Remove one.")
        respelt[name] = value
    return respelt
