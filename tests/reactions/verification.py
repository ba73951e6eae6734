"""Individuals against exact results, rebop and the fields.

    python -m tests.reactions.verification [EFFORT]

It prints a table, and fails if a figure is more than four standard errors off. The tests run the
same checks at an effort of 1; this command's is 25 by default, and takes a few minutes.
"""

import itertools
import math
import sys
from typing import NamedTuple

import numpy as np
import rebop
from scipy import integrate, linalg, signal

from tests.reactions.networks import Holling, Seasons, Voles, after, series, template

MOST_ERRORS = 4
HEADS = {"level": "individuals", "system_size": 1}


class Figure(NamedTuple):
    name: str
    measured: float
    expected: float
    error: float

    @property
    def errors_off(self):
        return abs(self.measured - self.expected) / self.error


def mean_of(name, sample, expected):
    return Figure(name, np.mean(sample), expected, np.std(sample, ddof=1) / math.sqrt(len(sample)))


def moments_of(name, sample, mean, deviation):
    yield mean_of(f"{name}: mean", sample, mean)
    yield mean_of(f"{name}: variance", (np.ravel(sample) - mean) ** 2, deviation**2)


def difference(name, ours, theirs):
    error = math.hypot(*(np.std(s, ddof=1) / math.sqrt(len(s)) for s in (ours, theirs)))
    return Figure(name, np.mean(ours), np.mean(theirs), error)


def wilkinson(effort):
    """Two cases of the Discrete Stochastic Models Test Suite, on one site and on unlinked ones."""
    cases = {
        "DSMTS 001-01": ({"initial_voles": 100, "birth": 0.1, "death": 0.11}, 60.65307, 22.38677),
        "DSMTS 002-01": ({"initial_voles": 0, "arrival": 1, "death": 0.1}, 9.93262, 3.15161),
    }
    for name, (rates, mean, deviation) in cases.items():
        settings = HEADS | rates | {"step_time": 50}
        alone = [after(1, Voles, rng=s, **settings).head_counts()[0] for s in range(400 * effort)]
        yield from moments_of(f"{name}, one site", alone, mean, deviation)
        grid = after(1, Voles, width=40 * effort, height=100, **settings)
        yield from moments_of(f"{name}, unlinked sites", grid.densities.ravel(), mean, deviation)


