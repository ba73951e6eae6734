"""What Brigatti et al. claim, and how each claim is judged."""

from collections.abc import Callable
from functools import partial

from mesa_predprey.claims.declarations import (
    AS_PRINTED,
    MOST_RUNS,
    Criterion,
    Data,
    PaperClaim,
    Reproduction,
    Row,
    about,
    as_printed,
    at_least,
    at_most,
    chosen,
)
from mesa_predprey.claims.evidence import Measured, exact, mean_of
from mesa_predprey.papers.finite_range import measures, theory
from mesa_predprey.papers.finite_range import studies as runs
from mesa_predprey.papers.finite_range.figures import FIGURES

_OUR_ORDER = chosen(
    "Our update order: random draws, as many as there were animals at the step's start.", tried=5
)
_ONCE = chosen('One turn a phase for each starting animal: phase_draws="once".', tried=5)
_ON_THE_EDGE = "More runs would not help: it is nearer to the bound than our levels to each other."


def _with_our_order(key: str, statement: str, *rows: Row) -> PaperClaim:
    return PaperClaim(key, statement, {_OUR_ORDER: rows})


def _onset(dimensions: int, printed: tuple[str, str], other: tuple[float, float]) -> PaperClaim:
    def measure(part: str, data: Data) -> Measured:
        return exact(getattr(theory.onset(dimensions=dimensions), part))

    parts = {"wavenumber": "K = k L1", "threshold": "√(rm) L1² / D"}
    rows = [
        Row(
            f"onset-{dimensions}d-{part}",
            f"The {part}",
            digits,
            symbol,
            as_printed(digits),
            partial(measure, part),
            ("the value for the other dimension", wrong),
        )
        for (part, symbol), digits, wrong in zip(parts.items(), printed, other, strict=True)
    ]
    statement = f"Patterns set in where Eq. 4 says, in {dimensions}D"
    return PaperClaim(f"onset-{dimensions}d", statement, {AS_PRINTED: rows})


def _lasts(key: str, how: str, measure: Callable[[Data], Measured]) -> Row:
    statement, quantity = "Both species last for 600 steps", f"share of runs{how}"
    return Row(key, statement, "they do", quantity, MOST_RUNS, measure, ("prey that run away", 0))


def _six_peaks(key: str, measure: Callable[[Data], Measured]) -> Row:
    wrong = ("five or seven colonies", 0)
    return Row(key, "There are six at step 600", "6", "share of runs", MOST_RUNS, measure, wrong)


def _critical_diffusion(key: str, study: str) -> Row:
    return Row(
        key,
        "The critical diffusion",
        "D_c ≈ 3.7 × 10⁻⁴, or σ = 0.027",
        "D × 10⁴ at which half of the runs have q_M = 1.4",
        about(3.7),
        partial(measures.critical_diffusion, study),
        ("D taken as σ², not σ²/2", 2),
        needs_paper_scale=True,
        why_open=_ON_THE_EDGE,
    )


def _critical_range(key: str, study: str) -> Row:
    return Row(
        key,
        "The critical range",
        "L_c ≈ 0.014",
        "L1 at which half of the runs have q_M = 1.4",
        about(0.014),
        partial(measures.critical_range, study),
        ("D taken as σ², not σ²/2", 0.02),
        needs_paper_scale=True,
        why_open=_ON_THE_EDGE,
    )


def _extinction(key: str, study: str, sigma: float) -> Row:
    return Row(
        key,
        f"They die out at σ = {sigma:g}",
        "by a chance fluctuation",
        f"share of runs of 20 + 20 animals, within {runs.LIFETIME_STEPS} steps",
        MOST_RUNS,
        partial(measures.extinctions, study),
        ("cycles that last, as in the mean field", 0),
    )


def _wide_ranges(suffix: str, label: str) -> list[Row]:
    quantity = "share of the prey in the fullest half of the ring, at step 600"
    return [
        Row(
            f"whole-ring{suffix}",
            "There is none at L1 = 0.5",
            "homogeneous",
            quantity,
            at_most(0.6, "nearly even"),
            partial(measures.concentration, f"whole ring{label}"),
            ("one clump", 1),
            added_runs=None if suffix else (6, 30),
        ),
        Row(
            f"one-peak{suffix}",
            "There is one at L1 = 0.29, where 0.29 / L1 is 1",
            "concentrated in one region",
            quantity,
            at_least(0.75, "nearer to all than to half"),
            partial(measures.concentration, f"wide{label}"),
            ("an even ring, or two opposite colonies", 0.5),
        ),
    ]


