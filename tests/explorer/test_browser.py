"""The explorer in Chromium. These look at pixels, since a broken page logs no error."""

import runpy

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect

import mesa_predprey
from mesa_predprey import papers, templates
from tests.explorer import browsing
from tests.explorer.browsing import (
    button,
    downloaded,
    pause,
    pixels,
    step_of,
    type_into,
    wait_for_replies,
    wait_for_step,
)
from tests.explorer.visiting import RATES, small_link

pytestmark = browsing.MARKS

DARKEST = 52  # red, green and blue together, at the foot of a colour bar


def assert_erasing_lands_under_the_pointer(page):
    canvas = page.locator("canvas")
    button(page, "Paint").click()
    page.get_by_label("Show").select_option(page.get_by_label("What to paint").input_value())
    wait_for_replies(page)
    if button(page, "Contrast").get_attribute("aria-pressed") == "true":
        button(page, "Contrast").click()
    page.get_by_label("Brush size").fill("0.1")
    box = canvas.bounding_box()
    place = {"x": 0.25 * box["width"], "y": 0.3 * box["height"]}
    looks = []
    for modifiers in ([], ["Shift"]):
        canvas.click(position=place, modifiers=modifiers)
        page.mouse.move(0, 0)
        wait_for_replies(page)
        looks.append(pixels(canvas).sum(axis=2))
    height, width = looks[0].shape
    # Elsewhere the colour scale may shift, but only the eraser leaves the darkest colour.
    erased = (looks[1] < DARKEST) & (looks[0] > DARKEST)
    row, column = np.percentile(np.nonzero(erased), [5, 95], axis=1).mean(axis=0)
    assert column / width == pytest.approx(0.25, abs=0.03)
    is_ring = "ring" in page.locator(".pp-axes").inner_text()
    assert row / height == pytest.approx(0 if is_ring else 0.3, abs=0.03)


