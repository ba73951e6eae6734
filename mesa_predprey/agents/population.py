"""A model's agents as Mesa's views ask for them: by id, by column, and by activation."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.agents import state
from mesa_predprey.agents.activation import Activator
from mesa_predprey.agents.animal import Animal
from mesa_predprey.agents.runtime import turns
from mesa_predprey.agents.runtime.table import NOBODY, REMOVED
from mesa_predprey.agents.world import World
from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.core.mesa_views.agent_sets import Selection
from mesa_predprey.core.mesa_views.population import Activation, Ids, Members, Population
from mesa_predprey.errors import InputError, did_you_mean

_COUNT = Parameter(name="The number of agents", default=0, meaning="", minimum=0)


class CompiledPopulation(Population):
    """The agents of an `AgentGridModel` or an `AgentSpaceModel`. Each keeps its id for life."""

    _pickled: Mapping[str, Any] | None = None

    @cached_property
    def world(self) -> World:
        """Made on first use: while a pickle is being read, the model is not yet whole."""
        world = vars(self)["world"] = World(self.model, self._agent_in_row)
        if self._pickled is not None:
            state.write(world, vars(self).pop("_pickled"))
        return world

    @cached_property
    def _activator(self) -> Activator:
        return Activator(self.world, self._close_up)

    # Who is there.

    @classmethod
    def kinds_in(cls, model: Any) -> tuple[type, ...]:
        return tuple(model.agent_classes)

    def ids(self, kind: type | None = None) -> Ids:
        world = self.world
        if kind is not None and kind not in world.classes:
            return np.empty(0, np.int64)
        return world.column("id")[world.living_rows(None if kind is None else world.kind_of(kind))]

    def count(self, kind: type | None = None) -> int:
        world = self.world
        if kind is None:
            return world.table.living[0]
        return world.table.heads[world.kind_of(kind)] if kind in world.classes else 0

    def is_living(self, unique_id: int) -> bool:
        return self.world.table.kind[self.world.row_of(unique_id)] != REMOVED

    def are_living(self, ids: Ids) -> NDArray[np.bool_]:
        return self.world.column("kind")[self.world.rows_of(ids)] != REMOVED

    def kind_of(self, unique_id: int) -> Any:
        self.check_living(unique_id)
        return self.world.classes[self.world.table.kind[self.world.row_of(unique_id)]]

    def ids_at(self, site: tuple[int, int]) -> Sequence[int]:
        return [agent.unique_id for agent in self.model.grid[site].agents]

    def selection(self, ids: Ids) -> Selection:
        return Selection(self, ids)

    # Their traits.

    def column(self, name: str, ids: Ids) -> NDArray[Any] | None:
        if name == "unique_id":
            return ids
        world, rows = self.world, self.world.rows_of(ids)
        if name == "pos" or name == self.model._place_name == "position":
            return self.model._coordinates_of(rows)
        kinds = world.column("kind")[rows]
        if name == "species":
            return np.array([cls.species for cls in world.classes], object)[kinds]
        traits = self._traits_called(name, kinds)
        if traits is None or len({trait.column for trait in traits}) > 1:
            return None
        return world.column(traits[0].column)[rows] if traits else np.empty(0)

    def set_column(self, name: str, ids: Ids, value: Any) -> bool:
        world, rows = self.world, self.world.rows_of(ids)
        traits = self._traits_called(name, world.column("kind")[rows])
        for column, stored in {t.column: t.checked(value) for t in traits or ()}.items():
            world.column(column)[rows] = stored
            world.note_edit()
        return traits is not None

    def traits_of(self, ids: Ids) -> Mapping[str, NDArray[Any]]:
        """Each trait of any of these agents. It is NaN for those whose class lacks it."""
        world, rows = self.world, self.world.rows_of(ids)
        kinds, columns = world.column("kind")[rows], dict[str, NDArray[Any]]()
        for kind in np.unique(kinds).tolist():
            for name, trait in world.classes[kind]._declares.items():
                if name not in columns:
                    whole = self.column(name, ids)
                    columns[name] = np.full(len(ids), np.nan) if whole is None else whole
                columns[name][kinds == kind] = world.column(trait.column)[rows[kinds == kind]]
        return columns

    def _traits_called(self, name: str, kinds: NDArray[np.int8]) -> list[Any] | None:
        """For each class among `kinds`, or None if one of them has no such trait."""
        present = np.flatnonzero(np.bincount(kinds)).tolist()
        traits = [self.world.classes[kind]._declares.get(name) for kind in present]
        return None if None in traits else traits

    # Making them.

    def create(self, cls: type[Animal], count: int, given: Mapping[str, Any]) -> Ids:
        """All of the new agents or, on an error, none."""
        with self.world.lock:
            return self._create(cls, count, given)

    def _create(self, cls: type[Animal], count: int, given: Mapping[str, Any]) -> Ids:
        world, model, count = self.world, self.model, _COUNT.validate(count)
        kind, traits = world.kind_of(cls), dict(given)
        where = traits.pop(model._place_name, None)
        columns = dict(
            _column_for(cls, name, value, count, model) for name, value in traits.items()
        )
        self._activator.tidy()
        world.check_room(count, count)
        places = (
            model._random_places(count) if where is None else model._checked_places(where, count)
        )
        new = world.table.add_many(kind, count)
        for column, values in columns.items():
            world.column(column)[new] = values
        model._settle(new, places)
        world.note_edit()
        return world.column("id")[new].copy()

    def remove_rows(self, rows: NDArray[np.intp]) -> None:
        self._activator.remove(rows)
        self.release_dead()

    def activate(self, members: Members, activation: Activation) -> bool:
        with self.world.lock:
            try:
                self._activator.activate(members, activation)
            finally:
                if not self._activator.loops_running:
                    self.release_dead()
        return True

    # Keeping Python's objects true.

    def _close_up(self) -> None:
        self.release_dead()
        self.world.run(turns.close_up)
        for agent in list(self._agents.values()):
            vars(agent).pop("_row", None)

    def release_dead(self) -> None:
        """Whoever still holds a removed agent can read its last traits, whatever takes its row."""
        if self._agents:
            known = np.fromiter(self._agents, np.int64, len(self._agents))
            for unique_id in known[~self.are_living(known)].tolist():
                self._release(self._agents[unique_id])

    def _release(self, agent: Animal) -> None:
        if agent._row != NOBODY:
            row = self.world.table.rows[agent._row]
            agent.__dict__.update(
                _row=NOBODY, _remains=dict(zip(row.dtype.names, row.item(), strict=True))
            )
        del self._agents[agent.unique_id]

    def adopt(self, agent: Animal) -> None:
        self._agents[agent.unique_id] = agent

    def _agent_in_row(self, unique_id: int, cls: Any, row: int) -> Animal:
        if (agent := self._agents.get(unique_id)) is None:
            agent = self._agents[unique_id] = object.__new__(cls)
            agent.__dict__.update(
                model=self.model, unique_id=unique_id, _population=self, _world=self.world, _row=row
            )
        return agent

    def flush(self) -> bool:
        """Edits go straight into the arrays. This tells of those made between steps."""
        was_edited, self.world.is_edited = self.world.is_edited, False
        return was_edited

    # Storing them.

    def store(self, data: dict[str, Any]) -> list[str]:
        data["agents"] = state.read(self.world)
        return []

    def restore(self, data: Mapping[str, Any]) -> None:
        self._replace_all(state.checked(self.world, data["agents"]), [])

    @contextlib.contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        """Undo what the block has done to agents, layers and tallies, if it raises InputError."""
        with self.world.lock:
            if self._activator.loops_running:  # undoing would move the rows that wait their turn
                raise InputError(
                    "set_fields cannot be called while agents take their turns. Call it "
                    "afterwards, or use set_field for each field."
                )
            before, held = state.read(self.world), list(self._agents.values())
            try:
                yield
            except InputError:
                self._replace_all(before, held)
                raise

    def _replace_all(self, stored: Mapping[str, Any], still_true: Sequence[Animal]) -> None:
        for agent in list(self._agents.values()):
            self._release(agent)
        state.write(self.world, stored)
        for agent in still_true:
            if self.is_living(agent.unique_id):
                del vars(agent)["_row"], vars(agent)["_remains"]
                self.adopt(agent)

    def __getstate__(self) -> dict[str, Any]:
        return {"model": self.model, "_pickled": state.read(self.world)}


def _column_for(
    cls: type[Animal], name: str, values: Any, count: int, model: Any
) -> tuple[str, NDArray[Any]]:
    if name not in cls._declares:
        hint = did_you_mean(name, [*cls._declares, model._place_name])
        raise InputError(
            f"A {cls.__name__} has no trait {name!r}.{hint} Declare it with trait(...); "
            f"`{model._place_name}` says where the agents go."
        )
    array = cls._declares[name].checked_array(values)
    if array.shape not in ((), (count,)):
        raise InputError(
            f"{name} must be one value or {count:,} of them, not of the shape {array.shape}."
        )
    return cls._declares[name].column, array
