"""Reading the rules, editing reactions in the page, and saving a model's file."""

import os
import re
import threading
from urllib.parse import urlencode

import pytest

from mesa_predprey import papers, templates
from mesa_predprey.explorer.serving import time_limit
from mesa_predprey.explorer.setups import gallery, links
from mesa_predprey.explorer.visit import Visit
from mesa_predprey.reactions import classes
from tests.explorer.visiting import Visitor, replayed
from tests.small import assert_same

VOLTERRA = "?model=template-lotka-volterra&width=8&height=8"
TEXT = templates.template_files()["lotka-volterra"].read_text("utf-8")
POND = """
from mesa_predprey.toolkit import DensityModel, parameter

class Pond(DensityModel):
    species_fields = ("algae",)
    width = height = 8
    growth: float = parameter(default=1.0, meaning="<b>bold</b>", live=True)
    light: float = parameter(default=1.0, meaning="", live=True)

    def advance(self):
        self.densities = self.densities + self.growth

    def measure(self):
        return {"algae": self.densities.mean()}
"""


def save(file, text):
    before = file.stat().st_mtime_ns if file.exists() else 0
    file.write_text(text)
    os.utime(file, ns=(before + 10**9,) * 2)  # a coarse clock could miss so quick an edit


@pytest.fixture
def pond(tmp_path):
    save(file := tmp_path / "pond.py", POND)
    return file


@pytest.mark.parametrize("name", papers.MODELS)
def test_a_paper_shows_its_template_its_model_and_its_kernels(name):
    sources = Visitor(f"?model={name}").do("sources")["sources"]
    assert [each["name"] for each in sources] == ["in short", "model.py", "kernels.py"]
    assert f"template-{sources[0]['template']}" in Visitor().visit._gallery.models


def test_a_users_source_is_shown_as_text(pond):
    (listing,) = Visitor(first=str(pond)).do("sources")["sources"]
    assert len(listing["lines"]) == POND.count("\n")
    assert "&lt;b&gt;bold" in listing["lines"][6]
    assert set(re.findall(r"<(\w+)", "".join(listing["lines"]))) == {"span"}


def test_edited_reactions_run_at_once_with_the_settings_and_travel_in_the_link():
    visitor = Visitor(VOLTERRA + "&birth=2&death=3&predation=0.5&seed=5")
    edited = TEXT.replace("death = { default = 1", "death = { default = 0.5")
    edited = edited.replace("predation * prey", "prey").replace("predation = {", "# {")
    reply = visitor.do("declare", text=edited)
    assert reply["remarks"] == [
        "Your setting of predation does not fit the new rules, and is gone."
    ]
    assert (visitor.model.birth, visitor.model.death, visitor.model.seed) == (2, 0.5, 5)
    link = visitor.play(2)["link"]
    assert_same(replayed(visitor), visitor.model)

    friend = Visitor(link)
    assert friend.arrival["offer"]["text"] == edited
    friend.succeed("open", link=link, agreed=True)
    friend.play(2)
    assert_same(friend.model, visitor.model)
    assert "offer" not in visitor.do("open", link=link)


def test_nothing_is_made_of_a_links_reactions_before_the_visitor_agrees():
    made = set(vars(classes))
    reply = Visitor("?" + urlencode({"reactions": f"{TEXT}# never run"}), first="noisy-map").arrival
    assert (reply["model"], "frame" in reply, "offer" in reply) == (None, False, True)
    assert [name for name in vars(classes).keys() - made if name.startswith("MyReactions")] == []


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("@ death * predators", "@ death * predator", 14, "Did you mean 'predators'?"),
        ("@ death * predators", "@ __import__('os')", 14, "reaction 3"),
        ("step_time = 0.2", "step_time = 0,2", 28, "decimal point"),
        ("step_time = 0.2", "step_time = -1", None, "step_time"),
        ("step_time = 0.2", "width = 60000\nheight = 60000", None, "memory limit"),
        ("# The oldest", "#" * 100_000, None, "past the limit"),
    ],
    ids=range(6),
)
def test_a_mistake_is_shown_in_place_and_the_old_rules_go_on(old, new, line, words):
    visitor = Visitor("?model=template-lotka-volterra")
    model, check = visitor.model, visitor.do("declare", text=TEXT.replace(old, new))["check"]
    assert words in check["mistake"]
    assert check["line"] == line
    assert visitor.model is model


def test_an_idle_parameter_is_pointed_out_as_one_types():
    reply = Visitor(VOLTERRA).do("check", text=TEXT.replace("@ death * ", "@ "))
    assert "no rate reads death" in reply["check"]["warnings"][0]
    assert "frame" not in reply


@pytest.mark.parametrize(
    "defaults",
    [
        "level = 'individuals'\nstep_time = 1e6",
        "step_time = 5e4\nthreads = 256",
        "step_time = 9e3\ndt = 0.01",
    ],
)
def test_a_step_that_would_hold_the_server_for_long_is_stopped(defaults, monkeypatch):
    monkeypatch.setattr("mesa_predprey.explorer.setups.settings._MOST_WORK", 1e6)
    visitor = Visitor(VOLTERRA)
    visitor.do("declare", text=TEXT.replace("step_time = 0.2", defaults))
    assert visitor.play(1)["stops"]
    assert visitor.model.steps == 0
    assert visitor.model.threads <= os.cpu_count()


def test_the_edits_of_all_visitors_and_the_length_of_a_link_are_bounded(monkeypatch):
    monkeypatch.setattr(gallery, "MOST_EDITS", 1)
    visitor = Visitor(VOLTERRA)
    assert visitor.succeed("declare", text=TEXT + "#" * links.LONGEST_LINK)["link"] == ""
    visitor.visit = Visit(visitor.visit._gallery)  # a reload
    visitor.do("arrive", link=VOLTERRA)
    assert "at most" in visitor.do("declare", text=TEXT)["check"]["mistake"]


