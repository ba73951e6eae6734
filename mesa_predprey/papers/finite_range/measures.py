"""What the runs and the theory say about each claim of Brigatti et al."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey import analysis
from mesa_predprey.claims.declarations import Data
from mesa_predprey.claims.evidence import Measured, bootstrap, exact, mean_of, share_of
from mesa_predprey.papers.finite_range import studies as runs
from mesa_predprey.papers.finite_range import theory

_STEPWISE = theory.stepwise_rates(**runs.RATES)


def growth_without_diffusion(feeding_range: float, data: Data) -> Measured:
    still: dict[str, Any] = {"kill_range": 0.05, "prey_sigma": 0.0, "predator_sigma": 0.0}
    waves = 2 * np.pi * np.arange(1, 101)
    growth = theory.dispersion(waves, feeding_range=feeding_range, **runs.RATES | still)
    return exact(growth.real.max())


def against_lotka_volterra(data: Data) -> Measured:
    settings = [
        ("equal-ranges", {}),
        *(("periods", {"label": x}) for x in data.levels("periods", "label")),
    ]
    ratios = []
    for name, where in settings:
        rates = {rate: data.parameters(name, **where)[rate] for rate in runs.RATES}
        ratios.append(mean_of(runs.periods(data, name, **where) / theory.cycle_period(**rates)))
    return max(ratios, key=lambda ratio: np.nan_to_num(abs(ratio.value - 1), nan=np.inf))


def period_at_other_scales(data: Data) -> Measured:
    groups = runs.periods(data, "periods", label="other scales"), runs.periods(data, "equal-ranges")
    return bootstrap(lambda other, own: np.nanmean(other) / np.nanmean(own), *groups)


def irregularity(data: Data) -> Measured:
    prey = data.series("equal-ranges", "prey")[1][:, 1:]
    swings = np.ptp(prey.reshape(len(prey), -1, 15), axis=2)  # a little over a cycle each
    return mean_of(swings.std(axis=1) / swings.mean(axis=1))


def _off_peak_share(series: NDArray[Any]) -> float:
    """The share of a series' variance that lies over 20% from its strongest frequency."""
    if not (series > 0).all():
        return np.nan
    spectrum = analysis.fourier_spectrum(np.log(series))
    power, frequency = spectrum.amplitude**2, spectrum.frequency
    return power[np.abs(frequency / frequency[power.argmax()] - 1) > 0.2].sum() / power.sum()


def added_irregularity(data: Data) -> Measured:
    clustered, even = (
        np.array([_off_peak_share(run[200:]) for run in data.series(name, "prey")[1]])
        for name in ("colonies", "equal-ranges")
    )
    found = bootstrap(lambda first, second: first.mean() - second.mean(), clustered, even)
    return found.noting(f"{clustered.mean():.2f} against {even.mean():.2f}.")


def critical_diffusion(name: str, data: Data) -> Measured:
    sigmas = data.levels(name, "prey_sigma")
    groups = [runs.q_max(data, name, prey_sigma=sigma) for sigma in sigmas]
    found = bootstrap(lambda *resampled: 1e4 * runs.halfway(sigmas, *resampled) ** 2 / 2, *groups)
    sigma = runs.halfway(sigmas, *groups)
    predicted = theory.critical_sigma(**_felt_rates(name, data), kill_range=0.1)
    note = f"That is σ = {sigma:.4f}; theory for this order gives {predicted:.4f}."
    return found.blurred(1e4 * sigma * runs.half_gap(sigmas, sigma)).noting(note)


def critical_range(name: str, data: Data) -> Measured:
    reaches = data.levels(name, "kill_range")
    groups = [runs.q_max(data, name, kill_range=reach) for reach in reaches]
    found = bootstrap(partial(runs.halfway, reaches), *groups)
    predicted = theory.critical_range(**_felt_rates(name, data), sigma=0.004)
    note = f"Theory for this order gives {predicted:.4f}."
    return found.blurred(runs.half_gap(reaches, found.value)).noting(note)


def _felt_rates(name: str, data: Data) -> dict[str, Any]:
    return runs.RATES if data.parameters(name)["phase_draws"] == "once" else _STEPWISE


def peaks_times_range(data: Data) -> Measured:
    found = {r: runs.q_max(data, "range", kill_range=r) for r in data.levels("range", "kill_range")}
    return mean_of(np.concatenate([r * q[runs.is_patterned(q)] for r, q in found.items()]))


def _survived(data: Data, name: str, **where: Any) -> NDArray[np.bool_]:
    step, prey, predators = (
        data.last(name, column, label="equal ranges", **where)
        for column in ("step", "prey", "predators")
    )
    return (step == 600) & (prey > 0) & (predators > 0)


def lasts(name: str, data: Data, **where: Any) -> Measured:
    return share_of(_survived(data, name, **where))


def lasts_with_our_order(data: Data) -> Measured:
    others = (_survived(data, "orders", order=x).sum() for x in ("simultaneous", "newborn-parents"))
    note = "With both species updated from the old state {} last, and with newborns as parents {}."
    return lasts("orders", data, order="ours").noting(note.format(*others))


def six_peaks(name: str, data: Data, **where: Any) -> Measured:
    return share_of(data.last(name, "prey_peaks", **where) == 6)


def equal_peaks(data: Data) -> Measured:
    return share_of(data.last("colonies", "prey_peaks") == data.last("colonies", "predators_peaks"))


def profiles(data: Data, label: str) -> NDArray[np.float64]:
    """The prey over their mean, of shape (runs, steps 400 and 600, bins)."""
    names = ("profiles", "more-whole-rings") if label == "whole ring" else ("profiles",)
    counts = np.concatenate([data.series(name, "profile", label=label)[1] for name in names])
    means = counts.mean(axis=2, keepdims=True)
    return counts / np.where(means > 0, means, np.nan)


def concentration(label: str, data: Data) -> Measured:
    last = profiles(data, label)[:, -1]
    half = last.shape[1] // 2
    sums = np.cumsum(np.hstack([last, last]), axis=1)
    return mean_of((sums[:, half:] - sums[:, :-half]).max(axis=1) / last.shape[1])


def standstill(data: Data) -> Measured:
    ripples = profiles(data, "dense") - 1
    return mean_of(ripples.prod(axis=1).mean(axis=1) / ripples.std(axis=2).prod(axis=1))


def gaps_when_dense(data: Data) -> Measured:
    dense, sparse = (
        np.where(np.isfinite(last), last < 0.1, np.nan).mean(axis=1)
        for last in (profiles(data, label)[:, -1] for label in ("dense", "sparse"))
    )
    found = bootstrap(lambda first, second: np.nanmean(first) / np.nanmean(second), dense, sparse)
    return found.noting(f"{mean_of(dense).value:.0%} against {mean_of(sparse).value:.0%}.")


def order_when_dense(data: Data) -> Measured:
    last = profiles(data, "dense")[:, -1]
    return mean_of(2 * np.abs(np.fft.rfft(last)[:, 1:]).max(axis=1) / last.shape[1])


def extinctions(name: str, data: Data) -> Measured:
    return share_of(runs.fates(data, 20, name) == runs.FATES[0])


def spikes(data: Data) -> Measured:
    mixed = data.last("sluggish", "clumping", prey_sigma=0.02)
    found = mean_of(data.last("sluggish", "clumping", prey_sigma=0.0001))
    return found.noting(f"With σ = 0.02 it is {np.mean(mixed):.1f}.")
