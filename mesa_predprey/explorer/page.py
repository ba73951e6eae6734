"""The explorer as a Solara component."""

import solara

from mesa_predprey.core.model import PredPreyModel
from mesa_predprey.explorer.catalogue import Catalogue
from mesa_predprey.explorer.visit import Visit
from mesa_predprey.explorer.widgets import ExplorerWidget


@solara.component
def Explorer(model: str | type[PredPreyModel] | None = None) -> None:
    """The explorer, for a notebook or a Solara page of your own.

    It opens on `model`: a name, a class, or "my_file.py:MyModel". Without one it shows the gallery.
    """
    catalogue = solara.use_memo(lambda: Catalogue(model), [model])
    Visitor(catalogue, whole_page=False).key(f"explorer-{id(catalogue)}")


@solara.component
def Visitor(catalogue: Catalogue, whole_page: bool) -> solara.Element:
    """One visitor's explorer, with models of their own."""
    visit = solara.use_memo(lambda: Visit(catalogue), [catalogue])
    return ExplorerWidget.element(answer=visit.answer, whole_page=whole_page)
