"""What Dobramysl and Täuber claim, and how each claim is judged."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.claims.declarations import (
    Claim,
    Criterion,
    Data,
    Reproduction,
    about,
    at_least,
    at_most,
)
from mesa_predprey.claims.evidence import Measured, bootstrap, mean_of
from mesa_predprey.papers.disordered_lattice import studies as runs
from mesa_predprey.papers.disordered_lattice import theory
from mesa_predprey.papers.disordered_lattice.figures import FIGURES


def _percent_more(after: NDArray[Any], before: NDArray[Any]) -> float:
    return 100 * (np.nanmean(after) / np.nanmean(before) - 1)


def _imbalance(data: Data) -> Measured:
    prey, predators = (runs.densities(data, s, predation_spread=0.9) for s in ("prey", "predator"))
    return mean_of(prey / predators)


def _gain(species: str, data: Data) -> Measured:
    ends = (runs.densities(data, species, predation_spread=spread) for spread in (0.9, 0.0))
    return bootstrap(_percent_more, *ends)


def _side_effect(rate: str, data: Data) -> Measured:
    gains = [
        bootstrap(
            _percent_more,
            runs.densities(data, species, "other-rates", **{f"{rate}_spread": 0.9}),
            runs.densities(data, species, predation_spread=0.0),
        )
        for species in ("prey", "predator")
    ]
    note = f"Prey {gains[0].value:+.1f}%, predators {gains[1].value:+.1f}%."
    return max(gains, key=lambda gain: abs(gain.value)).noting(note)


def _overstatement(data: Data) -> Measured:
    rates = {"prey_birth": 0.5, "predator_death": 0.5, "predation": 0.5}
    predicted = 100 * (theory.mean_field_densities(**rates, predation_spread=0.9)[1] - 1)
    ends = (runs.densities(data, "predator", predation_spread=spread) for spread in (0.9, 0.0))
    measured = bootstrap(lambda after, before: predicted / _percent_more(after, before), *ends)
    return measured.noting(f"The mean field gives {predicted:+.0f}% with λ cut off at 0.01.")


def _ratio(measure: Any, top: float, bottom: float, data: Data) -> Measured:
    ends = runs.cycles(data, top), runs.cycles(data, bottom)
    return bootstrap(lambda first, second: measure(first) / measure(second), *ends)


def _fourier_peak(data: Data) -> Measured:
    strong, none = (
        np.nanmean([runs.peak_height(run[None]) for run in runs.cycles(data, spread)])
        for spread in (0.9, 0.0)
    )
    return _ratio(runs.peak_height, 0.9, 0.0, data).noting(f"Single runs give {strong / none:.1f}.")


def _shortening(pair: str, data: Data) -> Measured:
    ends = (runs.correlations(data, pair, spread) for spread in (0.9, 0.0))
    return bootstrap(
        lambda after, before: 100 * (1 - runs.length(after) / runs.length(before)), *ends
    )


def _acceleration(data: Data) -> Measured:
    ends = (runs.speeds(data, "rings", predation_spread=spread) for spread in (0.7, 0.0))
    return bootstrap(_percent_more, *ends)


def _invasions(data: Data) -> tuple[NDArray[Any], list[NDArray[Any]]]:
    rates = data.levels("invasion", "predation")
    speeds = [runs.speeds(data, "invasion", predation=rate) for rate in rates]
    formed = {rate: s[np.isfinite(s)] for rate, s in zip(rates, speeds, strict=True)}
    formed = {rate: s for rate, s in formed.items() if s.size >= 3}
    return np.array(list(formed)), list(formed.values())


def _misfit(data: Data) -> Measured:
    rates, groups = _invasions(data)

    def misfit(*resampled: NDArray[Any]) -> float:
        speeds = np.array([group.mean() for group in resampled])
        slope, threshold, offset = runs.square_root_fit(rates, speeds)
        residuals = slope * np.sqrt(rates - threshold) + offset - speeds
        return 100 * np.sqrt(np.mean(residuals**2)) / np.ptp(speeds)

    return bootstrap(misfit, *groups) if len(rates) > 4 else mean_of([np.nan])


def _above_bound(data: Data) -> Measured:
    rates, groups = _invasions(data)
    bounds = [theory.front_speed_bound(predation=rate, predator_death=0.2) for rate in rates]

    def margin(*resampled: NDArray[Any]) -> float:
        return min(group.mean() - bound for group, bound in zip(resampled, bounds, strict=True))

    return bootstrap(margin, *groups) if groups else mean_of([np.nan])


def _scale(pair: str, what: str, spread: float, value: float) -> Claim:
    return Claim(
        f"{pair}-scale-{spread:g}",
        f"{what} at spread {spread:g} (Fig. 2c)",
        f"about {value:g}",
        "sites",
        about(value),
        lambda data: runs.scale_of(data, pair, spread),
    )


_FEW_PERCENT = Criterion(0, 5, "an increase of a few percent")
_GAIN = "percent more at spread 0.9 than at 0"

CLAIMS = (
    Claim(
        "equal-densities",
        "Both species settle at the same density",
        "practically identical",
        "prey over predators at spread 0.9",
        Criterion(0.98, 1.02, "within 2%"),
        _imbalance,
    ),
    *(
        Claim(
            f"{species}-gain",
            f"Disorder in predation raises the {species} density (Fig. 2a)",
            "by about 25%",
            _GAIN,
            about(25),
            partial(_gain, species),
        )
        for species in ("prey", "predator")
    ),
    *(
        Claim(
            f"{rate.replace('_', '-')}-spread",
            f"Disorder in {rate} alone does little",
            "a minute increase, of a few percent",
            f"{_GAIN}, for the species that changes most",
            _FEW_PERCENT,
            partial(_side_effect, rate),
        )
        for rate in ("prey_birth", "predator_death")
    ),
    Claim(
        "mean-field",
        "The mean-field average overstates the gain (Fig. 2a)",
        "grossly exaggerated",
        "its gain over the simulation's",
        at_least(2, "grossly"),
        _overstatement,
    ),
    Claim(
        "fourier-peak",
        "Disorder raises the Fourier peak of the mean predator density (Fig. 1b)",
        "roughly threefold",
        "height at spread 0.9 over that at 0",
        about(3),
        _fourier_peak,
        needs_paper_scale=True,
    ),
    Claim(
        "relaxation",
        "Disorder shortens the relaxation time (Fig. 2b)",
        "by a factor of about 2.5",
        "1 / Lorentzian width at spread 0.1 over that at 0.6",
        about(2.5),
        partial(_ratio, runs.relaxation_time, 0.1, 0.6),
        needs_paper_scale=True,
    ),
    _scale("predators", "The predators' correlation length", 0.0, 3),
    _scale("predators", "The predators' correlation length", 0.9, 2.1),
    _scale("prey", "The prey's correlation length", 0.0, 2.5),
    _scale("prey", "The prey's correlation length", 0.9, 1.4),
    *(
        Claim(
            f"{pair}-shortening",
            f"Disorder shortens the correlation length of {pair} (Fig. 2c)",
            f"by about {percent}%",
            "percent less at spread 0.9 than at 0",
            about(percent),
            partial(_shortening, pair),
        )
        for pair, percent in (("predators", 30), ("prey", 45))
    ),
    _scale("cross", "The distance between the species", 0.1, 3),
    _scale("cross", "The distance between the species", 0.4, 1.7),
    Claim(
        "front-acceleration",
        "Disorder speeds up the prey's front (Fig. 2d)",
        "by about 1%",
        "percent faster at spread 0.7 than at 0",
        Criterion(0.5, 1.5, "it rounds to 1"),
        _acceleration,
        needs_paper_scale=True,
    ),
    Claim(
        "square-root",
        "The predators' front speed follows a square root of λ (Fig. 3)",
        "fitted reasonably well",
        "r.m.s. residual, in percent of the speeds' range",
        at_most(5, "reasonably well"),
        _misfit,
    ),
    Claim(
        "speed-bound",
        "That speed exceeds the mean-field bound √(λ − μ) (Fig. 3)",
        "a positive offset",
        "smallest excess, in sites a step",
        at_least(0, "positive"),
        _above_bound,
    ),
)

REPRODUCTION = Reproduction(runs.studies, CLAIMS, FIGURES)
