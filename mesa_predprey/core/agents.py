"""Mesa agents that stand for what is in a model's arrays.

A write through one of them takes effect or raises; it is never lost.
"""

from typing import TYPE_CHECKING, Any, ClassVar, Self

import mesa
import numpy as np
from mesa.discrete_space import Cell
from mesa.discrete_space.cell_agent import BasicMovement

from mesa_predprey.core.arrays import read_only

if TYPE_CHECKING:
    from mesa_predprey.core.census import Census


class ArrayAgent(mesa.Agent):
    """An agent that only its model makes, and that has no state of its own."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        raise TypeError(
            f"Only the model makes {type(self).__name__} agents. "
            "Add animals with model.set_field or model.set_positions."
        )

    @classmethod
    def _make(cls, **attributes: Any) -> Self:
        # Not through Agent.__init__, which registers one by one and, in Mesa 3.3, leaks the model.
        agent = object.__new__(cls)
        agent.__dict__.update(attributes)
        return agent

    def _refuse(self, name: str, writable: list[str]) -> AttributeError:
        return AttributeError(
            f"{name!r} cannot be set on a {type(self).__name__}: the model's arrays have no place "
            f"for it. You can set {', '.join(writable)}."
        )


class Patch(ArrayAgent):
    """One site of a field model, for the whole run. Each field is an attribute."""

    @property
    def cell(self) -> Cell:
        return self.model.grid[self.pos]

    def __getattr__(self, name: str) -> Any:
        if "model" not in vars(self) or name not in self.model.field_names:
            raise AttributeError(f"A Patch has no attribute {name!r}.")
        return self.model._read_site(name, self.pos)

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in self.model.field_names:
            raise self._refuse(name, list(self.model.field_names))
        self.model._write_site(name, self.pos, value)

    def remove(self) -> None:
        raise TypeError("A Patch cannot be removed. Set its densities to zero instead.")

    def __repr__(self) -> str:
        return f"Patch({self.pos})"


class Animal(ArrayAgent, BasicMovement):
    """One animal, as it is at one step. After the next step it can be read but not changed."""

    species: ClassVar[str]
    _census: "Census"
    _row: int

    @property
    def pos(self) -> tuple[Any, ...]:
        """Coordinates: of its cell, or in continuous space."""
        return tuple(self._census.herds[self.species].positions[self._row].tolist())

    @property
    def position(self) -> np.ndarray:
        return read_only(np.array(self.pos))

    @property
    def cell(self) -> Cell:
        return self.model.grid[self.pos]

    def __getattr__(self, name: str) -> Any:
        if "_census" not in vars(self) or name not in self._traits:
            raise AttributeError(f"A {type(self).__name__} of this model has no {name!r}.")
        return self._traits[name][self._row].item()

    def __setattr__(self, name: str, value: Any) -> None:
        if name in ("pos", "position", "cell"):
            self._census.move(self, value.coordinate if isinstance(value, Cell) else value)
        elif name in self._traits:
            self._census.set_trait(self, name, value)
        else:
            raise self._refuse(name, ["pos", *self._traits])

    def remove(self) -> None:
        """Take the animal out of the model."""
        self._census.remove(self)

    @property
    def _traits(self) -> dict[str, np.ndarray]:
        return self._census.herds[self.species].traits

    def __repr__(self) -> str:
        return f"{type(self).__name__}(unique_id={self.unique_id}, pos={self.pos})"


class Prey(Animal):
    """A prey animal."""

    species = "prey"


class Predator(Animal):
    """A predator."""

    species = "predators"
