import math

import numpy as np
import pytest

from mesa_predprey.papers.disordered_lattice import theory

RATES = {"prey_birth": 0.4, "predator_death": 0.2, "predation": 0.5}


def test_mean_field_densities_at_both_limits_of_the_spread():
    for spread in 0, 1e-6:
        assert theory.mean_field_densities(**RATES, predation_spread=spread) == pytest.approx(
            (0.4, 0.8)
        )
    for cutoff in 0.01, 1e-4:
        prey, _ = theory.mean_field_densities(**RATES, predation_spread=1e4, cutoff=cutoff)
        assert prey == pytest.approx(0.2 * -math.log(cutoff) / (1 - cutoff))
    with pytest.raises(ValueError, match="cutoff"):
        theory.mean_field_densities(**RATES, cutoff=0)


def test_truncated_averages_agree_with_redrawing():
    rates = np.random.default_rng(0).normal(0.3, 0.4, 400_000)
    rates = rates[(rates > 0) & (rates < 1)]
    assert theory.mean_rate(0.3, 0.4) == pytest.approx(rates.mean(), abs=4 * rates.std() / 500)
    prey = 0.2 / rates[rates > 0.01]
    found, _ = theory.mean_field_densities(**RATES | {"predation": 0.3}, predation_spread=0.4)
    assert found == pytest.approx(prey.mean(), abs=4 * prey.std() / math.sqrt(len(prey)))


def test_the_front_speed_bound_is_that_of_the_slowest_exponential_tail():
    steepness = np.linspace(0.1, 9, 10_000)
    speeds = 0.25 * steepness + (0.5 * 5 - 0.2) / steepness
    found = theory.front_speed_bound(predation=0.5, predator_death=0.2, prey_density=5)
    assert found == pytest.approx(speeds.min())
    assert theory.front_speed_bound(predation=0.1, predator_death=0.2) == 0


def test_cycle_period_is_that_of_the_linearised_equations():
    frequency = np.linalg.eigvals([[0, -0.2], [0.4, 0]]).imag.max()
    assert theory.cycle_period(prey_birth=0.4, predator_death=0.2) == pytest.approx(
        math.tau / frequency
    )
