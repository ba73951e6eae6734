"""Designs from pandas, NumPy, R and SALib."""

import numpy as np
import pandas as pd
import pytest

from mesa_predprey import InputError, read_results, sweep
from tests.experiments.sweeps.toys import TINY, table

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

DESIGN = pd.DataFrame({"predation": [0.25, 0.75], "immobile_prey": [True, False]})


@pytest.fixture
def run(tmp_path):
    def results(design, out="out", parameters=TINY, **settings):
        if isinstance(design, str):
            (tmp_path / "runs.txt").write_text(design)
            design = tmp_path / "runs.txt"
        settings |= {"design": design, "steps": 0, "seed": 1, "out": tmp_path / out}
        return table("disordered-lattice", parameters, **settings)

    return results


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        (DESIGN.to_string(), None),
        (DESIGN.reset_index().to_csv(), None),
        (DESIGN.set_axis([3, 8]).to_csv(), ["3", "8"]),
        (DESIGN.set_axis(["wood", "moor"]).to_csv(sep=";"), ["wood", "moor"]),
        (DESIGN.set_axis([3, 8]).assign(label=["a", "b"]).to_csv(), ["a", "b"]),
        ('"predation" "immobile_prey"\n"7" 0.25 TRUE\n"2" 0.75 FALSE\n', ["7", "2"]),
        ("# predation immobile_prey\n2.5e-01 1.0e+00\n7.5e-01 0.0e+00\n# the end\n", None),
        ("# predation immobile_prey\n0.25,1\n0.75,0\n", None),
        ("# predation,immobile_prey\n0.25 1\n0.75 0\n", None),
    ],
)
def test_row_names_and_numpys_header_are_read(run, content, labels):
    results = run(content.replace("\r", ""))
    assert results[list(DESIGN)].equals(DESIGN)
    assert (results["label"].tolist() if "label" in results else None) == labels


def test_a_design_may_be_a_workbook(run, tmp_path):
    DESIGN.to_excel(tmp_path / "runs.xlsx")
    assert run(tmp_path / "runs.xlsx")[list(DESIGN)].equals(DESIGN)


def test_a_column_that_may_have_lost_its_heading_draws_a_warning(run):
    with pytest.warns(UserWarning, match="column 1: the numbers were taken for the names"):
        run(",predation\n0.3,0.25\n0.6,0.75\n")
    with pytest.warns(UserWarning, match="predation is in the design's index"):
        run(DESIGN.set_index("predation"), "other")


def test_a_row_of_totals_draws_a_warning(run):
    with pytest.warns(UserWarning, match="line 4: the row 'Total' was read as a point"):
        run("label,predation\nwood,0.25\nmoor,0.5\nTotal,0.75\n")


def test_a_flag_may_be_0_or_1(run):
    assert run(DESIGN.astype(float))[list(DESIGN)].equals(DESIGN)
    with pytest.raises(InputError, match="true or false, not 2"):
        run([{"immobile_prey": 2}])


def test_a_bare_array_is_told_to_name_its_columns(run):
    with pytest.raises(InputError, match="columns=names"):
        run(np.eye(2))


def test_each_repeated_row_has_its_own_result_in_order(run):
    rates = [0.2, 0.4, 0.4, 0.2, 0.4]
    results = run(pd.DataFrame({"predation": rates}), replicates=2)
    assert results["point"].tolist() == [0, 1, 2, 3, 4] * 2
    assert results["predation"].tolist() == rates * 2
    assert results["seed"].is_unique
    without = run(pd.DataFrame({"predation": rates[:2]}), "without", replicates=2)
    assert without["seed"].tolist() == results.query("point < 2")["seed"].tolist()


def test_a_design_with_repeats_resumes_and_grows(tmp_path):
    def computed(count):
        design = [{"predation": 0.4}] * count
        settings = {"steps": 0, "out": tmp_path / "out", "workers": 0, "progress": False}
        return sweep("disordered-lattice", TINY, design=design, **settings).computed

    assert [computed(2), computed(2), computed(3)] == [2, 0, 1]
    assert read_results(tmp_path / "out")["point"].tolist() == [0, 1, 2]


def test_listed_values_vary_within_each_row(run):
    results = run([{"predation": 0.4}] * 2, parameters=TINY | {"prey_birth": [0.1, 0.3]})
    assert results["prey_birth"].tolist() == [0.1, 0.3, 0.1, 0.3]
    assert results["seed"].is_unique
