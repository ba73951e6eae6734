"""What Nagano and Maeda claim, and how each claim is judged. Its runs are deterministic."""

from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import brentq

from mesa_predprey.claims.declarations import (
    Claim,
    Criterion,
    Data,
    Reproduction,
    about,
    as_printed,
    at_least,
    at_most,
)
from mesa_predprey.claims.evidence import Measured, exact
from mesa_predprey.papers.reaction_diffusion import studies as runs
from mesa_predprey.papers.reaction_diffusion import theory
from mesa_predprey.papers.reaction_diffusion.figures import FIGURES

_ALL = Criterion(1, 1, "in every one")
_DOMINANT = at_least(0.5, "most of domain III")
_A_DOMAIN = at_least(0.05, "a domain, not a stray point")
_MORE = at_least(0.01, "more")
_FROZEN = at_most(0.01, "stable")
_MOVEMENT = "r.m.s. change of the prey in 50 steps, over their spread in space"


def _border(at: Any, low: float, high: float, data: Data) -> Measured:
    def growth(beta: float) -> float:
        return theory.eigenvalues(alpha=0.3, beta=beta, gamma=0.5, at=at).real.max()

    return exact(brentq(growth, low, high))


def _labelled(name: str, label: str, data: Data, **where: Any) -> Measured:
    found = data.last(name, "pattern", **where)
    return exact(np.mean(found == label)).noting(f"Found: {', '.join(found)}.")


def _is(key: str, statement: str, name: str, label: str, **where: Any) -> Claim:
    measure = partial(_labelled, name, label, **where)
    quantity = "share of runs that the classifier labels so"
    return Claim(key, statement, label, quantity, _ALL, measure, needs_paper_scale=name == "waves")


def _domain_unchanged(domain: str, label: str, data: Data) -> Measured:
    hits = []
    for name in runs.DIAGRAMS:
        for gamma, beta, found in zip(*runs.diagram(data, name), strict=True):
            # At a border the approach to rest is too slow to see in 3000 steps.
            if all(theory.domain(beta * factor, gamma) == domain for factor in (0.9, 1.1)):
                hits.append(found == label)
    return exact(np.mean(hits)).noting(f"{sum(hits)} of {len(hits)} points.")


def _off_fixed_point(data: Data) -> Measured:
    found = [data.last("domains", species, beta=2.0)[0] for species in ("prey", "predators")]
    return exact(np.abs(np.divide(found, theory.fixed_points(2.0, 0.5)[-1]) - 1).max())


def _swing_over_ode(name: str, data: Data, **where: Any) -> Measured:
    steps, predators = data.series(name, "predators", **where)
    _, plain = runs.without_diffusion(steps, data.parameters(name, **where))
    return exact(np.ptp(predators[0, -300:]) / np.ptp(plain[-300:]))


def _lattice_share(at: int, data: Data) -> Measured:
    steps, shares = data.series("crystals", "lattice_share", beta=8.0)
    return exact(shares[0, steps == at][0])


def _predators_delay(beta: float, data: Data) -> Measured:
    def halfway(species: str) -> float:
        steps, rough = data.series("crystals", f"rough_{species}", beta=beta)
        smooth = np.convolve(rough[0], np.ones(8) / 8, "valid")  # over several cycles
        return steps[4:][np.argmax(smooth >= smooth[-40:].mean() / 2)]

    prey, predators = halfway("prey"), halfway("predators")
    return exact(predators / prey - 1).noting(f"Steps {prey:.0f} and {predators:.0f}.")


def _share(name: str, label: Any, data: Data) -> Measured:
    return exact(runs.share_of_domain_three(data, name, label))


def _excess(label: str, name: str, other: str, data: Data) -> Measured:
    shares = [runs.share_of_domain_three(data, each, label) for each in (name, other)]
    return exact(shares[0] - shares[1]).noting("{:.0%} against {:.0%}.".format(*shares))


