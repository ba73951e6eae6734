"""Animals that jump, age, breed and starve, one to a cell.

This restates our reconstruction of Yokoyama, Noguchi and Nagano, J. Biol. Phys. 34, 121 (2008).
Try: predprey run life_cycle.py --set starvation_time=6
"""

from mesa.discrete_space import Cell

from mesa_predprey.toolkit import AgentGridModel, Animal, parameter, trait

# An agent's methods are compiled. To print from one, run with --set compiled=false.


class Jumper(Animal):
    """What prey and predators share."""

    age: int = trait(default=0, meaning="Steps since its birth")
    breeding_clock: int = trait(default=0, meaning="Steps since it last bred")
    hunger: int = trait(default=0, meaning="Steps since a predator last ate")

    def grow_older(self) -> None:
        self.age += 1
        self.breeding_clock += 1

    def aim(self, sigma: float) -> Cell:
        """The cell at the end of a Gaussian jump. It may be the animal's own."""
        x, y = self.cell.coordinate
        x += round(self.random.gauss(0, sigma))
        y += round(self.random.gauss(0, sigma))
        return self.model.grid[x, y]  # the grid joins its edges

    def move_and_breed(self, target: Cell, maturity: int) -> None:
        """Move if the target is empty. Only a move frees a cell for a newborn."""
        if target.is_empty:
            home = self.cell
            self.move_to(target)
            if self.breeding_clock >= maturity:
                self.breeding_clock = 0
                self.spawn(cell=home, age=0, hunger=0)  # a copy, but for these traits


class Prey(Jumper):
    def step(self) -> None:
        self.grow_older()
        self.move_and_breed(self.aim(self.model.prey_sigma), self.model.prey_maturity)
        if self.age >= self.model.prey_lifespan:
            self.remove()


class Predator(Jumper):
    species = "predators"  # its field and its column; by default the class's name in lower case

    def step(self) -> None:
        self.grow_older()
        self.hunger += 1
        target = self.aim(self.model.predator_sigma)
        for prey in target.agents_of(Prey):
            prey.remove()
            self.hunger = 0
        self.move_and_breed(target, self.model.predator_maturity)
        if self.hunger >= self.model.starvation_time:
            self.remove()


class LifeCycle(AgentGridModel):
    """Each animal has clocks in place of rates. Jumps are in cells, and times in steps."""

    title = "Ageing and hunger make cycles"
    agent_classes = (Prey, Predator)
    capacity = 1  # animals to a cell
    width = height = 200
    default_steps = 500

    prey_sigma: float = parameter(default=1, meaning="Size of a prey's jump", minimum=0, live=True)
    predator_sigma: float = parameter(default=1, meaning="And a predator's", minimum=0, live=True)
    prey_maturity: int = parameter(default=10, meaning="Steps between young", minimum=1, live=True)
    predator_maturity: int = parameter(default=10, meaning="For a predator", minimum=1, live=True)
    prey_lifespan: int = parameter(default=50, meaning="Age at death", minimum=1, live=True)
    starvation_time: int = parameter(default=8, meaning="Hunger that kills", minimum=1, live=True)
    initial_prey_density: float = parameter(
        default=0.2, meaning="Share of cells with a prey at the start", minimum=0, maximum=1
    )
    initial_predator_density: float = parameter(
        default=0.02, meaning="Share of cells with a predator at the start", minimum=0, maximum=1
    )

    def setup(self) -> None:
        """The founders are anywhere in their lives, so that they do not all breed at once."""
        prey = round(self.initial_prey_density * self.width * self.height)
        ages = self.rng.integers(self.prey_lifespan, size=prey)
        clocks = self.rng.integers(self.prey_maturity, size=prey)
        Prey.create_agents(self, prey, age=ages, breeding_clock=clocks)  # on random empty cells

        predators = round(self.initial_predator_density * self.width * self.height)
        clocks = self.rng.integers(self.predator_maturity, size=predators)
        Predator.create_agents(self, predators, breeding_clock=clocks)

    def advance(self) -> None:
        """Every animal acts once, in random order. Newborns wait, and the eaten never act."""
        self.agents.shuffle_do("step")
