"""A model's parameters in the form that the kernel of the fields takes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.bases.grids import MAX_DENSITY
from mesa_predprey.core.kernels.intrinsics import LANES
from mesa_predprey.core.kernels.threads import in_bands
from mesa_predprey.reactions.kernels import fields
from mesa_predprey.reactions.kernels.fields import Fields
from mesa_predprey.reactions.kernels.slopes import FieldTerms, Table

_EDGES = {"periodic": fields.PERIODIC, "no-flux": fields.NO_FLUX, "absorbing": fields.ABSORBING}
_LEVELS = 20  # in one pass


class Stencil:
    def __init__(self, model: Any) -> None:
        self._terms: FieldTerms = FieldTerms.of(model.network)
        self._threads, self._stages = model.threads, 4 if model.scheme == "rk4" else 1
        self.most_steps = _LEVELS // self._stages
        # A line lies along the kernel's rows, where its cells are worked on side by side.
        self._shape = model.shape if model.height > 1 else (1, model.width)
        self._edges = [_EDGES[model.boundary if side > 1 else "no-flux"] for side in self._shape]

        parameters = dict(model.parameters)
        if self._shape == (1, 1):
            parameters |= {species.diffusion_name: 0.0 for species in model.network.species}
        constants = self._terms.values(parameters)
        self._table = self._laid_out(constants)
        self._is_even = not self._table.stride and all(constants[k] >= 0 for k in self._terms.signs)

    def advance(
        self, source: Fields, target: Fields, time: float, dt: float, steps: int, lowest: float
    ) -> bool:
        """One pass of at most `most_steps`. Returns whether all was sound."""
        settings = fields.Pass(
            time=time,
            dt=dt,
            time_steps=steps,
            stages=self._stages,
            x_edge=self._edges[0],
            y_edge=self._edges[1],
            is_even=self._is_even,
            lowest=float(lowest),
            ceiling=MAX_DENSITY,
        )
        arrays = source.reshape(-1, *self._shape), target.reshape(-1, *self._shape)

        def band(first: int, end: int) -> bool:
            return fields.advance_rows(self._terms, *arrays, first, end, self._table, settings)

        return all(in_bands(band, self._shape[0], self._threads))

    def _laid_out(self, constants: list[NDArray[np.float64]]) -> Table:
        """For each x, a row of each map, with ghosts as the densities have them."""
        (width, height), head = self._shape, (len(constants) + 1) * LANES
        pitch = height + -height % LANES + LANES
        maps = [index for index, constant in enumerate(constants) if constant.size > 1]
        values = np.zeros(head + (width + 2) * len(maps) * pitch + LANES)
        values[: head - LANES] = np.repeat([constant.flat[0] for constant in constants], LANES)
        starts, masks = LANES * np.arange(len(constants)), np.zeros(len(constants), np.int64)
        starts[maps], masks[maps] = head + pitch * np.arange(len(maps)), -1
        rows = values[head - 1 : -LANES - 1].reshape(width + 2, len(maps), pitch)
        ghosts: Any = "wrap" if fields.PERIODIC in self._edges else "edge"
        for place, index in enumerate(maps):
            rows[:, place, : height + 2] = np.pad(constants[index].reshape(self._shape), 1, ghosts)
        return Table(values, starts, masks, len(maps) * pitch)
