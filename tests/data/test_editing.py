"""DEDIT and the instructions that follow it."""

from pathlib import Path

import pytest
from helpers import close, fails, run, warned

from ratslite.data.formats import rat

START = (
    "calendar(q) 1990:1\nall 1991:4\nset a = t\nset b = %if(t==2,-999.0,10*t)\ndedit(new) f.rat\n"
)


def stored(text):
    run(f"{START}{text}\nsave", None)
    return {column.name: column for column in rat.read(Path("f.rat").read_bytes(), "f.rat")}


def test_include_in_its_forms():
    held = stored(
        "include a\ninclude other b /\ninclude part a 1990:3 1991:1\ninclude b 2 3\n"
        'include(comments=2) noted a\nFirst line\nSecond; line\ninclude(comments="Short") "text" a'
    )
    assert list(held) == ["A", "OTHER", "PART", "B", "NOTED", "TEXT"]
    close(held["PART"].values, [3, 4, 5])
    assert held["PART"].dates.frequency.label(held["PART"].dates.periods[0]) == "1990:03"
    close(held["B"].values, [-999, 30])
    assert (held["NOTED"].comments, held["TEXT"].comments) == (
        ("First line", "Second; line"),
        ("Short",),
    )


def test_a_missing_code_is_stored_as_na():
    close(stored("store(missing=-999) b")["B"].values[:3], [10, float("nan"), 30])
    Path("in.csv").write_text("note\ndate,c\n1990Q1,1\n1990Q2,-1\n")
    held = stored("open data in.csv\nstore(convert=csv,top=2,missing=-1)")
    close(held["C"].values, [1, float("nan")])


def test_rename_and_catalog():
    assert list(stored("store a b\nrename a first")) == ["FIRST", "B"]
    listing = run("dedit f.rat\ndelete b\ncatalog", None).listing
    assert listing.split()[-5:] == ["FIRST", "Quarterly", "1990:01", "1991:04", "8"]
    assert "has a series B already" in fails("dedit f.rat\nrename first b", None).message
    assert "no series A" in fails("dedit f.rat\nrename a c", None).message


def test_prtdata_writes_any_format():
    run(START + "store a\nopen copy out.csv\nprtdata(unit=copy,format=csv)", None)
    assert Path("out.csv").read_text().splitlines()[1] == "1990Q1,1.0"


def test_long_names_are_cut_and_never_merged():
    long = "set price_of_barley_in_june = 1\nset price_of_barley_in_july = 2\n"
    assert list(stored(long + "store price_of_barley_in_june")) == ["PRICE_OF_BARLEY_"]
    assert "PRICE_OF_BARLEY_" in run("open data f.rat\ndata", None)
    assert "no series" in fails("open data f.rat\ndata / price_of_barley", None).message
    for text in (
        "store price_of_barley_in_june\nstore price_of_barley_in_july",
        "open copy g.rat\ncopy(format=rats) / price_of_barley_in_june price_of_barley_in_july",
    ):
        assert "would both be stored as" in fails(START + long + text, None).message
    assert "is stored as" in warned(run(START + long + "store price_of_barley_in_july", None))


@pytest.mark.parametrize(
    "saving",
    [
        "dedit(new) f\nstore y dy\nsave",
        "dedit(new) f\ninclude y\ninclude dy\nsave\ndedit f\nsave",
        "open copy f\ncopy(format=rats) / y dy",
        "open copy f\ncopy(format=portable) / y dy",
    ],
)
@pytest.mark.parametrize(("asked", "first"), [("", 1), (" 3 6", 3)])
def test_an_undated_series_that_starts_late_keeps_its_entries(saving, asked, first):
    run(f"all 6\nset y = t^2\nset dy 2 6 = y-y{{1}}\n{saving}", None)
    result = run(f"open data f\ndata{asked}", None)
    close(result["y"].loc[first:], [1, 4, 9, 16, 25, 36][first - 1 :])
    close(result["dy"].loc[first:], [float("nan"), 3, 5, 7, 9, 11][first - 1 :])


def test_a_start_that_is_given_becomes_the_first_row():
    run("all 6\nset y = t^2\nopen copy f\ncopy(format=rats) 4 6 y", None)
    close(run("open data f\ndata", None)["y"], [16, 25, 36])


def test_a_cut_name_does_not_silently_stand_for_another():
    us = "all 3\nset consumption_growth_us = t\ndedit(new) f.rat\nstore\n"
    assert "holds CONSUMPTION_GROWTH_US" in fails(us + "delete consumption_growth_fr", None).hint
    run(us + "save", None)
    uk = "all 3\nset consumption_growth_uk = -t\ndedit f.rat\nstore"
    assert "replaces CONSUMPTION_GROW, which may be another" in warned(run(uk, None))


def test_what_a_file_will_not_keep_is_said():
    assert "not saved" in warned(run(START + "store a\ndedit(new) g.rat", None))
    assert "80 characters" in warned(run(START + f'include(comments="{"x" * 81}") a', None))
