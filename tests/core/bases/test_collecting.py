"""A user's own DataCollector, steps that end in their own way, and what a checkpoint keeps."""

import mesa
import pandas as pd
import pytest

import mesa_predprey as mp
from mesa_predprey.toolkit import probability
from tests.small import series, small


def own_collector():
    return mesa.DataCollector(
        {"head_count": lambda m: len(m.agents)}, {"age": "age"}, tables={"log": ["step"]}
    )


class Logged(mp.LifeCycleModel):
    width = height = 12

    def step(self):
        super().step()
        self.datacollector.add_table_row("log", {"step": self.steps})
        self.datacollector.collect(self)


class InSetup(Logged):
    def setup(self):
        super().setup()
        self._mine = self.datacollector = own_collector()
        self.datacollector.collect(self)

    def get_state(self):
        return super().get_state()


class BeforeInit(Logged):
    def __init__(self, **arguments):
        self.datacollector = own_collector()
        super().__init__(**arguments)


class AfterInit(Logged):
    def __init__(self, **arguments):
        super().__init__(**arguments)
        self.datacollector = own_collector()


@pytest.mark.parametrize("cls", [InSetup, BeforeInit])
def test_a_collector_assigned_while_the_model_is_built_joins_its_own(cls, tmp_path):
    model = cls(rng=1, model_reporters=["steps"])
    model.run(3)
    table = series(model)
    assert list(table) == ["prey", "predators", "blocked_moves", "head_count", "steps"]
    assert table["head_count"].tolist() == (table["prey"] + table["predators"]).tolist()
    assert table["steps"].tolist() == [0, 1, 2, 3]
    assert getattr(model, "_mine", model.datacollector).tables == {"log": {"step": [1, 2, 3]}}
    mp.sweep(cls, steps=1, out=tmp_path / "a", workers=0, progress=False)
    assert mp.read_results(tmp_path / "a")["head_count"].min() > 0


@pytest.mark.parametrize("cls", [InSetup, BeforeInit, AfterInit])
def test_a_users_collector_has_a_row_a_step_and_goes_through_a_checkpoint(cls, tmp_path):
    model = cls(rng=1)
    model.run(2)
    model.save(tmp_path / "a")
    loaded = mp.load(tmp_path / "a")
    for each in (model, loaded):
        each.run(2)
    assert len(series(model)) == (4 if cls is AfterInit else 5)
    for table in ("get_model_vars_dataframe", "get_agent_vars_dataframe"):
        pd.testing.assert_frame_equal(*(getattr(m.datacollector, table)() for m in (model, loaded)))
    assert loaded.datacollector.tables == {"log": {"step": [1, 2, 3, 4]}}


def test_a_collector_assigned_from_outside_keeps_its_rows_in_a_checkpoint(tmp_path):
    model = small("life-cycle")
    model.datacollector = mesa.DataCollector({"at": "steps", "twice": lambda m: 2 * m.steps})
    model.run(2)
    model.save(tmp_path / "a")
    loaded = mp.load(tmp_path / "a", model_reporters={"twice": lambda m: 2 * m.steps})
    loaded.step()
    assert series(loaded).to_dict("list") == {"at": [1, 2, 3], "twice": [2, 4, 6]}
    with pytest.raises(mp.InputError, match="Assign yours in setup"):
        loaded.add_reporter("more", "steps")


def test_a_reporter_put_into_mesas_dict_and_a_late_measure_are_collected():
    class Late(mp.NoisyMapModel):
        def measure(self):
            return super().measure() | ({"late": 1} if self.steps > 1 else {})

    model = Late(width=2, height=2)
    model.datacollector.model_reporters["now"] = lambda m: m.steps
    model.run(2)
    assert series(model)[["now", "late"]].fillna(-1).to_numpy().tolist() == [
        [-1, -1],
        [1, -1],
        [2, 1],
    ]


class Warden(mesa.Agent):
    pass


@pytest.mark.filterwarnings("ignore:A checkpoint holds plain data")
@pytest.mark.parametrize("kind", [mesa.Agent, mp.Prey, Warden])
def test_records_of_any_class_of_agent_survive_a_checkpoint(kind, tmp_path):
    model = small("life-cycle", agenttype_reporters={kind: {"id": "unique_id"}})
    Warden(model)
    model.run(2)
    model.save(tmp_path / "a")
    tables = [
        m.datacollector.get_agenttype_vars_dataframe(kind) for m in (model, mp.load(tmp_path / "a"))
    ]
    assert len(tables[0]) > 0
    pd.testing.assert_frame_equal(*tables)


def test_a_checkpoint_keeps_the_plain_values_beside_those_that_it_names(tmp_path):
    mixed = {"mixed": lambda m: {1} if m.steps == 1 else m.steps}
    model = small("life-cycle", agent_reporters=["age", "cell"], model_reporters=mixed)
    model.run(2)
    with pytest.warns(UserWarning, match="column 'mixed', some values in the agent records"):
        model.save(tmp_path / "a")
    loaded = mp.load(tmp_path / "a", model_reporters=mixed)
    ages = [m.datacollector.get_agent_vars_dataframe()["age"] for m in (model, loaded)]
    pd.testing.assert_series_equal(*ages)
    assert loaded.datacollector.model_vars["mixed"] == [0, None, 2]


def stops_first(self):
    if self.steps > 3:
        self.running, self.stop_reason = False, "enough"
    else:
        mp.LifeCycleModel.step(self)


def stops_last(self):
    mp.LifeCycleModel.step(self)
    if self.steps > 3:
        self.running, self.stop_reason = False, "enough"


def only_advances(self):
    assert self.fields["prey"].size
    self.advance()
    if self.steps > 3:
        self.running, self.stop_reason = False, "enough"


@pytest.mark.parametrize("step", [stops_first, stops_last, only_advances])
def test_every_step_has_its_row_however_a_subclass_ends_it(step, tmp_path):
    cls = type("Stops", (mp.LifeCycleModel,), {"step": step, "width": 20, "height": 20})
    final = {"final": lambda m: m.fields["prey"].sum()}
    mp.sweep(cls, steps=10, every=3, measurements=final, out=tmp_path, workers=0, progress=False)
    last = mp.read_results(tmp_path).iloc[-1]
    assert (last["step"], last["final"], last["stop_reason"]) == (4, last["prey"], "enough")
    model = cls()
    model.run_model()
    assert model.datacollector.model_vars["stop_reason"] == [None] * 4 + ["enough"]


def test_a_parameter_gained_by_reloading_the_class_has_its_default(tmp_path):
    class Reloaded(mp.NoisyMapModel):
        more: float = probability(default=0.5, meaning="")

    model = small("noisy-map")
    model.__class__ = Reloaded
    model.save(tmp_path / "a")
    assert model.more == mp.load(tmp_path / "a").more == 0.5
    model.more = 0.25
    assert model.parameters["more"] == 0.25
