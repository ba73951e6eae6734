import io
import re

import numpy as np
import pytest
from PIL import Image

import mesa_predprey as mp
from mesa_predprey import papers, templates
from mesa_predprey.explorer.runs import uploads
from tests.explorer.browsing import ROOT
from tests.explorer.visiting import OWN_MODELS, Visitor, replayed, small_link
from tests.small import assert_same


@pytest.mark.parametrize("name", [*papers.MODELS, "template-wolf-sheep", "template-quasi-cycles"])
def test_a_checkpoint_goes_on_in_another_visit(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    templates.copy_template("wolf-sheep", "wolf_sheep")  # as its Python lines ask
    first, second = Visitor(small_link(name) + "&seed=4"), Visitor()
    link = first.play(3)["link"]
    reply = second.open_file(first.download("ckpt", tmp_path))
    assert (reply["model"]["name"], reply["frame"]["seed"], reply["paused"]) == (name, "4", True)
    first.play(2)
    second.play(2)
    assert_same(second.model, first.model)
    assert_same(replayed(second), first.model)
    assert_same(Visitor(second.succeed("reset")["link"]).model, Visitor(link).model)


@pytest.mark.parametrize("name", ["checkpoints-v1/life-cycle", "reactions-v1/field"])
def test_a_stored_checkpoint_opens_within_the_explorers_limits(name):
    visitor = Visitor()
    visitor.open_file(path := ROOT / f"tests/samples/{name}.ckpt")
    assert visitor.model.measure() == pytest.approx(mp.load(path).measure(), nan_ok=True)
    assert (visitor.model.memory_limit_gb, visitor.model.max_population) == (0.5, 5_000_000)


def test_a_landscape_sets_the_grid_and_lasts_until_it_is_dropped(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (file := tmp_path / "hills.csv").write_text("0;0,5;\n1;0,25;0,75\n")
    visitor = Visitor(small_link("disordered-lattice") + "&predation_spread=0.5")
    assert "hills.csv, line 1" in visitor.open_file(file, target="predation")["error"]
    reply = visitor.open_file(file, target="predation", options=" nodata = 0.1, index=no")
    assert "3 × 2 sites, with values from 0 to 1" in reply["remarks"][0]
    visitor.succeed("reset", steps=2)
    assert visitor.model.fields["predation"].tolist() == [[1, 0], [0.25, 0.5], [0.75, 0.1]]
    assert visitor.status["landscapes"] == [["predation", "hills.csv"]]
    assert_same(replayed(visitor), visitor.model)
    visitor.succeed("drop_landscape", name="predation")
    assert np.isscalar(visitor.model.predation)


def test_a_landscape_is_not_lost_unsaid_and_its_link_opens(tmp_path):
    np.save(hills := tmp_path / "hills.npy", np.full((3, 2), 0.5))
    np.save(herd := tmp_path / "herd.npy", np.ones((9, 9)))
    visitor = Visitor(small_link("disordered-lattice"))
    frame = visitor.open_file(hills, target="predation")["frame"]
    assert sorted(frame["unlinked"]) == ["height", "predation", "width"]
    assert "error" not in Visitor(frame["link"]).arrival
    for reply in (
        visitor.do("set", name="width", value=20),
        visitor.open_file(herd, target="prey"),
    ):
        assert re.match("hills.npy has 3 × 2 sites.* remove it", reply["error"])
    for change in (
        {"do": "set", "name": "predation", "value": 0.3},
        {"do": "preset", "name": "even"},
    ):
        visitor.open_file(hills, target="predation")
        assert visitor.send(change)["remarks"][0].startswith("hills.npy no longer gives predation")


def test_reset_takes_a_checkpoints_painted_map_away(tmp_path):
    first, second = Visitor(small_link("disordered-lattice") + "&predation_spread=0.5"), Visitor()
    first.paint("predation")
    second.open_file(first.download("ckpt", tmp_path))
    assert_same(second.model, first.model)
    for visitor in (first, second):
        visitor.succeed("reset")
    assert_same(second.model, first.model)


def test_a_guess_about_a_landscape_is_told(tmp_path):
    (file := tmp_path / "grid.csv").write_text("1,2,3\n0.5,0.1,0.2\n0.3,0.2,0.9\n")
    with pytest.warns(UserWarning, match="grid.csv") as guesses:
        mp.read_field(file)
    reply = Visitor(small_link("reaction-diffusion")).open_file(file, target="prey")
    assert reply["remarks"][1:] == [str(guesses[0].message).replace(str(file), "grid.csv")]


def npy(array):
    np.save(content := io.BytesIO(), array)
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "use", "words"),
    [
        ("a.ckpt", b"PK nothing", {}, "a.ckpt is not a whole checkpoint"),
        ("a.py", b"open('ran', 'w')", {}, "predprey explore a.py"),
        ("a.toml", b"model = 'life-cycle'", {}, "describes a sweep"),
        ("a.docx", b"x", {"target": "prey"}, "a.docx is not a kind of file"),
        ("a.csv", b"", {"target": "prey"}, "a.csv"),
        ("a.npy", npy(np.ones((1025, 2))), {"target": "prey"}, "takes 1,024"),
        ("a.npy", npy(np.full((9, 9), 2)), {"target": "prey"}, "prey"),
        ("a.npy", npy(np.ones((9, 9))), {"target": "width"}, "Unknown use"),
        ("a.npy", npy(np.ones((9, 9))), {"target": "prey", "options": "0"}, "as in nodata=0"),
    ],
    ids=range(9),
)
def test_a_bad_file_is_refused_in_words_and_the_run_goes_on(name, content, use, words, tmp_path):
    (file := tmp_path / name).write_bytes(content)
    visitor = Visitor(small_link("life-cycle"))
    model, error = visitor.model, visitor.open_file(file, **use)["error"]
    assert words in error
    assert "upload" not in error
    assert visitor.model is model


