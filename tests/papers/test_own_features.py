"""What single models offer beyond the common interface."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import solve_ivp

import mesa_predprey as mp
from mesa_predprey.core.kernels.random import new_stream
from mesa_predprey.papers.disordered_lattice import kernels
from tests.small import assert_same, series


@pytest.mark.parametrize(("mean", "spread"), [(0.5, 0.9), (0.1, 0.3), (1.0, 0.05)])
def test_lattice_rates_are_truncated_gaussians(mean, spread):
    model = mp.DisorderedLatticeModel(
        width=100, height=100, predation=mean, predation_spread=spread, prey_birth_spread=0.2, rng=1
    )
    rates = model.fields["predation"].ravel()
    law = stats.truncnorm(-mean / spread, (1 - mean) / spread, mean, spread)
    assert stats.kstest(rates, law.cdf).pvalue > 1e-4
    assert abs(np.corrcoef(rates, model.fields["prey_birth"].ravel())[0, 1]) < 4 / 100
    model.update(predation_spread=spread / 2)
    assert stats.spearmanr(rates, model.fields["predation"].ravel()).statistic > 0.999


def test_a_lattice_rate_map_acts_where_it_says():
    fertile = np.zeros((9, 5))
    fertile[7, 1] = 1
    model = mp.DisorderedLatticeModel(
        width=9, height=5, prey_birth=fertile, immobile_prey=True, initial_predator_density=0, rng=1
    )
    model.set_field("prey", np.ones((9, 5)))
    model.run(5)
    assert np.argwhere(model.fields["prey"] != 1).tolist() == [[7, 1]]


def test_lattice_front_starts():
    patch = mp.DisorderedLatticeModel.from_preset("fig2d", width=31, height=21)
    assert patch.head_counts() == (81, 10)
    assert patch.fields["predators"][15, 10] == 10
    assert mp.DisorderedLatticeModel.from_preset("fig3", width=4, height=3).head_counts() == (60, 5)


def test_a_random_start_can_fill_the_lattice_to_capacity():
    model = mp.DisorderedLatticeModel(width=10, height=10, site_capacity=2, rng=1)
    assert (model.fields["prey"] + model.fields["predators"] == 2).all()
    assert model.head_counts() == (100, 100)


def test_local_density_is_the_occupancy_of_a_window():
    model = mp.LifeCycleModel(width=9, height=7, prey_sigma=1.5, rng=1)
    prey = model.fields["prey"]
    shifted = [np.roll(prey, (x, y), (0, 1)) for x in (-1, 0, 1) for y in (-1, 0, 1)]
    np.testing.assert_allclose(model.local_density("prey"), np.mean(shifted, 0), atol=1e-12)


def test_dimensional_parameters_give_eq_1():
    a, k, b, c, m, n = 0.6, 10.0, 1.7, 2.5, 2.0, 0.8
    model = mp.ReactionDiffusionModel.from_dimensional(
        a=a, k=k, b=b, c=c, m=m, n=n, width=1, height=1, initial="uniform", scheme="rk4"
    )
    model.run(3)
    start, end = series(model).iloc[[0, -1]].to_numpy() * [k, a * c / b]

    def eq_1(time, state):
        u, v = state
        return a * u * (1 - u / k) - b * u * v / (c + u), m * u * v / (c + u) - n * v

    assert end == pytest.approx(solve_ivp(eq_1, (0, 3 / m), start, rtol=1e-10, atol=0).y[:, -1])


def test_noisy_map_correlations_are_pearsons_even_when_nearly_uniform():
    model = mp.NoisyMapModel(width=13, height=9, noise=1e-16, rng=1)
    assert series(model).loc[0, ["r12", "r123"]].isna().all()
    model.run(5)
    x, y, z = (model.fields[name].ravel() for name in model.species_fields)
    expected = [stats.pearsonr(a, b).statistic for a, b in ((x, y), (x, z), (y, z), (x + y, z))]
    measured = series(model).loc[5, ["r12", "r13", "r23", "r123"]].tolist()
    assert measured == pytest.approx(expected, abs=1e-6)


def test_set_positions():
    model = mp.FiniteRangeModel(bins=4)
    model.set_positions("prey", [0.3, 0.3, 1.0])
    assert model.fields["prey"].tolist() == [1, 2, 0, 0]
    with pytest.raises(mp.InputError, match=r"shape \(n, 1\)"):
        model.set_positions("prey", np.zeros((3, 2)))


@pytest.mark.parametrize("boundary", ["no-flux", "periodic"])
@pytest.mark.parametrize("scheme", ["euler", "rk4"])
def test_threads_change_no_bit(boundary, scheme):
    settings = {"boundary": boundary, "scheme": scheme, "initial": "random", "dt": 0.03}
    models = [
        mp.ReactionDiffusionModel(width=101, height=19, threads=threads, rng=1, **settings)
        for threads in (1, 3)
    ]
    for model in models:
        model.run(3)
    assert_same(*models)


def test_a_dying_species_never_lingers_among_denormal_floats():
    model = mp.ReactionDiffusionModel(width=3, height=3, beta=0.5, gamma=2.0)
    model.run(400)
    predators = series(model)["predators"]
    assert predators.iloc[-1] == 0
    assert predators[predators > 0].min() > np.finfo(float).tiny


@pytest.mark.parametrize("prey", [5, 16, 17, 3000])
def test_a_predator_tries_every_prey_however_many(prey):
    chance = np.uint32(0.3 * kernels.CERTAIN)
    stream, scratch = new_stream(np.random.default_rng(1)), np.empty(512, np.uint64)
    caught = [kernels._hunt_in_crowd(stream, scratch, prey, chance) for _ in range(4000)]
    law = stats.binom(prey, 0.3)
    assert abs(np.mean(caught) - law.mean()) < 4 * law.std() / np.sqrt(4000)
    assert np.var(caught) == pytest.approx(law.var(), rel=4 * np.sqrt(2 / 4000))


def test_noise_has_variance_q_on_every_site_of_every_block_and_edge():
    shape, runs, q = (23, 60), 300, 1e-6
    settings = {"width": shape[0], "height": shape[1]}
    quiet = mp.NoisyMapModel(noise=0, **settings)
    quiet.step()
    kicks = []
    for seed in range(runs):
        model = mp.NoisyMapModel(noise=q, rng=seed, **settings)
        model.step()
        kicks.append((model.densities - quiet.densities).ravel() / (0.25 * np.sqrt(q)))
    squares = np.square(kicks).sum(axis=0)
    low, high = stats.chi2(runs).interval(1 - 1e-4 / squares.size)
    assert low < squares.min() <= squares.max() < high
    assert np.unique(kicks[0]).size == squares.size
