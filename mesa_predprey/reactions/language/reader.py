"""The text of a reaction file as a `Network`, with every name and value checked."""

import dataclasses
import keyword
import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.core.declarations.presets import Preset
from mesa_predprey.errors import InputError, brief, unknown, warn
from mesa_predprey.files.tabular.tables import located
from mesa_predprey.files.toml_text import parse_toml, respelt
from mesa_predprey.reactions.language.formulas import FUNCTIONS, PI, TIME, names_in
from mesa_predprey.reactions.language.network import Network, Reaction, Species
from mesa_predprey.reactions.language.parser import Mistake, parse_reaction
from mesa_predprey.reactions.language.tokens import plain, tokens

FORMAT_VERSION = 1
MOST_CHARACTERS = 100_000
MOST = {"species": 16, "parameters": 100, "reactions": 100, "presets": 100}
LONGEST_NAME = 40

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


class Reserved(NamedTuple):
    """The names that a model needs for itself."""

    parameters: Collection[str]  # those that every reaction model has
    others: Collection[str]
    for_species: Collection[str]  # further ones, which only a species cannot have


def declares_reactions(document: Mapping[str, Any]) -> bool:
    """Whether a TOML document is meant as a reaction file, and not as a sweep's experiment."""
    return any(key.lower() in ("reactions", "species") for key in document)


def read_network(name: str, text: str, origin: object, reserved: Reserved) -> Network:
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
        _check_names(species, parameters, reserved)
        known = [s.name for s in species], [p.name for p in parameters]
        defaults = respelt(dict(_entries(document, "defaults")), reserved.parameters)
        for key in sorted(defaults.keys() - reserved.parameters):
            raise unknown("name in [defaults]:", key, reserved.parameters)
        steps = _of_kind("steps", document["steps"], 0) if "steps" in document else None
        presets = {key: _preset(key, entry) for key, entry in _entries(document, "presets")}
        title, description = (_of_kind(key, document.get(key, ""), "") for key in _TEXTS)
    listed = enumerate(document["reactions"], 1)
    reactions = [_reaction(number, line, known, text, origin) for number, line in listed]
    if idle := set(known[1]).difference(*(names_in(reaction.rate) for reaction in reactions)):
        warn(f"{origin}: no rate reads {', '.join(sorted(idle))}, so setting it changes nothing.")
    return Network(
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


def _outline(document: dict[str, Any]) -> dict[str, Any]:
    document = respelt(document, _KEYS)
    version = _of_kind("version", document.get("version", FORMAT_VERSION), 0)
    if version > FORMAT_VERSION:
        raise InputError(
            f"its format is version {version}, and this release reads up to {FORMAT_VERSION}. "
            "Upgrade mesa-predprey."
        )
    if "model" in document and not declares_reactions(document):
        raise InputError("it describes a sweep, and declares no reactions. Use predprey sweep.")
    for key in sorted(document.keys() - _KEYS):
        tables = "A parameter goes in [parameters], and a setting such as width in [defaults]."
        raise InputError(f"{unknown('key', key, _KEYS)} {tables}")
    reactions = document.get("reactions")
    if not isinstance(reactions, list) or not all(isinstance(line, str) for line in reactions):
        raise InputError(
            'it needs a list such as reactions = ["prey -> 2 prey @ r * prey"], which must stand '
            "above the first [table]."
        )
    _check_count("reactions", reactions)
    if not document.get("species"):
        raise InputError("it has no species. Add [species], and prey = { initial = 1 } below it.")
    return document


def _entries(document: Mapping[str, Any], key: str) -> list[tuple[str, Any]]:
    table = _of_kind(key, document.get(key, {}), {})
    if key in MOST:
        _check_count(key, table)
    return [(plain(name), entry) for name, entry in table.items()]


def _check_count(key: str, entries: Collection[Any]) -> None:
    if len(entries) > MOST[key]:
        raise InputError(f"it has {len(entries):,} {key}, and the limit is {MOST[key]}. Use fewer.")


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
        given.setdefault("meaning", "")
        declared = Parameter(**given, name=name, live=True, per_site=True)
        dataclasses.replace(declared, name="its default").validate(declared.default)
    return declared


def _preset(name: str, entry: Any) -> Preset:
    with located(f"the preset {brief(name)}"):
        given = _table(_of_kind("it", entry, {}), _PRESET_KEYS)
    values = {plain(key): value for key, value in given.get("parameters", {}).items()}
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
    # A terminal would obey a control character.
    return re.sub(r"[\0-\t\v-\x1f\x7f-\x9f]", " ", value) if isinstance(value, str) else value


def _check_names(species: list[Species], parameters: list[Parameter], reserved: Reserved) -> None:
    taken = {
        **dict.fromkeys(reserved.others, "the model needs that name for itself"),
        **dict.fromkeys(keyword.kwlist, "Python needs that word for itself"),
        **dict.fromkeys(FUNCTIONS, "that is a function"),
        **dict.fromkeys(reserved.parameters, "every model has that parameter ([defaults] sets it)"),
        "lambda": "Python needs that word for itself (it takes λ)",
        TIME: "that is the time",
        PI: "that is the number π",
    }

    def claim(kind: str, name: str, clash: str, more: Collection[str] = ()) -> None:
        if name in taken or name in more:
            cause = taken.get(name, "Mesa's cells and agents need that name")
            raise InputError(f"{kind} cannot be called {name!r}: {cause}. Choose another name.")
        taken[name] = clash

    for name in [each.name for each in species] + [each.name for each in parameters]:
        is_one_word = [token.text for token in tokens(name, 0)] == [name, ""]
        if not (is_one_word and name.isidentifier()) or name[0] == "_" or name[LONGEST_NAME:]:
            raise InputError(
                f"{brief(name)} cannot be a name. Begin it with a letter, and go on with letters, "
                f"digits and _, up to {LONGEST_NAME} in all."
            )
    for each in species:
        claim("a species", each.name, "that is a species", reserved.for_species)
        kind = f"a parameter of {each.name}"
        claim(kind, each.initial_name, f"that is the initial of {each.name} in [species]")
        claim(kind, each.diffusion_name, f"that is the diffusion of {each.name} in [species]")
    for declared in parameters:
        claim("a parameter", declared.name, "it is declared twice, in two spellings")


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
