"""Keep a SolaraViz page alive when the model refuses the settings of a Reset.

SolaraViz hands its controls' values to the constructor unchecked, and has no hook for a failure.
A bad seed, or two sliders that do not go together, would leave a traceback in place of the page.
"""

import functools
from typing import Any

import solara

from mesa_predprey.errors import InputError


@functools.cache
def show_refused_resets() -> None:
    """From now on, SolaraViz shows an InputError under its buttons. Other errors pass as before."""
    from mesa.visualization import solara_viz  # slow to import, and only needed here

    buttons = solara_viz.ModelController

    @solara.component
    def GuardedButtons(model: solara.Reactive[Any], **options: Any) -> solara.Element:
        error, forget = solara.use_exception()
        solara.use_effect(forget, [model.value])
        if error and not isinstance(error, InputError):
            raise error
        parts = [buttons(model, **options)]
        if error:
            parts.append(solara.Error(f"Not reset. {error}", icon=False))
        return solara.Column(parts).key(str(id(error)))  # anew, for the old parts keep raising

    solara_viz.ModelController = GuardedButtons
