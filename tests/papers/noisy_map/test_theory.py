import math

import numpy as np
import pytest

from mesa_predprey.papers.noisy_map import theory

MAP = {"mu": 2.0, "nu": 1.0, "alpha": 0.03, "mu_z": 0.02, "gamma": 205.0}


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
    x, z = (np.full(8, value) for value in theory.uniform_fixed_point(beta, **MAP))
    assert np.array(iterate(x, x, z, beta)) == pytest.approx(np.array([x, x, z]))
    assert z.any() == (beta < 3)
    ripple = 1e-6 * np.cos(k * np.arange(8))
    first, second, _ = iterate(x + ripple, x - ripple, z, beta)
    rate = theory.antisymmetric_growth_rate(beta, **MAP, diffusion=0.1, wavevector=(k, 0))
    assert math.log((first[0] - second[0]) / 2e-6) == pytest.approx(rate, abs=1e-8)


def test_competition_with_a_sine_peaks_after_a_quarter_period():
    forcing = {"epsilon": -0.1, "eta": 0.2, "omega": math.pi / 1000, "phase": -math.pi / 2}
    assert theory.competition([0, 500, 1500], **forcing) == pytest.approx([0.9, 1.1, 0.7])
