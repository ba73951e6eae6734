"""The explorer with no internet, and while its server is away, in Chromium."""

from playwright.sync_api import expect

from tests.explorer import browsing
from tests.explorer.browsing import button, pause, step_of, type_into, wait_for_step
from tests.explorer.visiting import small_link

pytestmark = browsing.MARKS

REMEDY = 'pip install ".[offline]"'
NOTICES = ":is([role=status], [role=alert], [role=dialog], .v-overlay--active):visible"


def test_with_no_internet_and_no_scripts_terminal_and_page_name_the_remedy(visit, faults, tmp_path):
    variables = {
        "SOLARA_ASSETS_PROXY_CACHE_DIR": str(tmp_path / "empty"),
        "SOLARA_ASSETS_CDN": f"http://127.0.0.1:{browsing.free_port()}/",
    }
    with (
        (tmp_path / "terminal").open("w") as log,
        browsing.server(*browsing.EXPLORE, log=log, variables=variables) as (url, _),
    ):
        page = visit(url)
        expect(page.get_by_role("alert")).to_contain_text(REMEDY)
        page.close()  # before its server goes
    said = (tmp_path / "terminal").read_text()
    assert REMEDY in said
    assert len(said.splitlines()) < 8
    faults[:] = [fault for fault in faults if fault.startswith("http")]  # Solara's scripts fail


def test_after_a_restart_the_page_comes_back_with_its_settings(visit, faults):
    port = browsing.free_port()
    with browsing.server(*browsing.EXPLORE, port=port) as (url, _):
        page = visit(url + small_link("life-cycle"))
        wait_for_step(page, 1)
        type_into(page, "prey maturity, typed", 7)
        page.wait_for_url("**prey_maturity=7*")
        page.evaluate("window.isTheOldPage = true")
    page.wait_for_timeout(1000)  # until the explorer would say that it is working
    expect(page.locator(NOTICES)).to_contain_text(["Waiting for the server"])
    assert page.locator(NOTICES).count() == 1

    with browsing.server(*browsing.EXPLORE, port=port):
        page.wait_for_function("!window.isTheOldPage")
        wait_for_step(page, 1)
        expect(page.get_by_label("prey maturity, typed")).to_have_value("7")
        expect(page.locator(".pp-notice")).to_have_count(0)
        page.close()  # before its server goes
    faults[:] = [fault for fault in faults if "ERR_CONNECTION" not in fault]


def test_a_dropped_connection_keeps_the_run_even_after_solara_has_given_up(site, visit):
    page = visit(site + small_link("life-cycle"))
    wait_for_step(page, 3)
    pause(page)
    steps = step_of(page)
    page.evaluate("solara.debug.kernel()._reconnectAttempt = 99; solara.debug.dropConnection()")
    expect(page.locator(NOTICES)).to_contain_text(["Waiting for the server"])
    expect(page.locator(NOTICES)).to_have_count(0)
    button(page, "Step").click()
    expect(page.locator(".pp-step")).to_have_text(f"step {steps + 1}")
