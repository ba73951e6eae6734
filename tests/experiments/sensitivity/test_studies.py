"""Whole studies: each kind of model, runs that go amiss, the folder, and bad input."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex

from mesa_predprey import DisorderedLatticeModel, InputError, sensitivity
from mesa_predprey.drawing.palette import PREY
from mesa_predprey.experiments.sensitivity import runner
from tests.experiments.sensitivity.known import CIRCLE, UNIT, Formula, study
from tests.experiments.sweeps.toys import TINY, Walk, files_in, runs_in, wait_until
from tests.small import SETTINGS, every_model

SAMPLES = Path(__file__).parents[2] / "samples"
LATTICE = {"model": "disordered-lattice", "steps": 20, "outputs": "mean(prey)"}
RATES = TINY | {"predator_death": UNIT, "predation": {"from": 0.1, "to": 0.9}}


def assert_equal(first, second):
    for name in "indices", "outputs", "runs":
        pd.testing.assert_frame_equal(getattr(first, name), getattr(second, name), check_exact=True)


def screened(model, parameters, **settings):
    usual = {"outputs": None, "method": "morris", "samples": 4, "steps": 3}
    return study(model, parameters, **usual | settings)


@every_model
def test_a_parameter_that_only_sets_a_limit_moves_no_papers_model(name):
    result = screened(name, SETTINGS[name] | {"memory_limit_gb": {"from": 3, "to": 4}})
    assert len(result.outputs) >= 2
    assert result.indices.query("parameter == 'memory_limit_gb'")["mu_star"].fillna(0).eq(0).all()
    assert result.counts["failed"] == 0


@pytest.mark.slow
def test_a_model_of_compiled_agents():
    from mesa_predprey.templates.wolf_sheep import WolfSheep

    parameters = {"width": 10, "height": 10, "initial_sheep": {"from": 10, "to": 90}}
    effects = screened(WolfSheep, parameters, samples=8).indices.set_index(["output", "parameter"])
    assert effects.loc[("mean(sheep)", "initial_sheep"), "significant"]


DECAY = """
reactions = ["voles -> 0 @ death * voles"]
[species]
voles = { initial = 1 }
[parameters]
death = 0.1
"""


@pytest.mark.slow
def test_declared_reactions_have_the_effects_of_their_solution(tmp_path):
    (tmp_path / "decay.toml").write_text(DECAY)
    parameters = {"width": 1, "height": 1, "death": UNIT, "initial_voles": {"from": 1, "to": 2}}
    outputs = {"log": lambda model: np.log(model.measure()["voles"])}
    result = screened(tmp_path / "decay.toml", parameters | {"step_time": 0.5}, outputs=outputs)
    death = result.indices.set_index("parameter").loc["death"]
    assert (death["mu"], death["noise"]) == pytest.approx((-1.5, 0), abs=0.01)


def test_each_form_of_an_output_is_what_the_run_gave():
    def fullest(model):
        return model.fields["prey"].max()

    late = {"summary": "mean", "of": "prey", "from": 5, "to": 9}
    outputs = ["spread(prey)", " Last( predators )", "predators", "predation", late, fullest]
    runs = study(**LATTICE | {"outputs": outputs}, parameters=RATES).runs
    row = runs.iloc[41]
    values = {"predation": row["predation_parameter"], "predator_death": row["predator_death"]}
    model = DisorderedLatticeModel(**TINY, **values, rng=row["seed"])
    model.run(20)
    series = model.datacollector.get_model_vars_dataframe()
    assert row.iloc[4:-2].to_dict() == pytest.approx(
        {
            "spread(prey)": series["prey"].std(ddof=0),
            "last(predators)": series["predators"][20],
            "predators": series["predators"][20],
            "predation": values["predation"],
            "mean(prey) from 5 to 9": series["prey"].loc[5:9].mean(),
            "fullest": fullest(model),
        }
    )


def test_lists_whole_numbers_and_maps_are_varied_too():
    maps = [np.zeros((6, 4)), np.ones((6, 4))]
    parameters = {"predation": maps, "site_capacity": {"from": 5, "to": 7}}
    parameters |= {"immobile_prey": [False, True], "prey_birth": {"from": 0, "to": 1, "count": 2}}
    runs = study(**LATTICE, parameters=parameters).runs
    assert runs[list(parameters)].nunique().tolist() == [2, 3, 2, 2]
    assert runs["predation"].str.startswith("map ").all()


def test_the_order_of_the_parameters_changes_no_result():
    forward, backward = (
        study(**LATTICE, parameters=dict(items)).indices.set_index("parameter")
        for items in (RATES.items(), reversed(RATES.items()))
    )
    assert forward.index[0] == backward.index[1]
    pd.testing.assert_frame_equal(forward, backward.loc[forward.index], check_exact=True)


def test_extinctions_are_counted_and_survivors_count_in_full():
    result = study(**LATTICE | {"outputs": "extinction_time(predators)"}, parameters=RATES)
    times = result.runs["extinction_time(predators)"]
    lost = result.runs["reason"].str.contains("predators")
    assert 0 < lost.sum() <= result.counts["extinct"] < len(times)
    assert (times[~lost] == 20).all()
    assert times[lost].mean() < 20
    assert f"counts as 20 in the {(~lost).sum()} of 96 runs without" in result.notes[1]
    assert f"{result.counts['extinct']} extinct, 0 stopped" in str(result)


def test_a_run_that_stopped_early_does_not_pass_for_a_survivor_unsaid():
    settings = LATTICE | {"outputs": "extinction_time(prey)"}
    with pytest.warns(UserWarning, match=r"stopped early, so their extinction_time\(prey\) may"):
        study(**settings, parameters=RATES | {"max_population": 4 * RATES["width"] ** 2})


def test_failed_stopped_and_valueless_runs_are_counted_and_shown():
    def fragile(model):
        return 1 / 0 if model.drift > 0.9 else None if model.drift < 0.05 else model.place

    parameters = {"drift": UNIT, "stop_at": {"from": 1, "to": 20}}
    with pytest.warns(UserWarning, match="stopped early.*failed.*no value") as caught:
        result = study(Walk, parameters, outputs=[fragile, "period(prey)"], steps=3, samples=64)
    runs, counts = result.runs, result.counts
    failed, empty = runs["drift"] > 0.9, runs["drift"] < 0.05
    assert counts["failed"] == failed.sum() > 0
    assert counts["stopped"] == ((runs["stop_at"] <= 3) & ~failed).sum() > 0
    whole = (~(failed | empty)).groupby(runs["sample"]).all().sum()
    assert result.outputs["samples"].tolist() == [whole, 0]
    assert result.outputs["missing"].tolist() == [(failed | empty).sum(), len(runs)]
    assert result.indices.groupby("output")["total"].count().tolist() == [3, 0]
    caption = result.figure().subfigs[-1].texts[0].get_text()
    for text in str(result), caption, str(caught[0].message):
        for words in "ZeroDivisionError", "(tired)", f"rest on the {whole} of 64", "three cycles":
            assert words in " ".join(text.split())


@pytest.mark.parametrize("method", ["sobol", "morris"])
@pytest.mark.parametrize("output", [lambda m: 0, lambda m: (m.x1 + 3.3) - m.x1])
def test_an_output_that_never_changes_has_no_indices(method, output):
    with pytest.warns(UserWarning, match="in all runs or nearly all, so it has no indices"):
        result = study(outputs=output, method=method)
    assert result.indices["noise"].isna().all()
    assert not result.indices["significant"].any()


@pytest.mark.parametrize(
    ("output", "error"),
    [
        (lambda model: model.plaice, r'test_studies.py", line \d+: AttributeError'),
        (lambda model: [1, 2], "must be one number"),
        (lambda model: "many", "must be one number"),
    ],
)
def test_a_study_whose_first_runs_all_fail_ends_early(output, error):
    done = []
    with pytest.raises(InputError, match=f"The first 48 runs all failed.*{error}"):
        study(outputs=output, samples=1024, progress=lambda n, total: done.append((n, total)))
    assert done[-1] == (47, 6144)


@pytest.mark.slow
def test_the_folder_has_the_tables_and_the_picture_and_can_be_enlarged(tmp_path, monkeypatch):
    outputs = {"=$y^$": "y"}  # which is neither a formula nor mathematics
    first = study(outputs=outputs, seed=None, out=tmp_path)
    stored = pd.read_csv(tmp_path / "indices.csv")
    assert set(stored["output"]) == {"'=$y^$"}
    pd.testing.assert_frame_equal(stored.iloc[:, 1:], first.indices.iloc[:, 1:])
    assert len(pd.read_csv(tmp_path / "runs.csv")) == len(first.runs)
    assert (tmp_path / "indices.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "report.txt").read_text("utf-8") == f"{first}\n"
    bars = first.figure().axes[1].patches
    assert [bar.get_width() for bar in bars[:2]] == sorted(first.indices["total"][:2])[::-1]
    monkeypatch.setattr(runner, "_RUNS_IN_A_ROUND", 50)
    larger = study(outputs=outputs, seed=None, samples=20, out=tmp_path)
    assert larger.runs[: len(first.runs)].equals(first.runs)
    assert runs_in(tmp_path) == len(larger.runs)
    with pytest.raises(InputError, match="method is 'sobol' there and 'morris' here"):
        study(outputs=outputs, seed=None, method="morris", out=tmp_path)


def test_a_bar_is_dark_only_in_the_index_in_which_it_stands_out():
    result = study(outputs=lambda model: model.x1 * model.x2, samples=64)  # a pure interaction
    assert result.indices["significant"].tolist() == [True, True, False]
    first, total = (
        [to_hex(bar.get_facecolor()) == PREY.lower() for bar in axes.patches[:3]]
        for axes in result.figure().axes
    )
    assert (first, total) == ([False] * 3, [True, True, False])


@pytest.mark.filterwarnings("ignore:.*begun with mesa-predprey")
def test_the_stored_study_is_resumed_as_it_was(tmp_path):
    folder = shutil.copytree(SAMPLES / "sensitivity-v1", tmp_path / "out")
    settings = {"model": SAMPLES / "sensitivity-v1.toml", "workers": 0, "progress": False}
    resumed = sensitivity(**settings, out=folder)
    assert files_in(folder / "runs").keys() == {
        folder / "runs" / path.name for path in SAMPLES.glob("sensitivity-v1/runs/*")
    }
    pd.testing.assert_frame_equal(
        resumed.indices, pd.read_csv(SAMPLES / "sensitivity-v1/indices.csv")
    )
    assert_equal(resumed, sensitivity(**settings))


SCRIPT = """
import pathlib, time
from mesa_predprey.experiments.sweeps.storage import writer
from tests.experiments.sensitivity.test_studies import LATTICE, RATES, study