def test_a_checkpoint_of_a_model_that_is_not_on_offer_names_the_remedy(tmp_path):
    file = Visitor(first=f"{OWN_MODELS}:Heat").download("ckpt", tmp_path)
    assert "predprey explore my_file.py" in Visitor().open_file(file)["error"]
    assert Visitor(first=f"{OWN_MODELS}:Heat").open_file(file)["model"]["name"] == "Heat"


def test_a_reaction_file_opens_as_windows_saves_it(tmp_path):
    text = templates.template_files()["allee-invasion"].read_text("utf-8")
    (file := tmp_path / "Mine.TOML").write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    assert Visitor().open_file(file)["model"]["reactions"] == text
    file.write_bytes(text.replace("An invasion", "Une épidémie").encode("cp1252", "replace"))
    reply = Visitor().open_file(file)
    assert reply["model"]["title"].startswith("Une épidémie")
    assert reply["remarks"][0].startswith("Mine.TOML is not UTF-8")


def test_an_upload_is_bounded_and_must_be_whole(monkeypatch):
    monkeypatch.setattr(uploads, "MOST_MEGABYTES", 1)
    visitor = Visitor()
    visitor.do("receive", start=0, pieces=[bytes(600_000)])
    assert "up to 1 MB" in visitor.do("receive", start=600_000, pieces=[bytes(600_000)])["error"]
    assert "arrive whole" in visitor.do("take", name="a.ckpt", size=1_200_000)["error"]


def test_a_recordings_frames_become_a_gif():
    frames = []
    for colour in ("red", "blue", "white"):
        Image.new("RGB", (30, 20), colour).save(png := io.BytesIO(), "PNG")
        frames.append(png.getvalue())
    gif = Image.open(io.BytesIO(uploads.gif_of(b"".join(frames), list(map(len, frames)))))
    gif.seek(1)
    assert (gif.n_frames, gif.size, gif.convert("RGB").getpixel((0, 0))) == (
        3,
        (30, 20),
        (0, 0, 255),
    )
