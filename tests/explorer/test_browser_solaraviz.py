"""Our models and the plain ones in Mesa's own SolaraViz, in Chromium."""

import numpy as np
from playwright.sync_api import expect

from tests.explorer import browsing
from tests.explorer.browsing import ROOT, pixels

pytestmark = browsing.MARKS


def draws_and_steps(page, picture):
    field = page.locator(picture).first
    browsing.wait_until(lambda: np.ptp(pixels(field), axis=2).max() > 150)
    start = pixels(field)
    page.get_by_role("button", name="Step").click()
    browsing.wait_until(lambda: not np.array_equal(pixels(field), start))


def test_the_stock_example_tells_of_a_bad_seed_and_goes_on(visit):
    with browsing.server(*browsing.SOLARA_RUN, str(ROOT / "visualization/stock.py")) as (url, _):
        page = visit(url)
        draws_and_steps(page, "canvas")
        page.get_by_label("seed").fill("banana")
        page.get_by_role("button", name="Reset").click()
        expect(page.locator(".v-alert")).to_contain_text("not 'banana'")
        draws_and_steps(page, "canvas")
        page.get_by_label("seed").fill("2")
        page.get_by_role("button", name="Reset").click()
        expect(page.locator(".v-alert")).to_have_count(0)
        page.close()  # before its server goes


def test_a_plain_model_draws_and_steps(visit):
    with browsing.server(*browsing.SOLARA_RUN, str(ROOT / "models/life_cycle/app.py")) as (url, _):
        page = visit(url)
        draws_and_steps(page, "img.widget-image")
        page.close()
