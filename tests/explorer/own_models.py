"""Models as users might write them, with none of our species, columns or slider ranges."""

import numpy as np

from mesa_predprey.core.bases.continuous import ContinuousModel
from mesa_predprey.core.bases.grids import DensityModel, GridModel
from mesa_predprey.core.declarations.parameters import parameter, probability


class Cyclic(GridModel):
    """Rock beats scissors. <img src="x" onerror="window.broken = true"> ![](http://localhost/x)"""

    name = "cyclic"
    title = "Rock, <b>paper</b>, scissors"
    species_fields = ("rock", "paper", "scissors")
    width = 48
    height = 32
    invasion: float = probability(default=0.5, meaning="Chance of <i>winning</i> {{ 6 * 7 }}")

    def setup(self):
        self.cells = self.rng.integers(1, 4, self.shape)

    def advance(self):
        rivals = np.roll(self.cells, self.rng.choice([-1, 1]), self.rng.integers(2))
        wins = (rivals == self.cells % 3 + 1) & (self.rng.random(self.shape) < self.invasion)
        self.cells = np.where(wins, rivals, self.cells)

    def measure(self):
        return {name: int(self.read_field(name).sum()) for name in self.species_fields}

    def read_field(self, name):
        return self.cells == self.species_fields.index(name) + 1

    def write_field(self, name, values):
        self.cells[self.read_field(name)] = 0
        self.cells[values > 0] = self.species_fields.index(name) + 1


class Heat(DensityModel):
    species_fields = ("heat",)
    plotted_measures = ("hottest",)
    width = 16
    height = 16
    loss: float = parameter(default=1e-4, meaning="", minimum=0, maximum=1, live=True)
    source: float = parameter(default=0.0, meaning="", live=True)
    breaks_at: int = parameter(default=1000, meaning="", above=0)
    remark: str = parameter(default="none", meaning="")

    def setup(self):
        self.densities = self.rng.random((1, *self.shape))

    def advance(self):
        if self.steps == self.breaks_at:
            raise KeyError("a slip")
        self.densities = self.densities * (1 - self.loss) + self.source

    def measure(self):
        return {"total": self.densities.sum(), "hottest": self.densities.max(), "mood": "fine"}


class Spins(GridModel):
    """One signed field, which is no species and cannot be written."""

    species_fields = ()
    field_names = ("spin",)
    width = 8
    height = 8

    def setup(self):
        self.advance()

    def advance(self):
        self.spins = self.rng.choice([-1.0, 1.0], self.shape)

    def measure(self):
        return {"mood": "fine"}

    def read_field(self, name):
        return self.spins.copy()


class Tally(GridModel):
    """No field at all."""

    species_fields = ()

    def setup(self):
        self.count = 0

    def advance(self):
        self.count += int(self.rng.integers(9))

    def measure(self):
        return {"count": self.count}


class Walkers(ContinuousModel):
    def starting_population(self):
        return 200

    def memory_for(self, population):
        return 16 * population

    def setup(self):
        self._places = {s: self.rng.random((100, self.dimensions)) for s in self.species_fields}

    def advance(self):
        self._places = {species: (x + 0.01) % 1 for species, x in self._places.items()}

    def read_positions(self, species):
        return self._places[species]

    def write_positions(self, species, positions):
        self._places[species] = positions
