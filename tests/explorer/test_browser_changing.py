"""Edited rules, opened files and many runs, in Chromium."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from mesa_predprey import NoisyMapModel
from tests.explorer import browsing
from tests.explorer.browsing import button, downloaded, opened_paused, type_into, wait_for_step
from tests.explorer.setups.test_rules import POND, save
from tests.explorer.visiting import small_link

pytestmark = browsing.MARKS


def test_reactions_are_edited_in_the_page_and_a_friend_is_asked_first(site, visit):
    page = visit(site + "?model=template-lotka-volterra&width=8&height=8&birth=2")
    button(page, "Rules").click()
    editor = page.get_by_label("Reactions", exact=True)
    text = editor.input_value().replace("Lotka and Volterra's", "<i>My</i>")
    editor.fill(text.replace("@ death", "@ daeth"))
    expect(page.get_by_role("alert")).to_contain_text("Did you mean 'death'?")
    expect(page.locator(".pp-numbers .faulty")).to_have_text("14")
    editor.fill(text)
    editor.press("Control+Enter")
    expect(page.locator(".pp-top h1")).to_have_text("<i>My</i> cycles")
    expect(page.get_by_role("alert")).to_have_count(0)
    page.wait_for_url("**reactions=*")
    page.reload()  # one's own need no consent
    expect(editor).to_have_value(text)

    friend = visit(page.url)
    expect(friend.get_by_label("The link's reactions")).to_have_value(text)
    expect(friend.locator("canvas")).to_have_count(0)
    button(friend, "Run these reactions").click()
    wait_for_step(friend, 2)
    expect(friend.get_by_label("birth, typed")).to_have_value("2")


def test_a_saved_file_reloads_and_a_mistake_shows(visit, tmp_path):
    save(file := tmp_path / "pond.py", POND)
    with browsing.server(*browsing.EXPLORE, str(file)) as (url, _):
        page = opened_paused(visit, url + "?view.tab=rules")
        type_into(page, "growth, typed", 3)
        button(page, "Step").click()
        save(file, POND.replace("+ self.growth", "+ self.growth +"))
        expect(page.get_by_role("alert")).to_contain_text("line 11")
        expect(page.locator(".pp-step")).to_have_text("step 1")
        save(file, POND.replace("+ self.growth", "+ 7 * self.growth"))
        expect(page.locator(".pp-code")).to_contain_text("7 * self.growth")
        expect(page.get_by_role("alert")).to_have_count(0)
        button(page, "Step").click()
        button(page, "Plots").click()
        expect(page.locator(".pp-wide .pp-key")).to_have_text("algae21")
        page.close()  # before its server goes


def test_a_checkpoint_and_a_landscape_open_in_the_page(site, visit, tmp_path):
    model = NoisyMapModel(width=400, height=400, noise=0.01, rng=3)
    model.run(7)
    model.save(checkpoint := tmp_path / "large.ckpt")
    assert checkpoint.stat().st_size > 2e6  # it travels in pieces
    page = opened_paused(visit, site + small_link("life-cycle"))
    page.locator("[type=file]").set_input_files(checkpoint)
    expect(page.locator(".pp-step")).to_have_text("step 7")
    expect(page.locator(".pp-top h1")).to_contain_text("noise")

    np.savetxt(landscape := tmp_path / "start.csv", np.where(np.eye(10, 20), np.nan, 0.3))
    page.locator("[type=file]").set_input_files(landscape)
    button(page, "Start on it").click()
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("nodata=0")
    page.get_by_label("Options").fill("nodata=0")
    button(page, "Start on it").click()
    expect(page.locator(".pp-axes")).to_have_text("20 × 10 sites")
    expect(page.locator(".pp-landscape")).to_have_text("prey 1 from start.csv")
    expect(page.get_by_role("dialog")).to_have_count(0)


def test_many_runs_show_their_band_and_can_be_cancelled(site, visit, tmp_path):
    page = opened_paused(visit, site + small_link("life-cycle") + "&view.tab=runs")
    page.get_by_label("Steps of each run").fill("20")
    page.get_by_label("Parameter to vary").select_option("prey_sigma")
    page.get_by_label("First value").fill("0,5")
    button(page, "Start the runs").click()
    expect(page.locator(".pp-repeats").get_by_role("status")).to_have_text("24 of 24 runs.")
    assert page.locator("path.band").first.bounding_box()["height"] > 10
    runs = pd.read_csv(downloaded(page, "All runs (CSV)", tmp_path))
    assert (len(runs), runs.prey_sigma.min(), runs.seed.nunique()) == (24 * 21, 0.5, 24)
    assert "replicates = 3" in downloaded(page, "Experiment file", tmp_path).read_text()

    page.get_by_label("Steps of each run").fill("20000")
    button(page, "Start the runs").click()
    button(page, "Cancel").click()
    expect(page.locator(".pp-repeats").get_by_role("status")).to_contain_text("Cancelled")
    type_into(page, "prey sigma, typed", 2)
    type_into(page, "prey maturity, typed", 7)
    expect(page.locator(".pp-repeats .pp-mistake")).to_contain_text("differ in: prey maturity.")


def test_back_from_the_gallery_finds_the_run_the_draft_and_the_recording(site, visit, tmp_path):
    link = "?model=template-lotka-volterra&width=8&height=8&view.tab=rules"
    page = opened_paused(visit, site + link)
    editor = page.get_by_label("Reactions", exact=True)
    editor.fill(draft := editor.input_value() + "# not yet run")
    button(page, "Record a GIF").click()
    wait_for_step(page, 3)
    browsing.pause(page)
    step = page.locator(".pp-step").inner_text()
    assert downloaded(page, "Gallery", tmp_path).name == "template-lotka-volterra.gif"
    page.go_back()
    expect(page.locator(".pp-step")).to_have_text(step)
    expect(editor).to_have_value(draft)


def test_a_comparison_ends_a_recording_and_names_what_differs(site, visit, tmp_path):
    page = opened_paused(visit, site + small_link("life-cycle"))
    button(page, "Record a GIF").click()
    button(page, "Compare").click()
    assert downloaded(page, "Branch from here", tmp_path).suffix == ".gif"
    browsing.pause(page)
    labels = page.locator(".pp-side")
    expect(labels).to_have_text(["A", "B has the settings of A, until you change one"])
    page.locator("canvas").last.click()
    expect(page.locator(".pp-inspector h2")).to_contain_text("of side B")
    button(page, "Paint").click()
    page.locator("canvas").last.click()
    expect(labels).to_have_text(["A", "B: painted"])
