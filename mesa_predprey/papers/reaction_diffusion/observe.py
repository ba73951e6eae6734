"""What the studies measure in a running model. Most of it looks ahead, in a copy."""

import copy
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter, uniform_filter

from mesa_predprey import analysis
from mesa_predprey.papers.reaction_diffusion import theory

_FRAMES, _FRAMES_PER_CYCLE = 64, 16


def cycle_of_one_cell(model_class: Any, parameters: Mapping[str, Any]) -> analysis.Estimate:
    """The period without diffusion, with the same time steps."""
    cell = model_class(**{**parameters, "width": 1, "height": 1, "initial": "uniform"})
    cell.run(1500)
    if not cell.running:
        return analysis.Estimate.failed("the cell diverges")
    return analysis.period(cell.datacollector.model_vars["predators"])


def _film(model: Any) -> tuple[NDArray[Any], NDArray[Any]] | None:
    """The next four cycles of both fields, or None if they diverge."""
    cycle = cycle_of_one_cell(type(model), model.parameters)
    stride = max(1, round(cycle.value / _FRAMES_PER_CYCLE)) if cycle.ok else 4
    ahead, frames = copy.deepcopy(model), []
    for _ in range(_FRAMES):
        ahead.run(stride)
        frames.append(ahead.densities.copy())
    return (np.array(frames)[:, 0], np.array(frames)[:, 1]) if ahead.running else None


def pattern(model: Any) -> str:
    film = _film(model)
    return "diverged" if film is None else analysis.classify_pattern(*film).label


def _grain(field: NDArray[Any]) -> NDArray[Any]:
    """What varies from one cell to the next. Waves are far smoother than the lattice."""
    return field - uniform_filter(field, 3, mode="nearest")


def standing_grain(model: Any) -> NDArray[np.float64]:
    """The size of each species' grain that is still in place 25 steps later, as a wave's front is
    not; and then each species' spread in space."""
    ahead = copy.deepcopy(model)
    ahead.run(25)
    sizes = [
        np.sqrt(max(np.mean(_grain(_grain(now)) * _grain(_grain(later))), 0))
        for now, later in zip(model.densities, ahead.densities, strict=True)
    ]
    return np.array([*sizes, *model.densities.std(axis=(1, 2))])


def starting_tip(model: Any) -> tuple[np.intp, ...]:
    """The cell nearest to the fixed point, around which crossed gradients wind."""
    fixed = np.reshape(theory.coexistence_point(model.beta, model.gamma) or (1, 1), (2, 1, 1))
    return np.unravel_index(np.abs(model.densities / fixed - 1).sum(axis=0).argmin(), model.shape)


def roughest_cell(model: Any) -> Any:
    """Where the prey's grain best outlasts the waves."""
    film = _film(model)
    if film is None:
        return np.nan, np.nan
    return np.unravel_index(np.abs(_grain(film[0].mean(axis=0))).argmax(), model.shape)


def lattice_share(model: Any) -> float:
    """The share of the area in which the prey's grain outlasts the waves."""
    film = _film(model)
    if film is None:
        return np.nan
    return float(maximum_filter(np.abs(_grain(film[0].mean(axis=0))) > 0.05, 5).mean())


def movement(model: Any) -> float:
    """The prey's r.m.s. change in the next 50 steps, over their spread in space."""
    ahead = copy.deepcopy(model)
    ahead.run(50)
    prey = model.fields["prey"]
    return float(np.sqrt(np.mean((ahead.fields["prey"] - prey) ** 2)) / (prey.std() or np.nan))


def amplification(model: Any) -> float:
    """log₁₀ of the factor by which a tiny disturbance grows in 2000 steps."""
    plain, disturbed = copy.deepcopy(model), copy.deepcopy(model)
    disturbed.set_field("prey", model.fields["prey"] * (1 + 1e-9))
    before = np.std(disturbed.densities - plain.densities)
    for each in (plain, disturbed):
        each.run(2000)
    return float(np.log10(max(np.std(disturbed.densities - plain.densities) / before, 1e-9)))


def source_drift(is_crest: NDArray[np.bool_]) -> float:
    """How far a wave is born from the nearest earlier birth, in a film of a periodic field.

    A birth is a crest that overlaps none in the frame before. It is the median over the births in
    the film's second half, each held against those of the first half.
    """
    births: tuple[list[Any], list[Any]] = ([], [])
    for frame in range(1, len(is_crest)):
        labels = analysis.label_patterns(is_crest[frame] * 1.0, periodic=True)
        is_new = is_crest[frame] & ~np.isin(labels, labels[is_crest[frame - 1]])
        if is_new.any():
            centres = analysis.pattern_centres(is_new * 1.0, periodic=True)
            births[2 * frame >= len(is_crest)].extend(centres)
    if not all(births):
        return np.nan
    sides = np.array(is_crest.shape[1:])
    gaps = np.abs(np.array(births[1])[:, None] - births[0])
    return float(np.median(np.linalg.norm(np.minimum(gaps, sides - gaps), axis=2).min(axis=1)))


def centre_drift(model: Any) -> float:
    """`source_drift` of the next four cycles. Crests are where predators pass their fixed point."""
    film, fixed = _film(model), theory.coexistence_point(model.beta, model.gamma)
    return source_drift(film[1] > fixed[1]) if film and fixed else np.nan
