"""The predators' lag, and how crowding makes the prey's growth logistic."""

import functools

import numpy as np

from mesa_predprey import analysis
from mesa_predprey.drawing.charts import PREDATORS, PREY, THEORY, Chart, chart, line, recent
from mesa_predprey.drawing.dashboard import Dashboard, Notes
from mesa_predprey.papers.life_cycle import theory
from mesa_predprey.papers.life_cycle.model import LifeCycleModel

_WINDOW = 800
_OCCUPANCIES = np.linspace(0, 0.99, 23)


def lag_or_logistic(model: LifeCycleModel, notes: Notes) -> Chart:
    if model.head_counts()[1]:
        notes.pop("alone since", None)
        return _lag(model)
    if "alone since" not in notes:
        steps, predators = recent(model, "predators", _WINDOW)
        notes["alone since"] = int(steps[predators > 0].max(initial=steps[0] - 1)) + 1
    return _logistic(model, notes["alone since"])


def growth_and_crowding(model: LifeCycleModel, notes: Notes) -> Chart:
    prey, predators = (recent(model, name, 300)[1] for name in ("prey", "predators"))
    occupancy = (prey + predators)[:-1] / (model.width * model.height)
    rates = _growth_rates(model.prey_sigma, model.prey_maturity, model.prey_lifespan)
    lines = [
        line("simulation", occupancy, np.diff(np.log(prey)), PREY, "dots"),
        line("well mixed, no predators", _OCCUPANCIES, rates, THEORY),
    ]
    note = "A dot for each step. Crowding slows the prey, and predators pull the dots down."
    axes = ("share of cells taken", "growth per step")
    return chart("Prey growth and crowding", axes, lines, note=note, x_range=(0, 1), level=0)


def _lag(model: LifeCycleModel) -> Chart:
    prey, predators = (recent(model, name, _WINDOW)[1] for name in ("prey", "predators"))
    reach = min(len(prey) // 2, 150)
    shifts = np.arange(-reach, reach + 1)
    a, b = ((series - series.mean()) / series.std() for series in (prey, predators))
    likeness = np.correlate(b, a, "full")[shifts + len(a) - 1] / len(a)
    note, marks = "The lag needs three regular cycles. Let it run.", []
    if len(prey) > 10 and (lag := analysis.lag(prey, predators)).ok:
        cycle = analysis.period(prey).value
        note = f"Predators peak {lag.value:.0f} steps after the prey, in a cycle of {cycle:.0f}."
        marks = [(lag.value, "lag")]
    lines = [line("", shifts, likeness, PREDATORS)]
    axes = ("delay in steps", "correlation")
    return chart(
        "The predators' lag", axes, lines, note=note, marks=marks, y_range=(-1, 1), level=0
    )


def _logistic(model: LifeCycleModel, start: int) -> Chart:
    prey = np.array(model.datacollector.model_vars["prey"][start : start + 300], dtype=float)
    steps = start + np.arange(len(prey))
    lines = [line("prey", steps, prey, PREY)]
    note = "A fit needs the rise and the plateau."
    if len(prey) > 10 and (fit := analysis.fit_logistic(prey, steps)).ok:
        lines.append(line("logistic fit", steps, fit(steps), THEORY, "dashed"))
        note = f"Capacity {fit.capacity:,.0f} prey, at a rate of {fit.rate:.3f} a step."
    return chart("Logistic growth", ("step", "prey"), lines, note=note)


@functools.lru_cache(maxsize=128)
def _growth_rates(sigma: float, maturity: int, lifespan: int) -> list[float]:
    growth = functools.partial(
        theory.prey_growth_rate, prey_sigma=sigma, prey_maturity=maturity, prey_lifespan=lifespan
    )
    return [growth(occupancy=occupancy) for occupancy in _OCCUPANCIES]


DASHBOARD = Dashboard(
    (lag_or_logistic, growth_and_crowding), speed=30, window=500, caveat="Our reconstruction"
)
