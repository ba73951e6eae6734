"""What Brigatti et al. claim, and how each claim is judged."""

from functools import partial

import numpy as np

from mesa_predprey.claims.declarations import (
    MOST_RUNS,
    Claim,
    Criterion,
    Data,
    Reproduction,
    about,
    as_printed,
    at_least,
)
from mesa_predprey.claims.evidence import Measured, bootstrap, exact, mean_of, share_of
from mesa_predprey.papers.finite_range import studies as runs
from mesa_predprey.papers.finite_range import theory
from mesa_predprey.papers.finite_range.figures import FIGURES
from mesa_predprey.papers.finite_range.variants import ORDERS


def _onset(dimensions: int, part: str, symbol: str, printed: str) -> Claim:
    return Claim(
        f"onset-{dimensions}d-{part}",
        f"The {part} at the onset of patterns in {dimensions}D (Eq. 4)",
        printed,
        symbol,
        as_printed(printed),
        lambda data: exact(getattr(theory.onset(dimensions=dimensions), part)),
    )


def _against_lotka_volterra(data: Data) -> Measured:
    settings = [
        ("equal-ranges", {}),
        *(("periods", {"label": x}) for x in data.levels("periods", "label")),
    ]
    ratios = []
    for name, where in settings:
        rates = {rate: data.parameters(name, **where)[rate] for rate in runs.RATES}
        ratios.append(mean_of(runs.periods(data, name, **where) / theory.cycle_period(**rates)))
    return max(ratios, key=lambda ratio: np.nan_to_num(abs(ratio.value - 1), nan=np.inf))


def _period_at_other_scales(data: Data) -> Measured:
    groups = runs.periods(data, "periods", label="other scales"), runs.periods(data, "equal-ranges")
    return bootstrap(lambda other, own: np.nanmean(other) / np.nanmean(own), *groups)


def _irregularity(data: Data) -> Measured:
    prey = data.series("equal-ranges", "prey")[1][:, 1:]
    swings = np.ptp(prey.reshape(len(prey), -1, 15), axis=2)  # a little over a cycle each
    return mean_of(swings.std(axis=1) / swings.mean(axis=1))


def _critical_diffusion(data: Data) -> Measured:
    sigmas = data.levels("sigma", "prey_sigma")
    groups = [runs.q_max(data, "sigma", prey_sigma=sigma) for sigma in sigmas]
    found = bootstrap(lambda *resampled: 1e4 * runs.halfway(sigmas, *resampled) ** 2 / 2, *groups)
    sigma = runs.halfway(sigmas, *groups)
    stepwise = theory.critical_sigma(**theory.stepwise_rates(**runs.RATES), kill_range=0.1)
    note = f"That is σ = {sigma:.4f}; theory for whole steps gives {stepwise:.4f}."
    return found.blurred(1e4 * sigma * runs.half_gap(sigmas, sigma)).noting(note)


def _critical_range(data: Data) -> Measured:
    reaches = data.levels("range", "kill_range")
    groups = [runs.q_max(data, "range", kill_range=reach) for reach in reaches]
    found = bootstrap(partial(runs.halfway, reaches), *groups)
    stepwise = theory.critical_range(**theory.stepwise_rates(**runs.RATES), sigma=0.004)
    note = f"Theory for whole steps gives {stepwise:.4f}."
    return found.blurred(runs.half_gap(reaches, found.value)).noting(note)


def _peaks_times_range(data: Data) -> Measured:
    found = {r: runs.q_max(data, "range", kill_range=r) for r in data.levels("range", "kill_range")}
    return mean_of(np.concatenate([r * q[runs.is_patterned(q)] for r, q in found.items()]))


def _lasts(order: str, data: Data) -> Measured:
    def survived(order: str) -> np.ndarray:
        where = {"order": order, "label": "equal ranges"}
        ends = [data.last("orders", column, **where) for column in ("step", "prey", "predators")]
        return (ends[0] == 600) & (ends[1] > 0) & (ends[2] > 0)

    others = [f"{ORDERS[other]}: {survived(other).sum()}" for other in ORDERS if other != order]
    return share_of(survived(order)).noting(f"Runs that last with {'; '.join(others)}.")


