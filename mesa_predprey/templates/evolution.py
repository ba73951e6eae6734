"""A lattice on which predators inherit their efficiency, with mutation.

Try: predprey run evolution.py --set mutation=0.05
"""

import numpy as np

from mesa_predprey.toolkit import AgentGridModel, Animal, parameter, probability, trait

# An agent's methods are compiled. To print from one, run with --set compiled=false.


class Prey(Animal):
    def step(self) -> None:
        self.move_to(self.random.choice(self.cell.neighborhood))
        if self.random.random() < self.model.prey_birth and not self.is_crowded():
            self.spawn()

    def is_crowded(self) -> bool:
        return self.cell.count(Prey) >= 10  # the food on a site feeds no more


class Predator(Animal):
    species = "predators"  # its field and its column; by default the class's name in lower case

    efficiency: float = trait(default=0.2, meaning="Chance that it catches each prey on its site")

    def step(self) -> None:
        self.move_to(self.random.choice(self.cell.neighborhood))
        for prey in self.cell.agents_of(Prey):
            if self.random.random() < self.efficiency:
                prey.remove()
                young = self.spawn()  # a copy, so it inherits every trait
                young.efficiency = self.mutated(self.efficiency)
        if self.random.random() < self.death_chance():
            self.remove()

    def mutated(self, value: float) -> float:
        """A Gaussian step away from `value`, drawn again until it lies in [0, 1]."""
        while True:
            changed = self.random.gauss(value, self.model.mutation)
            if 0 <= changed <= 1:
                return changed

    def death_chance(self) -> float:
        """Efficiency has no price here. Give it one, and see where evolution stops."""
        return self.model.predator_death


class Evolution(AgentGridModel):
    """Each catch makes a young predator, so the better hunters leave more of their kind.

    No rule says that efficiency must rise. Watch its mean, and what that does to both populations.
    """

    title = "Predators evolve, and both species pay"
    agent_classes = (Prey, Predator)
    plotted_measures = ("efficiency",)
    width = height = 64
    default_steps = 600

    prey_birth: float = probability(default=0.5, meaning="Chance that a picked prey gives birth")
    predator_death: float = probability(default=0.5, meaning="Chance that a picked predator dies")
    mutation: float = probability(
        default=0.01,
        meaning="Standard deviation of a young predator's efficiency around its parent's",
        slider=(0, 0.1),
    )
    initial_efficiency: float = parameter(
        default=0.2, meaning="Efficiency of all founders", minimum=0, maximum=1
    )

    def setup(self) -> None:
        sites = self.width * self.height
        Prey.create_agents(self, 2 * sites)  # on random sites
        Predator.create_agents(self, 2 * sites, efficiency=self.initial_efficiency)

    def advance(self) -> None:
        """As many random picks as there are animals now. Newborns can be picked at once."""
        self.agents.random_do("step")

    def measure(self) -> dict[str, float]:
        """Head counts are collected unasked. `agg` reads a trait without building any agent."""
        predators = self.agents_by_type[Predator]
        mean = predators.agg("efficiency", np.mean) if predators else np.nan
        return super().measure() | {"efficiency": mean}
