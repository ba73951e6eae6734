"""Where the page gets Solara's JavaScript: from this machine, or else from the internet."""

import logging
import os
import re
from importlib import resources

import requests
import solara.settings
from solara.server import settings

_PATIENCE = 5  # seconds
_SCRIPT = re.compile(r'src="{{cdn}}/((?:@widgetti/solara-vuetify-app|requirejs)@[^/]+)/')
_NO_SCRIPTS = """\
The page needs Solara's JavaScript, which is not installed, and {cdn} does not answer.
Unless your browser can reach that address, the explorer will not open. Connect to the internet and
reload the page. To work without internet from then on, run this in the project's folder while you
are connected:  pip install ".[offline]"\
"""


def arrange_scripts() -> str | None:
    """Have the browser fetch what the server cannot. Gives a warning if it may fail as well."""
    # No page of ours needs KaTeX, which the `offline` extra lacks.
    logging.getLogger("Solara.cdn").addFilter(lambda line: "katex" not in line.getMessage())
    kept = settings.assets.proxy_cache_dir
    missing = [name for name in _packages() if not any((kept / name).rglob("*.js"))]
    if not missing:
        return None
    cdn = solara.settings.assets.cdn
    reachable = _answers(f"{cdn}{missing[0]}/package.json")
    if not reachable or not os.access(kept, os.W_OK):
        solara.settings.assets.proxy = False  # else it retries each file, while the page is blank
    return None if reachable else _NO_SCRIPTS.format(cdn=cdn)


def _packages() -> list[str]:
    """The npm packages without which no page starts, in the versions that this Solara asks for."""
    page = resources.files("solara.server") / "templates" / "solara.html.j2"
    return sorted(set(_SCRIPT.findall(page.read_text("utf-8"))))


def _answers(url: str) -> bool:
    try:
        return requests.get(url, timeout=_PATIENCE).ok
    except requests.RequestException:
        return False
