"""Each public member of Mesa's classes does to our models what it does to plain Mesa, or raises."""

import copy
import operator
import random

import mesa
import numpy as np
import pandas as pd
import pytest
from mesa.agent import AgentSet
from mesa.discrete_space import Cell, CellAgent, OrthogonalVonNeumannGrid, PropertyLayer
from mesa.experimental.continuous_space import ContinuousSpace, ContinuousSpaceAgent

import mesa_predprey as mp
from tests.small import small

pytestmark = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")


def on_a_grid():
    """One of our models, and its animals again in plain Mesa, with the same random numbers."""
    ours, plain = small("life-cycle"), mesa.Model(rng=1)
    plain.grid = OrthogonalVonNeumannGrid(ours.shape, True, 1, plain.random)
    plain.grid.add_property_layer(PropertyLayer.from_data("prey", ours.fields["prey"].copy()))
    kinds = {kind: type(kind.__name__, (CellAgent,), {}) for kind in ours.agent_types}
    for animal in ours.agents:
        twin = kinds[type(animal)](plain)
        twin.unique_id, twin.age, twin.cell = animal.unique_id, animal.age, plain.grid[animal.pos]
    return ours, plain


def in_a_space():
    ours, plain = small("finite-range", dimensions=2), mesa.Model(rng=1)
    plain.space = ContinuousSpace([[0.0, 1.0]] * 2, True, plain.random)
    for animal in ours.agents:
        twin = ContinuousSpaceAgent(plain.space, plain)
        twin.unique_id, twin.position = animal.unique_id, animal.position
    return ours, plain


def plainly(value):
    if isinstance(value, mesa.Agent):
        return value.unique_id
    if isinstance(value, Cell):
        return value.coordinate
    if isinstance(value, np.ndarray | np.generic):
        return plainly((np.round(value, 12) if value.dtype.kind == "f" else value).tolist())
    if hasattr(value, "items"):
        return [(plainly(k), plainly(v)) for k, v in value.items()]
    if isinstance(value, type):
        return value.__name__
    return list(map(plainly, value)) if hasattr(value, "__iter__") else value


def first(model):
    return next(iter(model.agents))


def old(model):
    return model.agents.select(lambda a: a.age > 20)


def visits(agents, method):
    seen = []
    getattr(agents, method)(lambda agent, log: log.append(agent.unique_id), seen)
    return seen


def edited(agents, edit):
    edit(agents)
    return agents


def nearest_first(found):
    return sorted(zip(plainly(found[1]), plainly(found[0]), strict=True))


