"""Animals that hop, breed, hunt and die at the rates of the site they stand on.

This restates Dobramysl and Täuber, Phys. Rev. Lett. 101, 258102 (2008).
Try: predprey run disordered_lattice.py --set predation_spread=0.9
"""

from collections.abc import Iterable

import numpy as np

from mesa_predprey.toolkit import AgentGridModel, Animal, layer, parameter, probability

# An agent's methods are compiled. To print from one, run with --set compiled=false.


class Hopper(Animal):
    """What prey and predators share."""

    def hop(self) -> None:
        target = self.random.choice(self.cell.neighborhood)
        if not target.is_full:
            self.move_to(target)


class Prey(Hopper):
    def step(self) -> None:
        if not self.model.immobile_prey:
            self.hop()
        if self.random.random() < self.cell.local_prey_birth and not self.cell.is_full:
            self.spawn()  # a copy, on the same site


class Predator(Hopper):
    species = "predators"  # its field and its column; by default the class's name in lower case

    def step(self) -> None:
        self.hop()
        for prey in self.cell.agents_of(Prey):  # it tries every one
            if self.random.random() < self.cell.local_predation:
                prey.remove()
                self.spawn()
        if self.random.random() < self.cell.local_predator_death:
            self.remove()


class DisorderedLattice(AgentGridModel):
    """Each site draws its three rates once. Raise `predation_spread`, and both species gain."""

    title = "Patchy predation raises both populations"
    agent_classes = (Prey, Predator)
    capacity = 1000  # animals to a site

    prey_birth: float = probability(default=0.5, meaning="Chance that a picked prey gives birth")
    predator_death: float = probability(default=0.5, meaning="Chance that a picked predator dies")
    predation: float = probability(default=0.5, meaning="Chance that it catches each prey")
    prey_birth_spread: float = probability(default=0, meaning="How much prey_birth varies")
    predator_death_spread: float = probability(default=0, meaning="How much predator_death varies")
    predation_spread: float = probability(default=0, meaning="How much predation varies")
    immobile_prey: bool = parameter(default=False, meaning="Prey do not hop", live=True)
    initial_prey_density: float = parameter(default=1, meaning="Prey on a site", minimum=0)
    initial_predator_density: float = parameter(default=1, meaning="Predators on one", minimum=0)

    # A rule reads a layer as `cell.NAME`. In the model it is an array indexed [x, y].
    local_prey_birth = layer(default=0.0, meaning="This site's prey_birth")
    local_predator_death = layer(default=0.0, meaning="This site's predator_death")
    local_predation = layer(default=0.0, meaning="This site's predation")

    def setup(self) -> None:
        self.apply_update(self.parameters)
        sites = self.width * self.height
        Prey.create_agents(self, round(self.initial_prey_density * sites))  # on random sites
        Predator.create_agents(self, round(self.initial_predator_density * sites))

    def advance(self) -> None:
        """As many random picks as there are animals now. Newborns can be picked at once."""
        self.agents.random_do("step")

    def apply_update(self, changes: Iterable[str]) -> None:
        """Draw a rate's landscape again when its mean or spread has changed."""
        for rate in ("prey_birth", "predator_death", "predation"):
            if rate in changes or f"{rate}_spread" in changes:
                mean, spread = self.parameters[rate], self.parameters[f"{rate}_spread"]
                setattr(self, f"local_{rate}", self.draw_rates(mean, spread))

    def draw_rates(self, mean: float, spread: float) -> np.ndarray:
        """A Gaussian rate for each site, drawn again until it lies in [0, 1]."""
        rates = self.rng.normal(mean, spread, self.shape)
        while (outside := (rates < 0) | (rates > 1)).any():
            rates[outside] = self.rng.normal(mean, spread, outside.sum())
        return rates
