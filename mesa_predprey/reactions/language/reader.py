"""The text of a reaction file as a `Network`, with every name and value checked."""

import dataclasses
import re
from collections.abc import Mapping
from typing import Any

from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.core.declarations.presets import Preset
from mesa_predprey.errors import InputError, brief, unknown
from mesa_predprey.files.study_files import DESCRIBED, command_for
from mesa_predprey.files.tabular.tables import located
from mesa_predprey.files.toml_text import parse_toml, respelt
from mesa_predprey.reactions.language.formulas import operations_in
from mesa_predprey.reactions.language.names import (
    LONGEST_NAME,
    BadName,
    check_names,
    warn_of_unused,
)
from mesa_predprey.reactions.language.network import Network, Reaction, Species
from mesa_predprey.reactions.language.parser import Mistake, parse_reaction
from mesa_predprey.reactions.language.reserved import SETTINGS
from mesa_predprey.reactions.language.tokens import plain

FORMAT_VERSION = 1
MOST_CHARACTERS = 100_000
MOST = {"species": 16, "parameters": 100, "reactions": 100, "presets": 100}
MOST_OPERATIONS = 1000  # in all rates together, which bounds the time to compile

_TEXTS = ("title", "description")
_KEYS = ("version", *_TEXTS, "steps", "reactions", "species", "parameters", "defaults", "presets")
# For each key of an entry, a value of the right kind.
_SPECIES_KEYS = {"initial": 0.0, "diffusion": 0.0, "resident": False}
_PARAMETER_KEYS = {
    **dict.fromkeys(("default", "minimum", "maximum", "above"), 0.0),
    **{"meaning": "", "symbol": "", "slider": (), "log": False},
}
_PRESET_KEYS = {"shows": "", "title": "", "steps": 0, "parameters": {}}
_SHOWN = 70  # characters of a reaction around a mistake


def declares_reactions(document: Mapping[str, Any]) -> bool:
    """Whether a TOML document is meant as a reaction file, and not as a sweep's experiment."""
    return any(key.lower() in ("reactions", "species") for key in document)


def read_network(name: str, text: str, origin: object) -> Network:
    """The network that `text` declares. Messages say that it comes from `origin`."""
    if len(text) > MOST_CHARACTERS:
        raise InputError(
            f"{origin} has {len(text):,} characters, past the limit of {MOST_CHARACTERS:,} for a "
            "reaction file. Check that it is the right file."
        )
    document = parse_toml(text, origin)
    with located(origin):
        document = _outline(document)
        species = [_species(*entry) for entry in _entries(document, "species")]
        parameters = [_parameter(*entry) for entry in _entries(document, "parameters")]
        known = [s.name for s in species], [p.name for p in parameters]
        defaults = respelt(dict(_entries(document, "defaults")), SETTINGS)
        for key in sorted(defaults.keys() - SETTINGS):
            raise unknown("name in [defaults]:", key, SETTINGS)
        steps = _of_kind("steps", document["steps"], 0) if "steps" in document else None
        presets = {key: _preset(key, entry) for key, entry in _entries(document, "presets")}
        title, description = (_of_kind(key, document.get(key, ""), "") for key in _TEXTS)
    try:
        check_names(species, parameters)
    except BadName as error:
        raise error.located(origin, text, document["reactions"]) from None
    listed = enumerate(document["reactions"], 1)
    reactions = [_reaction(number, line, known, text, origin) for number, line in listed]
    if (operations := sum(operations_in(each.rate) for each in reactions)) > MOST_OPERATIONS:
        raise InputError(
            f"{origin}: its rates have {operations:,} operations in all, and the limit is "
            f"{MOST_OPERATIONS:,}. Simplify them."
        )
    network = Network(
        name=name,
        text=text,
        title=" ".join(title.split()),
        description=description,
        steps=steps,
        species=tuple(species),
        parameters=tuple(parameters),
        reactions=tuple(reactions),
        defaults=defaults,
        presets=presets,
    )
    warn_of_unused(network, origin)
    return network


