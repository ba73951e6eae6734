"""What Fiasconaro et al. claim, and how each claim is judged."""

from functools import partial
from typing import Any

from mesa_predprey.claims.declarations import (
    AS_PRINTED,
    MOST_RUNS,
    Criterion,
    PaperClaim,
    Reproduction,
    Row,
    about,
    at_least,
    at_most,
    chosen,
)
from mesa_predprey.papers.noisy_map import measures
from mesa_predprey.papers.noisy_map import studies as runs
from mesa_predprey.papers.noisy_map.figures import FIGURES
from mesa_predprey.papers.noisy_map.measures import STRONG
from mesa_predprey.papers.noisy_map.studies import PERIOD, PHASES

_FORCINGS = {
    "cosine": AS_PRINTED,
    "sine": chosen("A sine in place of the printed cosine.", tried=2),
}
_FAINT = {"cosine": "faint-cosine", "sine": "faint"}
_ROUNDED = chosen("Densities stored in 32 bits, with arithmetic in 64: storage_bits=32.", tried=3)
_AREAS = {
    ("cosine", "literal"): AS_PRINTED,
    ("sine", "literal"): _FORCINGS["sine"],
    ("sine", "whole"): chosen("A sine, and the whole lattice is no pattern.", tried=7),
    ("sine", "nearly"): chosen("A sine, and 90% of the lattice or more is no pattern.", tried=7),
    ("sine", "range"): chosen(
        "A sine, and a pattern lies above min + ¾ (max − min) and joins at corners too.", tried=7
    ),
}
_LEVEL = "The area is level up to 1e-5, so there is no maximum for more runs to find."
_RISES = at_least(1.2, "over 20% more")
_RISE = "largest mean area of the prey at a middling noise, over the larger of those at the ends"


def _period(key: str, of: str, study: str, column: str, **where: Any) -> Row:
    return Row(
        key,
        "It has the period of β",
        "2000 steps",
        f"repeat time of {of}",
        Criterion(0.95 * PERIOD, 1.05 * PERIOD, "within 5%"),
        partial(measures.repeat_time, study, column, **where),
        ("twice in each period", PERIOD / 2),
    )


def _correlated(key: str, study: str, epsilon: float, phase: str) -> Row:
    return Row(
        key,
        "They stay strongly correlated",
        "after a transient",
        f"share of steps 2000 to 6000 with r12 > {STRONG}",
        at_least(0.95, "all the time"),
        partial(measures.share_of_time, study, 1, epsilon, phase),
        ("exclusion whenever β is above 1", 0.6),
    )


def _excluding(name: str, study: str, phase: str) -> list[Row]:
    return [
        Row(
            f"exclusion-{name}",
            "Exclusion prevails",
            "prevalent, but not constant",
            f"share of steps 2000 to 6000 with r12 < −{STRONG}",
            Criterion(0.5, 0.95, "most of the time, not all"),
            partial(measures.share_of_time, study, -1, 0.1, phase),
            ("exclusion for good", 1),
        ),
        _period(
            _key("noiseless-period", name), "r12", study, "r12", epsilon=0.1, phase=PHASES[phase]
        ),
    ]


def _key(stem: str, *variant: str) -> str:
    """The rows of the default sine, and of its first reading of area, have the plain keys."""
    return "-".join([stem, *(part for part in variant if part not in ("sine", "whole"))])


def _alternating(phase: str) -> list[Row]:
    return [
        Row(
            _key("alternation-swing", phase),
            "r12 swings between both extremes",
            "coexistence and exclusion in turn",
            "the lesser of its highest value and minus its lowest, from step 2000",
            at_least(STRONG, "strong both ways"),
            partial(measures.swing, _FAINT[phase]),
            ("prey that stay correlated, as without noise", -1),
        ),
        _period(_key("alternation-period", phase), "r12", _FAINT[phase], "r12"),
    ]


def _timing(phase: str) -> Row:
    return Row(
        f"alternation-{phase}",
        "r12 at those steps",
        "−1, −1, +1 and +1",
        "largest departure from that",
        at_most(0.05, "it rounds to ±1.0"),
        partial(measures.timing, _FAINT[phase]),
        ("an alternation that is a quarter period off", 2),
    )


