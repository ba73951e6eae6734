import gc
import weakref

import mesa
import numpy as np
import pytest
from mesa.discrete_space import CellAgent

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
    reference = weakref.ref(model)
    del model
    gc.collect()
    assert reference() is None
