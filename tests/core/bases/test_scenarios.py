import mesa
import pytest

import mesa_predprey as mp
from tests.small import assert_same

Scenario = pytest.importorskip("mesa.experimental.scenarios").Scenario


class Famine(Scenario):
    width: int = 30
    starvation_time: int = 3
    height = 12


def test_a_scenario_gives_parameters_and_the_seed_to_each_model_made_from_it():
    scenario = Famine(rng=42, prey_maturity=4)
    by_hand = mp.LifeCycleModel(rng=42, width=30, height=12, starvation_time=3, prey_maturity=4)
    by_hand.run(3)
    for _ in range(2):
        model = mp.LifeCycleModel(scenario=scenario)
        model.run(3)
        assert_same(model, by_hand)
        assert model.agents[0].scenario is scenario


def test_an_argument_overrules_a_default_of_the_scenario_as_on_solaravizs_reset():
    model = mp.LifeCycleModel(scenario=Famine(), width=8, rng=5)
    assert (model.width, model.starvation_time, model.seed) == (8, 3, 5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"scenario": Famine(width=9), "width": 8}, "width is 9 in the scenario, and 8"),
        ({"scenario": Famine(rng=1), "rng": 2}, "rng is 1 in the scenario, and 2"),
        ({"scenario": Famine(rng=1), "seed": 2}, "differ"),
        ({"scenario": Famine(widht=9)}, "Did you mean 'width'"),
        ({"scenario": {"width": 9}}, "must be a Scenario"),
    ],
)
def test_a_scenario_that_does_not_fit_is_refused(arguments, message):
    with pytest.raises(mp.InputError, match=message):
        mp.LifeCycleModel(**arguments)


def test_a_scenario_assigned_later_is_an_update():
    model = mp.LifeCycleModel(width=30, height=12, rng=1)
    model.scenario = Famine(rng=7)
    assert model.updates == [(0, "starvation_time", 3), (0, "rng", 7)]
    with pytest.raises(mp.InputError, match="width cannot change"):
        model.scenario = Famine(width=8)


def test_batch_run_sweeps_scenarios():
    scenarios = {"scenario": [Famine(rng=1), Famine(rng=2)]}
    rows = mesa.batch_run(mp.LifeCycleModel, scenarios, max_steps=1, display_progress=False)
    assert [row["seed"] for row in rows] == [1, 2]
