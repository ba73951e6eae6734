import pytest

from mesa_predprey import papers
from mesa_predprey.explorer.setups.controls import controls_of
from mesa_predprey.explorer.setups.gallery import Gallery, offered_presets
from mesa_predprey.explorer.setups.links import Setup, preset_settings, read_link, write_link
from tests.explorer.visiting import Visitor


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
        ("?model=life-cycle&width=60000", "from 8 to 1024"),
        ("?model=reaction-diffusion&dt=0.000001", "from 0.01 to"),
        ("?model=life-cycle&memory_limit_gb=1000", "Unknown parameter"),
        ("?model=life-cycle&model_reporters=x", "Unknown parameter"),
        ("?model=life-cycle&seed=-1", "seed must be"),
        ("?model=life-cycle&initial_prey_density=1&initial_predator_density=1", "add up to 2"),
        ("?model=disordered-lattice&predation=map.csv", "must be a number"),
        ("?model=disordered-lattice&preset=even&width=1024&height=1024&initial_prey_density=3"
         "&initial_predator_density=3", "Start with fewer."),
        ("?model=life-cycle&width=" + "9" * 5000, "longer than"),
    ],
    ids=lambda value: value[:50],
)  # fmt: skip
def test_a_bad_link_leads_to_the_gallery_with_the_reason(link, words):
    reply = Visitor(link).arrival
    assert words in reply["error"]
    assert reply["model"] is None
    assert len(reply["gallery"]) == 5


def test_a_link_cannot_name_a_file(tmp_path):
    (tmp_path / "mine.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w').close()")
    assert "Unknown model" in Visitor(f"?model={tmp_path}/mine.py:Mine").arrival["error"]
    assert not (tmp_path / "ran").exists()


def test_each_preset_in_the_gallery_has_its_picture():
    presets = [preset for card in Gallery().cards for preset in card["presets"]]
    assert [p["title"] for p in presets if not p["picture"]] == [], "run scripts/make_gallery.py"


@pytest.mark.parametrize("name", papers.MODELS)
def test_each_number_with_wide_bounds_declares_its_slider(name):
    for control in controls_of(papers.model_class(name)).values():
        declared = control.declared
        if control.kind == "slider" and declared.name != "bins":
            assert declared.slider or declared.maximum <= 1, declared.name
