"""A setup as the query of a link, and back."""

import re
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, urlencode

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.declarations.seeds import resolve_seed
from mesa_predprey.errors import InputError, brief, did_you_mean, unknown
from mesa_predprey.explorer.setups.controls import control, controls_of
from mesa_predprey.explorer.setups.declarations import class_of_reactions
from mesa_predprey.explorer.setups.gallery import Gallery, offered_presets, opening_preset
from mesa_predprey.explorer.setups.settings import Landscape, is_same
from mesa_predprey.explorer.setups.sources import reactions_text
from mesa_predprey.explorer.setups.view import opening_view, read_view

LONGEST_LINK = 16_000
FIRST_SEED = 1
_SECOND_SIDE, _VIEW = "b.", "view."
# What mail programs and social sites add to a link, to follow it.
_TRACKER = re.compile(r"(utm|mc|mtm|pk|hsa|_hs|_ga|_gl|mkt).*|.*clid|igsh(id)?|si|trk|ref(_src)?")


@dataclass
class Setup:
    """All that it takes to start: a model, a seed, and the settings of one side or of two."""

    name: str  # in the gallery, or "" for reactions that a visitor has brought
    cls: type[PredPreyModel]
    preset: str
    seed: int
    sides: list[dict[str, Any]]
    view: dict[str, Any] = field(default_factory=dict)  # where it differs from the opening one
    remarks: list[str] = field(default_factory=list)  # on what had to be left out


def opening_setup(name: str, cls: type[PredPreyModel]) -> Setup:
    preset = opening_preset(cls)
    return Setup(name, cls, preset, FIRST_SEED, [preset_settings(cls, preset)])


def preset_settings(cls: type[PredPreyModel], preset: str) -> dict[str, Any]:
    """The parameters that a preset sets, over the default of each control."""
    presets = offered_presets(cls)
    if preset and preset not in presets:
        raise unknown("preset", preset, presets)
    defaults = {name: known.declared.default for name, known in controls_of(cls).items()}
    return defaults | (dict(presets[preset].parameters) if preset else {})


def carried_over(old: Setup, name: str, cls: type[PredPreyModel]) -> Setup:
    """The setup for edited rules. A visitor's setting stays, unless the edit has changed it too."""
    preset = old.preset if not old.preset or old.preset in offered_presets(cls) else ""
    before, after = preset_settings(old.cls, old.preset), preset_settings(cls, preset)
    new = Setup(name, cls, preset, old.seed, [dict(after) for _ in old.sides], old.view)
    for settings, kept in zip(old.sides, new.sides, strict=True):
        for key, value in settings.items():
            is_edited = key in before and key in after and not is_same(before[key], after[key])
            if is_edited or is_same(value, before.get(key)):
                continue
            if isinstance(value, Landscape) and key in (*cls.field_names, *cls.declarations):
                kept[key] = value
                continue
            try:
                kept[key] = control(cls, key).read(value)
            except InputError:
                new.remarks.append(
                    f"Your setting of {key} does not fit the new rules, and is gone."
                )
    return new


def reactions_in(query: str) -> str | None:
    """The text that a link carries in place of a model's name."""
    given = _entries(query)
    return None if "model" in given else given.get("reactions")


def read_link(query: str, gallery: Gallery) -> Setup | None:
    """The setup that a query spells, or None if it spells none."""
    given = _entries(query)
    if "model" in given:
        cls = gallery.model(name := given.pop("model"))
    elif "reactions" in given:
        name, cls = "", class_of_reactions(given.pop("reactions"))
    elif not (meant := [key for key in given if not _TRACKER.fullmatch(key)]):
        return None
    elif gallery.first:
        cls = gallery.model(name := gallery.first)
    else:
        raise InputError(f"It has {brief(meant[0])}, but no model. Choose one below.")
    preset = given.pop("preset", opening_preset(cls))
    setup = Setup(name, cls, preset, resolve_seed(given.pop("seed", FIRST_SEED)), [])
    comparing = given.pop("compare", None) is not None
    first = preset_settings(cls, preset)
    second: dict[str, Any] = {}
    for key, text in given.items():
        parameter = key.removeprefix(_SECOND_SIDE)
        if key.startswith(_VIEW):
            setup.view |= read_view({key.removeprefix(_VIEW): text})
        elif key not in cls.declarations and _TRACKER.fullmatch(key):
            continue
        elif key != parameter or did_you_mean(key.lower(), cls.declarations):
            (first if key == parameter else second)[parameter] = control(cls, parameter).read(text)
        else:
            setup.remarks.append(f"The link's {brief(key)} is no setting, and was left out.")
    setup.sides = [first, first | second] if comparing or second else [first]
    return setup


def write_link(setup: Setup) -> str:
    """The shortest query that `read_link` turns into `setup`, or "" if it would be too long."""
    model = {"model": setup.name} if setup.name else {"reactions": reactions_text(setup.cls)}
    pairs: dict[str, Any] = {**model, "preset": setup.preset, "seed": setup.seed}
    if not setup.preset and not opening_preset(setup.cls):
        del pairs["preset"]
    base = preset_settings(setup.cls, setup.preset)
    for prefix, settings in zip(("", _SECOND_SIDE), setup.sides, strict=False):
        if prefix:
            pairs["compare"] = 1
        for name, known in controls_of(setup.cls).items():
            if known.can_show(settings[name]) and not is_same(settings[name], base[name]):
                pairs[prefix + name] = settings[name]
        base = settings
    usual = opening_view(setup.cls)
    for name, value in setup.view.items():
        if value != usual[name]:
            pairs[_VIEW + name] = int(value) if isinstance(value, bool) else value
    query = "?" + urlencode(pairs)
    return query if len(query) <= LONGEST_LINK else ""


def left_out_of_link(setup: Setup) -> list[str]:
    """The settings that no link can spell: landscapes, and values beyond their sliders."""
    controls = controls_of(setup.cls)
    names = [
        name
        for settings in setup.sides
        for name, value in settings.items()
        if isinstance(value, Landscape) or (name in controls and not controls[name].can_show(value))
    ]
    return list(dict.fromkeys(names))


def _entries(query: str) -> dict[str, str]:
    if len(query) > LONGEST_LINK:
        raise InputError(f"It is longer than {LONGEST_LINK:,} characters.")
    return dict(parse_qsl(query.removeprefix("?"), keep_blank_values=True))
