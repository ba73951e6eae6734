"""The agents of a paper's animals: a copy of them at one step, whose edits the model takes back."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from mesa.discrete_space import Cell
from mesa.discrete_space.cell_agent import BasicMovement
from numpy.typing import NDArray

from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.core.mesa_views.agents import ArrayAgent, HasPosition
from mesa_predprey.core.mesa_views.population import Ids, Population
from mesa_predprey.errors import InputError, warn

# An animal with no lasting identity is numbered step × this + its place in the list, so that
# equal ids at different steps never suggest a track.
_IDS_PER_STEP = 10**10


class PaperAnimal(ArrayAgent, HasPosition, BasicMovement):
    """One animal, as it is at one step. After the next step it can be read but not changed."""

    species: ClassVar[str]
    _population: "Snapshot"

    @property
    def pos(self) -> tuple[Any, ...]:
        """Coordinates: of its cell, or in continuous space."""
        return tuple(self._population.read("pos", self.unique_id))

    @property
    def cell(self) -> Cell:
        return self.model.grid[self.pos]

    def __getattr__(self, name: str) -> Any:
        if "_population" not in vars(self) or name not in self._population.trait_names:
            raise AttributeError(f"A {type(self).__name__} of this model has no {name!r}.")
        return self._population.read(name, self.unique_id)

    def __setattr__(self, name: str, value: Any) -> None:
        if name in ("pos", "position", "cell"):
            if value is None:
                raise InputError("An animal is always somewhere. End it with agent.remove().")
            place = value.coordinate if isinstance(value, Cell) else value
            self._population.move(self.unique_id, place)
        elif name in self._population.trait_names:
            self._population.set_trait(self.unique_id, name, value)
        else:
            self._refuse_attribute(name, ["pos", *self._population.trait_names])

    def remove(self) -> None:
        """Take the animal out of the model."""
        self._population.remove(self.unique_id)

    def __repr__(self) -> str:
        place = self._population.place_of(self.unique_id)
        return f"{type(self).__name__}(unique_id={self.unique_id}, pos={place})"


class Prey(PaperAnimal):
    """A prey animal."""

    species = "prey"


class Predator(PaperAnimal):
    """A predator."""

    species = "predators"


KINDS = (Prey, Predator)
SPECIES = (Prey.species, Predator.species)


@dataclass
class AnimalTable:
    """The animals of one species, a row each. `ids` is None where they have no lasting identity."""

    positions: NDArray[Any]
    ids: Ids | None = None
    traits: dict[str, NDArray[Any]] = field(default_factory=dict)


class Snapshot(Population):
    """One table of all species. The removed keep their rows, so that they can still be read."""

    lasts = False

    def __init__(self, model: Any) -> None:
        super().__init__(model)
        self.check_room(sum(model.head_counts()))
        self._step = model.steps
        self._is_edited = self._is_past = self._has_warned = False
        self._kinds: tuple[Any, ...] = self.kinds_in(model)
        self._columns = _joined(model.read_animals(), self._kinds)
        self.trait_names = [name for name in self._columns if name not in _NO_TRAITS]
        self._is_anonymous = "unique_id" not in self._columns
        if self._is_anonymous:
            first = self._step * _IDS_PER_STEP + 1
            self._columns["unique_id"] = first + np.arange(len(self._columns["pos"]))
        self._places: dict[tuple[int, int], list[int]] = {}

    @classmethod
    def kinds_in(cls, model: Any) -> tuple[type, ...]:
        return KINDS

    def ids(self, kind: type | None = None) -> Ids:
        return self._columns["unique_id"][self._rows_of(kind)]

    def is_living(self, unique_id: int) -> bool:
        return self._columns["alive"][self._row[unique_id]]

    def are_living(self, ids: Ids) -> NDArray[np.bool_]:
        return np.isin(ids, self.ids())

    def kind_of(self, unique_id: int) -> Any:
        return self._kinds[self._columns["kind"][self._row[unique_id]]]

    def ids_at(self, site: tuple[int, int]) -> list[int]:
        if site not in self._places:
            numbers, ids = self._by_site
            number = site[0] * self.model.height + site[1]
            self._places[site] = ids[slice(*numbers.searchsorted([number, number + 1]))].tolist()
        return self._places[site]

    def column(self, name: str, ids: Ids) -> NDArray[Any] | None:
        if name == "species":
            return np.array([self.kind_of(unique_id).species for unique_id in ids.tolist()], object)
        if name not in ("pos", "unique_id", *self.trait_names):
            return None
        return self._columns[name][[self._row[unique_id] for unique_id in ids.tolist()]]

    def traits_of(self, ids: Ids) -> dict[str, Any]:
        return {name: self.column(name, ids) for name in self.trait_names}

    def flush(self) -> bool:
        was_edited, self._is_edited = self._is_edited, False
        if was_edited:
            self.model.write_animals({kind.species: self._table(kind) for kind in self._kinds})
        return was_edited

    def refresh(self) -> None:
        """Agents that are still in the arrays stay valid, and the others count as removed."""
        old, new = self._columns, _joined(self.model.read_animals(), self._kinds)
        if self._is_anonymous:
            new["unique_id"] = _carried_ids(old, new, self._step * _IDS_PER_STEP)
        gone = ~np.isin(old["unique_id"], new["unique_id"])
        old["alive"][:] = False
        self._columns = {name: np.concatenate([new[name], old[name][gone]]) for name in new}
        self._places.clear()
        for derived in ("_row", "_by_site"):
            vars(self).pop(derived, None)
        self.release_dead()

    def close(self) -> None:
        self._is_past = True

    def check_present(self) -> None:
        if self._is_past and not self._has_warned:
            self._has_warned = True
            warn(
                f"These agents show step {self._step}, and the model has moved on. Ask "
                "model.agents again after each step; to keep values, store agents.get(...)."
            )

    # What the agents call.

    def read(self, name: str, unique_id: int) -> Any:
        self.check_present()
        return self._columns[name][self._row[unique_id]].tolist()

    def place_of(self, unique_id: int) -> Any:
        return tuple(self._columns["pos"][self._row[unique_id]].tolist())

    def move(self, unique_id: int, target: Any) -> None:
        self._check_editable(unique_id)
        place = self.model._checked_place(target)
        if place == self.place_of(unique_id):
            return
        if self._is_on_grid:
            capacity = self.model._cell_capacity()
            if capacity is not None and len(self.ids_at(place)) >= capacity:
                raise InputError(f"The cell {place} is full. Choose another, or empty it first.")
            self.ids_at(self.place_of(unique_id)).remove(unique_id)
            self.ids_at(place).append(unique_id)
        self._write("pos", unique_id, place)

    def set_trait(self, unique_id: int, name: str, value: Any) -> None:
        self._check_editable(unique_id)
        steps = Parameter(name=name, default=0, meaning="", minimum=0, maximum=10**9)
        self._write(name, unique_id, steps.validate(value))

    def remove(self, unique_id: int) -> None:
        if self.is_living(unique_id):
            self._check_editable(unique_id)
            if self._is_on_grid:
                self.ids_at(self.place_of(unique_id)).remove(unique_id)
            self._write("alive", unique_id, False)
            self._agents.pop(unique_id, None)

    def _write(self, name: str, unique_id: int, value: Any) -> None:
        self._columns[name][self._row[unique_id]] = value
        self._is_edited = True

    def _check_editable(self, unique_id: int) -> None:
        if self._is_past:
            raise InputError(
                f"This agent shows step {self._step}, and the model has changed since. "
                "Take a current one from model.agents."
            )
        self.check_living(unique_id)

    def _rows_of(self, kind: type | None) -> NDArray[np.bool_]:
        alive, kinds = self._columns["alive"], self._columns["kind"]
        return alive & (kinds == self._kinds.index(kind) if kind in self._kinds else kind is None)

    def _table(self, kind: type) -> AnimalTable:
        rows = self._rows_of(kind)
        traits = {name: self._columns[name][rows] for name in self.trait_names}
        return AnimalTable(self._columns["pos"][rows], self._columns["unique_id"][rows], traits)

    @property
    def _is_on_grid(self) -> bool:
        return self._columns["pos"].dtype.kind != "f"

    @cached_property
    def _row(self) -> dict[int, int]:
        ids = self._columns["unique_id"].tolist()
        return dict(zip(ids, range(len(ids)), strict=True))

    @cached_property
    def _by_site(self) -> tuple[NDArray[np.int64], Ids]:
        """Site numbers in order, and who was there. Any later edit is in `_places`."""
        x, y = self._columns["pos"][self._rows_of(None)].T.astype(np.int64)
        numbers = x * self.model.height + y
        order = np.argsort(numbers, kind="stable")
        return numbers[order], self.ids()[order]


_Columns = dict[str, NDArray[Any]]
_NO_TRAITS = ("pos", "unique_id", "kind", "alive")


def _joined(tables: dict[str, AnimalTable], kinds: tuple[Any, ...]) -> _Columns:
    parts: list[_Columns] = []
    for code, table in enumerate(tables[kind.species] for kind in kinds):
        count = len(table.positions)
        part = {"kind": np.full(count, code, np.int8), "alive": np.ones(count, bool)}
        ids = {} if table.ids is None else {"unique_id": table.ids}
        parts.append(part | {"pos": table.positions} | ids | table.traits)
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _carried_ids(old: _Columns, new: _Columns, none_yet: int) -> Ids:
    """The nth animal of a species at a place keeps the id of the nth that was there."""
    old_ids = old["unique_id"][old["alive"]]
    kinds = np.concatenate([old["kind"][old["alive"]], new["kind"]])
    places = np.concatenate([old["pos"][old["alive"]], new["pos"]])
    order = np.lexsort((*places.T, kinds))  # stable: of those alike, the old come first
    alike = np.column_stack([kinds, places])[order]
    is_first = np.ones(len(order), bool)
    is_first[1:] = (alike[1:] != alike[:-1]).any(axis=1)
    group, is_new = np.cumsum(is_first) - 1, order >= len(old_ids)
    olds = np.bincount(group, ~is_new).astype(np.int64)[group]
    partner = np.arange(len(order)) - olds
    has_partner = is_new & (partner - np.flatnonzero(is_first)[group] < olds)
    ids = old["unique_id"].max(initial=none_yet) + 1 + np.arange(len(new["pos"]))
    ids[order[has_partner] - len(old_ids)] = old_ids[order[partner[has_partner]]]
    return ids
