"""The animals of one step as Mesa agents, and the edits made through them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.agents import Animal, Predator, Prey
from mesa_predprey.core.errors import InputError
from mesa_predprey.core.parameters import Parameter

SPECIES = (Prey.species, Predator.species)

# An animal with no lasting identity is numbered step × this + its place in the list, so that
# equal ids at different steps never suggest a track.
_IDS_PER_STEP = 10**10


@dataclass
class Herd:
    """The animals of one species, a row each. `ids` is None where they have no lasting identity."""

    positions: NDArray[Any]
    ids: NDArray[np.int64] | None = None
    traits: dict[str, NDArray[Any]] = field(default_factory=dict)

    def select(self, rows: NDArray[np.bool_]) -> "Herd":
        ids = None if self.ids is None else self.ids[rows]
        return Herd(self.positions[rows], ids, {k: v[rows] for k, v in self.traits.items()})


class Census:
    """A copy of the herds that agents read and write. The model takes the edits back."""

    def __init__(self, model: Any, herds: Mapping[str, Herd]) -> None:
        self.model, self.herds, self.step = model, herds, model.steps
        self.edited = False
        self._alive = {name: np.ones(len(herd.positions), bool) for name, herd in herds.items()}
        self._index: dict[Animal, int] | None = None
        self._animals: list[Animal] = []
        for kind in (Prey, Predator):
            herd = herds[kind.species]
            first = self.step * _IDS_PER_STEP + len(self._animals) + 1
            ids = first + np.arange(len(herd.positions)) if herd.ids is None else herd.ids
            self._animals += [
                kind._make(model=model, unique_id=unique_id, _census=self, _row=row)
                for row, unique_id in enumerate(ids.tolist())
            ]

    def living(self) -> list[Animal]:
        return [animal for animal in self._animals if self._is_alive(animal)]

    def index_of_living(self) -> dict[Animal, int]:
        if self._index is None:
            self._index = {animal: index for index, animal in enumerate(self.living())}
        return self._index

    def living_herds(self) -> dict[str, Herd]:
        return {name: herd.select(self._alive[name]) for name, herd in self.herds.items()}

    @cached_property
    def by_place(self) -> defaultdict[tuple[Any, ...], list[Animal]]:
        places = defaultdict(list)
        for animal in self.living():
            places[animal.pos].append(animal)
        return places

    def move(self, animal: Animal, target: Any) -> None:
        self._check_editable(animal)
        place = self.model._checked_place(target)
        if place == animal.pos:
            return
        if len(self.by_place[place]) >= self.model._capacity:
            raise InputError(f"The cell {place} is full. Choose another, or empty it first.")
        self.by_place[animal.pos].remove(animal)
        self.by_place[place].append(animal)
        self.herds[animal.species].positions[animal._row] = place
        self.edited = True

    def set_trait(self, animal: Animal, name: str, value: Any) -> None:
        self._check_editable(animal)
        steps = Parameter(name=name, default=0, meaning="", minimum=0, maximum=10**9)
        self.herds[animal.species].traits[name][animal._row] = steps.validate(value)
        self.edited = True

    def remove(self, animal: Animal) -> None:
        if self._is_alive(animal):
            self._check_editable(animal)
            self.by_place[animal.pos].remove(animal)
            self._alive[animal.species][animal._row] = False
            self._index = None
            self.model._strike_off(animal)
            self.edited = True

    def _is_alive(self, animal: Animal) -> bool:
        return self._alive[animal.species][animal._row]

    def _check_editable(self, animal: Animal) -> None:
        if self.model._census is not self:
            raise InputError(
                f"This agent shows step {self.step}, and the model has changed since. "
                "Take a current one from model.agents."
            )
        if not self._is_alive(animal):
            raise InputError("This agent has been removed. Take a living one from model.agents.")
