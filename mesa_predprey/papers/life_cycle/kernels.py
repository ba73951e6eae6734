"""One step of the life-cycle model: every animal acts once, in random order.

`cells[x, y]` holds only the species. A prey has been eaten if its cell no longer says PREY: the
predator that took the cell has acted, and so stays there until the step is over.
"""

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.kernels.compiler import inlined, kernel
from mesa_predprey.core.kernels.intrinsics import prefetch
from mesa_predprey.core.kernels.random import Stream, fill_normals, fill_words, to_index

EMPTY, PREY, PREDATOR = 0, 1, 2

_LEAD = 16  # how many turns ahead an animal is fetched into the cache

TRAITS = ("age", "breeding_clock", "hunger")
ANIMAL = np.dtype(
    [
        ("id", np.int64),
        *((trait, np.int32) for trait in TRAITS),
        ("x", np.uint16),
        ("y", np.uint16),
        ("species", np.uint8),
    ],
    align=True,
)


@inlined
def _landing(start: int, jump: float, size: int) -> np.uint64:
    end = np.int64(start) + np.int64(np.rint(jump))
    return np.uint64(end if 0 <= end < size else end % size)


@kernel
def _random_order(count: int, stream: Stream) -> NDArray[np.uint32]:
    """The inside-out shuffle of Fisher and Yates."""
    words, order = np.empty(count, np.uint64), np.empty(count, np.uint32)
    fill_words(stream, words)
    for i in range(count):
        j = to_index(words[i], i + 1)
        order[i] = order[j]
        order[j] = i
    return order


@kernel
def live_one_step(
    cells: NDArray[np.uint8],
    animals: NDArray,
    count: int,
    next_id: int,
    prey_sigma: float,
    predator_sigma: float,
    prey_maturity: int,
    predator_maturity: int,
    prey_lifespan: int,
    starvation_time: int,
    stream: Stream,
) -> tuple[int, int, int]:
    """Let the first `count` animals act. Returns the births, the jumps tried and those blocked.

    Newborns follow the others in `animals`, which needs room for 2 × count.
    """
    width, height = cells.shape
    order, jumps = _random_order(count, stream), np.empty(2 * count)
    fill_normals(stream, jumps)
    births = tried = blocked = 0

    for turn in range(count):
        prefetch(animals, order[min(turn + _LEAD, count - 1)])
        animal = animals[order[turn]]
        species, x, y = animal.species, animal.x, animal.y
        if cells[x, y] != species:
            continue
        is_predator = species == PREDATOR
        animal.age += 1
        animal.breeding_clock += 1
        animal.hunger += is_predator

        sigma = predator_sigma if is_predator else prey_sigma
        new_x = _landing(x, sigma * jumps[2 * turn], width)
        new_y = _landing(y, sigma * jumps[2 * turn + 1], height)
        found = cells[new_x, new_y]
        leaves_cell = (new_x != x) | (new_y != y)
        tried += leaves_cell
        if found < species:  # an empty cell, or for a predator a prey's
            cells[x, y], cells[new_x, new_y] = EMPTY, species
            animal.x, animal.y = new_x, new_y
            animal.hunger *= found == EMPTY
            if animal.breeding_clock >= (predator_maturity if is_predator else prey_maturity):
                animal.breeding_clock = 0
                cells[x, y] = species
                young = animals[count + births]
                young.id, young.species, young.x, young.y = next_id + births, species, x, y
                young.age = young.breeding_clock = young.hunger = 0
                births += 1
        else:
            blocked += leaves_cell

        if (animal.hunger >= starvation_time) if is_predator else (animal.age >= prey_lifespan):
            cells[animal.x, animal.y] = EMPTY
            animal.species = EMPTY
    return births, tried, blocked


@kernel
def drop_dead(cells: NDArray[np.uint8], animals: NDArray, count: int) -> tuple[int, int]:
    """Close the gaps that the dead left. Returns the numbers of prey and of predators."""
    living = predators = 0
    for i in range(count):
        animal = animals[i]
        species = animal.species
        is_alive = (species != EMPTY) & (cells[animal.x, animal.y] == species)
        animals[np.uint64(living)] = animal
        living += is_alive
        predators += species == PREDATOR
    return living - predators, predators
