"""The indices against known values, SciPy's usual design and SALib."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from mesa_predprey.experiments.sensitivity import morris, sobol
from mesa_predprey.experiments.sensitivity.plan import METHODS
from tests.experiments.sensitivity import verification
from tests.experiments.sensitivity.known import (
    CIRCLE,
    ISHIGAMI_FIRST,
    ISHIGAMI_TOTAL,
    UNIT,
    Formula,
    ishigami,
    study,
)

NAMES = ["x1", "x2", "x3"]
PROBLEM = {"num_vars": 3, "names": NAMES, "bounds": [[-math.pi, math.pi]] * 3}


def ishigami_at(shares):
    return ishigami(*np.moveaxis((2 * shares - 1) * math.pi, -1, 0))


@pytest.mark.slow
def test_the_ishigami_function_has_its_known_indices():
    result = study(Formula, dict.fromkeys(["x3", "x1", "x2"], CIRCLE), samples=1024)
    indices = result.indices.set_index("parameter")
    assert indices.index.tolist() == ["x3", "x1", "x2", "dummy"]
    for name, known in ("first", ISHIGAMI_FIRST), ("total", ISHIGAMI_TOTAL):
        estimate, low, high = (indices.loc[NAMES, name + end] for end in ("", "_low", "_high"))
        assert ((low <= known) & (known <= high) & (high - low < 0.2)).all()
        assert estimate.tolist() == pytest.approx(known, abs=0.03)
    assert indices["significant"].tolist() == [True, True, True, False]
    assert result.outputs.loc["y", ["noise", "first_floor", "total_floor"]].tolist() == [0, 0, 0]


@pytest.mark.slow
@pytest.mark.parametrize(("method", "samples"), [("sobol", 512), ("morris", 40)])
def test_idle_parameters_lie_at_the_floor_under_heavy_noise(method, samples):
    """x2 leaves the noise as it is, and the shuffler draws it anew. It is 3/4 of the variance."""
    outputs = {"y": lambda model: model.x1 + model.noise / 2}
    parameters = {"x2": UNIT, "x1": UNIT, "shuffler": UNIT}
    result = study(Formula, parameters, outputs=outputs, method=method, samples=samples)
    indices, overall = result.indices.set_index("parameter"), result.outputs.loc["y"]
    assert indices.index[indices["significant"]].tolist() == ["x1"]
    index = "total" if method == "sobol" else "mu_star"
    assert indices.loc["x2", index] == 0
    assert indices.loc["shuffler", index] < overall[f"{index}_floor"]
    if method == "sobol":
        assert overall["noise_low"] < 0.75 < overall["noise_high"] < 0.9
        assert overall["total_floor"] < 0.25
        assert indices.loc["x1", "total_low"] < 0.25 < indices.loc["x1", "total_high"]
    else:
        assert indices.loc["x1", "mu"] == pytest.approx(1)
        expected = 0.25 / (0.25 + np.var([0, 1 / 3, 2 / 3, 1]))
        assert overall["noise_low"] < expected < overall["noise_high"]


def test_without_noise_the_indices_are_those_of_scipys_usual_design():
    shares = sobol.shares(64, 3, 1)
    values = ishigami_at(shares)
    func = {"f_A": values[None, :, 0], "f_B": values[None, :, -1], "f_AB": values.T[1:4, None]}
    theirs, ours = stats.sobol_indices(func=func, n=64), sobol.analyse(values, shares, 1).indices
    assert ours["first"][:3] == pytest.approx(theirs.first_order)
    assert ours["total"][:3] == pytest.approx(theirs.total_order)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_sobol_indices_of_any_number_of_blocks_agree_with_salib():
    analyze = pytest.importorskip("SALib.analyze.sobol").analyze
    shares = sobol.shares(300, 3, 1)
    values = ishigami_at(shares)
    ours = sobol.analyse(values, shares, 1).indices
    theirs = analyze(PROBLEM, values[:, [0, 1, 2, 3, -1]].ravel(), False, num_resamples=500, seed=1)
    assert ours["total"][:3] == pytest.approx(theirs["ST"])
    # It centres the values on the mean of all runs, and SciPy on that of A and B.
    assert ours["first"][:3] == pytest.approx(theirs["S1"], abs=0.002)
    for name, key in ("first", "S1_conf"), ("total", "ST_conf"):
        widths = (ours[f"{name}_high"] - ours[f"{name}_low"])[:3]
        assert widths / 2 == pytest.approx(theirs[key], rel=0.2)  # four errors of 500 resamples


def test_morris_screening_agrees_with_salib():
    analyze = pytest.importorskip("SALib.analyze.morris").analyze
    shares = morris.shares(30, 3, 1)
    values, points = ishigami_at(shares), (2 * shares[:, :-1] - 1) * math.pi
    ours = morris.analyse(values, shares, 1).indices
    theirs = analyze(PROBLEM, points.reshape(-1, 3), values[:, :-1].ravel(), num_levels=4, seed=1)
    for name in "mu", "mu_star", "sigma":
        assert ours[name][:3] == pytest.approx(np.asarray(theirs[name]))


@settings(max_examples=25, derandomize=True, deadline=None, database=None)
@given(st.integers(1, 6), st.integers(1, 20), st.integers(0, 2**100))
def test_the_designs_change_one_factor_at_a_time_and_can_be_enlarged(factors, blocks, seed):
    for method in METHODS.values():
        shares = method.shares(blocks, factors, seed)
        assert shares.shape == (blocks, len(method.seeds(factors)), factors)
        assert np.array_equal(method.shares(2 * blocks + 1, factors, seed)[:blocks], shares)
        assert np.array_equal(shares[:, factors + 1], shares[:, 0])  # the dummy changes nothing
        assert method.seeds(factors)[: factors + 2] == [0] * (factors + 1) + [1]
    steps = np.abs(np.diff(morris.shares(blocks, factors, seed)[:, :-1], axis=1))
    assert np.allclose([steps.sum(1), steps.sum(2)], 2 / 3)


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize(("scale", "offset"), [(1e250, 0), (1e-250, 0), (1, 1e6)])
def test_an_outputs_unit_changes_no_share(name, scale, offset):
    shares = METHODS[name].shares(32, 3, 1)
    values = ishigami_at(shares) + np.random.default_rng(1).normal(size=shares.shape[:2])
    plain, scaled = (METHODS[name].analyse(v, shares, 1) for v in (values, values * scale + offset))
    assert scaled.overall["noise"] == pytest.approx(plain.overall["noise"])
    assert np.array_equal(scaled.significant, plain.significant)


@pytest.mark.slow
@pytest.mark.parametrize("in_step", [False, True])
@pytest.mark.parametrize(("name", "blocks"), [("sobol", 64), ("morris", 20)])
def test_intervals_and_the_floor_hold_over_repeated_trials(name, blocks, in_step):
    rates = verification.rates(name, blocks, "normal", in_step, trials=60)
    assert [rate for rate in rates if not rate.is_sound] == []
