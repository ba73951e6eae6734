"""Every line and cell of a table is a value, is accounted for, or draws a word."""

import csv
import logging
import warnings

import numpy as np
import pandas as pd
import pytest

from mesa_predprey import InputError

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

GRID = [[6, 0, 11, 2], [0, 30, 5, 8], [3, 1, 14, 7]]
FRAME = pd.DataFrame(GRID)
PLAIN = FRAME.to_csv(header=False, index=False, lineterminator="\n")
POINTS = pd.DataFrame(
    [(500 + 10 * x, 70 - 10 * row, v) for row, line in enumerate(GRID) for x, v in enumerate(line)],
    columns=["x", "y", "prey"],
)
ESRI = "NCOLS 4\nNROWS 3\nxllcenter 0.5\nyllcenter 0.5\ncellsize 1\nNODATA_value {}\n"
SPACED = PLAIN.replace(",", " ")
AS_R = {"sep": " ", "index_label": False, "quoting": csv.QUOTE_NONNUMERIC}


def named(rows, columns=("oak", "ash", "elm", "fir")):
    return pd.DataFrame(GRID, rows, list(columns))


@pytest.mark.parametrize(
    "content",
    [
        FRAME.to_string(),
        FRAME.to_csv(index_label="id"),
        FRAME.reset_index().to_csv(),
        FRAME.set_axis([7, 2, 40]).to_csv(),
        named([7, 2, 40]).to_csv(),
        named([7, 2, 40]).to_string(),
        named(["1", "2", "3"]).to_csv(**AS_R),
        named(["9", "4", "20"]).to_csv(**AS_R),
        named(["9", "4", "20"]).to_csv(**AS_R, header=False),
        named(["top", "NA", "low field"]).to_csv(sep=";"),
        named(["top", "mid", "low"]).to_csv(header=False),
        named(pd.MultiIndex.from_tuples([("a", 0), ("a", 1), ("b", 0)])).to_csv(),
        FRAME.set_axis(pd.MultiIndex.from_product([["a", "b"], [0, 1]]), axis=1).to_csv(),
        "Prey in the wood\n" + SPACED,
        "Mask of the wood\n" + SPACED,
        "Mask\n## 2024 12\n" + SPACED,
        "col 1 col 2 col 3 col 4\n" + SPACED,
        "  Prey map\n" + SPACED,
        "Survey,-,,\noak,ash,elm,fir\n" + PLAIN,
        POINTS.assign(Remarks="dry").to_csv(),
        "##########\n#NOTE\n" + PLAIN,
        POINTS.to_csv(),
        POINTS.to_csv(**AS_R),
        POINTS.sample(frac=1, random_state=1)[["prey", "y", "x"]].to_csv(index=False),
        POINTS.assign(x=POINTS.x / 1200).rename(columns={"x": "Lon", "y": "Lat"}).round(5).to_csv(),
        POINTS.assign(y=-POINTS.y).rename(columns={"x": "col", "y": "row"}).to_csv(),
        "# x y value\n" + POINTS.to_csv(header=False, index=False),
        POINTS.pivot(index="y", columns="x", values="prey").to_csv(),
        POINTS.pivot(index="x", columns="y", values="prey").to_csv(),
        POINTS.pivot(index="x", columns="y", values="prey").to_string(),
        POINTS.pivot(index="y", columns="x").to_csv(),
        ESRI.format(-9999) + SPACED,
        ESRI.format("nan") + "6 0 11 2 0\n30 5 8 3 1\n14 7\n",
        "north: 3\nsouth: 0\neast: 4\nwest: 0\nrows: 3\ncols: 4\n" + SPACED,
    ],
)
def test_a_layout_that_is_certain_is_read_without_a_word(drawn, content):
    assert drawn(content) == GRID


@pytest.mark.parametrize(
    ("content", "warning", "option"),
    [
        (FRAME.to_csv(header=False), "column 1: 0, 1, 2 .* may be row names", "index"),
        (FRAME.set_axis([5, 15, 25]).to_csv(header=False), "may be row names", "index"),
        (FRAME.to_csv(index=False), "line 1: .* values or column numbers", "header"),
    ],
)
def test_numbers_that_may_be_headings_stay_sites_until_settled(drawn, content, warning, option):
    everything = [[float(cell) for cell in line.split(",")] for line in content.split()]
    with pytest.warns(UserWarning, match=f"{warning}.*{option}=true"):
        assert drawn(content) == everything
    assert drawn(content, **{option: False}) == everything
    assert drawn(content, **{option: True}) == GRID


def test_column_numbers_over_decimals_are_taken_for_a_header(drawn):
    with pytest.warns(UserWarning, match="were skipped"):
        assert drawn("0,1,2\n0.5,0.25,0.5\n") == [[0.5, 0.25, 0.5]]


