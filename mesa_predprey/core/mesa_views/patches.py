"""The agents of a model of fields: one patch on each site."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from mesa.discrete_space import Cell

from mesa_predprey.core.mesa_views.agents import ArrayAgent
from mesa_predprey.core.mesa_views.population import Ids, Population


class Patch(ArrayAgent):
    """One site of a field model, for the whole run. Each field is an attribute."""

    @property
    def pos(self) -> tuple[int, int]:
        return divmod(self.unique_id - 1, self.model.height)

    @property
    def cell(self) -> Cell:
        return self.model.grid[self.pos]

    def __getattr__(self, name: str) -> Any:
        if "model" not in vars(self) or name not in self.model.field_names:
            raise AttributeError(f"A Patch has no attribute {name!r}.")
        return self.model._read_site(name, self.pos)

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in self.model.field_names:
            self._refuse_attribute(name, list(self.model.field_names))
        self.model._write_site(name, self.pos, value)

    def remove(self) -> None:
        raise TypeError("A Patch cannot be removed. Set its densities to zero instead.")

    def __repr__(self) -> str:
        return f"Patch({self.pos})"


class Patches(Population):
    """The sites, numbered from 1 along y and then along x."""

    def __init__(self, model: Any) -> None:
        super().__init__(model)
        self.check_room(self.count())

    @classmethod
    def kinds_in(cls, model: Any) -> tuple[type, ...]:
        return (Patch,)

    def ids(self, kind: type | None = None) -> Ids:
        return np.arange(1, self.count(kind) + 1, dtype=np.int64)

    def count(self, kind: type | None = None) -> int:
        return self.model.width * self.model.height if kind in (None, Patch) else 0

    def kind_of(self, unique_id: int) -> type:
        return Patch

    def traits_of(self, ids: Ids) -> dict[str, Any]:
        x, y = np.divmod(ids - 1, self.model.height)
        place, fields = {"x": x, "y": y}, self.model.fields.items()
        return place | {name + "_" * (name in place): field[x, y] for name, field in fields}

    def ids_at(self, site: tuple[int, int]) -> Sequence[int]:
        return (site[0] * self.model.height + site[1] + 1,)
