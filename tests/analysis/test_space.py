"""Spectra, correlations and profiles of fields whose answer is known."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from mesa_predprey import analysis as an

quick = settings(derandomize=True, max_examples=30, deadline=None, database=None)
fields = arrays(int, array_shapes(max_dims=2, max_side=9), elements=st.integers(0, 50))


def distances(shape, centre):
    x, y = np.indices(shape)
    return np.hypot(x - centre[0], y - centre[1])


def test_a_plane_wave_has_all_its_power_at_its_wavevector():
    x, y = np.indices((32, 20))
    wave = 7 + np.cos(2 * np.pi * (3 * x / 32 - 4 * y / 20))
    power = an.structure_factor(wave)
    assert (
        power[3, -4]
        == power[-3, 4]
        == pytest.approx(power.sum() / 2)
        == pytest.approx(wave.size / 4)
    )
    assert an.dominant_mode(wave) == 5
    assert math.isnan(an.dominant_mode(np.full(8, 0.1)))


@quick
@given(fields)
def test_power_and_correlation_both_hold_the_variance(field):
    assert an.structure_factor(field).mean() == pytest.approx(field.var(), abs=1e-9)
    assert an.correlation_function(field).values[0] == pytest.approx(field.var(), abs=1e-9)


@quick
@given(fields, st.integers(0, 9))
def test_correlations_ignore_a_shift(field, shift):
    moved = an.correlation_function(np.roll(field, shift, 0) + 3)
    assert moved.values == pytest.approx(an.correlation_function(field).values, abs=1e-9)


@pytest.mark.parametrize("shape", [(50, 1), (5000, 1), (300, 2)])
def test_point_structure_factor_is_the_plain_sum(shape):
    rng = np.random.default_rng(0)
    points, q = rng.random(shape), rng.uniform(-20, 20, (40, shape[1]))
    plain = np.abs(np.exp(2j * np.pi * q @ points.T).sum(axis=1)) ** 2 / len(points)
    assert an.point_structure_factor(points, q) == pytest.approx(plain, rel=1e-9, abs=1e-9)


def test_real_q_finds_the_side_lobe_of_a_uniform_ring_and_the_count_of_colonies():
    q, even = np.arange(1, 20, 0.01), np.arange(6000) / 6000
    assert q[an.point_structure_factor(even, q).argmax()] == pytest.approx(1.43)  # tan(πq) = πq
    colonies = even + 0.02 * np.sin(12 * np.pi * even)
    assert round(q[an.point_structure_factor(colonies, q).argmax()]) == 6
    assert np.isnan(an.point_structure_factor([], q)).all()


def test_cross_correlation_along_the_axes_is_the_plain_average():
    a, b = np.random.default_rng(0).poisson(2, (2, 12, 9))
    plain = [
        np.mean([np.roll(a, s * r, axis) * b for s in (1, -1) for axis in (0, 1)]) for r in range(5)
    ]
    assert an.correlation_function(a, b, over="axes").values == pytest.approx(
        plain - a.mean() * b.mean()
    )


@pytest.mark.parametrize("over", ["rings", "axes"])
@pytest.mark.parametrize("length", [1.4, 3.0])
def test_correlation_length_of_a_field_built_to_have_it(length, over):
    wanted = np.fft.ifftshift(np.exp(-distances((256, 256), (128, 128)) / length))
    wanted[0, 0] += 5  # shot noise
    field = np.fft.ifft2(np.sqrt(np.fft.fft2(wanted).real)).real
    found = an.correlation_length(an.correlation_function(field, over=over))
    assert found.value == pytest.approx(length, rel=0.02)


def test_species_separation_of_a_ring_around_a_point():
    r = distances((64, 64), (20, 30))
    found = an.species_separation(an.correlation_function(np.exp(-((r - 6.3) ** 2) / 8), r == 0))
    assert found.value == pytest.approx(6.3, abs=0.1)


def test_independent_noise_has_no_length_and_rarely_a_separation():
    pairs = np.random.default_rng(0).poisson(1, (40, 2, 128, 128))
    assert not any(an.correlation_length(an.correlation_function(a)) for a, _ in pairs)
    assert sum(an.species_separation(an.correlation_function(*p)).ok for p in pairs) <= 2


@pytest.mark.parametrize("values", [np.ones(30), np.arange(30), np.exp(-np.arange(30) / 500)])
def test_no_length_without_decay(values):
    assert not an.correlation_length(an.Profile(np.arange(30), values))


def test_site_correlation():
    a, b = np.random.default_rng(0).normal(size=(2, 20, 30))
    pearson = np.corrcoef(a.ravel(), (a + b).ravel())[0, 1]
    assert an.site_correlation(a, a + b) == pytest.approx(pearson)
    assert an.site_correlation(0.25 + 1e-12 * a, 1e-200 * -a) == pytest.approx(-1)
    assert math.isnan(an.site_correlation(a, np.full(a.shape, 0.1)))


def test_radial_profile_is_periodic_and_indexed_x_then_y():
    cone = np.roll(distances((40, 30), (20, 15)), (17, -13), (0, 1))
    profile = an.radial_profile(cone, centre=(37, 2))
    assert len(profile.radius) == 16
    assert profile.values == pytest.approx(profile.radius)


@pytest.mark.parametrize(("at", "ahead"), [("peak", 0), ("edge", 3 * math.sqrt(2 * math.log(2)))])
def test_front_of_a_spreading_ring(at, ahead):
    r, times = distances((128, 128), (64, 64)), np.arange(0, 40, 2)
    rings = [np.exp(-((r - 10 - 1.7 * t) ** 2) / 18) for t in times[times < 32]]
    fronts = [an.front_position(an.radial_profile(ring), at) for ring in rings]
    assert fronts[5].value == pytest.approx(27 + ahead, abs=0.1)
    assert not fronts[-1]
    speed = an.front_speed([front.value for front in fronts], times[: len(fronts)])
    assert speed.value == pytest.approx(1.7, abs=0.01)


def test_a_burst_at_the_centre_does_not_hide_the_front():
    r = distances((128, 128), (64, 64))
    field = np.exp(-((r - 40) ** 2) / 18) + 5 * (r < 2)
    assert an.front_position(an.radial_profile(field)).value == pytest.approx(40, abs=0.1)


def test_front_speed_agrees_with_linear_regression_and_refuses_noise():
    from scipy.stats import linregress

    noise = np.random.default_rng(0).normal(size=50)
    places = 0.8 * np.arange(50) + noise
    found, line = an.front_speed(places), linregress(np.arange(50), places)
    assert (found.value, found.error) == pytest.approx((line.slope, line.stderr))
    assert not an.front_speed(noise)
    assert not an.front_speed([math.nan] * 9)
    assert not an.front_position(an.radial_profile(np.zeros((9, 9))))
