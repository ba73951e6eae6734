"""The lottery that picks sites in proportion to a bound on their rates.

A ticket of rank r names a site, and is worth 2^r units of rate. A site's bound is the worth of its
tickets. Each rank has a list, of which a draw sees a fixed length, with some blanks at the end. So
a batch of draws can be made ahead, and its sites fetched from memory together, while tickets come
and go.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.kernels.compiler import inlined
from mesa_predprey.core.kernels.random import to_unit
from mesa_predprey.reactions.kernels.compiling import at

RANKS = 30  # so that a site's bound fits 32 bits
UNITS_PER_SITE = 4  # the mean rate of the sites that have any, when the tickets are dealt
MOST_SITES = 2**26  # so that one site's rate, at most that of all, has a rank
BLANK = -1

_MOST_BLANKS = 32
_SPARE = 256  # tickets that every list has room for


class Tickets(NamedTuple):
    """The lists lie in `sites`, each from its start up to its end. A draw sees it up to `seen`."""

    sites: NDArray[np.int32]
    starts: NDArray[np.int64]
    ends: NDArray[np.int64]
    seen: NDArray[np.int64]
    top: NDArray[np.int64]  # one number: the highest rank that has had a ticket


class Draws(NamedTuple):
    """For each draw: the ticket's place and rank, and a fresh uniform number."""

    places: NDArray[np.int64]
    ranks: NDArray[np.int64]
    fractions: NDArray[np.float64]


def new_tickets(sites: int) -> Tickets:
    """A list fills up only once the rates have grown a few times over."""
    room = np.minimum(4 * UNITS_PER_SITE * sites >> np.arange(RANKS), 3 * sites) + _SPARE
    starts = np.concatenate([[0], np.cumsum(room)])
    blanks = np.full(starts[-1], BLANK, np.int32)
    return Tickets(blanks, starts, starts.copy(), starts.copy(), np.zeros(1, np.int64))


@inlined
def clear(tickets: Tickets) -> None:
    for rank in range(RANKS):
        for place in range(tickets.starts[rank], tickets.ends[rank]):
            tickets.sites[at(place)] = BLANK
        tickets.ends[rank] = tickets.seen[rank] = tickets.starts[rank]
    tickets.top[0] = 0


@inlined
def rank_for(units: int) -> Any:
    """The lowest rank that is worth so many units, from the exponent of a float."""
    return (np.float64(2 * units - 1).view(np.int64) >> 52) - 1023


@inlined
def add(tickets: Tickets, site: int, rank: int) -> bool:
    """Returns whether the draws that have been made could see the new ticket."""
    end = tickets.ends[at(rank)]
    tickets.sites[at(end)], tickets.ends[at(rank)] = site, end + 1
    if end < tickets.seen[at(rank)]:
        return True
    tickets.top[0] = max(tickets.top[0], rank)
    return False


@inlined
def remove(tickets: Tickets, place: int, rank: int) -> None:
    last = tickets.ends[at(rank)] = tickets.ends[at(rank)] - 1
    tickets.sites[at(place)] = tickets.sites[at(last)]
    tickets.sites[at(last)] = BLANK


@inlined
def open_lists(tickets: Tickets) -> int:
    """Fix what draws see of the lists. Returns its worth, or −1 if a list is full."""
    top, held, worth = tickets.top[0], 0, 0
    for rank in range(top + 1):
        held += (tickets.ends[rank] - tickets.starts[rank]) << rank
    for rank in range(top + 1):
        tickets.seen[rank] = tickets.ends[rank] + min(held >> 5 >> rank, _MOST_BLANKS)
        if tickets.seen[rank] + 2 > tickets.starts[rank + 1]:  # an event adds two at most
            return -1
        worth += (tickets.seen[rank] - tickets.starts[rank]) << rank
    return worth


@inlined
def draw(tickets: Tickets, worth: int, words: NDArray[np.uint64], count: int, draws: Draws) -> None:
    """One word picks a unit of `worth`, and what is left of it is the fraction."""
    places, ranks, fractions = draws
    for i in range(count):
        drawn = to_unit(words[i]) * worth
        places[i], ranks[i] = np.int64(drawn), 0
        fractions[i] = drawn - np.int64(drawn)
    for rank in range(tickets.top[0]):
        share = (tickets.seen[rank] - tickets.starts[rank]) << rank
        for i in range(count):
            is_beyond = (ranks[i] == rank) & (places[i] >= share)
            places[i] -= is_beyond * share
            ranks[i] += is_beyond
    for i in range(count):
        places[i] = tickets.starts[at(ranks[i])] + (places[i] >> ranks[i])
