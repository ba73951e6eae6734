import pytest

from mesa_predprey import papers, templates
from mesa_predprey.errors import InputError
from mesa_predprey.explorer.setups.controls import controls_of
from mesa_predprey.explorer.setups.gallery import Gallery, offered_presets
from mesa_predprey.explorer.setups.links import Setup, preset_settings, read_link, write_link
from tests.explorer.visiting import Visitor, small_link


@pytest.mark.parametrize("name", papers.MODELS)
def test_a_link_restores_every_preset_beside_every_other(name):
    cls, gallery = papers.model_class(name), Gallery()
    for first in ["", *offered_presets(cls)]:
        for second in offered_presets(cls):
            sides = [preset_settings(cls, preset) for preset in (first, second)]
            setup = Setup(name, cls, first, 2**100 + 1, sides)
            assert read_link(write_link(setup), gallery) == setup


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("?model=life-cycle&width=60000", "from 8 to 1,024"),
        ("?model=reaction-diffusion&dt=0.000001", "from 0.01 to"),
        ("?model=life-cycle&memory_limit_gb=1000", "Unknown parameter"),
        ("?model=life-cycle&prey_sigm=2", "Did you mean 'prey_sigma'?"),
        ("?model=life-cycle&b.nothing=2", "Unknown parameter"),
        ("?model=life-cycle&view.show=prey.height", "Unknown field or trait"),
        ("?model=life-cycle&view.zoom=0", "zoom must be"),
        ("?model=life-cycle&view.zom=2", "Did you mean 'zoom'?"),
        ("?reactions=reactions%3D%5B%22a+-%3E+0%22%5D%0Aspecies.a%3D1", "@"),
        ("?model=life-cycle&seed=-1", "seed must be"),
        ("?model=life-cycle&initial_prey_density=1&initial_predator_density=1", "add up to 2"),
        ("?model=disordered-lattice&predation=map.csv", "must be a number"),
        ("?model=disordered-lattice&preset=even&width=1024&height=1024&initial_prey_density=3"
         "&initial_predator_density=3", "Start with fewer."),
        ("?model=life-cycle&width=" + "9" * 20_000, "longer than"),
    ],
    ids=lambda value: value[:50],
)  # fmt: skip
def test_a_bad_link_leads_to_the_gallery_with_the_reason(link, words):
    reply = Visitor(link).arrival
    assert words in reply["error"]
    assert reply["model"] is None
    assert reply["gallery"]


@pytest.mark.parametrize(
    "extra", ["utm_source=mail&utm_medium=x", "fbclid=IwAR0", "gclid=1&_gl=2", "mc_cid=3&igshid=4"]
)
def test_what_trackers_add_to_a_link_does_not_count(extra):
    reply = Visitor(f"{small_link('life-cycle')}&{extra}").arrival
    assert reply.keys().isdisjoint({"error", "remarks"})
    assert reply["frame"]["link"] == Visitor(small_link("life-cycle")).arrival["frame"]["link"]
    assert Visitor(f"?{extra}").arrival.keys().isdisjoint({"error", "remarks", "frame"})
    assert Visitor(f"?{extra}", first="noisy-map").arrival["model"]["name"] == "noisy-map"


def test_any_other_stray_entry_is_named_and_the_link_opens():
    reply = Visitor(small_link("life-cycle") + "&authuser=1").arrival
    assert reply["remarks"] == ["The link's 'authuser' is no setting, and was left out."]
    assert "'seed', but no model" in Visitor("?seed=3").arrival["error"]


def test_a_link_keeps_the_view():
    visitor = Visitor(small_link("life-cycle"))
    view = {"show": "prey.age", "contrast": True, "log": True, "zoom": 3.5, "x": 0.2, "y": 0.7}
    view |= {"tab": "about", "projector": True}
    link = visitor.succeed("show", **view)["link"]
    assert Visitor(link).arrival["frame"]["view"] == view


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        *(("predation", typed, 0.5) for typed in ("0,5", " .5 ", "5e-1", "5,0E-1", "50%")),
        ("predation", "0,125", 0.125),
        ("site_capacity", "1,000", 1000),
        ("site_capacity", "1 000", 1000),
        ("site_capacity", "20,0", 20),
    ],
)
def test_a_number_box_takes_numbers_as_people_type_them(name, typed, value):
    assert controls_of(papers.model_class("disordered-lattice"))[name].read(typed) == value


@pytest.mark.parametrize("typed", ["-3", "99999999", "wide", "", None, "20.5", "nan", True, [9]])
def test_a_number_box_quotes_the_explorers_own_limits(typed):
    with pytest.raises(InputError, match="width must be a whole number from 8 to 1,024, not"):
        controls_of(papers.model_class("life-cycle"))["width"].read(typed)


def test_a_link_cannot_name_a_file(tmp_path):
    (tmp_path / "mine.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w').close()")
    assert "Unknown model" in Visitor(f"?model={tmp_path}/mine.py:Mine").arrival["error"]
    assert not (tmp_path / "ran").exists()


def test_each_preset_and_template_in_the_gallery_has_its_picture():
    cards = Gallery().cards
    shown = [each for card in cards for each in ([card] if "template" in card else card["presets"])]
    assert [card["template"] for card in cards[5:]] == list(templates.template_files())
    assert [each["title"] for each in shown if not each["picture"]] == [], (
        "run scripts/make_gallery.py"
    )


@pytest.mark.parametrize("name", papers.MODELS)
def test_each_number_with_wide_bounds_declares_its_slider(name):
    for control in controls_of(papers.model_class(name)).values():
        declared = control.declared
        if control.kind == "slider" and declared.name != "bins":
            assert declared.slider or declared.maximum <= 1, declared.name
