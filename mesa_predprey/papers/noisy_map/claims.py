"""What Fiasconaro et al. claim, and how each claim is judged."""

from functools import partial
from typing import Any

import numpy as np

from mesa_predprey.claims.declarations import (
    MOST_RUNS,
    Claim,
    Criterion,
    Data,
    Reproduction,
    about,
    at_least,
    at_most,
)
from mesa_predprey.claims.evidence import Measured, bootstrap, mean_of, share_of
from mesa_predprey.papers.noisy_map import studies as runs
from mesa_predprey.papers.noisy_map.figures import FIGURES
from mesa_predprey.papers.noisy_map.studies import NOISES, PERIOD, PHASES

_STRONG = 0.8
_PERIOD_OF_BETA = Criterion(0.95 * PERIOD, 1.05 * PERIOD, "within 5%")


def _with_constant_beta(column: str, epsilon: float, data: Data) -> Measured:
    steps, series = data.series("constant", column, epsilon=epsilon)
    return mean_of(np.ma.masked_invalid(series[:, steps >= 500]).mean(axis=1).filled(np.nan))


def _share_of_time(sign: int, epsilon: float, phase: str, data: Data) -> Measured:
    steps, r12 = data.series("noiseless", "r12", epsilon=epsilon, phase=PHASES[phase])
    return mean_of((sign * r12[:, steps >= PERIOD] > _STRONG).mean(axis=1))


def _repeat_time(name: str, column: str, data: Data, **where: Any) -> Measured:
    steps, series = data.series(name, column, **where)
    return bootstrap(partial(runs.repeat_time, steps), series)


def _alternation(name: str, data: Data) -> Measured:
    steps, r12 = data.series(name, "r12")
    found = r12[:, np.isin(steps, [600, 800, 1200, 1400])]
    note = f"r12 is {', '.join(f'{value:+.2f}' for value in found.mean(axis=0))}."
    return mean_of(np.abs(found - [-1, -1, 1, 1]).max(axis=1)).noting(note)


def _best_noise(field: str, phase: str, reading: str, data: Data) -> Measured:
    groups = [runs.areas(data, field, noise, phase, reading) for noise in NOISES]
    return bootstrap(lambda *g: np.log10(NOISES[np.argmax([x.mean() for x in g])]), *groups)


def _step_of_largest_area(data: Data) -> Measured:
    steps, areas = data.series("loud", "area_prey_1")
    first, areas = steps <= PERIOD, runs.as_read(areas, "nearly whole")
    return bootstrap(lambda group: steps[first][group.mean(axis=0).argmax()], areas[:, first])


def _noiseless(phase: str) -> list[Claim]:
    stays = [
        Claim(
            f"{name}-{phase}",
            f"Without noise, at ε = {epsilon:g}, the prey end up correlated (Fig. 2; {phase})",
            "strongly, after a transient",
            f"share of steps 2000 to 6000 with r12 > {_STRONG}",
            at_least(0.95, "all the time"),
            partial(_share_of_time, 1, epsilon, phase),
        )
        for name, epsilon in (("coexistence", -0.1), ("critical", 0.0))
    ]
    return [
        *stays,
        Claim(
            f"exclusion-{phase}",
            f"At ε = 0.1 they alternate, and exclusion prevails (Fig. 2; {phase})",
            "prevalent, but not constant",
            f"share of those steps with r12 < −{_STRONG}",
            Criterion(0.5, 0.95, "most of the time, not all"),
            partial(_share_of_time, -1, 0.1, phase),
        ),
    ]


def _peak(key: str, field: str, power: int, phase: str, reading: str) -> Claim:
    return Claim(
        key,
        f"The pattern area of {field} peaks at a middling noise (Fig. 4; {phase}; "
        f"{runs.READINGS[reading][1]})",
        f"at q = 1e{power}",
        "log₁₀ q of the largest mean area at step 1400",
        Criterion(power - 0.5, power + 0.5, "the same decade"),
        partial(_best_noise, field, phase, reading),
        needs_paper_scale=True,
    )


