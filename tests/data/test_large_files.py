"""The fast reader of large text files gives what the tolerant one does, or leaves the file to it."""

from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ratslite.base.dates import Calendar, Frequency
from ratslite.data import reading
from ratslite.data.columns import ReadOptions
from ratslite.data.formats import large_text
from ratslite.errors import DataError

ROWS, SAMPLED = 40, 12
LEADS = {
    "none": None,
    "text dates": ("date", lambda row: f"{1990 + row // 12}-{row % 12 + 1:02d}"),
    "yyyymm": ("ym", lambda row: f"{1990 + row // 12}{row % 12 + 1:02d}"),
    "year.month": ("date", lambda row: f"{1990 + row // 12}.{row % 12 + 1:02d}"),
    "years": ("year", lambda row: f"{1990 + row}"),
    "names": ("name", lambda row: f"firm {row}"),
    "empty at first": ("late", lambda row: "" if row < 30 else "1.234"),
}
CELLS = [
    *'|NA|.|nan|NaN|#N/A|inf|1e999|x|é|1.5 p|#DIV/0!|-999|+2| 3|4 |1_0|0x1F|1d2|1.234|"7"|"1,5"|"|"a'.split(
        "|"
    ),
    *[' "a,b"', '"a\nb"', '"1"2', "Total", "# note", "1990-01", "1990", "\x1a", "\0", "\r", "\xa0"],
]
LINES = ["", "Total,1.5", "Total,1.5,2.5", "Source: office", ",", ",,", "a,b", "HEADER", "\nHEADER"]
PLACES = st.sampled_from([0, 1, SAMPLED, 25, 26, ROWS - 2, ROWS - 1])


def file_of(lead, cells=(), lines=(), delimiter=",", end="\n", last="\n"):
    numbers = np.random.default_rng(0).normal(size=(ROWS, 2)).round(4).tolist()
    rows = [["a", "b"], *([str(a), str(b)] for a, b in numbers)]
    if LEADS[lead]:
        heading, cell = LEADS[lead]
        rows = [[cell(at - 1) if at else heading, *row] for at, row in enumerate(rows)]
    for row, column, text in cells:
        rows[row + 1][column % len(rows[0])] = text
    texts = [delimiter.join(row) for row in rows]
    for row, text in lines:
        texts.insert(row + 2, text.replace(",", delimiter).replace("HEADER", texts[0]))
    return ("\n".join(texts) + last).replace("\n", end).encode()


def outcome(content, calendar, smallest):
    remarks = []
    options = ReadOptions(calendar=calendar, warn=remarks.append)
    # Small pieces and a short sample put most of a small file where only pyarrow sees it.
    sizes = {"SMALLEST_BYTES": smallest, "_PIECE_BYTES": 200, "SEARCHED_ROWS": SAMPLED}
    with patch.multiple(large_text, **sizes), np.errstate(all="ignore"):
        try:
            columns = reading.read_columns(content, options, "f")
        except DataError as error:
            return error.message, remarks
    dates = [one.dates and (one.dates.frequency, one.dates.periods.tolist()) for one in columns]
    return [(one.name, repr(one.values.tolist())) for one in columns], dates, remarks


@settings(max_examples=700)
@given(
    st.builds(
        file_of,
        st.sampled_from(list(LEADS)),
        st.lists(st.tuples(PLACES, st.integers(0, 2), st.sampled_from(CELLS)), max_size=2),
        st.lists(st.tuples(PLACES, st.sampled_from(LINES)), max_size=1),
        st.sampled_from(",;\t"),
        st.sampled_from(["\n", "\r\n"]),
        st.sampled_from(["\n", ""]),
    ),
    st.sampled_from([None, Calendar(), Calendar(Frequency("year", 12), 1990 * 12)]),
)
def test_both_give_the_same_table_and_warnings(content, calendar):
    assert outcome(content, calendar, 0) == outcome(content, calendar, 10**9)


@pytest.mark.parametrize("lead", ["none", "text dates", "yyyymm", "years", "names"])
@pytest.mark.parametrize("last", ["\n", ""])
def test_a_clean_file_does_take_the_fast_way(lead, last):
    content = file_of(lead, [(25, -1, "NA"), (26, -1, '"7"')], end="\r\n", last=last)
    assert large_text.read_clean(content, ReadOptions(), "f") is not None


def test_a_total_under_a_large_table_is_skipped():
    content = file_of("text dates", lines=[(ROWS - 1, "Total,1.5,2.5")])
    *_, remarks = outcome(content, None, 0)
    assert remarks == ['f: line 42 is skipped as a note: "Total 1.5 2.5"']
