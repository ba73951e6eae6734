"""What the abstract and appendix of Yokoyama et al. claim, and how each claim is judged."""

from functools import partial

import numpy as np

from mesa_predprey import analysis
from mesa_predprey.claims.declarations import (
    Criterion,
    Data,
    PaperClaim,
    Reading,
    Reproduction,
    Row,
    about,
    at_least,
    at_most,
    our_question,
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


_RECONSTRUCTED = Reading(
    "by-construction", "Our reconstruction, which was built to show what the abstract describes."
)


def _reconstructed(key: str, statement: str, *rows: Row) -> PaperClaim:
    return PaperClaim(key, statement, {_RECONSTRUCTED: rows})


CLAIMS = (
    _reconstructed(
        "logistic",
        "Prey alone grow logistically",
        Row(
            "logistic",
            "A logistic curve fits",
            "a logistic curve",
            "r.m.s. residual of the fit, in percent of the capacity",
            at_most(5, "a close fit"),
            _logistic_misfit,
            ("growth that overshoots and rings", 15),
        ),
    ),
    _reconstructed(
        "cycles",
        "Both populations oscillate",
        *(
            Row(
                f"{species}-cycles",
                f"The number of {species} oscillates",
                "oscillations",
                "standard deviation over mean in steps 1000 to 1500; 0 if there is no period",
                at_least(0.1, "chance alone gives about 0.02"),
                partial(_late_swing, species),
                ("cycles that die away", 0.02),
            )
            for species in ("prey", "predators")
        ),
    ),
    _reconstructed(
        "lag",
        "The predators' peak lags slightly behind the prey's",
        Row(
            "lag",
            "It is behind",
            "it lags",
            "lag over period",
            Criterion(0, 0.5, "behind, not ahead"),
            _lag,
            ("predators that peak first", -0.25),
        ),
        Row(
            "lag-slight",
            "It is only a little behind",
            "slightly",
            "lag over period",
            Criterion(0, 0.125, "nearer to none than to the usual quarter; set after measuring"),
            _lag,
            ("the quarter cycle of Lotka and Volterra", 0.25),
        ),
    ),
    _reconstructed(
        "patterns",
        "Spatial patterns form",
        Row(
            "patterns",
            "The prey are patchy",
            "patterns",
            "variance of prey in 10 × 10 blocks, over that of random placing",
            at_least(2, "random placing gives 1"),
            lambda data: mean_of(runs.row_means(runs.settled_runs(data, "cycles", "patchiness"))),
            ("a well-mixed grid", 1),
        ),
    ),
    _reconstructed(
        "diffusion",
        "Normal jumps amount to diffusion",
        Row(
            "diffusion",
            "Lone walkers spread so",
            "D = σ²/2",
            "D of lone walkers over that, allowing for rounding to cells; σ from 0.5 to 4",
            Criterion(0.95, 1.05, "within 5%"),
            _walkers,
            ("σ taken for the whole jump, not for each axis", 0.5),
        ),
    ),
    _reconstructed(
        "scalable",
        "Halving the cell while doubling σ keeps the pattern's real size (appendix 2)",
        Row(
            "scalable",
            "The size is the same",
            "similar patterns",
            "real correlation length on fine cells over coarse, from the same occupancy",
            about(1),
            partial(_fine_over_coarse, "size", "fine, same occupancy"),
            ("a size that is fixed in cells", 0.5),
            added_runs=(20, 60),
        ),
    ),
    PaperClaim(
        "blocked-moves",
        "For the same animals, halving the cell cuts blocked moves (appendix 3)",
        {
            _RECONSTRUCTED: [
                Row(
                    "blocked-at-first",
                    "Fewer moves are blocked",
                    "one in four",
                    "share blocked in the first step, on fine cells over coarse",
                    about(0.25),
                    _first_step_blocked,
                    ("a cut in proportion to the cell's side", 0.5),
                )
            ],
            our_question("By then the prey have filled the finer grid, so the animals differ."): [
                Row(
                    "blocked-later",
                    "Fewer are blocked later too",
                    "nothing",
                    "the same ratio once the populations have settled",
                    at_most(0.8, "clearly fewer"),
                    partial(_fine_over_coarse, "blocked_moves", "fine, same animals"),
                    ("as many as on coarse cells", 1),
                )
            ],
        },
    ),
)

REPRODUCTION = Reproduction(
    runs.studies,
    CLAIMS,
    FIGURES,
    summary="We had only the abstract and the appendix, so this is no independent test of the "
    "paper. A model built from them shows logistic growth, cycles and patterns, and the "
    "appendix is right that finer cells block fewer moves. In our model the predators lag "
    "by a quarter of a cycle, not slightly, and finer cells make the patterns somewhat "
    "larger.",
    picture="populations",
    caveat="The rules and defaults are our reconstruction, from the paper's abstract and appendix "
    "only. These verdicts are on that reconstruction.",
)
