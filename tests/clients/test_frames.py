"""DataFrames go in, and results come back on their rows."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import DATA, close, fails, warned

import ratslite

NA = np.nan
SMALL = DATA[["y", "x"]][:8].reset_index(drop=True)
MONTH_STARTS = pd.date_range("2001-01-01", periods=8, freq="MS")
INDEXES = {
    "default": SMALL.index,
    "filtered": pd.Index([3, 4, 9, 20, 21, 40, 41, 77]),
    "shuffled": pd.Index([5, 2, 7, 0, 1, 6, 3, 4]),
    "labelled": pd.Index(list("hgfedcba"), name="state"),
    "repeated": pd.Index([0, 1, 2, 3] * 2),
    "month starts": MONTH_STARTS,
    "newest first, with a gap": pd.period_range("2001Q1", periods=9, freq="Q").delete(3)[::-1],
    "zoned days": pd.date_range("2021-01-01 09:30", periods=8, freq="B", tz="Asia/Tokyo"),
    "plain dates": pd.Index([dt.date(2000 + n, 6, 30) for n in range(8)]),
    "unbalanced panel": pd.MultiIndex.from_product([["b", "a", "c"], [2000, 2001, 2002]]).delete(4),
    "three levels": pd.MultiIndex.from_product([[0, 1]] * 3),
}


@pytest.mark.parametrize("name", INDEXES)
def test_residuals_land_on_their_own_rows(name):
    frame = SMALL.set_axis(INDEXES[name])
    result = ratslite.run("linreg y / res\n# constant x", frame)
    frame["res"] = result["res"]
    close(frame.res, sm.OLS(SMALL.y, sm.add_constant(SMALL.x)).fit().resid)
    pd.testing.assert_frame_equal(result.workspace, frame)


@pytest.mark.parametrize("name", ["default", "labelled", "repeated", "month starts"])
def test_so_does_a_series_that_starts_late(name):
    frame = SMALL.set_axis(INDEXES[name])
    frame["late"] = ratslite.run("set late 3 7 = y", frame)["late"]
    close(frame.late, [NA, NA, *SMALL.y[2:7], NA])


def test_a_calendar_in_the_program_does_not_move_them():
    result = ratslite.run("cal(q) 1990:1\nset l 2 8 = y{1}", SMALL)
    close(SMALL.assign(l=result["l"]).l, SMALL.y.shift())
    assert str(result.on_calendar.l.first_valid_index()) == "1990Q2"


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("default", [8, 9]),
        ("filtered", [78, 79]),
        ("labelled", ["entry 9", "entry 10"]),
        ("month starts", list(pd.to_datetime(["2001-09-01", "2001-10-01"]))),
        ("plain dates", [dt.date(2008, 6, 30), dt.date(2009, 6, 30)]),
        ("newest first, with a gap", [pd.Period("2003Q2")]),
    ],
)
def test_the_index_goes_on_for_values_past_the_last_row(name, labels):
    result = ratslite.run("set f 1 10 = t", SMALL.set_axis(INDEXES[name]))
    assert (list(result["f"].index[8:]), result["f"].iloc[-1]) == (labels, 10)
    assert len(result["y"]) == 8


def test_dates_that_a_program_changes_are_its_own():
    result = ratslite.run("cal(a) 1950:1", SMALL.set_axis(MONTH_STARTS))
    assert str(result["y"].index[0]) == "1950"


def panel(periods):
    index = pd.MultiIndex.from_product([["b", "a"], periods], names=["firm", "time"])
    return pd.DataFrame({"y": np.arange(1.0, len(index) + 1)}, index)


@pytest.mark.parametrize(
    ("periods", "label"),
    [
        ([2000, 2001, 2002, 2003], "2//2001:01"),
        ([0, 1, 2, 3], "2//2"),
        (pd.period_range("2000Q4", periods=4, freq="Q"), "2//2001:01"),
        (pd.date_range("2000-11-30", periods=4, freq="ME"), "2//2000:12"),
        ([200011, 200012, 200101, 200102], "2//2000:12"),
        ([20003, 20004, 20011, 20012], "2//2000:04"),
        (["2000Q3", "2000Q4", "2001Q1", "2001Q2"], "2//2000:04"),
    ],
)
def test_a_multiindex_sets_a_panel_calendar(periods, label):
    frame = panel(periods).iloc[[3, 0, 1, 7, 6, 5]]  # b lacks its third row, and a its first
    result = ratslite.run("set l = y{1}\ncom sixth=%datelabel(6)", frame)
    assert result["l"].index.equals(frame.index)
    close(result["l"], [NA, NA, 1, 7, 6, NA])
    assert (result["sixth"], warned(result)) == (label, "")


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (panel([1990, 1995, 2000]), "periods are 5 apart"),
        (panel(["1990", "1995", "2000"]), "periods are 5 apart"),
        (panel([80, 81, 82]).swaplevel(), "read as (period, individual)"),
        (panel(["before", "during", "after"]), "in this order: before, during, after"),
        (panel([1990, 1991, 1992]).swaplevel(), "read as (period, individual)"),
    ],
)
def test_what_is_assumed_about_a_panel_is_said(frame, words):
    result = ratslite.run("set l = y{1}", frame)
    close(result["l"], [NA, 1, 2, NA, 4, 5])
    assert words in warned(result)


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (SMALL, SMALL[2:], "Z no longer line up"),
        (SMALL[:4], SMALL, ""),
        (panel([1, 2]), panel([1, 2])[::-1], "Z no longer line up"),
        (SMALL.set_axis(MONTH_STARTS), SMALL.set_axis(MONTH_STARTS)[2:], ""),
        (SMALL.set_axis(MONTH_STARTS)[2:], SMALL.set_axis(MONTH_STARTS), "2 earlier rows cannot"),
        (panel([1, 2]), SMALL, "sets another calendar"),
    ],
)
def test_a_second_frame_that_does_not_fit_is_reported(first, second, words):
    interpreter = ratslite.Interpreter()
    interpreter.run("set z = y", first)
    remarks = warned(interpreter.run("", second))
    assert (words in remarks, bool(remarks)) == (True, bool(words))


def test_dates_too_sparse_for_lags_are_reported():
    frame = SMALL.set_axis(pd.period_range("2001-01", periods=8, freq="5M"))
    assert "first lags are NA" in warned(ratslite.run("", frame))


def test_a_dropped_regressor_is_not_significant():
    (regression,) = ratslite.run("set z = 2*x\nlinreg y\n# x z", DATA).regressions
    assert regression.to_frame().p_value.isna().tolist() == [False, True]


def test_a_bad_panel_index():
    assert "twice" in fails("", panel([1, 1])).message
    assert "missing" in fails("", panel([1, NA])).message


@pytest.mark.parametrize(("options", "kind"), [("", "nonrobust"), ("robusterrors", "HC0")])
def test_a_regression_as_a_frame_is_statsmodels(options, kind):
    (regression,) = ratslite.run(f"linreg({options}) y\n# constant x d", DATA).regressions
    fit = sm.OLS(DATA.y, sm.add_constant(DATA[["x", "d"]])).fit(cov_type=kind)
    frame = regression.to_frame(level=0.9)
    close(
        frame, np.column_stack([fit.params, fit.bse, fit.tvalues, fit.pvalues, fit.conf_int(0.1)])
    )
    assert list(frame.index) == ["Constant", "X", "D"]
    assert list(frame) == ["coefficient", "std_error", "t", "p_value", "lower", "upper"]
    with pytest.raises(ValueError, match="between 0 and 1"):
        regression.to_frame(95)


def test_a_regression_reads_well_at_a_prompt():
    frame = pd.DataFrame({"y": [1.0, 3, 2, 6]})
    assert repr(ratslite.run("linreg y\n# constant", frame).regressions[0]).splitlines() == [
        "Linear Regression - Estimation by Least Squares (dependent Y, 4 observations)",
        "Variable        Coeff    Std Error  Signif",
        "Constant            3      1.08012  0.0691",
    ]
