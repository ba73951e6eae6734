"""The base of models of animals in continuous space, and their Mesa space."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mesa_predprey.core.bases import animals
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.declarations.arrays import ArraysOnDemand, checked_array, read_only
from mesa_predprey.core.declarations.parameters import parameter, population_limit
from mesa_predprey.core.mesa_views.snapshot import SPECIES, AnimalTable, Snapshot
from mesa_predprey.core.mesa_views.space import Space
from mesa_predprey.errors import InputError, brief, unknown


class ContinuousModel(PredPreyModel):
    """A model of animals on the unit ring or torus. Its fields count heads in equal bins."""

    max_population: int = population_limit(default=20_000_000)
    dimensions: int = parameter(
        default=1, meaning="1 for the unit ring, 2 for the unit torus", choices=(1, 2)
    )
    bins: int = parameter(
        default=128,
        meaning="Bins along each axis of `fields`; the dynamics do not depend on it",
        minimum=1,
        maximum=4096,
        live=True,
    )

    _population_class = Snapshot
    measure = animals.measure
    memory_needed = animals.memory_needed
    check_parameters = animals.check_parameters
    limit_reached = animals.limit_reached

    def read_positions(self, species: str) -> NDArray[np.float64]:
        """The model's own array of a species' positions, shape (n, dimensions). Not a copy."""
        raise NotImplementedError

    def write_positions(self, species: str, positions: NDArray[np.float64]) -> None:
        """Replace a species by animals at `positions`, which lie in [0, 1)."""
        raise NotImplementedError

    @property
    def positions(self) -> Mapping[str, NDArray[np.float64]]:
        """A read-only copy of each species' positions, shape (n, dimensions)."""
        return ArraysOnDemand("species", self.species_fields, self._copy_of_positions)

    def set_positions(self, species: str, positions: ArrayLike) -> None:
        """Replace a species by one animal at each row of `positions`, all within the space."""
        if species not in self.species_fields:
            raise unknown("species", species, self.species_fields)
        array = self._checked_positions(species, positions)
        self._mesa_views.flush()
        self._check_head_count(species, len(array))
        self.write_positions(species, array)
        self._mesa_views.refresh()
        self._note_changes({species: None})

    @property
    def space(self) -> Space:
        """The Mesa space. It is built on first use."""
        views, (size, is_periodic) = self._mesa_views, self._extent
        if views.space is None:
            views.space = Space(views, [[0.0, size]] * self.dimensions, torus=is_periodic)
        return views.space

    def head_counts(self) -> tuple[int, ...]:
        return len(self.read_positions("prey")), len(self.read_positions("predators"))

    def read_field(self, name: str) -> NDArray[Any]:
        shape = (self.bins,) * self.dimensions
        bins = (self.read_positions(name) * (self.bins / self._extent[0])).astype(np.intp)
        flat = np.ravel_multi_index(tuple(bins.T), shape, mode="clip")
        return np.bincount(flat, minlength=self.bins**self.dimensions).reshape(shape)

    def read_animals(self) -> dict[str, AnimalTable]:
        return {species: AnimalTable(self.read_positions(species)) for species in SPECIES}

    def write_animals(self, tables: Mapping[str, AnimalTable]) -> None:
        for species, table in tables.items():
            self.write_positions(species, table.positions)

    def get_state(self) -> dict[str, Any]:
        return {species: self.read_positions(species) for species in SPECIES}

    def set_state(self, state: Mapping[str, Any]) -> None:
        for species in SPECIES:
            self.write_positions(species, self._checked_positions(species, state[species]))

    @property
    def _extent(self) -> tuple[float, bool]:
        """The length of a side, and whether opposite edges are joined."""
        return 1.0, True

    def _check_head_count(self, species: str, count: int) -> None:
        animals.check_change(self, count + self.head_counts()[1 - SPECIES.index(species)])

    def _checked_positions(self, species: str, positions: ArrayLike) -> NDArray[np.float64]:
        size, is_periodic = self._extent
        array = checked_array(f"Positions of {species}", positions, maximum=size)
        if array.ndim == 1 and (self.dimensions == 1 or array.size == 0):
            array = array.reshape(-1, self.dimensions)
        if array.shape[1:] != (self.dimensions,):
            raise InputError(
                f"Positions must have shape (n, {self.dimensions}), not {array.shape}."
            )
        return array % size if is_periodic else array

    def _copy_of_positions(self, species: str) -> NDArray[np.float64]:
        self._mesa_views.flush()
        return read_only(self.read_positions(species).copy())

    def _checked_place(self, place: Any) -> tuple[float, ...]:
        point = np.atleast_1d(checked_array("A position", place, minimum=-np.inf))
        if point.shape != (self.dimensions,):
            raise InputError(f"A position has {self.dimensions} coordinates, not {brief(place)}.")
        return tuple((point % 1.0 % 1.0).tolist())  # twice, since -1e-20 % 1 rounds to 1
