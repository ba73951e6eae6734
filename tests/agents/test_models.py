"""A model of compiled agents is an ordinary model: stored, copied, swept, edited and shown."""

import copy
import pickle
from pathlib import Path

import matplotlib
import mesa
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import mesa_predprey
from mesa_predprey.cli import main
from mesa_predprey.core.checkpoints.archive import read_archive, write_archive
from mesa_predprey.experiments.sweeps.storage.fingerprints import model_fingerprint
from mesa_predprey.explorer.views.painting import paint
from mesa_predprey.explorer.views.panels import dashboard_of
from mesa_predprey.toolkit import InputError
from tests.agents import pasture
from tests.agents.harness import both_ways, define, state_of
from tests.agents.pasture import Grazer, Hunter, Pasture
from tests.agents.test_space import Dots, Spot
from tests.explorer.visiting import Visitor


def rows(model):
    return model.datacollector.get_model_vars_dataframe()


def test_both_ways_agree_with_a_map_and_a_changed_parameter():
    def run(model):
        model.run(6)
        model.update(birth=0.5, fertility=0.7)
        model.run(6)

    assert both_ways(Pasture, run, fertility=np.linspace(0, 1, 320).reshape(20, 16)) is None


def test_head_counts_and_tallies_are_collected_unasked():
    model = Pasture(rng=1, birth=0, fertility=1)
    model.run(3)
    table = rows(model)
    assert list(table) == ["grazer", "hunters", "kills"]
    assert table.kills[0] == 0 < table.kills[1] <= table.grazer[0] - table.grazer[1]
    assert model.field_names == ("grazer", "hunters", "grass", "fertility")
    assert model.updates == []


@pytest.mark.parametrize("cls", [Pasture, Dots])
def test_head_counts_are_those_of_the_models_own_species(cls):
    model = cls(rng=1, compiled=False)
    next(iter(model.agents)).remove()
    kinds = [type(agent) for agent in model.agents]
    assert model.head_counts() == tuple(map(kinds.count, cls.agent_classes))


def reloaded(model, folder):
    model.save(folder / "model.ckpt")
    return mesa_predprey.load(folder / "model.ckpt", model=type(model))


@pytest.mark.parametrize("cls", [Pasture, Dots])
@pytest.mark.parametrize("way", ["checkpoint", "pickle", "deepcopy"])
def test_a_copy_goes_on_bit_for_bit(cls, way, tmp_path):
    model = cls(rng=2)
    model.run(7)
    twin = {
        "checkpoint": lambda: reloaded(model, tmp_path),
        "pickle": lambda: pickle.loads(pickle.dumps(model)),
        "deepcopy": lambda: copy.deepcopy(model),
    }[way]()
    model.run(9)
    twin.run(9)
    assert state_of(twin) == state_of(model)
    pd.testing.assert_frame_equal(rows(twin), rows(model))


def test_the_stored_sample_goes_on_as_it_did():
    sample = Path(__file__).parents[1] / "samples" / "agents-v1"
    model = mesa_predprey.load(sample / "pasture.ckpt", model=Pasture)
    model.run(5)
    stored = pd.read_csv(sample / "pasture.csv", index_col="step")
    pd.testing.assert_frame_equal(rows(model), stored)


def test_agents_that_are_copied_with_their_model_belong_to_the_copy():
    model = Pasture(rng=1)
    living, dead = model.agents[:2]
    dead.remove()
    twin_dead, twin_living, twin = copy.deepcopy((dead, living, model))
    twin_living.energy = 99
    assert twin.agents[0] is twin_living
    assert (twin_dead.energy, twin_dead.is_alive) == (dead.energy, False)
    assert living.energy != 99


