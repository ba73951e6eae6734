"""Lotka-Volterra reactions on a lattice whose rates vary from site to site."""

import numpy as np
from mesa import DataCollector, Model
from mesa.discrete_space import Cell, OrthogonalVonNeumannGrid
from numpy.typing import NDArray

from models.disordered_lattice.agents import Animal, Predator, Prey


class DisorderedLattice(Model):
    """A periodic lattice with many animals to a site.

    Each site draws its three rates once. Raise `predation_spread`, and both species gain.
    """

    def __init__(
        self,
        *,
        width: int = 32,
        height: int = 32,
        prey_birth: float = 0.5,
        predator_death: float = 0.5,
        predation: float = 0.5,
        prey_birth_spread: float = 0.0,
        predator_death_spread: float = 0.0,
        predation_spread: float = 0.0,
        initial_prey_density: float = 1.0,
        initial_predator_density: float = 1.0,
        site_capacity: int = 1000,
        immobile_prey: bool = False,
        rng: int | None = None,
    ) -> None:
        super().__init__(rng=rng)
        self.site_capacity = site_capacity
        self.immobile_prey = immobile_prey

        self.grid = OrthogonalVonNeumannGrid((width, height), torus=True, random=self.random)
        for name, mean, spread in (
            ("prey_birth", prey_birth, prey_birth_spread),
            ("predator_death", predator_death, predator_death_spread),
            ("predation", predation, predation_spread),
        ):
            if not 0 <= mean <= 1:
                raise ValueError(f"{name} must be from 0 to 1, not {mean}")
            layer = self.grid.create_property_layer(name, default_value=0.0)
            layer.data[:] = self.draw_rates(mean, spread)

        # An AgentSet would copy itself for each random pick; a list does not.
        self.animals: list[Animal] = []
        self.scatter(Prey, round(initial_prey_density * width * height))
        self.scatter(Predator, round(initial_predator_density * width * height))

        self.datacollector = DataCollector(
            {
                "prey": lambda model: model.count(Prey),
                "predators": lambda model: model.count(Predator),
            }
        )
        self.datacollector.collect(self)

    def step(self) -> None:
        """As many picks as there are animals now. Newborns can be picked at once."""
        for _ in range(len(self.animals)):
            self.random.choice(self.animals).step()
        self.datacollector.collect(self)
        self.running = self.count(Prey) > 0 and self.count(Predator) > 0

    def draw_rates(self, mean: float, spread: float) -> NDArray[np.float64]:
        """A Gaussian rate for each site, drawn again until it lies in [0, 1]."""
        rates = self.rng.normal(mean, spread, self.grid.dimensions)
        while (outside := (rates < 0) | (rates > 1)).any():
            rates[outside] = self.rng.normal(mean, spread, outside.sum())
        return rates

    def scatter(self, species: type[Animal], number: int) -> None:
        """Put each new animal on a random site that has room."""
        cells = self.grid.all_cells.cells
        total = len(self.animals) + number
        if total > self.site_capacity * len(cells):
            raise ValueError("the initial densities add up to more than site_capacity")
        while len(self.animals) < total:
            cell = self.random.choice(cells)
            if self.has_room(cell):
                species(self, cell)

    def has_room(self, cell: Cell) -> bool:
        return len(cell.agents) < self.site_capacity

    def count(self, species: type[Animal]) -> int:
        return len(self.agents_by_type.get(species, ()))
