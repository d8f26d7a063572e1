"""The course's listings, NIST's certified regressions, and the figures that real RATS printed."""

import re
import subprocess
import sys

import numpy as np
import pytest
from helpers import EXAMPLES, SHARED, TESTS, close, command, needs_shared, run, warned

import ratslite


@pytest.mark.parametrize("name", ["hetero1", "cmus"])
def test_course_listing(name):
    """The expected listings were computed with statsmodels."""
    ran = command(EXAMPLES / f"{name}.prg")
    checker = [
        sys.executable,
        TESTS / "fixtures" / "check_listing.py",
        TESTS / "fixtures" / f"{name}.expected",
    ]
    checked = subprocess.run(checker, input=ran.stdout, capture_output=True, text=True)
    assert (ran.returncode, checked.returncode) == (0, 0), ran.stderr + checked.stderr


def test_course_layout_is_exact_to_the_column():
    assert (
        ratslite.run_file(EXAMPLES / "cmus.prg").listing
        == (TESTS / "fixtures" / "cmus.expected").read_text()
    )


def test_modern_layout():
    listing = run("linreg ygap 1 90\n# constant x", style="modern").listing.splitlines()
    assert listing[2:5] == [
        "Usable Observations                        86",
        "Degrees of Freedom                         84",
        "Skipped/Missing (from 90)                   4",
    ]
    assert {len(line) for line in listing[2:16]} == {45}
    assert (listing[-3], len(listing[-1])) == ("*" * 84, 83)


@needs_shared
def test_figures_that_real_rats_printed():
    result = run(
        f"cal 1950 1 4\nopen data {SHARED}/course/us_public.csv\ndata(format=csv,org=obs)\n"
        "@goldfeld_quandt(ngq=56) cm 1955:1 2000:4 rd\n# constant rd sp tcho",
        None,
    )
    assert "1736.1953125" in result.listing
    assert " 336.7655293" in result.listing
    close(result.regressions[0].fit.beta, [92.96741591, 0.83818950, 0.46872795, -3.17718882], 2e-4)


NIST = "Norris Pontius NoInt1 NoInt2 Filip Longley Wampler1 Wampler2 Wampler3 Wampler4 Wampler5"


@needs_shared
@pytest.mark.parametrize("name", NIST.split())
def test_nist_coefficients_have_seven_digits(name):
    path = SHARED / "data" / "nist" / f"{name}.dat"
    certified = re.findall(r"^\s+B(\d+)\s+(\S+)\s+(\S+)", path.read_text(), re.M)
    powers = [int(number) for number, _, _ in certified]
    names = " ".join(f"x{k}" for k in powers if k)
    made = "" if name == "Longley" else "\n".join(f"set x{k} = x^{k}" for k in powers if k)
    result = run(
        f"open data {path}\ndata(format=free,org=obs,skiplines=60) / y {'x' if made else names}\n"
        f"{made}\nlinreg y\n# {'constant' if 0 in powers else ''} {names}",
        None,
    )
    close(result["%beta"], [value for _, value, _ in certified], 1e-7)
    close(result["%stderrs"], [error for _, _, error in certified], 1e-6, atol=1e-9)


def test_exactly_collinear_columns_are_dropped_in_list_order():
    plain = run("linreg y\n# constant x d")
    result = run("set other = 1-d\nset sum = 3*x-d/7\nlinreg y\n# constant x d other sum")
    close(result["%beta"], [*plain["%beta"], 0, 0], 1e-12)
    assert result["%ndf"] == plain["%ndf"]
    assert "OTHER, SUM" in warned(result)


def test_a_small_difference_of_large_columns_is_still_collinear():
    result = run("set a = 1e7+x\nset b = 1e7+z1\nset gap = a-b\nlinreg y\n# a b gap")
    assert result["%beta"][2] == 0


@pytest.mark.parametrize(
    ("values", "wanted"),
    [
        ([-0.7225065712, 0.0329750211], ["-0.722506571", "0.032975021"]),
        ([-0.9002, 3.3004e-06], ["-0.9002", "3.3004e-06"]),
        ([1321577797.13615, -0.075558], ["1321577797.136150", "-0.075558"]),
        ([2.5e-5, 0.0, np.nan], ["0.0000250000", "0.0000000000", "NA"]),
    ],
)
def test_decimals_of_coefficients(values, wanted):
    from ratslite.output.number_formats import coefficient_cells

    assert coefficient_cells(values) == wanted
