"""Models with chance, against an exact posterior and known truths. See also verification.py."""

import numpy as np
import pandas as pd
import pytest

from mesa_predprey import LifeCycleModel
from mesa_predprey.experiments.fitting.methods.nearest import Nearest, nearest
from tests.experiments.fitting.toys import Drift, Line, between, noisy_line, output_of, quick
from tests.experiments.fitting.verification import off_the_exact

METHOD = "approximate Bayesian computation"
DRIFT = {"drift": between(-2, 2)}


def covers(found, name, truth):
    return found.estimates.at[name, "low"] <= truth <= found.estimates.at[name, "high"]


@pytest.mark.slow
def test_a_walks_posterior_is_the_exact_one():
    # Over repeated fits of this size the ends scatter by 0.3 deviations, and the median by 0.17.
    offsets = off_the_exact(1.5, trial=0, runs=2500)
    assert (abs(offsets) < 3 * np.array([0.3, 0.17, 0.3])).all()


def test_features_that_are_mere_chance_do_not_narrow_the_posterior():
    rng = np.random.default_rng(0)
    shares = rng.random((1000, 2))
    telling = shares[:, :1] - 0.5 + 0.02 * rng.standard_normal((1000, 1))
    near = nearest(shares, np.hstack([telling, rng.standard_normal((1000, 60))]), 200)
    deviations = near.adjusted(np.ones(200)).std(axis=0) / [0.02, 12**-0.5]
    assert deviations == pytest.approx(1, abs=4 / 400**0.5)


def test_runs_that_scatter_more_than_those_at_the_data_do_not_widen_the_posterior():
    rng = np.random.default_rng(0)
    guesses = rng.uniform(-0.1, 0.2, (2000, 2))
    shares = 0.3 + guesses + 0.01 * np.exp(8 * guesses) * rng.standard_normal(guesses.shape)
    deviations = Nearest(np.arange(2000), shares, guesses).adjusted(np.ones(2000)).std(axis=0)
    # The sample's own error and that of the fitted size are each about 1 / √2000.
    assert deviations == pytest.approx(0.01, rel=4 * (2 / 2000) ** 0.5)


def test_the_budget_is_kept_and_an_idle_parameter_is_named():
    found = quick(Drift, output_of(Drift, 30, drift=0.5), DRIFT | {"idle": between(0, 1)}, runs=700)
    assert (found.method, len(found.runs)) == (METHOD, 700)
    assert found.runs["seed"].is_unique
    assert found.estimates["note"].tolist() == ["", "not determined"]
    first, last = (found.runs["drift"].iloc[part].std() for part in (slice(100), slice(-200, -100)))
    assert last < first / 2


def test_a_truth_beyond_the_range_is_on_its_bound_and_poor():
    found = quick(Drift, output_of(Drift, 30, drift=3.5), DRIFT)
    assert found.estimates.at["drift", "note"] == "on its upper bound"
    assert "still poor: the nearest runs are unlike the data" in found.notes[0]


def test_a_poor_fit_names_the_time_at_which_it_is_worst():
    data = output_of(Drift, 20, drift=0.5)
    data.loc[0, "prey"] = 400
    data["step"] += 1900
    assert "most of all in prey at step 1900." in quick(Drift, data, DRIFT, runs=200).notes[0]


def test_data_that_are_mere_noise_are_called_poor():
    data = pd.DataFrame({"step": range(30), "prey": np.random.default_rng(1).normal(-5, 30, 30)})
    assert "put down to errors of measurement" in quick(Drift, data, DRIFT).notes[0]


def test_a_whole_number_is_fitted_as_one_even_without_chance():
    ranges = {"litter": between(0, 6), "level": between(0, 30), "slope": -2}
    found = quick(Line, noisy_line(), ranges, runs=600)
    assert found.method == METHOD
    assert found.estimates.loc["litter"].tolist() == [3, 3, 3, ""]
    low, high = found.estimates.loc["level", ["low", "high"]]
    assert 0.5 < (high - low) / (2 * 1.96 / 15**0.5) < 2  # as wide as the data's errors make it


def test_summaries_fit_a_cycle_that_is_out_of_step():
    data = output_of(Line, 50, period=9).iloc[3:].drop([10, 11, 25])
    data["predators"] += 0.1 * np.random.default_rng(3).standard_normal(len(data))
    summaries = ["period(predators)", {"summary": "mean", "of": "prey", "from": 20}]
    ranges = {"period": between(5, 20), "slope": between(0, 3)}
    found = quick(Line, data, ranges, columns=None, summaries=summaries, runs=600)
    assert found.estimates.at["period", "value"] == pytest.approx(9, rel=0.02)
    assert found.estimates.at["slope", "value"] == pytest.approx(1 + 3 / 33.5, rel=0.01)
    assert not any("poor" in note for note in found.notes)


@pytest.mark.slow
def test_life_cycle_is_recovered_from_its_own_output():
    size = {"width": 32, "height": 32}
    data = output_of(LifeCycleModel, 40, prey_maturity=12, predator_sigma=0.9, **size)
    ranges = {"prey_maturity": between(4, 25), "predator_sigma": between(0.3, 3)}
    found = quick("life-cycle", data[::2], size | ranges, columns=None, errors="relative", runs=600)
    assert covers(found, "prey_maturity", 12)
    assert covers(found, "predator_sigma", 0.9)
    assert "not determined" not in found.estimates["note"].tolist()
    inside = found.fitted["observed"].between(found.fitted["low"], found.fitted["high"])
    assert inside.mean() > 0.8
