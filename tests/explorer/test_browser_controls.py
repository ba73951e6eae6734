"""Keys, number boxes, the brush and small screens, in Chromium."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.explorer import browsing
from tests.explorer.browsing import (
    button,
    opened_paused,
    pixels,
    step_of,
    type_into,
    wait_for_replies,
    wait_for_step,
)
from tests.explorer.visiting import small_link

pytestmark = browsing.MARKS

# Whatever a user can see and that reaches past the window's side.
OFF_SCREEN = """() => [...document.querySelectorAll(".pp :is(button, input, select, h1, figure)")]
    .filter(each => {
        const { left, right } = each.getBoundingClientRect();
        const isCut = each.matches("button, h1") && each.scrollWidth > each.clientWidth + 1;
        return each.checkVisibility() && (left < 0 || right > innerWidth + 0.5 || isCut);
    })
    .map(each => each.outerHTML.slice(0, 80))"""


def test_space_after_a_click_plays_and_does_not_click_again(site, visit):
    page = opened_paused(visit, site + small_link("disordered-lattice"))
    clicked = [
        button(page, "Reset"),
        page.locator(".pp-presets button").last,
        button(page, "New seed"),
    ]
    for each in (*clicked, page.get_by_label("immobile prey")):
        each.click()
        wait_for_replies(page)
        address, step = page.get_by_label("Seed", exact=True).input_value(), step_of(page)
        page.keyboard.press(" ")
        wait_for_step(page, step + 2)
        page.keyboard.press(" ")
        expect(button(page, "Play")).to_be_visible()
        wait_for_replies(page)
        assert step_of(page) >= step + 2
        assert page.get_by_label("Seed", exact=True).input_value() == address
    expect(page.get_by_label("immobile prey")).to_be_checked()

    page.get_by_label("Show").focus()
    page.get_by_label("Show").dispatch_event("pointerdown")  # its open list is the system's
    page.get_by_label("Show").select_option("prey")
    page.keyboard.press(" ")
    expect(button(page, "Pause")).to_be_visible()


def test_number_boxes_show_all_digits_and_take_what_people_type(site, visit):
    link = small_link("noisy-map") + "&noise=6.217e-10&utm_source=mail&fbclid=IwAR0"
    page = opened_paused(visit, site + link)
    box = page.get_by_label("noise, typed")
    expect(box).to_have_value("6.217e-10")
    assert box.evaluate("box => box.scrollWidth <= box.clientWidth")
    type_into(page, "noise, typed", "0,005")
    expect(box).to_have_value("0.005")
    type_into(page, "width, typed", "-1")
    expect(page.get_by_role("alert")).to_contain_text("from 8 to 1,024, not -1")
    # A browser may tell of a change after the box has lost the focus.
    box.evaluate("""box => {
        box.value = "1e-3";
        for (const kind of ["blur", "change"]) box.dispatchEvent(new Event(kind));
    }""")
    page.wait_for_url("**noise=0.001*")
    expect(page.get_by_role("alert")).to_have_count(0)


def test_after_a_runaway_the_button_says_play_and_a_stroke_can_be_undone(site, visit):
    link = "?model=disordered-lattice&width=160&height=160&predation=0"
    page = visit(site + link + "&prey_birth=1&initial_prey_density=3")
    expect(page.locator(".pp-message")).to_contain_text("multiplied past")
    expect(button(page, "Play")).to_be_visible()
    canvas = page.locator("canvas")
    before = pixels(canvas)
    for name in ("Paint", "Erase"):
        button(page, name).click()
    canvas.click()
    wait_for_replies(page)
    page.mouse.move(0, 0)
    expect(page.get_by_role("alert")).to_have_count(0)
    erased = pixels(canvas)
    assert (
        erased[len(erased) // 2, len(erased) // 2].sum()
        < 52
        < before[len(before) // 2, len(before) // 2].sum()
    )
    page.keyboard.press("Control+z")
    wait_for_replies(page)
    assert pixels(canvas)[len(erased) // 2, len(erased) // 2].sum() > 52
    expect(button(page, "Undo")).to_be_disabled()


@pytest.mark.parametrize(
    ("width", "height", "least"),
    [(360, 640, 230), (780, 360, 280), (768, 1024, 480), (1024, 768, 500)],
)
def test_a_small_screen_shows_the_title_the_field_and_a_slider(width, height, least, site, visit):
    device = {"viewport": {"width": width, "height": height}, "has_touch": True, "is_mobile": True}
    page = opened_paused(visit, site + "?model=disordered-lattice&width=64&height=64", **device)
    canvas = page.locator("canvas")
    for each in (
        canvas,
        page.locator(".pp-control [type=range]").first,
        page.locator(".pp-top h1"),
    ):
        expect(each).to_be_in_viewport(ratio=0.99)
    field, before = canvas.bounding_box(), pixels(canvas)
    assert field["width"] >= least
    for other in (".pp-player", ".pp-tools", ".pp-choice", ".pp-settings", "figcaption"):
        box = page.locator(other).first.bounding_box()
        spans = [(k, s) for k, s in (("x", "width"), ("y", "height"))]
        assert any(box[k] >= field[k] + field[s] or field[k] >= box[k] + box[s] for k, s in spans)

    touch = page.context.new_cdp_session(page)

    def gesture(*moves):
        for kind, shares in zip(("touchStart", "touchMove", "touchEnd"), (*moves, []), strict=True):
            points = [{"x": field["x"] + x * field["width"], "y": field["y"] + 99} for x in shares]
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        wait_for_replies(page)

    gesture([0.2], [0.8])  # a swipe
    np.testing.assert_array_equal(pixels(canvas), before)
    gesture([0.4, 0.6], [0.2, 0.8])
    expect(page.locator(".pp-zoom")).to_have_text("× 3")

    button(page, "Paint").tap()
    for tab in page.locator(".pp-choice button").all():
        tab.tap()
        wait_for_replies(page)
        assert page.evaluate(OFF_SCREEN) == []
    expect(page.locator(".pp-about")).to_be_in_viewport()
    expect(page.locator(".pp-wide")).to_be_in_viewport(ratio=0.99)
