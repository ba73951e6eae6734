"""What people who write Mesa models are used to doing, in a subclass or from outside."""

import copy
import gc
import time

import mesa
import pytest
from mesa.agent import AgentSet

import mesa_predprey as mp
from mesa_predprey.toolkit import DensityModel
from tests.small import animal_models, every_model, series, small

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
with_a_registry = pytest.mark.skipif(
    not hasattr(mesa.Model(rng=1), "data_registry"), reason="not in this Mesa"
)


class Ranger(mesa.Agent):
    rounds = 0

    def step(self):
        self.rounds += 1


class Doubling(DensityModel):
    width = height = 2

    def setup(self):
        super().setup()
        self.densities[:] = 1

    def advance(self):
        self.densities *= 2

    def measure(self):
        return {"prey": self.densities[0].sum()}


@every_model
def test_stepping_all_agents_steps_the_users_own_and_warns_once(name):
    model = small(name)
    rangers = list(Ranger.create_agents(model, 3))
    with pytest.warns(UserWarning, match="no step of its own.*agents_by_type"):
        model.agents.shuffle_do("step")
    model.step()
    for agent in model.agents:
        agent.step()
    assert [ranger.rounds for ranger in rangers] == [2, 2, 2]


@animal_models
def test_sets_of_a_users_own_agents_outlast_the_step(name):
    model = small(name)
    Ranger.create_agents(model, 2)
    rangers, chosen = model.agents_by_type[Ranger], model.agents.select(agent_type=Ranger)
    rangers.sort("unique_id", ascending=True, inplace=True)
    model.step()
    Ranger(model)
    chosen.do("step")
    assert rangers[0] in chosen
    for each in (model, copy.deepcopy(model)):
        found = each.agents_by_type[Ranger].get(["unique_id", "rounds"])
        assert found == [[-2, 1], [-1, 1], [-3, 0]]


def test_looking_for_an_animal_of_a_past_step_warns():
    model = small("life-cycle")
    animal = model.agents[0]
    model.step()
    with pytest.warns(UserWarning, match="show step 0"):
        assert animal not in model.agents


@animal_models
def test_a_set_of_mesas_own_keeps_the_animals_of_its_step(name):
    model = small(name)
    cohort = AgentSet(model.agents[:5], model.random)
    model.run(2)
    gc.collect()
    assert len(cohort) == 5
    with pytest.warns(UserWarning, match="show step 0"):
        cohort.get("pos")
    del cohort
    gc.collect()
    assert model.agents[0] in model.agents
    model.step()
    assert not model._mesa_views._held


@with_a_registry
@animal_models
def test_a_data_set_follows_the_animals(name):
    model = small(name)
    track = model.data_registry.track_agents
    everyone, prey = (
        track(model.agents, "a", "pos"),
        track(model.agents_by_type[mp.Prey], "p", "pos"),
    )
    model.run(3)
    assert [row["pos"] for row in everyone.data] == model.agents.get("pos")
    assert len(prey.data) == series(model)["prey"][3]


@with_a_registry
def test_a_numpy_data_set_cannot_take_over_our_classes():
    model = small("life-cycle")
    with pytest.raises(mp.InputError, match="track_agents"):
        model.data_registry.track_agents_numpy(mp.Prey, "ages", "age")
    assert model.agents[0].age >= 0


def test_a_reporter_may_be_any_callable_with_no_arguments():
    class Four:
        def __call__(self):
            return 4

    reporters = {"four": Four(), "log": [7].copy, "clock": time.time, "name": type}
    row = series(Doubling(model_reporters=reporters)).iloc[0]
    assert (row["four"], row["log"], row["name"]) == (4, [7], Doubling)
    assert row["clock"] > 0


@pytest.mark.parametrize(("cut", "left"), [(slice(None), [4]), (slice(2), [2, 3, 4])])
def test_the_rows_of_a_burn_in_can_be_dropped(cut, left):
    model = Doubling()
    model.run(3)
    for column in model.datacollector.model_vars.values():
        del column[cut]
    model.step()
    assert series(model)["prey"].to_dict() == {step: 4 * 2**step for step in left}


def test_fields_follow_arrays_that_are_changed_after_a_look_at_them():
    class Normalised(Doubling):
        def setup(self):
            super().setup()
            self.densities /= self.fields["prey"].sum()

        def step(self):
            super().step()
            self.densities /= self.fields["prey"].sum()

    model = Normalised()
    assert model.fields["prey"].sum() == 1
    model.step()
    assert model.fields["prey"].sum() == 1


@pytest.mark.parametrize("name", ["time", "steps"])
def test_a_step_that_moves_the_clock_warns_once_and_goes_on(name):
    class Timed(Doubling):
        def step(self):
            setattr(self, name, 2 * self.steps)
            super().step()

    model = Timed()
    with pytest.warns(UserWarning, match="clock of your own"):
        model.run(2)
    model.step()
    assert model.densities.max() == 8


@pytest.mark.parametrize("name", ["width", "prey_maturity"])
def test_a_parameter_assigned_before_the_model_is_built_is_refused(name):
    class Early(mp.LifeCycleModel):
        def __init__(self):
            setattr(self, name, 3)
            super().__init__()

    with pytest.raises(mp.InputError, match=f"Pass {name} to super"):
        Early()