def _peaks(phase: str, reading: str) -> list[Row]:
    places = [
        Row(
            _key(f"{name}-peak", phase, reading),
            f"The {name} area's maximum",
            f"at q = 1e{power}",
            "log₁₀ q of the largest mean area",
            Criterion(power - 0.5, power + 0.5, "the same decade"),
            partial(measures.best_noise, field, phase, reading),
            ("a maximum one decade lower", power - 1),
            needs_paper_scale=True,
            added_runs=(200, 800) if (name, reading) == ("prey", "range") else None,
            why_open=_LEVEL if phase == "cosine" else "",
        )
        for name, field, power in (("prey", "prey_1", -9), ("predator", "predators", -8))
    ]
    rise = Row(
        _key("rise", phase, reading),
        "There is a maximum",
        "nonmonotonic",
        _RISE,
        _RISES,
        partial(measures.rise, phase, reading),
        ("an area that only falls", 1),
    )
    return [rise, *places]


def _earlier(phase: str, reading: str) -> list[Row]:
    return [
        Row(
            _key("earlier-rise", phase, reading),
            "There is a maximum at each",
            "the same behaviour",
            f"{_RISE}; the least of the three",
            _RISES,
            partial(measures.earlier_rise, phase, reading),
            ("an area that only falls", 1),
        ),
        Row(
            _key("earlier-peaks", phase, reading),
            "It is at the same noise",
            "at q = 1e-9",
            "decades from that to the prey's maximum; the most of the three",
            at_most(0.5, "the same decade"),
            partial(measures.earlier_peaks, phase, reading),
            ("a maximum that moves with time", 1),
            needs_paper_scale=True,
        ),
    ]


def _emerging(phase: str) -> list[Row]:
    return [
        Row(
            _key("too-faint", phase),
            "At 1e-11 the lattice is almost homogeneous",
            "no structure",
            "share of runs in which every site has over ¾ of the prey's maximum",
            MOST_RUNS,
            partial(measures.homogeneous, phase),
            ("patterns at any noise", 0),
        ),
        Row(
            _key("emerging", phase),
            "At 1e-9 it has patterns",
            "a spatial structure",
            "share of runs with a mean pattern area from 5 sites to 90% of the lattice",
            MOST_RUNS,
            partial(measures.patterned, phase),
            ("a lattice that is still homogeneous", 0),
        ),
        Row(
            _key("too-loud", phase),
            "At 1e-2 it is only randomly uneven",
            "no pattern",
            "mean pattern area of the prey, in sites",
            at_most(measures.NO_PATTERN, "no more than a site and its neighbours"),
            partial(measures.loudest_area, phase),
            ("patterns that survive the noise", 30),
        ),
    ]


def _periodic_area(phase: str) -> list[Row]:
    study = "loud" if phase == "sine" else "seasons"
    of, where = "the prey's area at 1e-4", {"noise": 1e-4, "phase": PHASES[phase]}
    return [
        _period(_key("area-period", phase), of, study, "area_prey_1", **where),
        Row(
            _key("area-periodic-above", phase),
            "It repeats at every louder noise",
            "for q above 1e-7",
            "correlation of the log of the prey's mean area with itself a period later; the least "
            "at 1e-6, 1e-4 and 1e-2",
            at_least(0.5, "more alike than not"),
            partial(measures.periodicity, phase),
            ("an area that loud noise keeps constant", 0),
        ),
    ]


def _largest_patches(key: str, phase: str, reading: str, added_runs: tuple[int, int] | None) -> Row:
    return Row(
        key,
        "The step of the largest patches",
        "800",
        "step of the prey's largest mean area in the first period",
        about(800),
        partial(measures.step_of_largest_area, phase, reading),
        ("patches that are largest when β is", 500),
        needs_paper_scale=True,
        added_runs=added_runs,
    )


