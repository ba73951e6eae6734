import numpy as np
import pandas as pd
import pytest

from mesa_predprey import DisorderedLatticeModel, InputError
from mesa_predprey.core.declarations.parameters import parameter
from tests.experiments.sweeps.toys import TINY, Walk, quick, table

LATTICE = "disordered-lattice"


@pytest.fixture
def starts(tmp_path_factory):
    """One row for each run."""

    def run(model, parameters=None, **settings):
        return table(model, parameters, out=tmp_path_factory.mktemp("out"), steps=0, **settings)

    return run


def test_lists_are_crossed_with_each_other_and_with_a_design(starts):
    design = [{"stop_at": 5, "label": "early"}, {}]
    runs = starts(Walk, {"drift": np.array([1, 2]), "stop_at": 7}, design=design)
    assert runs[["stop_at", "drift"]].to_numpy().tolist() == [[5, 1], [5, 2], [7, 1], [7, 2]]
    assert runs["label"].fillna("none").tolist() == ["early", "early", "none", "none"]


def test_a_dataframe_is_a_design(starts):
    design = pd.DataFrame({"drift": [0.5, 1.5], "stop_at": [3, 4]})
    pd.testing.assert_frame_equal(starts(Walk, design=design)[["drift", "stop_at"]], design)


@pytest.mark.parametrize(
    ("name", "span", "values"),
    [
        ("drift", {"from": -0.1, "to": 0.3, "count": 5}, [-0.1, 0, 0.1, 0.2, 0.3]),
        ("drift", {"from": 1e-9, "to": 1e-6, "count": 4, "scale": "log"}, [1e-9, 1e-8, 1e-7, 1e-6]),
        ("stop_at", {"from": 16, "to": 128, "count": 4, "scale": "log"}, [16, 32, 64, 128]),
        ("stop_at", {"from": 3, "to": 1, "count": 9}, [3, 2, 1]),
    ],
)
def test_a_range_gives_the_values_that_one_would_type(starts, name, span, values):
    assert starts(Walk, {name: span})[name].tolist() == values


@pytest.mark.parametrize("method", ["sobol", "latin-hypercube"])
def test_a_sampled_design_has_a_point_in_each_stratum(starts, method):
    ranges = {"stop_at": {"from": 1, "to": 8}, "drift": {"from": 1, "to": 1e8, "scale": "log"}}
    design = {"method": method, "points": 8}
    runs = starts(Walk, ranges, design=design)
    assert sorted(runs["stop_at"]) == list(range(1, 9))
    assert sorted(np.log10(runs["drift"]).astype(int)) == list(range(8))
    assert runs.equals(starts(Walk, dict(reversed(ranges.items())), design=design))
    assert not runs["drift"].equals(starts(Walk, ranges, design=design, seed=2)["drift"])


def test_a_preset_gives_parameters_and_steps(tmp_path):
    runs = table(LATTICE, {"width": 32, "height": 32}, preset="fig3", steps=None, out=tmp_path)
    last = runs.iloc[-1]
    assert (last.step, last.initial, last.width) == (100, "prey-sea", 32)


def test_a_seed_depends_on_the_point_and_replicate_alone(starts):
    alone = starts(Walk, {"drift": 1}, replicates=2)["seed"].tolist()
    crowd = starts(Walk, {"stop_at": [5, 1000], "drift": [3.0, 1.0]}, replicates=3)
    assert crowd.query("drift == 1 and stop_at == 1000")["seed"].tolist()[:2] == alone
    assert crowd["seed"].is_unique
    assert not set(alone) & set(starts(Walk, {"drift": 1}, replicates=2, seed=2)["seed"])


def test_limits_and_new_parameters_change_no_seed(starts):
    class Later(DisorderedLatticeModel):
        novelty: float = parameter(default=0.5, meaning="From a later release")

    limits = {"max_population": 999, "memory_limit_gb": 1}
    assert starts(Later, TINY | limits)["seed"].equals(starts(LATTICE, TINY)["seed"])
    assert starts(Walk, {"threads": 2})["seed"].equals(starts(Walk)["seed"])


