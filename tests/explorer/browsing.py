"""A server and a browser that reach nothing but each other. The benchmark uses them too."""

import contextlib
import http.server
import io
import os
import shutil
import socket
import subprocess
import sys
import threading
import time
import urllib.request
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PATIENCE = 120  # seconds; a model may have to be compiled, on a busy machine
ROOT = Path(__file__).parents[2]
MARKS = [
    pytest.mark.browser,
    pytest.mark.slow,
    pytest.mark.xdist_group("browser"),
    pytest.mark.skipif(
        not CHROMIUM and not os.environ.get("CI"), reason="chromium is not on the PATH"
    ),
]

EXPLORE = ["-m", "mesa_predprey.cli", "explore", "--no-open"]
SOLARA_RUN = ["-m", "solara", "run", "--production", "--no-check-version", "--no-open"]


class EmptyCdn(http.server.BaseHTTPRequestHandler):
    """Solara asks its CDN for KaTeX, which solara-assets lacks and no page needs."""

    def do_GET(self):
        self.send_error(404)

    def log_message(self, *_):
        pass


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextlib.contextmanager
def server(*arguments, log=None, port=None, variables=(), host_option="--host", ready="readyz"):
    """Start Python with `arguments`, by default on a free port. Gives the address and the process.

    `variables` are added to its environment.
    """
    port = port or free_port()
    url = f"http://127.0.0.1:{port}"
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), EmptyCdn) as cdn:
        threading.Thread(target=cdn.serve_forever, daemon=True).start()
        environment = os.environ | {
            "SOLARA_ASSETS_CDN": f"http://127.0.0.1:{cdn.server_port}/",
            "SOLARA_TELEMETRY_MIXPANEL_ENABLE": "false",
        }
        environment.update(variables)
        command = [sys.executable, *arguments, host_option, "127.0.0.1", "--port", str(port)]
        process = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
        try:
            wait_until(lambda: process.poll() is not None or _answers(url, ready))
            assert process.poll() is None, f"{command} ended"
            yield url, process
        finally:
            process.kill()
            process.wait()
            cdn.shutdown()


@contextlib.contextmanager
def chromium():
    flags = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-quic",
        "--disable-sync",
        "--disable-gpu",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=flags)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)


def _answers(url, path):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with contextlib.suppress(OSError), direct.open(f"{url}/{path}", timeout=PATIENCE):
        return True
    return False


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def step_of(page):
    return int(page.locator(".pp-step").first.inner_text().split()[1].replace(",", ""))


def wait_for_step(page, step):
    page.wait_for_function(
        "n => +document.querySelector('.pp-step')?.textContent.replace(/\\D/g, '') >= n",
        arg=step,
        timeout=PATIENCE * 1000,
    )


def wait_for_replies(page):
    page.locator(".pp-explorer[data-settled]").wait_for()


def opened_paused(visit, url, **device):
    """A page whose model stands at step 0."""
    page = visit(url, reduced_motion="reduce", **device)
    wait_for_the_field(page)
    return page


def wait_for_the_field(page):
    page.locator("canvas").first.wait_for()
    page.locator("#loader-container").wait_for(state="detached")
    wait_for_replies(page)
    page.wait_for_function("!document.getAnimations().length")  # Solara fades the page in


def pause(page):
    button(page, "Pause").click()
    wait_for_replies(page)


def pixels(locator):
    return np.asarray(Image.open(io.BytesIO(locator.screenshot())).convert("RGB")).astype(int)


def type_into(page, label, text):
    page.get_by_label(label, exact=True).fill(str(text))
    page.keyboard.press("Enter")
    wait_for_replies(page)


def downloaded(page, name, folder):
    with page.expect_download() as download:
        button(page, name).click()
    download.value.save_as(file := folder / download.value.suggested_filename)
    return file
