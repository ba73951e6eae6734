"""The exact process of reactions and hops, event by event.

One site uses Gillespie's direct method. A grid uses thinning, at a cost that does not grow with
the number of sites. Each site holds tickets that are worth at least its total rate. Picks come at
the worth of all tickets, and each lays a mark on its site's rates; beyond them, nothing happens.
That is exact, also for rates that change with time.

A site gets a further ticket as soon as its rate needs one. It gives one up only after a wasted
pick, when that ticket is at hand, so no site need know where its tickets are.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.kernels.compiler import inlined, out_of_line
from mesa_predprey.core.kernels.intrinsics import choose, prefetch
from mesa_predprey.core.kernels.random import Stream, draw_words, to_exponential, to_unit
from mesa_predprey.reactions.kernels import tickets as lottery
from mesa_predprey.reactions.kernels.channels import (
    Site,
    SiteTerms,
    channel_at,
    fire,
    reads_time,
    total_and_channel,
    total_rate,
)
from mesa_predprey.reactions.kernels.compiling import at, generated_kernel
from mesa_predprey.reactions.kernels.tickets import BLANK, RANKS, Draws, Tickets
from mesa_predprey.reactions.kernels.tracing import linked

_BATCH = 128  # picks; the product of so many uniform numbers does not underflow
_SHORTEST_WINDOW = 1e-12  # as a share of the time
_HIGHEST_BOUND = 2.0 ** (RANKS - 2)
_DRAWS, _TICKETS = 1, 2  # flags for what is out of date


class Lattice(NamedTuple):
    """A site's record is its head counts and then its bound. `table` may have one row for all."""

    records: NDArray[np.int32]
    table: NDArray[np.float64]
    changes: NDArray[np.int32]
    table_stride: int
    species: int
    reactions: int
    sites: int
    height: int
    neighbours: int  # 0, 2 or 4
    wraps: bool
    absorbs: bool


class Progress(NamedTuple):
    time: float
    room: int  # for further individuals; negative once there are too many
    events: int
    is_sound: bool  # if not, a rate is at fault at this time


class Window(NamedTuple):
    """The stretch of time that the bounds hold for, and the rate that is their unit."""

    since: float
    until: float
    unit: float
    per_unit: float


@inlined
def _site(lattice: Lattice, number: int) -> Site:
    start = number * (lattice.species + 1)
    return Site(lattice.records, start, lattice.table, number * lattice.table_stride)


@inlined
def _bound_at(lattice: Lattice, number: int) -> np.uint64:
    return at(number * (lattice.species + 1) + lattice.species)


