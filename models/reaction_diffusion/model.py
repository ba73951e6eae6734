"""The Rosenzweig-MacArthur equations with diffusion."""

import math
from statistics import fmean

from mesa import DataCollector, Model
from mesa.discrete_space import OrthogonalVonNeumannGrid

from models.reaction_diffusion.agents import Patch


class ReactionDiffusion(Model):
    """Densities of prey U and predators V. One step is one unit of time T.

        ∂U/∂T = α U [(1 − U) − V / (1 + βU)] + D_U ∇²U
        ∂V/∂T = V [βU / (1 + βU) − γ] + D_V ∇²V

    The densities start as two crossed `"gradients"`, from zero to twice their steady values; at
    `"random"` from 0 to 1; or `"scattered"`, at 1 in one cell in 200 and at 0 elsewhere.
    """

    def __init__(
        self,
        *,
        width: int = 32,
        height: int = 32,
        alpha: float = 0.3,
        beta: float = 5.0,
        gamma: float = 0.5,
        prey_diffusion: float = 0.01,
        predator_diffusion: float = 1.0,
        dx: float = 1.0,
        dt: float = 0.05,
        boundary: str = "no-flux",
        initial: str = "gradients",
        rng: int | None = None,
    ) -> None:
        super().__init__(rng=rng)
        if boundary not in ("no-flux", "periodic"):
            raise ValueError(f"boundary must be 'no-flux' or 'periodic', not {boundary!r}")
        if initial not in ("gradients", "random", "scattered"):
            raise ValueError(f"initial must be gradients, random or scattered, not {initial!r}")
        if 4 * max(prey_diffusion, predator_diffusion) * dt > dx**2:
            raise ValueError(f"dt = {dt} is unstable: it must be at most dx² / (4 D)")
        self.alpha = alpha
        self.beta = beta
        self.gamma = gamma
        self.prey_diffusion = prey_diffusion
        self.predator_diffusion = predator_diffusion
        self.dx = dx
        self.dt = dt

        torus = boundary == "periodic"
        self.grid = OrthogonalVonNeumannGrid((width, height), torus=torus, random=self.random)
        prey, predators = self.steady_state()
        for cell in self.grid.all_cells:
            if initial == "gradients":
                x, y = cell.coordinate
                Patch(self, cell, 2 * prey * (x + 0.5) / width, 2 * predators * (y + 0.5) / height)
            elif initial == "random":
                Patch(self, cell, self.random.random(), self.random.random())
            else:
                Patch(self, cell, *(float(self.random.random() < 1 / 200) for _ in range(2)))
        self.agents.do("meet_neighbours")

        self.datacollector = DataCollector(
            {
                "prey": lambda model: fmean(model.agents.get("prey")),
                "predators": lambda model: fmean(model.agents.get("predators")),
            }
        )
        self.datacollector.collect(self)

    def step(self) -> None:
        """Cut one unit of time into equal parts no longer than `dt`."""
        parts = math.ceil(round(1 / self.dt, 9))
        patches = list(self.agents)
        for _ in range(parts):
            # All rates first, so that no patch sees a neighbour's new densities.
            for patch in patches:
                patch.react()
                patch.diffuse()
            for patch in patches:
                patch.grow(1 / parts)
        self.datacollector.collect(self)

    def steady_state(self) -> tuple[float, float]:
        """The densities at which both species coexist, or a half each if there are none."""
        if self.beta * (1 - self.gamma) <= self.gamma:
            return 0.5, 0.5
        prey = self.gamma / (self.beta * (1 - self.gamma))
        return prey, (1 - prey) * (1 + self.beta * prey)
