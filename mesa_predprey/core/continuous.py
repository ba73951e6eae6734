"""The base of models of animals in continuous space, and their Mesa space."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from mesa.experimental.continuous_space import ContinuousSpace
from numpy.typing import ArrayLike, NDArray

from mesa_predprey.core.animals import AnimalModel
from mesa_predprey.core.arrays import ArraysOnDemand, checked_array, read_only
from mesa_predprey.core.census import SPECIES, Herd
from mesa_predprey.core.errors import InputError, brief, unknown
from mesa_predprey.core.parameters import parameter


class ContinuousModel(AnimalModel):
    """A model of animals on the unit ring or torus. Its fields count heads in equal bins."""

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

    _space = None

    def read_positions(self, species: str) -> NDArray[np.float64]:
        """The model's own array of a species' positions, shape (n, dimensions). Not a copy."""
        raise NotImplementedError

    def write_positions(self, species: str, positions: NDArray[np.float64]) -> None:
        """Replace a species by animals at `positions`, which lie in [0, 1)."""
        raise NotImplementedError

    @property
    def positions(self) -> Mapping[str, NDArray[np.float64]]:
        """A read-only copy of each species' positions, shape (n, dimensions), within [0, 1)."""
        return ArraysOnDemand("species", SPECIES, self._copy_of_positions)

    def set_positions(self, species: str, positions: ArrayLike) -> None:
        """Replace a species by one animal at each row of `positions`, all from 0 to 1."""
        if species not in SPECIES:
            raise unknown("species", species, SPECIES)
        array = self._checked_positions(species, positions)
        self._write_back()
        self._check_population(len(array) + self.head_counts()[1 - SPECIES.index(species)])
        self.write_positions(species, array)
        self._forget_views()
        self._note_changes({species: None})

    @property
    def space(self) -> ContinuousSpace:
        """The Mesa space. It is built on first use."""
        if self._space is None:
            self._space = _Space(self)
        return self._space

    def head_counts(self) -> tuple[int, int]:
        return len(self.read_positions("prey")), len(self.read_positions("predators"))

    def read_field(self, name: str) -> NDArray[Any]:
        shape = (self.bins,) * self.dimensions
        bins = (self.read_positions(name) * self.bins).astype(np.intp)
        flat = np.ravel_multi_index(tuple(bins.T), shape)
        return np.bincount(flat, minlength=self.bins**self.dimensions).reshape(shape)

    def export_herds(self) -> dict[str, Herd]:
        return {species: Herd(self.read_positions(species).copy()) for species in SPECIES}

    def import_herds(self, herds: Mapping[str, Herd]) -> None:
        for species, herd in herds.items():
            self.write_positions(species, herd.positions)

    def get_state(self) -> dict[str, Any]:
        return {species: self.read_positions(species) for species in SPECIES}

    def set_state(self, state: Mapping[str, Any]) -> None:
        for species in SPECIES:
            self.write_positions(species, self._checked_positions(species, state[species]))

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_space": None}

    def _checked_positions(self, species: str, positions: ArrayLike) -> NDArray[np.float64]:
        array = checked_array(f"Positions of {species}", positions, maximum=1)
        if array.ndim == 1 and (self.dimensions == 1 or array.size == 0):
            array = array.reshape(-1, self.dimensions)
        if array.shape[1:] != (self.dimensions,):
            raise InputError(
                f"Positions must have shape (n, {self.dimensions}), not {array.shape}."
            )
        return array % 1.0

    def _copy_of_positions(self, species: str) -> NDArray[np.float64]:
        self._write_back()
        return read_only(self.read_positions(species).copy())

    def _checked_place(self, place: Any) -> tuple[float, ...]:
        point = np.atleast_1d(checked_array("A position", place, minimum=-np.inf))
        if point.shape != (self.dimensions,):
            raise InputError(f"A position has {self.dimensions} coordinates, not {brief(place)}.")
        return tuple((point % 1.0 % 1.0).tolist())  # twice, since -1e-20 % 1 rounds to 1


class _Space(ContinuousSpace):
    """Mesa's continuous space, reading the model's animals as they are at each call."""

    def __init__(self, model: ContinuousModel) -> None:
        super().__init__([[0.0, 1.0]] * model.dimensions, torus=True, random=model.random)
        self._model = model
        del self.active_agents, self._agent_positions, self._agent_to_index

    def __getattr__(self, name: str) -> Any:
        if name == "active_agents":
            return self._model._array_agents()
        if name in ("agent_positions", "_agent_positions"):
            return read_only(np.concatenate(list(self._model.positions.values())))
        if name == "_agent_to_index":
            return self._model._current_census().index_of_living()
        raise AttributeError(name)

    def _add_agent(self, agent: Any) -> int:
        raise InputError("This space holds only the model's animals. Use model.set_positions.")
