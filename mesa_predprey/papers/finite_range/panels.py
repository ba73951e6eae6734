"""The dispersion relation, beside the structure factor that it predicts."""

import numpy as np
from numpy.typing import NDArray

from mesa_predprey import analysis
from mesa_predprey.drawing.charts import PREY, THEORY, Chart, chart, line
from mesa_predprey.drawing.dashboard import Dashboard, Notes, values_of
from mesa_predprey.papers.finite_range import theory
from mesa_predprey.papers.finite_range.model import FiniteRangeModel

_RATES = ("prey_birth", "predator_death", "prey_sigma", "predator_sigma")
_SPACE = ("kill_range", "feeding_range", "dimensions")
_WAVES = "q, waves per unit length"
_CLEAR_PEAK = 30  # times the median power; chance alone gives under 10


def growth_of_waves(model: FiniteRangeModel, notes: Notes) -> Chart:
    q = np.linspace(0, _highest_mode(model), 200)
    growth, fastest = _growth(model, q), _fastest_mode(model)
    top = max(1.3 * growth.max(), 0.05)
    lines = [
        line("", q, np.maximum(growth, 0), THEORY, "area"),
        line("theory", q, growth, THEORY),
    ]
    note = f"Waves above zero grow, and q = {fastest} grows fastest."
    return chart(
        "Dispersion relation",
        (_WAVES, "growth rate"),
        lines,
        note=note if fastest else "No wave grows, so theory expects no colonies.",
        y_range=(-top, top),
        level=0,
    )


def structure_factor(model: FiniteRangeModel, notes: Notes) -> Chart:
    counts = model.fields["prey"]
    power = analysis.structure_factor(counts) / (counts.mean() or np.nan)
    rings = analysis.radial_profile(np.nan_to_num(power), np.zeros(counts.ndim))
    shown = slice(1, _highest_mode(model) + 1)
    q, values = np.arange(len(rings.values))[shown], rings.values[shown]
    note = "The prey show no clear spacing."
    if len(q) and values.max() > _CLEAR_PEAK * max(np.median(rings.values), 1):
        note = f"The prey's strongest wave has q = {q[values.argmax()]}. Chance alone gives 1."
    fastest = _fastest_mode(model)
    return chart(
        "Structure factor",
        (_WAVES, "S(q)"),
        [line("simulation", q, values, PREY, "bars")],
        note=note,
        x_range=(0, _highest_mode(model) + 0.5),
        log=True,
        marks=[(fastest, "theory")] if fastest else [],
    )


def _highest_mode(model: FiniteRangeModel) -> int:
    shortest = max(min(model.kill_range, model.feeding_range), 0.01)
    return max(round(0.8 / shortest), 8)


def _growth(model: FiniteRangeModel, q: NDArray[np.floating]) -> NDArray[np.float64]:
    return theory.dispersion(2 * np.pi * q, **values_of(model, *_RATES, *_SPACE)).real


def _fastest_mode(model: FiniteRangeModel) -> int:
    """The whole number of waves that grows fastest, or 0 if none grows."""
    growth = _growth(model, np.arange(_highest_mode(model) + 1.0))
    return int(growth.argmax()) if growth.max() > 1e-12 else 0


DASHBOARD = Dashboard((growth_of_waves, structure_factor), speed=30, window=240)
