"""Observations over time, as people and programs save them."""

import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mesa_predprey import InputError
from mesa_predprey.files.tabular.series import read_series

TIMES = [1900, 1901, 1902.5]
VALUES = [[30.5, 4], [1247.25, np.nan], [70, 9.75]]
CLEAN = "Year,Lynx,Hare\n1900,4,30.5\n1901,,1247.25\n1902.5,9.75,70\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (path := tmp_path / "counts.csv").write_bytes(text.encode(encoding))
        return read_series(path, "Year", ["Hare", "Lynx"])

    return read


def assert_clean(series):
    np.testing.assert_array_equal(series.times, TIMES)
    np.testing.assert_array_equal(series.values, VALUES)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace(",,", ",NA,"),
        CLEAN.replace(",,", ",#N/A,"),
        CLEAN.replace(",", ";").replace(".", ",").replace("1247", "1.247"),
        CLEAN.replace(",,", ",-,").replace(",", "   "),
        CLEAN.replace("Year,Lynx,Hare", " YEAR , lynx , hare "),
        "Lynx and Hare, by Year\n\n" + CLEAN + "\nSource: the ledgers\n",
        CLEAN.replace("Hare\n", "Hare\n(AD),thousands,thousands\n") + "Total,13.75,1347.75\n",
        '"Year" "Lynx" "Hare"\n"1" 1900 4 30.5\n"2" 1901 NA 1247.25\n"3" 1902.5 9.75 70\n',
        ",Site,Year,Hare,Lynx\n0,a,1900,30.5,4\n1,b,1901,1247.25\n2,c,1902.5,70,9.75\n",
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(read, text):
    assert_clean(read(text))
    assert_clean(read(text.replace("\n", "\r\n"), "utf-16"))


def test_a_dataframe_and_a_workbook_read_alike(tmp_path):
    frame = pd.DataFrame(VALUES, columns=["Hare", "Lynx"]).assign(Year=TIMES, notes="text")
    for each in (frame, frame.set_index("Year"), frame.convert_dtypes(), frame.astype(str)):
        assert_clean(read_series(each, "Year", ["Hare", "Lynx"]))
    book = openpyxl.Workbook()
    for row in [["When", "Hare"], [datetime.date(1970, 1, 3), 5], [datetime.date(1970, 2, 1), 6]]:
        book.active.append(row)
    book.save(tmp_path / "counts.xlsx")
    assert read_series(tmp_path / "counts.xlsx", "When", ["Hare"]).times.tolist() == [2, 31]


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.floats(-1e99, 1e99).filter(lambda x: not -1e5 < x < -98), min_size=1))
def test_a_dataframes_numbers_arrive_exactly(values):
    frame = pd.DataFrame({"t": range(len(values)), "x": values})
    assert read_series(frame, "t", ["x"]).values[:, 0].tolist() == values


@pytest.mark.parametrize(
    "dates",
    [
        ["1970-01-03", "1970-02-14"],
        ["3.1.1970", "14.02.1970"],
        ["03/01/1970", "14/02/1970"],
        ["1/3/1970 12:00 AM", "2/14/1970 12:00 AM"],
        ["3 Jan 1970", "February 14, 1970"],
        ["1970-01-03T01:00:00+01:00", "1970-02-14T00:00Z"],
        pd.to_datetime(["1970-01-03", "1970-02-14"]),
        pd.PeriodIndex(["1970-01-03", "1970-02-14"], freq="D"),
    ],
)
def test_dates_become_days(dates):
    series = read_series(pd.DataFrame({"When": dates, "x": 1}), "When", ["x"])
    assert series.is_dated
    assert series.times.tolist() == [2, 44]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("Hare", "Hares"), "line 1: Unknown column 'Hare'. Did you mean 'Hares'"),
        (CLEAN.replace("Hare", "Hare,hare ,Hare"), "'Hare' comes twice"),
        (CLEAN.replace("1902.5", "1899"), "line 4: the time 1899 comes after 1901. Sort"),
        (CLEAN.replace("1902.5", "1901"), "line 4: the time 1901 is doubled: line 3"),
        (CLEAN.replace("1902.5", "1900.0"), "line 4: the time 1900.0 is doubled: line 2"),
        (CLEAN.replace("1901", ""), "line 3, column Year: the time is missing"),
        (CLEAN.replace("1901", "19O1"), "line 3, column Year: '19O1' is not a number"),
        (CLEAN.replace("70", "<5"), "line 4, column Hare: '<5' is not a number"),
        (CLEAN.replace("70", "1e999"), "'1e999' is too large"),
        (CLEAN.replace(",", " "), "line 3: a cell is missing, and spaces do not show which"),
        (CLEAN.partition("\n")[2], "line 1: the header is missing"),
        ("Year,Lynx,Hare\n1900,,3\n", "column Lynx: there is no number in it"),
        ("Year,Lynx,Hare\n", "no rows under its header. Add one for each time"),
        ("Year,Lynx,Hare\n01/02/2024,1,1\n01/03/2024,1,1\n", "may begin with the day or the month"),
        ("Year,Lynx,Hare\n20240131,1,1\n20240201,1,1\n", "'20240131' may be a date or a number"),
        ("Year,Lynx,Hare\n202312,1,1\n202401,1,1\n", "line 2, column Year: '202312' may be a date"),
        ("Year,Lynx,Hare\n2001-02,1,1\n2002-03,1,1\n", "a season.*one year, such as 2001"),
        ("Year,Lynx,Hare\n1999/2000,1,1\n2000/01,1,1\n", "seems to name a season"),
        ("Year,Lynx,Hare\nJan,1,1\nFeb,1,1\n", "'Jan' is not a number or a date. Write dates"),
        ("Year,Lynx,Hare\n31.01.24,1,1\n", "does not tell its century"),
        ("Year,Lynx,Hare\n2023-02-29,1,1\n", "is not in the calendar"),
        ("Year,Lynx,Hare\n2023-02-28,1,1\n2024,1,1\n", "line 3, column Year: '2024' is not a date"),
    ],
)
def test_a_fault_is_named_with_its_place(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_code_for_a_gap_draws_a_warning(read):
    with pytest.warns(UserWarning, match="line 3, column Lynx: -999 was read as a value"):
        read(CLEAN.replace(",,", ",-999,"))


def test_times_that_only_resemble_dates_or_seasons_are_read():
    for times, steps in ([200_001, 200_013], [12]), (["2001-02", "2001-03"], [28]):
        series = read_series(pd.DataFrame({"t": times, "x": 1}), "t", ["x"])
        assert np.diff(series.times).tolist() == steps


@pytest.mark.parametrize("index", [range(3, 5), [3, 4]])
def test_an_index_with_no_name_is_called_index(index):
    frame = pd.DataFrame({"x": 1}, index)
    assert read_series(frame, "index", ["x"]).times.tolist() == [3, 4]
    assert read_series(frame.assign(index=[7, 8]), "index", ["x"]).times.tolist() == [7, 8]
