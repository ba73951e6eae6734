"""The base of models of individual animals, on a grid or in continuous space."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from mesa_predprey.core.agents import Animal, Predator, Prey
from mesa_predprey.core.census import Census, Herd
from mesa_predprey.core.errors import InputError
from mesa_predprey.core.memory import GIGABYTE, check_memory
from mesa_predprey.core.model import PredPreyModel
from mesa_predprey.core.parameters import population_limit
from mesa_predprey.core.roster import BYTES_PER_AGENT


class AnimalModel(PredPreyModel):
    """A model whose agents are `Prey` and `Predator`."""

    max_population: int = population_limit(default=20_000_000)

    _agent_classes = (Prey, Predator)
    _census = None

    # What a model fills in.

    def head_counts(self) -> tuple[int, int]:
        """The numbers of prey and of predators."""
        raise NotImplementedError

    def starting_population(self) -> int:
        """The number of animals at the start, from the parameters alone."""
        raise NotImplementedError

    def memory_for(self, population: int) -> float:
        """Bytes that a step takes with so many animals, from the parameters alone."""
        raise NotImplementedError

    def export_herds(self) -> dict[str, Herd]:
        """A copy of the animals, by species."""
        raise NotImplementedError

    def import_herds(self, herds: Mapping[str, Herd]) -> None:
        """Replace all animals."""
        raise NotImplementedError

    # What follows from that.

    def measure(self) -> dict[str, Any]:
        prey, predators = self.head_counts()
        return {"prey": prey, "predators": predators}

    def memory_needed(self) -> float:
        return self.memory_for(self.starting_population())

    def check_parameters(self) -> None:
        super().check_parameters()
        self._check_population(self.starting_population())

    def limit_reached(self) -> str | None:
        population = sum(self.head_counts())
        if population > self.max_population:
            return "max_population"
        if self.memory_for(population) > self.memory_limit_gb * GIGABYTE:
            return "memory_limit"
        return None

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_census": None}

    def _check_population(self, population: int) -> None:
        needed = self.memory_for(population)
        check_memory("This model", needed, self.memory_limit_gb, "Make it smaller")
        if population > self.max_population:
            raise InputError(
                f"{population:,} animals are more than max_population, {self.max_population:,}. "
                "Start with fewer, or raise max_population."
            )

    @property
    def _capacity(self) -> float:
        """The most animals in one place."""
        return math.inf

    def _checked_place(self, place: Any) -> tuple[Any, ...]:
        raise NotImplementedError

    def _array_agents(self) -> Sequence[Animal]:
        return self._current_census().living()

    def _current_census(self) -> Census:
        if self._advancing:
            raise InputError("Agents do not exist during advance(). Use them in step().")
        if self._census is None:
            needed = sum(self.head_counts()) * BYTES_PER_AGENT
            check_memory("An agent for each animal", needed, self.memory_limit_gb, "Use fields")
            self._census = Census(self, self.export_herds())
        return self._census

    def _write_back(self) -> None:
        if self._census is not None and self._census.edited:
            self._census.edited = False
            self.import_herds(self._census.living_herds())
            self._note_changes({"agents": None})

    def _forget_views(self) -> None:
        super()._forget_views()
        if self._census is not None:
            self._census = None
            self._rosters.clear()
