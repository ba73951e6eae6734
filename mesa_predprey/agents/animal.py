"""The base class of a user's agents.

Its methods are compiled together with the user's own, so they keep to the Python that rules may
use. Those under "From Python only" are the exception.
"""

import math
from collections.abc import Mapping
from functools import cached_property
from numbers import Integral, Real
from types import FunctionType
from typing import Any, ClassVar, NoReturn, TypeVar

from mesa_predprey.agents.cells import Cell, site_of
from mesa_predprey.agents.declarations import Layer, Tally, Trait, gather
from mesa_predprey.agents.runtime.chance import Random
from mesa_predprey.agents.runtime.lattice import Lattice
from mesa_predprey.agents.runtime.primitives import (
    agent_among,
    agent_at,
    cell_at,
    exclusive,
    expect,
    in_python,
    kind_of,
    kinds_of,
    note_edit,
    set_attributes,
)
from mesa_predprey.agents.runtime.space import Space
from mesa_predprey.agents.runtime.table import NOBODY, REMOVED, LimitReached, oldest_first
from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.core.mesa_views.agents import ArrayAgent
from mesa_predprey.errors import InputError, did_you_mean

Kind = TypeVar("Kind", bound="Animal")

_NEEDS_GRID = "This is for an AgentGridModel. In space an agent has a position, and agents_within."
_NEEDS_SPACE = "This is for an AgentSpaceModel. On a grid use self.cell and its neighborhood."
_COORDINATE = "A coordinate is a number, not {}. Pass each by itself: move_by(dx, dy)."
_OWN_SPECIAL_METHODS = {"__repr__", "__str__", "__init_subclass__", "__annotate_func__"}
_FOR_OVERRIDING = {"step", "advance", "remove", "spawn", "move_to", "move_by"}


