"""The phases of a step. Each works on the first `count` rows of an array of positions.

A phase writes its outcome whether or not it happens, and then moves the end of the array by one
or by nothing. That spares a branch which no processor could predict.
"""

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.kernels.compiler import inlined, kernel
from mesa_predprey.core.kernels.intrinsics import choose, prefetch
from mesa_predprey.core.kernels.random import (
    Stream,
    draw_words,
    fill_normals,
    to_index,
    to_unit,
)
from mesa_predprey.papers.finite_range.neighbours import Neighbours, Points, copy_point, happens

Words = NDArray[np.uint64]

_DRAWS = 128  # at a time


@inlined
def _wrapped(x: float) -> float:
    x -= np.floor(x)
    return x if x < 1.0 else 0.0  # a tiny negative x rounds up to 1


@inlined
def _draw_rows(stream: Stream, rows: Words, draws: int, animals: Points, count: int) -> None:
    """Draw rows below `count`, and fetch them all together: far faster than one after another."""
    draw_words(stream, rows, draws)
    for k in range(draws):
        rows[k] = to_index(rows[k], count)
    for k in range(draws):
        prefetch(animals, np.int64(rows[k]) * animals.shape[1])


@kernel
def diffuse(animals: Points, count: int, sigma: float, stream: Stream) -> None:
    """`count` draws with replacement; each drawn animal makes a Gaussian jump."""
    rows, jumps = np.empty(_DRAWS, np.uint64), np.empty(_DRAWS)
    for done in range(0, count, _DRAWS):
        draws = min(_DRAWS, count - done)
        _draw_rows(stream, rows, draws, animals, count)
        for axis in range(animals.shape[1]):
            fill_normals(stream, jumps)
            for k in range(draws):
                animals[rows[k], axis] = _wrapped(animals[rows[k], axis] + sigma * jumps[k])


@kernel
def breed(animals: Points, count: int, rate: float, food: Neighbours | None, stream: Stream) -> int:
    """`count` draws among the first `count`; each may give birth in place. Returns the new count.

    The chance is `rate`, times the food in range if there is `food`.
    """
    rows, lucks, living = np.empty(_DRAWS, np.uint64), np.empty(_DRAWS, np.uint64), count
    for done in range(0, count, _DRAWS):
        draws = min(_DRAWS, count - done)
        _draw_rows(stream, rows, draws, animals, count)
        draw_words(stream, lucks, draws)
        for k in range(draws):
            parent, luck = rows[k], to_unit(lucks[k])
            copy_point(animals, parent, animals, np.uint64(living))
            living += luck < rate if food is None else happens(food, animals, parent, rate, luck)
    return living


@kernel
def cull(
    animals: Points, living: int, count: int, rate: float, foes: Neighbours | None, stream: Stream
) -> int:
    """`count` draws among those still living; each may die. Returns how many are left.

    The chance is `rate`, times the foes in range if there are `foes`. `count <= living`.
    """
    rows, lucks = np.empty(_DRAWS, np.uint64), np.empty(_DRAWS, np.uint64)
    while count > 0:
        draws = min(_DRAWS, count)
        _draw_rows(stream, rows, draws, animals, living)
        draw_words(stream, lucks, draws)
        for k in range(draws):
            victim, luck = rows[k], to_unit(lucks[k])
            if np.int64(victim) >= living:  # the row has emptied since it was drawn: draw again
                continue
            count -= 1
            dies = luck < rate if foes is None else happens(foes, animals, victim, rate, luck)
            copy_point(animals, np.uint64(choose(dies, living - 1, victim)), animals, victim)
            living -= dies
    return living


# The same three phases for `phase_draws="once"`: each of the first `count` has one turn.


@kernel
def diffuse_each(animals: Points, count: int, sigma: float, stream: Stream) -> None:
    jumps = np.empty(_DRAWS)
    for done in range(0, count, _DRAWS):
        for axis in range(animals.shape[1]):
            fill_normals(stream, jumps)
            for k in range(min(_DRAWS, count - done)):
                row = np.uint64(done + k)
                animals[row, axis] = _wrapped(animals[row, axis] + sigma * jumps[k])


@kernel
def breed_each(
    animals: Points, count: int, rate: float, food: Neighbours | None, stream: Stream
) -> int:
    lucks, living = np.empty(_DRAWS, np.uint64), count
    for done in range(0, count, _DRAWS):
        draws = min(_DRAWS, count - done)
        draw_words(stream, lucks, draws)
        for k in range(draws):
            parent, luck = np.uint64(done + k), to_unit(lucks[k])
            copy_point(animals, parent, animals, np.uint64(living))
            living += luck < rate if food is None else happens(food, animals, parent, rate, luck)
    return living


@kernel
def cull_each(
    animals: Points, living: int, count: int, rate: float, foes: Neighbours | None, stream: Stream
) -> int:
    """It goes from the last row to the first, so that a gap is never filled by an untried one."""
    lucks = np.empty(_DRAWS, np.uint64)
    for untried in range(count, 0, -_DRAWS):
        draws = min(_DRAWS, untried)
        draw_words(stream, lucks, draws)
        for k in range(draws):
            victim, luck = np.uint64(untried - 1 - k), to_unit(lucks[k])
            dies = luck < rate if foes is None else happens(foes, animals, victim, rate, luck)
            copy_point(animals, np.uint64(choose(dies, living - 1, victim)), animals, victim)
            living -= dies
    return living
