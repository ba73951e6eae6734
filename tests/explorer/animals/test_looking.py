"""Zoom, single animals, readings and traits, each against what Mesa's own views say."""

import io
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from mesa_predprey import papers
from mesa_predprey.explorer.views.window import Window
from tests.explorer.visiting import OWN_MODELS, Visitor, small_link
from tests.small import assert_same

WOLVES = small_link("template-wolf-sheep")
INDIVIDUALS = "?model=template-lotka-volterra&level=individuals&width=12&height=9&system_size=3"
GRIDS = [small_link("life-cycle"), small_link("disordered-lattice"), WOLVES, INDIVIDUALS]
TORUS = small_link("finite-range") + "&dimensions=2&initial_prey=400&initial_predators=400"


def dots_of(visitor):
    picture = visitor.status["picture"]
    return np.frombuffer(visitor.buffers[picture["dots"]], "<f4").reshape(-1, 5)


def inspect(visitor, x, y):
    visitor.succeed("inspect", side=0, x=float(x), y=float(y))
    return visitor.status["inspection"]


@settings(max_examples=50, derandomize=True, deadline=None)
@given(*[st.floats(0, 1)] * 2, st.floats(1, 1e4), *[st.integers(1, 1024)] * 2)
def test_a_window_stays_on_the_field_and_its_sites_cover_it(x, y, zoom, width, height):
    window = Window.around(x, y, zoom, width / height)
    covered = window.on_whole_sites((width, height))
    assert window.zoom == pytest.approx(zoom)
    assert 0 <= covered.left <= window.left + 1e-9 <= window.right <= covered.right + 1e-9
    assert 0 <= covered.bottom <= window.bottom + 1e-9 <= window.top <= covered.top + 1e-9
    assert max(covered) <= 1


def test_a_zoomed_picture_is_that_part_of_the_whole():
    visitor = Visitor(small_link("reaction-diffusion"))
    visitor.succeed("show", zoom=4, x=0.25, y=0.75)
    left, bottom, right, top = visitor.status["picture"]["covers"]
    part = visitor.visit.stage.picture().crop(
        (48 * left, 32 - 32 * top, 48 * right, 32 - 32 * bottom)
    )
    assert (left, top, part.size) == (1 / 16, 1, (18, 17))  # square, but for the top edge
    assert Image.open(io.BytesIO(visitor.buffers[0])).tobytes() == part.tobytes()


@pytest.mark.parametrize("link", GRIDS)
def test_each_animal_is_one_dot_on_its_own_site_and_none_hides_another(link):
    visitor = Visitor(link + "&view.zoom=2&view.x=0&view.y=1")
    visitor.play(3)
    model, dots = visitor.model, dots_of(visitor)
    sites = np.floor(dots[:, :2] * model.shape).astype(int)
    (x0, y0), (x1, y1) = sites.min(axis=0), sites.max(axis=0)
    drawn = Counter(
        (model.species_fields[int(s)], *site) for s, site in zip(dots[:, 3], sites, strict=True)
    )
    living = Counter((agent.species, *agent.pos) for agent in model.agents)
    assert drawn == {k: n for k, n in living.items() if x0 <= k[1] <= x1 and y0 <= k[2] <= y1}
    assert x1 - x0 + 1 >= model.width / 2
    places, radii = dots[:, :2] * model.shape, dots[:, 2] * model.width
    gaps = np.linalg.norm(places[:, None] - places, axis=2) + 9 * np.eye(len(dots))
    assert (gaps >= radii[:, None] + radii - 1e-4).all()


def test_a_crowd_is_drawn_as_a_field_until_one_zooms_in():
    visitor = Visitor("?model=finite-range&view.zoom=2")
    assert "Zoom in" in visitor.status["picture"]["axes"]
    visitor.succeed("show", zoom=100, x=0.3)
    x = visitor.model.positions["predators"][:, 0]
    dots = dots_of(visitor)
    np.testing.assert_allclose(dots[dots[:, 3] == 1, 0], x[abs(x - 0.3) <= 0.0055], atol=1e-7)


@pytest.mark.parametrize("link", [small_link("life-cycle"), WOLVES])
def test_a_click_follows_that_animal_to_its_end(link):
    visitor = Visitor(link)
    seen = inspect(visitor, *dots_of(visitor)[-1, :2])
    unique_id, places = int(seen["title"].split()[-1]), []
    twin = Visitor(link).model  # only here are Mesa agents built
    while found := twin.agents.select(lambda agent: agent.unique_id == unique_id):
        (agent,) = found
        places.append((np.add(agent.pos, 0.5) / twin.shape).tolist())
        assert seen["track"] == places
        for name, value in seen["traits"]:
            assert float(value) == pytest.approx(getattr(agent, name.replace(" ", "_")), rel=1e-3)
        around = {cell.coordinate for cell in agent.cell.neighborhood} | {agent.pos}
        cells = {
            tuple(np.rint(np.multiply(c["edges"][:2], twin.shape))): c for c in seen["cells"] if c
        }
        assert cells.keys() == around
        for site in around:
            heads = Counter(each.species for each in twin.grid[site].agents)
            assert cells[site]["values"] == [str(heads[name]) for name in twin.species_fields]
        twin.step()
        visitor.play(1)
        seen = visitor.status["inspection"]
    assert len(places) > 1
    assert f"gone since step {twin.steps}" in seen["remark"]
    assert not (
        visitor.model._mesa_views._population and visitor.model._mesa_views._population._agents
    )
    assert visitor.model._mesa_views.space is None


