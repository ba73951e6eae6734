"""The reaction-diffusion equations on LANES cells of a row, generated for a network."""

import functools
import operator
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numpy.typing import NDArray

from mesa_predprey.core.kernels.intrinsics import LANES
from mesa_predprey.reactions.kernels.terms import Terms, named, sign_rests_on
from mesa_predprey.reactions.kernels.tracing import traced
from mesa_predprey.reactions.language.formulas import TIME, Formula, Operation, evaluate, operation
from mesa_predprey.reactions.language.network import Network


class FieldTerms(Terms):
    """du/dt = Σ mixing × u over the four neighbours + Σ weight × shape, for each species.

    What a cell loses to its neighbours is in the weight of the shape u itself.
    """

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        parts = [self.split(reaction.rate) for reaction in network.reactions]
        parts = [(coefficient, _guarded(shape)) for coefficient, shape in parts]
        self.rates = [(self.constant(coefficient), shape) for coefficient, shape in parts]
        self.mixing: list[str] = []
        self.weights: list[dict[Formula, str]] = []
        for index, species in enumerate(network.species):
            mixing = operation("/", species.diffusion_name, operation("square", "dx"))
            sums: dict[Formula, list[Formula]] = {f"u{index}": [operation("*", -4.0, mixing)]}
            for change, (coefficient, shape) in zip(network.changes[index], parts, strict=True):
                if change:
                    sums.setdefault(shape, []).append(operation("*", float(change), coefficient))
            self.mixing.append(self.constant(mixing))
            self.weights.append({shape: self.constant(_sum(sums[shape])) for shape in sums})

        # While none of `signs` is negative, only the `doubtful` rates can be.
        proofs = [sign_rests_on(operation("*", *rate)) for rate in self.rates]
        self.doubtful = [r for r, proof in zip(self.rates, proofs, strict=True) if proof is None]
        self.signs = sorted({int(name[1:]) for proof in proofs for name in proof or ()})
        self.seal(self.rates, self.mixing, self.weights)


class Rows(NamedTuple):
    """Where three neighbouring rows begin. Each further species' follows `pitch` later."""

    above: int
    here: int
    below: int
    pitch: int


class Table(NamedTuple):
    """`values` begins with LANES copies of each constant. Those that are maps have rows too.

    A constant's `mask` is 0 if it is the same everywhere, so that every cell reads those copies.
    """

    values: NDArray[np.float64]
    starts: NDArray[np.int64]
    masks: NDArray[np.int64]
    stride: int  # from one x to the next


class Stage(NamedTuple):
    """With k the slope: target = origin + reach × k, and total = so_far + share × k.

    All but the last four are places. `base` gets a copy of `origin`.
    """

    target: int
    origin: int
    so_far: int
    total: int
    base: int
    reach: float
    share: float
    time: float
    lowest: float  # the lowest sound rate


@traced(lambda terms: types.UniTuple(types.float64, len(terms.constants)))
def even_constants(xp: Any, terms: FieldTerms, table: Table) -> Any:
    """The constants where none is a map, as a tuple, which can stay in registers."""
    return tuple(table.values[k * LANES] for k in range(len(terms.constants)))


# Each of these three advances the cells from y on, and returns whether their rates are sound.


@traced(types.boolean)
def euler_cells(
    xp: Any, terms: FieldTerms, memory: Any, rows: Rows, stage: Stage, even: Any, y: int, end: int
) -> Any:
    values = _values(xp, terms, memory, rows, y, even, stage.time)
    for index, slope in enumerate(_even_slopes(xp, terms, memory, rows, y, values)):
        place = stage.target + index * rows.pitch + y
        xp.store(memory, place, xp.fma(stage.reach, slope, values[f"u{index}"]))
    return _are_sound(xp, terms.doubtful, values, stage.lowest, end - y)


@traced(types.boolean)
def staged_cells(
    xp: Any, terms: FieldTerms, memory: Any, rows: Rows, stage: Stage, even: Any, y: int, end: int
) -> Any:
    values = _values(xp, terms, memory, rows, y, even, stage.time)
    _take_stage(xp, memory, stage, rows.pitch, y, _even_slopes(xp, terms, memory, rows, y, values))
    return _are_sound(xp, terms.doubtful, values, stage.lowest, end - y)


