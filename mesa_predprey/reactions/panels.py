"""A reaction model's theory, drawn live: equations, fixed points, waves and noise."""

import base64
import functools
import io
import math
import threading
from typing import Any

import numpy as np

from mesa_predprey.drawing.charts import FAINT, INK, THEORY, Chart, chart, line, recent
from mesa_predprey.drawing.dashboard import Dashboard, Notes
from mesa_predprey.drawing.palette import lights
from mesa_predprey.reactions.model import ReactionModel
from mesa_predprey.reactions.theory import report
from mesa_predprey.reactions.theory.equations import as_latex
from mesa_predprey.reactions.theory.fixed_point import FixedPoint
from mesa_predprey.reactions.theory.mean_field import Theory

_SAMPLED_SITES = 400
_SEGMENT, _MOST_ROWS = 512, 8192  # steps, for the measured spectrum
_LINE_WIDTH, _MOST_LINES = 38, 12
_INK = "#6f7782"  # legible on a light page and on a dark one
_TYPESETTING = threading.Lock()  # all visitors share Matplotlib's one parser


def equations(model: ReactionModel, notes: Notes) -> Chart:
    lines = tuple(as_latex(model.network, _theory(model, notes).has_space, _LINE_WIDTH))
    if len(lines) > _MOST_LINES:
        return chart("Mean-field equations", ("", ""), [], note="They are long: see About.")
    return chart("Mean-field equations", ("", ""), [], picture=_typeset(lines))


def fixed_points(model: ReactionModel, notes: Notes) -> Chart:
    """With two species as nullclines, and else as the eigenvalues of the foremost."""
    theory = _theory(model, notes)
    points = theory.fixed_points
    note = " ".join([report.overview(theory), *map(report.headline, points[:1])])
    if len(model.species_fields) == 2:
        return _nullclines(model, theory, note)
    if len(model.species_fields) == 1:
        return _growth_curve(model, theory, note)
    values = points[0].eigenvalues if points else np.empty(0)
    lines = [line("", values.real, values.imag, THEORY, "spot")] if points else []
    return chart("Eigenvalues", ("growth rate", "frequency"), lines, note=note, marks=[(0, "")])


def waves(model: ReactionModel, notes: Notes) -> Chart | None:
    theory = _theory(model, notes)
    if not (theory.has_space and theory.fixed_points):
        return None
    if (point := theory.fixed_points[0]).kind == "undetermined":
        return None
    band = point.turing_band
    end = 1.5 * band.high if band and math.isfinite(band.high) else math.pi / model.dx
    rate = point.dispersion(k := np.linspace(0, end, 150))
    lines = [
        line("cycling", k, np.where(rate.imag == 0, np.nan, rate.real), THEORY, "dashed"),
        line("standing", k, np.where(rate.imag == 0, rate.real, np.nan), THEORY),
    ]
    fronts = [
        f"{' and '.join(each.species)} {each.speed:.3g}"
        for other in theory.fixed_points
        for each in other.invasions
        if each.speed
    ]
    note = f"{report.of_waves(point)} Linear front speeds: {', '.join(fronts[:3]) or 'none'}."
    return chart("Dispersion", ("wavenumber k", "growth rate"), lines, note=note, level=0)


def noise(model: ReactionModel, notes: Notes) -> Chart | None:
    """The mean over a grid fluctuates as one site would that held all its individuals."""
    points = [p for p in _theory(model, notes).fixed_points if any(p.densities.values())]
    if not (points := [point for point in points if point.has_noise_theory]):
        return None
    point, lines = points[0], []
    end = 3 * (max(point.peaks.values()) or abs(point.eigenvalues[0]))
    omega = np.linspace(0, end, 150)
    for (name, power), colour in zip(point.spectrum(omega).items(), _colours(model), strict=False):
        lines.append(line(name, omega, power, colour))
        if model.level == "individuals" and model.steps >= 2 * _SEGMENT:
            lines.append(line("", *_measured_spectrum(model, name, end), colour, "dots"))
    note = f"Variance × size: {_by_species(point.variances)}."
    if peaks := {name: omega for name, omega in point.peaks.items() if omega}:
        note += f" Quasi-cycles at ω: {_by_species(peaks)}."
    note += " Dots: this run." * (len(lines) > len(point.densities))
    return chart(
        "Linear noise", ("frequency ω", "power × size"), lines, note=note, x_range=(0, end)
    )


