"""Strings, days and single numbers, against Python's library, pandas and sums done by hand."""

import math
from pathlib import Path

import pandas as pd
import pytest
from expressions import refusal, value
from helpers import close, command, run


def test_hyperbolic_functions():
    close(value("||%sinh(-.5),%cosh(2),%cosh(1000)||"), [[math.sinh(-0.5), math.cosh(2), math.nan]])


@pytest.mark.parametrize("rate", [0.05, 0.0, 1e-13, -0.02])
def test_an_annuity_is_the_sum_of_its_discounted_payments(rate):
    close(value(f"%annuity(100,{rate},7)"), sum(100 / (1 + rate) ** k for k in range(1, 8)))


@pytest.mark.parametrize(
    ("expression", "wanted"),
    [
        ('%strrep("ab",3)', "ababab"),
        ('%strrep("ab",-1)', ""),
        ("%bestrep(||1.5,22.25||,8)", "##.#####"),
        ("%bestrep(||-1.5,%na,-22.25||,8)", "###.####"),
        ("%bestrep(9.9999,4)", "##.#"),
        ("%bestrep(123456.0,4)", "####"),
        ("%bestrep(%na,4)", "#.##"),
        ('%unitfnroot("input")', "untitled"),
    ],
)
def test_strings(expression, wanted):
    assert value(expression) == wanted


def test_file_name_roots():
    Path("gdp.study.rpf").write_text('display %unitfnroot("input")\n')
    assert command("gdp.study.rpf").stdout.strip() == "gdp.study"
    assert run('open data c:\\work\\prices.xls\ncom s=%unitfnroot("data")')["s"] == "prices"


def test_floating_dates():
    thanksgiving = pd.Timestamp("2024-11-01") + pd.offsets.WeekOfMonth(week=3, weekday=3)
    memorial_day = pd.Timestamp("2021-05-01") + pd.offsets.LastWeekOfMonth(weekday=0)
    assert value("%floatingdate(2024,11,4,4)") == thanksgiving.day
    assert value("%floatingdate(2021,5,1,-1)") == memorial_day.day
    assert value("%floatingdate(2025,9,1,1)") == 1


def test_a_day_number_as_a_date():
    assert list(value("%ymdfromjulian(719252)")) == [1970, 3, 31]  # the figure in Estima's help


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ('%strrep("ab",1000000000000)', "at most"),
        ("%bestrep(1.0,0)", "width"),
        ('%unitfnroot("copy")', "no file is open"),
        ("%floatingdate(2023,2,1,5)", "4 times"),
        ("%floatingdate(2023,2,1,0)", "4 times"),
        ("%floatingdate(2023,2,8,1)", "from 1 to 7"),
        ("%floatingdate(2023,13,1,1)", "not a date"),
        ("%ymdfromjulian(0)", "outside the years"),
    ],
)
def test_refusals(expression, words):
    assert words in refusal(expression)
