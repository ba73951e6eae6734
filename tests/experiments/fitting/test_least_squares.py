"""Models without chance, against linear regression and the published lynx and hare."""

import re
import threading

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mesa_predprey import InputError, fit
from mesa_predprey.experiments.fitting.example import STUDY, copy_example
from mesa_predprey.experiments.fitting.methods.lockstep import in_lockstep
from tests.experiments.fitting.toys import Line, between, noisy_line, output_of, quick

BOTH = {"level": between(0, 30), "slope": between(0, 3)}


def assert_like_regression(found, steps, prey):
    line, reach = stats.linregress(steps, prey), stats.t.ppf(0.975, len(prey) - 2)
    exact = {"level": (line.intercept, line.intercept_stderr), "slope": (line.slope, line.stderr)}
    for name, (value, error) in exact.items():
        ends = found.estimates.loc[name, ["low", "value", "high"]].to_numpy(float)
        assert (ends - value) / (reach * error) == pytest.approx([-1, 0, 1], abs=1e-3)


def test_a_line_gets_the_estimates_intervals_and_band_of_regression():
    data = noisy_line()
    found = quick(Line, data, BOTH)
    assert (found.method, found.notes) == ("least squares", [])
    assert_like_regression(found, data["step"], data["prey"])
    design = np.column_stack([np.ones(15), data["step"]])
    leverages = np.diag(design @ np.linalg.pinv(design))
    scatter = np.sqrt(((found.fitted["value"] - data["prey"]) ** 2).sum() / 13)
    widths = stats.t.ppf(0.975, 13) * scatter * np.sqrt(1 + leverages)
    np.testing.assert_allclose(found.fitted["high"] - found.fitted["value"], widths, rtol=1e-3)
    expected = np.corrcoef(np.linalg.pinv(design) @ np.vstack([np.eye(15), -np.eye(15)]).T)[0, 1]
    assert found.draws.corr().iloc[0, 1] == pytest.approx(expected, abs=4 * 0.3 / 1000**0.5)


@pytest.mark.parametrize("dated", [False, True])
def test_gaps_uneven_times_and_the_time_per_step(dated):
    days = np.array([3, 4.5, 9, 10, 17.25, 20, 26, 31])
    prey = 10 + days / 2 + np.random.default_rng(1).standard_normal(8)
    data = pd.DataFrame({"When": 100 + days, "Voles": np.where(days == 10, np.nan, prey)})
    settings = {"time": "When", "columns": {"prey": "Voles"}, "time_per_step": 2, "start": 100}
    if dated:
        data["When"] = pd.Timestamp("2024-02-20") + pd.to_timedelta(days, "D")
        settings["start"] = "2024-02-20"
    found = quick(Line, data, BOTH, **settings)
    assert_like_regression(found, days[days != 10] / 2, prey[days != 10])
    assert found.fitted["time"].tolist() == data["When"].tolist()


def test_each_column_is_weighted_by_its_own_scatter():
    data = output_of(Line, 30)
    errors = np.random.default_rng(2).standard_normal((2, 31))
    data["prey"] += 3 * errors[0]
    data["predators"] += 0.01 * errors[1]
    found = quick(Line, data, {"period": between(3, 40), "slope": between(0, 3)}, columns=None)
    widths = found.estimates["high"] - found.estimates["low"]
    steps = data["step"].to_numpy()
    by_period = np.cos(2 * np.pi * steps / 8) * 2 * np.pi * steps / 64
    expected = 2 * 2.0 * np.array([0.01 / np.linalg.norm(by_period), 3 / np.linalg.norm(steps)])
    np.testing.assert_allclose(widths, expected * errors.std(axis=1)[::-1], rtol=0.1)
    assert found.estimates.at["period", "value"] == pytest.approx(8, abs=widths["period"])


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_lynx_and_hare_come_out_as_published(tmp_path):
    copy_example(tmp_path)
    found = fit(tmp_path / STUDY, runs=800, workers=0, progress=False)
    published = {"birth": 0.547, "predation": 0.0277, "death": 0.800, "growth": 0.0241}
    assert found.estimates["value"][:4].to_dict() == pytest.approx(published, rel=0.05)


@pytest.mark.parametrize(
    ("ranges", "notes"),
    [
        ({"idle": between(0, 1)}, {"idle": "not determined"}),
        ({"factor": between(0.5, 2)}, dict.fromkeys(["slope", "factor"], "not determined")),
        ({"slope": between(0, 0.88)}, {"slope": "on its upper bound"}),
        ({"level": between(11, 1000, scale="log")}, {"level": "on its lower bound"}),
        ({"level": between(10.1, 30)}, {"level": "no lower limit"}),
        ({"slope": between(0, 1000)}, {}),
    ],
)
def test_what_the_data_do_not_determine_is_said(ranges, notes):
    found = quick(Line, noisy_line(error=0.5), BOTH | ranges)
    assert {name: note for name, note in found.estimates["note"].items() if note} == notes
    for name in notes:
        assert any(name in message for message in found.notes)


