import numpy as np
import pde
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from mesa_predprey import InputError, ReactionDiffusionModel
from mesa_predprey.reactions.classes import declared_model
from tests.reactions.networks import (
    ONE_SITE,
    SCHNAKENBERG_TEXT,
    Holling,
    Seasons,
    Voles,
    after,
    series,
    template,
)

PADDING = {"periodic": "wrap", "no-flux": "edge", "absorbing": "constant"}


def plain_step(model, state, dt):
    """One time step of Holling's equations, in NumPy."""

    def spread(field):
        total = np.zeros(field.shape)
        for axis in np.flatnonzero(np.array(field.shape) > 1):
            padded = np.pad(
                field, [(axis == 0,) * 2, (axis == 1,) * 2] * np.array(1), PADDING[model.boundary]
            )
            total += np.diff(padded, 2, axis) / model.dx**2
        return total

    def slope(state):
        u, v = state
        meals = model.a * u * v / (1 + model.h * u)
        prey = model.r * u * (1 - u / model.K) - meals + spread(model.prey_diffusion * u)
        return np.array([prey, meals - model.m * v + spread(model.predators_diffusion * v)])

    k1 = slope(state)
    if model.scheme == "euler":
        return state + dt * k1
    k2 = slope(state + dt / 2 * k1)
    k3 = slope(state + dt / 2 * k2)
    return state + dt / 6 * (k1 + 2 * k2 + 2 * k3 + slope(state + dt * k3))


@settings(max_examples=80, deadline=None, derandomize=True)
@given(
    shape=st.tuples(*[st.sampled_from([1, 2, 3, 7, 8, 9, 16, 45])] * 2),
    boundary=st.sampled_from(list(PADDING)),
    scheme=st.sampled_from(["euler", "rk4"]),
    count=st.sampled_from([1, 3, 23]),
    mapped=st.sets(st.sampled_from(["K", "a", "h", "predators_diffusion"]), max_size=2),
)
def test_the_kernel_is_the_plain_scheme(shape, boundary, scheme, count, mapped):
    maps = {name: np.random.default_rng(1).uniform(0.5, 1.5, shape) for name in mapped}
    grid = {"width": shape[0], "height": shape[1], "boundary": boundary, "dx": 0.8}
    timing = {"scheme": scheme, "dt": 0.04, "step_time": 0.04 * count}
    model = Holling(initial="jittered", jitter=1, rng=1, **grid, **timing, **maps)
    expected = model.densities.copy()
    for _ in range(2 * count):
        expected = plain_step(model, expected, 0.04)
    model.run(2)
    np.testing.assert_allclose(model.densities, expected, rtol=1e-11)