@traced(types.boolean)
def general_cells(
    xp: Any, terms: FieldTerms, memory: Any, rows: Rows, stage: Stage, maps: Any, y: int, end: int
) -> Any:
    """For constants that are maps or negative. `maps` is their table, and this x's rows in it."""
    table, map_rows = maps

    def constant(index: int, row: int) -> Any:
        return xp.load(table.values, table.starts[index] + (table.masks[index] & (row + y)))

    here = [constant(index, map_rows.here) for index in range(len(terms.constants))]
    values = _values(xp, terms, memory, rows, y, here, stage.time)
    slopes = []
    for index, mixing in enumerate(terms.mixing):
        rates = [constant(int(mixing[1:]), row) for row in _around(map_rows)]
        inflow = _in_pairs(*map(operator.mul, rates, _neighbours(xp, memory, rows, index, y)))
        slopes.append(_slope(xp, inflow, terms.weights[index], values))
    _take_stage(xp, memory, stage, rows.pitch, y, slopes)
    return _are_sound(xp, terms.rates, values, stage.lowest, end - y)


def _values(
    xp: Any, terms: FieldTerms, memory: Any, rows: Rows, y: int, constants: Any, time: float
) -> dict[Formula, Any]:
    """The densities, the constants and each shape."""
    here = [xp.load(memory, rows.here + i * rows.pitch + y) for i in range(terms.species_count)]
    values: dict[Any, Any] = named(here, constants) | {TIME: time}
    return values | {
        shape: evaluate(shape, values, xp) for shape in dict(r[::-1] for r in terms.rates)
    }


def _even_slopes(xp: Any, terms: FieldTerms, memory: Any, rows: Rows, y: int, values: Any) -> Any:
    slopes = []
    for index, mixing in enumerate(terms.mixing):
        inflow = values[mixing] * _in_pairs(*_neighbours(xp, memory, rows, index, y))
        slopes.append(_slope(xp, inflow, terms.weights[index], values))
    return slopes


def _around(rows: Rows) -> tuple[int, ...]:
    return rows.above, rows.below, rows.here - 1, rows.here + 1


def _neighbours(xp: Any, memory: Any, rows: Rows, index: int, y: int) -> list[Any]:
    return [xp.load(memory, row + index * rows.pitch + y) for row in _around(rows)]


def _in_pairs(above: Any, below: Any, left: Any, right: Any) -> Any:
    """Summed so that a mirrored grid comes out the same to the last bit."""
    return (above + below) + (left + right)


def _slope(xp: Any, inflow: Any, weights: dict[Formula, str], values: Any) -> Any:
    for shape, weight in weights.items():
        inflow = xp.fma(values[weight], values[shape], inflow)
    return inflow


def _take_stage(xp: Any, memory: Any, stage: Stage, pitch: int, y: int, slopes: Any) -> None:
    for index, slope in enumerate(slopes):
        offset = index * pitch + y
        origin, so_far = (xp.load(memory, row + offset) for row in (stage.origin, stage.so_far))
        xp.store(memory, stage.base + offset, origin)
        xp.store(memory, stage.total + offset, xp.fma(stage.share, slope, so_far))
        xp.store(memory, stage.target + offset, xp.fma(stage.reach, slope, origin))


def _are_sound(xp: Any, rates: Any, values: Any, lowest: float, count: int) -> Any:
    """A rate that is NaN or infinite needs no test, since it spoils the densities."""
    are_sound: Any = True
    for coefficient, shape in rates:
        are_sound &= values[coefficient] * values[shape] >= lowest
    return xp.all_of(are_sound, count) if rates else True


def _sum(formulas: list[Formula]) -> Formula:
    return functools.reduce(functools.partial(operation, "+"), formulas)


def _guarded(shape: Formula, needs_sign: bool = False) -> Formula:
    """A Runge-Kutta stage may dip below zero, where a root or a logarithm has no value."""
    if not isinstance(shape, Operation):
        return operation("max", shape, 0.0) if needs_sign and str(shape)[0] == "u" else shape
    needs_sign |= shape.name in ("sqrt", "log", "^")
    return operation(shape.name, *(_guarded(operand, needs_sign) for operand in shape.operands))
