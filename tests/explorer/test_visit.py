"""What a visitor can do, without a browser."""

import numpy as np
import pytest

from mesa_predprey import papers
from mesa_predprey.drawing import charts
from mesa_predprey.explorer.runs import journal, run
from mesa_predprey.explorer.setups import settings
from mesa_predprey.explorer.setups.controls import controls_of
from tests.explorer.visiting import OWN_MODELS, RATES, Visitor, replayed, small_link
from tests.small import assert_same


@pytest.mark.parametrize("name", papers.MODELS)
def test_the_python_lines_repeat_sliders_and_strokes(name):
    visitor = Visitor(small_link(name) + "&seed=7")
    for brush in visitor.arrival["model"]["brushes"]:
        visitor.paint(brush["name"], [(0.2, 0.2), (0.5, 0.3)])
        visitor.play(3)
        visitor.paint(brush["name"], erase=True)
    visitor.succeed("set", name=RATES[name][0], value=RATES[name][1])
    frame = visitor.play(5)
    assert frame["populations"]["marks"][-1][0] == visitor.model.steps - 5
    assert all(chart["lines"] or chart["picture"] for chart in frame["theory"])
    assert_same(replayed(visitor), visitor.model)


def test_the_python_lines_repeat_a_run_that_diverged_and_went_on():
    visitor = Visitor(small_link("noisy-map") + "&noise=0.01")
    visitor.play(2)
    visitor.model.update(mu=1e6, nu=0.0, epsilon=-1.0, eta=0.0, alpha=0.0)
    visitor.visit.stage.run.journal.note_update(dict(visitor.model.parameters))
    visitor.play(50)
    assert "ran away" in visitor.status["message"]
    assert not visitor.status["going"]
    stopped_at = visitor.model.steps
    for field in visitor.model.species_fields:
        visitor.paint(field, erase=True, radius=1)
    visitor.paint("prey_1")
    visitor.play(1)
    assert visitor.model.steps == stopped_at + 1
    assert_same(replayed(visitor), visitor.model)


def test_python_lines_that_fall_short_say_so(monkeypatch):
    monkeypatch.setattr(journal, "MOST_ACTIONS", 2)
    visitor = Visitor(small_link("reaction-diffusion"))
    for beta in (6, 7, 8):
        visitor.succeed("set", name="beta", value=beta)
    assert "NOT the rest" in visitor.do("script")["script"]


def test_rates_act_at_once_sizes_at_a_reset_and_both_survive_it():
    visitor = Visitor(small_link("life-cycle"))
    visitor.succeed("set", name="prey_sigma", value=2.5)
    visitor.succeed("set", name="width", value="20", steps=1)
    assert (visitor.model.prey_sigma, visitor.model.width) == (2.5, 48)
    assert visitor.status["pending"] == ["width"]
    visitor.succeed("reset")
    assert (visitor.model.prey_sigma, visitor.model.width, visitor.model.steps) == (2.5, 20, 0)
    assert visitor.status["pending"] == []


def test_two_sides_differ_only_by_their_settings():
    visitor = Visitor(small_link("disordered-lattice"))
    visitor.succeed("compare", on=True)
    visitor.play(5)
    first, second = (each.model for each in visitor.visit.stage.runs)
    assert_same(first, second)
    visitor.succeed("set", name="predation", value=0.1)
    visitor.play(5)
    assert (first.predation, second.predation) == (0.6, 0.1)
    assert first.head_counts() != second.head_counts()


@pytest.mark.parametrize("name", [*papers.MODELS, "template-wolf-sheep", "template-quasi-cycles"])
def test_a_branch_has_the_same_past_and_future_until_it_is_changed(name):
    visitor = Visitor(small_link(name))
    visitor.play(3)
    visitor.succeed("compare", on=True, branch=True)
    visitor.play(3)
    first, second = (each.model for each in visitor.visit.stage.runs)
    assert second.steps == 6
    assert_same(first, second)
    visitor.paint(first.species_fields[0], erase=True, side=1, radius=0.5)
    visitor.play(1)
    assert first.measure() != second.measure()
    visitor.succeed("compare", on=False, keep=1)
    assert [each.model for each in visitor.visit.stage.runs] == [second]
    if "wolf" not in name:  # its script needs a copy of the template
        assert_same(replayed(visitor), second)