def _order_in_gamma(data: Data) -> Measured:
    gammas, betas, labels = runs.diagram(data, "fig3")
    gaps = [
        gammas[spirals].mean() - gammas[lattices].mean()
        for beta in np.unique(betas)
        if (spirals := (betas == beta) & (labels == "spiral")).any()
        and (lattices := (betas == beta) & (labels == "lattice")).any()
    ]
    return exact(np.mean(gaps) if gaps else np.nan)


def _in_diagram(
    key: str, says: str, expected: str, quantity: str, rule: Criterion, how: Any
) -> Claim:
    return Claim(key, says, expected, quantity, rule, how, needs_paper_scale=True)


def _pattern_at(step: int, data: Data) -> Measured:
    found = data.at("waves", "pattern", step, initial="radial")[0]
    return exact(found == "concentric").noting(f"Found: {found}.")


_SHARE = "share of domain III, from crossed gradients"
_DELAY = "how much later the predators' standing grain reaches half its final size"

CLAIMS = (
    Claim(
        "border-0",
        "Predators survive above β0 = γ / (1 − γ) (Fig. 1)",
        "1 at γ = 0.5",
        "β at which an eigenvalue of the state without predators turns positive",
        as_printed("1.0000"),
        partial(_border, (1.0, 0.0), 0.1, 2.0),
    ),
    Claim(
        "border-1",
        "Both species cycle above β1 = (1 + γ) / (1 − γ) (Figs. 1, 2, 14)",
        "3 at γ = 0.5",
        "β at which the eigenvalues of coexistence turn positive",
        as_printed("3.0000"),
        partial(_border, None, 1.5, 9.0),
    ),
    *(
        _in_diagram(
            f"domain-{domain}",
            f"Diffusion leaves domain {domain} unchanged (Figs. 3, 11 to 13)",
            label,
            "share of its points, of those over 10% from a border",
            at_least(0.95, "all but a few"),
            partial(_domain_unchanged, domain, label),
        )
        for domain, label in (("I", "extinct"), ("II", "steady"))
    ),
    *(
        _is(label, f"The pattern at β = {beta:g} (Figs. 4, 5)", "domains", label, beta=beta)
        for beta, label in runs.DOMAINS.items()
    ),
    Claim(
        "steady-means",
        "At β = 2 the mean densities settle at the fixed point (Fig. 4)",
        "U0 and V0",
        "largest relative departure",
        at_most(0.01, "within 1%"),
        _off_fixed_point,
    ),
    Claim(
        "frozen",
        "The lattice at β = 14 is stable (Figs. 4, 5), at dx = 1",
        "stable",
        _MOVEMENT,
        _FROZEN,
        lambda data: exact(data.last("domains", "movement", beta=14.0)[0]),
    ),
    _in_diagram(
        "frozen-refined",
        "It is a Turing pattern of Eq. 3, so it is stable at dx = 0.25 too",
        "stable",
        _MOVEMENT + ", at T = 10,000",
        _FROZEN,
        lambda data: exact(data.last("refinement", "movement", dx=0.25)[0]),
    ),
    _is(
        "any-uneven-start",
        "Any uneven start gives that lattice: here, predator patches (Fig. 5)",
        "starts",
        "lattice",
        beta=14.0,
        initial="patches",
    ),
    _is(
        "random-start",
        "A random start gives no pattern (Fig. 10)",
        "starts",
        "uniform oscillation",
        initial="random",
    ),
    Claim(
        "random-means",
        "Its mean densities are those without diffusion (Fig. 10)",
        "very similar",
        "the predators' swing over that of the ODE, at β = 5",
        about(1),
        partial(_swing_over_ode, "starts", beta=5.0, initial="random"),
    ),
    *(
        _in_diagram(
            key,
            f"{says} at β = 14, γ = 0.7 (Fig. 7), from our radial start",
            "concentric",
            f"1 if the classifier finds them on 512² at T = {step}",
            _ALL,
            partial(_pattern_at, step),
        )
        for key, says, step in (
            ("concentric", "Concentric waves appear", 300),
            ("concentric-lasting", "They last", 3000),
        )
    ),
    Claim(
        "concentric-means",
        "Their mean densities look like those without diffusion (Fig. 6)",
        "similar",
        "the predators' swing over that of the ODE, on 128² at T = 1000",
        about(1),
        partial(_swing_over_ode, "waves-mean"),
    ),
    Claim(
        "microlattices",
        "At β = 8 small lattices form among the spirals (Fig. 8)",
        "microlattices",
        "share of the area with a lattice at T = 1000",
        Criterion(0.001, 0.5, "some, but not most"),
        partial(_lattice_share, 1000),
    ),
    Claim(
        "crystallisation",
        "They spread over the whole field (Fig. 8)",
        "total crystallisation",
        "that share at T = 20,000",
        at_least(0.9, "total"),
        partial(_lattice_share, 20_000),
    ),
    Claim(
        "prey-first",
        "There the predators' lattice forms later than the prey's (Fig. 8)",
        "later",
        _DELAY,
        at_least(0.1, "over 10% later"),
        partial(_predators_delay, 8.0),
    ),
    Claim(
        "together",
        "At α = 0.5, β = 12 both form together (Fig. 9)",
        "simultaneously",
        _DELAY,
        Criterion(-0.1, 0.1, "within 10%"),
        partial(_predators_delay, 12.0),
    ),
    _in_diagram(
        "order",
        "As γ falls, spirals give way to lattices (Fig. 3)",
        "in that order",
        "mean γ of spirals less that of lattices, at equal β",
        _MORE,
        _order_in_gamma,
    ),
    _in_diagram(
        "domain-IIIa",
        "At the highest γ lies a domain of concentric waves (Fig. 3)",
        "domain IIIa",
        _SHARE,
        _A_DOMAIN,
        partial(_share, "fig3", "concentric"),
    ),
    _in_diagram(
        "fig11",
        "At α = 0.1 spirals dominate (Fig. 11)",
        "dominate",
        _SHARE,
        _DOMINANT,
        partial(_share, "fig11", "spiral"),
    ),
    *(
        _in_diagram(
            name,
            f"At α = 1, D = {d} concentric waves dominate (Fig. {name[3:]})",
            "dominate",
            _SHARE,
            _DOMINANT,
            partial(_share, name, "concentric"),
        )
        for name, d in (("fig12", 0.01), ("fig13", 0.03))
    ),
    # Added after the first results, which showed that a start with a spiral's tip keeps it.
    *(
        _in_diagram(
            f"{name}-radial",
            f"Fig. {name[3:]}'s concentric domain, with the even oscillation that rings fade into",
            expected,
            "share of domain III that is concentric or uniform, from a radial start",
            criterion,
            partial(_share, f"{name}-radial", runs.TIPLESS),
        )
        for name, expected, criterion in (
            ("fig3", "domain IIIa", _A_DOMAIN),
            ("fig12", "dominate", _DOMINANT),
            ("fig13", "dominate", _DOMINANT),
        )
    ),
    _in_diagram(
        "spirals-text",
        "Spirals spread as α rises (Section III; the captions say the opposite)",
        "more at α = 1 than at 0.1",
        "difference in their share of domain III",
        _MORE,
        partial(_excess, "spiral", "fig12", "fig11"),
    ),
    _in_diagram(
        "slower-prey",
        "Lattices spread as D falls (Figs. 12, 13)",
        "more at D = 0.01 than at 0.03",
        "difference in their share of domain III",
        _MORE,
        partial(_excess, "lattice", "fig12", "fig13"),
    ),
)

REPRODUCTION = Reproduction(
    runs.studies,
    CLAIMS,
    FIGURES,
    caveat="The paper gives no grid, boundary or start. Unless a claim says otherwise we use 128² "
    "cells of side 1, no-flux edges and crossed gradients, and look at T = 3000.",
)
