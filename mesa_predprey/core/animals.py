"""The base of models of individual animals, on a grid or in continuous space."""

from collections.abc import Mapping
from typing import Any

from mesa_predprey.core.errors import InputError
from mesa_predprey.core.memory import GIGABYTE, check_memory
from mesa_predprey.core.mesa_views.snapshot import AnimalTable, Snapshot
from mesa_predprey.core.model import PredPreyModel
from mesa_predprey.core.parameters import population_limit


class AnimalModel(PredPreyModel):
    """A model whose agents are `Prey` and `Predator`."""

    max_population: int = population_limit(default=20_000_000)

    _population_class = Snapshot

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

    def read_animals(self) -> dict[str, AnimalTable]:
        """A copy of the animals, by species."""
        raise NotImplementedError

    def write_animals(self, tables: Mapping[str, AnimalTable]) -> None:
        """Replace all animals."""
        raise NotImplementedError

    # What follows from that.

    def measure(self) -> dict[str, Any]:
        self._mesa_views.flush()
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

    def _check_population(self, population: int) -> None:
        needed = self.memory_for(population)
        check_memory("This model", needed, self.memory_limit_gb, "Make it smaller")
        if population > self.max_population:
            raise InputError(
                f"{population:,} animals are more than max_population, {self.max_population:,}. "
                "Start with fewer, or raise max_population."
            )

    def _checked_place(self, place: Any) -> tuple[Any, ...]:
        raise NotImplementedError
