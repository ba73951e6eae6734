"""Cycles, growth and extinction in series whose answer is known."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mesa_predprey import analysis as an

quick = settings(derandomize=True, max_examples=30, deadline=None, database=None)
T = np.arange(1000.0)


def test_spectrum_and_peak_of_a_cosine():
    series = 5 + 3 * np.cos(2 * np.pi * T / 20)
    spectrum, peak = an.fourier_spectrum(series, dt=2), an.fourier_peak(series, dt=2)
    assert spectrum.frequency[spectrum.amplitude.argmax()] == pytest.approx(2 * np.pi / 40)
    assert (peak.frequency, peak.height) == pytest.approx((2 * np.pi / 40, 3 * 2000 / 2), rel=1e-3)


@quick
@given(st.floats(8, 120), st.floats(-0.45, 0.45), st.floats(0.1, 10))
def test_period_and_lag_of_any_cycle(length, share, dt):
    leader, follower = (np.sin(2 * np.pi * (T / length - s)) for s in (0, share))
    assert an.period(leader, dt=dt).value == pytest.approx(length * dt, rel=0.005)
    found = an.lag(leader, 9 + 4 * follower, dt=dt)
    assert found.value == pytest.approx(share * length * dt, abs=0.01 * length * dt)


def test_a_cycle_is_found_under_noise_of_its_own_size():
    series = np.sin(2 * np.pi * T / 12.7) + np.random.default_rng(0).normal(size=len(T))
    found = an.period(series)
    assert abs(found.value - 12.7) < found.error < 0.1


def test_no_period_without_a_cycle():
    noise = np.random.default_rng(0).normal(size=(100, len(T)))
    assert not any(an.period(series) for series in [*noise, T, 0.1 + 0 * T, np.exp(-T / 9), [1]])
    assert sum(an.period(walk).ok for walk in noise.cumsum(axis=1)) <= 2
    assert not an.lag(np.sin(T / 3), np.sin(T / 5))
    assert "follower" in an.lag(np.sin(T / 3), noise[0]).failure


@pytest.mark.parametrize("decay", [25, 80])
def test_lorentzian_width_of_a_damped_cycle(decay):
    series = 1 + np.exp(-T / decay) * np.cos(0.5 * T)
    fit = an.fit_lorentzian(series)
    assert (fit.frequency, fit.width) == pytest.approx((0.5, 2 / decay), rel=0.02)
    assert fit.height == pytest.approx(abs((series - 1) @ np.exp(-0.5j * T)) ** 2, rel=0.03)
    assert an.fit_lorentzian(series, power=False).width > math.sqrt(3) * fit.width


def test_an_undamped_cycle_has_no_width():
    assert not an.fit_lorentzian(np.cos(0.5 * T))


@quick
@given(st.floats(1e-6, 1e6), st.floats(0.02, 0.3), st.floats(200, 600))
def test_logistic_fit_recovers_any_curve(capacity, rate, midpoint):
    curve = capacity / (1 + np.exp(-rate * (T - midpoint)))
    fit = an.fit_logistic(curve[::2], T[::2] + 50)
    assert (fit.capacity, fit.rate, fit.midpoint) == pytest.approx((capacity, rate, midpoint + 50))
    assert fit(T + 50) == pytest.approx(curve, abs=1e-6 * capacity)


def test_logistic_errors_match_the_scatter_between_samples():
    noise = np.random.default_rng(0).normal(0, 2, (100, 100))
    fits = [an.fit_logistic(80 / (1 + np.exp(8 - 0.2 * T[:100])) + row) for row in noise]
    # A deviation from 100 samples is itself uncertain by 7%.
    assert np.std([fit.rate for fit in fits]) == pytest.approx(fits[0].rate_error, rel=0.3)
    assert np.mean([fit.residual for fit in fits]) == pytest.approx(2 / 80, rel=0.05)


@pytest.mark.parametrize(
    "series", [np.exp(T / 100), T, 2 + np.sin(T / 20), np.exp(-T / 100), 0 * T, 1 + 0 * T, [1, 2]]
)
def test_other_shapes_are_not_logistic(series):
    fit = an.fit_logistic(series)
    assert not fit.ok
    assert np.isnan([value for name, value in vars(fit).items() if name != "failure"]).all()


def test_extinction_is_final():
    assert an.extinction_time([3, 0, 2, 0, 0]) == 3
    assert an.extinction_time([3, 0.1, 0.01], [0, 10, 20], threshold=0.1) == 10
    assert an.extinction_time([0, 0]) == 0
    assert an.extinction_time([1, 0, 1]) == math.inf


def test_mean_extinction_time_allows_for_survivors():
    lives = np.random.default_rng(0).exponential(100, 4000)
    found = an.mean_extinction_time(np.where(lives < 50, lives, math.inf), duration=50)
    assert abs(found.value - 100) < 3 * found.error < 10
    assert an.mean_extinction_time([10, 30], duration=50) == an.Estimate(20, pytest.approx(10))
    assert not an.mean_extinction_time([math.inf] * 5, duration=50)