CLAIMS = (
    Claim(
        "constant-exclusion",
        "With a constant β = 1.1 the prey exclude each other (Fig. 1)",
        "strong anticorrelation",
        "mean r12 from step 500",
        at_most(-_STRONG, "strong"),
        partial(_with_constant_beta, "r12", 0.1),
    ),
    Claim(
        "constant-coexistence",
        "With a constant β = 0.9 they coexist",
        "strong correlation",
        "mean r12 from step 500",
        at_least(_STRONG, "strong"),
        partial(_with_constant_beta, "r12", -0.1),
    ),
    Claim(
        "constant-predators",
        "The predators then avoid them a little",
        "light anticorrelation",
        "mean r123 from step 500",
        Criterion(-0.5, 0, "light"),
        partial(_with_constant_beta, "r123", -0.1),
    ),
    *_noiseless("sine"),
    *_noiseless("cosine"),
    Claim(
        "noiseless-period",
        "That alternation has the period of β (Fig. 2; sine)",
        "2000 steps",
        "repeat time of r12",
        _PERIOD_OF_BETA,
        partial(_repeat_time, "noiseless", "r12", epsilon=0.1, phase=PHASES["sine"]),
    ),
    *(
        Claim(
            f"alternation-{phase}",
            f"Noise of 1e-9 makes exclusion and coexistence alternate (Fig. 3; {phase})",
            "r12 = −1 at steps 600 and 800, +1 at 1200 and 1400",
            "largest departure from that",
            at_most(0.05, "it rounds to ±1.0"),
            partial(_alternation, name),
        )
        for phase, name in (("sine", "faint"), ("cosine", "faint-cosine"))
    ),
    Claim(
        "alternation-period",
        "This repeats periodically (Fig. 3; sine)",
        "every 2000 steps",
        "repeat time of r12",
        _PERIOD_OF_BETA,
        partial(_repeat_time, "faint", "r12"),
    ),
    _peak("prey-peak", "prey_1", -9, "sine", "whole"),
    _peak("predator-peak", "predators", -8, "sine", "whole"),
    _peak("prey-peak-nearly", "prey_1", -9, "sine", "nearly whole"),
    _peak("predator-peak-nearly", "predators", -8, "sine", "nearly whole"),
    _peak("prey-peak-literal", "prey_1", -9, "sine", "literal"),
    _peak("prey-peak-cosine", "prey_1", -9, "cosine", "whole"),
    Claim(
        "too-faint",
        "Noise of 1e-11 leaves the lattice almost homogeneous (Fig. 5a; sine)",
        "no structure",
        "share of runs in which every site has over ¾ of the prey's maximum",
        MOST_RUNS,
        lambda data: share_of(runs.areas(data, "prey_1", 1e-11, "sine", "literal") == runs.SITES),
    ),
    Claim(
        "too-loud",
        "Noise of 1e-2 leaves only random unevenness (Fig. 5e; sine)",
        "no pattern",
        "mean pattern area of the prey, in sites",
        at_most(5, "no more than a site and its neighbours"),
        lambda data: mean_of(runs.areas(data, "prey_1", 1e-2, "sine", "literal")),
    ),
    Claim(
        "area-period",
        "At noise 1e-4 the pattern area has the period of β (Fig. 6; sine)",
        "2000 steps",
        "repeat time of the prey's area",
        _PERIOD_OF_BETA,
        partial(_repeat_time, "loud", "area_prey_1"),
    ),
    Claim(
        "largest-patches",
        "The prey's patches are then largest at step 800 (Fig. 7; sine)",
        "800",
        "step of the largest mean area in the first period; 90% of the lattice is no pattern",
        about(800),
        _step_of_largest_area,
        needs_paper_scale=True,
    ),
)

REPRODUCTION = Reproduction(
    runs.studies,
    CLAIMS,
    FIGURES,
    caveat="The paper prints a cosine forcing, and our default is a sine. Claims that depend on "
    "it say which they use.",
)
