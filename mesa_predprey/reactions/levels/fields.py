"""The level of fields: the reaction-diffusion equations, with a given time step or a chosen one.

To choose it, a stretch of time is integrated twice, the second time in steps half as long. The
difference tells the error, which decides whether the result is kept, and the next steps' length.
"""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from mesa_predprey.core.bases.grids import MAX_DENSITY
from mesa_predprey.errors import InputError
from mesa_predprey.reactions.kernels.fields import Fields
from mesa_predprey.reactions.kernels.slopes import FieldTerms
from mesa_predprey.reactions.kernels.terms import LOWEST
from mesa_predprey.reactions.levels.accuracy import ORDERS, ROUNDING, Accuracy
from mesa_predprey.reactions.levels.level import Level, Stopped
from mesa_predprey.reactions.levels.stencil import Stencil

MOST_TIME_STEPS = 1_000_000  # in one model step

_STRETCH = 20  # time steps from one look at the densities to the next
_SHORTEST = 1e-12  # as a share of a model step
_LAST_RESORT = 1e-9  # the same
_FEWEST_WITH_TIME = 46  # twice a prime, so that no round period falls between the time steps


class FieldLevel(Level):
    _dt = 0.0  # the chosen time step to try next, once there is one

    def check_parameters(self) -> None:
        model = self.model
        limit = self._stability_limit() if model.dt else self._longest_dt()
        if min(model.dt, model.step_time) > limit * (1 + 1e-6):
            raise InputError(
                f"dt = {model.dt:g} is unstable: the limit is {limit:.4g} here, from dt ≤ 1 / "
                f"({self.neighbours} D / dx² + decay rate). Lower dt, or set it to 0 to have it "
                "chosen."
            )
        if (model.dt or limit) * MOST_TIME_STEPS < model.step_time:
            remedy = "raise dt" if model.dt else "lower the diffusion, or raise dx"
            raise InputError(
                f"A step of {model.step_time:g} would take more than {MOST_TIME_STEPS:,} time "
                f"steps of {model.dt or limit:.3g}. Lower step_time, or {remedy}."
            )

    def memory_needed(self) -> float:
        model = self.model
        species, constants = len(model.species_fields), len(FieldTerms.of(model.network).constants)
        arrays = species * (5 if model.dt else 7) + 2 * constants * self.has_maps
        rows = model.threads * species * 4 * _STRETCH + constants
        return 8 * (arrays * model.width + rows) * model.height

    def advance(self, start: float, end: float) -> None:
        model = self.model
        state = np.require(model.densities, float, ["C", "W"])
        if state.shape != (len(model.species_fields), *model.shape):
            raise InputError(f"densities must be indexed [species, x, y], not {state.shape}.")
        # Rounding errors grow with the densities. A few sites tell their size.
        self._lowest = LOWEST * max(1.0, state[:, ::16, ::16].max())
        integrate = self._with_given_dt if model.dt else self._with_chosen_dt
        model.densities = integrate(state, start, end)
        self._spares[:] = [a for a in self._spares if a is not model.densities and a is not state]
        self._spares.append(state)

    def get_state(self) -> dict[str, Any]:
        return {"dt": self._dt}

    def set_state(self, state: Mapping[str, Any]) -> None:
        self._dt = self.model.declaration("dt").validate(state["dt"])

    # The two ways through a model step.

    def _with_given_dt(self, state: Fields, start: float, end: float) -> Fields:
        count = max(1, math.ceil(self.model.step_time / self.model.dt - 1e-9))
        dt, done, stretch = self.model.step_time / count, 0, _STRETCH
        if count > self._affordable:
            raise Stopped(f"a step of {count:,} time steps takes too long. Lower step_time")
        while done < count:
            steps = min(stretch, count - done)
            result, is_sound = self._integrate(state, start + done * dt, dt, steps)
            if is_sound:
                state, done = result, done + steps
            elif steps > 1:
                stretch = 1  # to find the last sound state
            else:
                self._explain(state, result, start + done * dt, dt)
                raise Stopped("diverged")
        return state

    def _with_chosen_dt(self, state: Fields, start: float, end: float) -> Fields:
        span, order = self.model.step_time, ORDERS[self.model.scheme]
        dt, left, taken = max(self._dt or span / _STRETCH, _SHORTEST * span), span, 0
        while left > 0:
            time, pairs = end - left, math.ceil(left / (2 * min(dt, self._longest)) - 1e-9) or 1
            dt, steps = left / (2 * pairs), min(2 * pairs, _STRETCH)
            result, is_sound = self._integrate(state, time, dt, steps)
            excess = math.inf
            if is_sound:
                rough, _ = self._integrate(state, time, 2 * dt, steps // 2, result)
                excess = self._accuracy.excess(result, rough, dt < _LAST_RESORT * span)
            taken += steps
            if excess <= 1:
                state, left = result, dt * (2 * pairs - steps)
            elif not is_sound:
                self.check_rates(self.rates(state, time), time, self._lowest)
                state = self._without_overshoot(state, time)
            if (excess > 1 and dt < _SHORTEST * span) or self._is_hopeless(taken, left / dt):
                self._explain(state, result, time, steps * dt)
                if (
                    state.max() > 1000 * self.model.densities.max()
                    or not self.model.network.reactions
                ):
                    raise Stopped("diverged")
                raise self.too_fast(self.rates(state, time), time)
            dt *= min(max(0.8 * (excess or ROUNDING) ** (-1 / (order + 1)), 0.2), 3)
        self._dt = dt
        return state

    def _without_overshoot(self, state: Fields, time: float) -> Fields:
        """A root takes a density to zero in a finite time, and the scheme a little beyond."""
        if not (is_below := state < 0).any():
            return state
        growth = self.model.network.growth(state.clip(0), self.model.parameters, time)
        return np.where(is_below & (growth >= 0), 0.0, state)

    def _is_hopeless(self, taken: int, to_come: float) -> bool:
        """A short burst may need tiny time steps, so they are borne for a while."""
        most = min(MOST_TIME_STEPS, self._affordable)
        return (taken > most / 100 and to_come > most) or taken > 10 * most

    @property
    def _affordable(self) -> float:
        """Time steps in one model step."""
        return 10 * self.most_work / (self.model.width * self.model.height)

    def _explain(self, state: Fields, result: Fields, time: float, dt: float) -> None:
        """Stop with the cause, if a rate or a negative density spoilt the way to `result`."""
        network, parameters = self.model.network, self.model.parameters
        self.check_rates(self.rates(state, time), time, self._lowest)
        trial = state
        for share in (0.5, 0.5, 1.0) if self.model.scheme == "rk4" else ():
            with np.errstate(all="ignore"):
                trial = np.maximum(state + share * dt * network.growth(trial, parameters, time), 0)
            if trial.max() < MAX_DENSITY:
                later = time + share * dt
                self.check_rates(self.rates(trial, later), later, -math.inf)
        if result.min() < 0 and result.max() < MAX_DENSITY:
            index, *site = map(int, np.unravel_index(result.argmin(), result.shape))
            name, losses = (
                network.species_names[index],
                self.rates(state, time)[:, site[0], site[1]],
            )
            if (losses := -network.changes[index] * losses).max(initial=0) > 0:
                remedy = "Lower dt, or let" if self.model.dt else "Let"
                raise Stopped(
                    f"{network.mention(int(losses.argmax()))} takes more {name} than there are "
                    f"{self.when(time, site)}. {remedy} its rate vanish with {name}"
                )

    # Time steps.

    def _integrate(
        self, source: Fields, time: float, dt: float, steps: int, kept: Fields | None = None
    ) -> tuple[Fields, bool]:
        """The densities so many time steps later, in a spare array, and whether all was sound."""
        stencil, state, is_sound = self._stencil, source, True
        for done in range(0, steps, stencil.most_steps):
            target = self._spare(self.model.densities, source, state, kept)
            count = min(stencil.most_steps, steps - done)
            is_sound &= stencil.advance(state, target, time + done * dt, dt, count, self._lowest)
            state = target
        return state, is_sound

    def _spare(self, *busy: Fields | None) -> Fields:
        for array in self._spares:
            if not any(array is other for other in busy):
                return array
        self._spares.append(np.empty(self.model.densities.shape))
        return self._spares[-1]

    @cached_property
    def _spares(self) -> list[Fields]:
        return []

    @cached_property
    def _accuracy(self) -> Accuracy:
        return Accuracy(self.model.network, self.model.scheme, self.neighbours > 0)

    @cached_property
    def _stencil(self) -> Stencil:
        return Stencil(self.model)

    @cached_property
    def _longest(self) -> float:
        model = self.model
        fewest = _FEWEST_WITH_TIME if model.network.depends_on_time else 1
        return min(self._longest_dt(), model.step_time / fewest)

    def _longest_dt(self) -> float:
        """With this, diffusion is stable even in the steps that are twice as long."""
        fastest = max(np.max(rate) for rate in self._hopping())
        return (0.6 if self.model.scheme == "rk4" else 0.45) / fastest if fastest else math.inf

    def _stability_limit(self) -> float:
        """Past this, a cell of the start can lose more in one time step than it holds."""
        model, network = self.model, self.model.network
        levels = [getattr(model, species.initial_name) for species in network.species]
        shape = model.shape if self.has_maps or any(map(np.ndim, levels)) else (1, 1)
        start = np.array([np.broadcast_to(level, shape) for level in levels])
        growth, fastest = network.growth(start, model.parameters, 0.0), 0.0
        for index, hopping in enumerate(self._hopping()):
            nudged, nudge = start.copy(), 1e-7 * (start[index] + 0.01)
            nudged[index] += nudge
            with np.errstate(all="ignore"):
                decay = (growth - network.growth(nudged, model.parameters, 0.0))[index] / nudge
            decay = np.nan_to_num(decay, posinf=0).clip(0)  # a faulty rate is named by the run
            fastest = max(fastest, np.max(hopping + decay))
        return 1 / fastest if fastest else math.inf

    def _hopping(self) -> list[Any]:
        """For each species, the rate at which it leaves a cell."""
        model = self.model
        outlets = self.neighbours / model.dx**2
        return [outlets * getattr(model, each.diffusion_name) for each in model.network.species]
