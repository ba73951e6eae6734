"""Predators and prey with life cycles. The rules and defaults are our reconstruction."""

from mesa import DataCollector, Model
from mesa.discrete_space import Cell, OrthogonalMooreGrid

from models.life_cycle.agents import Animal, Predator, Prey


class LifeCycle(Model):
    """A periodic grid with at most one animal to a cell. Jumps are in cells, times in steps."""

    def __init__(
        self,
        *,
        width: int = 60,
        height: int = 60,
        prey_sigma: float = 1.0,
        predator_sigma: float = 1.0,
        prey_maturity: int = 10,
        prey_lifespan: int = 50,
        predator_maturity: int = 10,
        starvation_time: int = 8,
        initial_prey_density: float = 0.2,
        initial_predator_density: float = 0.02,
        rng: int | None = None,
    ) -> None:
        super().__init__(rng=rng)
        self.prey_sigma = prey_sigma
        self.predator_sigma = predator_sigma
        self.prey_maturity = prey_maturity
        self.prey_lifespan = prey_lifespan
        self.predator_maturity = predator_maturity
        self.starvation_time = starvation_time

        self.grid = OrthogonalMooreGrid((width, height), torus=True, capacity=1, random=self.random)
        prey = round(initial_prey_density * width * height)
        predators = round(initial_predator_density * width * height)
        if prey + predators > width * height:
            raise ValueError("the initial densities add up to more than one animal a cell")
        cells = self.random.sample(self.grid.all_cells.cells, prey + predators)
        for cell in cells[:prey]:
            self.release_prey(cell)
        for cell in cells[prey:]:
            self.release_predator(cell)

        self.datacollector = DataCollector(
            {
                "prey": lambda model: model.count(Prey),
                "predators": lambda model: model.count(Predator),
            }
        )
        self.datacollector.collect(self)

    def step(self) -> None:
        """Every animal acts once, in random order. Newborns wait for the next step."""
        animals = list(self.agents)
        self.random.shuffle(animals)
        for animal in animals:
            if animal.cell is not None:  # else it was eaten before its turn
                animal.step()
        self.datacollector.collect(self)
        self.running = self.count(Prey) > 0

    def release_prey(self, cell: Cell) -> None:
        """Add a prey somewhere in its life, so that the founders do not all breed at once."""
        prey = Prey(self, cell)
        prey.age = self.random.randrange(self.prey_lifespan)
        prey.breeding_clock = self.random.randrange(self.prey_maturity)

    def release_predator(self, cell: Cell) -> None:
        predator = Predator(self, cell)
        predator.breeding_clock = self.random.randrange(self.predator_maturity)

    def count(self, species: type[Animal]) -> int:
        return len(self.agents_by_type.get(species, ()))