CLAIMS = (
    PaperClaim(
        "constant-exclusion",
        "With a constant β = 1.1 the prey exclude each other (Fig. 1)",
        {
            AS_PRINTED: [
                Row(
                    "constant-exclusion",
                    "They are anticorrelated",
                    "strongly",
                    "mean r12 from step 500",
                    at_most(-STRONG, "strong"),
                    partial(measures.with_constant_beta, "r12", 0.1),
                    ("prey that mix at random", 0),
                )
            ]
        },
    ),
    PaperClaim(
        "constant-coexistence",
        "With a constant β = 0.9 they coexist, and the predators avoid them a little",
        {
            AS_PRINTED: [
                Row(
                    "constant-coexistence",
                    "The prey are correlated",
                    "strongly",
                    "mean r12 from step 500",
                    at_least(STRONG, "strong"),
                    partial(measures.with_constant_beta, "r12", -0.1),
                    ("prey that cycle out of step", 0),
                ),
                Row(
                    "constant-predators",
                    "The predators are anticorrelated with them",
                    "lightly",
                    "mean r123 from step 500",
                    Criterion(-0.5, 0, "light"),
                    partial(measures.with_constant_beta, "r123", -0.1),
                    ("predators that sit on the prey", 0.5),
                ),
            ]
        },
    ),
    *(
        PaperClaim(
            name,
            f"Without noise, at ε = {epsilon:g}, the prey end up correlated (Fig. 2)",
            {
                **{
                    reading: [_correlated(f"{name}-{phase}", "noiseless", epsilon, phase)]
                    for phase, reading in _FORCINGS.items()
                },
                _ROUNDED: [_correlated(f"{name}-32-bit", "rounded", epsilon, "cosine")],
            },
        )
        for name, epsilon in (("coexistence", -0.1), ("critical", 0.0))
    ),
    PaperClaim(
        "exclusion",
        "Without noise, at ε = 0.1, coexistence and exclusion alternate (Fig. 2)",
        {
            **{r: _excluding(phase, "noiseless", phase) for phase, r in _FORCINGS.items()},
            _ROUNDED: _excluding("32-bit", "rounded", "cosine"),
        },
    ),
    PaperClaim(
        "alternation",
        "At ε = −0.1, noise of 1e-9 is enough to make them alternate (Fig. 3)",
        {reading: _alternating(phase) for phase, reading in _FORCINGS.items()},
    ),
    PaperClaim(
        "timing",
        "The prey then exclude each other at steps 600 and 800, and coexist at 1200 and 1400",
        {reading: [_timing(phase)] for phase, reading in _FORCINGS.items()},
    ),
    PaperClaim(
        "area-peak",
        "At step 1400 the pattern area peaks at a middling noise (Fig. 4)",
        {reading: _peaks(*setting) for setting, reading in _AREAS.items()},
    ),
    PaperClaim(
        "area-peak-earlier",
        "It does the same at steps 600, 800 and 1200",
        {_AREAS[each]: _earlier(*each) for each in (("cosine", "literal"), ("sine", "range"))},
    ),
    PaperClaim(
        "emergence",
        "As the noise grows, patterns emerge and are lost again (Fig. 5)",
        {reading: _emerging(phase) for phase, reading in _FORCINGS.items()},
    ),
    PaperClaim(
        "area-period",
        "With noise above 1e-7 the pattern area is periodic in time (Fig. 6)",
        {reading: _periodic_area(phase) for phase, reading in _FORCINGS.items()},
    ),
    PaperClaim(
        "largest-patches",
        "With noise of 1e-4 the prey's patches are largest at step 800 (Fig. 7)",
        {
            _AREAS[phase, reading]: [_largest_patches(key, phase, reading, added_runs)]
            for key, phase, reading, added_runs in (
                ("largest-patches-cosine", "cosine", "literal", None),
                ("largest-patches", "sine", "nearly", (200, 600)),
                ("largest-patches-range", "sine", "range", (400, 1000)),
            )
        },
    ),
)

REPRODUCTION = Reproduction(
    runs.studies,
    CLAIMS,
    FIGURES,
    summary="As printed, very faint noise does make the two prey alternate between exclusion and "
    "coexistence. The steps that the paper names come out only with a sine in place of "
    "its cosine. By its own definition, the pattern area has no maximum at a middling "
    "noise; with the sine and another threshold it has one. The lasting coexistence at ε "
    "= 0 appears when densities are stored in 32 bits, so it may be an effect of "
    "rounding.",
    picture="fig4",
    caveat="“As printed” is the paper's cosine and its definition of a pattern, in 64 bits. Every "
    "reading clips negative densities at zero, as they would otherwise overflow.",
)