class Animal(ArrayAgent):
    """An agent whose methods are compiled. Declare what it knows with `trait`."""

    species: ClassVar[str]  # its field and its column; by default the class's name in lower case
    model: Any

    _declares: ClassVar[Mapping[str, Trait]] = {}
    _x, _y = Trait(0.0, ""), Trait(0.0, "")
    _remains: dict[str, Any]  # the traits of a removed agent whose row has been given up

    def step(self) -> None:
        """What the agent does in a turn. This one does nothing."""

    @property
    def random(self) -> Random:
        """Random numbers, under the names of Python's `random`."""
        return self._world.random

    # Life.

    @property
    def is_alive(self) -> bool:
        """False once it has been removed."""
        return self._world.table.kind[self._row] != REMOVED

    @exclusive
    def remove(self) -> None:
        """End its life. Its traits can still be read, and removing it again does nothing."""
        if self.is_alive:
            world = self._world
            note_edit(world)
            world.place.leave(self._row)
            world.table.strike_off(self._row)

    @exclusive
    def spawn(self, kind: Any = None, /, *, cell: Cell | None = None, **traits: Any) -> Any:
        """A newborn in the same place, or on `cell`: a copy, but for the `traits` given.

        One of another class takes the traits that both classes have, and else its defaults.
        """
        cls = type(self) if kind is None else kind
        world, table, number = self._world, self._world.table, kind_of(self._world, cls)
        self._check_alive()
        if table.living[0] > world.model.max_population:
            raise LimitReached("max_population")
        if cell is None and isinstance(world.place, Space):
            row = table.add_offspring(self._row, number)
            world.place.enter(row)
        else:
            site = table.site[self._row] if cell is None else site_of(world, cell)
            self._lattice.check_room(site)
            row = table.add_offspring(self._row, number)
            self._lattice.enter(row, site)
        young = agent_among(world, row, (cls,))
        set_attributes(young, traits)
        return young

    # Moving.

    @exclusive
    def move_to(self, place: Any) -> None:
        """Go to a cell, or in continuous space to a position."""
        world, row = self._world, self._row
        if isinstance(world.place, Space):
            self._move_in_space(place)
            return
        site = site_of(world, place)
        self._check_alive()
        if site != world.table.site[row]:
            world.place.check_room(site)
            world.place.leave(row)
            world.place.enter(row, site)

    def move_by(self, dx: float, dy: float | None = None) -> None:
        """Go so far along x, and along y unless the space is a line."""
        if isinstance(self._world.place, Lattice):
            self._check_alive()
            x, y = self._lattice.coordinate(self._world.table.site[self._row])
            self.move_to((x + _whole(dx), y + _whole(dy)))
        elif dy is None:
            self.move_to((self._x + _real(dx),))
        else:
            self.move_to((self._x + _real(dx), self._y + _real(dy)))

    # On a grid.

    @property
    def cell(self) -> Any:
        """Its cell, or None once it has been removed. Assigning one moves it."""
        site = self._lattice.table.site[self._row]
        return None if site == REMOVED else cell_at(self._world, site)

    @cell.setter
    def cell(self, cell: Cell) -> None:
        self.move_to(cell_at(self._world, site_of(self._world, cell)))

    # In continuous space.

    @property
    def position(self) -> tuple[float, ...]:
        """(x,) on a line, and (x, y) on a plane. Assigning such a tuple moves it."""
        return (self._x,) if self._space.dimensions == 1 else (self._x, self._y)

    @position.setter
    def position(self, position: tuple[float, ...]) -> None:
        self._move_in_space(position)

    def distance_to(self, other: "Animal") -> float:
        """The shortest distance, which may lead across the edge of a periodic space."""
        other = expect(other, Animal, "distance_to takes an agent, not {}. Test for None first.")
        return self._space.between(self._x, self._y, other._x, other._y)

    @exclusive
    def count_within(self, kind: type["Animal"], radius: float) -> int:
        """The number of other agents of a class that are at most `radius` away."""
        total, reach = 0, self._reach(radius)
        for number in kinds_of(self._world, kind):
            total += self._space.count(self._row, number, reach)
        return total

    @exclusive
    def agents_within(self, kind: type[Kind], radius: float) -> list[Kind]:
        """Those agents, the oldest first."""
        world, reach, found = self._world, self._reach(radius), []
        for number in kinds_of(world, kind):
            for row in self._space.within(self._row, number, reach):
                found.append(agent_at(world, row, kind))
        oldest_first(found)
        return found

    @exclusive
    def nearest(self, kind: type[Kind], radius: float = math.inf) -> Kind | None:
        """The nearest of those agents, or None. Of two equally near, the older."""
        row, reach = NOBODY, self._reach(radius)
        for number in kinds_of(self._world, kind):
            row = self._space.nearest(self._row, number, reach, row)
        return agent_at(self._world, row, kind) if row else None

    # What those share.

    @property
    def pos(self) -> Any:
        """Its coordinates in either kind of model, as Mesa's renderer asks for them."""
        if isinstance(self._world.place, Space):
            return self.position
        return self.cell.coordinate if self.is_alive else None

    @pos.setter
    def pos(self, place: Any) -> None:
        self.move_to(place)

    @property
    def _lattice(self) -> Lattice:
        return expect(self._world.place, Lattice, _NEEDS_GRID, AttributeError)

    @property
    def _space(self) -> Space:
        return expect(self._world.place, Space, _NEEDS_SPACE, AttributeError)

    def _check_alive(self) -> None:
        if not self.is_alive:
            _refuse_removed()
        note_edit(self._world)

    @exclusive
    def _move_in_space(self, position: Any) -> None:
        space = self._space
        if len(position) != space.dimensions:
            _refuse_position(len(position), space.dimensions)
        x, y = _real(position[0]), _real(position[-1])
        self._check_alive()
        space.move(self._row, x, y)

    def _reach(self, radius: float) -> float:
        space = self._space
        if not self.is_alive:
            _refuse_removed()
        reach = float(expect(radius, Real, "A radius is a number, not {}."))
        if not reach >= 0:
            raise ValueError(f"A radius must be 0 or more, not {reach}.")
        return min(reach, 2 * space.size)

    # From Python only.

    def __init__(self, model: Any, **traits: Any) -> None:
        """Make one agent, as `create_agents` would."""
        population = _population_of(model, type(self))
        [unique_id] = population.create(type(self), 1, traits).tolist()
        self.__dict__.update(model=model, unique_id=unique_id, _population=population)
        population.adopt(self)

    @classmethod
    def create_agents(cls, model: Any, n: int, **traits: Any) -> Any:
        """Make `n` agents, and return them as a set. Each trait is one value, or one for each.

        They land at random, unless `cell` or `position` says where.
        """
        population = _population_of(model, cls)
        return population.selection(population.create(cls, n, traits))

    def __init_subclass__(cls, **kwargs: Any) -> None:
        mixins = [c for c in cls.__mro__ if not issubclass(c, Animal) and c not in Animal.__mro__]
        for body in (cls, *mixins):
            _check_body(body)
        super().__init_subclass__(**kwargs)
        cls.species = vars(cls).get("species", cls.__name__.lower())
        cls._declares = gather(cls, Trait)

    def __setattr__(self, name: str, value: Any) -> None:
        found = getattr(type(self), name, None)
        if not (name in self._declares or (isinstance(found, property) and found.fset)):
            raise AttributeError(self._why_not_settable(name))
        object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        place = f"pos={self.pos}" if self.is_alive else "removed"
        traits = "".join(f", {name}={getattr(self, name)!r}" for name in self._declares)
        return f"{type(self).__name__}(unique_id={self.unique_id}, {place}{traits})"

    def __getstate__(self) -> dict[str, Any]:
        if not self.is_alive:
            self._population.release_dead()
        lasting = ("model", "unique_id", "_population", "_remains")
        return {name: value for name, value in vars(self).items() if name in lasting}

    @cached_property
    def _world(self) -> Any:
        return self._population.world  # type: ignore[attr-defined]

    @cached_property
    def _row(self) -> int:
        return NOBODY if "_remains" in vars(self) else self._world.row_of(self.unique_id)

    def _handle_in(self, world: Any) -> tuple[type, int]:
        if world is not self._world or self._row == NOBODY:
            raise InputError("A compiled rule takes only living agents, of its own model.")
        return type(self), self._row

    @staticmethod
    def _from_handle(world: Any, row: int, cls: type) -> Any:
        return world.agent(row, cls)

    @classmethod
    def _why_not_settable(cls, name: str) -> str:
        if isinstance(value := getattr(cls, name, None), Real):
            return (
                f"{name} is a constant, which each {cls.__name__} shares. To let it change, "
                f"declare it as {name}: {type(value).__name__} = trait(default={value!r})."
            )
        if hasattr(cls, name) or name in ("model", "unique_id"):
            return f"{name} of a {cls.__name__} cannot be set. Declare a trait under another name."
        hint = did_you_mean(name, [*cls._declares, "cell", "position"])
        return (
            f"A {cls.__name__} has no trait {name!r}.{hint} "
            f"To give it one, declare it in the class: {name}: float = trait(default=0.0)."
        )


