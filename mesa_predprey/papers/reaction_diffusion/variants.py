"""A start that differs from seed to seed, for the reproduction report to confirm a result on."""

from mesa_predprey.papers.reaction_diffusion.model import ReactionDiffusionModel


class TiltedModel(ReactionDiffusionModel):
    """Each species' start is scaled by up to a fifth, which moves the tip of crossed gradients.

    Noise from cell to cell would not do, since it could seed a lattice.
    """

    def setup(self) -> None:
        super().setup()
        self.densities *= self.rng.uniform(0.8, 1.2, (2, 1, 1))
