"""Tables laid out as statistical agencies publish them. The figures are made up."""

import gzip
import io
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import close, command, run, warned

import ratslite

NA = np.nan


def read(content, calendar="cal(a) 2017:1", options="", names="/ x"):
    Path("in.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return run(f"{calendar}\nopen data in.csv\ndata({options}) {names}", None)


def refused(*arguments, **settings):
    with pytest.raises(ratslite.DataError) as caught:
        read(*arguments, **settings)
    return str(caught.value)


def dated(result, name="x"):
    return {str(date): value for date, value in result[name].dropna().items()}


def table(heading, dates, delimiter=";"):
    rows = (f"{date}{delimiter}{value}.5\n" for value, date in enumerate(dates.split("|"), 1))
    return f"{heading}{delimiter}x\n{''.join(rows)}"


YEARS = {"2018": 1.5, "2019": 2.5, "2020": 3.5}
MONTHS = {"2018-11": 1.5, "2018-12": 2.5, "2019-01": 3.5}
QUARTERS = {"2018Q3": 1.5, "2018Q4": 2.5, "2019Q1": 3.5}

ACROSS = {
    "plain": "Country,2018,2019,2020\nx,1.5,2.5,3.5\nz,4,5,6\n",
    "one series, no corner": ",2018,2019,2020\nx,1.5,2.5,3.5\n",
    "blanks, short header": "2018 2019 2020\nz 4 5 6\nx 1.5 2.5 3.5\nw 1 1 1\n",
    "eurostat, newest first": "unit,geo\\time\t2020 \t2019 \t2018 \nA,B\t: \t1 \t2 \nx\t3.5 \t2.5 \t1.5 \n",
    "world bank": '"Data Source","Indicators",\n\n"Last Updated Date","2024-06-28",\n\n'
    '"Country Name","Country Code","Indicator Name","Indicator Code","2017","2018","2019","2020",\n'
    '"North","NOR","Growth","G","","","","",\n"North","NOR","Prices, all","X","","1.5","2.5","3.5",\n',
    "databank": "Series Name,Code,2018 [YR2018],2019 [YR2019],2020 [YR2020]\nx,A.B,1.5,2.5,3.5\n"
    "z,A.C,..,..,..\n,,,,\nData from database: Indicators,,,,\nLast Updated: 06/28/2024,,,,\n",
    "flag columns and a total": "TIME,2018,,2019,,2020,,Total\nx,1.5,b,2.5,,3.5,p,7.5\n",
    "headings over the years": ",Actual,Actual,Actual,Plan\n,2018,2019,2020,2021\nx,1.5,2.5,3.5,\n",
    "a second table": "GDP,2018,2019,2020\nx,1.5,2.5,3.5\n\nPrices,2015,2016,2017\nx,7,8,9\n",
}


@pytest.mark.parametrize("name", ACROSS)
@pytest.mark.parametrize("options", ["", "org=rows"])
def test_years_across_the_top(name, options):
    assert dated(read(ACROSS[name], options=options)) == YEARS


def test_the_names_come_from_the_column_that_tells_the_rows_apart():
    assert list(read(ACROSS["world bank"], names="").workspace) == ["growth", "prices_all"]


def test_an_observation_that_holds_years_is_no_header():
    result = read("name,start,x\nAnn,2018,2019\nBob,1990,1999\n", "")
    close(result["x"], [2019, 1999])


@pytest.mark.parametrize(
    "heading", ["Année", "Jahr", "Año", "Rok", "Vuosi", "年份", "Год", "Período", "Whatever", ""]
)
@pytest.mark.parametrize("order", [1, -1])
def test_years_under_any_heading(heading, order):
    header, *lines = table(heading, "2018|2019|2020").splitlines(keepends=True)
    assert dated(read(header + "".join(lines[::order]))) == YEARS


@pytest.mark.parametrize(
    "dates",
    [
        "2018p|2019r|2020",
        "2018|2019 (p)|2020*",
        "2018|2019¹|2020 [e]",
        "2018 (1)|2019|2020 p",
        "2018/19|2019/20|2020/21",
        "2018-2019|2019-2020|2020-2021",
        "2018年|2019年|2020年",
        "FY2018|FY2019|FY2020",
    ],
)
@pytest.mark.parametrize("heading", ["Year", "Date", "Whatever"])
def test_flagged_years(heading, dates):
    assert dated(read(table(heading, dates))) == YEARS


def test_financial_years_are_not_months():
    result = read(table("Year", "2001-02|2002-03|2003-04"), "cal(a) 2000:1")
    assert dated(result) == {"2001": 1.5, "2002": 2.5, "2003": 3.5}
    assert "are placed at their first, 2001" in warned(result)


@pytest.mark.parametrize(
    ("heading", "dates"),
    [
        ("ym", "201811|201812|201901"),
        ("Monat", "201811|201812|201901"),
        ("caldt", "20181130|20181231|20190131"),
        ("Data", "2018 NOV|2018 DEC|2019 JAN (p)"),
        ("时间", "2018年11月|2018年12月|2019年1月"),
        ("Year;Month", "2018;November|2018;December|2019;January"),
        ("Année;Mois", "2018;novembre|2018;décembre|2019;janvier"),
        ("Jahr;", "2018;Nov|;Dez|2019;Jan"),
        ("Year;Period", "2018;M11|2018;M12|2019;M01"),
        ("yy;mm", "2018;11|2018;12|2019;1"),
        ("Month;Year", "Nov;2018|Dec;2018|Jan;2019"),
    ],
)
def test_months(heading, dates):
    result = read(table(heading, dates), "cal(m) 2018:1")
    assert (dated(result), warned(result)) == (MONTHS, "")


@pytest.mark.parametrize(
    ("heading", "dates"),
    [
        ("Periodo", "III trimestre 2018|IV trimestre 2018|I trimestre 2019"),
        ("Période", "3e trimestre 2018|4e trimestre 2018|1er trimestre 2019"),
        ("When", "2018 Q3|2018 Q4r|2019 Q1 (p)"),
        ("Time;q", "2018;Q3|2018;Q4|2019;Q1"),
        ("Year;q", "2018;III|;IV|2019;I"),
        ("t", "2018.3|2018.4|2019.1"),
    ],
)
def test_quarters(heading, dates):
    assert dated(read(table(heading, dates), "cal(q) 2018:1")) == QUARTERS


def test_year_month_and_day():
    result = read(table("year;month;day", "2021;1;28|2021;1;29|2021;2;2"), "cal(d) 2021:1:27")
    close(result["x"], [1.5, 2.5, NA, 3.5])


@pytest.mark.parametrize(
    ("heading", "dates", "reason"),
    [
        ("when", "Spring 2018|Summer 2018|Autumn 2018", "WHEN looks like dates"),
        ("Year", "2019|2019|2019", "is a duplicate of the date in line 2"),
        ("Year", "88|89|90", '"88" is not a date'),
        ("Year", "2018|2O19|2020", 'line 3: "2O19" is not a date'),
        ("Month", "Mar|Apr|May", "MONTH looks like dates"),
        ("Quarter", "3|4|1", "QUARTER has entries"),
        ("Date", "8803|8804|8901", "are not whole dates"),
        ("n;k", "7;2018|5;2019|9;2020", "K looks like dates"),
        ("k", "2018|2019|2020", "the calendar is not annual"),
        ("Year;Quarter", "2018;3|2018;5|2019;1", 'line 3: "5" is not one of a year\'s 4'),
    ],
)
def test_what_looks_like_dates_and_is_not_used_is_reported(heading, dates, reason):
    result = read(table(heading, dates), "cal(q) 2018:1")
    assert dated(result) == {"2018Q1": 1.5, "2018Q2": 2.5, "2018Q3": 3.5}
    assert reason in warned(result)
    assert "read in order" in warned(result)


@pytest.mark.parametrize(
    ("heading", "dates"),
    [
        ("obs", "1|2|3"),
        ("Year", "2018|2018|2018"),
        ("Quarter", "1|2|3"),
        ("price", "1990|2040|2011"),
        ("price", "1990.37|1991.02|1995.88"),
    ],
)
def test_what_agrees_with_the_calendar_or_is_no_date_is_not(heading, dates):
    result = read(table(heading, dates), "cal(q) 2018:1")
    assert (dated(result)["2018Q1"], warned(result)) == (1.5, "")


def test_a_panels_dates_are_checked():
    calendar = "cal(panelobs=2,a) 2018:1"
    assert not read(table("year", "2018|2019|2018|2019"), calendar).warnings
    unbalanced = read(table("year", "2018|2019|2019|2018"), calendar)
    assert 'line 4: "2019" goes to entry 2//2018:01' in warned(unbalanced)


INSEE = (
    '"Libellé";"x";"Codes"\n"idBank";"000123456";""\n"Dernière mise à jour";"17/05/2024 07:30";""\n'
    '"Période";"";""\n"{}";"3.5";"A"\n"{}";"2.5";"A"\n"{}";"1.5";"A"\n'
)


@pytest.mark.parametrize("names", ["", "/ x"])
def test_code_rows(names):
    assert dated(read(INSEE.format(2020, 2019, 2018), names=names)) == YEARS
    quarterly = INSEE.format("2019-T1", "2018-T4", "2018-T3")
    assert dated(read(quarterly, "cal(q) 2018:1", names=names)) == QUARTERS
    fred = "sasdate,x,z\nfactors,0,1\nTransform:,5,2\n1/1/2019,1.5,2\n2/1/2019,2.5,3\n,,\n"
    result = read(fred, "", names=names)
    close(result["x"], [1.5, 2.5])
    assert 'line 3 is skipped as a note: "Transform: 5 2"' in warned(result)


def test_flags_after_numbers():
    cells = "1.1|1.2 b|1.3 ep|: c|1.5(P)|1.6*|7 kg|8 bn".split("|")
    result = read("x\tz\n" + "".join(f"{cell}\t1\n" for cell in cells), "")
    close(result["x"], [1.1, 1.2, 1.3, NA, 1.5, 1.6, NA, NA])
    assert 'flags after the numbers of X are dropped: "1.2 b" in line 3' in warned(result)
    assert '"7 kg" in line 8, "8 bn" in line 9' in warned(result)


FRENCH = (
    "This file was made up, using no database.\nIt holds returns, by month and by year.\n\n"
    "  Average Value Weighted Returns -- Monthly\n,x,Hi 10\n"
    "201811,  1.50, 9\n201812,  2.50, 9\n201901,  3.50, 9\n\n\n"
    "  Average Equal Weighted Returns -- Annual\n,x,Hi 10\n  2018, 7, 9\n  2019, 8, 9\n\nCopyright 2024\n"
)


@pytest.mark.parametrize("content", [FRENCH, FRENCH.replace(",x,Hi 10", "x Hi").replace(",", " ")])
def test_several_tables_in_a_file(content):
    first = read(content, "cal(m) 2018:1")
    assert dated(first) == MONTHS
    assert "a second table starts at line 11, and is not read. TOP=11" in warned(first)
    assert not read(content, "cal(m) 2018:1", "bottom=8").warnings
    assert dated(read(content, options="top=11")) == {"2018": 7, "2019": 8}


def test_a_repeated_header_and_tables_side_by_side():
    result = read("x,z\n1,2\nx,z\n3,4\n", "")
    assert (list(result["x"]), "line 3 repeats the names" in warned(result)) == ([1, 3], True)
    beside = "Date,z,,Date,x\n2017-12-31,1,,2018-12-31,1.5\n2018-12-31,1,,2019-12-31,2.5\n"
    assert "LEFT=4 reads the series beside them" in warned(read(beside))
    assert dated(read(beside, options="left=4")) == {"2018": 1.5, "2019": 2.5}


@pytest.mark.parametrize(
    ("values", "code"),
    [
        ("1.5 -99.99 -60 70", "-99.99"),
        ("3 -999 4", "-999"),
        ("3 -99 4", "-99"),
        ("25 9999 61", "9999"),
        ("1 2 99 99 1", "99"),
        ("97 98 99 99", None),
        ("1 2 99", None),
        ("-99 -80 40", None),
        ("-999 -950 3000", None),
        ("400 999 800", None),
    ],
)
@pytest.mark.parametrize("heading", ["x\n", ""])
def test_likely_missing_codes(values, code, heading):
    content = heading + values.replace(" ", "\n") + "\n"
    assert warned(read(content, "")).partition("missing=")[2] == (code or "")
    assert not read(content, "", f"missing={code or 0}").warnings


@pytest.mark.parametrize("stray", [[2], [28], [29], [10, 11], [10, 14]])
def test_a_stray_quotation_mark(stray):
    lines = [f"{n},{n}.5,{chr(34) * (n in stray)}n\n" for n in range(2, 31)]
    message = refused("x,y,name\n" + "".join(lines), "")
    assert f"line {stray[0]} opens a quotation mark" in message


def test_a_quoted_cell_may_hold_lines():
    content = '"x","GDP\n2015 prices",note\n1,2,"revised,\nin 2020"\n3,4,\n'
    close(read(content, "")["x"], [1, 3])


def test_empty_rows_under_the_names_are_reported_without_dates():
    assert "2 empty lines among the data" in warned(read("x,z\n,\n,\n3,4\n5,6\n", ""))


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def test_archives(monkeypatch):
    content, workbook = table("year", "2018|2019|2020"), io.BytesIO()
    pd.read_csv(io.StringIO(content), sep=";").to_excel(workbook, index=False)
    extras = {"README.txt": "Hello", "Metadata_Country.csv": "a,b", "__MACOSX/._d.csv": ""}
    for packed in (
        gzip.compress(content.encode()),
        zipped({"folder/d.csv": content} | extras),
        zipped({"d.xlsx": workbook.getvalue()}),
    ):
        assert dated(read(packed)) == YEARS
    close(read(gzip.compress(b"1 2 3\n"), "", "format=free")["x"], [1, 2, 3])
    two = zipped({"a.csv": "x\n1\n", "b.csv": content})
    assert "holds a.csv, b.csv" in refused(two)
    assert dated(read(two, options='sheet="b"')) == YEARS
    assert "is damaged" in refused(gzip.compress(content.encode())[:-9])
    monkeypatch.setattr("ratslite.base.limits.FILE_BYTES", 1000)
    assert "unpacks to more than the limit" in refused(gzip.compress(b"1\n" * 1000))


def test_a_web_page_saved_as_a_spreadsheet():
    assert "is a web page" in refused("<html><table><tr><td>1</td></tr></table></html>")


def test_list_and_convert_take_a_stacked_panel():
    Path("p.csv").write_text("firm,date,x\n1,2019Q1,1\n1,2019Q2,-9\n2,2019Q1,3\n2,2019Q2,4\nend\n")
    listed = command("list", "p.csv", "--bottom", 5, "--missing", -9)
    assert listed.stdout.splitlines()[2].split() == ["X", "Undated", "1", "4", "4", "1"]
    assert "the dates are ignored" in command("convert", "p.csv", "q.csv").stderr
    assert pd.read_csv("q.csv").to_dict("list") == {"firm": [1, 1, 2, 2], "x": [1, -9, 3, 4]}


ONS = (
    '"Title","Output"\n"CDID","ABMI"\n"PreUnit","£"\n"Unit","m"\n"2018","9.5"\n"2019","8.5"\n'
    '"2018 Q3","1.5"\n"2018 Q4","2.5"\n"2019 Q1","3.5"\n'
)


def test_several_frequencies_in_one_column():
    result = read(ONS, "cal(q) 2018:1", names="")
    assert dated(result, "output") == QUARTERS
    assert "its quarterly rows are read, and 2 others left out" in warned(result)
    assert dated(read(ONS, names="/ abmi"), "abmi") == {"2018": 9.5, "2019": 8.5}
    assert dated(read(ONS, "cal(q) 2018:1", "top=7,nolabels")) == QUARTERS
    bls = "year,period,x\n2018,M11,1.5\n2018,M12,2.5\n2018,M13,9\n2019,M01,3.5\n"
    assert dated(read(bls, "cal(m) 2018:1")) == MONTHS


@pytest.mark.parametrize(
    "content",
    [
        table("year;sales", "2018;1.5M|2019;2.5M|2020;3.5M"),
        table("year;term", "2018;3M|2019;3M|2020;6M"),
        table("year;month", "2018;3|2019;4|2020;3"),
        table("", "FY2018|FY2019|FY2020"),
    ],
)
def test_annual_rows_stay_annual(content):
    assert dated(read(content)) == YEARS


def test_quoted_row_names_and_names_with_a_blank():
    close(read('"x","y"\n"1",5,6\n"2",7,8\n"3",9,10\n', "")["x"], [5, 7, 9])
    text = "          Lo 30  Med40\n201811   1.50   9\n201812   2.50   9\n201901   3.50   9\n"
    assert dated(read(text, "cal(m) 2018:1", names=""), "lo_30") == MONTHS


def test_year_and_quarter_as_five_digits():
    result = read(table("yq", "20183|20184|20191|20192|20193"), "cal(q) 2018:1")
    assert dated(result)["2018Q3"] == 1.5


@pytest.mark.parametrize("dates", ["36892|36923|36951", "978307200|980985600|983404800"])
def test_counts_of_days_and_seconds_are_reported(dates):
    assert "count of days or seconds" in warned(read(table("stamp", dates), "cal(m) 2000:1"))


@pytest.mark.parametrize("headings", ["Year,a,Year,x", "year_us,a,year_uk,x"])
def test_annual_tables_side_by_side(headings):
    content = f"{headings}\n2017,1,2018,7\n2018,2,2019,8\n2019,3,2020,9\n"
    assert "LEFT=3 reads" in warned(read(content))


def test_a_conversion_that_leaves_nothing_says_so():
    assert "x is all NA" in warned(read(table("date", "2018-03|2018-04|2019-03")))
