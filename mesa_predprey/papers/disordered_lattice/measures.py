"""What the runs say about each claim of Dobramysl and Täuber."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey import analysis
from mesa_predprey.claims.declarations import Data
from mesa_predprey.claims.evidence import Measured, bootstrap, mean_of, undecided
from mesa_predprey.papers.disordered_lattice import studies as runs
from mesa_predprey.papers.disordered_lattice import theory

_TRANSIENT = 100  # steps


def _percent_more(after: NDArray[Any], before: NDArray[Any]) -> float:
    return 100 * (np.nanmean(after) / np.nanmean(before) - 1)


def imbalance(data: Data) -> Measured:
    prey, predators = (runs.densities(data, s, predation_spread=0.9) for s in ("prey", "predator"))
    return mean_of(prey / predators)


def gain(species: str, data: Data) -> Measured:
    ends = (runs.densities(data, species, predation_spread=spread) for spread in (0.9, 0.0))
    return bootstrap(_percent_more, *ends)


def _side_effects(rate: str, data: Data) -> list[Measured]:
    gains = [
        bootstrap(
            _percent_more,
            runs.densities(data, species, "other-rates", **{f"{rate}_spread": 0.9}),
            runs.densities(data, species, predation_spread=0.0),
        )
        for species in ("prey", "predator")
    ]
    note = f"Prey {gains[0].value:+.2f}%, predators {gains[1].value:+.2f}%."
    return [each.noting(note) for each in gains]


def largest_side_effect(rate: str, data: Data) -> Measured:
    return max(_side_effects(rate, data), key=lambda each: abs(each.value))


def lowest_side_effect(rate: str, data: Data) -> Measured:
    return min(_side_effects(rate, data), key=lambda each: each.value)


def phase_shift(data: Data) -> Measured:
    def shift(both: NDArray[Any]) -> float:
        prey, predators = both.mean(axis=0)
        return analysis.lag(prey, predators).value / analysis.period(prey).value

    both = np.stack([runs.cycles(data, 0.9, species) for species in ("prey", "predator")], axis=1)
    return bootstrap(shift, both[:, :, : _TRANSIENT + 1])


def refuge_ratio(species: str, data: Data) -> Measured:
    return mean_of(data.series("refuges", f"refuge_{species}")[1].mean(axis=1))


def overstatement(data: Data) -> Measured:
    rates = {"prey_birth": 0.5, "predator_death": 0.5, "predation": 0.5}
    predicted = 100 * (theory.mean_field_densities(**rates, predation_spread=0.9)[1] - 1)
    ends = (runs.densities(data, "predator", predation_spread=spread) for spread in (0.9, 0.0))
    measured = bootstrap(lambda after, before: predicted / _percent_more(after, before), *ends)
    return measured.noting(f"The mean field gives {predicted:+.0f}% with λ cut off at 0.01.")


def ratio_between(measure: Any, top: float, bottom: float, data: Data) -> Measured:
    ends = runs.cycles(data, top), runs.cycles(data, bottom)
    return bootstrap(lambda first, second: measure(first) / measure(second), *ends)


def fourier_peak(data: Data) -> Measured:
    strong, none = (runs.cycles(data, spread) for spread in (0.9, 0.0))
    top, bottom = (np.nanmean([runs.peak_height(r[None]) for r in each]) for each in (strong, none))
    unpooled = runs.peak_height(strong) / runs.peak_height(none[: len(strong)])
    return ratio_between(runs.peak_height, 0.9, 0.0, data).noting(
        f"Single runs give {top / bottom:.1f}, and the first {len(strong)} give {unpooled:.1f}."
    )


def shortening(pair: str, data: Data) -> Measured:
    ends = (runs.correlations(data, pair, spread) for spread in (0.9, 0.0))
    return bootstrap(
        lambda after, before: 100 * (1 - runs.length(after) / runs.length(before)), *ends
    )


def acceleration(data: Data) -> Measured:
    ends = (runs.speeds(data, "rings", predation_spread=spread) for spread in (0.7, 0.0))
    return bootstrap(_percent_more, *ends)


def _invasions(data: Data) -> tuple[NDArray[Any], list[NDArray[Any]]]:
    rates = data.levels("invasion", "predation")
    speeds = [runs.speeds(data, "invasion", predation=rate) for rate in rates]
    formed = {rate: s[np.isfinite(s)] for rate, s in zip(rates, speeds, strict=True)}
    formed = {rate: s for rate, s in formed.items() if s.size >= 3}
    return np.array(list(formed)), list(formed.values())


def _of_speeds(statistic: Callable[[NDArray[Any], NDArray[Any]], float], data: Data) -> Measured:
    """A statistic of the mean front speeds against λ."""
    rates, groups = _invasions(data)
    if len(rates) < 5:
        return undecided(np.nan, "A front formed at too few rates.")
    return bootstrap(lambda *g: statistic(rates, np.array([x.mean() for x in g])), *groups)


def _misfit(rates: NDArray[Any], speeds: NDArray[Any]) -> float:
    slope, threshold, offset = runs.square_root_fit(rates, speeds)
    return np.std(slope * np.sqrt(rates - threshold) + offset - speeds)


def misfit_over_line(data: Data) -> Measured:
    def ratio(rates: NDArray[Any], speeds: NDArray[Any]) -> float:
        straight = np.polyval(np.polyfit(rates, speeds, 1), rates)
        return _misfit(rates, speeds) / np.std(straight - speeds)

    return _of_speeds(ratio, data)


def misfit_over_range(data: Data) -> Measured:
    return _of_speeds(lambda rates, speeds: 100 * _misfit(rates, speeds) / np.ptp(speeds), data)


def fitted_offset(data: Data) -> Measured:
    return _of_speeds(lambda rates, speeds: runs.square_root_fit(rates, speeds)[2], data)


def above_bound(data: Data) -> Measured:
    rates, groups = _invasions(data)
    bounds = [theory.front_speed_bound(predation=rate, predator_death=0.2) for rate in rates]

    def margin(*resampled: NDArray[Any]) -> float:
        return min(group.mean() - bound for group, bound in zip(resampled, bounds, strict=True))

    return bootstrap(margin, *groups) if groups else mean_of([np.nan])
