import copy
import gc
import pickle
import weakref

import mesa
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from mesa.agent import AgentSet
from mesa.discrete_space import CellAgent
from mesa.experimental.continuous_space import ContinuousSpaceAgent

import mesa_predprey as mp
from tests.small import animal_models, every_model, field_models, grid_models, series, small

animals_on_grids = pytest.mark.parametrize("name", ["disordered-lattice", "life-cycle"])


@animal_models
def test_agents_follow_the_arrays(name):
    model = small(name)
    for _ in range(2):
        prey, predators = series(model)[["prey", "predators"]].iloc[-1]
        assert len(model.agents_by_type[mp.Prey]) == prey
        assert len(model.agents_by_type[mp.Predator]) == predators
        assert len({agent.unique_id for agent in model.agents}) == prey + predators
        assert all(isinstance(agent, mesa.Agent) for agent in model.agents)
        model.run(3)


@grid_models
def test_a_grid_taken_earlier_shows_the_present(name):
    model = small(name)
    grid = model.grid
    neighbourhood = grid[3, 3].neighborhood
    model.run(3)
    np.testing.assert_array_equal(grid.predators.data, model.fields["predators"])
    assert grid[5, 2].predators == model.fields["predators"][5, 2]
    assert set(grid.agents) == set(model.agents)
    around = {(2, 3), (4, 3), (3, 2), (3, 4)}
    assert set(neighbourhood.agents) == {a for a in model.agents if a.pos in around}
    assert grid.empty.data.sum() == len(grid.empties)


@pytest.mark.parametrize("dimensions", [1, 2])
def test_a_space_taken_earlier_shows_the_present(dimensions):
    model = small("finite-range", dimensions=dimensions)
    space = model.space
    model.run(2)
    gaps = np.concatenate(list(model.positions.values()))
    expected = (np.linalg.norm(np.minimum(gaps, 1 - gaps), axis=1) <= 0.2).sum()
    found, _ = space.get_agents_in_radius(np.zeros(dimensions), 0.2)
    assert len(found) == expected > 0
    assert (space.calculate_distances(np.zeros(dimensions), found)[0] <= 0.2).all()


@animal_models
def test_removal_takes_effect(name):
    model = small(name)
    model.step()
    model.agents_by_type[mp.Predator].do("remove")
    assert len(model.agents) == model.fields["prey"].sum()
    model.step()
    assert series(model)["predators"].iloc[-1] == 0


@animals_on_grids
def test_a_move_takes_effect(name):
    model = small(name)
    agent, cell = next(iter(model.agents_by_type[mp.Prey])), model.grid.select_random_empty_cell()
    total = model.fields["prey"].sum()
    agent.move_to(cell)
    assert (agent.cell, cell.agents) == (cell, [agent])
    assert (model.fields["prey"][cell.coordinate], model.fields["prey"].sum()) == (1, total)


def test_a_move_in_continuous_space_wraps():
    model = small("finite-range")
    next(iter(model.agents)).position = [1.25]
    assert model.positions["prey"][0, 0] == 0.25


def test_a_full_cell_refuses():
    first, second, *_ = small("life-cycle").agents
    with pytest.raises(mp.InputError, match="is full"):
        first.cell = second.cell


@animal_models
def test_writes_that_would_be_lost_raise(name):
    model = small(name)
    agent = next(iter(model.agents))
    with pytest.raises(AttributeError, match="cannot be set"):
        agent.energy = 3
    with pytest.raises(ValueError, match="read-only"):
        agent.position[0] = 0
    with pytest.raises(TypeError, match="Only the model"):
        mp.Prey(model)
    model.step()
    with pytest.raises(mp.InputError, match="shows step 0"):
        agent.remove()


def test_life_cycle_animals_keep_their_identity_and_take_writes():
    model = small("life-cycle", agent_reporters=["age"], initial_predator_density=0)
    doomed = min(model.agents, key=lambda agent: agent.age)
    doomed.age = model.prey_lifespan - 1
    model.step()
    ages = model.datacollector.get_agent_vars_dataframe()["age"].unstack("Step")
    assert (ages.dropna().diff(axis=1)[1] == 1).all()
    assert np.isnan(ages.loc[doomed.unique_id, 1])