def master_equation(effort):
    """A prey and a predator on a line of three sites, against the chain of their states."""
    a, hops, death, start = 6.0, (0.5, 1.5), 0.3, np.array([[1, 0, 0], [0, 0, 1]])
    states = [s for s in itertools.product(range(3), repeat=6) if sum(s) <= 2 and sum(s[:3]) <= 1]
    generator, unit = np.zeros((len(states),) * 2), np.eye(6, dtype=int)
    for row, state in enumerate(states):
        moves = [(a * state[x] * state[x + 3] / 2, unit[x + 3] - unit[x]) for x in range(3)]
        moves += [(death * state[x + 3], -unit[x + 3]) for x in range(3)]
        for i, way in itertools.product(range(6), (-1, 1)):
            arrival = unit[i + way] if 0 <= i % 3 + way < 3 else unit[i]
            moves.append((hops[i // 3] * state[i], arrival - unit[i]))
        for rate, change in moves:
            if rate:
                generator[row, [states.index(tuple(state + change))]] += rate
                generator[row, row] -= rate
    expected = linalg.expm(generator)[states.index(tuple(start.ravel()))] @ states
    settings = {"width": 3, "height": 1, "boundary": "no-flux", "r": 0, "a": a, "h": 1, "m": death}
    for index, name in enumerate(Holling.species_fields):
        settings |= {f"initial_{name}": start[index, :, None], f"{name}_diffusion": hops[index]}
    ends = [after(1, Holling, rng=s, **HEADS, **settings).densities for s in range(800 * effort)]
    for i, heads in enumerate(np.reshape(ends, (-1, 6)).T):
        yield mean_of(
            f"master equation: {('prey', 'predators')[i // 3]} on site {i % 3}", heads, expected[i]
        )


def seasons(effort):
    """Arrivals at a changing rate are a Poisson number, as are those that survive."""

    def survivors(t):
        arrivals = 1 + 0.9 * math.sin(math.pi * t) + 8 * math.exp(-(((t - 3) / 0.2) ** 2))
        return arrivals * math.exp(-integrate.quad(lambda s: 0.4 * s / (6 - s), t, 5)[0])

    mean = integrate.quad(survivors, 0, 5, points=[3])[0]
    settings = HEADS | {"storm": 8, "rot": 0.4, "last": 6, "step_time": 5}
    alone = [after(1, Seasons, rng=s, **settings).head_counts()[0] for s in range(300 * effort)]
    yield from moments_of("seasons, one site", alone, mean, math.sqrt(mean))
    grid = after(1, Seasons, width=50 * effort, height=100, **settings)
    yield from moments_of(
        "seasons, unlinked sites", grid.densities[0].ravel(), mean, math.sqrt(mean)
    )


def quasi_cycles(effort):
    """McKane and Newman's, against the linear-noise approximation. Stretches give the error."""
    rows = series(after(2500 * effort, template("quasi_cycles"), step_time=10, system_size=3200))
    for name, variance in {"predators": 0.796, "prey": 1.401}.items():
        values = rows[name].to_numpy()[100:]
        stretches = (3200 * (values - values.mean()) ** 2)[: len(values) // 100 * 100]
        yield mean_of(
            f"quasi-cycles: variance × size of {name}", stretches.reshape(-1, 100).mean(1), variance
        )
    frequencies, power = signal.welch(rows["predators"].to_numpy(), 0.1, nperseg=64)
    # The peak is known to within two bins, which count as four errors here.
    peak, width = math.tau * frequencies[power.argmax()], math.tau * frequencies[1]
    yield Figure("quasi-cycles: the predators' peak", peak, 0.125, 2 * width / MOST_ERRORS)


def against_rebop(effort):
    """Holling's chain on a periodic 8 × 8 lattice, which rebop takes as 128 species."""
    side, size, time, runs = 8, 4, 4, 60 * effort
    sites = list(itertools.product(range(side), repeat=2))
    oracle = rebop.Gillespie()
    for x, y in sites:
        prey, predators = f"u{x}{y}", f"v{x}{y}"
        oracle.add_reaction(1.0, [prey], [prey, prey])
        oracle.add_reaction(f"{prey} * {prey} / {size}", [prey], [])
        meals = f"2.5 * {prey} * {predators} / ({size} + 5 * {prey})"
        oracle.add_reaction(meals, [prey, predators], [predators, predators])
        oracle.add_reaction(0.25, [predators], [])
        for dx, dy in ((1, 0), (-1, 0), (0, 1), (0, -1)):
            there = f"{(x + dx) % side}{(y + dy) % side}"
            oracle.add_reaction(0.05, [prey], [f"u{there}"])
            oracle.add_reaction(0.5, [predators], [f"v{there}"])
    names = [f"{kind}{x}{y}" for kind in "uv" for x, y in sites]
    start = np.zeros((2, side, side), int)
    start[0], start[1, :2, :3] = 3, 4
    first = dict(zip(names, start.ravel().tolist(), strict=True))
    theirs = []
    for seed in range(runs):  # not through run(), whose table takes longer than the events
        oracle.gillespie.set_init(first)
        _, ends = oracle.gillespie.run(time, 1, params={}, seed=seed, sparse=True, var_names=None)
        theirs.append(np.reshape([ends[name][-1] for name in names], start.shape))
    settings = {"level": "individuals", "system_size": size, "width": side, "height": side}
    settings |= {"initial_prey": start[0] / size, "initial_predators": start[1] / size}
    settings |= {"prey_diffusion": 0.05, "predators_diffusion": 0.5, "step_time": time}
    ours = [size * after(1, Holling, rng=seed, **settings).densities for seed in range(runs)]
    measures = {
        "prey": lambda n: n[0].sum(),
        "predators": lambda n: n[1].sum(),
        "predators where they began": lambda n: n[1, :2, :3].sum(),
        "sites without prey": lambda n: (n[0] == 0).sum(),
        "pairs of prey and predator": lambda n: (n[0] * n[1]).sum(),
        "pairs of neighbouring prey": lambda n: (n[0] * np.roll(n[0], 1, 1)).sum(),
    }
    for name, measure in measures.items():
        yield difference(f"rebop, 8 × 8: {name}", [*map(measure, ours)], [*map(measure, theirs)])


def approach_to_fields(effort):
    """The squared distance from the fields falls as 1 / system_size."""
    settings = {"width": 8, "height": 6, "initial": "gradients", "boundary": "no-flux"}
    fields = after(2, Holling, **settings).densities

    def distances(size):
        for seed in range(12 * effort):
            model = after(2, Holling, level="individuals", system_size=size, rng=seed, **settings)
            yield size * ((model.densities - fields) ** 2).mean()

    yield difference(
        "size × squared distance, at 2,000 and 200", [*distances(2000)], [*distances(200)]
    )


CHECKS = (wilkinson, master_equation, seasons, quasi_cycles, against_rebop, approach_to_fields)


def main(effort=25):
    print("| figure | measured | expected | standard error |\n| --- | --- | --- | --- |")
    worst = 0
    for figure in itertools.chain.from_iterable(check(int(effort)) for check in CHECKS):
        print("| {} | {:.5g} | {:.5g} | {:.2g} |".format(*figure), flush=True)
        worst = max(worst, figure.errors_off)
    print(f"\nThe worst is {worst:.1f} standard errors off.")
    return int(not worst < MOST_ERRORS)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