CLAIMS = (
    _onset(1, ("1.82759", "12.5232"), (2.19535, 22.4228)),
    _onset(2, ("2.19535", "22.4228"), (1.82759, 12.5232)),
    PaperClaim(
        "ranges-drive",
        "Unequal ranges drive the instability, even with no diffusion (Eq. 2)",
        {
            AS_PRINTED: [
                Row(
                    "growth-unequal",
                    "A wave grows at D = 0 with L2 = 2 L1",
                    "Re λ > 0",
                    "largest growth rate of Eq. 2",
                    at_least(1e-6, "positive"),
                    partial(measures.growth_without_diffusion, 0.1),
                    ("a Turing instability, which needs diffusion", 0),
                ),
                Row(
                    "growth-equal",
                    "None grows with L2 = L1",
                    "L1 ≠ L2 is necessary",
                    "largest growth rate of Eq. 2",
                    at_most(1e-6, "not positive"),
                    partial(measures.growth_without_diffusion, 0.05),
                    ("growth from any finite range", 0.1),
                ),
            ]
        },
    ),
    PaperClaim(
        "lasting-cycles",
        "With equal ranges both species cycle on, erratically (Fig. 2, top)",
        {
            AS_PRINTED: [
                _lasts(
                    "update-order-recounted",
                    ", with as many draws in each phase as there then are animals",
                    partial(measures.lasts, "orders", order="recounted"),
                )
            ],
            _OUR_ORDER: [
                _lasts("update-order", "", measures.lasts_with_our_order),
                Row(
                    "erratic",
                    "The cycles are erratic",
                    "irregular oscillations",
                    "standard deviation of a cycle's swing, over its mean",
                    at_least(0.2, "irregular"),
                    measures.irregularity,
                    ("the even cycles of Lotka and Volterra", 0),
                ),
            ],
        },
    ),
    _with_our_order(
        "period",
        "The period depends only on r and m, as for Lotka and Volterra",
        Row(
            "period",
            "It is theirs",
            "consonant with 2π / √(rm)",
            "period over that, for the worst of four settings",
            about(1),
            measures.against_lotka_volterra,
            ("a period of 2π / r", 0.5),
        ),
        Row(
            "period-alone",
            "It depends on nothing else",
            "no other dependence",
            "period with twice the ranges and a quarter of the animals, over that of Fig. 2",
            Criterion(0.95, 1.05, "within 5%"),
            measures.period_at_other_scales,
            ("a period in proportion to the range", 2),
        ),
    ),
    _with_our_order(
        "irregularity",
        "Clustering makes the cycles more irregular (Fig. 2)",
        Row(
            "irregularity",
            "They are less regular in colonies",
            "more irregular",
            "share of the variance of log prey that is over 20% from the main frequency, from step "
            "200: bottom of Fig. 2 less top",
            at_least(0.05, "clearly more"),
            measures.added_irregularity,
            ("cycles that are equally regular", 0),
            added_runs=(10, 30),
        ),
    ),
    _with_our_order(
        "no-pattern",
        "Equal ranges give no pattern (Fig. 3, top)",
        Row(
            "no-pattern",
            "The ring is uniform",
            "q_M ≈ 1.4",
            "q_M",
            about(1.4),
            lambda data: mean_of(runs.q_max(data, "equal-ranges")),
            ("the three colonies of unequal ranges", 3),
        ),
    ),
    PaperClaim(
        "six-peaks",
        "Unequal ranges give six colonies (Fig. 3, bottom)",
        {
            _OUR_ORDER: [_six_peaks("six-peaks", partial(measures.six_peaks, "colonies"))],
            _ONCE: [
                _six_peaks(
                    "six-peaks-once", partial(measures.six_peaks, "once-rings", label="colonies")
                ),
                _lasts(
                    "update-order-once", " with equal ranges", partial(measures.lasts, "once-rings")
                ),
            ],
        },
    ),
    _with_our_order(
        "equal-peaks",
        "Both species have the same number of colonies",
        Row(
            "equal-peaks",
            "The numbers are equal",
            "generally equal",
            "share of runs",
            MOST_RUNS,
            measures.equal_peaks,
            ("a spacing for each species from its own range", 0),
        ),
    ),
    PaperClaim(
        "one-peak",
        "A range of the whole ring gives no peak, and a shorter one gives one",
        {
            chosen("Our update order, and 10,000 animals of each species.", tried=2): _wide_ranges(
                "", ""
            ),
            chosen("Our update order, and the 40,000 of Fig. 2.", tried=2): _wide_ranges(
                "-40000", ", 40,000"
            ),
        },
    ),
    _with_our_order(
        "stationary",
        "The patterns stand still",
        Row(
            "stationary",
            "The colonies stay in place",
            "stationary",
            "correlation of the prey's profiles at steps 400 and 600, at L1 = 0.025",
            at_least(0.5, "moved by under a sixth of their spacing"),
            measures.standstill,
            ("colonies that travel, or come and go", 0),
        ),
    ),
    _with_our_order(
        "merging",
        "At a high density the colonies can merge",
        Row(
            "merging",
            "The gaps between them close",
            "the colonies merge",
            "share of the ring under a tenth of the prey's mean density, with 160,000 animals of "
            "each species over that with 10,000; the settings are ours",
            at_most(0.5, "by half or more"),
            measures.gaps_when_dense,
            ("gaps that do not depend on the density", 1),
            needs_paper_scale=True,
        ),
        Row(
            "merging-ordered",
            "They stay in order",
            "still modulated",
            "amplitude of the prey's strongest wave over their mean, with 160,000 animals",
            at_least(0.2, "far above chance's 0.01"),
            measures.order_when_dense,
            ("gaps that close because the ring is uniform", 0.01),
        ),
    ),
    PaperClaim(
        "critical-diffusion",
        "Patterns end above a critical diffusion (Fig. 4, top)",
        {
            _OUR_ORDER: [_critical_diffusion("critical-diffusion", "sigma")],
            _ONCE: [_critical_diffusion("critical-diffusion-once", "once-sigma")],
        },
    ),
    PaperClaim(
        "critical-range",
        "Patterns end below a critical range (Fig. 4, bottom)",
        {
            _OUR_ORDER: [_critical_range("critical-range", "range")],
            _ONCE: [_critical_range("critical-range-once", "once-range")],
        },
    ),
    _with_our_order(
        "peak-count",
        "The number of colonies is inverse to the range (Fig. 4, bottom)",
        Row(
            "peak-count",
            "Their number",
            "n ≈ 0.29 / L1",
            "q_M L1, over the runs with a pattern",
            about(0.29),
            measures.peaks_times_range,
            ("colonies one feeding range apart", 0.5),
        ),
    ),
    _with_our_order(
        "hexagons",
        "In 2D the clusters can lie on a hexagonal lattice",
        Row(
            "hexagons",
            "They are ordered",
            "fluctuating, hexagonal",
            "bond order ψ6 of the prey's clusters; the settings are ours",
            at_least(0.685, "nearer to a lattice's 1 than to chance's 0.37"),
            lambda data: mean_of(data.last("torus", "order")),
            ("clusters at random", 0.37),
            needs_paper_scale=True,
            added_runs=(5, 40),
        ),
    ),
    PaperClaim(
        "extinction",
        "In small populations the predators die out",
        {
            _OUR_ORDER: [_extinction("extinction-unmixed", "small-unmixed", 0.004)],
            chosen("Our update order, and jumps so long that the ring is well mixed.", tried=2): [
                _extinction("extinction", "small", 0.2)
            ],
        },
    ),
    _with_our_order(
        "spikes",
        "Weak diffusion gives disordered spikes, even with equal ranges",
        Row(
            "spikes",
            "The prey clump",
            "spikes",
            "variance over mean of the prey in 128 bins, at σ = 0.0001",
            at_least(5, "random placing gives 1"),
            measures.spikes,
            ("prey placed at random", 1),
        ),
    ),
)

REPRODUCTION = Reproduction(
    runs.studies,
    CLAIMS,
    FIGURES,
    summary="The theory is right to every printed digit. The simulation depends on an update "
    "order that the paper leaves open, and on the plainest reading the prey run away. "
    "With an order that lasts, the cycles, the six colonies and their spacing all appear, "
    "but patterns end about a fifth sooner than the paper says. If each animal has "
    "exactly one turn a phase, both thresholds are the paper's. We do not find "
    "that colonies make the cycles more irregular, or that they merge when dense.",
    picture="fig4",
    caveat="Read plainly, the paper's update order lets the prey run away. We picked ours because "
    "it lasts and keeps the pattern, so every simulated claim rests on a choice.",
)
