import inspect

import mesa
import pandas as pd
import pytest

from mesa_predprey.papers import model_class
from tests.small import SETTINGS, every_model, series, small


def batch(name, parameters, **options):
    rows = mesa.batch_run(
        model_class(name),
        SETTINGS[name] | parameters,
        max_steps=5,
        display_progress=False,
        **options,
    )
    return pd.DataFrame(rows).sort_values(["RunId", "Step"]).reset_index(drop=True)


@every_model
def test_two_processes_give_the_rows_of_one(name):
    options = {"parameters": {"rng": [1, 2]}, "data_collection_period": 1}
    serial = batch(name, number_processes=1, **options)
    pd.testing.assert_frame_equal(serial, batch(name, number_processes=2, **options))
    first, second = (run["prey"].tolist() for _, run in serial.groupby("seed"))
    assert len(first) == 6
    assert first != second


@every_model
def test_any_row_replays_from_its_seed(name):
    rows = batch(name, {"memory_limit_gb": [1, 2]}, data_collection_period=2)
    assert rows["seed"].nunique() == 2
    for row in rows.itertuples():
        model = small(name, rng=row.seed)
        model.run(row.Step)
        assert series(model)["prey"].iloc[-1] == row.prey


@pytest.mark.skipif("rng" not in inspect.signature(mesa.batch_run).parameters, reason="Mesa 3.3")
def test_batch_runs_own_rng_argument():
    ours, theirs = batch("life-cycle", {"rng": [1, 2]}), batch("life-cycle", {}, rng=[1, 2])
    pd.testing.assert_frame_equal(ours[["seed", "prey"]], theirs[["seed", "prey"]])


def test_reporters_reach_the_rows():
    rows = batch("finite-range", {"rng": 1, "model_reporters": "peaks", "agent_reporters": "pos"})
    assert len(rows) == rows["prey"][0] + rows["predators"][0]
    assert rows["peaks"][0] >= 1