@pytest.mark.parametrize("name", papers.MODELS)
def test_undo_goes_back_to_the_moment_before_a_whole_drag(name):
    visitor, untouched = Visitor(small_link(name)), Visitor(small_link(name))
    field = visitor.model.species_fields[0]
    visitor.play(2)
    visitor.paint(field)
    visitor.play(2)
    stroke = {"side": 0, "field": field, "path": [[0.7, 0.2]], "radius": 0.1, "erase": True}
    assert visitor.succeed("paint", **stroke, begins=False)["undos"] == 1
    assert visitor.succeed("undo")["undos"] == 0
    assert visitor.play(3)["populations"] == untouched.play(5)["populations"]
    assert_same(visitor.model, untouched.model)
    assert visitor.do("script")["script"] == untouched.do("script")["script"]
    assert "no stroke" in visitor.do("undo")["error"]


def test_a_run_to_a_step_stops_there_and_no_later():
    visitor = Visitor(small_link("noisy-map"))
    frame = visitor.succeed("run_to", step="37")
    while not frame["stops"]:
        frame = visitor.succeed(steps=1000)
    assert (visitor.model.steps, frame["goal"]) == (37, None)
    assert "at step 37. Choose a later" in visitor.do("run_to", step=20)["error"]


@pytest.mark.parametrize(
    "link",
    [
        small_link("disordered-lattice") + "&predation=0",
        small_link("life-cycle") + "&initial_prey_density=0.1&initial_predator_density=0",
        small_link("finite-range") + "&predation=0&initial_prey=100&initial_predators=100",
        "?model=template-wolf-sheep&width=20&height=20&initial_sheep=200&initial_wolves=0"
        "&sheep_birth=1&sheep_gain=20&regrowth=1",
    ],
    ids=["lattice", "life-cycle", "finite-range", "agents"],
)
def test_a_runaway_can_be_erased_bit_by_bit(link, monkeypatch):
    monkeypatch.setitem(settings.LIMITS, "max_population", 4000 if "lattice" in link else 600)
    visitor = Visitor(link)
    assert visitor.play(60)["stops"]
    field = visitor.model.species_fields[0]
    before = visitor.model.measure()[field]
    visitor.paint(field, erase=True, radius=0.03)
    assert 0 < visitor.model.measure()[field] < before
    visitor.paint(field, erase=True, radius=1)
    assert visitor.status["going"]


@pytest.mark.parametrize("odd", [-1e-10, 1e12])
def test_densities_that_a_runaway_leaves_can_be_painted_over(odd):
    visitor = Visitor(small_link("reaction-diffusion"))
    visitor.model.densities[0, :40] = odd
    visitor.model._mesa_views.forget_fields()
    visitor.paint("prey")
    visitor.paint("prey", erase=True)
    assert visitor.model.fields["prey"][12, 24] == 0


def test_a_slider_takes_over_from_a_painted_map():
    visitor = Visitor(small_link("disordered-lattice") + "&predation_spread=0.3")
    visitor.paint("predation", erase=True)
    visitor.succeed("set", name="prey_birth", value=0.7)
    assert visitor.model.fields["predation"][12, 24] == 0
    assert visitor.status["painted"] == ["predation", "predation_spread"]
    visitor.succeed("set", name="predation_spread", value=0.2)
    assert (visitor.model.predation, visitor.model.predation_spread) == (0.6, 0.2)


@pytest.mark.parametrize(
    ("action", "arguments", "words"),
    [
        ("reset", {"seed": "banana"}, "whole number"),
        ("set", {"name": "predator_diffusion", "value": 4}, "unstable"),
        ("set", {"name": "beta", "value": "nan"}, "must be a number"),
        ("set", {"name": "memory_limit_gb", "value": 99}, "Unknown parameter"),
        ("preset", {"name": "nothing"}, "Unknown preset"),
        ("paint", {"side": 0, "field": "prey", "path": [], "radius": 1, "erase": 0}, "points"),
        ("__init__", {}, "Unknown command"),
    ],
)
def test_a_refused_request_leaves_the_run_going(action, arguments, words):
    visitor = Visitor(small_link("reaction-diffusion") + "&dt=0.1")
    before = visitor.play(2)["link"]
    assert words in visitor.do(action, **arguments)["error"]
    assert visitor.play(1)["link"] == before
    assert visitor.model.steps == 3


