"""One Monte Carlo step of the lattice: random sequential picks, exactly as the rules have them.

`sites[x * height + y]` holds a site's prey in its low 16 bits and its predators in the high 16.
`roll` has an entry for each living animal, which holds only its place, as x << 16 | y.

Three tricks make it fast, and none changes the process:

- A roll without species. Animals on a site are interchangeable, so a pick lands on a predator
  with the predators' share of that site. A catch then changes two counts and no entry.
- Picks drawn ahead. A batch draws its entries below a bound that the population cannot pass
  within the batch, and skips those that name nobody. So it can prefetch all that it will read.
- No branches on chance. Each pick works out both species' outcomes and keeps one.
"""

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.kernels.compiler import inlined, kernel
from mesa_predprey.core.kernels.intrinsics import TRIAL_WIDTH, choose, count_below, prefetch
from mesa_predprey.core.kernels.random import BATCH, LANES, Stream, fill_words, to_index

Words = NDArray[np.uint32]

HALF = 16
LOW_HALF = (1 << HALF) - 1
ONE_PREY, ONE_PREDATOR = 1, 1 << HALF

# A chance is held as a multiple of 2⁻³¹, which leaves room for certainty in 32 bits.
CERTAIN = 1 << 31

_PICKS_PER_BATCH = BATCH // 2
_ROLL_LEAD, _SITE_LEAD = 24, 12  # how many picks ahead each is prefetched
ROLL_MARGIN = _PICKS_PER_BATCH + 1


def roll_size(population: int) -> int:
    """Entries that a step may touch: each pick adds one animal at most."""
    return 2 * population + ROLL_MARGIN


@inlined
def _site_of(place: int, height: int) -> np.uint64:
    return np.uint64((place >> HALF) * height + (place & LOW_HALF))


@inlined
def _neighbour(place: int, direction: int, width: int, height: int) -> int:
    along_x = (direction & 1) == 0
    shift, size = choose(along_x, HALF, 0), choose(along_x, width, height)
    old = (place >> shift) & LOW_HALF
    new = old + (direction & 2) - 1
    new = choose(new < 0, size - 1, choose(new == size, 0, new))
    return place + ((new - old) << shift)


@inlined
def _chance_at(chances: Words, site: np.uint64) -> np.uint32:
    """A uniform rate is a single value, which spares the cache."""
    return chances[site if chances.size > 1 else np.uint64(0)]


@kernel
def _refill_trials(stream: Stream, words: NDArray[np.uint64]) -> None:
    """Two 31-bit draws to a word, each for one predator's try at one prey."""
    fill_words(stream, words)
    for i in range(words.size):
        words[i] &= np.uint64(0x7FFFFFFF_7FFFFFFF)


@kernel
def monte_carlo_step(
    sites: Words,
    roll: Words,
    population: int,
    width: int,
    height: int,
    capacity: int,
    prey_hop: bool,
    prey_birth: Words,
    predator_death: Words,
    predation: Words,
    stream: Stream,
) -> tuple[int, int]:
    """Make as many picks as there are animals. Returns the changes in prey and in predators."""
    words = np.empty(2 * (_PICKS_PER_BATCH + _ROLL_LEAD) + LANES, np.uint64)
    entries = np.zeros(_PICKS_PER_BATCH + _ROLL_LEAD, np.uint32)
    trial_words = np.empty(BATCH, np.uint64)
    trials = trial_words.view(np.uint32)
    next_trial = trials.size
    start, picks_left, prey_change = population, population, 0

    while picks_left > 0 and population > 0:
        batch = min(_PICKS_PER_BATCH, picks_left, population // 8 + 1)
        fill_words(stream, words[: 2 * batch])
        for i in range(batch):
            entries[i] = to_index(words[i], population + batch)
        for i in range(_ROLL_LEAD):
            prefetch(roll, entries[i])

        for i in range(batch):
            prefetch(roll, entries[np.uint64(i + _ROLL_LEAD)])
            soon = np.int64(_site_of(roll[entries[np.uint64(i + _SITE_LEAD)]], height))
            for near in (soon - height, soon, soon + height):
                prefetch(sites, near)
                if predation.size > 1:
                    prefetch(predation, near)

            entry = entries[i]
            if entry >= population:
                continue
            picks_left -= 1
            luck = words[np.uint64(batch + i)]

            # Who is it?
            place = np.int64(roll[entry])
            origin = _site_of(place, height)
            here = np.int64(sites[origin])
            crowd = (here >> HALF) + (here & LOW_HALF)
            is_predator = (np.int64(luck >> np.uint64(32)) * crowd) >> 32 < here >> HALF
            animal = choose(is_predator, ONE_PREDATOR, ONE_PREY)
            sites[origin] = here - animal

            # Hop.
            target = _neighbour(place, np.int64(words[i]) & 3, width, height)
            site = _site_of(target, height)
            there = np.int64(sites[site])
            if (there >> HALF) + (there & LOW_HALF) >= capacity or not (prey_hop | is_predator):
                target, site, there = place, origin, here - animal
            there += animal

            # Hunt: a try at every prey on the site.
            untried, caught = choose(is_predator, there & LOW_HALF, 0), 0
            while True:
                if next_trial + TRIAL_WIDTH > trials.size:
                    _refill_trials(stream, trial_words)
                    next_trial = 0
                tries = min(untried, TRIAL_WIDTH)
                caught += count_below(trials, next_trial, tries, _chance_at(predation, site))
                next_trial += tries
                untried -= tries
                if untried == 0:
                    break
            there += caught * (ONE_PREDATOR - ONE_PREY)

            # Die, or breed.
            fate = np.int64(luck) & (CERTAIN - 1)
            has_room = (there >> HALF) + (there & LOW_HALF) < capacity
            dies = np.int64(is_predator & (fate < _chance_at(predator_death, site)))
            breeds = np.int64((not is_predator) & has_room & (fate < _chance_at(prey_birth, site)))
            sites[site] = there + breeds * ONE_PREY - dies * ONE_PREDATOR

            # A death hands its entry to the roll's last. The entry past the end counts on a birth.
            roll[entry] = choose(dies == 1, roll[np.uint64(population - 1)], target)
            roll[np.uint64(population)] = target
            population += breeds - dies
            prey_change += breeds - caught

    return prey_change, population - start - prey_change
