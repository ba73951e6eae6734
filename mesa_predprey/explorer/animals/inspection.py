"""One animal or one place under the glass, and what becomes of it."""

import copy
import math
import re
from collections import deque
from typing import Any

import numpy as np

from mesa_predprey.core.mesa_views.snapshot import AnimalTable
from mesa_predprey.drawing.charts import Chart, chart, line
from mesa_predprey.drawing.film import RING_HISTORY, Film
from mesa_predprey.drawing.palette import OTHERS, lights
from mesa_predprey.explorer.animals.dots import Dots, laid_out
from mesa_predprey.explorer.animals.tables import Animals, picked
from mesa_predprey.explorer.views.window import Window

TRACK_STEPS = 200
_REACH_OF_A_CLICK = 0.04  # of the window
_MOST_CHARTS = 6
_IS_RANGE = re.compile(r"(^|_)(range|radius|vision)$")


def inspection_at(
    animals: Animals, x: float, y: float, window: Window, drawn: Dots | None, species: str
) -> "Inspection":
    """Of the animal under the pointer, or else of the place. `species` may narrow the choice."""
    sides, is_line = animals.sides, animals.is_line
    scale = (1, 0.2 * bool(drawn) / window.zoom) if is_line else sides / sides.max()
    reach = max(_REACH_OF_A_CLICK / window.zoom, 0.5 * animals.on_grid / sides.max())
    dots = drawn
    if dots is None and animals.kinds.exist:
        near = Window.around(x, y, 0.5 / reach, animals.aspect)
        listed = animals.within(near, math.inf) if animals.kinds.are_listed else None
        tables = listed or animals.one_of_each(near)
        dots = laid_out(animals, {species: tables[species]} if species in tables else tables)
    if dots and (found := dots.nearest(x, y, scale)) and found[2] <= reach:
        name, row, _ = found
        return Inspection(animals, name, picked(dots.tables[name], [row]))
    return Inspection(animals, "", AnimalTable(np.array([place_at(animals, x, y)])))


def place_at(animals: Animals, x: float, y: float) -> list[Any]:
    """The site or the position at those shares of the field."""
    place = np.array([x, y])[: len(animals.sides)] * animals.sides
    return (np.minimum(place, animals.sides - 1).astype(int) if animals.on_grid else place).tolist()


class Inspection:
    """With no `species`, it is of a place."""

    def __init__(self, animals: Animals, species: str, row: AnimalTable) -> None:
        self.species, self.unique_id = species, 0 if row.ids is None else int(row.ids[0])
        self.place = row.positions[0].tolist()
        self.traits = {name: values[0].item() for name, values in row.traits.items()}
        self.lasts = bool(species) and animals.kinds.last
        self._gone_at: int | None = None
        self._track: deque[tuple[int, Any, dict[str, Any]]] = deque(maxlen=TRACK_STEPS)
        self._remark = ""
        self.follow(animals)

    @property
    def is_alive(self) -> bool:
        return self.lasts and self._gone_at is None

    def branch(self) -> "Inspection":
        twin = copy.copy(self)
        twin._track = self._track.copy()
        return twin

    def follow(self, animals: Animals) -> None:
        """Call it after each step or change."""
        model = animals.model
        if self._gone_at is not None:
            return
        if self.lasts:
            if (row := animals.find(self.species, self.unique_id)) is None:
                self._gone_at = model.steps
                self._remark = f"It has been gone since step {model.steps:,}. This was its end."
                return
            self.place = row.positions[0].tolist()
            self.traits = values = {name: v[0].item() for name, v in row.traits.items()}
        else:
            if self.species and self._track:
                self.species, self.traits = "", {}
                self._remark = "The animals have changed since. This is the place where it stood."
            names = model.species_fields if animals.on_grid else ()
            values = {name: animals.on_site(name, self.place) for name in names}
        if self._track and self._track[-1][0] == model.steps:
            self._track.pop()
        self._track.append((model.steps, self.place, values))

    def describe(self, animals: Animals, dots: Dots | None, *, in_full: bool) -> dict[str, Any]:
        """What the inspector's tab and the marks on the field show."""
        is_there = self._gone_at is None
        name = self.species.replace("_", " ")
        title = f"One of the {name}" if name else "A site" if animals.on_grid else "A place"
        remark = self._remark
        if self.species and not self.lasts:
            remark = "Animals of this model have no lasting identity, so none leaves a track."
        around = _neighbourhood(animals, self.place, in_full) if animals.on_grid else {}
        return {
            "title": title + f", no. {self.unique_id}" * self.lasts,
            "remark": remark,
            "place": spelt_place(self.place),
            "traits": [[k.replace("_", " "), spelt(v)] for k, v in self.traits.items()],
            "alive": self.is_alive,
            "gone": not is_there,
            "marker": self._marker(animals, dots),
            "track": self._track_on(animals, dots) if self.lasts else [],
            "ranges": self._ranges(animals) if is_there and not animals.on_grid else [],
            "charts": self._charts(),
            **(around if is_there else {}),
        }

    def _marker(self, animals: Animals, dots: Dots | None) -> list[float]:
        is_drawn = dots and self.species in dots.tables and self._gone_at is None
        drawn = dots.place_of(self.species, self.unique_id) if dots and is_drawn else None
        x, *y = animals.shares(self.place).tolist()
        return drawn or [x, (0.5 if dots else 0.98) if animals.is_line else y[0]]

    def _track_on(self, animals: Animals, dots: Dots | None) -> list[list[float]]:
        steps, places, _ = zip(*self._track, strict=True)
        shares = animals.shares(places)
        if not animals.is_line:
            return shares.tolist()
        ages = animals.model.steps - np.array(steps)  # a line's picture has time downward
        return [] if dots else np.column_stack([shares[:, 0], 1 - ages / RING_HISTORY]).tolist()

    def _ranges(self, animals: Animals) -> list[dict[str, Any]]:
        radii = {
            name: value
            for name, value in animals.model.parameters.items()
            if _IS_RANGE.search(name) and isinstance(value, int | float)
        }
        distances = {s: animals.distances(s, self.place) for s in animals.tables if radii}
        return [
            {
                "name": name.replace("_", " "),
                "radius": spelt(radius),
                "share": radius / animals.sides[0],
                "wraps": animals.is_periodic,
                "counts": [
                    int((far <= radius).sum()) - (species == self.species)  # not itself
                    for species, far in distances.items()
                ],
            }
            for name, radius in radii.items()
        ]

    def _charts(self) -> list[Chart]:
        steps, _, rows = zip(*self._track, strict=True)
        if len(steps) < 2 or not rows[0]:
            return []
        colours = OTHERS[:1] * len(rows[0]) if self.lasts else lights(max(len(rows[0]), 2))
        lines = [
            line(name.replace("_", " "), steps, [row[name] for row in rows], colour)
            for name, colour in zip(rows[0], colours, strict=False)
        ]
        span = steps[0], max(steps[-1], steps[0] + 10)
        if not self.lasts:
            return [chart("On this site", ("step", ""), lines, x_range=span) | {"fromZero": True}]
        return [
            chart(f"Its {each['label']}", ("step", ""), [each | {"label": ""}], x_range=span)
            for each in lines[:_MOST_CHARTS]
        ]


