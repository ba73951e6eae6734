"""What the runs and the theory say about each claim of Nagano and Maeda."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from mesa_predprey import analysis
from mesa_predprey.claims.declarations import Data
from mesa_predprey.claims.evidence import Measured, exact, mean_of, over_runs, share_of
from mesa_predprey.papers.reaction_diffusion import observe, theory
from mesa_predprey.papers.reaction_diffusion import studies as runs
from mesa_predprey.papers.reaction_diffusion.model import ReactionDiffusionModel

_RINGS = slice(runs.WAVE_STEPS[0], runs.RINGS_END)
_SCATTERED = ("scattered-waves", "scattered-shares")


def border(at: Any, low: float, high: float, data: Data) -> Measured:
    def growth(beta: float) -> float:
        return theory.eigenvalues(alpha=0.3, beta=beta, gamma=0.5, at=at).real.max()

    return exact(brentq(growth, low, high))


def _found(labels: NDArray[Any]) -> str:
    counts = Counter(labels.tolist()).most_common()
    return f"Found: {', '.join(f'{n} {x}' if len(labels) > 1 else x for x, n in counts)}."


def labelled(name: str, label: str, data: Data, **where: Any) -> Measured:
    """The share of a few given settings that the classifier labels so."""
    found = data.last(name, "pattern", **where)
    return exact(np.mean(found == label)).noting(_found(found))


def seeds_labelled(name: str, label: str, data: Data, **where: Any) -> Measured:
    found = data.last(name, "pattern", **where)
    return share_of(found == label).noting(_found(found))


def from_uneven_starts(beta: float, data: Data) -> Measured:
    found = {"gradients": data.last("domains", "pattern", beta=beta)[0]}
    found |= {s: data.last("starts", "pattern", beta=beta, initial=s)[0] for s in runs.STARTS[1:3]}
    share = np.mean([label == runs.DOMAINS[beta] for label in found.values()])
    return exact(share).noting(f"From {'; '.join(f'{s}: {x}' for s, x in found.items())}.")


def last_value(name: str, column: str, data: Data, **where: Any) -> Measured:
    return over_runs(data.last(name, column, **where))


def domain_unchanged(domain: str, label: str, data: Data) -> Measured:
    hits = []
    for name in runs.DIAGRAMS:
        for gamma, beta, found in zip(*runs.diagram(data, name), strict=True):
            # At a border the approach to rest is too slow to see in 3000 steps.
            if all(theory.domain(beta * factor, gamma) == domain for factor in (0.9, 1.1)):
                hits.append(found == label)
    return exact(np.mean(hits)).noting(f"{sum(hits)} of {len(hits)} points.")


def off_fixed_point(data: Data) -> Measured:
    found = [data.last("domains", species, beta=2.0)[0] for species in ("prey", "predators")]
    return exact(np.abs(np.divide(found, theory.fixed_points(2.0, 0.5)[-1]) - 1).max())


def _has_rings(data: Data, name: str, step: int = _RINGS.start, **where: Any) -> NDArray[np.bool_]:
    return data.at(name, "pattern", step, **where) == "concentric"


def rings_at_best_share(data: Data) -> Measured:
    early, late = (
        [_has_rings(data, "scattered-shares", step, share=share) for share in runs.SHARES]
        for step in runs.WAVE_STEPS[:2]
    )
    counts = [", ".join(str(each.sum()) for each in found) for found in (early, late)]
    return share_of(max(early, key=np.sum)).noting(
        "In turn: {}; and at T = 1000: {}.".format(*counts)
    )


def _over_cycles(
    name: str, statistic: Callable[[NDArray[Any]], float], data: Data, **where: Any
) -> Measured:
    """A statistic of the mean predator density: while rings last, or else at the run's end."""
    if name in _SCATTERED:
        ringed = [data.series(n, "predators")[1][_has_rings(data, n), _RINGS] for n in _SCATTERED]
        return mean_of([statistic(run) for run in np.concatenate(ringed)])
    predators = data.series(name, "predators", **where)[1][0]
    return exact(statistic(predators[_RINGS] if name == "ring-means" else predators[-300:]))


