"""The kinds of row that several claims of Nagano and Maeda, or several readings, share."""

from functools import partial
from typing import Any

from mesa_predprey.claims.declarations import MOST_RUNS, Criterion, Row, about, at_least, at_most
from mesa_predprey.papers.reaction_diffusion import measures
from mesa_predprey.papers.reaction_diffusion import studies as runs

_ALL = Criterion(1, 1, "in every one")
_LABELLED = "share of runs that the classifier labels so"
_OF_DOMAIN = "share of domain III"


def label(key: str, statement: str, study: str, kind: str, **where: Any) -> Row:
    measure = partial(measures.labelled, study, kind, **where)
    return Row(key, statement, kind, _LABELLED, _ALL, measure, ("even oscillation", 0))


def usual_label(key: str, statement: str, study: str, kind: str, **where: Any) -> Row:
    """For a start that is random."""
    measure, wrong = partial(measures.seeds_labelled, study, kind, **where), ("even oscillation", 0)
    return Row(key, statement, kind, _LABELLED, MOST_RUNS, measure, wrong, needs_paper_scale=True)


def radial_rings(key: str, step: int) -> Row:
    row = label(key, f"On 512² at T = {step}", "waves", "concentric", initial="radial", step=step)
    return row._replace(needs_paper_scale=True)


def scattered_rings(key: str, step: int) -> Row:
    return usual_label(key, f"At T = {step}", "scattered-waves", "concentric", step=step)


def no_pattern(key: str, start: str) -> Row:
    row = label(key, "At β = 5 and 14", "starts", "uniform oscillation", initial=start)
    return row._replace(rejects=("a lattice at β = 14, which the noise seeds", 0.5))


def from_uneven_starts(key: str, beta: float) -> Row:
    return Row(
        key,
        f"At β = {beta:g}",
        f"always {runs.DOMAINS[beta]}",
        "share of three uneven starts that the classifier labels so",
        _ALL,
        partial(measures.from_uneven_starts, beta),
        ("a pattern that needs a spiral's tip in the start", 0.33),
    )


def frozen(key: str, statement: str, study: str, **where: Any) -> Row:
    return Row(
        key,
        statement,
        "stable",
        "r.m.s. change of the prey in 50 steps, over their spread in space",
        at_most(0.01, "stable"),
        partial(measures.last_value, study, "movement", **where),
        ("spots that waves sweep through", 1),
    )


def chaos(key: str, study: str) -> Row:
    return Row(
        key,
        "A tiny disturbance grows",
        "chaotic",
        "log₁₀ of its growth in 2000 steps, at β = 5",
        at_least(2, "a hundredfold"),
        partial(measures.last_value, study, "amplification"),
        ("a spiral that turns rigidly", 0),
    )


def swing(key: str, when: str, study: str, **where: Any) -> Row:
    return Row(
        key,
        "The means swing as far",
        "similar",
        f"the predators' swing over that of the ODE, {when}",
        about(1),
        partial(measures.swing_over_ode, study, **where),
        ("waves whose crests and troughs cancel in the mean", 0.1),
    )


def means_with_rings(suffix: str, when: str, study: str, why_open: str) -> list[Row]:
    period = Row(
        f"concentric-period{suffix}",
        "The period is another",
        "it differs",
        "percent by which it departs from that of a single cell",
        at_least(5, "more than the 5% that we call equal"),
        partial(measures.period_off_one_cell, study),
        ("a field that oscillates evenly", 0),
        why_open=why_open,
    )
    both = swing(f"concentric-means{suffix}", when, study), period
    return [row._replace(needs_paper_scale=True) for row in both]


def crystallisation(suffix: str, study: str, steps: int) -> list[Row]:
    return [
        Row(
            f"cores{suffix}",
            "The first lattice is in a core",
            "in the centres of spirals",
            "cells from the strongest standing grain at T = 250 to the spiral's starting tip",
            at_most(10, "within the core"),
            partial(measures.core_gap, study),
            ("a lattice that starts anywhere", 50),
        ),
        Row(
            f"microlattices{suffix}",
            "It is small at first",
            "microlattices",
            "share of the area with a lattice at T = 500",
            Criterion(0.001, 0.5, "some, but not most"),
            partial(measures.lattice_share, study, 500),
            ("a lattice that forms everywhere at once", 1),
        ),
        Row(
            f"crystallisation{suffix}",
            "It takes the whole field",
            "total crystallisation",
            f"that share at T = {steps:,}",
            at_least(0.9, "total"),
            partial(measures.lattice_share, study, steps),
            ("lattices that stay in the cores", 0.1),
        ),
    ]


def delays(suffix: str, study: str, *, is_share: bool) -> list[Row]:
    quantity = "how much later the predators' standing grain is half grown"
    return [
        Row(
            f"prey-first{suffix}",
            "At α = 0.3, β = 8",
            "later",
            quantity,
            at_least(0.1, "over 10% later"),
            partial(measures.predators_delay, study, 8.0, is_share),
            ("both together", 0),
        ),
        Row(
            f"together{suffix}",
            "At α = 0.5, β = 12",
            "simultaneously",
            quantity,
            Criterion(-0.1, 0.1, "within 10%"),
            partial(measures.predators_delay, study, 12.0, is_share),
            ("predators that are late at any α", 0.5),
            why_open="It is nearer to the bound than the 25 steps to which each time is known, so "
            "more runs cannot decide.",
        ),
    ]


def subdomains(suffix: str) -> list[Row]:
    return [
        Row(
            f"fig3{suffix}" if suffix else "domain-IIIa",
            "There is a domain of concentric waves",
            "domain IIIa",
            f"{_OF_DOMAIN} from γ = 0.7 up, where Fig. 7 lies, that the classifier labels so",
            at_least(0.05, "a domain, not a stray point"),
            partial(measures.share, f"fig3{suffix}", "concentric", from_gamma=0.7),
            ("even oscillation in its place", 0),
            needs_paper_scale=True,
        ),
        Row(
            f"order{suffix}",
            "All three come in that order",
            "one after another",
            "share of the values of β with a lattice at which they do",
            at_least(0.5, "at most of them"),
            partial(measures.order_in_gamma, f"fig3{suffix}"),
            ("only spirals and lattices", 0),
            needs_paper_scale=True,
        ),
    ]


def dominant(diagram: str, statement: str, kind: str) -> Row:
    return Row(
        diagram,
        statement,
        "they dominate",
        f"{_OF_DOMAIN} that the classifier labels {kind}",
        at_least(0.5, "most of domain III"),
        partial(measures.share, diagram, kind),
        ("three equal subdomains", 0.33),
        needs_paper_scale=True,
    )


def excess(key: str, where: str, kind: str, diagram: str, other: str) -> Row:
    return Row(
        key,
        f"There are more at {where}",
        "more",
        f"difference in their {_OF_DOMAIN}",
        at_least(0.01, "more"),
        partial(measures.excess, kind, diagram, other),
        ("a pattern that only the start decides", 0),
        needs_paper_scale=True,
    )