def test_anonymous_animals_never_share_an_id_across_steps():
    model = small("disordered-lattice", agenttype_reporters={mp.Prey: {"where": "pos"}})
    model.run(2)
    table = model.datacollector.get_agenttype_vars_dataframe(mp.Prey)
    assert table.groupby("Step").size().tolist() == series(model)["prey"].tolist()
    assert table.index.get_level_values("AgentID").is_unique


@field_models
def test_patches_last_and_take_writes(name):
    model = small(name)
    [patch] = model.grid[5, 2].agents
    model.run(2)
    assert patch in model.agents_by_type[mp.Patch]
    assert patch.prey == model.fields["prey"][5, 2]
    patch.predators = 0.75
    assert model.fields["predators"][5, 2] == 0.75
    with pytest.raises(mp.InputError, match="0 to"):
        patch.predators = -1
    with pytest.raises(AttributeError, match="cannot be set"):
        patch.pray = 1


def test_writes_through_layers_and_cells():
    model = small("disordered-lattice")
    model.grid.prey.set_cells(2)
    model.grid.modify_properties("prey", np.add, 1)
    model.grid[1, 2].prey = 7
    model.grid[1, 2].predation = 0.125
    assert model.fields["prey"].sum() == 3 * 95 + 7
    assert model.fields["predation"][1, 2] == 0.125
    with pytest.raises(mp.InputError, match="whole numbers"):
        model.grid.prey.modify_cells(np.divide, 2)
    with pytest.raises(ValueError, match="read-only"):
        model.grid.prey.data[0, 0] = 1


def test_a_users_own_agent_lives_among_ours():
    model = small("disordered-lattice")
    warden = CellAgent(model)
    warden.cell = model.grid[0, 0]
    model.step()
    warden.move_relative((1, 0))
    assert warden in model.grid[1, 0].agents
    assert list(model.agents_by_type[CellAgent]) == [warden]
    warden.remove()
    assert warden not in model.agents


@every_model
def test_running_builds_no_agents_and_a_model_is_freed(name):
    model = small(name)
    model.run(2)
    assert not [a for a in gc.get_referrers(model) if isinstance(a, dict) and "unique_id" in a]
    assert len(model.agents) > 0
    if hasattr(model, "grid"):
        CellAgent(model).cell = model.grid.all_cells.select(lambda c: not c.is_full).cells[0]
        assert model.grid[1, 1].neighborhood.cells != model.grid[1, 1].get_neighborhood(2).cells
    else:
        assert len(model.space.agents) > 0
    reference = weakref.ref(model)
    del model
    gc.collect()
    assert reference() is None


