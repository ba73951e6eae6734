"""The runs behind the paper's figures."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.claims.declarations import Data, Study, study
from mesa_predprey.papers.reaction_diffusion import observe, theory
from mesa_predprey.papers.reaction_diffusion.variants import ScatteredModel, TiltedModel

DOMAINS = {0.5: "extinct", 2.0: "steady", 5.0: "spiral", 14.0: "lattice"}
STARTS = ("gradients", "radial", "patches", "random")
SPACINGS = (1.0, 0.5, 0.25)
_FIGURES = {"fig3": (0.3, 0.01), "fig11": (0.1, 0.01), "fig12": (1.0, 0.01), "fig13": (1.0, 0.03)}
DIAGRAMS: dict[str, dict[str, Any]] = {
    figure + suffix: {"alpha": alpha, "prey_diffusion": diffusion, "initial": start}
    for figure, (alpha, diffusion) in _FIGURES.items()
    for suffix, start in (("", "gradients"), ("-radial", "radial"))
}
SLOW = 0.003  # the prey's diffusivity, which the captions of Figs. 8 and 9 do not give
CORE_STEPS = (250, 1000, 3000)
WAVE_STEPS = (300, 1000, 3000)
RINGS_END = 650  # of the film that the classifier sees at T = 300
SHARES = (0.0005, 0.002, 0.01)  # of the cells, beside the 0.005 of initial="scattered"


def _cores(steps: int) -> dict[str, Any]:
    """The settings of Figs. 8 and 9, and what is measured in them."""
    return {
        "design": [{"alpha": 0.3, "beta": 8.0}, {"alpha": 0.5, "beta": 12.0}],
        "every": 1000,
        "measurements": {
            "tip": {"of": observe.starting_tip, "at": 0},
            "roughest": {"of": observe.roughest_cell, "at": CORE_STEPS[0]},
            "lattice_share": {"of": observe.lattice_share, "at": [500, 1000, 3000, steps]},
            "grain": {"of": observe.standing_grain, "at": {"from": 0, "every": 25}},
        },
        "snapshots": {"at": [*CORE_STEPS, steps], "replicates": 1},
    }


def studies(is_paper_scale: bool) -> dict[str, Study]:
    def square(paper: int, quick: int) -> dict[str, int]:
        return dict.fromkeys(("width", "height"), paper if is_paper_scale else quick)

    both = ["prey", "predators"]
    chaos: dict[str, Any] = {"amplification": observe.amplification}
    gammas = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
    betas = [0.5, 1.25, 2.0, 3.5, 5.0, 6.5, 8.0, 11.0, 14.0, 18.0]
    thin, side = (1, 64) if is_paper_scale else (2, 32)
    return {
        "domains": study(
            1.5,
            preset="fig4",
            parameters={"beta": list(DOMAINS)},
            measurements={"pattern": observe.pattern, "movement": observe.movement},
            snapshots={"fields": both, "at": [100, 600, 3000]},
        ),
        "starts": study(
            1.5,
            steps=3000,
            parameters={"beta": [5.0, 14.0], "initial": [*STARTS[1:], "jittered"]},
            measurements={"pattern": observe.pattern},
        ),
        "waves-mean": study(0.4, preset="fig6"),
        "ring-means": study(
            5 if is_paper_scale else 0.3,
            preset="fig7",
            steps=RINGS_END,
            parameters=square(512, 128),
        ),
        "waves": study(
            28 if is_paper_scale else 2,
            preset="fig7",
            steps=WAVE_STEPS[-1],
            parameters=square(512, 128) | {"initial": list(STARTS)},
            every=100,
            measurements={"pattern": {"of": observe.pattern, "at": list(WAVE_STEPS)}},
            snapshots={"fields": both, "at": [300, 310, 320, 330, *WAVE_STEPS[1:]]},
        ),
        "cores": study(30, steps=20_000, **_cores(20_000)),
        "slow-cores": study(
            15,
            model=TiltedModel,
            steps=10_000,
            parameters={"prey_diffusion": SLOW},
            replicates=6 if is_paper_scale else 1,
            **_cores(10_000),
        ),
        "chaos": study(3, preset="fig5-spirals", every=3000, measurements=chaos),
        "scattered-waves": study(
            8 if is_paper_scale else 2,
            preset="fig7-scattered",
            steps=WAVE_STEPS[-1],
            parameters=square(256, 128),
            replicates=16 if is_paper_scale else 3,
            measurements={
                "pattern": {"of": observe.pattern, "at": list(WAVE_STEPS)},
                "drift": {"of": observe.centre_drift, "at": WAVE_STEPS[0]},
            },
            snapshots={"fields": ["prey"], "at": [300, 400, 500, 1000, 3000], "replicates": 4},
        ),
        "scattered-shares": study(
            4 if is_paper_scale else 1,
            model=ScatteredModel,
            preset="fig7-scattered",
            steps=WAVE_STEPS[1],
            parameters=square(256, 128) | {"share": list(SHARES)},
            replicates=32 if is_paper_scale else 1,
            measurements={
                "pattern": {"of": observe.pattern, "at": list(WAVE_STEPS[:2])},
                "drift": {"of": observe.centre_drift, "at": WAVE_STEPS[0]},
            },
            snapshots={"fields": ["prey"], "at": [300, 400, 500, 1000], "replicates": 2},
        ),
        **{
            f"scattered-{name}": study(
                seconds if is_paper_scale else seconds / 4,
                preset=f"fig5-{name}",
                parameters=square(256, 128) | {"initial": "scattered", "boundary": "periodic"},
                replicates=seeds if is_paper_scale else 1,
                every=3000,
                measurements={"pattern": observe.pattern} | measurements,
                snapshots={"fields": ["prey"], "replicates": 1},
            )
            for name, seconds, seeds, measurements in (
                ("spirals", 13, 15, chaos),
                ("lattice", 6, 5, {"movement": observe.movement}),
            )
        },
        "refinement": study(
            25 if is_paper_scale else 4,
            preset="fig5-lattice",
            steps=10_000 if is_paper_scale else 3000,
            design=[
                {"dx": dx, "dt": min(0.05, 0.2 * dx**2)}
                | dict.fromkeys(("width", "height"), round(side / dx))
                for dx in SPACINGS
            ],
            every=500,
            measurements={"movement": {"of": observe.movement, "at": {"from": 500, "every": 500}}},
            snapshots=["prey"],
        ),
        **{
            name: study(
                1.3 if is_paper_scale else 0.3,
                steps=3000 // thin,
                parameters=setting
                | square(128, 64)
                | {"gamma": gammas[::thin], "beta": betas[::thin]},
                every=3000,
                measurements={"pattern": observe.pattern},
            )
            for name, setting in DIAGRAMS.items()
        },
    }


def diagram(data: Data, name: str) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The γ, β and label of each point of a phase diagram."""
    return data.last(name, "gamma"), data.last(name, "beta"), data.last(name, "pattern")


def share_of_domain_three(data: Data, name: str, label: str, from_gamma: float = 0) -> float:
    gammas, betas, labels = diagram(data, name)
    cycling = [theory.domain(b, g) == "III" for g, b in zip(gammas, betas, strict=True)]
    return float(np.mean(labels[cycling & (gammas >= from_gamma)] == label))


def without_diffusion(steps: NDArray[Any], given: dict[str, Any]) -> tuple[Any, Any]:
    rates = {key: given[key] for key in ("alpha", "beta", "gamma")}
    return theory.solve_ode(0.3, 0.5, steps, **rates)
