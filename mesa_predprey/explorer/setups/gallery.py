"""The models on offer. It is fixed before any visitor comes: a link only chooses from it."""

import functools
import inspect
import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt

from mesa_predprey import papers
from mesa_predprey.catalogue.lookup import find_model, model_names
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.declarations.presets import Preset
from mesa_predprey.drawing.pixels import data_uri
from mesa_predprey.errors import unknown
from mesa_predprey.explorer.views.panels import dashboard_of

# HTML in a description stays text, and no picture is fetched from elsewhere.
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")


class Gallery:
    """Our models, the registered ones, and the one that the explorer opens on."""

    def __init__(self, first: str | type[PredPreyModel] | None = None) -> None:
        self.models: dict[str, type[PredPreyModel]] = {}
        for name in model_names():
            try:
                self.models[name] = find_model(name)
            except Exception as error:  # another package's fault must not take ours down
                logging.getLogger(__name__).warning("Leaving out %s: %s", name, error)
        self.first = None if first is None else self._add(find_model(first))

    def model(self, name: str) -> type[PredPreyModel]:
        if name not in self.models:
            raise unknown("model", name, self.models)
        return self.models[name]

    @functools.cached_property
    def cards(self) -> list[dict[str, Any]]:
        """A card for each model."""
        return [_card(name, cls) for name, cls in self.models.items()]

    def _add(self, cls: type[PredPreyModel]) -> str:
        name = next((name for name, known in self.models.items() if known is cls), None)
        if name is None:
            name = f"my-{cls.name}" if cls.name in self.models else cls.name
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
    paragraphs = [part for part in cls.description().split("\n\n") if not part.startswith("#")]
    summary = _MARKDOWN.renderInline(paragraphs[0] if paragraphs else "")
    return {"name": name, **heading(cls), "summary": summary, "presets": presets}


def _picture(model: str, preset: str) -> str | None:
    if model not in papers.MODELS or not (file := gallery_file(model, preset)).is_file():
        return None
    return data_uri(file.read_bytes(), "webp")


def gallery_file(paper: str, preset: str) -> Path:
    """Where the picture of a paper's preset lies."""
    return Path(inspect.getfile(papers.model_class(paper))).parent / "gallery" / f"{preset}.webp"
