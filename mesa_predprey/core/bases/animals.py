"""What models of individual animals share, on a grid or in continuous space.

Both bases take the functions here as their methods.
"""

from collections.abc import Mapping
from typing import Any, Protocol

from mesa_predprey.core.declarations.memory import GIGABYTE, check_memory
from mesa_predprey.core.mesa_views.snapshot import AnimalTable
from mesa_predprey.errors import InputError


class HasAnimals(Protocol):
    """What such a model fills in."""

    max_population: int
    memory_limit_gb: float
    _mesa_views: Any

    def head_counts(self) -> tuple[int, ...]:
        """The numbers of prey and of predators."""

    def starting_population(self) -> int:
        """The number of animals at the start, from the parameters alone."""

    def memory_for(self, population: int) -> float:
        """Bytes that a step takes with so many animals, from the parameters alone."""

    def read_animals(self) -> dict[str, AnimalTable]:
        """The animals, by species."""

    def write_animals(self, tables: Mapping[str, AnimalTable]) -> None:
        """Replace all animals."""


def measure(model: HasAnimals) -> dict[str, Any]:
    model._mesa_views.flush()
    prey, predators = model.head_counts()
    return {"prey": prey, "predators": predators}


def memory_needed(model: HasAnimals) -> float:
    return model.memory_for(model.starting_population())


def check_parameters(model: HasAnimals) -> None:
    check_population(model, model.starting_population())


def limit_reached(model: HasAnimals) -> str | None:
    population = sum(model.head_counts())
    if population > model.max_population:
        return "max_population"
    if model.memory_for(population) > model.memory_limit_gb * GIGABYTE:
        return "memory_limit"
    return None


def check_change(model: HasAnimals, population: int) -> None:
    """A model that has stopped past a limit may always be thinned out."""
    if population > sum(model.head_counts()):
        check_population(model, population)


def check_population(model: HasAnimals, population: int) -> None:
    needed = model.memory_for(population)
    check_memory("This model", needed, model.memory_limit_gb, "Make it smaller")
    if population > model.max_population:
        raise InputError(
            f"{population:,} animals are more than max_population, {model.max_population:,}. "
            "Start with fewer, or raise max_population."
        )
