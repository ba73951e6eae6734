"""What Solara's server loads: the explorer as a whole page."""

import os

import solara
import solara.settings
from solara.server import settings

from mesa_predprey.explorer.page import Visitor
from mesa_predprey.explorer.server import MODEL_VARIABLE
from mesa_predprey.explorer.setups.gallery import Gallery

# The server loads this file before it would report its start.
settings.telemetry.mixpanel_enable = False
settings.theme.show_banner = False
settings.theme.loader = "plain"
settings.theme.title = "Predators and prey"
if "SOLARA_KERNEL_CULL_TIMEOUT" not in os.environ:
    settings.kernel.cull_timeout = "30m"  # Solara keeps a lost connection's models for a day
_scripts = settings.assets.proxy_cache_dir
if not os.access(_scripts, os.W_OK) and not (_scripts / "@widgetti").is_dir():
    solara.settings.assets.proxy = False  # it could not keep them, so the browser asks the CDN

_gallery = Gallery(os.environ.get(MODEL_VARIABLE) or None)


@solara.component
def Page() -> None:
    Visitor(_gallery, whole_page=True)
