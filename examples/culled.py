"""The life-cycle model with a gamekeeper. Try: predprey run culled.py --set cull=0.5"""

from mesa_predprey import LifeCycleModel
from mesa_predprey.toolkit import parameter, probability


class Culled(LifeCycleModel):
    """At regular intervals, each predator risks being shot."""

    title = "A gamekeeper culls the predators"
    width = height = 100  # new defaults for inherited parameters

    cull: float = probability(default=0.3, meaning="Chance that a cull takes a given predator")
    interval: int = parameter(default=20, meaning="Steps between culls", minimum=1, live=True)

    def setup(self) -> None:
        super().setup()
        self.shot = 0

    def step(self) -> None:
        if self.steps % self.interval == 0:  # `steps` already counts this step
            predators = self.fields["predators"]
            taken = self.rng.binomial(predators, self.cull)
            self.set_field("predators", predators - taken)
            self.shot += int(taken.sum())
        super().step()

    def measure(self) -> dict[str, float]:
        return super().measure() | {"shot": self.shot}
