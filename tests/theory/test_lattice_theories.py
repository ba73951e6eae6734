"""The theories of the disordered lattice, the life cycle and the noisy map."""

import math

import numpy as np
import pytest
from scipy.special import ndtr

from mesa_predprey.papers.disordered_lattice import theory as disordered
from mesa_predprey.papers.life_cycle import theory as life_cycle
from mesa_predprey.papers.noisy_map import theory as noisy_map

RATES = {"prey_birth": 0.4, "predator_death": 0.2, "predation": 0.5}
MAP = {"mu": 2.0, "nu": 1.0, "alpha": 0.03, "mu_z": 0.02, "gamma": 205.0}


def test_mean_field_densities_at_both_limits_of_the_spread():
    for spread in 0, 1e-6:
        assert disordered.mean_field_densities(**RATES, predation_spread=spread) == pytest.approx(
            (0.4, 0.8)
        )
    for cutoff in 0.01, 1e-4:
        prey, _ = disordered.mean_field_densities(**RATES, predation_spread=1e4, cutoff=cutoff)
        assert prey == pytest.approx(0.2 * -math.log(cutoff) / (1 - cutoff))
    with pytest.raises(ValueError, match="cutoff"):
        disordered.mean_field_densities(**RATES, cutoff=0)


def test_truncated_averages_agree_with_redrawing():
    rates = np.random.default_rng(0).normal(0.3, 0.4, 400_000)
    rates = rates[(rates > 0) & (rates < 1)]
    assert disordered.mean_rate(0.3, 0.4) == pytest.approx(rates.mean(), abs=4 * rates.std() / 500)
    prey = 0.2 / rates[rates > 0.01]
    found, _ = disordered.mean_field_densities(**RATES | {"predation": 0.3}, predation_spread=0.4)
    assert found == pytest.approx(prey.mean(), abs=4 * prey.std() / math.sqrt(len(prey)))


def test_the_front_speed_bound_is_that_of_the_slowest_exponential_tail():
    steepness = np.linspace(0.1, 9, 10_000)
    speeds = 0.25 * steepness + (0.5 * 5 - 0.2) / steepness
    found = disordered.front_speed_bound(predation=0.5, predator_death=0.2, prey_density=5)
    assert found == pytest.approx(speeds.min())
    assert disordered.front_speed_bound(predation=0.1, predator_death=0.2) == 0


def test_cycle_period_is_that_of_the_linearised_equations():
    frequency = np.linalg.eigvals([[0, -0.2], [0.4, 0]]).imag.max()
    assert disordered.cycle_period(prey_birth=0.4, predator_death=0.2) == pytest.approx(
        math.tau / frequency
    )


@pytest.mark.parametrize("sigma", [0.2, 0.5, 1, 2, 2.1, 9])
def test_rounded_jumps(sigma):
    cells = np.arange(-200, 201)
    chance = ndtr((cells + 0.5) / sigma) - ndtr((cells - 0.5) / sigma)
    assert life_cycle.jump_variance(sigma) == pytest.approx(chance @ cells**2)
    assert life_cycle.diffusivity(sigma) == pytest.approx(chance @ cells**2 / 2)
    assert life_cycle.move_probability(sigma) == pytest.approx(1 - chance[200] ** 2)


@pytest.mark.parametrize("occupancy", [0, 0.4])
def test_growth_rate_agrees_with_a_census_by_age_and_clock(occupancy):
    moves = life_cycle.move_probability(1) * (1 - occupancy)
    census = np.zeros((13, 13))  # [age, clock]
    census[0, 0] = 1
    for _ in range(1000):
        census = np.roll(census, (1, 1), (0, 1))
        parents = moves * census[:, 4:].sum(axis=1)
        census[:, 4:] *= 1 - moves
        census[:, 0] = parents
        census[0, 0], census[12] = parents.sum(), 0
        census /= (growth := census.sum())
    found = life_cycle.prey_growth_rate(
        prey_sigma=1, prey_maturity=4, prey_lifespan=12, occupancy=occupancy
    )
    assert found == pytest.approx(math.log(growth))


def test_prey_that_cannot_breed():
    assert life_cycle.prey_growth_rate(prey_sigma=0, prey_maturity=4, prey_lifespan=9) == -math.inf
    assert life_cycle.prey_growth_rate(prey_sigma=1, prey_maturity=9, prey_lifespan=8) == -math.inf


def iterate(x, y, z, beta):
    """Eq. 2.1 on a ring, with the paper's coefficients."""
    growth = 2 * (1 - x - beta * y - 0.03 * z), 2 * (1 - y - beta * x - 0.03 * z)
    return [
        f * g + 0.1 * (np.roll(f, 1) + np.roll(f, -1) - 2 * f)
        for f, g in zip((x, y, z), (*growth, 0.02 * (205 * (x + y) - 1)), strict=True)
    ]


@pytest.mark.parametrize("beta", [0.7, 1.0, 1.1, 3.5])
@pytest.mark.parametrize("k", [0, np.pi / 4])
def test_fixed_point_and_growth_rate_agree_with_one_iteration(beta, k):
    x, z = (np.full(8, value) for value in noisy_map.uniform_fixed_point(beta, **MAP))
    assert np.array(iterate(x, x, z, beta)) == pytest.approx(np.array([x, x, z]))
    assert z.any() == (beta < 3)
    ripple = 1e-6 * np.cos(k * np.arange(8))
    first, second, _ = iterate(x + ripple, x - ripple, z, beta)
    rate = noisy_map.antisymmetric_growth_rate(beta, **MAP, diffusion=0.1, wavevector=(k, 0))
    assert math.log((first[0] - second[0]) / 2e-6) == pytest.approx(rate, abs=1e-8)


def test_competition_with_a_sine_peaks_after_a_quarter_period():
    forcing = {"epsilon": -0.1, "eta": 0.2, "omega": math.pi / 1000, "phase": -math.pi / 2}
    assert noisy_map.competition([0, 500, 1500], **forcing) == pytest.approx([0.9, 1.1, 0.7])