def swing_over_ode(name: str, data: Data, **where: Any) -> Measured:
    steps = data.series(name, "predators", **where)[0]
    _, plain = runs.without_diffusion(steps, data.parameters(name, **where))
    return _over_cycles(name, lambda run: np.ptp(run) / np.ptp(plain[-300:]), data, **where)


def period_off_one_cell(name: str, data: Data) -> Measured:
    """The reference has the same time steps, since Euler's error alone shifts the period."""
    given = data.parameters(name)
    own = observe.cycle_of_one_cell(ReactionDiffusionModel, given).value
    true = analysis.period(runs.without_diffusion(np.arange(1500), given)[1]).value
    found = _over_cycles(name, lambda run: 100 * abs(analysis.period(run).value / own - 1), data)
    return found.noting(f"One cell has {own:.0f} at the paper's dt, and the exact ODE {true:.0f}.")


def centre_drift(data: Data) -> Measured:
    drifts = np.concatenate([data.at(name, "drift", _RINGS.start) for name in _SCATTERED])
    with_rings = drifts[np.concatenate([_has_rings(data, name) for name in _SCATTERED])]
    return mean_of(with_rings).noting(
        f"The classifier finds rings in {len(with_rings)} of {len(drifts)} runs. Over all of them "
        f"it is {mean_of(drifts).value:.0f}."
    )


def core_gap(name: str, data: Data) -> Measured:
    tip, roughest = (data.series(name, c, beta=8.0)[1][:, 0] for c in ("tip", "roughest"))
    return over_runs(np.linalg.norm(tip - roughest, axis=1))


def lattice_share(name: str, step: int, data: Data) -> Measured:
    return over_runs(data.at(name, "lattice_share", step, beta=8.0))


def grain(data: Data, name: str, beta: float, is_share: bool) -> tuple[NDArray[Any], NDArray[Any]]:
    """Steps, and the standing grain over its final size, of shape (runs, steps, species)."""
    steps, found = data.series(name, "grain", beta=beta)
    sizes = (found[..., :2] / found[..., 2:]) ** 2 if is_share else found[..., :2]
    # The mean of eight samples covers several cycles.
    smooth = np.lib.stride_tricks.sliding_window_view(sizes, 8, axis=1).mean(axis=-1)
    return steps[4:-3], smooth / smooth[:, -40:].mean(axis=1, keepdims=True)


def predators_delay(name: str, beta: float, is_share: bool, data: Data) -> Measured:
    steps, grown = grain(data, name, beta, is_share)
    prey, predators = steps[np.argmax(grown >= 0.5, axis=1)].T
    note = f"Steps {prey.mean():.0f} and {predators.mean():.0f}."
    return over_runs(predators / prey - 1).noting(note)


def share(name: str, label: str, data: Data, from_gamma: float = 0) -> Measured:
    found = exact(runs.share_of_domain_three(data, name, label, from_gamma))
    even = runs.share_of_domain_three(data, name, "uniform oscillation", from_gamma)
    return found.noting(f"Another {even:.0%} oscillates evenly, with no pattern." if even else "")


def excess(label: str, name: str, other: str, data: Data) -> Measured:
    shares = [runs.share_of_domain_three(data, each, label) for each in (name, other)]
    return exact(shares[0] - shares[1]).noting("{:.0%} against {:.0%}.".format(*shares))


def order_in_gamma(name: str, data: Data) -> Measured:
    gammas, betas, labels = runs.diagram(data, name)
    in_order: list[Any] = []
    for beta in np.unique(betas[labels == "lattice"]):
        kinds = [
            gammas[(betas == beta) & (labels == x)] for x in ("concentric", "spiral", "lattice")
        ]
        in_order.append(all(map(len, kinds)) and (np.diff([g.mean() for g in kinds]) < 0).all())
    found = exact(np.mean(in_order) if in_order else 0)
    return found.noting(f"{sum(in_order)} of {len(in_order)} values.")