@inlined
def _on_one_site(
    terms: SiteTerms, lattice: Lattice, chance: Any, now: Progress, goal: Any
) -> Progress:
    """Each event's reaction is guessed from the rates at the start of its batch, and then checked.

    A guess is nearly always right, so the processor need not wait for one event to begin the next.
    """
    (stream, words, guesses, waits), (time, room, events, _), (end, picks) = chance, now, goal
    site = _site(lattice, 0)
    for _ in range(picks // _BATCH):
        draw_words(stream, words, 2 * _BATCH)
        for i in range(_BATCH):
            waits[i] = to_exponential(words[_BATCH + i])
        for i in range(_BATCH):
            guesses[i] = total_and_channel(terms, site, to_unit(words[i]))[1]
        i = 0
        while i < _BATCH:
            guess = guesses[at(i)]
            total, channel = total_and_channel(terms, site, to_unit(words[at(i)]))
            if room < 0 or not total < math.inf:
                return Progress(time, room, events, total < math.inf)
            if channel != guess:
                guesses[at(i)] = channel
                continue
            time += waits[at(i)] / total
            if not time < end:
                return Progress(end, room, events, True)
            room -= fire(terms, site, lattice.changes, guess)
            events, i = events + 1, i + 1
    return Progress(time, room, events, True)


@out_of_line
def _survey(terms: SiteTerms, lattice: Lattice, since: float, until: float) -> tuple[float, int]:
    """The sum of the sites' rates, and the number of sites that have any."""
    total, active = 0.0, 0
    for number in range(lattice.sites):
        rate = total_rate(terms, _site(lattice, number), since, until)
        total, active = total + rate, active + (rate > 0)
    return total, active


@inlined
def _window(terms: SiteTerms, lattice: Lattice, time: float, end: float) -> Window:
    """As long a one as wastes few picks. Its unit is not finite if a rate is at fault."""
    total, active = _survey(terms, lattice, time, end)
    present = _survey(terms, lattice, time, time)[0] if reads_time(terms) else total
    while not (total - 2 * present) * (end - time) <= 4 * lattice.sites:
        if not present < math.inf or end - time <= _SHORTEST_WINDOW * end:
            return Window(time, end, math.nan, math.nan)
        end = (time + end) / 2
        total, active = _survey(terms, lattice, time, end)
    unit = max(total / max(active, 1) / lottery.UNITS_PER_SITE, 1e-200)
    return Window(time, end, unit, 1 / unit)


@inlined
def _units_needed(terms: SiteTerms, lattice: Lattice, number: int, window: Window) -> float:
    return total_rate(terms, _site(lattice, number), window.since, window.until) * window.per_unit


@out_of_line
def _deal(terms: SiteTerms, lattice: Lattice, tickets: Tickets, window: Window) -> None:
    """Give each site a ticket for each binary digit of its bound."""
    lottery.clear(tickets)
    for number in range(lattice.sites):
        bound = math.ceil(_units_needed(terms, lattice, number, window))
        lattice.records[_bound_at(lattice, number)] = bound
        while bound:
            lottery.add(tickets, number, lottery.rank_for(bound & -bound))
            bound &= bound - 1


@inlined
def _neighbour(lattice: Lattice, number: int, word: np.uint64) -> int:
    """Where a hop ends, by the word's lowest bits. −1 is off the grid."""
    height, way = lattice.height, np.int64(word) & lattice.neighbours - 1
    y = np.int64(np.uint32(number) % np.uint32(height))
    sign, is_along_x = 2 * (way & 1) - 1, way > 1
    jump, length = sign * choose(is_along_x, height, 1), choose(is_along_x, lattice.sites, height)
    if at(choose(is_along_x, number, y) + jump) < at(length):
        return number + jump
    if lattice.wraps:
        return number + jump - sign * length
    return -1 if lattice.absorbs else number


@inlined
def _fetch(lattice: Lattice, tickets: Tickets, draws: Draws, ways: Any, count: int) -> None:
    """Start loading the sites that the draws are likely to reach, and their neighbours."""
    for i in range(count):
        prefetch(tickets.sites, draws.places[i])
    for i in range(count):
        site = _site(lattice, tickets.sites[at(draws.places[i])])
        way = np.int64(ways[i])
        jump = (2 * (way & 1) - 1) * choose(way & 2 > 0, lattice.height, 1) * (lattice.species + 1)
        prefetch(lattice.records, site.start)
        prefetch(lattice.records, site.start + jump)
        prefetch(lattice.table, site.row)


@inlined
def _cover(
    terms: SiteTerms, lattice: Lattice, tickets: Tickets, number: int, window: Window
) -> int:
    """Give a site a further ticket if it needs one. Returns what that has made out of date."""
    needed, bound_at = _units_needed(terms, lattice, number, window), _bound_at(lattice, number)
    if needed <= lattice.records[bound_at]:
        return 0
    if not needed < _HIGHEST_BOUND:
        return _TICKETS
    rank = lottery.rank_for(math.ceil(needed) - lattice.records[bound_at])
    lattice.records[bound_at] += 1 << rank
    return 0 if lottery.add(tickets, number, rank) else _DRAWS


@inlined
def _on_many_sites(
    terms: SiteTerms, lattice: Lattice, tickets: Tickets, chance: Any, now: Progress, goal: Any
) -> Progress:
    """It returns early if the tickets no longer suit the rates, or a rate may be at fault."""
    (stream, words, draws), (time, room, events, _), (end, picks) = chance, now, goal
    window = _window(terms, lattice, time, end)
    if not window.unit < math.inf:
        return Progress(time, room, events, False)
    _deal(terms, lattice, tickets, window)

    count = _BATCH
    while True:
        worth = lottery.open_lists(tickets)
        if worth < 0:
            return Progress(time, room, events, True)
        draw_words(stream, words, 2 * count)
        clock_words = words[count:]  # the top of each makes a wait, and the bottom a direction
        lottery.draw(tickets, worth, words, count, draws)
        _fetch(lattice, tickets, draws, clock_words, count)

        # Exponential waits add up as uniform numbers multiply, which saves their logarithms.
        pace, product, outdated, used = worth * window.unit, 1.0, 0, 0
        last_product = math.exp(-pace * (window.until - time))
        for i in range(count):
            product, used = product * (1.0 - to_unit(clock_words[i])), i + 1
            if product <= last_product:
                return Progress(window.until, room, events, True)
            number = np.int64(tickets.sites[at(draws.places[i])])
            if number == BLANK:
                continue
            site, bound_at = _site(lattice, number), _bound_at(lattice, number)
            moment = time - math.log(product) / pace  # computed only if a rate reads it
            mark = draws.fractions[i] * lattice.records[bound_at] * window.unit
            channel = channel_at(terms, site, moment, mark)
            if reads_time(terms) and channel < 0:
                return Progress(moment, room, events, False)

            hopper = channel - lattice.reactions
            if hopper == lattice.species:
                lottery.remove(tickets, draws.places[i], draws.ranks[i])
                lattice.records[bound_at] -= 1 << draws.ranks[i]
            else:
                room, events = room - fire(terms, site, lattice.changes, channel), events + 1
                target = _neighbour(lattice, number, clock_words[i]) if hopper >= 0 else -1
                if target >= 0:
                    lattice.records[at(_site(lattice, target).start + hopper)] += 1
                    room, outdated = room - 1, _cover(terms, lattice, tickets, target, window)
            outdated |= _cover(terms, lattice, tickets, number, window)
            if outdated or room < 0:
                break

        time, picks = time - math.log(product) / pace, picks - used
        if outdated & _TICKETS or picks <= 0 or room < 0:
            return Progress(time, room, events, True)
        count = min((2 * used + 3) & ~3, _BATCH)  # on a small grid, draws are soon out of date


@generated_kernel
def run_events(
    terms: SiteTerms,
    lattice: Lattice,
    tickets: Tickets,
    stream: Stream,
    now: Progress,
    goal: tuple[float, int],
) -> Progress:
    """Go on until the time `goal[0]`, or for about `goal[1]` picks."""
    words = np.empty(2 * _BATCH, np.uint64)
    if not (lattice.neighbours or reads_time(terms)):
        chance = stream, words, np.empty(_BATCH, np.int64), np.empty(_BATCH)
        return _on_one_site(terms, lattice, chance, now, goal)
    draws = Draws(np.empty(_BATCH, np.int64), np.empty(_BATCH, np.int64), np.empty(_BATCH))
    return _on_many_sites(linked(terms), lattice, tickets, (stream, words, draws), now, goal)
