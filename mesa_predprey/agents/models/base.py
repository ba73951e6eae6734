"""What models of compiled agents share, on a grid and in continuous space."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.agents.animal import Animal
from mesa_predprey.agents.compiler.language.names import is_engine
from mesa_predprey.agents.declarations import Layer, Tally, Trait, gather
from mesa_predprey.agents.models.description import describe
from mesa_predprey.agents.models.early_check import compile_rules
from mesa_predprey.agents.population import CompiledPopulation
from mesa_predprey.agents.runtime.table import LimitReached, Table
from mesa_predprey.agents.world import World
from mesa_predprey.core.bases.class_checks import TAKEN
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.checkpoints.checkpoint import Part
from mesa_predprey.core.declarations.parameters import parameter, population_limit
from mesa_predprey.errors import InputError, brief

_MOST_CLASSES = 100
_SETTINGS = ("agent_classes", "periodic", "moore", "capacity")  # read when the model is made
_FIXED = ("width", "height", "size", "dimensions")  # the arrays are laid out by these


class AgentModel(PredPreyModel):
    """A subclass lists its `agent_classes`, and fills in `setup` and `advance`."""

    agent_classes: ClassVar[tuple[type[Animal], ...]] = ()
    periodic: ClassVar[bool] = True
    species_fields: ClassVar[tuple[str, ...]] = ()

    max_population: int = population_limit(default=20_000_000, counted="the agents")
    compiled: bool = parameter(
        default=True,
        meaning="Whether the agents' rules are compiled; as Python they give the same run, slowly",
        live=True,
    )

    _population_class: Any = CompiledPopulation
    _declares: ClassVar[Mapping[str, Any]] = {}
    _layers: ClassVar[Mapping[str, Layer]] = {}
    _tallies: ClassVar[Mapping[str, Tally]] = {}
    _is_at_work = False  # in setup or in a step, where an edit is part of the run

    # What each kind of space fills in.

    _place_name: ClassVar[str]  # the keyword that says where new agents go
    _sites = 0

    def _new_place(self, table: Table) -> Any:
        raise NotImplementedError

    def _places_of(self, rows: NDArray[np.intp]) -> NDArray[Any]:
        """Where these agents are: the numbers of their cells, or a row of coordinates each."""
        raise NotImplementedError

    def _coordinates_of(self, rows: NDArray[np.intp]) -> NDArray[Any]:
        return self._places_of(rows)

    def _random_places(self, count: int) -> NDArray[Any]:
        raise NotImplementedError

    def _checked_places(self, given: Any, count: int) -> NDArray[Any]:
        """Places for `count` newcomers, from what a user has passed."""
        raise NotImplementedError

    def _check_stored_places(self, places: NDArray[Any]) -> None:
        raise NotImplementedError

    def _settle(self, rows: slice, places: NDArray[Any]) -> None:
        """Put new rows in their places."""
        raise NotImplementedError

    def _columns_of(self, cls: type[Animal]) -> dict[str, Any]:
        return {trait.column: trait.default for trait in cls._declares.values()}

    @classmethod
    def description(cls) -> str:
        """The class's docstring, and what its species, layers and tallies are."""
        return describe(super().description(), cls.agent_classes, cls._layers, cls._tallies)

    # Running.

    def head_counts(self) -> tuple[int, ...]:
        """The number of agents of each class, in the order of `agent_classes`."""
        return tuple(map(int, self._world.table.heads))

    def measure(self) -> dict[str, Any]:
        """The head counts and the tallies. Add your own: `super().measure() | {...}`."""
        world = self._world
        row: dict[str, Any] = dict(zip(self.species_fields, world.table.heads, strict=True))
        return row | {name: values[0] for name, values in vars(world.tallies).items()}

    def _take_step(self) -> None:
        """A step that passes a limit ends there and then, and counts."""
        self._check_settings()
        self._mesa_views.flush()
        for values in vars(self._world.tallies).values():
            values[0] = False
        self._is_at_work = True
        try:
            super()._take_step()
        except LimitReached as limit:
            self._mesa_clock.note_advance()
            self._stop(limit.args[0])
            self._mesa_recorder.collect()
            self._mesa_recorder.end_step()
        finally:
            self._is_at_work = False
            self._mesa_views.forget_fields()

    def _field(self, name: str) -> NDArray[Any]:
        if name in self._layers or self._is_at_work:  # the arrays then change unannounced
            self._mesa_views.forget_fields()
        return super()._field(name)

    def limit_reached(self) -> str | None:
        living = self._world.table.living[0]
        if living > self.max_population:
            return "max_population"
        return None if self._world.has_memory_for(living) else "memory_limit"

    def checkpoint_parts(self) -> Sequence[Part]:
        return (self._population, *super().checkpoint_parts())

    @property
    def _population(self) -> CompiledPopulation:
        return self._mesa_views.population  # type: ignore[return-value]

    @property
    def _world(self) -> World:
        return self._mesa_views.population.world  # type: ignore[attr-defined]

    @classmethod
    def _settings(cls) -> tuple[Any, ...]:
        """What shapes a run, though no method of the user's need name it."""
        groups = cls._layers, cls._tallies, *(kind._declares for kind in cls.agent_classes)
        declared = [[(one.name, one.default) for one in group.values()] for group in groups]
        switches = [getattr(cls, name, None) for name in ("periodic", "moore", "capacity")]
        return cls.species_fields, declared, switches

    def _switch(self, name: str) -> bool:
        if not isinstance(value := getattr(self, name), bool | np.bool_):
            raise InputError(
                f"{type(self).__name__}.{name} must be True or False, not {brief(value)}."
            )
        return bool(value)

    def _set_up(self) -> None:
        if not self.agent_classes:
            raise InputError(
                f"{type(self).__name__} has no agents. List their classes, as in "
                "agent_classes = (Sheep, Wolf)."
            )
        self._made_with = self._present_settings()
        if self._world.is_compiled:
            compile_rules(self._world)
        self._is_at_work = True
        super()._set_up()
        self._is_at_work = False
        self._first_count = self._population.count()
        self._check_settings()
        _check_traits(self.agent_classes)

    def _present_settings(self) -> list[Any]:
        return [getattr(self, name, None) for name in _SETTINGS]

    def _check_settings(self) -> None:
        if (now := self._present_settings()) == self._made_with:
            return
        for name, old, new in zip(_SETTINGS, self._made_with, now, strict=True):
            if old != new:
                raise InputError(
                    f"{name} was {brief(old)} when this model was made, and cannot change. Set it "
                    f"in the body of {type(self).__name__}, and make a new model."
                )

    def __init_subclass__(cls, **kwargs: Any) -> None:
        _check_agent_classes(cls)
        more_fields = vars(cls).get("field_names", getattr(cls, "_more_fields", ()))
        cls.field_names = cls.species_fields = tuple(c.species for c in cls.agent_classes)
        super().__init_subclass__(**kwargs)
        cls.declarations = _own_first(cls)
        cls._layers, cls._tallies = gather(cls, Layer), gather(cls, Tally)
        maps = [name for name, declared in cls.declarations.items() if declared.per_site]
        _check_names(cls, maps)
        cls._more_fields = more_fields
        cls.field_names = tuple(
            dict.fromkeys([*cls.species_fields, *cls._layers, *maps, *more_fields])
        )


