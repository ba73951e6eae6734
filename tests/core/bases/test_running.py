import signal
import threading

import mesa
import numpy as np
import pytest

import mesa_predprey as mp
from tests.small import LIVE_CHANGE, assert_same, every_model, series, small

needs_events = pytest.mark.skipif(
    not hasattr(mesa.Model, "schedule_event"), reason="Mesa 3.3 has no events"
)


@every_model
def test_run_equals_steps(name):
    ran, stepped = small(name), small(name)
    ran.run(7)
    for _ in range(7):
        stepped.step()
    assert_same(ran, stepped)
    assert isinstance(ran, mesa.Model)
    assert list(series(ran).index) == list(range(8))
    assert list(series(ran).columns[:2]) == ["prey", "predators"]


@every_model
def test_columns_agree_with_fields(name):
    model = small(name)
    model.run(5)
    for species, value in series(model)[["prey", "predators"]].iloc[-1].items():
        field = model.fields[species]
        assert value == pytest.approx(field.mean() if field.dtype.kind == "f" else field.sum())


@every_model
def test_a_drawn_seed_replays_and_other_seeds_differ(name):
    drawn, other = small(name, rng=None), small(name, rng=None)
    replay = small(name, rng=drawn.seed)
    for model in (drawn, other, replay):
        model.run(3)
    assert_same(drawn, replay)
    assert not np.array_equal(drawn.fields["prey"], other.fields["prey"])


@pytest.mark.parametrize("given", [{"rng": "7"}, {"rng": np.int64(7)}, {"seed": 7}, {"rng": 7.0}])
def test_forms_of_a_seed(given):
    assert mp.NoisyMapModel(width=2, height=2, **given).seed == 7


def test_a_generator_gives_a_seed_that_replays():
    model = small("life-cycle", rng=np.random.default_rng(3))
    assert_same(model, small("life-cycle", rng=model.seed))


@every_model
def test_observers_and_other_models_change_nothing(name):
    alone = small(name)
    alone.run(4)
    watched, neighbour = small(name, agent_reporters=["pos"]), small(name, rng=2)
    for _ in range(4):
        watched.agents.shuffle()
        watched.rng.random()
        assert len((getattr(watched, "grid", None) or watched.space).agents) == len(watched.agents)
        neighbour.step()
        watched.step()
    assert_same(alone, watched)


@every_model
def test_models_in_threads_give_the_same(name):
    models = [small(name) for _ in range(3)]
    threads = [threading.Thread(target=model.run, args=(20,)) for model in models[1:]]
    for thread in threads:
        thread.start()
    models[0].run(20)
    for thread, model in zip(threads, models[1:], strict=True):
        thread.join()
        assert_same(models[0], model)


@every_model
def test_update_at_the_start_equals_the_constructor_and_is_recorded(name):
    [(key, value)] = LIVE_CHANGE[name].items()
    changed, untouched = small(name), small(name)
    for model in (changed, untouched):
        model.run(2)
    changed.update(**{key: value})
    for model in (changed, untouched):
        model.run(6)
    assert changed.updates == [(2, key, value)]
    assert changed.parameters[key] == getattr(changed, key) == value
    assert not np.array_equal(changed.fields["prey"], untouched.fields["prey"])


def test_assigning_a_parameter_is_an_update():
    model = small("disordered-lattice")
    model.prey_birth = 0.25
    assert (model.fields["prey_birth"] == 0.25).all()
    with pytest.raises(mp.InputError, match="from 0 to 1"):
        model.prey_birth = 2


def test_a_refused_update_changes_nothing():
    model = small("reaction-diffusion")
    before = dict(model.parameters)
    with pytest.raises(mp.InputError, match="unstable"):
        model.update(beta=8, predator_diffusion=50)
    with pytest.raises(mp.InputError, match="width cannot change"):
        model.update(beta=8, width=5)
    assert (dict(model.parameters), model.updates) == (before, [])


