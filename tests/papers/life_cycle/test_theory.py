import math

import numpy as np
import pytest
from scipy.special import ndtr

from mesa_predprey.papers.life_cycle import theory


@pytest.mark.parametrize("sigma", [0.2, 0.5, 1, 2, 2.1, 9])
def test_rounded_jumps(sigma):
    cells = np.arange(-200, 201)
    chance = ndtr((cells + 0.5) / sigma) - ndtr((cells - 0.5) / sigma)
    assert theory.jump_variance(sigma) == pytest.approx(chance @ cells**2)
    assert theory.diffusivity(sigma) == pytest.approx(chance @ cells**2 / 2)
    assert theory.move_probability(sigma) == pytest.approx(1 - chance[200] ** 2)


@pytest.mark.parametrize("occupancy", [0, 0.4])
def test_growth_rate_agrees_with_a_census_by_age_and_clock(occupancy):
    moves = theory.move_probability(1) * (1 - occupancy)
    census = np.zeros((13, 13))  # [age, clock]
    census[0, 0] = 1
    for _ in range(1000):
        census = np.roll(census, (1, 1), (0, 1))
        parents = moves * census[:, 4:].sum(axis=1)
        census[:, 4:] *= 1 - moves
        census[:, 0] = parents
        census[0, 0], census[12] = parents.sum(), 0
        census /= (growth := census.sum())
    found = theory.prey_growth_rate(
        prey_sigma=1, prey_maturity=4, prey_lifespan=12, occupancy=occupancy
    )
    assert found == pytest.approx(math.log(growth))


def test_prey_that_cannot_breed():
    assert theory.prey_growth_rate(prey_sigma=0, prey_maturity=4, prey_lifespan=9) == -math.inf
    assert theory.prey_growth_rate(prey_sigma=1, prey_maturity=9, prey_lifespan=8) == -math.inf
