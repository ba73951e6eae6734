"""Our models and the plain ones in Mesa's own SolaraViz, in Chromium."""

import numpy as np
import pytest

from tests.explorer import browsing
from tests.explorer.browsing import ROOT, pixels

pytestmark = browsing.MARKS


@pytest.mark.parametrize(
    ("app", "picture"),
    [("visualization/stock.py", "canvas"), ("models/life_cycle/app.py", "img.widget-image")],
)
def test_stock_solaraviz_draws_and_steps(app, picture, visit):
    with browsing.server(*browsing.SOLARA_RUN, str(ROOT / app)) as (url, _):
        page = visit(url)
        field = page.locator(picture).first
        browsing.wait_until(lambda: np.ptp(pixels(field), axis=2).max() > 150)
        start = pixels(field)
        page.get_by_role("button", name="Step").click()
        browsing.wait_until(lambda: not np.array_equal(pixels(field), start))
        page.close()  # before its server goes
