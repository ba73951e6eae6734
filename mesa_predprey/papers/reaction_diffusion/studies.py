"""The runs behind the paper's figures, and what is measured in them."""

import copy
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter, uniform_filter

from mesa_predprey import analysis
from mesa_predprey.claims.declarations import Data, Study, study
from mesa_predprey.papers.reaction_diffusion import theory

DOMAINS = {0.5: "extinct", 2.0: "steady", 5.0: "spiral", 14.0: "lattice"}
STARTS = ("gradients", "radial", "patches", "random")
SPACINGS = (1.0, 0.5, 0.25)
_FIGURES = {"fig3": (0.3, 0.01), "fig11": (0.1, 0.01), "fig12": (1.0, 0.01), "fig13": (1.0, 0.03)}
DIAGRAMS: dict[str, dict[str, Any]] = {
    figure + suffix: {"alpha": alpha, "prey_diffusion": diffusion, "initial": start}
    for figure, (alpha, diffusion) in _FIGURES.items()
    for suffix, start in (("", "gradients"), ("-radial", "radial"))
}
TIPLESS = ("concentric", "uniform oscillation")  # what concentric waves are, or fade into
WAVE_STEPS = (300, 1000, 3000)

_FRAMES, _FRAMES_PER_CYCLE = 64, 16


def _film(model: Any) -> tuple[NDArray[Any], NDArray[Any]] | None:
    """The next four cycles of both fields, or None if they diverge."""
    cell = type(model)(**{**model.parameters, "width": 1, "height": 1, "initial": "uniform"})
    cell.run(1500)
    cycle = analysis.period(cell.datacollector.model_vars["predators"]) if cell.running else None
    stride = max(1, round(cycle.value / _FRAMES_PER_CYCLE)) if cycle and cycle.ok else 4
    ahead, frames = copy.deepcopy(model), []
    for _ in range(_FRAMES):
        ahead.run(stride)
        frames.append(ahead.densities.copy())
    return (np.array(frames)[:, 0], np.array(frames)[:, 1]) if ahead.running else None


def _pattern(model: Any) -> str:
    film = _film(model)
    return "diverged" if film is None else analysis.classify_pattern(*film).label


def _grain(field: NDArray[Any]) -> NDArray[Any]:
    """What varies from one cell to the next. Waves are far smoother than the lattice."""
    return field - uniform_filter(field, 3, mode="nearest")


def _roughness(species: str, model: Any) -> float:
    """The size of the grain that is still in place 25 steps later, as a wave's front is not."""
    ahead = copy.deepcopy(model)
    ahead.run(25)
    now, later = (_grain(_grain(each.fields[species])) for each in (model, ahead))
    return float(np.sqrt(max(np.mean(now * later), 0)))


def _lattice_share(model: Any) -> float:
    """The share of the area in which the prey's grain outlasts the waves."""
    film = _film(model)
    if film is None:
        return np.nan
    return float(maximum_filter(np.abs(_grain(film[0].mean(axis=0))) > 0.05, 5).mean())


def _movement(model: Any) -> float:
    """The prey's r.m.s. change in the next 50 steps, over their spread in space."""
    ahead = copy.deepcopy(model)
    ahead.run(50)
    prey = model.fields["prey"]
    return float(np.sqrt(np.mean((ahead.fields["prey"] - prey) ** 2)) / (prey.std() or np.nan))


def studies(is_paper_scale: bool) -> dict[str, Study]:
    def square(paper: int, quick: int) -> dict[str, int]:
        return dict.fromkeys(("width", "height"), paper if is_paper_scale else quick)

    both = ["prey", "predators"]
    gammas = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
    betas = [0.5, 1.25, 2.0, 3.5, 5.0, 6.5, 8.0, 11.0, 14.0, 18.0]
    thin, side = (1, 64) if is_paper_scale else (2, 32)
    return {
        "domains": study(
            1.5,
            preset="fig4",
            parameters={"beta": list(DOMAINS)},
            measurements={"pattern": _pattern, "movement": _movement},
            snapshots={"fields": both, "at": [100, 600, 3000]},
        ),
        "starts": study(
            1.5,
            steps=3000,
            parameters={"beta": [5.0, 14.0], "initial": [*STARTS[1:], "jittered"]},
            measurements={"pattern": _pattern},
        ),
        "waves-mean": study(0.4, preset="fig6"),
        "waves": study(
            28 if is_paper_scale else 2,
            preset="fig7",
            steps=WAVE_STEPS[-1],
            parameters=square(512, 128) | {"initial": list(STARTS)},
            every=100,
            measurements={"pattern": {"of": _pattern, "at": list(WAVE_STEPS)}},
            snapshots={"fields": both, "at": [300, 310, 320, 330, *WAVE_STEPS[1:]]},
        ),
        "crystals": study(
            20,
            steps=20_000,
            design=[{"alpha": 0.3, "beta": 8.0}, {"alpha": 0.5, "beta": 12.0}],
            every=1000,
            measurements={
                "pattern": {"of": _pattern, "at": 1000},
                "lattice_share": {"of": _lattice_share, "at": {"from": 1000, "every": 1000}},
                **{
                    f"rough_{s}": {"of": partial(_roughness, s), "at": {"from": 0, "every": 25}}
                    for s in both
                },
            },
            snapshots={"fields": both, "at": [500, 1000, 3000, 20_000]},
        ),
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
            measurements={"movement": {"of": _movement, "at": {"from": 500, "every": 500}}},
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
                measurements={"pattern": _pattern},
            )
            for name, setting in DIAGRAMS.items()
        },
    }


def diagram(data: Data, name: str) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The γ, β and label of each point of a phase diagram."""
    return data.last(name, "gamma"), data.last(name, "beta"), data.last(name, "pattern")


def share_of_domain_three(data: Data, name: str, label: str | tuple[str, ...]) -> float:
    gammas, betas, labels = diagram(data, name)
    cycling = [theory.domain(b, g) == "III" for g, b in zip(gammas, betas, strict=True)]
    return float(np.mean(np.isin(labels[cycling], label)))


def without_diffusion(steps: NDArray[Any], given: dict[str, Any]) -> tuple[Any, Any]:
    rates = {key: given[key] for key in ("alpha", "beta", "gamma")}
    return theory.solve_ode(0.3, 0.5, steps, **rates)
