"""What can happen on one site and how often, generated for a network.

A channel is a reaction, or the hop of one species. After them comes one that changes nothing.
"""

import functools
import itertools
import math
import operator
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numpy.typing import NDArray

from mesa_predprey.reactions.kernels.intervals import bounds
from mesa_predprey.reactions.kernels.terms import LOWEST, Terms, named
from mesa_predprey.reactions.kernels.tracing import traced
from mesa_predprey.reactions.language.formulas import (
    TIME,
    evaluate,
    names_in,
    operation,
    operations_in,
)
from mesa_predprey.reactions.language.network import Network

NEIGHBOURS = "number of neighbours"  # given beside the parameters, none of which has such a name

_LARGE = 400  # operations; a call costs a little speed, so fewer are inlined
_WITH_TIME = 4  # what an operation counts for in a rate that needs bounds


class SiteTerms(Terms):
    """A reaction fires at coefficient × shape if it has what it needs, and a hop at `hops` each."""

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        self.unit = self.constant(operation("/", 1.0, "system_size"))
        self.lowest = self.constant(operation("*", LOWEST, "system_size"))
        self.reactions = []
        for reaction in network.reactions:
            coefficient, shape = self.split(reaction.rate)
            rate = operation("*", self.constant(operation("*", coefficient, "system_size")), shape)
            needs = {network.species_names.index(s): n for s, n in reaction.reactants.items()}
            self.reactions.append((rate, needs))
        outlets = operation("/", NEIGHBOURS, operation("square", "dx"))
        self.hops = [
            self.constant(operation("*", species.diffusion_name, outlets))
            for species in network.species
        ]
        sizes = (operations_in(r) * _WITH_TIME ** (TIME in names_in(r)) for r, _ in self.reactions)
        self.is_large = sum(sizes) > _LARGE
        self.seal(self.unit, self.lowest, self.reactions, self.hops, self.is_large)

        leaving = -np.eye(self.species_count + 1, self.species_count)
        self.changes = np.vstack([network.changes.T, leaving]).astype(np.int32).ravel()


class Site(NamedTuple):
    """A site's head counts begin at `counts[start]`, and its constants at `table[row]`."""

    counts: NDArray[np.int32]
    start: int
    table: NDArray[np.float64]
    row: int


@traced(types.boolean)
def reads_time(xp: Any, terms: SiteTerms) -> bool:
    return terms.depends_on_time


@traced(types.Tuple([types.float64, types.intp]))
def total_and_channel(xp: Any, terms: SiteTerms, site: Site, share: float) -> Any:
    """`total_rate` of a lone site, and the reaction at that share of it, if none reads the time."""
    if terms.depends_on_time:
        return math.nan, -1
    sums, are_sound = _running_sums(xp, terms, site, 0.0)
    *ends, total = sums[: len(terms.reactions)] or [0.0]
    return xp.where(are_sound, total, math.nan), _channel(xp, ends, share * total)


@traced(types.float64, shared=True)
def total_rate(xp: Any, terms: SiteTerms, site: Site, since: float, until: float) -> Any:
    """The sum over all channels, or a bound on it between two times. NaN if a rate is unsound."""
    if not terms.depends_on_time:
        sums, are_sound = _running_sums(xp, terms, site, since)
        return xp.where(are_sound, sums[-1], math.nan)
    counts, values = _read(xp, terms, site)
    rates = _hops(terms, counts, values)
    for rate, needs in terms.reactions:
        low, high = bounds(rate, values, (since, until), xp)
        # A negative rate counts too, so that the site is picked and the fault is seen.
        rates.append(xp.where(_has(counts, needs), xp.maximum(-low, high), 0.0))
    return sum(rates)


@traced(types.intp, shared=True)
def channel_at(xp: Any, terms: SiteTerms, site: Site, time: float, mark: float) -> Any:
    """The channel in which `mark` falls, with all rates laid end to end. −1 if one is unsound."""
    sums, are_sound = _running_sums(xp, terms, site, time)
    channel = _channel(xp, sums, mark)
    return xp.where(are_sound, channel, -1) if terms.depends_on_time else channel


@traced(types.intp)
def fire(xp: Any, terms: SiteTerms, site: Site, changes: Any, channel: int) -> Any:
    """Change the site's head counts. Returns the change in their sum."""
    gains = [changes[channel * terms.species_count + i] for i in range(terms.species_count)]
    for index, gain in enumerate(gains):
        site.counts[site.start + index] += gain
    return sum(gains)


def _read(xp: Any, terms: SiteTerms, site: Site) -> tuple[list[Any], dict[str, Any]]:
    counts = [site.counts[site.start + index] for index in range(terms.species_count)]
    constants = [site.table[site.row + k] for k in range(len(terms.constants))]
    unit = named([], constants)[terms.unit]
    return counts, named([count * unit for count in counts], constants)


def _running_sums(xp: Any, terms: SiteTerms, site: Site, time: float) -> tuple[list[Any], Any]:
    counts, values = _read(xp, terms, site)
    rates, checks = [], []
    for formula, needs in terms.reactions:
        rate = xp.where(_has(counts, needs), evaluate(formula, values | {TIME: time}, xp), 0.0)
        checks.append(rate >= values[terms.lowest])
        rates.append(xp.where(rate > 0.0, rate, 0.0))
    sums = list(itertools.accumulate([*rates, *_hops(terms, counts, values)]))
    return sums, functools.reduce(operator.and_, checks, True)


def _channel(xp: Any, sums: list[Any], mark: Any) -> Any:
    return sum(xp.where(mark >= end, 1, 0) for end in sums)


def _hops(terms: SiteTerms, counts: list[Any], values: dict[str, Any]) -> list[Any]:
    return [count * values[hop] for count, hop in zip(counts, terms.hops, strict=True)]


def _has(counts: list[Any], needs: dict[int, int]) -> Any:
    return functools.reduce(operator.and_, (counts[i] >= n for i, n in needs.items()), True)
