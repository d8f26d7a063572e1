"""RATS files, workbooks, Stata and Parquet; writing and reading back."""

import datetime as dt
import random
import shutil
import struct
import subprocess
from itertools import pairwise
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from helpers import EXAMPLES, SHARED, close, command, fails, needs_shared, run, warned
from hypothesis import given, settings
from hypothesis import strategies as st

import ratslite
from ratslite.data.formats import rat
from ratslite.errors import InternalError

ROWS = [["Quarterly accounts"], [], [None, "Date", "Real GDP", "rate"]]
ROWS += [
    [None, dt.date(1990, 7, 1), 1234.5, 0.25],
    [None, dt.date(1990, 10, 1), "987,25", None],
    [],
    ["Source: office"],
]
FRAME = pd.DataFrame(
    {
        "date": pd.to_datetime(["1990-07-01", "1990-10-01"]),
        "real_gdp": [1234.5, 987.25],
        "rate": [0.25, None],
    }
)


def is_read(name, options=""):
    result = run(f"cal(q) 1990:1\nopen data {name}\ndata({options})", None)
    close(result.workspace[["real_gdp", "rate"]], FRAME[["real_gdp", "rate"]], 0)
    assert str(result["rate"].index[0]) == "1990Q3"
    return result


@pytest.mark.parametrize(
    "epoch", [openpyxl.utils.datetime.WINDOWS_EPOCH, openpyxl.utils.datetime.MAC_EPOCH]
)
def test_xlsx_in_either_epoch_behind_a_cover_sheet(epoch):
    book = openpyxl.Workbook()
    book.epoch = epoch
    book.active.append(["Read me"])
    sheet = book.create_sheet("Figures")
    for row in ROWS:
        sheet.append(row)
    book.save("in.xlsx")
    assert "Figures" in warned(is_read("in.xlsx"))
    is_read("in.xlsx", 'format=xlsx,org=columns,sheet="figures",top=3,left=2')
    assert "its sheets are Sheet, Figures" in fails('open data in.xlsx\ndata(sheet="x")').hint


def test_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("one")
    for i, row in enumerate(ROWS):
        for j, cell in enumerate(row):
            sheet.write(
                i, j, cell, xlwt.easyxf(num_format_str="yyyy-mm-dd" if j == 1 else "General")
            )
    book.save("in.xls")
    is_read("in.xls", "format=xls,org=obs")


def test_ods_stata_and_parquet():
    FRAME.to_excel("in.ods", index=False)
    FRAME.to_stata("new.dta", write_index=False, convert_dates={"date": "tq"}, version=118)
    FRAME.to_stata("old.dta", write_index=False, convert_dates={"date": "td"}, version=114)
    FRAME.set_index("date").to_parquet("in.parquet")
    for name in ("in.ods", "new.dta", "old.dta", "in.parquet"):
        is_read(name)


@pytest.mark.parametrize("name", ["in.xlsx", "in.parquet", "in.dta"])
def test_a_damaged_file_is_named(name):
    {"xlsx": FRAME.to_excel, "parquet": FRAME.to_parquet, "dta": FRAME.to_stata}[name[3:]](name)
    Path(name).write_bytes(Path(name).read_bytes()[:300])
    assert f"{name} is damaged" in fails(f"open data {name}\ndata").message


@needs_shared
@pytest.mark.parametrize(
    ("file", "name", "start", "count", "first", "last"),
    [
        ("macrodat.rat", "lhur", "1959 1 12", 504, 6.0, 4.0),
        ("macrodat.rat", "fygm3", "1947 1 12", 654, 0.38, 3.49),
        ("macrodat.rat", "gdp_jp", "1959 1 4", 164, 14.3195, np.nan),
        ("galiqje1992.rat", "gnp", "1947 1 4", 165, 1056.5, 3918.0),
        ("galiqje1992.rat", "tb3", "1947 1 12", 495, 0.38000000000000006, 5.7),
        ("KPSW.RAT", "gnp", "1951 1 4", 140, 322.8999938964844, 4087.699951171875),
        ("KPSW.RAT", "pop", "1951 1 4", 140, 153824.0, 240117.0),
        ("KPSW.RAT", "prescott", "1956 1 1", 28, -1.5334385539143018, 1.2556171821149094),
        ("CT6.DAT", "y6s1", "1954 1 4", 140, -0.0012010262922883272, 0.007792507707711675),
        ("CT6.DAT", "y6s2", "1954 1 4", 140, 0.0004176553, -0.001051784),
    ],
)
def test_real_rats_files(file, name, start, count, first, last):
    result = run(
        f"cal {start}\nopen data {file}\ndata(format=rats) / {name}",
        None,
        paths=[SHARED / "data" / "rat"],
    )
    assert len(result[name]) == count
    close(result[name].iloc[[0, -1]], [first, last], 0)


def test_truncated_and_looping_rats_files():
    whole = (EXAMPLES / "cmus.rat").read_bytes()
    looping = whole[:260] + struct.pack("<i", 2) + whole[264:]
    for content, message in (
        (whole[:1000], "truncated"),
        (whole[:1024], "truncated"),
        (looping, "loop back"),
    ):
        Path("bad.rat").write_bytes(content)
        assert message in fails("open data bad.rat\ndata(format=rats)").message