def _outline(document: dict[str, Any]) -> dict[str, Any]:
    document = respelt(document, _KEYS)
    version = _of_kind("version", document.get("version", FORMAT_VERSION), 0)
    if version > FORMAT_VERSION:
        raise InputError(
            f"its format is version {version}, and this release reads up to {FORMAT_VERSION}. "
            "Upgrade mesa-predprey."
        )
    if "model" in document and not declares_reactions(document):
        command = command_for(document) or "sweep"
        raise InputError(
            f"it describes {DESCRIBED[command]}, and declares no reactions. Use predprey {command}."
        )
    for key in sorted(document.keys() - _KEYS):
        tables = "A parameter goes in [parameters], and a setting such as width in [defaults]."
        raise InputError(f"{unknown('key', key, _KEYS)} {tables}")
    reactions = document.get("reactions")
    if not isinstance(reactions, list) or not all(isinstance(line, str) for line in reactions):
        raise InputError(
            'it needs a list such as reactions = ["prey -> 2 prey @ r * prey"], which must stand '
            "above the first [table]."
        )
    for key, most in MOST.items():
        if isinstance(entries := document.get(key), list | dict) and len(entries) > most:
            raise InputError(f"it has {len(entries):,} {key}, and the limit is {most}. Use fewer.")
    if not document.get("species"):
        raise InputError("it has no species. Add [species], and prey = { initial = 1 } below it.")
    return document


def _entries(document: Mapping[str, Any], key: str) -> list[tuple[str, Any]]:
    table = _of_kind(key, document.get(key, {}), {})
    entries: dict[str, Any] = {}
    for spelling, entry in table.items():
        if (name := _printable(plain(spelling))) in entries:
            raise InputError(f"{brief(name)} stands twice in {key}, in two spellings. Remove one.")
        entries[name] = entry
    return list(entries.items())


def _species(name: str, entry: Any) -> Species:
    with located(f"the species {brief(name)}"):
        given = _table(entry if isinstance(entry, dict) else {"initial": entry}, _SPECIES_KEYS)
        for key, value in given.items():
            if value < 0:
                raise InputError(f"{key} must be 0 or more, not {value:g}.")
    return Species(name, **given)


def _parameter(name: str, entry: Any) -> Parameter:
    with located(f"the parameter {brief(name)}"):
        given = _table(entry if isinstance(entry, dict) else {"default": entry}, _PARAMETER_KEYS)
        if "default" not in given:
            raise InputError("it has no value. Add default = ... to it.")
        if given.get("log") and given.get("slider", [0])[0] <= 0:
            raise InputError("log spaces a slider. Give it slider = [low, high], with low above 0.")
        if given.get("symbol", "")[LONGEST_NAME:]:
            raise InputError(f"its symbol has more than {LONGEST_NAME} characters. Shorten it.")
        given.setdefault("meaning", "")
        declared = Parameter(**given, name=name, live=True, per_site=True)
        dataclasses.replace(declared, name="its default").validate(declared.default)
    return declared


def _preset(name: str, entry: Any) -> Preset:
    with located(f"the preset {brief(name)}"):
        given = _table(_of_kind("it", entry, {}), _PRESET_KEYS)
        values = dict(_entries(given, "parameters"))
    return Preset(given.get("shows", ""), values, given.get("steps", 0), given.get("title", ""))


def _table(entry: dict[str, Any], examples: Mapping[str, Any]) -> dict[str, Any]:
    entry = respelt(entry, examples)
    for key in sorted(entry.keys() - examples.keys()):
        raise unknown("key", key, examples)
    return {key: _of_kind(key, value, examples[key]) for key, value in entry.items()}


def _of_kind(name: str, value: Any, example: Any) -> Any:
    if isinstance(example, dict):
        if not isinstance(value, dict):
            raise InputError(f"{name} must be a table of names and values, not {brief(value)}.")
        return value
    if isinstance(example, tuple):
        ends = [_of_kind(name, end, 0.0) for end in value] if isinstance(value, list) else []
        if len(ends) != 2 or not 1e-100 < ends[1] - ends[0] < 1e100:
            raise InputError(f"{name} must be [lowest, highest], not {brief(value)}.")
        return tuple(ends)
    least = 1 if type(example) is int else None
    value = Parameter(name=name, default=example, meaning="", minimum=least).validate(value)
    return _printable(value) if isinstance(value, str) else value


def _printable(text: str) -> str:
    """A terminal would obey a control character."""
    return re.sub(r"[\0-\t\v-\x1f\x7f-\x9f]", " ", text)


def _reaction(
    number: int, line: str, known: tuple[list[str], list[str]], text: str, origin: object
) -> Reaction:
    try:
        return parse_reaction(line, *known)
    except Mistake as mistake:
        found = text.find(line) if line.strip() else -1
        in_file = f", line {text.count(chr(10), 0, found) + 1}" if found >= 0 else ""
        start = max(0, min(mistake.place - _SHOWN // 2, len(line) - _SHOWN))
        shown = "".join(c if c.isprintable() else " " for c in line[start : start + _SHOWN])
        raise InputError(
            f"{origin}{in_file}, reaction {number}, character {mistake.place + 1}: {mistake}\n"
            f"    {shown}\n    {'^':>{mistake.place - start + 1}}"
        ) from None
