"""Where each animal is drawn. Those on one site share it, and on a line species have lanes."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.mesa_views.snapshot import AnimalTable
from mesa_predprey.explorer.animals.tables import Animals
from mesa_predprey.explorer.views.window import Window

MOST_DOTS = 3000
_MOST_SITES_ACROSS = 64
_GOLDEN = 0.6180339887498949  # its multiples, less their whole part, spread evenly


class Dots(NamedTuple):
    """A row for each animal of the `tables`, species after species."""

    tables: Mapping[str, AnimalTable]
    places: NDArray[np.float64]  # shares of the field
    radii: NDArray[np.float64]  # shares of its width; 0 leaves the size to the page
    species: NDArray[np.intp]  # the number of its table

    def nearest(self, x: float, y: float, scale: Any) -> tuple[str, int, float] | None:
        """The species, the row in its table, and the distance once the axes are scaled."""
        if not len(self.places):
            return None
        distances = np.hypot(*((self.places - (x, y)) * scale).T)
        index = int(distances.argmin())
        row = index - int(np.searchsorted(self.species, self.species[index]))
        return list(self.tables)[self.species[index]], row, float(distances[index])

    def place_of(self, species: str, unique_id: int) -> list[float] | None:
        own = self.places[self.species == list(self.tables).index(species)]
        found = own[self.tables[species].ids == unique_id]
        return found[0].tolist() if len(found) else None


def dots_in(animals: Animals, window: Window, *, were_drawn: bool = False) -> Dots | None:
    """The animals in the window, if they are few and large enough to tell apart."""
    if not animals.kinds.exist:
        return None
    if animals.on_grid and animals.sides.max() / window.zoom > _MOST_SITES_ACROSS + 1e-6:
        return None
    # Two limits, so that a population near one of them does not make the picture flicker.
    tables = animals.within(window.widened(0.05), MOST_DOTS if were_drawn else 0.75 * MOST_DOTS)
    return None if tables is None else laid_out(animals, tables)


def laid_out(animals: Animals, tables: Mapping[str, AnimalTable]) -> Dots:
    positions = np.concatenate([table.positions for table in tables.values()])
    species = np.repeat(np.arange(len(tables)), [len(t.positions) for t in tables.values()])
    places, radii = animals.shares(positions), np.zeros(len(positions))
    if animals.is_line:
        ids = np.concatenate([table.ids for table in tables.values()]) % 99_991
        across = (ids * _GOLDEN**2 * 7 % 1 - 0.5) * 0.8 * animals.on_grid / animals.sides[0]
        lanes = 1 - (species + 0.1 + 0.8 * (ids * _GOLDEN % 1)) / len(tables)
        places = np.column_stack([places[:, 0] + across, lanes])
    elif animals.on_grid:
        ranks, crowds = _ranks_on_sites(positions.astype(np.int64) @ (int(animals.sides[1]), 1))
        columns = np.ceil(np.sqrt(crowds))
        rows = np.ceil(crowds / columns)
        seats = np.column_stack([ranks % columns - columns / 2, rows / 2 - 1 - ranks // columns])
        places += 0.9 * (seats + 0.5) / columns[:, None] / animals.sides
        radii = 0.4 / columns / animals.sides[0]
    return Dots(tables, places, radii, species)


def _ranks_on_sites(sites: NDArray[np.int64]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For each animal, how many come before it on its site, and how many are there in all."""
    order = np.argsort(sites, kind="stable")
    first, end = (np.searchsorted(sites[order], sites, side) for side in ("left", "right"))
    return np.argsort(order) - first, end - first