def test_exact_data_do_not_hide_a_ridge():
    found = quick(Line, noisy_line(error=0), BOTH | {"factor": between(0.5, 2)})
    assert found.estimates["note"].tolist() == ["", "not determined", "not determined"]
    assert found.estimates.at["level", "value"] == pytest.approx(10, abs=1e-4)


def test_a_second_optimum_that_fits_as_well_widens_the_interval():
    # At whole steps, a period of 8 looks just like one of 8/9.
    data = output_of(Line, 8).assign(predators=lambda d: d["predators"] + 0.01 * (-1) ** d["step"])
    found = quick(
        Line, data, {"period": between(0.8, 40, scale="log")}, columns="predators", runs=1500
    )
    low, high, note = found.estimates.loc["period", ["low", "high", "note"]]
    assert (low < 8 / 9, high > 8, note) == (True, True, "not determined")


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        (lambda x: 10 + 5 * (-1) ** x, "explains none of the variation in prey"),
        (lambda x: 10 + x + 0.02 * x**2, "stays above or below prey for long stretches"),
    ],
)
def test_a_poor_fit_is_called_poor(shape, cause):
    data = pd.DataFrame({"step": range(40), "prey": shape(np.arange(40))})
    with pytest.warns(UserWarning, match=f"The best fit is still poor: the model {cause}"):
        fit(
            Line,
            data,
            BOTH,
            time="step",
            columns="prey",
            errors="absolute",
            runs=400,
            seed=1,
            workers=0,
        )


def test_steps_that_are_too_coarse_for_the_times_are_noticed():
    times = np.arange(0.5, 20)
    data = pd.DataFrame({"step": times, "predators": 2 + np.sin(2 * np.pi * times / 8)})
    found = quick(Line, data, {"period": between(6, 12)}, columns="predators", start=0)
    assert any("20 of the times lie between steps" in note for note in found.notes)


def test_runs_that_fail_stop_or_are_refused_are_counted_and_shown():
    data = noisy_line()
    found = quick(Line, data, BOTH | {"steepest": 2, "highest": 25, "lowest": 5})
    assert_like_regression(found, data["step"], data["prey"])
    has_failed = ~found.runs["level"].between(5, 25)
    failed, stopped = has_failed.sum(), (~has_failed & (found.runs["slope"] > 2)).sum()
    assert (found.counts["failed"], found.counts["stopped"]) == (failed, stopped)
    assert f"{failed} of {len(found.runs)} runs failed" in found.notes[0]
    assert f"{stopped} of {len(found.runs)} runs stopped early" in found.notes[1]
    assert "too steep" in repr(found)


@pytest.mark.parametrize("whole", [{}, {"litter": between(0, 3)}])
@pytest.mark.parametrize(
    ("fixed", "why"), [({"highest": -1}, "as asked"), ({"steepest": -1}, "steep")]
)
def test_when_no_run_finishes_the_cause_is_named(fixed, why, whole):
    with pytest.raises(InputError, match=why):
        quick(Line, noisy_line(), BOTH | fixed | whole)


def test_searches_in_lockstep_share_rounds_and_leave_no_thread():
    def searches():
        return [lambda ask, n=n: [ask(np.full((n, 1), n)) for _ in range(n)] for n in (1, 2, 3)]

    def evaluate(points):
        rounds.append(points.ravel().tolist())
        return points

    rounds, before = [], set(threading.enumerate())
    assert in_lockstep(searches(), evaluate, 14)
    assert rounds == [[1, 2, 2, 3, 3, 3], [2, 2, 3, 3, 3], [3, 3, 3]]
    assert not in_lockstep(searches(), evaluate, 13)
    with pytest.raises(ZeroDivisionError):
        in_lockstep([*searches(), lambda ask: 1 / 0], evaluate, 14)
    for thread in set(threading.enumerate()) - before:
        thread.join(10)
        assert not thread.is_alive()


def test_tables_and_notes_have_the_parameters_in_the_users_order():
    ranges = {"slope": between(0, 3), "period": between(5, 9), "idle": between(0, 1)}
    found = quick(Line, noisy_line(), ranges)
    assert list(found.runs)[-3:] == list(found.draws) == list(found.estimates.index) == list(ranges)
    assert re.findall(r"do not determine (\w+)", " ".join(found.notes)) == ["period", "idle"]