def _own_first(cls: Any) -> Mapping[str, Any]:
    """A model's own parameters lead its sliders and its table; those of all models follow."""
    shared = {name for base in cls.__mro__ if is_engine(base) for name in base.declarations}
    return MappingProxyType(dict(sorted(cls.declarations.items(), key=lambda p: p[0] in shared)))


def _check_agent_classes(cls: Any) -> None:
    classes = cls.agent_classes
    is_listed = isinstance(classes, tuple | list) and len(classes) <= _MOST_CLASSES
    if not (
        is_listed
        and all(isinstance(c, type) and issubclass(c, Animal) and c is not Animal for c in classes)
    ):
        raise InputError(
            f"{cls.__name__}.agent_classes must be a tuple of at most {_MOST_CLASSES} subclasses "
            f"of Animal, such as (Sheep,), not {brief(classes)}."
        )
    for one in classes:
        if not (isinstance(one.species, str) and one.species.isidentifier()):
            raise InputError(
                f"{one.__name__}.species must be a plain name, not {brief(one.species)}."
            )


def _check_traits(classes: Sequence[type[Animal]]) -> None:
    for cls in classes:
        found = {name for name in dir(cls) if isinstance(getattr(cls, name, None), Trait)}
        if changed := (found - {"_x", "_y"}) ^ cls._declares.keys():
            raise InputError(
                f"{cls.__name__}.{min(changed)} was assigned after the class was defined. Declare "
                "a trait in the class's body, and give it other values with create_agents or set."
            )


def _check_names(cls: Any, maps: list[str]) -> None:
    names = [*cls.species_fields, *cls._layers, *cls._tallies, *maps]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(
            f"{cls.__name__} uses the name {twice[0]!r} for two of its species, layers, tallies "
            "and per-site parameters. Rename one."
        )
    for name in (*cls._layers, *cls._tallies):
        others = [vars(base)[name] for base in cls.__mro__ if name in vars(base)]
        if name[0] == "_" or name in TAKEN or not all(isinstance(o, Layer | Tally) for o in others):
            raise InputError(
                f"{cls.__name__} cannot have a layer or tally called {name!r}: the model needs "
                "that name for itself. Choose another."
            )
    if live := [name for name in _FIXED if getattr(cls.declarations.get(name), "live", False)]:
        raise InputError(f"{cls.__name__}.{live[0]} cannot change during a run. Drop live=True.")
    for name, value in vars(cls).items():
        if isinstance(value, Trait):
            raise InputError(
                f"{cls.__name__}.{name} belongs in an agent's class. A model declares parameters, "
                "layers and tallies."
            )
