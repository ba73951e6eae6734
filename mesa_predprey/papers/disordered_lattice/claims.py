"""What Dobramysl and Täuber claim, and how each claim is judged."""

from functools import partial

from mesa_predprey.claims.declarations import (
    AS_PRINTED,
    Criterion,
    PaperClaim,
    Reproduction,
    Row,
    about,
    at_least,
    at_most,
    chosen,
    our_question,
)
from mesa_predprey.papers.disordered_lattice import measures
from mesa_predprey.papers.disordered_lattice import studies as runs
from mesa_predprey.papers.disordered_lattice.figures import FIGURES

_GAIN = "percent more at spread 0.9 than at 0"
_FAINT = "The runs were added at the lower spread, whose cycles are faint."
_OTHER_RATES = {"prey_birth": "prey-birth", "predator_death": "predator-death"}


def _scale(pair: str, what: str, spread: float, value: float, wrong: float) -> Row:
    return Row(
        f"{pair}-scale-{spread:g}",
        f"{what} at spread {spread:g}",
        f"about {value:g}",
        "sites",
        about(value),
        lambda data: runs.scale_of(data, pair, spread),
        ("the paper's value for the other spread", wrong),
    )


def _as_printed(key: str, statement: str, *rows: Row) -> PaperClaim:
    return PaperClaim(key, statement, {AS_PRINTED: rows})