def test_reset_rng_reaches_the_kernels():
    models = [small("noisy-map") for _ in range(3)]
    for model, seed in zip(models, (5, 5, 6), strict=True):
        model.reset_rng(seed)
        model.run(2)
    assert_same(models[0], models[1])
    assert not np.array_equal(models[0].fields["prey"], models[2].fields["prey"])


@every_model
def test_ctrl_c_keeps_whole_steps_and_the_model_goes_on(name):
    class Interrupted(type(small(name))):
        def advance(self):
            super().advance()
            if self.steps == 3:
                signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        model = Interrupted(rng=1, **small(name).parameters)
        with pytest.raises(KeyboardInterrupt):
            model.run(10)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, previous)
    assert (model.steps, len(series(model))) == (3, 4)
    model.run(7)
    undisturbed = small(name)
    undisturbed.run(10)
    assert_same(model, undisturbed)


def test_a_reporter_that_raises_leaves_a_working_model():
    model = small("life-cycle", model_reporters={"risky": lambda m: 1 / (m.steps - 2)})
    with pytest.raises(ZeroDivisionError):
        model.run(5)
    model.run(3)
    plain = small("life-cycle")
    plain.run(5)
    assert series(model)["prey"].tolist() == series(plain)["prey"].tolist()
    assert series(model)["risky"].isna().tolist() == [False, False, True, False, False, False]


def test_reporters_in_every_form_and_added_late():
    model = small("finite-range", model_reporters=["peaks"])
    model.run(2)
    model.add_reporter("most", lambda m: m.fields["prey"].max())
    model.add_reporter("counts", model.head_counts)
    model.add_reporter("sum", [sum, [(1, 2)]])
    model.step()
    table = series(model)
    assert table["peaks"].iloc[-1] == model.peaks
    assert table["most"].isna().tolist() == [True, True, False, False]
    assert table.iloc[-1][["counts", "sum"]].tolist() == [model.head_counts(), 3]
    with pytest.raises(mp.InputError, match="Did you mean 'peaks'"):
        model.add_reporter("x", "peeks")
    with pytest.raises(mp.InputError, match="collected already"):
        model.add_reporter("prey", "peaks")


def test_a_stock_datacollector_can_take_over():
    model = small("life-cycle")
    model.datacollector = mesa.DataCollector({"agents": lambda m: len(m.agents)})
    model.run(3)
    assert series(model)["agents"].iloc[-1] == sum(model.head_counts())


def test_a_subclass_can_extend_step_and_change_defaults():
    class Harvested(mp.LifeCycleModel):
        width = height = 10

        def step(self):
            self.set_field("predators", np.zeros(self.shape))
            super().step()

    model = Harvested(rng=1, initial_predator_density=0.3)
    model.run(2)
    assert series(model)["predators"].tolist() == [30, 0, 0]
    assert mp.LifeCycleModel.declaration("width").default == 200


@needs_events
def test_mesa_events_and_run_for():
    model, by_hand = small("noisy-map"), small("noisy-map")

    def calm():
        model.update(noise=0.0)

    model.schedule_event(calm, at=2.5)
    model.run_for(1.5)
    model.run_until(6)
    by_hand.run(2)
    by_hand.update(noise=0.0)
    by_hand.run(4)
    assert_same(model, by_hand)
    assert model.time == 6


@needs_events
def test_mesas_time_is_observed_but_cannot_be_set():
    model, seen = small("noisy-map"), []

    def note(message=None):
        seen.append(model.time)

    model.observe("time", "changed", note)
    model.schedule_recurring(note, mesa.time.Schedule(interval=2, start=1.5))
    model.run(2)
    assert seen == [1, 1.5, 1.5, 2]
    with pytest.warns(RuntimeWarning, match="end time"):
        model.run_for(-1)
    model.time = 10
    with pytest.raises(mp.InputError, match="cannot be set"):
        model.step()
    with pytest.warns(UserWarning, match="Only your own Mesa agents signal"):
        model.observe("agents", "agent_added", note)