@pytest.mark.parametrize("title", ["Plot1", "Prey 2024", "Mask"])
def test_a_title_over_two_columns_is_no_header(drawn, title):
    assert drawn(f"{title}\n0.5,0.25\n0.1,0.75\n") == [[0.5, 0.25], [0.1, 0.75]]


def test_a_column_headed_site_may_be_sites(drawn):
    with pytest.warns(UserWarning, match="may be row names"):
        assert drawn("site,day,night,dusk\n" + PLAIN) == GRID


def test_a_gradient_is_no_index(drawn):
    slope = np.add.outer([0.125, 0.25, 0.375], [0, 0.25, 0.5])
    assert drawn(pd.DataFrame(slope).to_csv(header=False, index=False)) == slope.tolist()


def test_three_unnamed_columns_may_be_points(drawn):
    content = POINTS.to_csv(header=False, index=False)
    with pytest.warns(UserWarning, match="read as x, y and a value.*layout=grid"):
        assert drawn(content) == GRID
    assert drawn(content, layout="xyz") == drawn(content, "map.xyz") == GRID
    assert drawn(content, layout="grid") == POINTS.to_numpy().tolist()
    with pytest.warns(UserWarning, match="columns of sites"):
        assert drawn("x,y,z\n5,2,4\n5,2,9\n") == [[5, 2, 4], [5, 2, 9]]


@pytest.mark.parametrize(
    "mark",
    [
        "#DIV/0!",
        "#WERT!",
        "#NV",
        "#Н/Д",
        "Err:502",
        "NA",
        "--",
        "k.A.",
        "#Error",
        "#n/d",
        "#N/A N/A",
        "错误：502",
    ],
)
@pytest.mark.parametrize("row", range(3))
@pytest.mark.parametrize("count", [1, 4])
def test_an_error_in_any_row_is_refused_or_filled(drawn, mark, row, count):
    cells = FRAME.astype(object)
    cells.iloc[row, :count] = mark
    content = cells.to_csv(header=False, index=False)
    with pytest.raises(InputError, match=f"line {row + 1}, column 1: '{mark}'.*nodata=0"):
        drawn(content)
    assert drawn(content, nodata=9) == cells.mask(cells == mark, 9).to_numpy().tolist()


@pytest.mark.parametrize("word", ["lake", "keine Daten", "欠測", "<0.1", "#NICHT DA", "#gelöscht"])
@pytest.mark.parametrize("row", range(3))
@pytest.mark.parametrize("count", [2, 3, 4])
@pytest.mark.parametrize(("header", "index"), [(False, False), (True, False), (True, True)])
def test_a_row_that_is_masked_by_any_word_is_refused(read, word, row, count, header, index):
    cells = named(["top", "mid", "low"]).astype(object)
    cells.iloc[row, :count] = word
    with pytest.raises(InputError, match=f"line {row + 1 + header}, column {1 + index}: '{word}'"):
        read(cells.to_csv(header=header, index=index))


def test_a_repeated_word_is_a_header_if_the_user_says_so(drawn):
    assert drawn("hares,hares,hares,hares\n" + PLAIN, header=True) == GRID


@pytest.mark.parametrize(
    "headings",
    [
        "abcdefghijklmnopqrstuvwxy",
        ["X", "Y", "Z", "AA", "AB"],
        "xyzwv",
        [f"Unnamed: {i}" for i in range(4)],
        ["...1", "...2", "...3"],
        ["Mask"],
    ],
)
def test_headings_that_only_resemble_coordinates_or_names_are_over_sites(drawn, headings):
    grid = np.random.default_rng(1).integers(50, size=(4, len(headings)))
    content = pd.DataFrame(grid, columns=list(headings)).to_csv(index=False)
    with warnings.catch_warnings(action="ignore"):
        assert drawn(content) == grid.tolist()


@pytest.mark.parametrize("above", ["## 2024 0.5 12\n", "#Run 1 2 3\n"])
def test_a_comment_has_no_say_in_the_delimiter(drawn, above):
    assert drawn(above + "7,3\n5,9\n") == [[7, 3], [5, 9]]


def test_a_short_title_that_names_the_axes_is_no_header(drawn):
    assert drawn("x,y\n7.5,3,4\n5,9,2\n") == [[7.5, 3, 4], [5, 9, 2]]


@pytest.mark.parametrize("text", ["###", "#", "water", "inf", "x"])
def test_other_text_is_never_taken_for_nodata(read, text):
    with pytest.raises(InputError, match=f"line 1, column 1: '{text}' is not a number"):
        read(f"{text},{text},{text},0.5\n" + PLAIN, nodata=0)


