"""The reaction-diffusion model as a Mesa model."""

import math
from typing import Any, Self

import numpy as np

from mesa_predprey.core.bases.grids import MAX_DENSITY, DensityModel
from mesa_predprey.core.bases.model import Diverged
from mesa_predprey.core.declarations.parameters import Parameter, parameter
from mesa_predprey.core.kernels.threads import in_bands
from mesa_predprey.errors import InputError
from mesa_predprey.papers.reaction_diffusion import kernels
from mesa_predprey.papers.reaction_diffusion.kernels import Fields
from mesa_predprey.papers.reaction_diffusion.presets import PRESETS
from mesa_predprey.papers.reaction_diffusion.starts import starting_fields
from mesa_predprey.papers.reaction_diffusion.theory import coexistence_point

_STEPS_PER_PASS = 20


def _rate(
    *, default: float, symbol: str, meaning: str, slider: tuple[float, float], log: bool = True
) -> Any:
    return parameter(
        default=default,
        symbol=symbol,
        meaning=meaning,
        minimum=0,
        maximum=1e6,
        live=True,
        slider=slider,
        log=log,
    )


class ReactionDiffusionModel(DensityModel):
    """Densities of prey U and predators V that react and diffuse. A step is one unit of time.

        ∂U/∂T = α U [(1 − U) − V / (1 + βU)] + D_U ∇²U
        ∂V/∂T = V [βU / (1 + βU) − γ] + D_V ∇²V

    Nagano and Maeda, Phys. Rev. E 85, 011915 (2012). The agents are patches, one for each cell.
    """

    name = "reaction-diffusion"
    title = "Spirals, waves and frozen lattices (Nagano and Maeda 2012)"
    presets = PRESETS
    default_steps = 1500

    alpha: float = _rate(
        default=0.3,
        symbol="α",
        meaning="Prey growth rate over predator birth rate, a/m",
        slider=(0.05, 2),
    )
    beta: float = _rate(
        default=5.0,
        symbol="β",
        meaning="Carrying capacity over half-saturation density, k/c",
        slider=(0, 20),
        log=False,
    )
    gamma: float = _rate(
        default=0.5,
        symbol="γ",
        meaning="Predator death rate over predator birth rate, n/m",
        slider=(0.05, 1),
        log=False,
    )
    prey_diffusion: float = _rate(
        default=0.01, symbol="D_U", meaning="Diffusivity of prey", slider=(0.001, 4)
    )
    predator_diffusion: float = _rate(
        default=1.0, symbol="D_V", meaning="Diffusivity of predators", slider=(0.001, 4)
    )
    dx: float = parameter(
        default=1.0, meaning="Side of a cell", minimum=1e-6, maximum=1e6, slider=(0.25, 2)
    )
    dt: float = parameter(
        default=0.05,
        meaning="Longest time step; a model step, T = 1, is cut into equal ones",
        minimum=1e-6,
        maximum=1,
        slider=(0.01, 0.25),
        log=True,
        live=True,
    )
    scheme: str = parameter(
        default="euler",
        meaning="Forward Euler, or fourth-order Runge-Kutta",
        choices=("euler", "rk4"),
        live=True,
    )
    boundary: str = parameter(
        default="no-flux", meaning="What the edges do", choices=("no-flux", "periodic")
    )
    initial: str = parameter(
        default="gradients",
        meaning="The start: crossed gradients; cells at random from 0 to 1, or jittered around the "
        "fixed point; a few predator patches; a central bump of predators; uniform; or each "
        "species scattered over one cell in 200 of an empty field",
        choices=("gradients", "random", "jittered", "patches", "radial", "uniform", "scattered"),
    )
    threads: int = parameter(
        default=1,
        meaning="Threads to share a step; it pays from about 512², and changes no result",
        minimum=1,
        maximum=256,
        live=True,
    )

    @classmethod
    def from_dimensional(
        cls, *, a: float, k: float, b: float, c: float, m: float, n: float, **others: Any
    ) -> Self:
        """A model from the six parameters of Eq. 1: α = a/m, β = k/c and γ = n/m.

        Its densities and time are then u = k U, v = (a c / b) V and t = T / m; so `b` only sets
        the predators' unit. Diffusivities are per unit of T.
        """
        for name, value in {"a": a, "k": k, "b": b, "c": c, "m": m, "n": n}.items():
            Parameter(name=name, default=1.0, meaning="", above=0).validate(value)
        if twice := others.keys() & {"alpha", "beta", "gamma"}:
            raise InputError(f"{min(twice)} follows from the six parameters. Leave it out.")
        return cls(alpha=a / m, beta=k / c, gamma=n / m, **others)

    @property
    def periodic(self) -> bool:
        return self.boundary == "periodic"

    def check_parameters(self) -> None:
        # Past this, a cell can lose more in one time step than it holds.
        fastest_loss = max(
            4 * self.prey_diffusion / self.dx**2 + self.alpha,
            4 * self.predator_diffusion / self.dx**2 + self.gamma,
        )
        if self.dt * fastest_loss > 1:
            raise InputError(
                f"dt = {self.dt:g} is unstable: the limit is {1 / fastest_loss:.4g} here, from "
                "dt ≤ 1 / (4 D / dx² + decay rate). Lower dt or the diffusivity, or raise dx."
            )

    def memory_needed(self) -> float:
        copies = 4 if self.scheme == "euler" else 10
        return 16 * self.height * (copies * self.width + self.threads * 2 * _STEPS_PER_PASS)

    def setup(self) -> None:
        scale = coexistence_point(self.beta, self.gamma) or (0.5, 0.5)
        self.densities = start = starting_fields(self.initial, self.shape, scale, self.rng)
        self._next, self._spare = np.empty_like(start), np.empty_like(start)

    def advance(self) -> None:
        time_steps = math.ceil(1 / self.dt - 1e-9)
        scheme = self._euler if self.scheme == "euler" else self._runge_kutta
        if not scheme(time_steps, self._coefficients(1 / time_steps)):
            raise Diverged
        self._next, self.densities = self.densities, self._next

    def measure(self) -> dict[str, Any]:
        prey, predators = kernels.means(self.densities)
        return {"prey": prey, "predators": predators}

    # Both schemes leave their result in `_next`, and return whether it is sound.

    def _euler(self, time_steps: int, c: kernels.Coefficients) -> bool:
        is_sound = self._euler_pass(self.densities, min(_STEPS_PER_PASS, time_steps), c)
        for done in range(_STEPS_PER_PASS, time_steps, _STEPS_PER_PASS):
            self._next, self._spare = self._spare, self._next
            is_sound = self._euler_pass(self._spare, min(_STEPS_PER_PASS, time_steps - done), c)
        return is_sound

    def _runge_kutta(self, time_steps: int, c: kernels.Coefficients) -> bool:
        def change(fields: Fields) -> Fields:
            self._euler_pass(fields, 1, c)
            return self._next - fields

        state = self.densities
        with np.errstate(all="ignore"):  # a divergence is noticed at the end
            for _ in range(time_steps):
                k1 = change(state)
                k2 = change(state + k1 / 2)
                k3 = change(state + k2 / 2)
                state = state + (k1 + 2 * (k2 + k3) + change(state + k3)) / 6
        return self._euler_pass(state, 0, c)

    def _euler_pass(self, source: Fields, depth: int, c: kernels.Coefficients) -> bool:
        def band(first: int, end: int) -> bool:
            return kernels.euler_pass(source, self._next, first, end, depth, c, self.periodic)

        return all(in_bands(band, self.width, self.threads))

    def _coefficients(self, dt: float) -> kernels.Coefficients:
        prey_mixing = self.prey_diffusion * dt / self.dx**2
        predator_mixing = self.predator_diffusion * dt / self.dx**2
        return kernels.Coefficients(
            beta=self.beta,
            alpha_dt=self.alpha * dt,
            beta_dt=self.beta * dt,
            prey_mixing=prey_mixing,
            predator_mixing=predator_mixing,
            prey_kept=1 + self.alpha * dt - 4 * prey_mixing,
            predators_kept=1 - self.gamma * dt - 4 * predator_mixing,
            ceiling=MAX_DENSITY,
        )
