"""One Monte Carlo step of the lattice: random sequential picks, exactly as the rules have them.

`sites` is the lattice inside a frame one site wide, flattened. A site holds its number of animals
in the low 16 bits, and how many of them are predators in the high 16. `roll` has an entry for
each living animal, which holds only its site.

Four tricks make it fast, and none changes the process:

- A roll without species. Animals on a site are interchangeable, so a pick lands on a predator
  with the predators' share of that site. A catch then changes one count and no entry.
- Picks drawn ahead. A batch draws its entries below a bound that the population cannot pass
  within the batch, and skips those that name nobody. So it can prefetch all that it will read.
- No branches on chance. Each pick works out both species' outcomes and keeps one.
- A frame that looks full. One rare branch then serves both the edges and the full sites.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.kernels.compiler import inlined, kernel
from mesa_predprey.core.kernels.intrinsics import TRIAL_WIDTH, choose, count_below, prefetch
from mesa_predprey.core.kernels.random import BATCH, Stream, draw_words, to_index

Words = NDArray[np.uint32]

HALF = 16
LOW_HALF = (1 << HALF) - 1
ONE_PREY, ONE_PREDATOR = 1, 1 + (1 << HALF)
FRAME = 0xFFFF_FFFF

# A chance is held as a multiple of 2⁻³¹, which leaves room for certainty in 32 bits.
CERTAIN = 1 << 31

_PICKS_PER_BATCH = BATCH // 2
_ROLL_LEAD, _SITE_LEAD = 24, 12  # how many picks ahead each is prefetched


class Chances(NamedTuple):
    """Each has a value for every site, or, to spare the cache, one for all."""

    prey_birth: Words
    predator_death: Words
    predation: Words


def roll_size(population: int) -> int:
    """Entries that a step may touch: each pick adds one animal at most."""
    return 2 * population + _PICKS_PER_BATCH + 1


@inlined
def _index_in(chances: Words, site: int) -> np.uint64:
    return np.uint64(site & -np.int64(chances.size > 1))


@inlined
def _chance_at(chances: Words, site: int) -> np.uint32:
    return chances[_index_in(chances, site)]


@inlined
def _detour(sites: Words, origin: int, target: int, width: int, height: int, capacity: int) -> int:
    """Where a hop ends whose target looks full: across the edge, or else where it began."""
    x, y = divmod(target, height + 2)
    wrapped = ((x - 1) % width + 1) * (height + 2) + (y - 1) % height + 1
    return wrapped if sites[wrapped] & LOW_HALF < capacity else origin


@inlined
def _draw_trials(stream: Stream, words: NDArray[np.uint64], trials: int) -> None:
    """Two 31-bit draws to a word, each for one predator's try at one prey."""
    count = (trials + TRIAL_WIDTH - 1) // TRIAL_WIDTH * (TRIAL_WIDTH // 2)
    draw_words(stream, words, count)
    for i in range(count):
        words[i] &= np.uint64(0x7FFFFFFF_7FFFFFFF)


@kernel
def _hunt_in_crowd(stream: Stream, words: NDArray[np.uint64], prey: int, chance: np.uint32) -> int:
    """Try each of more prey than one vector holds. Returns how many are caught."""
    trials, caught = words.view(np.uint32), 0
    for done in range(0, prey, trials.size):
        tries = min(trials.size, prey - done)
        _draw_trials(stream, words, tries)
        for first in range(0, tries, TRIAL_WIDTH):
            caught += count_below(trials, first, min(TRIAL_WIDTH, tries - first), chance)
    return caught


@kernel
def monte_carlo_step(
    sites: Words,
    roll: Words,
    population: int,
    width: int,
    height: int,
    capacity: int,
    prey_hop: bool,
    chances: Chances,
    stream: Stream,
) -> tuple[int, int]:
    """Make as many picks as there are animals. Returns the changes in prey and in predators."""
    prey_birth, predator_death, predation = chances
    words = np.empty(2 * _PICKS_PER_BATCH, np.uint64)
    entries = np.zeros(_PICKS_PER_BATCH + _ROLL_LEAD, np.uint32)
    hops = np.zeros(_PICKS_PER_BATCH + _ROLL_LEAD, np.int32)
    crowd_words = np.empty(BATCH, np.uint64)
    trial_words = np.empty(_PICKS_PER_BATCH * TRIAL_WIDTH // 2, np.uint64)
    trials = trial_words.view(np.uint32)
    trials_used = trials.size
    start, picks_left, prey_change = population, population, 0

    while picks_left > 0 and population > 0:
        batch = min(_PICKS_PER_BATCH, picks_left, population // 8 + 1)
        picks_left -= batch
        _draw_trials(stream, trial_words, trials_used)
        trials_used = 0
        draw_words(stream, words, batch)
        for i in range(batch):
            entries[i] = to_index(words[i], population + batch)
            direction = np.int64(words[i]) & 3
            hops[i] = ((direction & 2) - 1) * (1 if direction & 1 else height + 2)
        for i in range(_ROLL_LEAD):
            prefetch(roll, entries[i])
        draw_words(stream, words, batch)

        for i in range(batch):
            prefetch(roll, entries[np.uint64(i + _ROLL_LEAD)])
            soon = np.int64(roll[entries[np.uint64(i + _SITE_LEAD)]])
            prefetch(sites, soon)
            soon += hops[np.uint64(i + _SITE_LEAD)]
            prefetch(sites, soon)
            prefetch(predation, _index_in(predation, soon))

            entry = entries[i]
            if entry >= population:
                picks_left += 1
                continue

            # Who is it?
            origin = np.int64(roll[entry])
            here = np.int64(sites[np.uint64(origin)])
            share = np.int64(words[i] >> np.uint64(32)) * (here & LOW_HALF) >> 32
            is_predator = share < here >> HALF
            animal = choose(is_predator, ONE_PREDATOR, ONE_PREY)
            sites[np.uint64(origin)] = here - animal

            # Hop.
            site = origin + choose(prey_hop | is_predator, hops[i], 0)
            if sites[np.uint64(site)] & LOW_HALF >= capacity:
                site = _detour(sites, origin, site, width, height, capacity)
            there = np.int64(sites[np.uint64(site)]) + animal
            crowd = there & LOW_HALF

            # Hunt: a try at every prey on the site.
            tries = choose(is_predator, crowd - (there >> HALF), 0)
            if tries <= TRIAL_WIDTH:
                caught = count_below(trials, trials_used, tries, _chance_at(predation, site))
                trials_used += tries
            else:
                caught = _hunt_in_crowd(stream, crowd_words, tries, _chance_at(predation, site))

            # Die, or breed.
            fate = np.int64(words[i]) & (CERTAIN - 1)
            dies = choose(is_predator, fate < _chance_at(predator_death, site), 0)
            breeds = choose(
                is_predator | (crowd >= capacity), 0, fate < _chance_at(prey_birth, site)
            )
            sites[np.uint64(site)] = there + (caught << HALF) + breeds - dies * ONE_PREDATOR

            # A death hands its entry to the roll's last. The entry past the end counts on a birth.
            roll[entry] = choose(dies == 1, roll[np.uint64(population - 1)], site)
            roll[np.uint64(population)] = site
            population += breeds - dies
            prey_change += breeds - caught

    return prey_change, population - start - prey_change
