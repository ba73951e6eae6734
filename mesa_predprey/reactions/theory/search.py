"""Find the fixed points that have no negative density.

For each choice of the species that are present, Newton's method starts from many places at once.
It works on the logarithms of their densities and on their growth per head, so that it neither
leaves that choice nor slides back to a smaller one.
"""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

MOST_SPECIES_IN_FULL = 7  # for up to so many, every choice of species is tried

_STARTS, _FEWEST_STARTS = 600, 24  # in all, and for each choice
_SPREAD = 3.0  # of the starts' logarithms around those of the initial densities
_ROUNDS = 90
_LONGEST_STRIDE = 2.0
_FARTHEST = 35.0  # from the initial densities, in logarithms: a factor of 10^15
_SAME = 1e-4  # the relative distance within which two roots are one


class Problem(NamedTuple):
    """The changes × rates vanish, and `conserved` × densities is as for `initial`."""

    rates_and_jacobian: Callable[[Array], tuple[Array, Array]]
    changes: Array
    conserved: Array
    initial: Array


class Root(NamedTuple):
    densities: Array
    is_isolated: bool


def find_roots(problem: Problem) -> list[Root]:
    """Each fixed point once. Of a line or a surface of them, the one nearest to the start."""
    rng = np.random.default_rng(0)
    choices = _choices(len(problem.initial), rng)
    each = max(_FEWEST_STARTS, _STARTS // len(choices))
    present = np.repeat(choices, each, axis=0)
    centre = np.log(np.where(problem.initial > 0, problem.initial, 1.0))
    logs = centre + rng.normal(0, _SPREAD, present.shape) * rng.random((len(present), 1))
    with np.errstate(all="ignore"):
        _newton(problem, logs, present, centre)
        errors, matrices = _linearised(problem, logs, present)
        densities = np.exp(logs) * present
        is_root = (abs(errors) < 1e-9).all(axis=1) & (abs(logs - centre) < _FARTHEST).all(axis=1)
        is_root &= abs(_strides(errors, matrices)).max(axis=1) < 1e-3  # no slide to 0 or to ∞
        is_root &= _stay_absent(problem, densities, present)
    roots = []
    for index, choice in enumerate(choices):
        rows = index * each + np.flatnonzero(is_root[index * each : (index + 1) * each])
        rows = rows[np.argsort((abs(logs[rows] - centre) * choice).sum(axis=1))]
        distinct = _distinct(rows, logs * present)
        flat = [r for r in distinct if np.linalg.matrix_rank(matrices[r], 1e-8) < choice.sum()]
        family = flat if len(flat) > 2 else []
        roots += [Root(densities[r], r not in family) for r in distinct if r not in family[1:]]
    return roots


def _choices(species: int, rng: np.random.Generator) -> NDArray[np.bool_]:
    if species <= MOST_SPECIES_IN_FULL:
        return np.array(list(itertools.product([False, True], repeat=species)))
    alone, chains = np.eye(species, dtype=bool), np.tri(species + 1, species, -1, dtype=bool)
    others = rng.random((64, species)) < 0.5
    return np.unique([*alone, *~alone, *chains, *~chains, *others], axis=0)


def _newton(problem: Problem, logs: Array, present: NDArray[np.bool_], centre: Array) -> None:
    moving = np.arange(len(logs))
    for _ in range(_ROUNDS):
        strides = _strides(*_linearised(problem, logs[moving], present[moving]))
        lengths = abs(strides).max(axis=1)
        logs[moving] += strides / np.maximum(lengths / _LONGEST_STRIDE, 1)[:, None]
        moving = moving[(lengths > 1e-13) & (abs(logs[moving] - centre) < _FARTHEST).all(axis=1)]
        if not moving.size:
            break


def _linearised(problem: Problem, logs: Array, present: NDArray[np.bool_]) -> tuple[Array, Array]:
    """Each equation's error, and its derivatives by the logarithms, over the size of its terms."""
    densities = np.exp(logs) * present
    rates, jacobian = problem.rates_and_jacobian(densities)
    growth = rates @ problem.changes.T
    slopes = np.where(present[:, None], jacobian * densities[:, None], 0)
    sizes = abs(rates) @ abs(problem.changes.T) + abs(slopes).sum(axis=2)
    slopes -= growth[:, None] * np.eye(logs.shape[1])
    weights = present / np.where(sizes > 0, sizes, 1)
    totals = (
        abs(problem.conserved) @ problem.initial + densities @ abs(problem.conserved.T) + 1e-300
    )
    errors = growth * weights, (densities - problem.initial) @ problem.conserved.T / totals
    matrices = (
        slopes * weights[..., None],
        problem.conserved * densities[:, None] / totals[..., None],
    )
    return np.hstack(errors), np.concatenate(matrices, axis=1)


def _strides(errors: Array, matrices: Array) -> Array:
    """Least squares, barely damped, so that a singular matrix gives the shortest stride."""
    errors, matrices = (
        np.nan_to_num(errors, posinf=0, neginf=0),
        np.nan_to_num(matrices).clip(-2, 2),
    )
    transposed = matrices.swapaxes(1, 2)
    normal = transposed @ matrices
    damping = 1e-14 * normal.trace(axis1=1, axis2=2)[:, None, None] + 1e-40
    normal += damping * np.eye(normal.shape[1])
    return -np.linalg.solve(normal, transposed @ errors[..., None])[..., 0]


def _stay_absent(
    problem: Problem, densities: Array, present: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    rates, _ = problem.rates_and_jacobian(densities)
    is_still = abs(rates @ problem.changes.T) <= 1e-9 * (abs(rates) @ abs(problem.changes.T))
    return (is_still | present).all(axis=1)


def _distinct(rows: NDArray[np.intp], logs: Array) -> list[int]:
    kept = []
    while rows.size:
        kept.append(int(rows[0]))
        rows = rows[abs(logs[rows] - logs[rows[0]]).max(axis=1) > _SAME]
    return kept