ON_A_GRID = {
    "agents": lambda m: (m.agents, len(m.agents), first(m) in m.agents, m.grid.agents),
    "agent_types": lambda m: m.agent_types,
    "agents_by_type": lambda m: m.agents_by_type,
    "deregister_agent": lambda m: (m.deregister_agent(first(m)), m.agents),
    "remove_all_agents": lambda m: (m.remove_all_agents(), m.agents, len(m.grid.empties)),
    "select": lambda m: (
        old(m),
        m.agents.select(at_most=0.25),
        m.agents.select(at_most=3, agent_type=m.agent_types[1]),
        old(m).select(lambda a: a.age % 2, inplace=True),
        m.agents.select(),
    ),
    "shuffle": lambda m: (m.agents.shuffle(), m.agents.shuffle(inplace=True), m.agents),
    "sort": lambda m: (
        m.agents.sort("age"),
        old(m).sort(lambda a: a.age, ascending=True, inplace=True),
        m.agents.sort("cell.coordinate", inplace=True),
        m.agents,
    ),
    "do": lambda m: (visits(m.agents, "do"), old(m).do("remove"), m.agents),
    "shuffle_do": lambda m: visits(m.agents, "shuffle_do") + visits(old(m), "shuffle_do"),
    "map": lambda m: m.agents.map(lambda a, k: a.age * k, 2),
    "agg": lambda m: (m.agents.agg("age", np.mean), m.agents.agg("age", [min, max])),
    "get": lambda m: (m.agents.get(["age", "cell"]), m.agents.get("luck", "default", 7)),
    "set": lambda m: (old(m).set("age", 3), m.agents.get("age")),
    "groupby": lambda m: (
        m.agents.groupby("age").count(),
        m.agents.groupby(lambda a: a.age // 10, "list").groups,
        m.agents.groupby(type).agg("age", sum),
        m.agents.groupby("age").map("get", "unique_id"),
    ),
    "add": lambda m: edited(old(m), lambda s: [s.add(a) for a in m.agents[:9]]),
    "discard": lambda m: edited(old(m), lambda s: [s.discard(a) for a in m.agents[:9]]),
    "remove": lambda m: (edited(old(m), lambda s: s.remove(s[2])), first(m).remove(), m.agents),
    "pop": lambda m: edited(old(m), lambda s: s.pop()),
    "clear": lambda m: (edited(old(m), lambda s: s.clear()), m.agents),
    "count": lambda m: old(m).count(old(m)[1]),
    "index": lambda m: old(m).index(old(m)[1]),
    "isdisjoint": lambda m: (
        old(m).isdisjoint(m.agents),
        old(m) <= m.agents,
        old(m) == old(m),
        m.agents.select() - old(m),
        old(m) | m.agents.select(at_most=5),
        old(m) & m.agents.select(at_most=30),
        copy.copy(old(m)),
        m.random.sample(old(m), 3),
    ),
    "to_list": lambda m: m.agents.to_list(),
    "cell": lambda m: first(m).cell,
    "move_to": lambda m: (first(m).move_to(m.grid.empties.cells[0]), m.grid.agents),
    "move_relative": lambda m: [
        (a.move_relative((1, 0)), a.cell) for a in m.agents if a.cell.connections[1, 0].is_empty
    ],
    "random": lambda m: (first(m).random.random(), m.grid.random.random(), m.random.random()),
    "all_cells": lambda m: (m.grid.all_cells.select_random_agent(), m.grid.all_cells.agents),
    "empties": lambda m: m.grid.empties,
    "select_random_empty_cell": lambda m: [m.grid.select_random_empty_cell() for _ in range(9)],
    "width": lambda m: m.grid.width,
    "height": lambda m: m.grid.height,
    "cutoff_empties": lambda m: m.grid.cutoff_empties,
    "find_nearest_cell": lambda m: m.grid.find_nearest_cell(np.array([2.5, 15.2])),
    "get_neighborhood_mask": lambda m: m.grid.get_neighborhood_mask((0, 0), radius=2),
    "select_cells": lambda m: m.grid.select_cells({"prey": lambda data: data > 0}),
    "set_property": lambda m: (m.grid.set_property("prey", 0), m.grid.prey.data),
    "modify_properties": lambda m: (
        m.grid.modify_properties("prey", np.multiply, 0),
        m.grid.prey.aggregate(np.sum),
    ),
    "create_property_layer": lambda m: (
        m.grid.create_property_layer("grass", 2.0).data,
        setattr(m.grid[1, 1], "grass", 5.0),
        m.grid.grass.data,
    ),
    "neighborhood": lambda m: (m.grid[0, 0].neighborhood, m.grid[3, 3].neighborhood.agents),
    "get_neighborhood": lambda m: [m.grid[0, 3].get_neighborhood(r, r == 2) for r in (1, 2, 3)],
    "is_empty": lambda m: [(cell.is_empty, cell.agents) for cell in m.grid],
    "is_full": lambda m: [cell.is_full for cell in m.grid],
    "empty": lambda m: ([bool(cell.empty) for cell in m.grid], m.grid.empty.data),
    "capacity": lambda m: (m.grid.capacity, m.grid[0, 0].capacity),
    "connections": lambda m: m.grid[0, 0].connections,
    "coordinate": lambda m: m.grid[1, 2].coordinate,
    "properties": lambda m: (m.grid[1, 2].properties.update(a=1), m.grid[1, 2].properties["a"]),
}
IN_A_SPACE = {
    "position": lambda m: (
        exec("a.position += [0.7, -1.2]; b = a.position; b *= 0.5", {"a": first(m)}),
        m.space.agent_positions,
    ),
    "space": lambda m: first(m).space.agents,
    "get_neighbors_in_radius": lambda m: first(m).get_neighbors_in_radius(0.2),
    "get_nearest_neighbors": lambda m: nearest_first(first(m).get_nearest_neighbors(4)),
    "calculate_difference_vector": lambda m: (
        m.space.calculate_difference_vector([0.9, 0.1]),
        m.space.calculate_difference_vector([0.9, 0.1], m.agents[5:9]),
    ),
    "calculate_distances": lambda m: m.space.calculate_distances([0.9, 0.1], m.agents[5:9]),
    "get_agents_in_radius": lambda m: (
        first(m).remove(),
        m.space.get_agents_in_radius([0, 0], 0.3),
    ),
    "get_k_nearest_agents": lambda m: m.space.get_k_nearest_agents([0.5, 0.5], 3),
    "in_bounds": lambda m: m.space.in_bounds([1.5, 0]),
    "torus_correct": lambda m: m.space.torus_correct([1.5, -0.25]),
} | {name: lambda m, n=name: getattr(m.space, n) for name in ("x_min", "x_max", "y_min", "y_max")}
REFUSED = {
    "step": lambda m: m.agents.shuffle_do("step"),
    "advance": lambda m: m.agents.do("advance"),
    "from_dataframe": lambda m: mp.Prey.from_dataframe(m, pd.DataFrame({"age": [1]})),
    "create_agents": lambda m: mp.Prey.create_agents(m, 2),
    "register_agent": lambda m: m.register_agent(first(small("life-cycle"))),
    "add_cell": lambda m: m.grid.add_cell(Cell((50, 50), random=random.Random(1))),
    "remove_cell": lambda m: m.grid.remove_cell(m.grid[0, 0]),
    "add_connection": lambda m: m.grid.add_connection(m.grid[0, 0], m.grid[5, 5]),
    "remove_connection": lambda m: m.grid.remove_connection(m.grid[0, 0], m.grid[0, 1]),
    "connect": lambda m: m.grid[0, 0].connect(m.grid[5, 5]),
    "disconnect": lambda m: m.grid[0, 0].disconnect(m.grid[0, 1]),
    "remove_agent": lambda m: first(m).cell.remove_agent(first(m)),
    "remove_property_layer": lambda m: m.grid.remove_property_layer("prey"),
    "grid.torus =": lambda m: setattr(m.grid, "torus", False),
    "grid.capacity =": lambda m: setattr(m.grid, "capacity", 5),
    "cell.capacity =": lambda m: setattr(m.grid[0, 0], "capacity", 5),
    "cell.empty =": lambda m: setattr(first(m).cell, "empty", True),
    "del cell.connections": lambda m: operator.delitem(m.grid[0, 0].connections, (0, 1)),
    "agent.cell = None": lambda m: setattr(first(m), "cell", None),
    "del agent.age": lambda m: delattr(first(m), "age"),
    "copy(agent)": lambda m: copy.copy(first(m)),
    "deepcopy(grid)": lambda m: copy.deepcopy(m.grid),
    "agents.remove": lambda m: m.agents.remove(first(m)),
    "agents.discard": lambda m: m.agents_by_type[mp.Prey].discard(first(m)),
    "agents.add": lambda m: m.agents_by_type[mp.Predator].add(first(m)),
    "agents.pop": lambda m: m.agents.pop(),
    "agents.clear": lambda m: m.agents.clear(),
    "agents -=": lambda m: m.agents.__isub__(old(m)),
    "agents.select(inplace)": lambda m: m.agents.select(at_most=3, inplace=True),
    "agents_by_type[] =": lambda m: operator.setitem(m.agents_by_type, mp.Prey, old(m)),
    "model.seed =": lambda m: setattr(m, "seed", 5),
    "model.rng = 5": lambda m: setattr(m, "rng", 5),
}
# Mesa's own signals, and what the tests of the clock, the generators and the agents cover.
ELSEWHERE = {
    *("run_model", "run_for", "run_until", "schedule_event", "schedule_recurring", "time"),
    *("reset_rng", "reset_randomizer", "rng", "scenario", "add_agent", "add_property_layer"),
    *("observe", "unobserve", "observables", "notify", "batch", "suppress"),
    *("clear_all_subscriptions", "pos"),
}
CLASSES = (
    *(mesa.Model, AgentSet, CellAgent, Cell, OrthogonalVonNeumannGrid),
    *(ContinuousSpace, ContinuousSpaceAgent),
)
MEMBERS = {name for cls in CLASSES for base in cls.__mro__ for name in vars(base) if name[0] != "_"}


def test_no_member_of_mesa_is_left_out():
    assert MEMBERS - {*ON_A_GRID, *IN_A_SPACE, *REFUSED, *ELSEWHERE} == set()


@pytest.mark.parametrize("member", sorted(MEMBERS & {*ON_A_GRID, *IN_A_SPACE}))
def test_it_does_what_it_does_in_plain_mesa(member):
    ours, plain = on_a_grid() if member in ON_A_GRID else in_a_space()
    use = (ON_A_GRID | IN_A_SPACE)[member]
    assert plainly(use(ours)) == plainly(use(plain))
    assert sum(field.sum() for field in ours.fields.values()) == len(ours.agents)


@pytest.mark.parametrize("member", REFUSED)
def test_what_cannot_take_effect_raises_and_changes_nothing(member):
    if member.isidentifier() and member not in MEMBERS:
        pytest.skip("not in this Mesa")
    model = small("life-cycle")
    before = model.agents.get(["unique_id", "pos", "age"])
    with pytest.raises((mp.InputError, TypeError, AttributeError), match=r"[.]$|does not support"):
        REFUSED[member](model)
    assert model.agents.get(["unique_id", "pos", "age"]) == before
    assert (model.seed, model.updates) == (1, [])
