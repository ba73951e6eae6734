"""Other random starts, for the reproduction report to try a result on."""

from mesa_predprey.core.declarations.parameters import parameter
from mesa_predprey.papers.reaction_diffusion.model import ReactionDiffusionModel
from mesa_predprey.papers.reaction_diffusion.starts import scattered


class TiltedModel(ReactionDiffusionModel):
    """Each species' start is scaled by up to a fifth, which moves the tip of crossed gradients.

    Noise from cell to cell would not do, since it could seed a lattice.
    """

    def setup(self) -> None:
        super().setup()
        self.densities *= self.rng.uniform(0.8, 1.2, (2, 1, 1))


class ScatteredModel(ReactionDiffusionModel):
    """The scattered start, over any share of the cells."""

    share: float = parameter(
        default=0.005, meaning="Share of cells for each species", minimum=0, maximum=1
    )

    def setup(self) -> None:
        super().setup()
        if self.initial == "scattered":
            self.densities = scattered(self.share, self.shape, self.rng)
