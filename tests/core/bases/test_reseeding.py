"""Every way in which Mesa takes a seed reaches the kernels."""

import copy
import random

import numpy as np
import pytest

import mesa_predprey as mp
from tests.small import assert_same, small

WAYS = {
    "reset_rng": lambda model, seed: model.reset_rng(seed),
    "reset_randomizer": lambda model, seed: model.reset_randomizer(seed),
    "rng =": lambda model, seed: setattr(model, "rng", np.random.default_rng(seed)),
    "rng = RandomState": lambda model, seed: setattr(model, "rng", np.random.RandomState(seed)),
    "random.seed": lambda model, seed: model.random.seed(seed),
    "random.seed(text)": lambda model, seed: model.random.seed(f"run {seed}"),
    "random =": lambda model, seed: setattr(model, "random", random.Random(seed)),
    "an agent's random.seed": lambda model, seed: model.agents[0].random.seed(seed),
}


def reseeded(way, seed, model=None):
    model = model or small("life-cycle")
    model.run(2)
    WAYS[way](model, seed)
    model.run(3)
    return model


@pytest.mark.parametrize("way", WAYS)
def test_a_seed_decides_the_rest_of_the_run(way):
    model = reseeded(way, 5)
    assert_same(model, reseeded(way, 5, copy.deepcopy(small("life-cycle"))))
    assert not np.array_equal(model.fields["prey"], reseeded(way, 6).fields["prey"])
    assert [update[:2] for update in model.updates] == [(2, "rng")]


@pytest.mark.parametrize("way", ["reset_randomizer", "rng =", "random.seed"])
def test_a_whole_number_means_the_same_in_each_way(way):
    assert_same(reseeded(way, 5), reseeded("reset_rng", 5))


def test_an_assigned_generator_keeps_its_own_numbers_and_survives_a_checkpoint(tmp_path):
    model = small("noisy-map")
    model.rng = np.random.Generator(np.random.Philox(3))
    model.save(tmp_path / "a")
    expected = np.random.Generator(np.random.Philox(3)).random()
    assert model.rng.random() == mp.load(tmp_path / "a").rng.random() == expected


def test_a_subclass_may_repeat_its_seed_as_mesa_users_do():
    class Habitual(mp.LifeCycleModel):
        def __init__(self, seed=None, **parameters):
            super().__init__(seed=seed, **parameters)
            self.seed, self.random = seed, random.Random(seed)
            self.rng = np.random.default_rng(seed)

    plain = small("life-cycle")
    habitual = Habitual(seed=1, **plain.parameters)
    for model in (plain, habitual):
        model.run(3)
    assert_same(habitual, plain)
