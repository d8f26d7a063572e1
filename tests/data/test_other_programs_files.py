"""What spreadsheets, Stata and Parquet hold beyond plain cells."""

import datetime as dt
import struct
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from helpers import close, command, fails, run, warned

NA = np.nan


def read(name, calendar="", options="", names="/ x"):
    return run(f"{calendar}\nopen data {name}\ndata({options}) {names}", None)


def workbook(kind, sheets, hidden=()):
    name = f"in.{kind}"
    if kind == "xlsx":
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            sheet.sheet_state = "hidden" if title in hidden else "visible"
            for row in rows:
                sheet.append(row)
    else:
        book, day = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd")
        for title, rows in sheets.items():
            sheet = book.add_sheet(title)
            sheet.visibility = int(title in hidden)
            for (i, j), cell in np.ndenumerate(np.array(rows, object)):
                if isinstance(cell, dt.date):
                    sheet.write(i, j, (cell - dt.date(1899, 12, 30)).days, day)
                elif str(cell).startswith("#"):
                    sheet.row(i).set_cell_error(j, cell.replace("#N/A", "#N/A!"))
                else:
                    sheet.write(i, j, cell)
    book.save(name)
    return name


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_error_cells_keep_their_rows(kind):
    rows = [["x", "y"], ["#N/A", "#N/A"], ["#DIV/0!", "#REF!"], [3, 30], ["#N/A", "#N/A"]]
    result = read(workbook(kind, {"one": rows}))
    close(result["x"], [NA, NA, 3, NA])
    assert warned(result) == 'text in X is read as NA: "#DIV/0!" in row 3'


def test_error_cells_as_libreoffice_saves_them():
    pd.DataFrame({"x": ["ERROR", 3]}).to_excel("plain.ods", index=False)
    error = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    with zipfile.ZipFile("plain.ods") as old, zipfile.ZipFile("in.ods", "w") as new:
        for name in old.namelist():
            text = old.read(name).decode().replace(">ERROR<", ">#N/A<")
            before = 'office:value-type="string" office:string-value="ERROR"'
            assert (before in text) == (name == "content.xml")
            new.writestr(name, text.replace(before, error))
    close(read("in.ods")["x"], [NA, 3])


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_a_hidden_sheet_is_the_last_resort(kind):
    sheets = {"old": [["x", "z"], [1, 5]], "new": [["x", "y"], [101, 0]]}
    name = workbook(kind, sheets, hidden=["old"])
    assert (read(name)["x"][1], warned(read(name))) == (101, "")
    assert 'hidden sheet "old"' in warned(read(name, names="/ z"))
    assert read(name, options='sheet="old"')["x"][1] == 1


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_dates_before_1900(kind):
    rows = [["date", "x"], *([dt.date(year, 1, 1), year] for year in range(1897, 1903))]
    result = read(workbook(kind, {"one": rows}), "cal(a) 1897:1")
    assert [(date.year, value) for date, value in result["x"].items()] == [
        (y, y) for _, y in rows[1:]
    ]


@pytest.mark.parametrize("version", [2, 3, 4])
def test_early_xls(version):
    """Records as in OpenOffice's description of the Excel file format."""

    def record(code, body):
        return struct.pack("<HH", code, len(body)) + body

    code = {2: 0x009, 3: 0x209, 4: 0x409}[version]
    content = record(code, struct.pack("<HH", 0, 0x10) + b"\0\0" * (version > 2))
    for row, value in enumerate([1.5, 2.5]):
        style = b"\0" * (3 if version == 2 else 2)
        cell = struct.pack("<HH", row, 0) + style + struct.pack("<d", value)
        content += record(3 if version == 2 else 0x203, cell)
    Path("in.xls").write_bytes(content + record(0x0A, b""))
    close(read("in.xls", options="format=xls,org=columns,nolabels")["x"], [1.5, 2.5])


def stata(format, days, **settings):
    frame = pd.DataFrame({"when": pd.to_datetime(days), "x": np.arange(len(days)) + 1.0})
    frame.to_stata("in.dta", write_index=False, convert_dates={"when": format}, **settings)
    return "in.dta"


@pytest.mark.parametrize(
    ("format", "calendar", "days", "entries"),
    [
        ("ty", "cal(a) 2014:1", ["2015-01-01", "2018-01-01"], [2, 5]),
        ("th", "cal(ppy=2) 2015:1", ["2015-07-01", "2016-07-01"], [2, 4]),
        ("tq", "cal(q) 1959:1", ["1959-10-01", "1960-10-01"], [4, 8]),
        ("tm", "cal(m) 1960:1", ["1960-02-01", "1960-03-01"], [2, 3]),
        ("td", "cal(7) 1960:1:1", ["1960-01-02", "1960-01-03"], [2, 3]),
        ("tc", "cal(7) 2020:1:1", ["2020-01-04", "2020-01-05"], [4, 5]),
        ("tw", "cal(ppy=52) 2018:1", ["2018-12-24", "2019-01-01"], [52, 53]),
    ],
)
def test_statas_time_formats(format, calendar, days, entries):
    stata(format, days)
    result = run(f"{calendar}\nopen data in.dta\ndata / x\nset at = %if(%valid(x),t,%na)", None)
    assert (list(result["at"].dropna()), warned(result)) == (entries, "")


