"""The reaction-diffusion model in Devito. It runs in Devito's own environment, with none of ours.

Its argument is an NPZ file of the start and the parameters. For each number of model steps that it
reads, it prints the mean densities after them.
"""

import sys

import numpy as np
from devito import Eq, Grid, Operator, TimeFunction


def main(path: str) -> None:
    given = np.load(path)
    alpha, beta, gamma, prey_diffusion, predator_diffusion, dx, dt = given["parameters"].tolist()
    width, height = given["start"].shape[1:]
    grid = Grid((width, height), extent=((width - 1) * dx, (height - 1) * dx), dtype=np.float64)
    u, v = (TimeFunction(name=name, grid=grid, space_order=2) for name in "uv")
    u.data[0], v.data[0] = given["start"]

    t, (x, y) = grid.stepping_dim, grid.dimensions
    equations = []
    for f in (u, v):  # no flux: the halo repeats the edge
        equations += [Eq(f[t, -1, y], f[t, 0, y]), Eq(f[t, width, y], f[t, width - 1, y])]
        equations += [Eq(f[t, x, -1], f[t, x, 0]), Eq(f[t, x, height], f[t, x, height - 1])]
    meals = u * v / (1 + beta * u)
    equations += [
        Eq(u.forward, u + dt * (alpha * (u * (1 - u) - meals) + prey_diffusion * u.laplace)),
        Eq(v.forward, v + dt * (beta * meals - gamma * v + predator_diffusion * v.laplace)),
    ]
    operator = Operator(equations, subs=grid.spacing_map)

    for line in sys.stdin:  # an even number of time steps ends in the buffer that it began in
        operator.apply(time_m=0, time_M=int(line) * round(1 / dt) - 1)
        print(u.data[0].mean(), v.data[0].mean(), flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
