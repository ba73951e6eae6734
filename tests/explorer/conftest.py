"""One server and one browser for every file that has `pytestmark = browsing.MARKS`."""

import pytest
from playwright.sync_api import expect

from tests.explorer import browsing
from tests.explorer.visiting import OWN_MODELS

LAPTOP = {"width": 1366, "height": 768}
expect.set_options(timeout=browsing.PATIENCE * 1000)


@pytest.fixture(scope="package")
def site():
    with browsing.server(*browsing.EXPLORE, f"{OWN_MODELS}:Cyclic") as (url, _):
        yield url


@pytest.fixture(scope="package")
def browser():
    assert browsing.CHROMIUM, "CI must install chromium"
    with browsing.chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def context(browser):
    return browser.new_context(viewport=LAPTOP)


@pytest.fixture
def faults():
    """JavaScript errors and requests to other hosts. Any that are left here fail the test."""
    found = []
    yield found
    assert found == []


@pytest.fixture
def visit(browser, context, faults):
    """Opens pages. With a `device`, such as `viewport` and `has_touch`, in a context of its own."""
    pages = []

    def on_console(message):
        if message.type == "error" and "katex" not in message.location["url"].lower():
            faults.append(message.text)

    def on_request(request):
        if not request.url.startswith(("http://127.0.0.1:", "data:", "blob:")):
            faults.append(request.url)

    def open_page(url, **device):
        page = browser.new_page(**{"viewport": LAPTOP} | device) if device else context.new_page()
        pages.append(page)
        page.set_default_timeout(browsing.PATIENCE * 1000)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", on_console)
        page.on("request", on_request)
        page.goto(url)
        return page

    yield open_page
    for page in pages:
        page.close()
