import numpy as np
import pandas as pd
import pytest

import mesa_predprey as mp
from mesa_predprey.explorer.runs import repeats
from tests.explorer.visiting import OWN_MODELS, Visitor, small_link


def repeat(visitor, **plan):
    reply = visitor.send({"do": "repeat", **plan})
    while "error" not in reply and reply["repeats"]["going"]:
        reply = visitor.do("work")
    return reply


def along(name, first, last, count):
    return {"name": name, "first": first, "last": last, "count": count}


def assert_the_sweep_agrees(visitor, folder, *keys):
    """The experiment file gives the runs of the CSV. Returns them."""
    ours = pd.read_csv(visitor.download("runs", folder))
    if visitor.do("work")["repeats"]["file"]:
        visitor.download("model of runs", folder)
    mp.sweep(visitor.download("experiment", folder), out=folder / "out", workers=0, progress=False)
    order, columns = [*keys, "replicate", "step"], list(ours.columns.drop("stop_reason"))
    swept = mp.read_results(folder / "out").sort_values(order, ignore_index=True)
    pd.testing.assert_frame_equal(ours[columns], swept[columns], check_dtype=False, rtol=1e-12)
    return swept


@pytest.mark.parametrize("name", ["life-cycle", "template-wolf-sheep", "template-quasi-cycles"])
def test_runs_over_seeds_are_those_of_the_experiment_file(name, tmp_path):
    visitor = Visitor(small_link(name) + f"&seed={2**70}")
    band, mean = repeat(visitor, seeds="4", steps=12)["repeats"]["charts"][0]["lines"][:2]
    runs = assert_the_sweep_agrees(visitor, tmp_path).groupby("step")[mean["label"]]
    assert mean["y"] == pytest.approx(runs.mean().tolist())
    assert band["y"][13:][::-1] == pytest.approx((runs.mean() + runs.std()).tolist())
    assert visitor.model.steps == 0


def test_runs_along_a_parameter_on_a_landscape(tmp_path):
    np.save(file := tmp_path / "rates é.npy", np.random.default_rng(0).random((12, 10)))
    np.savetxt(start := tmp_path / "start.csv", np.eye(10, 12), "%d", ",")
    visitor = Visitor(small_link("disordered-lattice"))
    visitor.open_file(file, target="predation")
    visitor.open_file(start, target="predators", options="header=false")
    reply = repeat(visitor, seeds=2, steps=6, along=along("prey_birth", "0,9", "0.3", 3))
    runs = assert_the_sweep_agrees(visitor, tmp_path, "prey_birth")
    mean = reply["repeats"]["charts"][0]["lines"][1]
    assert mean["x"] == [0.3, 0.6, 0.9]
    assert mean["y"] == pytest.approx(
        runs.query("step > 3").groupby("prey_birth").prey.mean().tolist()
    )


def test_failed_and_stopped_runs_are_counted_and_shown(monkeypatch):
    visitor = Visitor(first=f"{OWN_MODELS}:Heat")
    told = repeat(visitor, seeds=2, steps=60, along=along("breaks_at", 50, 100, 2))["repeats"]
    assert told["status"].startswith("4 of 4 runs. 2 failed (")
    assert "a slip" in told["status"]
    assert told["charts"][0]["lines"][1]["x"] == [100]

    monkeypatch.setitem(repeats.LIMITS, "max_population", 4000)
    visitor = Visitor(small_link("disordered-lattice"))
    told = repeat(visitor, seeds=1, steps=30, along=along("predation", 0, 0.1, 2))["repeats"]
    assert "2 stopped early (max_population)" in told["status"]
    assert "left out" in told["charts"][0]["note"]


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ({"seeds": 201, "steps": 5}, "from 1 to 200"),
        ({"seeds": 200, "steps": 5000}, "1,000,000 steps"),
        ({"seeds": 100, "steps": 5, "along": along("beta", 1, 2, 3)}, "300 runs"),
        ({"seeds": "", "steps": 5}, "number of seeds"),
        ({"seeds": 1, "steps": 5, "along": along("beta", 2, 2, 3)}, "two different"),
        ({"seeds": 1, "steps": 5, "along": along("scheme", 1, 2, 3)}, "no slider"),
        ({"seeds": 1, "steps": 5, "along": along("predator_diffusion", 1, 4, 3)}, "unstable"),
    ],
)
def test_a_plan_is_checked_before_any_run(plan, words):
    reply = repeat(Visitor(small_link("reaction-diffusion") + "&dt=0.1"), **plan)
    assert words in reply["error"]
    assert "repeats" not in reply


@pytest.mark.parametrize("ending", ["Cancelled", "minutes of work"])
def test_what_is_done_is_kept_when_the_rest_is_called_off(ending, monkeypatch, tmp_path):
    visitor = Visitor(small_link("noisy-map"))
    told = visitor.send({"do": "repeat", "seeds": 200, "steps": 500})["repeats"]
    while not told["charts"]:
        told = visitor.do("work")["repeats"]
    monkeypatch.setattr(repeats, "MOST_SECONDS", 0)
    told = visitor.do("cancel" if ending == "Cancelled" else "work")["repeats"]
    assert ending in told["status"]
    assert not told["going"]
    assert len(pd.read_csv(visitor.download("runs", tmp_path))) == 501 * int(
        told["status"].split()[0]
    )
