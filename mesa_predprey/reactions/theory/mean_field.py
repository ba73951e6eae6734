"""The mean-field equations of a network, at one set of parameters."""

import functools
from collections.abc import Mapping
from typing import Any

import contourpy
import numpy as np
from scipy import linalg

from mesa_predprey.errors import InputError
from mesa_predprey.reactions.language.network import Network
from mesa_predprey.reactions.theory import equations, report
from mesa_predprey.reactions.theory.derivatives import rates_and_jacobian
from mesa_predprey.reactions.theory.fixed_point import FixedPoint
from mesa_predprey.reactions.theory.search import Array, Problem, find_roots

_NULLCLINE_GRID = 120


class Theory:
    """What a reaction model's equations predict. Print it for a summary.

    A map counts as its mean, and a rate that reads the time is held at its value for `time`.
    """

    def __init__(self, network: Network, parameters: Mapping[str, Any], time: float = 0.0) -> None:
        self.network, self.time = network, time
        self.maps = [name for name, value in parameters.items() if np.ndim(value)]
        self.parameters = {**parameters, **{k: float(parameters[k].mean()) for k in self.maps}}

    @property
    def equations(self) -> dict[str, Any]:
        """For each species, its rate of change without diffusion, as a SymPy expression."""
        return equations.growth_of(self.network)

    @property
    def latex(self) -> list[str]:
        """The equations in LaTeX, one for each species."""
        return list(equations.as_latex(self.network, self.has_space))

    @property
    def has_space(self) -> bool:
        return self.parameters["width"] * self.parameters["height"] > 1

    @functools.cached_property
    def conserved(self) -> Array:
        """A row of weights for each sum of densities that no reaction changes."""
        changes = self.network.changes
        return linalg.null_space(changes.T).T if changes.size else np.eye(len(changes))

    @functools.cached_property
    def fixed_points(self) -> list[FixedPoint]:
        """Those that a numerical search finds: the ones with most species, and stable ones, first.

        Conserved sums have the values that the initial densities give them.
        """
        network, changes = self.network, self.network.changes.astype(float)
        initial = np.array([self.parameters[each.initial_name] for each in network.species])
        diffusion = np.array([self.parameters[each.diffusion_name] for each in network.species])
        linearised = functools.partial(
            rates_and_jacobian, network, parameters=self.parameters, time=self.time
        )
        points = []
        for densities, is_isolated in find_roots(
            Problem(linearised, changes, self.conserved, initial)
        ):
            rates, jacobian = linearised(densities)
            named = dict(zip(network.species_names, densities.tolist(), strict=True))
            points.append(FixedPoint(named, is_isolated, jacobian, rates, changes, diffusion))
        return sorted(points, key=_interest)

    def nullclines(self, x_end: float, y_end: float) -> dict[str, Array]:
        """For two species, the points (x, y) off the axes at which each density stands still.

        A row of NaN parts one branch from the next.
        """
        if len(names := self.network.species_names) != 2:
            raise InputError(f"Nullclines need two species, and this model has {len(names)}.")
        x, y = (np.linspace(1e-6 * end, end, _NULLCLINE_GRID) for end in (x_end, y_end))
        densities = np.array(np.meshgrid(x, y))
        per_head = self.network.growth(densities, self.parameters, self.time) / densities
        curves = {}
        for name, growth in zip(names, np.ma.masked_invalid(per_head), strict=True):
            tracer = contourpy.contour_generator(x, y, growth, line_type="ChunkCombinedNan")
            points: Any = tracer.lines(0)[0][0]
            curves[name] = np.empty((0, 2)) if points is None else points
        return curves

    def __str__(self) -> str:
        return report.summary(self)

    def _repr_markdown_(self) -> str:
        typeset = "\n\n".join(f"$${line}$$" for line in self.latex)
        return f"{typeset}\n\n{report.findings(self)}"


def _interest(point: FixedPoint) -> Any:
    densities = list(point.densities.values())
    return densities.count(0), not point.is_stable, [-density for density in densities]
