"""The animals of any kind of model as tables. No Mesa agent is built."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.agents.models.base import AgentModel
from mesa_predprey.core.bases.continuous import ContinuousModel
from mesa_predprey.core.bases.grids import AnimalGridModel, GridModel
from mesa_predprey.core.mesa_views.snapshot import AnimalTable
from mesa_predprey.explorer.views.window import Window
from mesa_predprey.reactions.model import ReactionModel

_IDS_PER_SITE = 2**32


class Kinds(NamedTuple):
    """What a model's animals are like, which holds for the whole run."""

    exist: bool = False
    are_listed: bool = False  # one by one; if not, they are a number on each site
    last: bool = False  # an id stands for the same animal at the next step
    traits: Mapping[str, tuple[str, ...]] = {}  # by species


def kinds_of(model: Any) -> Kinds:
    if isinstance(model, ReactionModel):
        return Kinds(exist=model.level == "individuals")
    if tables := _listed(model):
        last = all(table.ids is not None for table in tables.values())
        traits = {species: tuple(table.traits) for species, table in tables.items()}
        if last or any(traits.values()) or isinstance(model, ContinuousModel):
            return Kinds(True, True, last, traits)
    if isinstance(model, GridModel) and model.species_fields:
        return Kinds(exist=all(model.fields[s].dtype.kind in "biu" for s in model.species_fields))
    return Kinds()


class Animals:
    """A model's animals as they are now. Those with no lasting id get one that holds until then."""

    def __init__(self, model: Any, kinds: Kinds) -> None:
        self.model, self.kinds = model, kinds
        self.on_grid = isinstance(model, GridModel)
        if self.on_grid:
            self.sides, self.is_periodic = np.array(model.shape, float), model.periodic
        elif isinstance(model, ContinuousModel):
            size, self.is_periodic = model._extent
            self.sides = np.full(model.dimensions, size)

    @property
    def is_line(self) -> bool:
        return len(self.sides) == 1 or (self.on_grid and self.sides[1] == 1 < self.sides[0])

    @property
    def aspect(self) -> float:
        """The space's width over its height."""
        if not hasattr(self, "sides"):
            return 1
        return np.inf if self.is_line else float(self.sides[0] / self.sides[1])

    @cached_property
    def tables(self) -> dict[str, AnimalTable]:
        """All of them, by species, if they are listed."""
        tables = _listed(self.model)
        for table in tables.values():
            if table.ids is None:
                table.ids = np.arange(len(table.positions))
        return tables

    def within(self, window: Window, most: float) -> dict[str, AnimalTable] | None:
        """Those in the window, by species, or None if they are more than `most`."""
        if not self.kinds.are_listed:
            counts = self.counts(window)
            if sum(heads.sum() for heads in counts.values()) > most:
                return None
            return {species: self._spelt_out(heads, window) for species, heads in counts.items()}
        if not self.on_grid and self._expected_in(window) > 4 * most:  # spare the search
            return None
        rows = {s: self._rows_in(table.positions, window) for s, table in self.tables.items()}
        if sum(map(len, rows.values())) > most:
            return None
        return {species: picked(self.tables[species], some) for species, some in rows.items()}

    def one_of_each(self, window: Window) -> dict[str, AnimalTable]:
        """For unlisted animals, which are all alike: one of each species on each site."""
        return {s: self._spelt_out(heads > 0, window) for s, heads in self.counts(window).items()}

    def counts(self, window: Window) -> dict[str, NDArray[np.int64]]:
        """Each species' heads on the sites of the window."""
        model, sites = self.model, window.sites(self.model.shape)
        size = model.system_size if isinstance(model, ReactionModel) else 1
        return {
            species: np.rint(model.fields[species][sites] * size).clip(0).astype(np.int64)
            for species in model.species_fields
        }

    def on_site(self, name: str, site: Any) -> Any:
        """A field's value there. Individuals of reactions are counted, as other animals are."""
        model = self.model
        value = model._read_site(name, tuple(site))
        if self.kinds.exist and name in model.species_fields:
            return round(value * model.system_size if isinstance(model, ReactionModel) else value)
        return value

    def find(self, species: str, unique_id: int) -> AnimalTable | None:
        table = self.tables[species]
        rows = np.flatnonzero(table.ids == unique_id)
        return picked(table, rows) if len(rows) else None

    def shares(self, positions: Any) -> NDArray[np.float64]:
        """Places as shares of the field. An animal on a grid stands in the middle of its site."""
        return (np.asarray(positions) + 0.5 * self.on_grid) / self.sides

    def distances(self, species: str, place: Any) -> NDArray[np.float64]:
        gaps = np.abs(self.tables[species].positions - place)
        if self.is_periodic:
            gaps = np.minimum(gaps, self.sides - gaps)
        return np.sqrt(np.einsum("ij,ij->i", gaps, gaps))

    def _expected_in(self, window: Window) -> float:
        population = sum(len(table.positions) for table in self.tables.values())
        return population * (window.right - window.left) * (window.top - window.bottom)

    def _rows_in(self, positions: NDArray[Any], window: Window) -> NDArray[np.intp]:
        if self.on_grid:
            spans = [(each.start, each.stop - 1) for each in window.sites(self.model.shape)]
        else:
            spans = (np.reshape(window, (2, 2)).T * self.sides[0]).tolist()
        (low, high), x = spans[0], positions[:, 0]
        rows = np.flatnonzero((x >= low) & (x <= high))
        if positions.shape[1] == 1:
            return rows
        (low, high), y = spans[1], positions[rows, 1]
        return rows[(y >= low) & (y <= high)]

    def _spelt_out(self, heads: NDArray[Any], window: Window) -> AnimalTable:
        corner = [each.start for each in window.sites(self.model.shape)]
        crowds = heads[heads > 0].astype(np.int64)
        places = np.repeat(np.argwhere(heads) + corner, crowds, axis=0)
        ranks = np.arange(len(places)) - np.repeat(np.cumsum(crowds) - crowds, crowds)
        return AnimalTable(places, places @ (self.model.height, 1) * _IDS_PER_SITE + ranks)


def picked(table: AnimalTable, rows: Any) -> AnimalTable:
    ids = None if table.ids is None else table.ids[rows]
    return AnimalTable(table.positions[rows], ids, {k: v[rows] for k, v in table.traits.items()})


def _listed(model: Any) -> dict[str, AnimalTable]:
    if isinstance(model, AgentModel):
        world, tables = model._world, {}
        for kind, cls in enumerate(world.classes):
            rows = world.living_rows(kind)
            traits = {name: world.column(t.column)[rows] for name, t in cls._declares.items()}
            places = model._coordinates_of(rows)
            tables[cls.species] = AnimalTable(places, world.column("id")[rows], traits)
        return tables
    if isinstance(model, ContinuousModel) and model.species_fields != ("prey", "predators"):
        return {name: AnimalTable(model.read_positions(name)) for name in model.species_fields}
    is_able = isinstance(model, ContinuousModel | AnimalGridModel) and hasattr(
        model, "read_animals"
    )
    return model.read_animals() if is_able else {}