def test_saving_the_file_reloads_the_model_and_keeps_the_settings(pond):
    visitor = Visitor("?growth=2&light=3&seed=9&view.zoom=2", first=str(pond))
    assert "frame" not in visitor.do("wait")
    edited = POND.replace("+ self.growth", "+ 10 * self.growth")
    save(pond, edited.replace('default=1.0, meaning=""', 'default=0.5, meaning=""'))
    reply = visitor.do("wait")
    assert reply["model"]["edited"]
    assert reply["frame"]["link"] == "?model=Pond&seed=9&growth=2.0&view.zoom=2.0"
    visitor.play(1)
    assert (visitor.model.measure()["algae"], visitor.model.light) == (20, 0.5)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("def advance(self):", "def advance(self)", "line 10"),
        ("+ self.growth", "+ self.grwoth", "line 11: AttributeError"),
        ("+ self.growth", "+ 1 / (self.growth - 2)", "At the present settings"),
        ("class Pond(", "raise SystemExit(3)\nclass Pond(", "SystemExit"),
        (POND, "", "pond.py defines no model"),
        (
            "    def measure",
            "    description = classmethod(lambda _: 1 / 0)\n    def measure",
            "Zero",
        ),
    ],
    ids=range(6),
)
def test_a_mistake_in_the_file_shows_and_the_old_model_stays(old, new, words, pond):
    visitor = Visitor("?growth=2", first=str(pond))
    visitor.play(2)
    save(pond, POND.replace(old, new))
    for _ in range(2):
        assert words in visitor.do("wait")["watched"]["mistake"]
    visitor.play(1)
    assert visitor.model.measure()["algae"] == 6
    assert len(visitor.do("sources")["sources"][0]["lines"]) == POND.count("\n")
    save(pond, POND)
    assert visitor.do("wait")["watched"]["mistake"] == ""
    assert visitor.model.steps == 3


def test_a_saved_model_that_never_ends_holds_up_no_other_visitor(pond, monkeypatch):
    first, second = Visitor(first=str(pond)), Visitor()
    second.visit = Visit(first.visit._gallery)
    second.do("arrive", link="")
    monkeypatch.setattr(time_limit, "has_begun", has_begun := threading.Event(), raising=False)
    monkeypatch.setattr(time_limit, "MOST_SECONDS", 3)
    endless = "while True: time_limit.has_begun.set()\n        self.densities = "
    edited = POND.replace("self.densities = ", endless)
    save(pond, "from mesa_predprey.explorer.serving import time_limit" + edited)
    (saving := threading.Thread(target=first.do, args=["wait"], daemon=True)).start()
    has_begun.wait()
    assert second.do("wait")["watched"]["mistake"] == ""
    saving.join()
    assert "line 11: The model was stopped after 3 seconds" in first.reply["watched"]["mistake"]
    first.play(1)
    assert first.model.measure()["algae"] == 1


def test_a_compiled_rule_that_later_loops_for_ever_is_stopped(tmp_path, monkeypatch):
    file = templates.copy_template("wolf-sheep", str(tmp_path / "flock"))
    endless = "while self.model.regrowth == 1:\n            pass\n        self.energy -= 1"
    file.write_text(file.read_text().replace("self.energy -= 1", endless))
    visitor = Visitor("?width=8&height=8", first=str(file))
    visitor.play(1)
    monkeypatch.setattr(time_limit, "MOST_SECONDS", 1)
    visitor.succeed("set", name="regrowth", value=1, steps=1)
    assert "a loop that never ends" in visitor.status["message"]
    assert not visitor.status["going"]


def test_many_runs_outlast_an_edit_and_say_what_has_changed_since(pond, tmp_path):
    visitor = Visitor(first=str(pond))
    along = {"name": "light", "first": 1, "last": 2, "count": 2}
    assert visitor.send({"do": "repeat", "seeds": 1, "steps": 2, "along": along})["changed"] == []
    visitor.do("set", name="light", value=3)
    assert visitor.do("set", name="growth", value=2)["changed"] == ["growth"]
    save(pond, POND + "# edited\n")
    assert visitor.do("reset", seed="7")["changed"] == ["the rules", "growth", "the seed"]
    (out := tmp_path / "out").mkdir()
    assert visitor.download("model of runs", out).read_text() == POND
    assert visitor.download("model", out).read_text() == POND + "# edited\n"


def test_a_saved_helper_and_a_saved_reaction_file_count_too(pond):
    save(helper := pond.with_name("pond_helper.py"), "RAIN = 1")
    save(pond, "from pond_helper import RAIN" + POND.replace("self.growth", "RAIN"))
    visitor = Visitor(first=str(pond))
    save(helper, "RAIN = 50")
    visitor.do("wait")
    visitor.play(1)
    assert visitor.model.measure()["algae"] == 50

    save(reactions := pond.with_name("mine.toml"), TEXT)
    visitor = Visitor(first=str(reactions))
    save(reactions, TEXT.replace("system_size = 10", "system_size = 11"))
    visitor.do("wait")
    assert visitor.model.system_size == 11


def test_a_fresh_copy_of_a_template_is_the_users_own(tmp_path):
    file = templates.copy_template("noisy-map", str(tmp_path / "noisy_map"))
    visitor = Visitor(first=str(file))
    save(file, file.read_text().replace("default=2.0", "default=2.1"))
    visitor.do("wait")
    assert visitor.model.mu == 2.1
    visitor.succeed("open", link="?model=template-noisy-map")
    assert visitor.model.mu == 2