@pytest.mark.slow
@pytest.mark.parametrize("name", papers.MODELS)
def test_each_end_of_each_slider_runs_or_is_refused_in_words(name, caplog):
    visitor = Visitor()
    for parameter, control in controls_of(papers.model_class(name)).items():
        for value in control.declared.choices or control.notches[:1] + control.notches[-1:]:
            visitor.succeed("open", link=small_link(name))
            visitor.do("set", name=parameter, value=value)
            visitor.do("reset")
            visitor.play(4)
    assert not caplog.records  # an unforeseen error is logged


def test_extinction_is_told_and_painting_mends_it():
    visitor = Visitor(small_link("life-cycle"))
    visitor.paint("predators", erase=True, radius=1)
    assert "Extinct: predators" in visitor.status["message"]
    visitor.paint("predators")
    assert visitor.status["message"] == ""


@pytest.mark.parametrize(
    ("limit", "words"), [("max_population", "multiplied"), ("steps", "ends after 3 steps")]
)
def test_a_run_cannot_grow_without_bound(limit, words, monkeypatch):
    if limit == "steps":
        monkeypatch.setattr(run, "MOST_STEPS", 3)
    else:
        monkeypatch.setitem(settings.LIMITS, limit, 5000)
    visitor = Visitor(small_link("disordered-lattice") + "&predation=0&site_capacity=1000")
    visitor.play(20)
    assert words in visitor.status["message"]
    assert visitor.model.steps < 20


def test_thinning_keeps_the_peaks_and_the_ends():
    values = np.zeros(4001)
    values[[1234, 2345, -1]] = 5, -7, 1
    steps, kept = charts.thinned(np.arange(77, 4078), values)
    assert len(kept) <= charts.MOST_POINTS + 2
    assert (steps[kept.argmax()], kept.min(), kept[-1]) == (77 + 1234, -7, 1)


@pytest.mark.parametrize(
    ("name", "brushes", "curves"),
    [
        ("Cyclic", ["rock", "paper", "scissors"], ["rock", "paper", "scissors"]),
        ("Heat", ["heat"], ["total"]),
        ("Spins", [], []),
        ("Tally", [], ["count"]),
        ("Walkers", ["prey", "predators"], ["prey", "predators"]),
    ],
)
def test_a_model_from_a_users_file(name, brushes, curves, monkeypatch):
    monkeypatch.chdir(OWN_MODELS.parent)
    visitor = Visitor(first=f"{OWN_MODELS}:{name}")
    assert [brush["name"] for brush in visitor.arrival["model"]["brushes"]] == brushes
    for brush in brushes:
        visitor.paint(brush)
    frame = visitor.play(4)
    assert [line["label"] for line in frame["populations"]["lines"]] == curves
    assert bool(frame["theory"]) == bool(brushes)
    assert all(chart["lines"] for chart in frame["theory"])
    assert_same(replayed(visitor), visitor.model)


def test_sliders_without_a_declared_range_span_the_default():
    controls = controls_of(type(Visitor(first=f"{OWN_MODELS}:Heat").model))
    ends = {name: (c.notches[0], c.notches[-1]) for name, c in controls.items() if c.notches}
    assert (ends["loss"], ends["source"], ends["breaks_at"]) == ((0, 0.01), (-1, 1), (50, 4000))
    assert controls["remark"].kind == "text"


def test_an_error_in_a_users_model_is_shown_and_a_reset_clears_it():
    visitor = Visitor("?model=Heat&breaks_at=50", first=f"{OWN_MODELS}:Heat")
    visitor.play(60)
    assert "KeyError: 'a slip'" in visitor.status["message"]
    visitor.succeed("reset")
    assert visitor.status["going"]


def test_a_registered_model_joins_the_gallery_and_a_broken_one_is_left_out(tmp_path, monkeypatch):
    (info := tmp_path / "extra-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: extra\nVersion: 1\n")
    (info / "entry_points.txt").write_text(
        "[mesa_predprey.models]\ncyclic = tests.explorer.own_models:Cyclic\nlost = no_such:Model\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    visitor = Visitor("?model=cyclic")
    names = [card["name"] for card in visitor.arrival["gallery"] if "template" not in card]
    assert names == [*papers.MODELS, "cyclic"]
    visitor.play(2)
    assert_same(replayed(visitor), visitor.model)
