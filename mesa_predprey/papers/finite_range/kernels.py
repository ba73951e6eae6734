"""The phases of a step. Each works on the first `count` rows of an array of positions.

A phase writes its outcome whether or not it happens, and then moves the end of the array by one
or by nothing. That spares a branch which no processor could predict.
"""

import numpy as np

from mesa_predprey.core.kernels.compiler import inlined, kernel
from mesa_predprey.core.kernels.intrinsics import choose
from mesa_predprey.core.kernels.random import (
    BATCH,
    Stream,
    fill_normals,
    fill_words,
    to_index,
    to_unit,
)
from mesa_predprey.papers.finite_range.neighbours import Neighbours, Points, copy_point, happens


@inlined
def _wrapped(x: float) -> float:
    x -= np.floor(x)
    return x if x < 1.0 else 0.0  # a tiny negative x rounds up to 1


@kernel
def diffuse(animals: Points, count: int, sigma: float, stream: Stream) -> None:
    """`count` draws with replacement; each drawn animal makes a Gaussian jump."""
    dimensions = animals.shape[1]
    words, jumps = np.empty(BATCH, np.uint64), np.empty(BATCH)
    for done in range(0, count, BATCH):
        draws = min(BATCH, count - done)
        fill_words(stream, words[:draws])
        for axis in range(dimensions):
            fill_normals(stream, jumps[:draws])
            for k in range(draws):
                i = to_index(words[k], count)
                animals[i, axis] = _wrapped(animals[i, axis] + sigma * jumps[k])


@kernel
def breed(animals: Points, count: int, rate: float, food: Neighbours | None, stream: Stream) -> int:
    """`count` draws among the first `count`; each may give birth in place. Returns the new count.

    The chance is `rate`, times the food in range if there is `food`.
    """
    words, living = np.empty(2 * BATCH, np.uint64), count
    for done in range(0, count, BATCH):
        draws = min(BATCH, count - done)
        fill_words(stream, words[: 2 * draws])
        for k in range(draws):
            parent, luck = to_index(words[2 * k], count), to_unit(words[2 * k + 1])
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
    words = np.empty(2 * BATCH, np.uint64)
    for done in range(0, count, BATCH):
        draws = min(BATCH, count - done)
        fill_words(stream, words[: 2 * draws])
        for k in range(draws):
            victim, luck = to_index(words[2 * k], living), to_unit(words[2 * k + 1])
            dies = luck < rate if foes is None else happens(foes, animals, victim, rate, luck)
            copy_point(animals, np.uint64(choose(dies, living - 1, victim)), animals, victim)
            living -= dies
    return living