@animal_models
@pytest.mark.parametrize("activation", ["do", "shuffle_do", "map"])
@pytest.mark.parametrize("chosen", [lambda s: s, lambda s: s.select(at_most=40), copy.copy])
def test_a_removed_animal_never_acts_though_someone_holds_it(name, activation, chosen):
    model = small(name)
    agents = chosen(model.agents)
    waiting, acted = list(agents), []

    def eat_another(agent):
        waiting.remove(agent)
        acted.append(agent)
        if waiting:
            waiting.pop(len(waiting) // 2).remove()

    count = len(waiting)
    getattr(agents, activation)(eat_another)
    assert len(acted) == len(agents) == (count + 1) // 2


def test_mesas_own_sets_drop_a_removed_animal_and_keep_the_living():
    model = small("disordered-lattice")
    plain = AgentSet(model.agents, random=model.random)
    model.agents_by_type[mp.Prey].do("remove")
    gc.collect()
    assert len(plain) == model.fields["predators"].sum() > 0


@animal_models
def test_a_set_kept_over_a_step_shows_its_step_and_says_so(name):
    model = small(name)
    kept = model.agents.select(at_most=5)
    places = kept.get("pos")
    model.step()
    gc.collect()
    with pytest.warns(UserWarning, match="show step 0") as caught:
        assert [agent.pos for agent in kept] == places
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.raises(mp.InputError, match="shows step 0"):
        kept.do("remove")


@animals_on_grids
def test_agents_outlive_writes_to_fields_within_a_step(name):
    model = small(name)
    model.step()
    prey, predators = model.agents_by_type[mp.Prey], model.agents_by_type[mp.Predator]
    count = len(predators)
    for predator in predators:
        target = predator.cell.neighborhood.select_random_cell()
        target.prey = 0
        if not target.is_full:
            predator.move_to(target)
    assert len(predators) == count == model.fields["predators"].sum()
    assert len(prey) == model.fields["prey"].sum() < series(model)["prey"].iloc[-1]


@settings(max_examples=40, deadline=None, derandomize=True)
@given(arrays(int, (3, 2, 3), elements=st.integers(0, 3)))
def test_replacing_a_field_keeps_the_animals_that_it_leaves(counts):
    model = mp.DisorderedLatticeModel(width=2, height=3, rng=1)
    model.set_fields({"prey": counts[0], "predators": counts[1]})
    before = {agent: (type(agent), agent.pos) for agent in model.agents}
    model.set_field("prey", counts[2])
    staying = [agent for agent in before if agent in model.agents]
    assert len(staying) == np.minimum(counts[0], counts[2]).sum() + counts[1].sum()
    assert all((type(agent), agent.pos) == before[agent] for agent in before)
    assert len(set(model.agents.get("unique_id"))) == counts[1:].sum()
    assert [len(cell.agents) for cell in model.grid] == counts[1:].sum(axis=0).ravel().tolist()


def test_setting_one_species_positions_leaves_the_other_its_agents():
    model = small("finite-range")
    prey, predator = model.agents[0], model.agents[-1]
    model.set_positions("prey", [0.5])
    predator.position = [0.75]
    assert (prey in model.agents, len(model.agents)) == (False, 201)
    assert model.positions["predators"][-1, 0] == 0.75


def test_the_space_refuses_a_users_agent_and_keeps_no_trace_of_it():
    model = small("finite-range")
    with pytest.raises(mp.InputError, match="only the model's animals"):
        ContinuousSpaceAgent(model.space, model)
    with pytest.raises(mp.InputError, match="comes from the model"):
        model.space.torus = False
    assert len(model.agents) == 500


def test_a_full_grid_has_no_empty_cell_to_wait_for():
    grid = small("noisy-map").grid
    with pytest.raises(IndexError, match="No cell"):
        grid.select_random_empty_cell()
    assert grid.select_cells(only_empty=True) == []


@pytest.mark.parametrize(
    "copier", [copy.copy, copy.deepcopy, lambda m: pickle.loads(pickle.dumps(m))]
)
def test_agents_that_a_model_holds_belong_to_its_copy(copier):
    model = small("life-cycle")
    warden = mesa.Agent(model)
    model.marked = model.agents.select(lambda a: a is warden or a.age > 40)
    model.leader = model.marked[0]
    twin = copier(model)
    twin.leader.remove()
    assert (len(twin.marked), len(twin.agents)) == (len(model.marked) - 1, len(model.agents) - 1)
    assert twin.marked[-1] in twin.agents
    assert twin.fields["prey"].sum() == model.fields["prey"].sum() - 1


def test_reading_the_arrays_through_sets_and_reporters_builds_no_agent():
    model = small("life-cycle", agent_reporters=["age", "pos"])
    model.run(2)
    assert model.agents.agg("age", max) == max(model.agents.sort("age").get("age"))
    assert not [a for a in gc.get_referrers(model) if isinstance(a, dict) and "unique_id" in a]
    slowly = small("life-cycle", agent_reporters={"age": lambda a: a.age, "pos": lambda a: a.pos})
    slowly.run(2)
    pd.testing.assert_frame_equal(
        *(m.datacollector.get_agent_vars_dataframe() for m in (model, slowly))
    )
