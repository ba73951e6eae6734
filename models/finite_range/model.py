"""Predators that kill over one range and feed over another."""

from collections.abc import Mapping, Sequence

from mesa import DataCollector, Model
from mesa.space import ContinuousSpace
from scipy.spatial import KDTree

from models.finite_range.agents import Animal, Predator, Prey


class FiniteRange(Model):
    """Animals on the unit ring (`dimensions=1`, the line y = 0) or the unit torus (2).

    Colonies form when the two ranges differ and the jumps are short. Every draw of an animal is
    with replacement, so in one phase some animals act twice and others not at all. With
    `phase_draws="once"` each starting animal acts once a phase instead, and newborns wait.
    """

    def __init__(
        self,
        *,
        dimensions: int = 1,
        prey_birth: float = 0.5,
        predator_death: float = 0.5,
        predation: float = 0.0025,
        conversion: float = 0.00125,
        kill_range: float = 0.1,
        feeding_range: float = 0.2,
        prey_sigma: float = 0.02,
        predator_sigma: float = 0.02,
        initial_prey: int = 1000,
        initial_predators: int = 1000,
        phase_draws: str = "random",
        rng: int | None = None,
    ) -> None:
        super().__init__(rng=rng)
        if dimensions not in (1, 2):
            raise ValueError(f"dimensions must be 1 or 2, not {dimensions!r}")
        if phase_draws not in ("random", "once"):
            raise ValueError(f"phase_draws must be 'random' or 'once', not {phase_draws!r}")
        self.phase_draws = phase_draws
        self.dimensions = dimensions
        self.prey_birth = prey_birth
        self.predator_death = predator_death
        self.predation = predation
        self.conversion = conversion
        self.kill_range = kill_range
        self.feeding_range = feeding_range
        self.prey_sigma = prey_sigma
        self.predator_sigma = predator_sigma

        # Not the newer continuous space: there, each death takes a pass over all animals.
        self.space = ContinuousSpace(1, 1, torus=True)
        for species, number in ((Prey, initial_prey), (Predator, initial_predators)):
            for _ in range(number):
                x = self.random.random()
                y = self.random.random() if dimensions == 2 else 0.0
                species(self, (x, y))

        self.datacollector = DataCollector(
            {
                "prey": lambda model: len(model.living(Prey)),
                "predators": lambda model: len(model.living(Predator)),
            }
        )
        self.datacollector.collect(self)

    def step(self) -> None:
        # The populations at the start set the number of draws in all five phases.
        prey, predators = self.living(Prey), self.living(Predator)

        for animal in self.draw(predators):
            animal.jump(self.predator_sigma)
        for animal in self.draw(prey):
            animal.jump(self.prey_sigma)

        food = self.count_near(predators, prey, self.feeding_range)
        self.births(predators, {animal: self.conversion * n for animal, n in food.items()})
        self.deaths(predators, dict.fromkeys(self.living(Predator), self.predator_death))

        self.births(prey, dict.fromkeys(prey, self.prey_birth))
        threat = self.count_near(self.living(Prey), self.living(Predator), self.kill_range)
        self.deaths(prey, {animal: self.predation * n for animal, n in threat.items()})

        self.datacollector.collect(self)
        self.running = bool(self.living(Prey) and self.living(Predator))

    def living(self, species: type[Animal]) -> list[Animal]:
        return list(self.agents_by_type.get(species, ()))

    def draw(self, animals: Sequence[Animal]) -> list[Animal]:
        """As many draws, with replacement, as there are animals."""
        if self.phase_draws == "once":
            return list(animals)
        return self.random.choices(animals, k=len(animals))

    def births(self, parents: Sequence[Animal], chance: Mapping[Animal, float]) -> None:
        for parent in self.draw(parents):
            if self.random.random() < chance[parent]:
                parent.breed()

    def deaths(self, starters: Sequence[Animal], chance: Mapping[Animal, float]) -> None:
        """One draw for each of `starters`, among the animals in `chance` that are still alive."""
        if self.phase_draws == "once":
            for animal in starters:
                if self.random.random() < chance[animal]:
                    animal.die()
            return
        alive = list(chance)
        for _ in starters:
            index = self.random.randrange(len(alive))
            if self.random.random() < chance[alive[index]]:
                alive[index].die()
                alive[index] = alive[-1]  # filling the gap is quicker than closing it
                alive.pop()

    def count_near(
        self, animals: Sequence[Animal], others: Sequence[Animal], radius: float
    ) -> dict[Animal, int]:
        """For each of `animals`, the number of `others` within `radius`, around the edges too."""
        if not animals or not others:
            return dict.fromkeys(animals, 0)
        tree = KDTree([other.pos for other in others], boxsize=1)
        places = [animal.pos for animal in animals]
        counts = tree.query_ball_point(places, radius, return_length=True)
        return dict(zip(animals, counts.tolist(), strict=True))
