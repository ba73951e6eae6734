"""Runs as pictures, in the view that the visitor has chosen."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from PIL import Image

from mesa_predprey.drawing.palette import lights, ramp, trait_ramp
from mesa_predprey.drawing.pixels import Limits
from mesa_predprey.errors import unknown
from mesa_predprey.explorer.animals import traits
from mesa_predprey.explorer.animals.dots import Dots, dots_in
from mesa_predprey.explorer.runs.run import Run
from mesa_predprey.explorer.setups.view import MOST_ZOOM, opening_view, read_view
from mesa_predprey.explorer.views import pictures
from mesa_predprey.explorer.views.window import WHOLE, Window

_MARGIN = 0.25  # of the window, on each side
_GROUND = 0.35  # of a ramp
_FEWEST_SITES = 3  # across the window
_HIDDEN, _OWN_COLOUR = -1, 0  # in place of a dot's level in the trait's ramp


class Camera:
    def __init__(self, run: Run) -> None:
        self.view = opening_view(type(run.model))
        self._trait_limits: Limits | None = None
        self.shows_animals = False

    def change(self, changes: Mapping[str, Any], run: Run) -> None:
        view = self.view | read_view(changes)
        known = [*run.model.field_names, *traits.trait_names(run.kinds)]
        if view["show"] not in (pictures.ALL_SPECIES, *known):
            raise unknown("field or trait", view["show"], known)
        if view["show"] != self.view["show"]:
            self.start_anew()
        self.view = view

    def start_anew(self) -> None:
        self._trait_limits = None

    @property
    def trait(self) -> str:
        return self.view["show"] if "." in self.view["show"] else ""

    def species_shown(self, run: Run) -> str:
        """The one that is singled out, if any."""
        name = self.view["show"].partition(".")[0]
        return name if name in run.model.species_fields else ""

    def window(self, run: Run) -> Window:
        zoom = min(self.view["zoom"], most_zoom(run))
        return Window.around(self.view["x"], self.view["y"], zoom, run.animals.aspect)

    def dots(self, run: Run) -> Dots | None:
        if run.is_ring and self.view["zoom"] == 1:  # its history tells more
            return None
        return dots_in(run.animals, self.window(run), were_drawn=self.shows_animals)

    def limits(self, runs: Sequence[Run]) -> dict[str, Limits]:
        """One colour scale for all sides."""
        for run in runs:
            run.expose()
        if not self.trait:
            scenes = [(run.model, run.film) for run in runs]
            return pictures.shared_limits(scenes, self.view["show"], stretch=self.view["contrast"])
        # It only widens, so that a trait that evolves changes its colour.
        ranges = [traits.extremes(run.animals, self.trait) for run in runs]
        ranges += [None if self.view["contrast"] else self._trait_limits]
        if ends := [end for each in ranges if each for end in each]:
            self._trait_limits = min(ends), max(ends)
        low, high = self._trait_limits or (0.0, 1.0)
        low = 0.0 if 0 < low < 0.03 * high else low
        is_flat = high - low <= 1e-9 * abs(high)
        margin = is_flat * (0.05 * abs(high) or 1)
        return {self.trait: (low - margin, high + margin)}

    def image(self, run: Run, limits: Mapping[str, Limits], window: Window = WHOLE) -> Image.Image:
        """A pixel for each site."""
        if not self.trait:
            return pictures.draw(run.model, run.film, limits, window)
        means = traits.means_on_sites(run.animals, self.trait)
        levels = traits.levels(means[window.sites(means.shape)], limits[self.trait])
        image = Image.fromarray(np.ascontiguousarray(levels.T[::-1]))
        image.putpalette(trait_ramp().tobytes())
        return image

    def shoot(
        self, runs: Sequence[Run], limits: Mapping[str, Limits], buffers: list[bytes], playing: bool
    ) -> list[dict[str, Any]]:
        """Each side's picture, and what its inspector shows. The pixels go into `buffers`."""
        all_dots = [self.dots(run) for run in runs]
        self.shows_animals = all(all_dots)
        sides = []
        for run, own_dots in zip(runs, all_dots, strict=True):
            dots, is_moving = own_dots if self.shows_animals else None, playing and run.going
            picture = self._picture(run, limits, dots, buffers, is_moving)
            seen = run.inspection and run.inspection.describe(
                run.animals, dots, in_full=not is_moving
            )
            sides.append({"picture": picture, "inspection": seen})
        return sides

    def _picture(
        self,
        run: Run,
        limits: Mapping[str, Limits],
        dots: Dots | None,
        buffers: list[bytes],
        is_moving: bool,
    ) -> dict[str, Any]:
        model = run.model
        fields = dict.fromkeys(model.species_fields[:1], (0.0, 1.0)) if self.trait else limits
        size = pictures.size_of(model, run.film, fields)
        picture = pictures.caption(model, size, fields)
        picture["mostZoom"] = most_zoom(run)
        if self.trait:
            stops = pictures.stops_of(trait_ramp()[1:])
            name = self.trait.replace(".", ": ")
            picture["legend"] = [pictures.colour_bar(name, limits[self.trait], stops)]
            if run.is_ring:
                picture["axes"] = picture["axes"].partition(" Down")[0]
        is_ground = self.view["show"] and not self.species_shown(run)
        if dots and is_ground:  # in the dark end of its colours, so that the animals stand out
            ((name, (low, high)),) = limits.items()
            colours = ramp(name)[: round(256 * _GROUND)]
            picture["legend"] = [pictures.colour_bar(name, (low, high), pictures.stops_of(colours))]
            limits = {name: (low, low + (high - low) / _GROUND)}
        if not dots or is_ground:
            window = self.window(run).widened(_MARGIN)
            image = self.image(run, limits, window)
            picture |= {"buffer": len(buffers), "covers": window.on_whole_sites(size)}
            buffers.append(pictures.encoded(image, moving=is_moving))
        if dots:
            picture |= self._animals(run, dots, len(buffers))
            picture["legend"] = picture["legend"] if self.trait or is_ground else []
            buffers.append(self._packed(run, dots, limits))
        elif run.kinds.exist:
            picture["axes"] = picture["axes"].removesuffix(".") + ". Zoom in to see single animals."
        return picture

    def _animals(self, run: Run, dots: Dots, buffer: int) -> dict[str, Any]:
        model, colours = run.model, lights(max(len(dots.tables), 2))
        only = "" if self.trait else self.species_shown(run)
        species = [
            {"name": name.replace("_", " "), "colour": colour, "shown": only in ("", name)}
            for name, colour in zip(dots.tables, colours, strict=False)
        ]
        made = {"dots": buffer, "species": species, "byTrait": bool(self.trait)}
        if run.is_ring:
            return made | {"axes": "Each mark is one animal. Its height only sets it apart."}
        sites = {"sites": model.shape} if run.animals.on_grid else {}
        return made | sites | {"axes": "Each mark is one animal."}

    def _packed(self, run: Run, dots: Dots, limits: Mapping[str, Limits]) -> bytes:
        """Five floats for each: x, y, its radius, its species, and its colour's place."""
        levels = np.full(len(dots.species), _OWN_COLOUR)
        if chosen := self.species_shown(run):
            is_chosen = dots.species == list(dots.tables).index(chosen)
            if self.trait:
                values = dots.tables[chosen].traits[self.trait.partition(".")[2]]
                levels[is_chosen] = traits.levels(values.astype(float), limits[self.trait])
            else:
                levels[~is_chosen] = _HIDDEN
        table = np.column_stack([dots.places, dots.radii, dots.species, levels])
        return table[levels != _HIDDEN].astype("<f4").tobytes()


def most_zoom(run: Run) -> float:
    if run.animals.on_grid:
        return max(run.animals.sides.max() / _FEWEST_SITES, 1)
    return (MOST_ZOOM if run.is_ring else 256) if run.kinds.exist else 1