@pytest.mark.parametrize(
    ("gap", "place"),
    [
        (np.s_[0], "line 1"),
        (np.s_[2], "line 3"),
        (np.s_[:, 0], "column 1"),
        (np.s_[:, 3], "column 4"),
    ],
)
def test_an_empty_margin_draws_a_warning_until_settled(drawn, gap, place):
    values = np.array(GRID) + 0.5
    values[gap] = np.nan
    frame = pd.DataFrame(values)
    content = frame.to_csv(header=False, index=False)
    trimmed = frame.dropna(how="all").dropna(how="all", axis=1).to_numpy().tolist()
    with pytest.warns(UserWarning, match=f"{place}: the cells are all empty"):
        assert drawn(content) == trimmed
    assert drawn(content, trim=True) == trimmed
    assert drawn(content, trim=False, nodata=0) == frame.fillna(0).to_numpy().tolist()
    with pytest.raises(InputError, match="the cell is empty"):
        drawn(content, trim=False)


def test_an_empty_row_between_others_is_named_or_filled(drawn):
    with pytest.warns(UserWarning, match="line 2: the cells are all empty"):
        assert drawn("5,2\n,\n3,4\n") == [[5, 2], [3, 4]]
    assert drawn("5,2\n,\n3,4\n", nodata=1) == [[5, 2], [1, 1], [3, 4]]
    assert drawn(",a,b\np,,\nq,,4\n", nodata=1) == [[1, 1], [1, 4]]


@pytest.mark.parametrize(
    ("declared", "written"),
    [("255", "255.0"), ("nan", "nan"), ("-inf", "-inf"), ("-3.4028235e+38", "-3.40282e+38")],
)
def test_nodata_is_refused_until_the_user_gives_it_a_value(drawn, declared, written):
    content = ESRI.format(declared) + SPACED.replace("30", written)
    with pytest.raises(InputError, match=r"line 8, column 2: .*nodata=0"):
        drawn(content, "map.asc")
    assert drawn(content, "map.asc", nodata=30) == GRID


def test_a_customary_nodata_that_is_not_declared_draws_a_warning(drawn):
    content = PLAIN.replace("30", "-9999")
    with pytest.warns(UserWarning, match=r"site \[1, 1\]: -9999 was kept"):
        assert drawn(content)[1][1] == -9999
    assert drawn(content, nodata=30) == GRID


def test_a_site_that_a_table_leaves_out_is_nodata(drawn):
    content = POINTS.query("prey != 30").to_csv()
    with pytest.raises(InputError, match="the site x = 510, y = 60 has no value"):
        drawn(content)
    assert drawn(content, nodata=30) == GRID


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (ESRI.format(-1) + SPACED[2:], {}, "12 values, but 11 follow"),
        (ESRI.format(-1) + "1 2 3\n" * 4, {}, "line 7: 3 values, but the header gives 4 columns"),
        (ESRI.format(-1) + SPACED, {"header": True}, "Leave out header"),
        (
            POINTS.iloc[[*range(12), 0]].to_csv(),
            {},
            "line 14: the site x = 500, y = 70 is on line 2",
        ),
        (POINTS.replace(530, 534).to_csv(), {}, "x are not evenly spaced"),
        (POINTS.assign(soil=1).to_csv(), {}, r"one column of values, not \['prey', 'soil'\]"),
        ("x,y,v\n0,0,1\n1,1,1\n9999,9999,1\n", {"nodata": 0}, "past the limit"),
        (PLAIN, {"layout": "xyz"}, "4 columns, not x, y and a value"),
        (PLAIN, {"layout": "long"}, "Unknown layout"),
        (PLAIN, {"header": 0}, "header must be true or false"),
        (PLAIN, {"nodata": np.nan}, "nodata must be a number"),
        (PLAIN, {"sheet": "prey"}, "Leave out sheet"),
    ],
)
def test_a_contradiction_is_refused(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (PLAIN + "Source: the spring survey\n", "line 4: .*'Source.* was skipped"),
        (PLAIN + "#9,9,9,9\n", "line 4: .*'#9' was skipped"),
        ("lake,lake,land,lake\n" + PLAIN, "line 1: 'lake', .* skipped as a header"),
        ("prey/ha," * 3 + "prey/ha\n" + PLAIN, "line 1: 'prey/ha', .* skipped as a header"),
        (SPACED + "# # 4 4\n", "line 4: .*'#' was skipped"),
    ],
)
def test_a_skipped_line_that_may_be_sites_is_named(drawn, content, warning):
    with pytest.warns(UserWarning, match=warning):
        assert drawn(content) == GRID


def test_the_log_has_the_size_and_all_that_was_skipped(read, caplog):
    with caplog.at_level(logging.INFO, "mesa_predprey.files"):
        read("Survey\n# spring\n" + FRAME.to_csv())
    assert caplog.messages[0].endswith(
        "4 × 3 sites (width × height); skipped titles (line 1), comments (line 2), "
        "the header (line 3), row names (column 1)."
    )