DAMAGE = {
    "off the grid": lambda agents, grazers: grazers["places"].put(0, 320),
    "below the grid": lambda agents, grazers: grazers["places"].put(0, -1),
    "an id twice": lambda agents, grazers: grazers["unique_id"].put(0, 201),
    "an id yet to come": lambda agents, grazers: agents.update(last_id=5),
    "a short column": lambda agents, grazers: grazers["traits"].update(age=np.zeros(3, int)),
    "another type": lambda agents, grazers: grazers["traits"].update(age=np.zeros(200)),
    "another trait": lambda agents, grazers: grazers["traits"].pop("age"),
    "a small layer": lambda agents, grazers: agents["layers"].update(grass=np.zeros(3)),
    "a later version": lambda agents, grazers: agents.update(version=2),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_checkpoint_is_refused(damage, tmp_path):
    Pasture(rng=1).save(path := tmp_path / "model.ckpt")
    data = copy.deepcopy(read_archive(path, 1))
    DAMAGE[damage](data["agents"], data["agents"]["species"]["grazer"])
    write_archive(path, data)
    with pytest.raises(InputError, match="not a whole checkpoint"):
        mesa_predprey.load(path, model=Pasture)


def test_mesas_operations_read_the_arrays_and_build_no_agents():
    model = Pasture(rng=1, agenttype_reporters={Grazer: {"age": "age", "pos": "pos"}})
    model.run(12)
    grazers, table = model.agents_by_type[Grazer], model.agents.to_dataframe()
    assert grazers.agg("energy", np.mean) == pytest.approx(table.energy.mean())
    assert len(grazers.set("age", 3).groupby("age")) == 1
    tracks = model.datacollector.get_agenttype_vars_dataframe(Grazer)
    assert not model._population._agents

    assert list(table) == ["species", "x", "y", "energy", "age", "is_fed"]
    assert table.loc[grazers[5].unique_id, ["x", "y"]].tolist() == list(grazers[5].cell.coordinate)
    assert (tracks.groupby("AgentID").age.diff().dropna() == 1).all()


def test_an_agent_object_follows_its_agent_and_never_another():
    model = Pasture(rng=1, birth=0.6)
    held = list(model.agents_by_type[Grazer])
    model.run(8)
    last = {agent: agent.energy for agent in held if not agent.is_alive}
    model.run(8)
    table = model.agents.to_dataframe()
    assert last
    assert {agent: agent.energy for agent in last} == last
    assert model._world.table.used[0] < model._world.table.last_id[0]  # rows were given up
    for agent in held:
        if agent.is_alive:
            assert agent.energy == table.energy[agent.unique_id]
        else:
            with pytest.raises(InputError, match="removed"):
                agent.energy = 1


def test_edits_from_python_take_effect_or_raise():
    model = Pasture(rng=1)
    before = model.fields["hunters"][3, 4]
    hunter = Hunter(model, cell=model.grid[2, 4], is_fed=True)
    hunter.cell = model.grid[3, 4]
    model.grid[3, 4].grass = 0.25
    assert (model.fields["hunters"][3, 4], model.fields["grass"][3, 4]) == (before + 1, 0.25)
    model.grass[3, 4] = 0.5
    assert model.fields["grass"][3, 4] == 0.5
    assert rows(model).hunters[0] == 11
    with pytest.raises(AttributeError, match="Did you mean 'is_fed'"):
        hunter.isfed = True
    with pytest.raises(TypeError, match="holds a bool"):
        model.agents_by_type[Hunter].set("is_fed", 2)
    with pytest.raises(InputError, match="another model"):
        hunter.cell = Pasture().grid[0, 0]
    with pytest.raises(InputError, match="Rules would not see"):
        model.grid[0, 0].add_agent(mesa.Agent(model))


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"enrgy": 1}, "Did you mean 'energy'"),
        ({"energy": [1, 2]}, "one value or 3"),
        ({"age": [1, 2.5, 3]}, "holds an int"),
        ({"energy": "high"}, "holds a float"),
        ({"cell": [(0, 0), (1, 1)]}, "3 of them"),
        ({"cell": (0.5, 1)}, "whole numbers"),
    ],
)
def test_agents_are_made_all_or_none(given, words):
    model = Pasture(rng=1)
    with pytest.raises(InputError, match=words):
        Grazer.create_agents(model, 3, **given)
    assert len(model.agents) == 210


class Crowded(Pasture):
    capacity = 2

    def advance(self):
        """Its agents stand still."""


def test_agents_land_only_where_there_is_room():
    model = Crowded(rng=1)
    Hunter.create_agents(model, 430)
    assert (model.fields["grazer"] + model.fields["hunters"] == 2).all()
    with pytest.raises(InputError, match="room for 0 more"):
        Hunter(model)


def test_set_field_keeps_the_oldest_and_changes_all_or_nothing():
    model = Crowded(rng=1)
    oldest = model.agents[0]
    wanted = np.minimum(model.fields["grazer"], 1)
    model.set_field("grazer", wanted)
    assert oldest.is_alive
    assert (model.fields["grazer"] == wanted).all()
    before = state_of(model)
    with pytest.raises(InputError, match="room for 2"):
        model.set_fields({"grass": wanted, "grazer": wanted, "hunters": 2 * wanted})
    assert state_of(model) == before
    assert model.agents[0] is oldest


def test_painting_fills_and_clears_species_layers_and_maps():
    model, dots = Crowded(rng=1), Dots(rng=1, size=50)
    paint(model, "hunters", [(0.5, 0.5)], radius=0.1)
    for field in ("grass", "fertility"):
        paint(model, field, [(0.5, 0.5)], erase=True)
    assert [model.fields[name][10, 8] for name in model.field_names] == [0, 2, 0, 0]
    paint(dots, "spot", [(0.5, 0.5)], radius=0.1)
    newcomers = np.array(dots.agents_by_type[Spot].get("position")[80:])
    assert len(newcomers) > 30
    assert np.hypot(*(newcomers - 25).T).max() <= 5


