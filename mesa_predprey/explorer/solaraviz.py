"""Components and sliders for Mesa's own SolaraViz."""

from typing import Any

import numpy as np
import solara

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.drawing.film import Film
from mesa_predprey.drawing.pixels import data_uri, png_bytes
from mesa_predprey.errors import unknown
from mesa_predprey.explorer.serving.resets import show_refused_resets
from mesa_predprey.explorer.setups.controls import controls_of
from mesa_predprey.explorer.views import pictures, populations
from mesa_predprey.explorer.views.panels import dashboard_of
from mesa_predprey.explorer.widgets import PanelWidget


@solara.component
def FieldView(model: PredPreyModel, field: str | None = None) -> solara.Element:
    """One of the model's fields, or all its species together, with colour bars."""
    _follow_steps()
    film = solara.use_memo(Film, [model])
    solara.use_memo(lambda: film.record(model), [model, model.steps])
    if field is not None and field not in model.field_names:
        raise unknown("field", field, model.field_names)
    limits = pictures.shared_limits([(model, film)], field or pictures.ALL_SPECIES)
    image = pictures.draw(model, film, limits)
    source = data_uri(png_bytes(image))
    return PanelWidget.element(
        picture=pictures.caption(model, image.size, limits) | {"source": source}
    )


@solara.component
def PopulationPlot(model: PredPreyModel) -> solara.Element:
    """The populations over the latest steps."""
    _follow_steps()
    window = dashboard_of(type(model)).window
    return PanelWidget.element(charts=[populations.over_time([model], window)])


@solara.component
def TheoryPlots(model: PredPreyModel) -> solara.Element:
    """The paper's theory beside the simulation."""
    _follow_steps()
    notes: dict[str, Any] = solara.use_memo(dict, [model])
    return PanelWidget.element(charts=dashboard_of(type(model)).charts(model, notes))


def model_params(model: PredPreyModel) -> dict[str, Any]:
    """The `model_params` of SolaraViz: controls for the seed and parameters, set as in `model`.

    Mesa has no logarithmic slider, so those parameters get a list to choose from. If the model
    refuses a seed or a setting at Reset, the page says why and keeps its run.
    """
    show_refused_resets()
    params: dict[str, Any] = dict(model.parameters)
    for name, control in controls_of(type(model)).items():
        declared, notches, value = control.declared, control.notches, params[name]
        if isinstance(value, np.ndarray):
            continue  # a map, which stays as it is
        options: dict[str, Any]
        if control.kind == "choice" or declared.log:
            options = {"type": "Select", "values": sorted({*declared.choices, *notches, value})}
        elif control.kind == "slider":
            low, high = min(notches[0], value), max(notches[-1], value)
            whole = isinstance(declared.default, int)
            step = 1 if whole else float(f"{(high - low) / 100:.0e}")
            kind = "SliderInt" if whole else "SliderFloat"
            options = {"type": kind, "min": low, "max": high, "step": step}
        else:
            options = {"type": "Checkbox" if control.kind == "switch" else "InputText"}
        params[name] = options | {"value": value, "label": f"{name} {declared.symbol}".strip()}
    return {"rng": {"type": "InputText", "value": str(model.seed), "label": "seed"}, **params}


def _follow_steps() -> None:
    """Draw the calling component again whenever SolaraViz has stepped."""
    from mesa.visualization.utils import update_counter  # slow to import, and only needed here

    update_counter.get()
