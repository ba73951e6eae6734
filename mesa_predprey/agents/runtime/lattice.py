"""Who is on which cell of a grid, and which cells are neighbours. A cell is x × height + y."""

from typing import Any, NoReturn

import numpy as np

from mesa_predprey.agents.runtime.chance import Random
from mesa_predprey.agents.runtime.primitives import cell_at, in_python, prefetch
from mesa_predprey.agents.runtime.table import Table
from mesa_predprey.errors import InputError

UNLIMITED = 2**62


class Lattice:
    """For each cell and kind, a chain of agents and its length, side by side in `chains`."""

    def __init__(
        self, table: Table, shape: tuple[int, int], periodic: bool, moore: bool, capacity: int
    ) -> None:
        self.table = table
        self.width, self.height = shape
        self.periodic, self.moore, self.capacity = periodic, moore, capacity
        self.chains = np.zeros(2 * table.kinds * self.width * self.height, np.int32).data

    def counts(self) -> np.ndarray:
        """Head counts indexed [x, y, kind]. Not a copy; for Python only."""
        return np.asarray(self.chains)[1::2].reshape(self.width, self.height, -1)

    def clear(self) -> None:
        np.asarray(self.chains)[:] = 0

    def first(self, site: int, kind: int) -> int:
        return self.chains[self._chain(site, kind)]

    def count(self, site: int, kind: int) -> int:
        return self.chains[self._chain(site, kind) + 1]

    def crowd(self, site: int) -> int:
        """The number of agents of all kinds on a cell."""
        total = 0
        for kind in range(self.table.kinds):
            total += self.count(site, kind)
        return total

    def check_room(self, site: int) -> None:
        if self.capacity != UNLIMITED and self.crowd(site) >= self.capacity:
            _refuse_full(self.coordinate(site), self.capacity)

    def enter(self, row: int, site: int) -> None:
        chain = self._chain(site, self.table.kind[row])
        self.table.site[row] = site
        self.table.link(row, self.chains, chain)
        self.chains[chain + 1] += 1

    def leave(self, row: int) -> None:
        chain = self._chain(self.table.site[row], self.table.kind[row])
        self.table.unlink(row, self.chains, chain)
        self.chains[chain + 1] -= 1

    def renumber(self, row: int) -> None:
        """The agent in `row` had another row until now."""
        self.table.relink(row, self.chains, self._chain(self.table.site[row], self.table.kind[row]))

    def prepare(self, row: int) -> None:
        """Fetch what the agent in `row` is likely to need soon."""
        site = self.table.site[row]
        prefetch(self.chains, self._chain(site - self.height, 0))
        prefetch(self.chains, self._chain(site, 0))
        prefetch(self.chains, self._chain(site + self.height, 0))
        prefetch(self.table.next, self.table.next[row])
        prefetch(self.table.next, self.table.previous[row])

    def prepare_neighbours(self, row: int) -> None:
        """Fetch the rows to which a move to a neighbouring cell would link it."""
        site, kind, height = self.table.site[row], self.table.kind[row], self.height
        if height <= site < (self.width - 1) * height:  # so it is alive, and all four cells exist
            previous = self.table.previous
            prefetch(previous, self.first(site - height, kind))
            prefetch(previous, self.first(site - 1, kind))
            prefetch(previous, self.first(site + 1, kind))
            prefetch(previous, self.first(site + height, kind))

    def coordinate(self, site: int) -> tuple[int, int]:
        x = site // self.height
        return x, site - x * self.height

    def site_at(self, x: int, y: int) -> int:
        """The cell at some coordinates, which go round a periodic grid."""
        if not (0 <= x < self.width and 0 <= y < self.height):
            if not self.periodic:
                _refuse_beyond_wall(x, y, self.width, self.height)
            x, y = x % self.width, y % self.height
        return x * self.height + y

    def around(self, world: Any, site: int, radius: int, with_centre: bool) -> list[Any]:
        """The cells within `radius` moves, each once, by their offset along x and then y."""
        width, height = self.width, self.height
        x, y = self.coordinate(site)
        if radius == 1 and not with_centre and 0 < x < width - 1 and 0 < y < height - 1:
            west, east = site - height, site + height
            if not self.moore:
                return [cell_at(world, west), cell_at(world, site - 1),
                        cell_at(world, site + 1), cell_at(world, east)]  # fmt: skip
            return [
                cell_at(world, west - 1), cell_at(world, west), cell_at(world, west + 1),
                cell_at(world, site - 1), cell_at(world, site + 1),
                cell_at(world, east - 1), cell_at(world, east), cell_at(world, east + 1),
            ]  # fmt: skip
        cells = []
        for dx in self._offsets(x, width, radius):
            for dy in self._offsets(y, height, radius if self.moore else radius - abs(dx)):
                if dx or dy or with_centre:
                    cells.append(cell_at(world, (x + dx) % width * height + (y + dy) % height))
        return cells

    def random_empty_site(self, random: Random) -> int:
        sites = self.width * self.height
        for _ in range(64):  # on all but a nearly full grid, one of these is a hit
            site = random._below(sites)
            if not self.crowd(site):
                return site
        empty = [site for site in range(sites) if not self.crowd(site)]
        if not empty:
            raise IndexError("Cannot choose an empty cell: the grid has none.")
        return random.choice(empty)

    def _offsets(self, place: int, size: int, radius: int) -> range:
        if self.periodic:
            return range(-min(radius, size // 2), min(radius, (size - 1) // 2) + 1)
        return range(-min(radius, place), min(radius, size - 1 - place) + 1)

    def _chain(self, site: int, kind: int) -> int:
        return 2 * (site * self.table.kinds + kind)


@in_python
def _refuse_full(place: tuple[int, int], capacity: int) -> NoReturn:
    raise InputError(
        f"The cell {place} is full: its capacity is {capacity}. Test cell.is_full first."
    )


@in_python
def _refuse_beyond_wall(x: int, y: int, width: int, height: int) -> NoReturn:
    raise InputError(
        f"The cell ({x}, {y}) is beyond the walls of this {width} × {height} grid. "
        "Test the coordinates first, or choose from cell.neighborhood."
    )
