"""Rock, paper, scissors on a lattice. Try: predprey run cyclic.py --video cyclic.gif"""

import numpy as np

from mesa_predprey.toolkit import GridModel, InputError, Preset, kernel, probability

EMPTY = -1  # any other site holds the number of its species: 0, 1 or 2
NEIGHBOURS = ((1, 0), (-1, 0), (0, 1), (0, -1))
PRESETS = {"spirals": Preset("Fast mixing winds up wide spirals", {"mixing": 0.8}, steps=1000)}


@kernel
def meet(sites: np.ndarray, mixing: float, birth: float, rng: np.random.Generator) -> None:
    """As many meetings of two neighbours as there are sites."""
    width, height = sites.shape
    for _ in range(sites.size):
        x, y = int(rng.random() * width), int(rng.random() * height)
        dx, dy = NEIGHBOURS[int(rng.random() * 4)]
        there = (x + dx) % width, (y + dy) % height
        me, other = sites[x, y], sites[there]
        if rng.random() < mixing:
            sites[x, y], sites[there] = other, me
        elif other == EMPTY and rng.random() < birth:
            sites[there] = me
        elif other != EMPTY and me == (other + 1) % 3:
            sites[there] = EMPTY


class CyclicLattice(GridModel):
    """Paper kills rock, scissors kill paper, and rock kills scissors. All breed into gaps."""

    name = "cyclic"
    title = "Three species chase each other in spirals"
    species_fields = ("rock", "paper", "scissors")
    presets = PRESETS

    mixing: float = probability(default=0.5, meaning="Chance that two neighbours swap places")
    birth: float = probability(default=1.0, meaning="Chance to breed into an empty neighbour")

    def setup(self) -> None:
        self.sites = self.rng.integers(EMPTY, 3, self.shape, dtype=np.int8)

    def advance(self) -> None:
        meet(self.sites, self.mixing, self.birth, self.rng)

    def measure(self) -> dict:
        return {name: np.count_nonzero(self.read_field(name)) for name in self.species_fields}

    def read_field(self, name: str) -> np.ndarray:
        return self.sites == self.species_fields.index(name)

    def write_field(self, name: str, values: np.ndarray) -> None:
        if not np.isin(values, (0, 1)).all():
            raise InputError(f"A site holds one animal at most, so {name} must be 0 or 1.")
        self.sites[self.read_field(name)] = EMPTY
        self.sites[values == 1] = self.species_fields.index(name)
