"""Zoom, the inspector, pictures and recordings, in Chromium."""

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.explorer import browsing
from tests.explorer.browsing import button, downloaded, opened_paused, pixels, wait_for_replies
from tests.explorer.visiting import Visitor, small_link

pytestmark = browsing.MARKS

BLUE, ORANGE, NIGHT = (0x14, 0x96, 0xFF), (0xFF, 0x7D, 0x0A), (0x0B, 0x0E, 0x17)


def spot(page, x, y):
    """The point of the page at those shares of the canvas, with y upward."""
    box = page.locator("canvas").bounding_box()
    return box["x"] + x * box["width"], box["y"] + (1 - y) * box["height"]


def share_of(colour, image):
    return (abs(np.asarray(image)[..., :3].astype(int) - colour).max(axis=2) < 12).mean()


def test_the_wheel_and_a_drag_lead_to_single_animals_and_the_link_leads_back(site, visit):
    link = "?model=life-cycle&width=128&height=128&initial_predator_density=0.1"
    page, model = opened_paused(visit, site + link), Visitor(link).model
    page.mouse.move(*spot(page, 0.25, 0.75))
    expect(page.locator(".pp-field .pp-reading")).to_be_visible()
    for _ in range(3):
        page.mouse.wheel(0, -200)
    expect(page.locator(".pp-zoom")).to_have_text("× 8")
    page.mouse.down()
    page.mouse.move(*spot(page, 0.75, 0.75), steps=3)
    page.mouse.up()
    wait_for_replies(page)
    expect(page.locator(".pp-axes")).to_have_text("Each mark is one animal.")

    # The site (32, 96) was under the pointer and still is, so the window begins at (20, 84).
    page.mouse.move(0, 0)
    seen = pixels(page.locator("canvas"))
    middles = ((np.arange(16) + 0.5) * len(seen) / 16).astype(int)
    centres = seen[middles[::-1]][:, middles].transpose(1, 0, 2)[:, 1:]  # above the step counter
    for name, colour in (("prey", BLUE), ("predators", ORANGE)):
        wanted = model.fields[name][20:36, 85:100]
        np.testing.assert_array_equal(abs(centres - colour).max(axis=2) < 12, wanted)

    x, y = np.argwhere(wanted)[0] + (0, 1)
    page.mouse.click(*spot(page, (x + 0.5) / 16, (y + 0.5) / 16))
    (predator,) = model.grid[20 + x, 84 + y].agents
    expect(page.locator(".pp-inspector h2")).to_contain_text(f"predators, no. {predator.unique_id}")
    expect(page.locator(".pp-fact").first).to_have_text(f"age {predator.age}")
    assert share_of((255, 255, 255), pixels(page.locator("canvas"))) > share_of((255,) * 3, seen)

    page.wait_for_url("**view.tab=inspect*")
    page.reload()
    browsing.wait_for_the_field(page)
    page.mouse.move(0, 0)
    np.testing.assert_array_equal(pixels(page.locator("canvas")), seen)


def test_an_agents_turn_is_stepped_through_and_a_trait_is_shown(site, visit):
    page = opened_paused(visit, site + small_link("template-wolf-sheep"))
    page.get_by_label("Show").select_option(label="wolves: energy")
    expect(page.locator(".pp-chart", has_text="The wolves, by energy")).to_contain_text("20 wolves")
    expect(page.locator(".pp-chart", has_text="Tallies")).to_contain_text("kills")
    page.get_by_label("Show").select_option("")
    page.mouse.click(
        *spot(
            page,
            *Visitor(small_link("template-wolf-sheep")).model.agents[-1].pos
            @ np.diag([1 / 20, 1 / 16])
            + 0.02,
        )
    )
    button(page, "Step through its turn").click()
    expect(page.locator(".present")).to_contain_text("def step(self)")
    button(page, "Next line").click()
    expect(page.locator(".present")).to_contain_text("self.cell.neighborhood")
    button(page, "To the end").click()
    expect(page.locator(".pp-notes")).to_contain_text("Its energy goes from")
    browsing.type_into(page, "sheep gain, typed", 9)
    expect(page.locator(".pp-turn")).to_have_count(0)
    button(page, "Step through its turn").click()
    expect(page.locator(".pp-turn")).to_have_count(1)
    button(page, "Step").click()
    expect(page.locator(".pp-turn")).to_have_count(0)


@pytest.mark.parametrize(("width", "height"), [(256, 8), (8, 256)])
def test_a_thin_grid_grows_into_the_room_as_one_zooms(width, height, site, visit):
    link = f"?model=life-cycle&width={width}&height={height}"
    page = opened_paused(visit, site + link + "&view.zoom=32&view.x=0&view.y=0")
    seen = pixels(page.locator("canvas"))
    assert min(seen.shape[:2]) > 400
    middles = ((np.arange(8) + 0.5) * len(seen) / 8).astype(int)
    centres = seen[middles[::-1]][:, middles].transpose(1, 0, 2)[:, 1:]  # above the step counter
    wanted = Visitor(link).model.fields["prey"][:8, 1:8]
    np.testing.assert_array_equal(abs(centres - BLUE).max(axis=2) < 12, wanted)


def test_a_plot_is_read_and_saved_and_so_is_the_field(site, visit, tmp_path):
    page = opened_paused(visit, site + small_link("life-cycle"))
    page.get_by_label("Step to run to").fill("40")
    button(page, "Run to").click()
    expect(page.locator(".pp-step")).to_have_text("step 40")
    expect(button(page, "Play")).to_be_visible()
    (model := Visitor(small_link("life-cycle")).model).run(40)
    room = page.locator(".pp-wide .pp-room")
    room.hover(position={"x": room.bounding_box()["width"] - 20, "y": 50})
    expect(room.locator(".pp-reading")).to_contain_text(f"step 40 prey {model.head_counts()[0]:,}")

    plot = Image.open(downloaded(page, "Save Populations", tmp_path))
    assert (
        min(share_of(colour, plot.crop((0, 120, *plot.size))) for colour in (BLUE, ORANGE)) > 1e-4
    )
    picture = Image.open(downloaded(page, "Save the picture", tmp_path))
    assert share_of(BLUE, picture) > 0.01
    assert (
        share_of(ORANGE, picture.crop((0, picture.height - 100, *picture.size))) > 0
    )  # its legend

    button(page, "Record a GIF").click()
    browsing.wait_for_step(page, 46)
    gif = Image.open(downloaded(page, "Stop and save the GIF", tmp_path))
    assert gif.n_frames >= 3
    assert share_of(BLUE, gif.convert("RGB")) > 0.01


def test_full_screen_enlarges_the_field_and_escape_ends_it(site, visit):
    page = opened_paused(visit, site + "?model=noisy-map")
    usual = page.locator("canvas").bounding_box()["width"]
    page.keyboard.press("f")
    expect(page.locator(".pp-settings")).to_be_hidden()
    page.wait_for_function("w => document.querySelector('canvas').width > 1.15 * w", arg=usual)
    expect(page.locator(".pp-wide")).to_be_in_viewport(ratio=0.99)
    assert page.evaluate("document.fullscreenElement !== null")
    page.keyboard.press("Escape")
    expect(page.locator(".pp-settings")).to_be_visible()