def reading(animals: Animals, x: float, y: float, names: Any) -> dict[str, Any]:
    """The values of those fields under the pointer."""
    model, place = animals.model, place_at(animals, x, y)
    if animals.on_grid:
        values = {name: animals.on_site(name, place) for name in names}
    else:
        site = tuple(min(int(share * model.bins), model.bins - 1) for share in (x, y)[: len(place)])
        values = {f"{name} in its bin": model.fields[name][site].item() for name in names}
    listed = [[name.replace("_", " "), spelt(value)] for name, value in values.items()]
    return {"place": spelt_place(place), "values": listed}


def past_reading(animals: Animals, film: Film, x: float, y: float) -> dict[str, Any] | None:
    """The same in a line's picture, whose rows are the latest steps."""
    age = min(int((1 - y) * RING_HISTORY), RING_HISTORY - 1)
    if age > animals.model.steps:
        return None
    fields = {name.replace("_", " "): film.field(name) for name in film.limits}
    values = [
        [name, spelt(field[min(int(x * len(field)), len(field) - 1), -1 - age].item())]
        for name, field in fields.items()
    ]
    place = spelt_place(place_at(animals, x, 0)[:1])
    return {"place": f"{place} at step {animals.model.steps - age:,}", "values": values}


def spelt(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:,}" if isinstance(value, int) else f"{value:.4g}"


def spelt_place(place: Any) -> str:
    return f"({', '.join(f'{each:.5g}' for each in place)})"


def _neighbourhood(animals: Animals, place: list[int], in_full: bool) -> dict[str, Any]:
    """The cells as Mesa's `neighborhood` has them, in rows from the top, and the site's layers."""
    model, cells = animals.model, []
    names = model.species_fields or model.field_names[:1]
    for dy in (0,) if animals.is_line else (1, 0, -1):
        for dx in (-1, 0, 1):
            wanted = np.add(place, (dx, dy))
            site = wanted % model.shape
            is_there = (animals.is_periodic or (site == wanted).all()) and not (
                (dx and dy and not getattr(model, "moore", False))
                or ((dx or dy) and site.tolist() == place)
            )
            values = [spelt(animals.on_site(name, site.tolist())) for name in names]
            edges = np.concatenate([site, site + 1]) / np.tile(animals.sides, 2)
            cells.append({"values": values, "edges": edges.tolist()} if is_there else None)
    # A derived field may cost a whole pass over the grid, so it waits for a pause.
    others = model.field_names if in_full else getattr(model, "_layers", ())
    x, y = animals.shares(place)
    here = reading(animals, x, y, [n for n in others if n not in names])
    return {"cells": cells, "here": here["values"]}