def _theory(model: ReactionModel, notes: Notes) -> Theory:
    """Worked out anew only after a change, or as time goes by if a rate reads it."""
    values = [id(v) if isinstance(v, np.ndarray) else v for v in model.parameters.values()]
    state = values, model.steps * model.network.depends_on_time
    if notes.get("state") != state:
        notes.update(state=state, theory=model.theory(), parameters=model.parameters)
    return notes["theory"]


def _nullclines(model: ReactionModel, theory: Theory, note: str) -> Chart:
    sites = model.densities.reshape(2, -1)
    sites = sites[:, np.random.default_rng(0).integers(sites.shape[1], size=_SAMPLED_SITES)]
    ends = [_axis_end(model, theory, name) for name in model.species_fields]
    lines = [line("", sites[0], sites[1], FAINT, "dots")]
    for (name, curve), colour in zip(theory.nullclines(*ends).items(), lights(2), strict=True):
        lines.append(line(f"{name}′ = 0", curve[:, 0], curve[:, 1], colour))
    places = [list(point.densities.values()) for point in theory.fixed_points]
    lines += _spots(theory.fixed_points, places)
    x, y = model.species_fields
    return chart("Nullclines", (x, y), lines, note=note, x_range=(0, ends[0]), y_range=(0, ends[1]))


def _growth_curve(model: ReactionModel, theory: Theory, note: str) -> Chart:
    (name,) = model.species_fields
    highest = max([point.densities[name] for point in theory.fixed_points], default=0)
    density = np.linspace(0, 1.1 * highest or _axis_end(model, theory, name), 150)
    (growth,) = model.network.growth(density[None], theory.parameters, theory.time)
    places = [[point.densities[name], 0.0] for point in theory.fixed_points]
    lines = [line("", density, growth, THEORY), *_spots(theory.fixed_points, places)]
    return chart("Growth", (name, "rate of change"), lines, note=note, level=0)


def _spots(points: list[FixedPoint], places: list[list[float]]) -> list[Any]:
    spots = []
    for label, is_stable, colour in (("stable", True, INK), ("not stable", False, THEORY)):
        if found := [at for p, at in zip(points, places, strict=True) if p.is_stable == is_stable]:
            x, y = np.transpose(found)
            spots.append(line(label, x, y, colour, "spot"))
    return spots


def _axis_end(model: ReactionModel, theory: Theory, name: str) -> float:
    """Room for every fixed point and for the run so far, in steps, so that the axis holds still."""
    rests = [point.densities[name] for point in theory.fixed_points] or [0]
    seen = recent(model, name, DASHBOARD.window)[1].max()
    needed = max(1.1 * max(rests), 2 * rests[0], 1.1 * seen) or 1
    return 2 ** (math.ceil(2 * math.log2(needed)) / 2)


def _measured_spectrum(model: ReactionModel, name: str, end: float) -> tuple[Any, Any]:
    from scipy import signal

    series = recent(model, name, min(model.steps - _SEGMENT // 2, _MOST_ROWS))[1]
    frequency, power = signal.welch(series, 1 / model.step_time, nperseg=_SEGMENT)
    shown = (frequency > 0) & (math.tau * frequency <= end)
    size = model.system_size * model.width * model.height
    return math.tau * frequency[shown], size * power[shown] / 2  # Welch's is one-sided


def _by_species(values: dict[str, float]) -> str:
    return ", ".join(f"{name} {value:.3g}" for name, value in list(values.items())[:3])


def _colours(model: ReactionModel) -> tuple[str, ...]:
    return lights(max(len(model.species_fields), 2))


@functools.lru_cache(maxsize=32)
def _typeset(lines: tuple[str, ...]) -> str:
    from matplotlib.figure import Figure

    figure, top = Figure(figsize=(1, 1)), 0.0
    for each in lines:
        height = 0.5 if r"\frac" in each else 0.27  # inches
        text = f"${each}$".replace(r"\frac", r"\dfrac")
        figure.text(0, top - height / 2, text, color=_INK, size=13, va="center")
        top -= height
    with _TYPESETTING:
        figure.savefig(file := io.BytesIO(), format="svg", bbox_inches="tight", transparent=True)
    return f"data:image/svg+xml;base64,{base64.b64encode(file.getvalue()).decode()}"


# The Rules tab shows the last of these.
DASHBOARD = Dashboard((fixed_points, waves, noise, equations))
