"""Predators that kill over one range and feed over another, in continuous space.

This restates Brigatti, Oliva, Núñez-López, Oliveros-Ramos and Benavides, EPL 88, 68002 (2009).
Try: predprey run finite_range.py --set feeding_range=0.05 --set conversion=0.00025
"""

from mesa_predprey.toolkit import AgentSpaceModel, Animal, parameter, probability

# An agent's methods are compiled. To print from one, run with --set compiled=false.


class Drifter(Animal):
    """What prey and predators share."""

    def jump(self, sigma: float) -> None:
        """Move by a Gaussian step along each axis. The space joins its edges."""
        if self.model.dimensions == 1:
            self.move_by(self.random.gauss(0, sigma))
        else:
            self.move_by(self.random.gauss(0, sigma), self.random.gauss(0, sigma))


class Prey(Drifter):
    def breed(self) -> None:
        if self.random.random() < self.model.prey_birth:
            self.spawn()  # a copy, in the same place

    def risk_death(self) -> None:
        threat = self.count_within(Predator, self.model.kill_range)
        if self.random.random() < self.model.predation * threat:
            self.remove()


class Predator(Drifter):
    species = "predators"  # its field and its column; by default the class's name in lower case

    def breed(self) -> None:
        food = self.count_within(Prey, self.model.feeding_range)
        if self.random.random() < self.model.conversion * food:
            self.spawn()

    def risk_death(self) -> None:
        if self.random.random() < self.model.predator_death:
            self.remove()


class FiniteRange(AgentSpaceModel):
    """Colonies form when the two ranges differ and the jumps are short."""

    title = "Unequal interaction ranges make colonies"
    agent_classes = (Prey, Predator)
    dimensions = 1  # the unit ring; 2 is the unit torus
    default_steps = 300

    prey_birth: float = probability(default=0.5, meaning="Chance that a picked prey gives birth")
    predator_death: float = probability(default=0.5, meaning="Chance that a picked predator dies")
    predation: float = probability(default=2.5e-4, meaning="Risk from each predator in range")
    conversion: float = probability(default=1.25e-4, meaning="Births from each prey in range")
    kill_range: float = parameter(default=0.05, meaning="Reach of a kill", minimum=0, live=True)
    feeding_range: float = parameter(default=0.1, meaning="Reach of a meal", minimum=0, live=True)
    prey_sigma: float = parameter(default=0.008, meaning="Size of a jump", minimum=0, live=True)
    predator_sigma: float = parameter(default=0.008, meaning="Size of a jump", minimum=0, live=True)
    initial_prey: int = parameter(default=20_000, meaning="Prey at the start", minimum=0)
    initial_predators: int = parameter(default=20_000, meaning="Predators at the start", minimum=0)

    def setup(self) -> None:
        Prey.create_agents(self, self.initial_prey)  # in random places
        Predator.create_agents(self, self.initial_predators)

    def advance(self) -> None:
        """Picks are with replacement, so in a phase some animals act twice and some never."""
        prey, predators = self.agents_by_type[Prey], self.agents_by_type[Predator]
        n, p = len(prey), len(predators)  # these set the number of picks in every phase
        predators.random_do("jump", self.predator_sigma)
        prey.random_do("jump", self.prey_sigma)
        predators.random_do("breed", newborns=False)
        predators.random_do("risk_death", picks=p)
        prey.random_do("breed", newborns=False)
        prey.random_do("risk_death", picks=n)