def test_mutated_rats_files_never_crash():
    generator, whole, outcomes = random.Random(3), (EXAMPLES / "hetero1.rat").read_bytes(), set()
    for _ in range(1200):
        content = bytearray(whole if generator.random() < 0.8 else b"RATS" + whole[4:])
        for _ in range(generator.randint(1, 3)):
            content[generator.choice([0, 256, 512, 1792]) + generator.randrange(72)] = (
                generator.choice([0, 1, 2, 3, 4, 127, 255])
            )
        Path("bad.rat").write_bytes(content)
        try:
            run("cal(q) 1952:1\nopen data bad.rat\ndata(format=rats)", None)
            outcomes.add("read")
        except ratslite.RatsError as error:
            assert not isinstance(error, InternalError), str(error)
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


CALENDARS = [
    "",
    "cal(a) 1950:1",
    "cal(q) 1999:4",
    "cal(m) 2000:1",
    "cal(w) 2020:1:3",
    "cal(d) 2020:2:27",
    "cal(7) 2020:2:27",
]
VALUES = st.floats(allow_infinity=False)


@settings(max_examples=200)
@given(
    st.lists(st.tuples(VALUES, VALUES), min_size=1, max_size=40),
    st.sampled_from(CALENDARS),
    st.sampled_from(["rats", "csv", "xlsx", "prn", "portable", "tdf", "parquet"]),
    st.sampled_from(["columns", "rows"]),
    st.sampled_from(["dates", "nodates"]),
)
def test_write_then_read_is_exact(rows, calendar, format, org, dates):
    frame = pd.DataFrame(rows, columns=["a", "b"])
    run(f"{calendar}\nopen copy out\ncopy(format={format},org={org},{dates}) / a b", frame)
    result = run(f"{calendar}\nopen data out\ndata(format={format},org={org}) / a b", None)
    close(result.workspace, frame, 0)


@pytest.mark.parametrize("options", ["", "org=obs", 'org=obs,format="(2f12.4)"'])
def test_free_and_fortran_formats_read_back(options):
    result = run(f"open copy out\ncopy({options}) / ygap x\nopen data out\ndata({options}) / a b")
    close([result["a"], result["b"]], [result["ygap"], result["x"]], 0)


def test_editing_a_rats_file():
    shutil.copy(EXAMPLES / "cmus.rat", "mine.rat")
    run(
        "cal(m) 2001:2\ndedit mine.rat\nstore ygap x\ndelete sp\nsave\ndedit mine.rat\ndelete x\nquit"
    )
    columns = {column.name: column for column in rat.read(Path("mine.rat").read_bytes(), "")}
    assert list(columns) == ["CM", "RD", "TCHO", "YGAP", "X"]
    assert columns["X"].dates.frequency.label(columns["X"].dates.periods[0]) == "2001:02"


@pytest.mark.skipif(not shutil.which("gretlcli"), reason="gretl is not installed")
def test_gretl_reads_our_rats_file():
    result = run("cal(q) 1990:2\nopen copy ours.rat\ncopy(format=rats) / ygap x")
    Path("read.inp").write_text(
        'open ./ours.rat --quiet\ndata YGAP X\nprintf "@ %s %d %.12f\\n", obslabel(1), sum(ok(YGAP)), sum(YGAP*X)\n'
    )
    listing = subprocess.run(["gretlcli", "-b", "read.inp"], capture_output=True, text=True).stdout
    start, count, total = next(line for line in listing.splitlines() if line[:1] == "@").split()[1:]
    assert (start, count) == ("1990:2", "86")
    close(float(total), (result["ygap"] * result["x"]).sum(), 1e-12)


def test_convert_and_list():
    names = [EXAMPLES / "cmus.rat", "a.xlsx", "b.por", "c.parquet", "d.csv", "e.rat"]
    for source, target in pairwise(names):
        assert command("convert", source, target).returncode == 0
    for old, new in zip(
        *(rat.read(Path(name).read_bytes(), "") for name in (names[0], names[-1])), strict=True
    ):
        close([new.values, new.dates.periods], [old.values, old.dates.periods], 0)
    assert command("list", "e.rat").stdout.splitlines()[1].split() == [
        "CM",
        "Quarterly",
        "1950:01",
        "2002:04",
        "212",
        "0",
    ]


def test_mixed_frequencies_survive_a_table():
    run("dedit(new) both.rat\ncal(q) 1990:2\nstore y\ncal(m) 1990:1\nstore x\nsave")
    assert "differ in frequency" in command("convert", "both.rat", "both.csv").stderr
    first, second = (
        run(f"cal(q) 1990:2\nopen data both.{kind}\ndata / y", None)["y"] for kind in ("rat", "csv")
    )
    close(second.dropna(), first, 0)


def test_a_label_like_a_formula_stays_text():
    run(
        'labels y\n# "=1+1"\nopen copy out.xlsx\ncopy(format=xlsx) / y\nopen copy out.csv\ncopy(format=csv) / y'
    )
    cell = openpyxl.load_workbook("out.xlsx").active["A1"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert Path("out.csv").read_text().startswith("'=1+1")


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_whole(failure, monkeypatch):
    def fail(_):
        raise failure

    Path("out.csv").write_text("old")
    monkeypatch.setattr("os.fsync", fail)
    with pytest.raises((ratslite.DataError, KeyboardInterrupt)):
        run("open copy out.csv\ncopy(format=csv) / y\nclose copy")
    assert [(path.name, path.read_text()) for path in Path().glob("*out*")] == [("out.csv", "old")]


def test_a_program_that_fails_half_way_does_not_replace_a_file():
    Path("out.txt").write_text("old")
    error = fails("open copy out.txt\ndisp(unit=copy) 1\ndisp nothing")
    assert Path("out.txt").read_text() == "old"
    assert "out.txt is left as it was" in warned(error.partial)
