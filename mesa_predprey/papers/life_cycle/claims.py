"""What the abstract and appendix of Yokoyama et al. claim, and how each claim is judged."""

from functools import partial

import numpy as np

from mesa_predprey import analysis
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
from mesa_predprey.papers.life_cycle import studies as runs
from mesa_predprey.papers.life_cycle import theory
from mesa_predprey.papers.life_cycle.figures import FIGURES, logistic


def _logistic_misfit(data: Data) -> Measured:
    steps, series = data.series("alone", "prey")
    fits = [analysis.fit_logistic(run) for run in series]
    return mean_of([
        100 * np.sqrt(np.mean((logistic(steps, fit) - run) ** 2)) / fit.capacity
        for fit, run in zip(fits, series, strict=True)
    ])  # fmt: skip


def _late_swing(species: str, data: Data) -> Measured:
    late = data.series("cycles", species)[1][:, -500:]
    cycles = np.array([analysis.period(run).ok for run in late])
    return mean_of(cycles * late.std(axis=1) / np.maximum(late.mean(axis=1), 1))


def _lag(data: Data) -> Measured:
    prey, predators = (runs.settled_runs(data, "cycles", name) for name in ("prey", "predators"))
    lags = np.array([analysis.lag(*pair).value for pair in zip(prey, predators, strict=True)])
    periods = np.array([analysis.period(run).value for run in prey])
    note = f"{mean_of(lags).value:.0f} steps in a cycle of {mean_of(periods).value:.0f}."
    return mean_of(lags / periods).noting(note)


def _walkers(data: Data) -> Measured:
    ratios = [
        data.last("walkers", "diffusivity", prey_sigma=sigma) / theory.diffusivity(sigma)
        for sigma in runs.SIGMAS
    ]
    return mean_of(np.concatenate(ratios))


def _fine_over_coarse(column: str, grid: str, data: Data) -> Measured:
    groups = (
        runs.row_means(runs.settled_runs(data, "grids", column, label=label))
        for label in (grid, "coarse")
    )
    return bootstrap(lambda fine, coarse: fine.mean() / coarse.mean(), *groups)


def _first_step_blocked(data: Data) -> Measured:
    groups = (
        data.series("grids", "blocked_moves", label=label)[1][:, 0]
        for label in ("fine, same animals", "coarse")
    )
    return bootstrap(lambda fine, coarse: fine.mean() / coarse.mean(), *groups)


CLAIMS = (
    Claim(
        "logistic",
        "Prey alone grow logistically",
        "a logistic curve",
        "r.m.s. residual of the fit, in percent of the capacity",
        at_most(5, "a close fit"),
        _logistic_misfit,
    ),
    *(
        Claim(
            f"{species}-cycles",
            f"The number of {species} oscillates",
            "oscillations",
            "standard deviation over mean in steps 1000 to 1500; 0 if there is no period",
            at_least(0.1, "chance alone gives about 0.02"),
            partial(_late_swing, species),
        )
        for species in ("prey", "predators")
    ),
    Claim(
        "lag",
        "The predators' peak follows the prey's",
        "it lags slightly behind",
        "lag over period",
        Criterion(0, 0.5, "behind, not ahead"),
        _lag,
    ),
    Claim(
        "patterns",
        "Spatial patterns form",
        "patterns",
        "variance of prey in 10 × 10 blocks, over that of random placing",
        at_least(2, "random placing gives 1"),
        lambda data: mean_of(runs.row_means(runs.settled_runs(data, "cycles", "patchiness"))),
    ),
    Claim(
        "diffusion",
        "Normal jumps amount to diffusion",
        "D = σ²/2",
        "D of lone walkers over that, allowing for rounding to cells; σ from 0.5 to 4",
        Criterion(0.95, 1.05, "within 5%"),
        _walkers,
    ),
    Claim(
        "scalable",
        "Halving the cell while doubling σ keeps the pattern's real size (appendix 2)",
        "similar patterns",
        "real correlation length on fine cells over coarse, from the same occupancy",
        about(1),
        partial(_fine_over_coarse, "size", "fine, same occupancy"),
    ),
    Claim(
        "blocked-at-first",
        "For the same animals, halving the cell cuts blocked moves (appendix 3)",
        "to one in four",
        "share blocked in the first step, on fine cells over coarse",
        about(0.25),
        _first_step_blocked,
    ),
    Claim(
        "blocked-later",
        "So blocked moves fade as the cell shrinks (appendix 3)",
        "they gradually disappear",
        "the same ratio once the populations have settled",
        at_most(0.8, "clearly fewer"),
        partial(_fine_over_coarse, "blocked_moves", "fine, same animals"),
    ),
)

REPRODUCTION = Reproduction(
    runs.studies,
    CLAIMS,
    FIGURES,
    caveat="The rules and defaults are our reconstruction, from the paper's abstract and appendix "
    "only. These verdicts are on that reconstruction.",
)
