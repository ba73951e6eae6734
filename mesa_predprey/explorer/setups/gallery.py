"""The models on offer. A link only chooses from them, and no visitor can add one."""

import functools
import inspect
import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt

from mesa_predprey import papers, templates
from mesa_predprey.catalogue.lookup import find_model, model_names
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.declarations.presets import Preset
from mesa_predprey.drawing.pixels import data_uri
from mesa_predprey.errors import InputError, is_library, unknown
from mesa_predprey.explorer.setups.watched_file import WatchedFile, file_in
from mesa_predprey.explorer.views.panels import dashboard_of
from mesa_predprey.reactions.model import ReactionModel

TEMPLATE = "template-"  # before its name, since some are called as their papers are
MOST_EDITS = 2000  # of all visitors: the process keeps the class and the kernels of each

# HTML in a description stays text, and no picture is fetched from elsewhere.
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")


class Gallery:
    """Our models, the registered ones, the templates, and the one that the explorer opens on."""

    def __init__(self, first: str | type[PredPreyModel] | None = None) -> None:
        self.models: dict[str, type[PredPreyModel]] = {}
        for name in model_names():
            try:
                self.models[name] = find_model(name)
            except Exception as error:  # another package's fault must not take ours down
                logging.getLogger(__name__).warning("Leaving out %s: %s", name, error)
        for name, file in templates.template_files().items():
            self.models.setdefault(TEMPLATE + name, find_model(file))
        self.first = None if first is None else self._add(find_model(first))
        path = file_in(first)
        self.watched = (
            WatchedFile(first, path, self.model(self.first)) if path and self.first else None
        )
        self._edits: set[int] = set()

    @property
    def has_users_python(self) -> bool:
        return self.first is not None and not is_library(self.models[self.first].__module__)

    def admit(self, reactions: str) -> None:
        """Count a visitor's text, before it is made a model."""
        if hash(reactions) not in self._edits and len(self._edits) >= MOST_EDITS:
            raise InputError(
                f"An explorer runs at most {MOST_EDITS:,} different texts. Start it again."
            )
        self._edits.add(hash(reactions))

    def refresh(self) -> None:
        """Take in the user's file, if it has been saved and works."""
        if self.watched and self.first:
            self.watched.refresh()
            if self.models[self.first] is not self.watched.cls:
                self.models[self.first] = self.watched.cls
                vars(self).pop("cards", None)

    def model(self, name: str) -> type[PredPreyModel]:
        if name not in self.models:
            raise unknown("model", name, self.models)
        return self.models[name]

    @functools.cached_property
    def cards(self) -> list[dict[str, Any]]:
        """A card for each model."""
        return [_card(name, cls) for name, cls in self.models.items()]

    def _add(self, cls: type[PredPreyModel]) -> str:
        # A fresh copy of a template is the template's class, but will not stay so.
        offered = {name: c for name, c in self.models.items() if not name.startswith(TEMPLATE)}
        name = next((name for name, known in offered.items() if known is cls), None)
        if name is None:
            is_taken = cls.name in self.models or cls.name.startswith(TEMPLATE)
            name = f"my-{cls.name}" if is_taken else cls.name
            self.models = {name: cls, **self.models}
        return name


def offered_presets(cls: type[PredPreyModel]) -> Mapping[str, Preset]:
    """The presets that have a title, or all if none has."""
    return {name: preset for name, preset in cls.presets.items() if preset.title} or cls.presets


def opening_preset(cls: type[PredPreyModel]) -> str:
    """The preset that a model opens on, or "" for its defaults.

    Inherited presets do not count, since they would override a subclass's own defaults.
    """
    titled = [name for name, preset in vars(cls).get("presets", {}).items() if preset.title]
    return titled[0] if titled else ""


def heading(cls: type[PredPreyModel]) -> dict[str, Any]:
    """What is said of a model wherever it appears."""
    title, _, source = (vars(cls).get("title") or cls.name).partition(" (")
    caveat = dashboard_of(cls).caveat
    source = source.removesuffix(")").removeprefix(caveat.lower())  # it is shown beside the source
    return {"title": title, "source": source.strip(), "caveat": caveat}


def about(cls: type[PredPreyModel]) -> str:
    """The model's description as HTML."""
    return _MARKDOWN.render(cls.description())


def _card(name: str, cls: type[PredPreyModel]) -> dict[str, Any]:
    presets = [
        {"name": key, "title": p.title or key, "shows": p.shows, "picture": _picture(name, key)}
        for key, p in offered_presets(cls).items()
    ]
    # The whole description of reactions would work out their theory.
    text = cls.network.description if issubclass(cls, ReactionModel) else cls.description()
    paragraphs = [part for part in text.strip().split("\n\n") if not part.startswith("#")]
    summary = _MARKDOWN.renderInline(paragraphs[0] if paragraphs else "")
    card = {"name": name, **heading(cls), "summary": summary, "presets": presets}
    if not name.startswith(TEMPLATE):
        return card
    kind = "reactions" if issubclass(cls, ReactionModel) else "Python"
    return card | {"template": name.removeprefix(TEMPLATE), "kind": kind, "picture": _picture(name)}


def _picture(model: str, preset: str = "") -> str | None:
    is_ours = model in papers.MODELS or (model.startswith(TEMPLATE) and not preset)
    if not is_ours or not (file := gallery_file(model, preset)).is_file():
        return None
    return data_uri(file.read_bytes(), "webp")


def gallery_file(model: str, preset: str = "") -> Path:
    """Where the picture of a template lies, or that of a paper's preset."""
    if model.startswith(TEMPLATE):
        return (
            Path(templates.__file__).with_name("gallery") / f"{model.removeprefix(TEMPLATE)}.webp"
        )
    return Path(inspect.getfile(papers.model_class(model))).parent / "gallery" / f"{preset}.webp"
