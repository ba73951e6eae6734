"""`Explorer(...)` in a real JupyterLab, which takes keys for itself, in Chromium."""

import http.server
import json
import secrets
import sys
import threading

import nbformat
import pytest
from playwright.sync_api import expect

from tests.explorer import browsing
from tests.explorer.browsing import button, pause, step_of, type_into, wait_for_step

pytestmark = browsing.MARKS

LAB = ["-m", "jupyterlab", "--no-browser", "--allow-root"]
UNCONNECTED = [  # JupyterLab's own calls home are not under test
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
CELL = """
import os
del os.environ["PYTEST_CURRENT_TEST"]  # Solara keeps quiet under pytest
from mesa_predprey.explorer import Explorer
Explorer("life-cycle")
"""
PLAIN = "import mesa\nclass Plain(mesa.Model): pass\nExplorer(Plain)"


@pytest.fixture
def proxy():
    """Stands between Python and every other host. It notes each request, and passes none on."""

    class Refusing(browsing.EmptyCdn):
        def do_CONNECT(self):
            stub.asked.append(self.path)
            self.send_error(403)

        do_GET = do_POST = do_CONNECT

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Refusing) as stub:
        stub.asked = []
        threading.Thread(target=stub.serve_forever, daemon=True).start()
        yield stub
        stub.shutdown()


@pytest.fixture
def lab(tmp_path, proxy):
    """A newcomer's JupyterLab, with a notebook whose kernel is the running Python."""
    (kernel := tmp_path / "kernels" / "python3").mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    spec = {"display_name": "Python", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(spec | {"argv": command}))
    cells = [nbformat.v4.new_code_cell(CELL), nbformat.v4.new_code_cell(PLAIN)]
    notebook = nbformat.v4.new_notebook(cells=cells)
    notebook.metadata.kernelspec = spec | {"name": kernel.name}
    nbformat.write(notebook, tmp_path / "class.ipynb")

    homes = ["JUPYTER_PATH", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR", "SOLARA_HOME"]
    variables = dict.fromkeys(homes, str(tmp_path)) | {
        "https_proxy": f"http://127.0.0.1:{proxy.server_port}",
        "JUPYTER_TOKEN": (token := secrets.token_hex()),
        "no_proxy": "127.0.0.1",
        "SOLARA_TELEMETRY_MIXPANEL_ENABLE": "true",
    }
    arguments = [*LAB, *UNCONNECTED, f"--ServerApp.root_dir={tmp_path}"]
    with browsing.server(*arguments, variables=variables, host_option="--ip", ready="api") as made:
        yield f"{made[0]}/doc/tree/class.ipynb?token={token}"


def test_the_keys_reach_the_explorer_and_nobody_is_told_of_its_use(lab, proxy, visit):
    page = visit(lab, viewport={"width": 1500, "height": 1100})
    page.get_by_text("Python | Idle").wait_for()
    page.locator(".cm-content").first.press("Shift+Enter")
    wait_for_step(page, 1)
    pause(page)

    type_into(page, "prey maturity, typed", 12)
    expect(page.locator(".pp-explorer")).to_contain_text("prey_maturity = 12")
    for key, value in {"ArrowRight": 13, "ArrowUp": 14, "ArrowLeft": 13, "ArrowDown": 12}.items():
        page.get_by_role("slider", name="prey maturity").press(key)
        expect(page.get_by_label("prey maturity, typed")).to_have_value(str(value))
    steps = step_of(page)
    for key in ["b", "Enter"]:  # to the notebook, these would mean a new cell, and editing
        button(page, "Step").press(key)
    wait_for_step(page, steps + 1)
    expect(page.locator(".jp-Cell")).to_have_count(2)

    page.locator(".cm-content").last.press("Control+Enter")
    advice = page.locator(".jp-OutputArea").last
    expect(advice).to_contain_text("page = SolaraViz(model")
    expect(advice).not_to_contain_text("Traceback")
    assert proxy.asked == []
    page.close()  # before its server goes
