"""Correlation functions, the rate map, and the mean field's estimate of what disorder gains."""

import functools

import numpy as np

from mesa_predprey import analysis
from mesa_predprey.drawing.charts import (
    FAINT,
    INK,
    PREDATORS,
    PREY,
    THEORY,
    Chart,
    chart,
    line,
    recent,
)
from mesa_predprey.drawing.dashboard import Dashboard, Notes
from mesa_predprey.drawing.pixels import data_uri, enlarged, field_image, png_bytes
from mesa_predprey.papers.disordered_lattice import theory
from mesa_predprey.papers.disordered_lattice.model import RATES, DisorderedLatticeModel

_FURTHEST = 12
_SPREADS = np.linspace(0, 1, 21)
_CUTOFF = 0.01
_AVERAGED_STEPS = 50
_NOTICEABLE = 0.005  # a change of a mean that shows in two decimals


def correlations(model: DisorderedLatticeModel, notes: Notes) -> Chart:
    prey, predators = model.fields["prey"], model.fields["predators"]
    pairs = [("prey", PREY, prey, None), ("predators", PREDATORS, predators, None)]
    lines, lengths = [], []
    for name, colour, first, second in [*pairs, ("cross", INK, prey, predators)]:
        profile = analysis.correlation_function(first, second, over="axes")
        near = slice(0 if name == "cross" else 1, _FURTHEST + 1)  # C(0) is mostly shot noise
        lines.append(line(name, profile.radius[near], profile.values[near], colour))
        if second is None and (length := analysis.correlation_length(profile)).ok:
            lengths.append(f"{name} {length.value:.1f}")
    note = f"Correlation length: {', '.join(lengths)}." if lengths else "No clear length yet."
    return chart("Correlations", ("distance in sites", "C(r)"), lines, note=note, level=0)


def rate_map(model: DisorderedLatticeModel, notes: Notes) -> Chart:
    rates = model.fields["predation"]
    image = enlarged(field_image("predation", rates, (0, 1)), 256)
    title = f"Predation: realised mean {rates.mean():.2f}"
    note = f"From 0 (dark, safe) to 1 (light). Mean {rates.mean():.2f}, s.d. {rates.std():.2f}."
    note += _moved_means(model)
    return chart(title, ("", ""), [], note=note, picture=data_uri(png_bytes(image)))


def _moved_means(model: DisorderedLatticeModel) -> str:
    """A warning if a spread has changed the mean of its rate too, which confounds its effect."""
    moved = []
    for rate in RATES:
        if spread := getattr(model, f"{rate}_spread"):
            asked = getattr(model, rate)
            if abs(theory.mean_rate(asked, spread) - asked) > _NOTICEABLE:
                realised = model.fields[rate].mean()
                moved.append(f"{rate.replace('_', ' ')} from {asked:.2f} to {realised:.2f}")
    if not moved:
        return ""
    return f" The spread has also moved the mean {' and '.join(moved)}. At 0.5 it would not."


def gain_from_disorder(model: DisorderedLatticeModel, notes: Notes) -> Chart:
    density = recent(model, "prey_density", _AVERAGED_STEPS)[1].mean()
    lines = [line("simulation", model.predation_spread, density, PREY, "spot")]
    note = f"The curve is μ ⟨1/λ⟩ over λ ≥ {_CUTOFF}. It overstates the gain."
    note += " Dashed: even ground at the realised mean."
    if np.ndim(model.predation) or np.ndim(model.predator_death) or model.predation < _CUTOFF:
        note = f"The mean field needs unpainted rates, and λ from {_CUTOFF} up."
    else:
        death = theory.mean_rate(float(model.predator_death), model.predator_death_spread)
        patchy, even = death * _inverses(float(model.predation))
        lines.insert(0, line("mean field", _SPREADS, patchy, THEORY))
        lines.insert(1, line("μ / ⟨λ⟩", _SPREADS, even, FAINT, "dashed"))
    axes = ("predation spread", "prey per site")
    return chart("Mean field", axes, lines, note=note, x_range=(0, 1)) | {"fromZero": True}


@functools.lru_cache(maxsize=128)
def _inverses(predation: float) -> np.ndarray:
    """⟨1/λ⟩ and 1/⟨λ⟩ at each spread."""
    rates = {"prey_birth": 1, "predator_death": 1, "predation": predation, "cutoff": _CUTOFF}
    patchy = [theory.mean_field_densities(**rates, predation_spread=s)[0] for s in _SPREADS]
    return np.array([patchy, [1 / theory.mean_rate(predation, s) for s in _SPREADS]])


DASHBOARD = Dashboard((correlations, rate_map, gain_from_disorder), speed=30, window=300)