@pytest.mark.parametrize("link", [small_link("finite-range"), TORUS])
def test_an_animal_in_continuous_space_shows_its_two_ranges(link):
    visitor = Visitor(link)
    seen, model = inspect(visitor, 0.01, 0.98), visitor.model
    everyone = np.concatenate(list(model.positions.values()))
    gaps = np.linalg.norm(everyone - [0.01, 0.98][: model.dimensions], axis=1)
    place = everyone[gaps.argmin()]
    assert seen["marker"][0] == place[0]
    assert [each["name"] for each in seen["ranges"]] == ["kill range", "feeding range"]
    for each, radius in zip(seen["ranges"], (model.kill_range, model.feeding_range), strict=True):
        far = [
            np.linalg.norm((x - place + 0.5) % 1 - 0.5, axis=1) for x in model.positions.values()
        ]
        assert each["counts"] == [((d > 0) & (d <= radius)).sum() for d in far]
    visitor.play(1)
    assert visitor.status["inspection"]["title"] == "A place"


def test_a_site_of_a_field_shows_its_history():
    visitor = Visitor(small_link("reaction-diffusion"))
    inspect(visitor, 0.26, 0.76)
    history = [visitor.model.fields["prey"][12, 24]]
    for _ in range(3):
        visitor.play(1)
        history.append(visitor.model.fields["prey"][12, 24])
    assert visitor.status["inspection"]["charts"][0]["lines"][0]["y"] == pytest.approx(history)


def test_the_pointer_reads_a_site_and_on_a_ring_the_past():
    visitor = Visitor(small_link("disordered-lattice") + "&predation_spread=0.4")
    reply = visitor.do("point", side=0, x=0.26, y=1)
    assert "frame" not in reply
    assert reply["reading"]["place"] == "(12, 31)"
    read = [float(value) for _, value in reply["reading"]["values"]]
    assert read == pytest.approx(
        [field[12, 31] for field in visitor.model.fields.values()], rel=1e-3
    )

    ring = Visitor(small_link("finite-range"))
    first = ring.model.fields["prey"][int(0.251 * ring.model.bins)]
    ring.play(2)
    reading = ring.do("point", side=0, x=0.251, y=1 - 2.5 / 192)["reading"]
    assert (reading["place"], reading["values"][0]) == ("(0.251) at step 0", ["prey", str(first)])


@pytest.mark.parametrize(("link", "trait"), [(GRIDS[0], "prey.age"), (WOLVES, "wolves.energy")])
def test_a_trait_colours_its_animals_and_fills_a_histogram(link, trait):
    visitor = Visitor(f"{link}&view.show={trait}")
    bars = visitor.play(2)["histogram"]["lines"]
    species, name = trait.split(".")
    agents = visitor.model.agents.select(lambda agent: agent.species == species)
    values = np.array(agents.get(name))
    for bar in bars[:-1]:
        assert bar["y"][0] == (abs(values - bar["x"][0]) < bar["width"] / 2 + 1e-6).sum()
    assert sum(bar["y"][0] for bar in bars) == len(values)
    levels = dots_of(visitor)[:, 4]
    assert np.corrcoef(levels[levels > 0], values)[0, 1] > 0.999
    lit = np.asarray(visitor.visit.stage.picture())[::-1].T > 0
    np.testing.assert_array_equal(lit, visitor.model.fields[species] > 0)


@pytest.mark.parametrize(
    ("link", "first"),
    [
        *((small_link(name), None) for name in papers.MODELS),
        *(
            (link, None)
            for link in (WOLVES, INDIVIDUALS, TORUS, small_link("template-quasi-cycles"))
        ),
        (INDIVIDUALS + "&height=1", None),
        (INDIVIDUALS + "&width=1&boundary=no-flux", None),
        *(("", f"{OWN_MODELS}:{name}") for name in ("Cyclic", "Heat", "Spins", "Tally", "Walkers")),
    ],
)
def test_looking_at_any_model_in_any_way_changes_nothing(link, first):
    visitor, blind = Visitor(link, first), Visitor(link, first)
    shown = visitor.arrival["model"]
    views = ["", *shown["fields"], *shown["traits"]]
    for zoom in (1, 7, 10_000):
        for index, show in enumerate(views):
            corner = index % 2
            visitor.succeed("show", show=show, zoom=zoom, x=corner, y=1 - corner)
            assert "error" not in visitor.do("point", side=0, x=corner, y=1 - corner)
            visitor.succeed("inspect", side=0, x=corner, y=1 - corner)
        visitor.play(1)
    blind.play(3)
    assert_same(visitor.model, blind.model)