def test_a_stata_year_is_a_series_and_its_weeks_fit_no_weekly_calendar():
    close(read(stata("ty", ["2015-01-01", "2016-01-01"]), names="/ when")["when"], [2015, 2016])
    weeks = stata("tw", ["2018-12-17", "2018-12-24", "2019-01-01", "2019-01-08"])
    result = read(weeks, "cal(w) 2018:12:17")
    close(result["x"], [1, 2, 3, 4])
    assert "numbered weeks" in warned(result)


def test_an_old_stata_file_with_any_padding():
    content = bytearray(Path(stata("ty", ["2015-01-01", "2016-01-01"], version=114)).read_bytes())
    content[3] = 0x5A
    Path("in.dta").write_bytes(content)
    close(read("in.dta", options="format=dta")["x"], [1, 2])


@pytest.mark.parametrize(
    ("calendar", "first"),
    [
        ("cal(a) 1950:1", "1950-01-01"),
        ("cal(q) 1999:4", "1999-10-01"),
        ("cal(m) 2000:2", "2000-02-01"),
        ("cal(w) 2020:1:3", "2020-01-03"),
        ("cal(d) 2020:2:27", "2020-02-27"),
    ],
)
def test_a_written_stata_file_is_read_by_pandas_and_by_us(calendar, first):
    result = run(
        f'{calendar}\nlabels x\n# "Real GDP"\nopen copy out.dta\ncopy(format=dta,dates) / ygap x'
    )
    frame = pd.read_stata("out.dta")
    assert (list(frame), frame.date[0]) == (["date", "ygap", "real_gdp"], pd.Timestamp(first))
    close(frame.ygap, result["ygap"], 0)
    back = read("out.dta", calendar, names="/ ygap")
    close(back["ygap"], result["ygap"], 0)
    assert not back.warnings


def test_what_stata_cannot_hold_is_refused_and_convert_writes_it():
    assert "cannot hold" in fails("set y = 1e308\nopen copy f\ncopy(format=dta) / y").message
    Path("in.csv").write_text("date,x\n2019Q4,1.5\n2020Q1,\n")
    command("convert", "in.csv", "out.dta")
    assert (
        command("list", "out.dta").stdout.split()[6:] == "X Quarterly 2019:04 2020:01 2 1".split()
    )


@pytest.mark.parametrize(
    "index",
    [
        pd.Index([2018, 2019], name="year"),
        pd.RangeIndex(2018, 2020),
        pd.Index([2023, 2018]),
        pd.period_range("2018", periods=2, freq="Y"),
        pd.DatetimeIndex(["2018-01-01", "2019-01-01"], tz="Asia/Tokyo"),
        pd.Index([dt.date(2018, 12, 31), dt.date(2019, 12, 31)], name="when"),
        pd.MultiIndex.from_product([["a"], [2018, 2019]], names=["firm", "year"]),
    ],
)
def test_a_parquet_index_dates_the_rows(index):
    pd.DataFrame({"x": [1.5, 2.5]}, index).to_parquet("in.parquet")
    assert read("in.parquet", "cal(a) 2015:1")["x"].dropna().index[0].year == 2018


def test_a_parquet_index_of_row_numbers_is_left_out():
    pd.DataFrame({"x": [1.5, 2.5]}, [1500, 1777]).to_parquet("in.parquet")
    result = read("in.parquet", "cal(a) 2015:1", names="")
    assert (list(result.workspace), result["x"].index[0].year, warned(result)) == (["x"], 2015, "")


@pytest.mark.parametrize("format", ["parquet", "dta", "csv"])
def test_a_series_named_date_is_written_beside_the_dates(format):
    Path("in.csv").write_text("date,x\n200103,1\n200104,2\n")
    run(f"cal(m) 2001:1\nopen data in.csv\ndata\nopen copy out\ncopy(format={format},dates)", None)
    result = read("out", "cal(m) 2001:1")
    assert (str(result["x"].first_valid_index()), warned(result)) == ("2001-03", "")


def test_a_formula_that_was_never_calculated():
    result = read(workbook("xlsx", {"one": [["x"], ["=1+1"], [3]]}))
    close(result["x"], [NA, 3])
    assert "#UNCALCULATED!" in warned(result)