@pytest.mark.parametrize("name", papers.MODELS)
def test_a_model_plays_takes_changes_and_is_shared(name, site, visit, tmp_path):
    page = visit(site + small_link(name) + "&seed=12")
    wait_for_step(page, 3)
    early = pixels(page.locator("canvas"))
    rate, value = RATES[name]
    type_into(page, f"{rate.replace('_', ' ')}, typed", value)
    wait_for_step(page, step_of(page) + 10)
    pause(page)
    late = pixels(page.locator("canvas"))
    assert (late != early)[: len(late) // 2].any()  # above the step counter
    assert late.shape[1] / late.shape[0] == pytest.approx(1 if "range" in name else 1.5, abs=0.01)
    expect(page.locator(".pp-wide .pp-mark")).to_contain_text(f"= {value}")
    curve = pixels(page.locator(".pp-wide .pp-room"))
    assert (curve[..., 0] - curve[..., 2] > 150).any()  # the predators' orange
    assert_erasing_lands_under_the_pointer(page)
    steps = step_of(page) + 1
    button(page, "Step").click()
    wait_for_step(page, steps)

    button(page, "Share").click()
    series = pd.read_csv(downloaded(page, "Series (CSV)", tmp_path), index_col="step")
    saved = mesa_predprey.load(downloaded(page, "Checkpoint", tmp_path))
    repeated = runpy.run_path(downloaded(page, "Python file", tmp_path))["model"]
    assert max(Image.open(downloaded(page, "Bare picture", tmp_path)).size) > 512
    assert series.index[-1] == saved.steps == repeated.steps == steps
    assert series["prey"].iloc[-1] == pytest.approx(saved.measure()["prey"])
    np.testing.assert_array_equal(repeated.fields["prey"], saved.fields["prey"])
    assert [update.step >= 3 for update in saved.updates if update.name == rate] == [True]

    page.goto(page.get_by_label("Link", exact=True).input_value())
    expect(page.get_by_label(f"{rate.replace('_', ' ')}, typed")).to_have_value(str(value))
    expect(page.get_by_label("Seed", exact=True)).to_have_value("12")


def test_spirals_are_one_click_from_the_gallery_and_back_returns(site, visit):
    page = visit(site)
    button(page, "Gallery").click()
    expect(page.locator(".pp-card", has_text="Yokoyama")).to_contain_text("Our reconstruction")
    page.get_by_text("Spirals", exact=True).click()
    wait_for_step(page, 5)
    button(page, "About").click()
    expect(page.locator(".pp-about")).to_contain_text("What to notice")
    expect(page.locator(".pp-wide")).to_be_in_viewport(ratio=0.99)  # the plot that it speaks of
    page.go_back()
    expect(page.locator(".pp-card")).to_have_count(6 + len(templates.template_files()))


def test_the_keyboard_alone_works_the_page(site, visit):
    page = visit(site + small_link("reaction-diffusion"))
    wait_for_step(page, 1)
    for key in " rss":
        page.keyboard.press(key)
        wait_for_replies(page)
    assert step_of(page) == 2
    page.get_by_role("slider", name="beta").press("ArrowRight")
    expect(page.locator(".pp-wide .pp-mark")).to_contain_text("β = 5.2")
    page.wait_for_url("**beta=5.2*")
    page.get_by_role("slider", name="width").press("Home")
    expect(page.locator("[data-name=width]")).to_contain_text("after reset")
    page.locator("canvas").press("ArrowRight")
    page.locator("canvas").press("Enter")
    expect(page.locator(".pp-inspector h2")).to_contain_text("(25, 16)")
    for name in ("Plots", "Paint"):
        button(page, name).press("Enter")
    page.locator("canvas").press("Enter")
    expect(page.locator(".pp-wide .pp-mark").last).to_contain_text("painted")
    light = pixels(page.locator(".pp-settings")).mean()
    button(page, "Light or dark").press("Enter")
    assert pixels(page.locator(".pp-settings")).mean() < light / 2


def test_mistakes_are_told_as_text_and_the_page_goes_on(site, visit):
    page = visit(site + "?model=<b>bold</b>")
    expect(page.get_by_role("alert")).to_contain_text("Unknown model '<b>bold</b>'")
    page.get_by_label("Open Rock, <b>paper</b>, scissors").click()
    expect(page.locator("[data-name=invasion]")).to_contain_text("<i>winning</i> {{ 6 * 7 }}")
    button(page, "About").click()
    expect(page.locator(".pp-about")).to_contain_text("<img src=")
    type_into(page, "Seed", "banana")
    expect(page.get_by_role("alert")).to_contain_text("not 'banana'")
    type_into(page, "invasion, typed", 7)
    expect(page.get_by_role("alert")).to_contain_text("from 0 to 1")
    expect(page.get_by_label("invasion, typed")).to_have_value("0.5")
    wait_for_step(page, step_of(page) + 3)


def test_a_branch_looks_alike_until_it_is_changed_and_is_not_dropped_unasked(site, visit):
    page = visit(site + small_link("life-cycle"))
    wait_for_step(page, 2)
    pause(page)
    step = step_of(page)
    button(page, "Compare").click()
    button(page, "Branch from here").click()
    expect(page.locator(".pp-step")).to_have_text([f"step {step}"] * 2)

    def alike_after_steps():
        for _ in range(3):
            button(page, "Step").click()
        wait_for_replies(page)
        first, second = page.eval_on_selector_all("canvas", "all => all.map(c => c.toDataURL())")
        return first == second

    assert alike_after_steps()
    type_into(page, "prey sigma, typed", 3)
    assert not alike_after_steps()
    expect(page.locator(".pp-side").last).to_have_text("B: prey sigma 3")
    for answer, sides in (("Keep both", 2), ("Keep B, drop A", 1)):
        button(page, "Compare").click()
        button(page, answer).click()
        wait_for_replies(page)
        expect(page.locator("canvas")).to_have_count(sides)
    expect(page.get_by_label("prey sigma, typed")).to_have_value("3")


def test_a_slow_start_shows_a_message(site, visit):
    held = []

    def hold_the_first_request(socket):
        real = socket.connect_to_server()
        socket.on_message(
            lambda text: held.append((real, text)) if "arrive" in str(text) else real.send(text)
        )

    page = visit("data:,")
    page.route_web_socket("**/*", hold_the_first_request)
    page.goto(site + small_link("noisy-map"))
    expect(page.get_by_role("status")).to_contain_text("Compiling")
    held[0][0].send(held[0][1])
    wait_for_step(page, 1)
    expect(page.get_by_text("Compiling")).to_have_count(0)
