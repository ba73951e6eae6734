"""Who fetches Solara's JavaScript, and when the terminal warns."""

import functools
import http.server
import shutil
import threading

import pytest
import solara.settings
from solara.server import settings

from mesa_predprey.explorer.serving.scripts import arrange_scripts

INSTALLED = settings.assets.proxy_cache_dir  # by the `offline` extra


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Sets up which packages are kept here, and which a CDN on this machine has."""
    (served := tmp_path / "cdn").mkdir()
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=served)

    def set_up(*, kept=(), online, writable=True):
        for package in kept:
            (tmp_path / package).mkdir(parents=True)
            (tmp_path / package / "index.js").touch()
        for package in INSTALLED.glob("@widgetti/*") if online else ():
            (folder := served / package.relative_to(INSTALLED)).mkdir(parents=True)
            shutil.copy(package / "package.json", folder)
        monkeypatch.setattr("os.access", lambda *_: writable)

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as cdn:
        threading.Thread(target=cdn.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(solara.settings.assets, "cdn", f"http://127.0.0.1:{cdn.server_port}/")
        monkeypatch.setattr(solara.settings.assets, "proxy", True)
        monkeypatch.setattr(settings.assets, "proxy_cache_dir", tmp_path)
        yield set_up
        cdn.shutdown()


def installed(*patterns):
    return [path.relative_to(INSTALLED) for each in patterns for path in INSTALLED.glob(each)]


ALL = installed("@widgetti/*", "requirejs@*")
OUTDATED = ["@widgetti/solara-vuetify-app@1.0.0", *installed("requirejs@*")]


@pytest.mark.parametrize(
    ("state", "fetcher", "warned"),
    [
        ({"kept": ALL, "online": False}, "server", False),
        ({"kept": ALL, "online": False, "writable": False}, "server", False),
        ({"online": True}, "server", False),
        ({"online": True, "writable": False}, "browser", False),
        ({"online": False}, "browser", True),
        ({"kept": OUTDATED, "online": False}, "browser", True),
        ({"kept": installed("@widgetti/*"), "online": False}, "browser", True),
    ],
)
def test_the_warning_comes_when_scripts_are_neither_here_nor_there(state, fetcher, warned, machine):
    machine(**state)
    assert ("[offline]" in (arrange_scripts() or "")) == warned
    assert ("server" if solara.settings.assets.proxy else "browser") == fetcher