def dawdle(done, total):
    time.sleep(60 if any(pathlib.Path({out!r}).glob("runs/*.parquet")) else 0.02)

writer._SECONDS = 0.2
study(**LATTICE, parameters=RATES, progress=dawdle, out={out!r})
"""


@pytest.mark.slow
def test_results_are_equal_after_a_kill_and_on_any_number_of_workers(tmp_path):
    command = [sys.executable, "-c", SCRIPT.format(out=str(tmp_path))]
    with subprocess.Popen(command, cwd=SAMPLES.parents[1]) as script:
        try:
            wait_until(lambda: runs_in(tmp_path))
        finally:
            script.kill()
    calm = study(**LATTICE, parameters=RATES)
    assert 0 < runs_in(tmp_path) < len(calm.runs)
    assert_equal(study(**LATTICE, parameters=RATES, workers=1, out=tmp_path), calm)
    assert runs_in(tmp_path) == len(calm.runs)
    assert_equal(study(**LATTICE, parameters=RATES, workers=2), calm)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"parameters": {}}, "No parameter has a range"),
        ({"parameters": {"x1": 1}}, "No parameter has a range"),
        ({"parameters": {"x11": CIRCLE}}, "Did you mean 'x1'"),
        ({"parameters": {"x1": (0, 1)}}, "could be a range, or two values"),
        ({"parameters": {"x1": [0, 1, 1]}}, "lists a value twice"),
        ({"parameters": {"x1": {"from": 1, "to": 1}}}, "begins and ends at 1"),
        ({"parameters": {"x1": {"min": 0, "max": 1}}}, "key of the range of x1"),
        ({"parameters": {"x1": CIRCLE, "seed": UNIT}}, "seed is not a parameter"),
        ({"samples": 10**9}, "past the limit of 1,000,000 runs. Give at most 166,666"),
        ({"samples": 100_000, "steps": 10**7}, "steps in all"),
        ({"samples": 8}, "too few.*at least 16, or screen with"),
        ({"samples": 0}, "samples must be a whole number"),
        ({"samples": 2.5}, "samples must be a whole number"),
        ({"method": "sobel"}, "Did you mean 'sobol'"),
        ({"outputs": []}, "no outputs"),
        ({"outputs": None}, "no outputs"),
        ({"outputs": "mean(yy)"}, "Unknown column in the output 'mean.yy.': 'yy'"),
        ({"outputs": "median(y)"}, "Unknown summary"),
        ({"outputs": "mean(y"}, "as a summary such as"),
        ({"outputs": "mean y"}, 'no column or attribute.*"mean.y."'),
        ({"outputs": "lag(y)"}, "lag takes two columns"),
        ({"outputs": "mean(word)"}, "holds text"),
        ({"outputs": "word"}, "holds text"),
        ({"outputs": [3]}, "Write the output 3 as a summary such as"),
        ({"outputs": "rng"}, "must be one number, but the model's rng is Generator"),
        ({"outputs": "save"}, "must be one number, but the model's save is"),
        ({"outputs": lambda: 1}, "a function of one argument"),
        ({"outputs": ["y", "y"]}, "Two outputs are called 'y'"),
        ({"outputs": {"seed": "y"}}, "has a column 'seed' already"),
        ({"outputs": {"summary": "mean", "of": "y", "from": 5}}, "asks for step 5"),
        ({"fields": {"prey": np.ones((2, 2))}}, "takes no starting fields"),
        ({"workers": 1, "scheduler": "tcp://127.0.0.1:1"}, "Give workers or scheduler"),
        (
            LATTICE | {"parameters": TINY | {"site_capacity": {"from": 1, "to": 9}}},
            r"refuses \d+ of the 80 runs.*at site_capacity = 1: The start puts 2 animals",
        ),
        (
            LATTICE | {"parameters": {"width": {"from": 6, "to": 9}, "predation": np.ones((6, 4))}},
            "is 6 × 4 sites, but the grid is 9 × 4",
        ),
    ],
)
def test_bad_input_gets_one_message_before_any_run(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        study(**{"model": Formula, "out": tmp_path / "out"} | change)
    assert not (tmp_path / "out").exists()