def _spikes(data: Data) -> Measured:
    mixed = data.last("sluggish", "clumping", prey_sigma=0.02)
    found = mean_of(data.last("sluggish", "clumping", prey_sigma=0.0001))
    return found.noting(f"With σ = 0.02 it is {np.mean(mixed):.1f}.")


CLAIMS = (
    _onset(1, "wavenumber", "K = k L1", "1.82759"),
    _onset(1, "threshold", "√(rm) L1² / D", "12.5232"),
    _onset(2, "wavenumber", "K = k L1", "2.19535"),
    _onset(2, "threshold", "√(rm) L1² / D", "22.4228"),
    Claim(
        "update-order",
        "Both species last for 600 steps with equal ranges (Fig. 2, top)",
        "they do",
        "share of runs, with our reading of the update order",
        MOST_RUNS,
        partial(_lasts, "ours"),
    ),
    Claim(
        "no-pattern",
        "Equal ranges give no pattern (Fig. 3, top)",
        "q_M ≈ 1.4",
        "q_M",
        about(1.4),
        lambda data: mean_of(runs.q_max(data, "equal-ranges")),
    ),
    Claim(
        "erratic",
        "The cycles are erratic (Fig. 2)",
        "irregular oscillations",
        "standard deviation of a cycle's swing, over its mean",
        at_least(0.2, "irregular"),
        _irregularity,
    ),
    Claim(
        "period",
        "Their period is that of Lotka and Volterra",
        "consonant with 2π / √(rm)",
        "period over that, for the worst of four settings",
        about(1),
        _against_lotka_volterra,
    ),
    Claim(
        "period-alone",
        "It depends only on r and m",
        "no other dependence",
        "period with twice the ranges and a quarter of the animals, over that of Fig. 2",
        Criterion(0.95, 1.05, "within 5%"),
        _period_at_other_scales,
    ),
    Claim(
        "six-peaks",
        "Unequal ranges give six colonies at step 600 (Fig. 3, bottom)",
        "6",
        "share of runs with six",
        MOST_RUNS,
        lambda data: share_of(data.last("colonies", "prey_peaks") == 6),
    ),
    Claim(
        "equal-peaks",
        "Both species have the same number of colonies",
        "generally equal",
        "share of runs",
        MOST_RUNS,
        lambda data: share_of(
            data.last("colonies", "prey_peaks") == data.last("colonies", "predators_peaks")
        ),
    ),
    Claim(
        "critical-diffusion",
        "Patterns end above a critical diffusion (Fig. 4, top)",
        "D_c ≈ 3.7 × 10⁻⁴, or σ = 0.027",
        "D × 10⁴ at which half of the runs have q_M = 1.4",
        about(3.7),
        _critical_diffusion,
        needs_paper_scale=True,
    ),
    Claim(
        "peak-count",
        "The number of colonies is inverse to the range (Fig. 4, bottom)",
        "n ≈ 0.29 / L1",
        "q_M L1, over the runs with a pattern",
        about(0.29),
        _peaks_times_range,
    ),
    Claim(
        "critical-range",
        "Patterns end below a critical range (Fig. 4, bottom)",
        "L_c ≈ 0.014",
        "L1 at which half of the runs have q_M = 1.4",
        about(0.014),
        _critical_range,
        needs_paper_scale=True,
    ),
    Claim(
        "hexagons",
        "In 2D the clusters can lie on a hexagonal lattice",
        "fluctuating, hexagonal",
        "bond order ψ6 of the prey's clusters; the settings are ours",
        at_least(0.685, "nearer to a lattice's 1 than to chance's 0.37"),
        lambda data: mean_of(data.last("torus", "order")),
        needs_paper_scale=True,
    ),
    Claim(
        "extinction",
        "In small populations the predators die out",
        "by a chance fluctuation",
        f"share of well-mixed runs of 20 + 20 animals, within {runs.LIFETIME_STEPS} steps",
        MOST_RUNS,
        lambda data: share_of(np.isfinite(runs.lifetimes(data, 20))),
    ),
    Claim(
        "spikes",
        "Weak diffusion gives disordered spikes, even with equal ranges",
        "spikes",
        "variance over mean of the prey in 128 bins, at σ = 0.0001",
        at_least(5, "random placing gives 1"),
        _spikes,
    ),
)

REPRODUCTION = Reproduction(runs.studies, CLAIMS, FIGURES)
