"""The experiment that the lattice's About suggests, and the sliders' symbols, in Chromium."""

from playwright.sync_api import expect

from tests.explorer import browsing
from tests.explorer.browsing import type_into, wait_for_step
from tests.explorer.visiting import small_link

pytestmark = browsing.MARKS


def test_the_realised_mean_is_shown_and_stays_as_the_spread_rises(site, visit):
    page = visit(site + "?model=disordered-lattice")
    explorer = page.locator(".pp-explorer")
    browsing.pause(page)
    type_into(page, "predation spread, typed", 0.9)
    expect(explorer).to_contain_text("Mean 0.50, s.d. 0.28")
    type_into(page, "predation, typed", 0.6)
    expect(explorer).to_contain_text("realised mean 0.51")
    expect(explorer).to_contain_text("moved the mean predation from 0.60 to 0.51")


def test_the_two_jumps_have_symbols_of_their_own(site, visit):
    page = visit(site + small_link("life-cycle"))
    wait_for_step(page, 1)
    expect(page.locator("[data-name$=_sigma] var")).to_have_text(["σprey", "σpred"])
