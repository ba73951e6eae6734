"""The level of individuals. Between steps they are densities: head counts over `system_size`."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.declarations.memory import GIGABYTE
from mesa_predprey.errors import InputError
from mesa_predprey.reactions.kernels import individuals as kernel
from mesa_predprey.reactions.kernels.channels import NEIGHBOURS, SiteTerms
from mesa_predprey.reactions.kernels.terms import LOWEST
from mesa_predprey.reactions.kernels.tickets import MOST_SITES, Tickets, new_tickets
from mesa_predprey.reactions.levels.level import Level, Stopped
from mesa_predprey.reactions.levels.starts import expected_start

MOST_EVENTS = 10**11  # in one model step: an hour's work

_FEWEST_PICKS = 2**20  # in one call of the kernel, after which the tickets are dealt afresh
_PICKS_PER_SITE = 64
_EVENTS_PER_CALL = 1000  # what a call costs by itself
_PATIENCE = 2**27  # events, for a burst to pass or a runaway to reach max_population
_WHOLE = 1e-6  # a head count that is this near a whole number is one


class IndividualLevel(Level):
    events = 0  # reactions and hops so far

    def check_parameters(self) -> None:
        sites = self.model.width * self.model.height
        if sites > MOST_SITES:
            raise InputError(
                f"Individuals take up to {MOST_SITES:,} sites, not {sites:,}. Use fewer."
            )
        if self.memory_needed() <= self.model.memory_limit_gb * GIGABYTE:  # or it is refused next
            self.check_total(sum(map(np.mean, expected_start(self.model))) * sites)

    def check_total(self, total_density: float) -> None:
        population, most = float(total_density) * self.model.system_size, self.model.max_population
        if population > most + 0.5:
            raise InputError(
                f"{population:,.0f} individuals are more than max_population, {most:,}. "
                "Lower system_size or the densities, or raise max_population."
            )

    def memory_needed(self) -> float:
        model = self.model
        species, constants = len(model.species_fields), len(SiteTerms.of(model.network).constants)
        per_site = 44 * species + 60 + 24 * constants * self.has_maps
        return per_site * model.width * model.height

    def realised(self, densities: NDArray[np.float64]) -> NDArray[np.float64]:
        return self.head_counts(densities) / self.model.system_size

    def head_counts(self, densities: NDArray[np.float64]) -> NDArray[np.float64]:
        """The whole part of density × system_size, and one more with the chance of the fraction."""
        wanted = densities * self.model.system_size
        counts = np.rint(wanted)
        if (abs(wanted - counts) > _WHOLE * np.minimum(counts, 1)).any():
            counts = np.floor(wanted + self.model.rng.random(wanted.shape))
        return counts

    def advance(self, start: float, end: float) -> None:
        model, lattice = self.model, self._lattice
        if not model.densities.min() >= 0:
            raise InputError("densities must hold numbers that are not negative. Use set_field.")
        counts = self.head_counts(model.densities)
        room = model.max_population - min(counts.sum(), 2.0 * model.max_population)
        if room < 0:
            raise Stopped("max_population")
        self._counts[:] = counts
        stream = model._stream.copy()  # so that a step that fails has used no random numbers
        now = kernel.Progress(start, int(room), 0, True)
        picks = max(_FEWEST_PICKS, _PICKS_PER_SITE * lattice.sites)
        work, most = 0, min(MOST_EVENTS, self.most_work)
        while now.time < end:
            before = now
            now = kernel.run_events(self._terms, lattice, self._tickets, stream, now, (end, picks))
            if now.room < 0:
                raise Stopped("max_population")
            work += (latest := now.events - before.events + lattice.sites + _EVENTS_PER_CALL)
            is_hopeless = latest * (end - now.time) > most * (now.time - before.time)
            if not now.is_sound or (is_hopeless and work > min(_PATIENCE, most / 10)):
                raise self._fault(now.time)
        model._stream[:] = stream
        model.densities = np.divide(self._counts, model.system_size, order="C")
        self.events += now.events

    def _fault(self, time: float) -> Stopped:
        model, counts = self.model, self._counts
        for moment in (time * (1 + 1e-11) + 1e-300, time):  # a bound fails just before its rate
            rates = self.rates(counts / model.system_size, moment)
            for rate, (_, needs) in zip(rates, self._terms.reactions, strict=True):
                for species, count in needs.items():
                    rate[counts[species] < count] = 0
            self.check_rates(rates, moment, LOWEST)
        hops = [
            np.max(getattr(model, species.diffusion_name) * heads) * self.neighbours / model.dx**2
            for species, heads in zip(model.network.species, counts, strict=True)
        ]
        if max(hops) < rates.max(initial=0) * model.system_size:
            return self.too_fast(rates, time)
        return Stopped(
            f"the {model.species_fields[np.argmax(hops)]} hop too often to follow. "
            "Lower their diffusion or step_time, or raise dx"
        )

    @cached_property
    def _terms(self) -> SiteTerms:
        return SiteTerms.of(self.model.network)

    @cached_property
    def _tickets(self) -> Tickets:
        return new_tickets(self._lattice.sites)

    @cached_property
    def _counts(self) -> NDArray[np.int32]:
        """The head counts in the lattice's records, indexed [species, x, y]."""
        records = self._lattice.records.reshape(*self.model.shape, -1)
        return np.moveaxis(records, -1, 0)[:-1]

    @cached_property
    def _lattice(self) -> kernel.Lattice:
        model, terms = self.model, self._terms
        sites = model.width * model.height
        constants = terms.values({**model.parameters, NEIGHBOURS: self.neighbours})
        table = np.stack(np.broadcast_arrays(*constants), axis=-1, dtype=float)
        return kernel.Lattice(
            records=np.zeros(sites * (terms.species_count + 1), np.int32),
            table=table.ravel(),
            changes=terms.changes,
            table_stride=len(constants) * (table.size > len(constants)),
            species=terms.species_count,
            reactions=len(terms.reactions),
            sites=sites,
            height=model.height if model.height > 1 else model.width,  # a line is one row
            neighbours=self.neighbours,
            wraps=model.boundary == "periodic",
            absorbs=model.boundary == "absorbing",
        )