@pytest.mark.parametrize("changes", [{}, {"scheme": "rk4", "boundary": "periodic", "alpha": 0.5}])
def test_the_template_is_the_tuned_model_to_rounding(changes):
    ours = after(40, template("reaction_diffusion"), **changes)
    tuned = after(40, ReactionDiffusionModel, **changes)
    np.testing.assert_allclose(ours.densities, tuned.densities, rtol=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("boundary", ["periodic", "no-flux"])
def test_the_chosen_time_step_agrees_with_py_pde(boundary):
    model = Holling(initial="gradients", boundary=boundary, dx=0.5, step_time=4)
    grid = pde.CartesianGrid([(0, 6), (0, 4.5)], model.shape, periodic=model.periodic)
    laplace = grid.make_operator("laplace", "auto_periodic_neumann", backend="scipy")

    def slope(_, flat):
        u, v = flat.reshape(2, *model.shape)
        meals = 2.5 * u * v / (1 + 5 * u)
        return np.ravel([u * (1 - u) - meals + 0.01 * laplace(u), meals - v / 4 + laplace(v)])

    expected = solve_ivp(slope, (0, 8), model.densities.ravel(), rtol=1e-9, atol=1e-11).y[:, -1]
    model.run(2)
    np.testing.assert_allclose(model.densities.ravel(), expected, rtol=1e-5)


@pytest.mark.parametrize(
    "changes", [{}, {"step_time": 25}, {"r": 300, "a": 900, "m": 100, "step_time": 0.1}]
)
def test_one_site_is_the_ode_whatever_its_pace(changes):
    model = after(8, Holling, boundary="absorbing", **ONE_SITE, **changes)

    def slope(_, state):
        u, v = state
        meals = model.a * u * v / (1 + 5 * u)
        return model.r * u * (1 - u) - meals, meals - model.m * v

    rows = series(model)
    times = rows["t"].to_numpy()
    exact = solve_ivp(slope, (0, times[-1]), [0.5, 0.2], "DOP853", times, rtol=1e-12, atol=1e-14)
    np.testing.assert_allclose(rows[["prey", "predators"]].T, exact.y, rtol=1e-6)


@pytest.mark.parametrize(
    "changes",
    [
        {"K": 10, "step_time": 12},
        {"initial_prey": 1, "initial_predators": 1e-40, "a": 12, "h": 1, "m": 3, "step_time": 2},
        {"initial_prey": 1e9, "K": 1e9, "initial_predators": 1e-6, "a": 3e-9, "h": 0, "m": 1},
    ],
    ids=["a crash to 1e-47", "a rare invader", "unlike units"],
)
def test_a_species_is_followed_however_rare(changes):
    model = after(10, Holling, **ONE_SITE, **changes)

    def per_head(_, logs):
        u, v = np.exp(logs)
        attacks = model.a / (1 + model.h * u)
        return 1 - u / model.K - attacks * v, attacks * u - model.m

    rows = series(model)
    logs, times = np.log(rows[["prey", "predators"]].to_numpy().T), rows["t"].to_numpy()
    exact = solve_ivp(per_head, (0, times[-1]), logs[:, 0], "DOP853", times, rtol=1e-11, atol=1e-11)
    np.testing.assert_allclose(logs, exact.y, rtol=0, atol=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("grid", [ONE_SITE, {"width": 7, "height": 1}, {"width": 4, "height": 3}])
def test_a_root_empties_a_field_in_a_finite_time(grid):
    cls = declared_model("herd", 'reactions = ["u -> 0 @ sqrt(u)"]\nspecies = { u = 1 }')
    start = np.linspace(1, 3, grid["width"] * grid["height"]).reshape(grid["width"], -1)
    model = cls(initial_u=start, **grid)
    for time in range(1, 6):
        model.step()
        exact = (np.sqrt(start) - time / 2).clip(0) ** 2
        np.testing.assert_allclose(model.densities[0], exact, atol=1e-6)


@pytest.mark.parametrize("years", [48, 96])
def test_no_season_falls_between_the_time_steps(years):
    model = after(1, Seasons, year=1, step_time=years, rot=1, last=200)

    def slope(t, seeds):
        return 1 + 0.9 * np.sin(2 * np.pi * t) - seeds * t / (200 - t)

    exact = solve_ivp(slope, (0, years), [0], "DOP853", rtol=1e-9, max_step=0.3).y[0, -1]
    assert model.densities[0, 0, 0] == pytest.approx(exact, rel=1e-6)


def test_euler_with_a_chosen_time_step_is_near_the_truth():
    ends = [after(10, Holling, initial="gradients", scheme=s).densities for s in ("euler", "rk4")]
    np.testing.assert_allclose(*ends, atol=0.01)


@pytest.mark.parametrize("changes", [{}, {"year": 1, "step_time": 4}, {"dt": 0.002, "width": 11}])
def test_every_function_and_the_time(changes):
    model = after(2, Seasons, **{"storm": 3, "rot": 9, "g": 0.8, "step_time": 3} | changes)

    def slope(t, state):
        seeds, plants, finch = np.maximum(state, 0)
        sprouting = 0.8 * seeds**1.5 * np.tanh(t) * (2 + np.cos(plants))
        rain = 1 + 0.9 * np.sin(2 * np.pi * t / model.year) + 3 * np.exp(-25 * (t - 3) ** 2)
        hatching = min(plants, 0.7) * np.log1p(np.sqrt(seeds)) - max(finch, finch**2) / 2**t
        return rain - 9 * seeds * t / (100 - t) - sprouting, sprouting, 0.8 * hatching

    exact = solve_ivp(slope, (0, 2 * model.step_time), [0, 0, 0], rtol=1e-10, atol=1e-12)
    np.testing.assert_allclose(model.densities[:, 0, 0], exact.y[:, -1], rtol=1e-6)


@pytest.mark.parametrize("boundary", PADDING)
@pytest.mark.parametrize("timing", [{}, {"scheme": "euler", "dt": 0.05, "K": np.ones((100, 9))}])
def test_threads_change_nothing(boundary, timing):
    settings = {"width": 100, "initial": "jittered", "boundary": boundary} | timing
    one, three = (after(3, Holling, threads=threads, **settings) for threads in (1, 3))
    np.testing.assert_array_equal(one.densities, three.densities)


@pytest.mark.parametrize(
    ("settings", "limit"),
    [
        ({"width": 9, "height": 9, "voles_diffusion": 1, "dx": 0.5}, "0.0625"),
        ({"width": 9, "voles_diffusion": 3, "death": 2}, "0.125"),
        ({"death": 50}, "0.02"),
        ({"width": 2, "death": [[1], [50]]}, "0.02"),
    ],
)
def test_an_unstable_dt_is_refused_with_its_limit(settings, limit):
    with pytest.raises(InputError, match=rf"dt = 0.2 is unstable: the limit is {limit} "):
        Voles(dt=0.2, **settings)
    assert after(5, Voles, dt=float(limit), scheme="euler", initial="jittered", **settings).running


def test_a_step_of_too_many_time_steps_is_refused():
    for changes in ({"dt": 1e-9}, {"predators_diffusion": 1e9}):
        with pytest.raises(InputError, match="more than 1,000,000 time steps"):
            Holling(**changes)


def test_a_front_runs_at_the_linear_speed():
    line = {"width": 1600, "dx": 0.25, "initial": "patch", "patch_radius": 0.005}
    model = after(60, Voles, logistic=1, voles_diffusion=0.5, **line)
    before = model.densities.sum()
    model.run(40)
    speed = (model.densities.sum() - before) * 0.25 / 2 / 40
    (invasion,) = model.theory().fixed_points[-1].invasions
    assert invasion.speed == pytest.approx(np.sqrt(2))
    lag = 1.5 / np.sqrt(2) * np.log(100 / 60) / 40  # Bramson's
    assert speed == pytest.approx(invasion.speed - lag, rel=0.01)


@pytest.mark.slow
def test_schnakenbergs_waves_grow_within_the_turing_band_only():
    cls, sites = declared_model("schnakenberg", SCHNAKENBERG_TEXT), 256
    model = cls(
        width=sites, height=1, dx=0.5, initial_v=2 / 2.01**2, initial="jittered", jitter=1e-6, rng=1
    )
    amplitudes = []
    for _ in range(2):
        model.run(5)
        amplitudes.append(abs(np.fft.rfft(model.fields["u"][:, 0]))[1:25])
    k = 2 * np.pi * np.arange(1, 25) / (sites * 0.5)
    growth = np.log(amplitudes[1] / amplitudes[0]) / 5
    np.testing.assert_array_equal(growth > 0, (k > 0.211) & (k < 0.951))
    assert 2 * np.pi / k[growth.argmax()] == pytest.approx(12.87, abs=0.7)  # half a mode's spacing