def test_a_layer_may_be_negative_and_a_head_count_may_not():
    model = Pasture(rng=1)
    model.set_fields({"grass": np.full(model.shape, -2.5)})
    paint(model, "grass", [(0.5, 0.5)], erase=True)
    assert (model.grass[0, 0], model.grass[10, 8]) == (-2.5, 0)
    for name in ("grazer", "fertility"):
        with pytest.raises(InputError, match="but has -1"):
            model.set_field(name, -np.ones(model.shape))


def test_the_description_lists_what_is_declared_and_nothing_of_the_base():
    cls = define("""
        class Hare(Animal):
            "It runs."
            fat: float = trait(default=4, meaning="Its store")
        class Moor(AgentGridModel):
            agent_classes = (Hare,)
            wet = layer(default=False)
            leaps: int = tally(meaning="Leaps in a step")
    """)["Moor"]
    assert cls.description().split("\n\n") == [
        "A model of agents: hare.",
        "## Species",
        "- `hare`: It runs.\n  - `fat` (float, 4.0 by default): Its store",
        "## Layers",
        "- `wet` (bool, False by default)",
        "## Tallies",
        "- `leaps` (int): Leaps in a step",
    ]
    assert define("class Plain(DensityModel): pass")["Plain"].description() == ""


def test_a_models_own_parameters_come_first():
    assert list(Crowded.declarations)[:2] == ["birth", "fertility"]


def edited_file(folder, old, new):
    """A copy of the pasture with an edit, and how a message names the edited line."""
    source = Path(pasture.__file__).read_text("utf-8")
    (path := folder / "edited.py").write_text(source.replace(old, new), "utf-8")
    number = source[: source.index(old)].count("\n") + 1
    return str(path), f'edited.py", line {number}: '


def test_the_command_line_names_the_line_of_a_mistake_in_setup(tmp_path):
    path, line = edited_file(tmp_path, "energy=self.rng", "enrgy=self.rng")
    result = CliRunner().invoke(main, ["run", path, "--out", str(tmp_path / "out")])
    assert f"{line}A Grazer has no trait 'enrgy'" in result.output


def test_the_explorer_names_the_line_at_which_a_rule_failed(tmp_path):
    path, line = edited_file(tmp_path, "- 0.5", "/ 0")
    visitor = Visitor(first=path)
    visitor.play(1)
    assert "ZeroDivisionError" in visitor.status["message"]
    assert line in visitor.status["message"]


def test_the_explorer_plots_tallies_and_further_measures():
    model = Pasture(rng=1, model_reporters={"food": lambda model: model.grass.sum()})
    model.run(3)
    charts = {chart["title"]: chart["lines"] for chart in dashboard_of(Pasture).charts(model, {})}
    assert [line["label"] for line in charts["Measures"]] == ["food"]
    assert [line["y"] for line in charts["Tallies"]] == [rows(model).kills.tolist()]


def test_the_explorer_plays_and_paints_it():
    visitor = Visitor(first=f"{pasture.__file__}:Pasture")
    visitor.play(3)
    visitor.paint("hunters")
    assert visitor.model.steps == 3
    assert len(visitor.model.agents) > rows(visitor.model).iloc[-1, :2].sum()


@pytest.mark.parametrize("cls", [Pasture, Dots])
@pytest.mark.filterwarnings("ignore:Passing agent_portrayal")
def test_mesas_renderer_draws_each_agent(cls):
    from mesa.visualization import SpaceRenderer
    from mesa.visualization.components import AgentPortrayalStyle

    matplotlib.use("Agg")
    model = cls(rng=1)
    model.run(2)
    renderer = SpaceRenderer(model, backend="matplotlib")
    renderer.draw_agents(lambda agent: AgentPortrayalStyle(color="red"))
    assert sum(len(dots.get_offsets()) for dots in renderer.canvas.collections) == len(model.agents)


def test_batch_run_takes_it():
    runs = mesa.batch_run(
        Pasture, {"birth": [0, 0.5], "rng": [1]}, max_steps=4, display_progress=False
    )
    assert runs[0]["grazer"] < 200 < runs[1]["grazer"]


def pasture_without_a_file(old="", new=""):
    return define(Path(pasture.__file__).read_text("utf-8").replace(old, new))["Pasture"]


@pytest.mark.slow
def test_a_sweep_takes_classes_that_have_no_file(tmp_path):
    tables = [
        mesa_predprey.read_results(
            mesa_predprey.sweep(
                pasture_without_a_file(),
                parameters={"birth": [0.1, 0.3]},
                steps=5,
                seed=1,
                workers=workers,
                out=tmp_path / str(workers),
                progress=False,
            )
        )
        for workers in (0, 1)
    ]
    pd.testing.assert_frame_equal(*tables)


@pytest.mark.parametrize(
    "edit",
    [
        ("- 0.5", "- 0.6"),
        ("default=4.0", "default=5.0"),
        ("    width,", "    moore = True\n    width,"),
    ],
)
def test_a_sweep_would_notice_an_edit(edit):
    before = model_fingerprint(pasture_without_a_file())
    assert before == model_fingerprint(pasture_without_a_file())
    assert before != model_fingerprint(pasture_without_a_file(*edit))
