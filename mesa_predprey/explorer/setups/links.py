"""A setup as the query of a link, and back."""

from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl, urlencode

import numpy as np

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.declarations.seeds import resolve_seed
from mesa_predprey.errors import InputError, unknown
from mesa_predprey.explorer.setups.controls import control, controls_of
from mesa_predprey.explorer.setups.gallery import Gallery, offered_presets, opening_preset

LONGEST_LINK = 4000
_FIRST_SEED = "1"
_SECOND_SIDE = "b."


@dataclass
class Setup:
    """All that it takes to start: a model, a seed, and the settings of one side or of two."""

    name: str
    cls: type[PredPreyModel]
    preset: str
    seed: int
    sides: list[dict[str, Any]]


def preset_settings(cls: type[PredPreyModel], preset: str) -> dict[str, Any]:
    """The parameters that a preset sets, over the default of each control."""
    presets = offered_presets(cls)
    if preset and preset not in presets:
        raise unknown("preset", preset, presets)
    defaults = {name: known.declared.default for name, known in controls_of(cls).items()}
    return defaults | (dict(presets[preset].parameters) if preset else {})


def read_link(query: str, gallery: Gallery) -> Setup | None:
    """The setup that a query spells, or None if it names no model."""
    if len(query) > LONGEST_LINK:
        raise InputError(f"It is longer than {LONGEST_LINK:,} characters.")
    given = dict(parse_qsl(query.removeprefix("?"), keep_blank_values=True))
    if "model" not in given:
        return None
    name = given.pop("model")
    cls = gallery.model(name)
    preset = given.pop("preset", opening_preset(cls))
    seed = resolve_seed(given.pop("seed", _FIRST_SEED))
    comparing = given.pop("compare", None) is not None
    first = preset_settings(cls, preset)
    second: dict[str, Any] = {}
    for key, text in given.items():
        parameter = key.removeprefix(_SECOND_SIDE)
        (first if key == parameter else second)[parameter] = control(cls, parameter).read(text)
    sides = [first, first | second] if comparing or second else [first]
    return Setup(name, cls, preset, seed, sides)


def write_link(setup: Setup) -> str:
    """The shortest query that `read_link` turns into `setup`."""
    pairs = {"model": setup.name, "preset": setup.preset, "seed": setup.seed}
    if not setup.preset and not opening_preset(setup.cls):
        del pairs["preset"]
    base = preset_settings(setup.cls, setup.preset)
    for prefix, settings in zip(("", _SECOND_SIDE), setup.sides, strict=False):
        if prefix:
            pairs["compare"] = 1
        for name in controls_of(setup.cls):
            if np.isscalar(settings[name]) and not np.array_equal(settings[name], base[name]):
                pairs[prefix + name] = settings[name]
        base = settings
    return "?" + urlencode(pairs)
