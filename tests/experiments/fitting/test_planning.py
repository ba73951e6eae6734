"""Each mistake gets one message, before any run and before a folder is made."""

from pathlib import Path

import pandas as pd
import pytest

from mesa_predprey import InputError
from mesa_predprey.experiments.fitting.planning import plan_fit
from tests.experiments.fitting.toys import Line, between, noisy_line, quick

DATA = noisy_line()
DATED = DATA.assign(step=pd.date_range("2024-01-01", periods=15))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"columns": {"prey": "Hare"}}, "Unknown column 'Hare'. Choose from: step, prey"),
        ({"columns": None}, r"Unknown column 'predators'.*as in columns = \{ predators ="),
        ({"columns": {"pray": "prey"}, "time": "x"}, "model's column comes first"),
        ({"columns": {"pray": "Hare"}}, "column of the model: 'pray'. Did you mean 'prey'"),
        ({"columns": {"mood": "Hare"}}, "Unknown numeric column of the model: 'mood'"),
        ({"columns": {"prey": "prey", "predators": "prey"}}, "'prey' is used twice"),
        ({"columns": {}}, "columns must give the data's heading"),
        ({"columns": {"prey": 1}}, "columns must give the data's heading"),
        ({"time": "Year"}, "Unknown column 'Year'"),
        ({"data": DATA.assign(Lynx=1), "columns": {"prey": "Lynks"}}, "Did you mean 'Lynx'"),
        ({"time": None}, 'time must name .* column of times.*or "index"'),
        ({"data": DATA[::-1]}, "row 2: the time 13 comes after 14. Sort"),
        ({"data": DATA.iloc[[0, 1, 1, 2]]}, "row 3: the time 1 is doubled: row 2"),
        ({"data": DATA.assign(prey=range(15)), "errors": None}, "row 1, column prey: 0 cannot"),
        ({"data": DATA.assign(prey=-1), "errors": "relative"}, "-1 cannot have a relative error"),
        ({"data": DATA[:1]}, "1 value in the data cannot determine 1 parameter"),
        ({"data": DATA[:0]}, "there is no number in it"),
        ({"data": [1, 2]}, "data must be a CSV file, a workbook or a DataFrame"),
        ({"data": "lost.csv"}, "There is no file lost.csv"),
        ({"data": DATED}, "The times are dates. Give time_per_step"),
        ({"data": DATED, "time_per_step": 1, "start": 0}, "start must be one too"),
        ({"errors": "relativ"}, "Did you mean 'relative'"),
        ({"runs": 10}, "A budget of 10 runs is too small for 1 parameter"),
        ({"runs": 10**12}, "runs must be a whole number from 1 to 1,000,000"),
        ({"runs": 400.5}, "runs must be a whole number"),
        ({"runs": 10**6, "time_per_step": 0.01}, "past the limit of 100,000,000 values"),
        ({"runs": 10**5, "time_per_step": 1e-5}, "100,000 runs of 1,400,000 steps are past"),
        ({"parameters": {"preset": "x"}}, "preset is not a parameter"),
        ({"time_per_step": 0}, "time_per_step must be a number above 0"),
        ({"time_per_step": 1e-9}, "A fit needs from 1 to 10,000,000 steps"),
        ({"time_per_step": 365}, "A fit needs from 1 to 10,000,000 steps"),
        ({"start": 1}, "cannot be after the first time in the data, 0"),
        ({"parameters": {"slope": 1}}, "No parameter has a range"),
        ({"parameters": {"slope": (0, 1)}}, "a range with no count"),
        ({"parameters": {"runs": 500}}, "runs is not a parameter"),
        ({"summaries": []}, "summaries is empty"),
        ({"summaries": "period(prey)"}, r"The data have no period\(prey\): .* three cycles"),
        ({"summaries": ["mean(predators)"]}, "needs data for 'predators'"),
        ({"summaries": [{"summary": "mean", "of": "prey", "from": 14}]}, "too few values"),
    ],
)
def test_a_mistake_is_refused_before_any_run(tmp_path, monkeypatch, change, message):
    steps = []
    monkeypatch.setattr(Line, "advance", lambda model: steps.append(model.steps))
    settings = {"data": DATA, "parameters": {"slope": between(0, 3)}, "out": tmp_path / "out"}
    with pytest.raises(InputError, match=message):
        quick(Line, **settings | change)
    assert (steps, list(tmp_path.iterdir())) == ([], [])


def test_with_dates_a_step_may_be_a_span_of_time():
    settings = {"data": DATED, "time": "step", "columns": "prey"}
    settings |= {"parameters": {"slope": between(0, 3)}, "time_per_step": pd.Timedelta(hours=12)}
    assert plan_fit(Path(), Line, **settings).data.steps[-1] == 28