def _population_of(model: Any, cls: type) -> Any:
    if not hasattr(model, "agent_classes") or isinstance(model, type):
        raise InputError(
            f"A {cls.__name__} needs an AgentGridModel or an AgentSpaceModel as its first argument."
        )
    return model._mesa_views.population


def _check_body(cls: type) -> None:
    """Refuse what would work in Python, and be passed over by compiled code."""
    if cls.__module__.startswith("mesa."):
        raise InputError(
            f"An Animal moves by itself, so it needs no {cls.__name__} as a base. Drop it."
        )
    for name, value in vars(cls).items():
        label = f"{cls.__name__}.{name}"
        if name == "__init__":
            raise InputError(
                f"{label} would never run, since agents are made in arrays. Declare its attributes "
                "with trait(default=...), and pass their values to create_agents or spawn."
            )
        if (
            name[:2] == "__"
            and isinstance(value, FunctionType)
            and name not in _OWN_SPECIAL_METHODS
        ):
            raise InputError(f"{label} cannot be compiled. Make it a method with a plain name.")
        if isinstance(value, Layer | Tally | Parameter):
            raise InputError(f"{label} belongs in the model's class. An agent declares traits.")
        is_taken = name[:2] != "__" and (hasattr(Animal, name) or name in ("model", "unique_id"))
        if is_taken and not (name in _FOR_OVERRIDING and callable(value)):
            raise InputError(f"{label} hides what every agent has under that name. Choose another.")


def _whole(step: Any) -> int:
    return max(
        -(2**61), min(expect(step, Integral, "A step on a grid is a whole number, not {}."), 2**61)
    )


def _real(coordinate: Any) -> float:
    return float(expect(coordinate, Real, _COORDINATE))


@in_python
def _refuse_removed() -> NoReturn:
    raise InputError(
        "This agent has been removed, so it can only be read. Call remove() last, or return "
        "after it, or test agent.is_alive."
    )


@in_python
def _refuse_position(given: int, dimensions: int) -> NoReturn:
    raise InputError(
        f"This space has {dimensions} dimension(s), and the move has {given}. "
        "Give one number for each."
    )
