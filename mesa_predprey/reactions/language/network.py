"""What a reaction file declares, once it has been checked."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.core.declarations.presets import Preset
from mesa_predprey.reactions.language.formulas import TIME, Formula, evaluate, names_in


class Species(NamedTuple):
    name: str
    initial: float = 0.0
    diffusion: float = 0.0
    resident: bool = False  # it is everywhere, even if the others start in a patch

    @property
    def initial_name(self) -> str:
        return f"initial_{self.name}"

    @property
    def diffusion_name(self) -> str:
        return f"{self.name}_diffusion"


class Reaction(NamedTuple):
    """`reactants` and `products` count individuals by species. `rate` is in densities."""

    label: str
    reactants: Mapping[str, int]
    products: Mapping[str, int]
    rate: Formula
    rate_text: str

    @property
    def scheme(self) -> str:
        """The reaction without its rate, such as "prey -> 2 prey"."""
        return " -> ".join(
            " + ".join(name if n == 1 else f"{n} {name}" for name, n in side.items()) or "0"
            for side in (self.reactants, self.products)
        )

    def change(self, species: str) -> int:
        return self.products.get(species, 0) - self.reactants.get(species, 0)


@dataclass(frozen=True, eq=False)
class Network:
    """All that a reaction file says. It follows from `name` and `text` alone."""

    name: str
    text: str
    title: str
    description: str
    steps: int | None
    species: tuple[Species, ...]
    parameters: tuple[Parameter, ...]
    reactions: tuple[Reaction, ...]
    defaults: Mapping[str, Any]  # of the parameters that every reaction model has
    presets: Mapping[str, Preset]

    @cached_property
    def species_names(self) -> tuple[str, ...]:
        return tuple(species.name for species in self.species)

    @cached_property
    def changes(self) -> NDArray[np.int64]:
        """The stoichiometric matrix, indexed [species, reaction]."""
        rows = [[r.change(name) for r in self.reactions] for name in self.species_names]
        return np.array(rows, np.int64)

    @cached_property
    def depends_on_time(self) -> bool:
        return any(TIME in names_in(reaction.rate) for reaction in self.reactions)

    @cached_property
    def rules_digest(self) -> str:
        """It follows what no parameter can undo. Stored sweeps hold it, so it must never change."""
        rules = (
            [(species.name, species.resident) for species in self.species],
            sorted(declared.name for declared in self.parameters),
            [(r.reactants, r.products, r.rate) for r in self.reactions],
        )
        return hashlib.sha256(json.dumps(rules, sort_keys=True).encode()).hexdigest()[:16]

    def rates(self, densities: Any, parameters: Mapping[str, Any], time: float) -> NDArray[Any]:
        """Each reaction's rate. The first axis is the species, and in the result the reactions."""
        values = {p.name: np.asarray(parameters[p.name]) for p in self.parameters}
        values |= dict(zip(self.species_names, densities, strict=True))
        values[TIME] = np.asarray(time, float)
        rates = np.empty((len(self.reactions), *np.shape(densities)[1:]))
        with np.errstate(all="ignore"):
            for index, reaction in enumerate(self.reactions):
                rates[index] = evaluate(reaction.rate, values)
        return rates

    def growth(self, densities: Any, parameters: Mapping[str, Any], time: float) -> NDArray[Any]:
        """How fast the reactions change each density."""
        with np.errstate(all="ignore"):
            return np.tensordot(self.changes, self.rates(densities, parameters, time), 1)

    def mention(self, index: int) -> str:
        """A reaction as messages name it."""
        reaction = self.reactions[index]
        label = f"{reaction.label}: " if reaction.label else ""
        return f"reaction {index + 1} ({label}{reaction.scheme} @ {reaction.rate_text})"
