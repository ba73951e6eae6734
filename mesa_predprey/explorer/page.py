"""The explorer as a Solara component."""

import solara

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.errors import InputError
from mesa_predprey.explorer.setups.gallery import Gallery
from mesa_predprey.explorer.visit import Visit
from mesa_predprey.explorer.widgets import ExplorerWidget


@solara.component
def Explorer(model: str | type[PredPreyModel] | None = None) -> None:
    """The explorer, for a notebook or a Solara page of your own.

    It opens on `model`: a name, a class, or "my_file.py:MyModel". Without one it shows the gallery.
    """
    gallery = solara.use_memo(lambda: _gallery_or_advice(model), [model])
    if isinstance(gallery, str):  # without Solara's traceback around it
        solara.Preformatted(gallery, style={"white-space": "pre-wrap"})
    else:
        Visitor(gallery, whole_page=False).key(f"explorer-{id(gallery)}")


def _gallery_or_advice(model: str | type[PredPreyModel] | None) -> Gallery | str:
    try:
        return Gallery(model)
    except InputError as error:
        return str(error)


@solara.component
def Visitor(gallery: Gallery, whole_page: bool) -> solara.Element:
    """One visitor's explorer, with models of their own."""
    visit = solara.use_memo(lambda: Visit(gallery), [gallery])
    return ExplorerWidget.element(answer=visit.answer, whole_page=whole_page)
