"""Properties of the text readers, over whatever pandas and NumPy write and over damaged text."""

import contextlib
import csv
import io
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from mesa_predprey import DisorderedLatticeModel, InputError, read_field
from mesa_predprey.experiments.sweeps.planning.design_rows import file_rows

SEEDED = settings(max_examples=300, deadline=None, derandomize=True)

shapes = array_shapes(min_dims=2, max_dims=2, max_side=6)
grids = arrays(np.int64, shapes, elements=st.integers(-3, 2000)) | arrays(
    np.float64, shapes, elements=st.integers(-400, 20_000).map(lambda n: n / 16)
)
pandas_options = st.fixed_dictionaries(
    {
        "header": st.booleans(),
        "index": st.booleans(),
        "sep": st.sampled_from(",;\t| "),
        "decimal": st.sampled_from(".,"),
        "float_format": st.sampled_from([None, "%.4f", "%.10g", "%.9e"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC]),
        "index_label": st.sampled_from([None, False, "id"]),
        "lineterminator": st.sampled_from(["\n", "\r\n"]),
    }
)
numpy_options = st.fixed_dictionaries(
    {
        "fmt": st.sampled_from(["%.18e", "%.10g", "%12.4f", "%s"]),
        "delimiter": st.sampled_from([" ", ",", "\t", ";", ", "]),
        "header": st.sampled_from(["", "prey", "Prey in 2024\nby site"]),
        "footer": st.sampled_from(["", "end of part 1"]),
        "comments": st.sampled_from(["# ", "#", ""]),
    }
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("any") / "table.csv"


def assert_equal_or_told(path, text, grid):
    path.write_bytes(text.encode())
    with warnings.catch_warnings(action="error"), contextlib.suppress(InputError, UserWarning):
        assert read_field(path).T[::-1].tolist() == grid.tolist()


def framed(grid, named_rows, named_columns):
    rows = [f"plot {i}" for i in range(len(grid))] if named_rows else None
    return pd.DataFrame(grid, rows, list("abcdef")[: grid.shape[1]] if named_columns else None)


@SEEDED
@given(grids, st.booleans(), st.booleans(), pandas_options)
def test_what_pandas_writes_is_read_back_or_draws_a_word(path, grid, rows, columns, options):
    # One column of 12,5 is, byte for byte, two columns of whole numbers.
    assume(grid.shape[1] > 1 or options["decimal"] == ".")
    assert_equal_or_told(path, framed(grid, rows, columns).to_csv(**options), grid)


@SEEDED
@given(grids, numpy_options)
def test_what_numpy_writes_is_read_back_or_draws_a_word(path, grid, options):
    np.savetxt(text := io.StringIO(), grid, **options)
    assert_equal_or_told(path, text.getvalue(), grid)


@SEEDED
@given(grids, st.booleans(), st.booleans(), st.booleans(), st.booleans(), st.sampled_from(",;\t"))
def test_the_options_that_wrote_a_table_read_it_back(path, grid, rows, columns, header, index, sep):
    path.write_bytes(
        framed(grid, rows, columns).to_csv(header=header, index=index, sep=sep).encode()
    )
    with warnings.catch_warnings(action="error"):
        field = read_field(path, header=header, index=index, layout="grid")
    assert field.T[::-1].tolist() == grid.tolist()


PIECES = [
    *'012789,,;;\t\t  \n\n\n."#-e%|²٣',
    *("x", "y", "row", "id", "V1", "NA", "#N/A", "1e999", "0.5", "1,500", "nan", "9" * 400),
    *("ncols 2\n", "nrows 1\n", "NODATA_value ", "x,y,z\n", ",0,1\n", "y,0,1\n", "0,1,2\n"),
    *("predation", "width", "label", "immobile_prey", "# "),
]
options = st.fixed_dictionaries(
    {},
    optional=dict.fromkeys(["header", "index", "trim"], st.booleans())
    | {"nodata": st.just(0), "layout": st.sampled_from(["grid", "xyz"])},
)


def read_both_ways(path, text, **options):
    path.write_bytes(text.encode())
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        with contextlib.suppress(InputError):
            field = read_field(path, **options)
            assert field.ndim == 2
            assert field.size
            assert np.isfinite(field).all()
        with contextlib.suppress(InputError):
            assert file_rows(DisorderedLatticeModel, path)


@settings(SEEDED, max_examples=600)
@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join), options)
def test_any_text_is_read_or_is_an_input_error(path, text, options):
    read_both_ways(path, text, **options)


@pytest.mark.parametrize(
    "piece", ["1", "1 ", " ", ",", "#", "a:", '"', "a\n", ",\n", "# 1\n", "y\n", "nodata ", "1,\n"]
)
def test_a_long_run_of_one_thing_ends(path, piece):
    """A reader whose work grew as the square of this would pass the limit on a test's time."""
    run = piece * (60_000 // len(piece))
    read_both_ways(path, f"{run}\nwidth,label\n{run}!\n1,2\n", nodata=0)
