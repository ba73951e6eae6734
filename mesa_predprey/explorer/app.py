"""What Solara's server loads: the explorer as a whole page."""

import os
import sys
from pathlib import Path

import solara
from solara.server import settings

from mesa_predprey.explorer.page import Visitor
from mesa_predprey.explorer.server import MODEL_VARIABLE
from mesa_predprey.explorer.serving.scripts import arrange_scripts
from mesa_predprey.explorer.setups.gallery import Gallery

settings.assets.extra_locations.append(str(Path(__file__).parent / "serving" / "assets"))
settings.theme.show_banner = False
settings.theme.loader = "plain"
settings.theme.title = "Predators and prey"
if "SOLARA_KERNEL_CULL_TIMEOUT" not in os.environ:
    settings.kernel.cull_timeout = "30m"  # Solara keeps a lost connection's models for a day
if _warning := arrange_scripts():
    print(_warning, file=sys.stderr, flush=True)

_gallery = Gallery(os.environ.get(MODEL_VARIABLE) or None)


@solara.component
def Page() -> None:
    Visitor(_gallery, whole_page=True)
