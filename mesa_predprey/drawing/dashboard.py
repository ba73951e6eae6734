"""How a model is best shown while it runs: its live panels, and the explorer's opening view."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from mesa_predprey.drawing.charts import Chart, chart

Notes: TypeAlias = dict[str, Any]  # a panel's memory, which lasts as long as the run
Panel: TypeAlias = Callable[[Any, Notes], Chart | None]


@dataclass(frozen=True)
class Dashboard:
    panels: tuple[Panel, ...]
    speed: int = 30  # steps a second
    window: int = 400  # steps in the time plots
    view: str = ""  # a field; by default all species together
    stretch: bool = False  # colours span each frame's own range, which shows faint patterns
    log: bool = False  # for populations of very different sizes
    caveat: str = ""

    def charts(self, model: Any, notes: Notes) -> list[Chart]:
        """The panels that apply now. One whose theory fails at these settings says why."""
        made = []
        for panel in self.panels:
            try:
                with np.errstate(all="ignore"):  # what is not finite is not drawn
                    made.append(panel(model, notes))
            except (ValueError, ArithmeticError, LookupError) as error:
                made.append(chart("No theory for these settings", ("", ""), [], note=str(error)))
        return [each for each in made if each is not None]


def values_of(model: Any, *names: str) -> Mapping[str, Any]:
    """Parameters by name, as the theory's functions take them."""
    return {name: getattr(model, name) for name in names}
