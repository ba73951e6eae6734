"""How a run is looked at. None of it changes the run, and a link keeps all of it."""

from collections.abc import Mapping
from typing import Any

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.errors import unknown
from mesa_predprey.explorer.views.panels import dashboard_of

MOST_ZOOM = 10_000

_TABS = ("", "plots", "inspect", "rules", "runs", "about", "settings")
_DECLARED = {
    each.name: each
    for each in (
        Parameter(name="show", default="", meaning="A field, SPECIES.TRAIT, or all species"),
        Parameter(name="contrast", default=False, meaning="Colours span each frame's own range"),
        Parameter(name="log", default=False, meaning="Populations on a logarithmic axis"),
        Parameter(name="zoom", default=1.0, meaning="Enlargement", minimum=1, maximum=MOST_ZOOM),
        Parameter(name="x", default=0.5, meaning="The centre, as a share", minimum=0, maximum=1),
        Parameter(name="y", default=0.5, meaning="The centre, as a share", minimum=0, maximum=1),
        Parameter(name="tab", default="", meaning="Beside the field, if chosen", choices=_TABS),
        Parameter(name="projector", default=False, meaning="The field and one plot, large"),
    )
}


def opening_view(cls: type[PredPreyModel]) -> dict[str, Any]:
    dashboard = dashboard_of(cls)
    own = {"show": dashboard.view, "contrast": dashboard.stretch, "log": dashboard.log}
    return {name: declared.default for name, declared in _DECLARED.items()} | own


def read_view(given: Mapping[str, Any]) -> dict[str, Any]:
    """Some of a view's entries, from a link or from the page."""
    for name in given.keys() - _DECLARED.keys():
        raise unknown("part of the view:", name, _DECLARED)
    return {name: _DECLARED[name].parse(str(value)) for name, value in given.items()}
