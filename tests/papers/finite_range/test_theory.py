"""Against the numbers that Brigatti et al. print, and the solver against the linear theory."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from mesa_predprey.papers.finite_range import theory
from mesa_predprey.papers.finite_range.mean_field import solve_mean_field

RATES = {"prey_birth": 0.5, "predator_death": 0.5}
RANGES = {"kill_range": 0.05, "feeding_range": 0.1}
CONTACT = {"predation": 6.25e-5, "conversion": 6.25e-5}
JUMPS = {"prey_sigma": 0.004, "predator_sigma": 0.004}
FIG3 = RATES | RANGES | CONTACT | JUMPS


@pytest.mark.parametrize(
    ("dimensions", "wavenumber", "threshold"), [(1, 1.82759, 12.5232), (2, 2.19535, 22.4228)]
)
def test_onset_has_the_printed_digits(dimensions, wavenumber, threshold):
    found = theory.onset(dimensions=dimensions)
    assert (round(found.wavenumber, 5), round(found.threshold, 4)) == (wavenumber, threshold)


def test_the_critical_values_of_fig_4():
    assert round(theory.critical_sigma(**RATES, kill_range=0.1), 3) == 0.028
    assert round(theory.critical_range(**RATES, sigma=0.004), 3) == 0.014
    assert round(theory.expected_peaks(kill_range=1), 2) == 0.29


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("ratio", [0.3, 1.05, 2, 7])
def test_the_fastest_mode_is_marginal_at_the_critical_sigma(ratio, dimensions):
    setting = RATES | {"kill_range": 0.05, "dimensions": dimensions}
    sigma = theory.critical_sigma(**setting, range_ratio=ratio)
    jumps = {"prey_sigma": sigma, "predator_sigma": sigma}
    k = np.geomspace(5, 900, 40_000)
    growth = theory.dispersion(k, **setting, **jumps, feeding_range=0.05 * ratio).real
    assert growth.max() == pytest.approx(0, abs=1e-5)


def test_equal_ranges_only_cycle():
    growth = theory.dispersion(np.arange(500), **RATES, **JUMPS, kill_range=0.1, feeding_range=0.1)
    assert growth.real.max() == 0
    assert 2 * math.pi / growth[0].imag == pytest.approx(theory.cycle_period(**RATES))
    assert theory.critical_sigma(**RATES, kill_range=0.1, range_ratio=1) == 0


@pytest.mark.parametrize("radius", [0.2, 0.6, 0.9])
def test_steady_state_counts_everyone_in_a_disc_once(radius):
    share = np.mean(np.hypot(*(np.indices((500, 500)) + 0.5) / 1000) < radius)
    ranges = {"kill_range": radius, "feeding_range": radius}
    found = theory.steady_state(**RATES, **CONTACT, **ranges, dimensions=2)
    assert found == pytest.approx((8000 / share,) * 2, rel=1e-3)


def test_a_ripple_grows_at_the_rate_of_the_dispersion_relation():
    n, p = theory.steady_state(**RATES, **RANGES, **CONTACT)
    assert (n, p) == pytest.approx((40_000, 80_000))
    jumps = {"prey_sigma": 0.004, "predator_sigma": 0.01}
    ripple = 1 + 1e-8 * np.cos(12 * np.pi * np.arange(512) / 512)
    prey, _ = solve_mean_field(n * ripple, np.full(512, p), 50, **FIG3 | jumps)
    size = np.abs(np.fft.rfft(prey)[:, 6])
    rate = theory.dispersion(12 * np.pi, **RATES, **RANGES, **jumps)
    assert math.log(size[50] / size[49]) == pytest.approx(rate.real, rel=1e-3)


def test_a_uniform_start_follows_lotka_and_volterra():
    def change(_, y):
        return y[0] * (0.5 - 6.25e-6 * y[1]), y[1] * (1.25e-5 * y[0] - 0.5)

    exact = solve_ivp(change, (0, 30), [4e4, 4e4], t_eval=range(31), rtol=1e-10).y
    solved = solve_mean_field(np.full(8, 4e4), np.full(8, 4e4), 30, **FIG3)
    assert np.mean(solved, axis=2) == pytest.approx(exact, rel=1e-3)


def test_noise_grows_into_the_six_colonies_of_fig_3():
    start = np.random.default_rng(0).poisson(40_000 / 256, (2, 256)) * 256
    prey, predators = solve_mean_field(*start, 150, **FIG3, dt=0.1)
    assert min(prey.min(), predators.min()) >= 0
    assert 1 + np.abs(np.fft.rfft(prey[-1]))[1:].argmax() == 6


def test_bad_input_is_explained():
    with pytest.raises(ValueError, match="dimensions"):
        theory.onset(dimensions=3)
    with pytest.raises(ValueError, match="kill_range"):
        theory.expected_peaks(kill_range=0)
    with pytest.raises(ValueError, match="shapes"):
        solve_mean_field([1, 2], [1], 5, **FIG3)
    with pytest.raises(ValueError, match="overflow"):
        solve_mean_field([1e300], [0], 50, **FIG3 | {"conversion": 0})


def test_stepwise_rates_tend_to_the_true_ones_and_weaken_large_ones():
    small = {"prey_birth": 1e-6, "predator_death": 2e-6}
    assert theory.stepwise_rates(**small) == pytest.approx(small, rel=1e-5)
    stepwise = theory.stepwise_rates(**RATES)
    assert theory.critical_range(**stepwise, sigma=0.004) > theory.critical_range(
        **RATES, sigma=0.004
    )
