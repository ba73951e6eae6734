"""The three activations, the limits on them, and neighbourhoods against Mesa's."""

import itertools
import signal
import threading

import numpy as np
import pytest
from mesa.discrete_space import OrthogonalMooreGrid, OrthogonalVonNeumannGrid
from scipy import stats

from mesa_predprey.toolkit import AgentGridModel, Animal, InputError, parameter, tally, trait
from tests.agents.harness import both_ways

COUNT, KILL, BREED, EXPLODE, CHURN, HOARD, SPIN = range(7)


class Bug(Animal):
    turns: int = trait(default=0)
    rank: int = trait(default=0)

    def act(self, what: int):
        self.model.calls += 1
        self.turns += 1
        self.rank = self.model.calls
        if what == KILL:
            for other in self.cell.agents:
                if other is not self:
                    other.remove()
        if what in (BREED, CHURN):
            self.spawn(turns=0)
        if what == CHURN:
            self.remove()
        while what == EXPLODE:
            self.spawn()
        hoard = [0]
        while what == HOARD:
            hoard.append(1)
        while what == SPIN:
            pass


class Bugs(AgentGridModel):
    agent_classes = (Bug,)
    width = height = 1
    moore = property(lambda self: self.has_eight)
    periodic = property(lambda self: self.is_torus)
    has_eight: bool = parameter(default=False, meaning="")
    is_torus: bool = parameter(default=True, meaning="")
    bugs: int = parameter(default=50, meaning="")
    what: int = parameter(default=COUNT, meaning="")
    calls: int = tally()

    def setup(self):
        Bug.create_agents(self, self.bugs)

    def advance(self):
        self.agents.do("act", self.what)


@pytest.mark.parametrize("activation", ["do", "shuffle_do"])
def test_each_acts_once_and_newborns_wait_and_the_removed_never_act(activation):
    model = Bugs(rng=1)
    getattr(model.agents, activation)("act", BREED)
    assert model.agents.get("turns") == [1] * 50 + [0] * 50
    assert (model.agents.get("rank")[:50] == list(range(1, 51))) == (activation == "do")
    getattr(model.agents, activation)("act", KILL)
    assert (model.calls, len(model.agents)) == (51, 1)


def test_each_order_is_as_likely_as_any_other():
    model, seen = Bugs(rng=1, bugs=4), dict.fromkeys(itertools.permutations(range(4)), 0)
    for _ in range(2400):
        seen[tuple(np.argsort(model.agents.shuffle_do("act", COUNT).get("rank")))] += 1
    assert stats.chisquare(list(seen.values())).pvalue > 1e-4


def test_random_picks_are_uniform_and_as_many_as_asked():
    model = Bugs(rng=1)
    assert sum(model.agents.random_do("act", COUNT).get("turns")) == 50
    model.agents.random_do("act", COUNT, picks=20_000)
    assert model.calls == 20_050
    assert stats.chisquare(model.agents.get("turns")).pvalue > 1e-4


def test_random_picks_fall_on_newborns_only_in_the_models_own_sets():
    def newborns_acted(members, **options):
        model = Bugs(rng=1)
        members(model).random_do("act", BREED, picks=200, **options)
        return any(model.agents.get("turns")[50:])

    assert newborns_acted(lambda model: model.agents)
    assert newborns_acted(lambda model: model.agents_by_type[Bug])
    assert not newborns_acted(lambda model: model.agents, newborns=False)
    assert not newborns_acted(lambda model: model.agents.select())


def test_random_picks_end_when_no_one_is_left():
    model = Bugs(rng=1)
    model.agents.random_do("act", CHURN, picks=10**12, newborns=False)
    assert model.calls == 50


def test_a_long_random_activation_reuses_its_rows():
    def churn(model):
        model.agents.random_do("act", CHURN, picks=13_000)
        assert model._world.table.capacity < 7000

    assert both_ways(Bugs, churn) is None


def test_a_function_or_a_sorted_set_is_activated_in_the_same_way():
    by_name, by_function = Bugs(rng=1), Bugs(rng=1)
    by_name.agents.shuffle_do("act", what=np.int64(COUNT))
    by_function.agents.shuffle_do(
        lambda bug: bug.model.agents.select(lambda b: b is bug).do("act", 0)
    )
    assert by_name.agents.get("rank") == by_function.agents.get("rank")
    backwards = by_name.agents.sort("unique_id").do("act", COUNT)
    assert backwards.get("rank") == list(range(51, 101))


def test_a_method_that_is_not_there_is_named():
    with pytest.raises(InputError, match="Did you mean 'act'"):
        Bugs().agents.do("acts")
    with pytest.raises(InputError, match="no method 'step'"):
        Bugs().agents.do("step")


@pytest.mark.parametrize("compiled", [True, False])
def test_runaway_breeding_stops_within_the_step(compiled):
    model = Bugs(what=EXPLODE, max_population=1000, compiled=compiled)
    model.run(5)
    assert (model.steps, model.stop_reason, len(model.agents)) == (1, "max_population", 1001)
    assert model.datacollector.model_vars["bug"] == [50, 1001]


@pytest.mark.parametrize("what", [EXPLODE, HOARD])
def test_the_memory_limit_stops_a_step_too(what):
    model = Bugs(what=what, memory_limit_gb=0.01)
    model.run(5)
    assert (model.steps, model.stop_reason) == (1, "memory_limit")


def test_ctrl_c_twice_ends_a_rule_that_never_would():
    model = Bugs(what=SPIN)
    model.agents.do("act", COUNT)  # so that no signal meets the compiler
    ended = threading.Event()

    def press_until_it_ends():
        while not ended.wait(0.5):
            signal.raise_signal(signal.SIGINT)

    # A shell starts its background jobs with the signal ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=press_until_it_ends).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            model.step()
    finally:
        ended.set()
        signal.signal(signal.SIGINT, previous)
    model.agents.do("act", COUNT)
    assert (model.steps, model.calls) == (0, 51)


@pytest.mark.parametrize("is_torus", [True, False])
@pytest.mark.parametrize("has_eight", [True, False])
@pytest.mark.parametrize("shape", [(7, 6), (2, 3)])
def test_neighbourhoods_are_mesas(shape, has_eight, is_torus):
    model = Bugs(width=shape[0], height=shape[1], has_eight=has_eight, is_torus=is_torus)
    grid_class = OrthogonalMooreGrid if has_eight else OrthogonalVonNeumannGrid
    assert isinstance(model.grid, grid_class)
    for cell in grid_class(shape, is_torus, random=model.random):
        for radius, with_centre in itertools.product((1, 2, 9), (True, False)):
            ours, theirs = (
                sorted(near.coordinate for near in one.get_neighborhood(radius, with_centre))
                for one in (model.grid[cell.coordinate], cell)
            )
            assert ours == theirs