CLAIMS = (
    _as_printed(
        "gain",
        "Disorder in predation raises both densities by a quarter (Fig. 2a)",
        *(
            Row(
                f"{species}-gain",
                f"The {species} density rises",
                "by about 25%",
                _GAIN,
                about(25),
                partial(measures.gain, species),
                ("no gain", 0),
            )
            for species in ("prey", "predator")
        ),
    ),
    _as_printed(
        "alike",
        "The prey cycle like the predators, shifted in phase, and settle at the same density",
        Row(
            "phase-shift",
            "The cycles are shifted",
            "an overall phase shift",
            "the predators' lag over the period, in the first 100 steps at spread 0.9",
            Criterion(0.05, 0.45, "behind, and neither in step nor opposed"),
            measures.phase_shift,
            ("cycles in step", 0),
        ),
        Row(
            "equal-densities",
            "The densities are equal",
            "practically identical",
            "prey over predators at spread 0.9; any steady state with σ = μ must give 1",
            Criterion(0.98, 1.02, "within 2%"),
            measures.imbalance,
            ("a rule in which half of the kills make no predator", 2),
        ),
    ),
    _as_printed(
        "other-rates",
        "Disorder in the other two rates does little",
        *(
            Row(
                f"{key}-spread",
                f"Disorder in {rate} alone",
                "very little effect; a few percent",
                f"{_GAIN}, for the species that changes most",
                Criterion(-5, 5, "a few percent at most"),
                partial(measures.largest_side_effect, rate),
                ("the gain that predation gives", 25),
            )
            for rate, key in _OTHER_RATES.items()
        ),
    ),
    _as_printed(
        "other-rates-sign",
        "The little that it does is to raise both densities",
        *(
            Row(
                f"{key}-sign",
                f"Disorder in {rate} alone",
                "a minute increase",
                f"{_GAIN}, for the species that gains least",
                Criterion(0, 5, "an increase of a few percent"),
                partial(measures.lowest_side_effect, rate),
                ("a small loss", -1),
            )
            for rate, key in _OTHER_RATES.items()
        ),
    ),
    _as_printed(
        "mean-field",
        "The mean-field average overstates the gain (Fig. 2a)",
        Row(
            "mean-field",
            "Its gain is far larger",
            "grossly exaggerated",
            "its gain over the simulation's",
            at_least(2, "grossly"),
            measures.overstatement,
            ("a mean field that is right", 1),
        ),
    ),
    _as_printed(
        "fourier-peak",
        "Disorder triples the Fourier peak of the mean predator density (Fig. 1b)",
        Row(
            "fourier-peak",
            "The peak grows",
            "roughly threefold",
            "height at spread 0.9 over that at 0",
            about(3),
            measures.fourier_peak,
            ("a peak that grows only as the density does", 1.25),
            needs_paper_scale=True,
            added_runs=(50, 200),
            why_open=f"{_FAINT} The factor grows with the number of runs in the mean.",
        ),
    ),
    _as_printed(
        "relaxation",
        "Disorder shortens the relaxation time (Fig. 2b)",
        Row(
            "relaxation",
            "The time falls",
            "by a factor of about 2.5",
            "1 / Lorentzian width at spread 0.1 over that at 0.6",
            about(2.5),
            partial(measures.ratio_between, runs.relaxation_time, 0.1, 0.6),
            ("no change", 1),
            needs_paper_scale=True,
            added_runs=(50, 200),
            why_open=f"{_FAINT} We do not go on adding runs until a row passes.",
        ),
    ),
    _as_printed(
        "correlation-lengths",
        "Disorder shortens both correlation lengths (Fig. 2c)",
        _scale("predators", "The predators' length", 0.0, 3, wrong=2.1),
        _scale("predators", "The predators' length", 0.9, 2.1, wrong=3),
        _scale("prey", "The prey's length", 0.0, 2.5, wrong=1.4),
        _scale("prey", "The prey's length", 0.9, 1.4, wrong=2.5),
        *(
            Row(
                f"{pair}-shortening",
                f"The length of {pair} falls",
                f"by about {percent}%",
                "percent less at spread 0.9 than at 0",
                about(percent),
                partial(measures.shortening, pair),
                ("the other species' fall", other),
            )
            for pair, percent, other in (("predators", 30, 45), ("prey", 45, 30))
        ),
    ),
    _as_printed(
        "separation",
        "Disorder brings the two species closer together (Fig. 2c)",
        _scale("cross", "Their distance", 0.1, 3, wrong=1.7),
        _scale("cross", "Their distance", 0.4, 1.7, wrong=3),
    ),
    _as_printed(
        "refuges",
        "The patches of both species lie where predation is low",
        *(
            Row(
                f"refuges-{species}",
                f"The {species} are denser there",
                "in regions with low λ",
                "density where λ over 3 × 3 sites is below its mean, over that elsewhere",
                at_least(1.02, "more than the 2% that we call identical"),
                partial(measures.refuge_ratio, species),
                ("patches that lie anywhere", 1),
            )
            for species in ("prey", "predators")
        ),
    ),
    _as_printed(
        "front-acceleration",
        "Disorder speeds up the prey's front a little (Fig. 2d)",
        Row(
            "front-acceleration",
            "The front is faster",
            "by about 1%",
            "percent faster at spread 0.7 than at 0",
            Criterion(0.5, 1.5, "it rounds to 1"),
            measures.acceleration,
            ("no change", 0),
            needs_paper_scale=True,
            added_runs=(50, 350),
        ),
    ),
    PaperClaim(
        "square-root",
        "The predators' front speed follows a square root of λ (Fig. 3)",
        {
            chosen(
                "The fit must also beat a straight line, since a line too leaves under 5%.", tried=2
            ): [
                Row(
                    "square-root",
                    "v = c0 √(λ − c1) + c2 fits",
                    "reasonably well",
                    "r.m.s. residual, in percent of the speeds' range",
                    at_most(5, "reasonably well"),
                    measures.misfit_over_range,
                    ("a speed that peaks at a middling λ", 25),
                ),
                Row(
                    "square-root-over-line",
                    "It fits better than a line",
                    "a square root",
                    "its r.m.s. residual over that of a straight line",
                    at_most(0.5, "clearly better"),
                    measures.misfit_over_line,
                    ("a speed that is linear in λ", 1),
                ),
            ]
        },
    ),
    PaperClaim(
        "offset",
        "That fit has a positive offset (Fig. 3)",
        {
            AS_PRINTED: [
                Row(
                    "offset",
                    "The constant c2 is positive",
                    "c2 > 0",
                    "c2 of v = c0 √(λ − c1) + c2, for λ from 0.1 to 1. We infer this form from the "
                    "text, as the paper gives it only in its figure",
                    at_least(0, "positive"),
                    measures.fitted_offset,
                    ("a negative offset", -1),
                )
            ],
            our_question("The paper takes this bound as known, and does not test it."): [
                Row(
                    "speed-bound",
                    "The speed exceeds the mean-field bound √(λ − μ)",
                    "a known lower bound",
                    "smallest excess, in sites a step",
                    at_least(0, "positive"),
                    measures.above_bound,
                    ("a front that noise slows below the bound", -0.1),
                )
            ],
        },
    ),
)

REPRODUCTION = Reproduction(
    runs.studies,
    CLAIMS,
    FIGURES,
    summary="The main results hold as printed. Patchy predation raises both species by a quarter, "
    "shortens their correlation lengths, gathers them where predation is low, and speeds "
    "up the prey's front a little. It also raises the Fourier peak and shortens the "
    "relaxation, but our runs leave the size of both effects open. Two signs differ: "
    "disorder in the other rates slightly lowers the prey, and the fit to the front's "
    "speed has a negative offset.",
    picture="fig2",
    caveat="The letter leaves its update rule to another paper. Ours is that of the first author's "
    "later library, and was not picked for its results.",
)
