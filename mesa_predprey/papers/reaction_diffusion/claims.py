"""What Nagano and Maeda claim, and how each claim is judged."""

from functools import partial

from mesa_predprey.claims.declarations import (
    AS_PRINTED,
    MOST_RUNS,
    PaperClaim,
    Reproduction,
    Row,
    as_printed,
    at_least,
    at_most,
    chosen,
    our_question,
)
from mesa_predprey.papers.reaction_diffusion import measures, rows
from mesa_predprey.papers.reaction_diffusion import studies as runs
from mesa_predprey.papers.reaction_diffusion.figures import FIGURES

_GRADIENTS = chosen("A start from crossed gradients, on cells of side 1.", tried=6)
_RADIAL = chosen("A start from a central bump of predators, whose symmetry favours rings.", tried=6)
_SCATTERED = chosen('A start with initial="scattered", on a periodic field of 256².', tried=18)
_ANY_SHARE = chosen("A scattered start on 0.05% to 1% of a periodic field of 256².", tried=18)
_SLOW = f"Crossed gradients, and D = {runs.SLOW}, which the caption does not give"
_BY_SIZE, _BY_SHARE = "the grain's size", "the grain's share of each field's variance"

CLAIMS = (
    PaperClaim(
        "borders",
        "Without diffusion, β0 and β1 part extinction, rest and cycles (Figs. 1, 2, 14)",
        {
            AS_PRINTED: [
                Row(
                    "border-0",
                    "Predators survive above β0 = γ / (1 − γ)",
                    "1 at γ = 0.5",
                    "β at which an eigenvalue of the state without predators turns positive",
                    as_printed("1.0000"),
                    partial(measures.border, (1.0, 0.0), 0.1, 2.0),
                    ("the appendix's misprint, 1 / (1 − γ)", 2),
                ),
                Row(
                    "border-1",
                    "Both species cycle above β1 = (1 + γ) / (1 − γ)",
                    "3 at γ = 0.5",
                    "β at which the eigenvalues of coexistence turn positive",
                    as_printed("3.0000"),
                    partial(measures.border, None, 1.5, 9.0),
                    ("cycles wherever predators survive", 1),
                ),
            ]
        },
    ),
    PaperClaim(
        "domains-unchanged",
        "Diffusion leaves domains I and II unchanged (Figs. 3 to 5, 11 to 13)",
        {
            AS_PRINTED: [
                *(
                    Row(
                        f"domain-{domain}",
                        f"Domain {domain}, from two starts",
                        label,
                        "share of its points, of those over 10% from a border",
                        at_least(0.95, "all but a few"),
                        partial(measures.domain_unchanged, domain, label),
                        ("a border that diffusion shifts", 0.8),
                        needs_paper_scale=True,
                    )
                    for domain, label in (("I", "extinct"), ("II", "steady"))
                ),
                rows.label("extinct", "At β = 0.5", "domains", "extinct", beta=0.5),
                rows.label("steady", "At β = 2", "domains", "steady", beta=2.0),
                Row(
                    "steady-means",
                    "There the means settle at the fixed point",
                    "U0 and V0",
                    "largest relative departure",
                    at_most(0.01, "within 1%"),
                    measures.off_fixed_point,
                    ("a stationary pattern with other means", 0.1),
                ),
            ]
        },
    ),
    PaperClaim(
        "spirals",
        "At β = 5 spirals form (Figs. 4, 5)",
        {
            _GRADIENTS: [rows.label("spiral", "The pattern", "domains", "spiral", beta=5.0)],
            _SCATTERED: [
                rows.usual_label("spiral-scattered", "The pattern", "scattered-spirals", "spiral")
            ],
        },
    ),
    PaperClaim(
        "chaos",
        "The spirals are chaotic (Section III)",
        {
            _GRADIENTS: [rows.chaos("chaos", "chaos")],
            _SCATTERED: [
                rows.chaos("chaos-scattered", "scattered-spirals")._replace(added_runs=(5, 15))
            ],
        },
    ),
    PaperClaim(
        "lattice",
        "At β = 14 a stable lattice forms (Figs. 4, 5)",
        {
            _GRADIENTS: [
                rows.label("lattice", "The pattern", "domains", "lattice", beta=14.0),
                rows.frozen("frozen", "It stands still", "domains", beta=14.0),
            ],
            _SCATTERED: [
                rows.usual_label(
                    "lattice-scattered", "The pattern", "scattered-lattice", "lattice"
                ),
                rows.frozen("frozen-scattered", "It stands still", "scattered-lattice"),
            ],
            our_question("The paper gives no cell size, and says nothing of finer grids."): [
                rows.frozen(
                    "frozen-refined", "It stands still at dx = 0.25 too", "refinement", dx=0.25
                )._replace(expected="nothing", needs_paper_scale=True)
            ],
        },
    ),
    PaperClaim(
        "any-uneven-start",
        "Any uneven start gives these patterns",
        {
            AS_PRINTED: [
                rows.from_uneven_starts("any-uneven-start-spirals", 5.0),
                rows.from_uneven_starts("any-uneven-start", 14.0),
            ]
        },
    ),
    PaperClaim(
        "random-start",
        "A random start gives no pattern, and the means of the ODE (Fig. 10)",
        {
            chosen("Each cell at random from 0 to twice the fixed point.", tried=2): [
                rows.no_pattern("jittered-start", "jittered")
            ],
            chosen("Each cell at random from 0 to 1.", tried=2): [
                rows.no_pattern("random-start", "random"),
                rows.swing("random-means", "at β = 5", "starts", beta=5.0, initial="random"),
            ],
        },
    ),
    PaperClaim(
        "concentric",
        "At β = 14, γ = 0.7 concentric waves appear (Fig. 7)",
        {
            _RADIAL: [rows.radial_rings("concentric", 300)],
            _SCATTERED: [rows.scattered_rings("concentric-scattered", 300)],
            _ANY_SHARE: [
                Row(
                    "concentric-shares",
                    "At T = 300",
                    "concentric",
                    "share of runs that the classifier labels so, for the best of starts on 0.05%, "
                    "0.2% and 1% of the cells",
                    MOST_RUNS,
                    measures.rings_at_best_share,
                    ("even oscillation", 0),
                    needs_paper_scale=True,
                )
            ],
        },
    ),
    PaperClaim(
        "concentric-lasting",
        "The concentric waves are a stable pattern (Section IV)",
        {
            _RADIAL: [rows.radial_rings("concentric-lasting", 3000)],
            _SCATTERED: [rows.scattered_rings("concentric-lasting-scattered", 3000)],
        },
    ),
    PaperClaim(
        "fixed-centres",
        "The centres of concentric waves are fixed (Fig. 7)",
        {
            _ANY_SHARE: [
                Row(
                    "fixed-centres",
                    "Waves are born where earlier ones were",
                    "fixed",
                    "cells from a wave's birth to the nearest earlier one, in the four cycles from "
                    "T = 300",
                    at_most(10, "a fifth of a wavelength"),
                    measures.centre_drift,
                    ("births anywhere", 50),
                    needs_paper_scale=True,
                )
            ]
        },
    ),
    PaperClaim(
        "concentric-means",
        "With concentric waves the means are as without diffusion, but for the period (Fig. 6)",
        {
            _RADIAL: rows.means_with_rings(
                "",
                "on 512² from T = 300 to 650",
                "ring-means",
                why_open="The means are nearly flat, with no clear cycle to time.",
            ),
            _ANY_SHARE: rows.means_with_rings(
                "-scattered",
                "in the runs with rings, from T = 300 to 650",
                "scattered-waves",
                why_open="Few runs have rings. More would not save this reading, whose swing "
                "differs.",
            ),
        },
    ),
    PaperClaim(
        "crystallisation",
        "Small lattices in the spirals' cores spread over the whole field (Fig. 8)",
        {
            _GRADIENTS: rows.crystallisation("", "cores", 20_000),
            chosen(f"{_SLOW}.", tried=2): rows.crystallisation("-slow", "slow-cores", 10_000),
        },
    ),
    PaperClaim(
        "prey-first",
        "The predators' lattice comes after the prey's at α = 0.3, and with it at 0.5 (Figs. 8, 9)",
        {
            chosen(f"{setting}; timed by {measure}.", tried=6): rows.delays(
                slow + share, study, is_share=bool(share)
            )
            for slow, study, setting in (
                ("", "cores", "Crossed gradients, and D = 0.01"),
                ("-slow", "slow-cores", _SLOW),
            )
            for share, measure in (("", _BY_SIZE), ("-share", _BY_SHARE))
        },
    ),
    PaperClaim(
        "subdomains",
        "As γ falls, concentric waves, spirals and lattices follow each other (Fig. 3)",
        {_GRADIENTS: rows.subdomains(""), _RADIAL: rows.subdomains("-radial")},
    ),
    PaperClaim(
        "spirals-dominate",
        "Spirals dominate at α = 0.1, and recede as α rises (Figs. 11, 12)",
        {
            chosen(
                "Crossed gradients. We follow the captions, as Section III has a slip: it says "
                "that spirals spread as α rises, but that a high α is the more stable.",
                tried=2,
            ): [
                rows.dominant("fig11", "At α = 0.1", "spiral"),
                rows.excess("spirals-text", "α = 0.1 than at 1", "spiral", "fig11", "fig12"),
            ],
            _RADIAL: [rows.dominant("fig11-radial", "At α = 0.1", "spiral")],
        },
    ),
    PaperClaim(
        "concentric-dominate",
        "At α = 1 concentric waves dominate (Figs. 12, 13)",
        {
            reading: [
                rows.dominant(figure + suffix, f"At D = {diffusion}", "concentric")
                for figure, diffusion in (("fig12", 0.01), ("fig13", 0.03))
            ]
            for reading, suffix in ((_GRADIENTS, ""), (_RADIAL, "-radial"))
        },
    ),
    PaperClaim(
        "slower-prey",
        "Lattices spread as D falls (Figs. 12, 13)",
        {
            _GRADIENTS: [
                rows.excess("slower-prey", "D = 0.01 than at 0.03", "lattice", "fig12", "fig13")
            ]
        },
    ),
)

REPRODUCTION = Reproduction(
    runs.studies,
    CLAIMS,
    FIGURES,
    summary="The stability analysis holds, and diffusion leaves extinction and rest alone. "
    "Spirals and the frozen lattice appear from suitable starts, but not from every "
    "uneven one, and the lattice stands still only on a coarse grid. Fig. 8's total "
    "crystallisation needs slower prey than the other figures have. We found concentric "
    "waves at the paper's values only as a transient, whose mean densities swing far less "
    "than in Fig. 6. No start gives its phase diagrams.",
    picture="scattered",
    caveat="The paper gives no grid, boundary or start, and its patterns depend on all three. "
    "Unless a row says otherwise we use 128² cells of side 1 with no-flux edges, and look at "
    "T = 3000.",
)