def test_maps_set_the_size_and_are_known_by_their_values(starts, tmp_path):
    (tmp_path / "rate.csv").write_text("0.1,0.2,0.3\n0.4,0.5,0.6\n")
    rates = np.array([[0.4, 0.1], [0.5, 0.2], [0.6, 0.3]])
    seen = {"rates": lambda model: model.fields["predation"].ravel()}
    settings = {"fields": {"prey": np.full((3, 2), 7)}, "measurements": seen, "preset": "fig1"}
    runs = starts(LATTICE, {"predation": [tmp_path / "rate.csv", 0.25]}, **settings)
    assert runs["predation"].tolist() == ["rate.csv", "0.25"]
    assert runs[["width", "height", "prey"]].to_numpy().tolist() == [[3, 2, 42]] * 2
    assert runs["rates"][0].tolist() == rates.ravel().tolist()
    assert starts(LATTICE, {"predation": rates}, **settings)["seed"][0] == runs["seed"][0]


SOBOL = {"method": "sobol", "points": 4}
SPAN = {"from": 0, "to": 1}


@pytest.mark.parametrize(
    ("parameters", "settings", "message"),
    [
        ({"predaton": 0.5}, {}, "Did you mean 'predation'"),
        ({"predation": [0.5, 2]}, {}, "predation must be a number from 0 to 1"),
        ({"predation": []}, {}, "empty list"),
        ({"predation": [[0.1, 0.2]]}, {}, "2-D NumPy array"),
        ({"predation": [0.1, 0.1]}, {}, "repeats predation = 0.1"),
        ({"site_capacity": [9, 1]}, {}, "site_capacity = 1: The start puts"),
        ({"seed": [1, 2]}, {}, "seed is not a parameter"),
        ({"predation": SPAN}, {}, "lacks a count"),
        ({"predation": SPAN | {"step": 0.1}}, {}, "Unknown key"),
        ({"predation": SPAN | {"count": 3, "scale": "log"}}, {}, "above 0"),
        ({"initial": SPAN | {"count": 3}}, {}, "cannot take a range"),
        ({"predation": SPAN | {"count": 10**12}}, {}, "100,000"),
        ({"site_capacity": range(10**12)}, {}, "limit of 100,000"),
        ({"width": range(1, 999), "height": range(1, 999)}, {}, "996,004 points, past the limit"),
        ({"predation": [0, 1]}, {"replicates": 600_000}, "limit of 1,000,000 runs"),
        ({}, {"design": SOBOL}, "nothing to sample"),
        ({"predation": SPAN}, {"design": SOBOL | {"method": "sobel"}}, "Did you mean 'sobol'"),
        ({}, {"design": []}, "no rows"),
        ({}, {"design": 3}, "design must be"),
        ({}, {"design": [{}, {"width": 0}]}, "row 2 of the design: width must"),
        ({"width": [4, 5]}, {"design": [{"width": 3}]}, "varied in parameters too"),
        ({}, {"replicates": 0}, "replicates must"),
        ({}, {"steps": -1}, "steps must"),
        ({}, {"every": 0}, "every must"),
        ({}, {"seed": -1}, "seed must"),
        ({}, {"preset": "fig9"}, "Unknown preset"),
        ({}, {"workers": -1}, "workers must"),
        ({}, {"workers": 2, "scheduler": object()}, "workers or scheduler"),
        ({}, {"fields": {"prey": np.ones((2, 2))}}, "is 2 × 2 sites, but the grid is 6 × 4"),
        ({}, {"fields": {"prey": np.full((6, 4), 0.5)}}, "whole numbers"),
        ({}, {"fields": {"pray": np.ones((6, 4))}}, "Did you mean 'prey'"),
        ({}, {"snapshots": ["pray"]}, "Did you mean 'prey'"),
        ({}, {"snapshots": {"at": [5]}}, "from 0 to 4"),
        ({}, {"measurements": ["shap"]}, "Did you mean 'shape'"),
        ({}, {"measurements": {"prey": len}}, "collects 'prey' already"),
        ({}, {"measurements": {"seed": len}}, "column 'seed' already"),
        ({}, {"measurements": {"x": 3}}, "must be a function"),
    ],
)
def test_bad_settings_are_refused_before_any_work(tmp_path, parameters, settings, message):
    with pytest.raises(InputError, match=message):
        quick(LATTICE, TINY | parameters, out=tmp_path / "out", **settings)
    assert not (tmp_path / "out").exists()
