"""Text files as people save them give the numbers of the clean file, or a clear error."""

import random
from pathlib import Path

import numpy as np
import pytest
from helpers import close, fails, run, warned

import ratslite
from ratslite.errors import InternalError

CLEAN = "date,gdp,rate\n1990Q3,1234.5,0.25\n1990Q4,987.25,NA\n1991Q1,1234567,-1.5\n1991Q2,12,3\n"
GDP, RATE = [1234.5, 987.25, 1234567, 12], [0.25, np.nan, -1.5, 3]
QUARTERS = ["1990Q3", "1990Q4", "1991Q1", "1991Q2"]
SEMICOLONS = CLEAN.replace(",", ";")
COMMAS = SEMICOLONS.replace(".", ",")
HEADER, *LINES = CLEAN.splitlines(keepends=True)


def read(content, options="", names="/ gdp rate", calendar="cal(q) 1990:1"):
    Path("in.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return run(f"{calendar}\nopen data in.csv\ndata({options}) {names}", None)


def refused(content, options="", names="/ gdp rate"):
    with pytest.raises(ratslite.DataError) as caught:
        read(content, options, names)
    return str(caught.value)


def is_clean(result):
    close(result["gdp"], GDP, 0)
    close(result["rate"], RATE, 0)
    assert list(map(str, result["gdp"].index)) == QUARTERS


def with_dates(*dates):
    text = CLEAN
    for old, new in zip(QUARTERS, dates, strict=True):
        text = text.replace(old, new)
    return text


VARIANTS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "western code page": ("Données trimestrielles\n" + CLEAN).encode("cp1252"),
    "windows lines and ctrl-z": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old mac lines": CLEAN.replace("\n", "\r"),
    "semicolons": SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t"),
    "blanks": CLEAN.replace(",", "   "),
    "padded": CLEAN.replace(",", " , "),
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "excel's sep line": "sep=;\n" + SEMICOLONS,
    "decimal commas": COMMAS,
    "decimal commas and blanks": COMMAS.replace(";", " "),
    "points for thousands": COMMAS.replace("1234,5", "1.234,5").replace("1234567", "1.234.567"),
    "no-break spaces": COMMAS.replace("1234,5", "1\u00a0234,5").replace(
        "1234567", "1\u202f234\u202f567"
    ),
    "quoted thousands": CLEAN.replace("1234.5", '"1,234.5"').replace("1234567", '"1,234,567"'),
    "all quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "typographic minus": CLEAN.replace("-", "−"),
    "titles and notes": "Table 3: accounts, 1990\nUpdated,2024-01-05\n\n"
    + CLEAN
    + "\nSource: Office, 2024\n(1) provisional\n",
    "padded title": "Accounts,,\n,,\n" + CLEAN + ",,\nNote: revised,,\n",
    "title over blanks": "National accounts of the country\n"
    + CLEAN.replace(",", " ")
    + "Source: table 3\n",
    "units row": HEADER + ",bn USD,%\n" + "".join(LINES),
    "rule under the names": HEADER + ",-,-\n" + "".join(LINES),
    "no-break spaces between names": CLEAN.replace(",", "\u00a0", 2).replace(",", " "),
    "empty rows and columns": CLEAN.replace("\n", "\n\n").replace(",", ",,"),
    "empty first column": "".join("," + line for line in CLEAN.splitlines(keepends=True)),
    "capitals": CLEAN.upper(),
    "accents": CLEAN.replace("rate", "Raté"),
    "no date heading": CLEAN.removeprefix("date"),
    "short header": CLEAN.removeprefix("date,").replace(",", " "),
    "newest first": HEADER + "".join(LINES[::-1]),
    "a text column": "".join(
        f"{name},{line}"
        for name, line in zip(["country", *["France"] * 4], [HEADER, *LINES], strict=True)
    ),
    "across": "date,1990Q3,1990Q4,1991Q1,1991Q2\ngdp,1234.5,987.25,1234567,12\nrate,0.25,NA,-1.5,3\n",
    "year and quarter": CLEAN.replace("date", "year,quarter").replace("Q", ","),
    **{
        f"missing {word}": CLEAN.replace("NA", word)
        for word in ("", ".", "#N/A", "n/a", "NaN", "..", ":", "-")
    },
}
DATES = [
    "1990:3|1990:4|1991:1|1991:2",
    "90:03|90:04|91:01|91:02",
    "1990-T3|1990-T4|1991-T1|1991-T2",
    "Q3 1990|Q4 1990|Q1 1991|Q2 1991",
    "1990 III|1990 IV|1991 I|1991 II",
    "1990.3|1990.4|1991.1|1991.2",
    "1990.03|1990.04|1991.01|1991.02",
    "1990.5|1990.75|1991|1991.25",
    "1990M07|1990M10|1991M01|1991M04",
    "199007|199010|199101|199104",
    "1990-07-01|1990-10-01|1991-01-01|1991-04-01",
    "1990-09-30 00:00:00|1990-12-31 00:00:00|1991-03-31 00:00:00|1991-06-30 00:00:00",
    "19900930|19901231|19910331|19910630",
    "30/09/1990|31/12/1990|31/03/1991|30/06/1991",
    "9/30/90|12/31/90|3/31/91|6/30/91",
    "01/07/1990|01/10/1990|01/01/1991|01/04/1991",
    "01.07.1990|01.10.1990|01.01.1991|01.04.1991",
    "Jul-90|Oct-90|Jan-91|Apr-91",
    "1 juillet 1990|1 octobre 1990|1 janvier 1991|1 avril 1991",
    '"Sep 30, 1990"|"Dec 31, 1990"|"Mar 31, 1991"|"Jun 30, 1991"',
    "33055|33147|33239|33329",
]


@pytest.mark.parametrize("name", VARIANTS)
@pytest.mark.parametrize("options", ["", "format=prn"])
def test_variant(name, options):
    is_clean(read(VARIANTS[name], options))


@pytest.mark.parametrize("dates", DATES)
def test_date_spelling(dates):
    is_clean(read(with_dates(*dates.split("|"))))


def test_cyrillic_names_and_renaming():
    content = COMMAS.replace("gdp", "ВВП страны").replace("rate", "Ставка").encode("cp1251")
    is_clean(read(content, names='/ gdp<<"ВВП страны" rate<<ставка'))
    assert list(read(content, names="").workspace) == ["ввп_страны", "ставка"]


def test_ambiguous_dates_ask_for_dateform():
    text = with_dates("01/02/1990", "01/03/1990", "01/04/1990", "01/05/1990")
    assert 'dateform="d/m/y"' in refused(text)
    assert (
        str(read(text, 'dateform="d/m/y"', calendar="cal(m) 1990:1")["gdp"].index[-1]) == "1990-05"
    )


def test_an_ambiguous_comma_asks_for_decimal():
    text = "gdp\trate\n1,234\t2\n5,678\t3\n"
    assert "decimal=comma" in refused(text)
    close(read(text, "decimal=comma")["gdp"], [1.234, 5.678])
    close(read("gdp\n1,5\n2,25\n", names="/ gdp")["gdp"], [1.5, 2.25])


def test_gaps_and_ranges():
    result = read(HEADER + LINES[0] + LINES[3], names="1990:4 1991:3 gdp")
    assert result["gdp"].dropna().to_dict() == {result["gdp"].index[-1]: 12}
    assert "its data run from 1990:03 to 1991:02" in refused(CLEAN, names="2000:1 2001:1 gdp")


def test_block_options():
    text = "junk\n9,9,9,9\n9,1,2,9\n9,-99,4,9\n9,9,9,9\n"
    result = read(text, "format=csv,nolabels,top=3,bottom=4,left=2,right=3,missing=-99")
    close([result["gdp"], result["rate"]], [[1, np.nan], [2, 4]])
    is_clean(read("gdp,rate\n1,2\n" + CLEAN, "skiplines=2"))


MONTHS = "date,gdp\n" + "".join(f"1990-{month:02d},{month}\n" for month in range(2, 10))


@pytest.mark.parametrize(
    ("options", "wanted"),
    [
        ("", [np.nan, 5, 8]),
        ("compact=sum", [np.nan, 15, 24]),
        ("compact=geometric", [np.nan, 120 ** (1 / 3), 504 ** (1 / 3)]),
        ("compact=last", [3, 6, 9]),
        ("compact=first", [np.nan, 4, 7]),
        ("compact=max", [np.nan, 6, 9]),
        ("compact=min", [np.nan, 4, 7]),
        ("select=2", [2, 5, 8]),
    ],
)
def test_compacting(options, wanted):
    result = read(MONTHS, options, "/ gdp")
    close(result["gdp"], wanted)
    assert "monthly data are converted to quarterly" in warned(result)


def test_expanding_and_daily_data():
    close(read(CLEAN, calendar="cal(m) 1990:7")["gdp"], np.repeat(GDP, 3))
    days = "date,gdp\n2021-01-28,1\n2021-01-29,2\n2021-02-02,6\n"
    close(read(days, names="/ gdp", calendar="cal(d) 2021:1:28")["gdp"], [1, 2, np.nan, 6])
    close(read(days, names="/ gdp", calendar="cal(7) 2021:1:28")["gdp"], [1, 2, *[np.nan] * 3, 6])
    close(read(days, names="/ gdp", calendar="cal(w) 2021:1:29")["gdp"], [1.5, 6])
    close(read(days, names="/ gdp", calendar="cal(m) 2021:1")["gdp"], [1.5, 6])


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("1 2\n3\n4 NA 6\n", ""),
        ("1,4\n2,.\n3,6\n", "org=obs"),
        ("  10  40\n  20    \n  30  60\n".replace("20    ", "20  NA"), 'org=obs,format="(2f4.1)"'),
        ("xx1.2.3.\nxx4.NA6.\n", 'format="(2x,3(f2.0))"'),
    ],
)
def test_numbers_without_names(content, options):
    result = read(content, options, "1 3 gdp rate")
    close([result["gdp"], result["rate"]], [[1, 2, 3], [4, np.nan, 6]])


def test_text_in_a_number_column_is_reported():
    result = read(CLEAN.replace("987.25", "98y.25"))
    assert np.isnan(result["gdp"].iloc[1])
    assert '"98y.25" in line 3' in warned(result)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("rate", "rat3"), "Its series are GDP, RAT3"),
        (
            CLEAN.replace("date", "date,GDP")
            .replace("Q3,", "Q3,1,")
            .replace("Q4,", "Q4,1,")
            .replace("Q1,", "Q1,1,")
            .replace("Q2,", "Q2,1,"),
            "duplicate names",
        ),
        (CLEAN.replace("1991Q1", "1990Q3"), "duplicate of the date in line 2"),
        (CLEAN.replace(",NA", ""), "line 3: 2 cells where 3 are expected"),
        (CLEAN.replace("1234.5", "1,234.5"), "line 2: 4 cells"),
        ("date,gdp,rate\n1991Q2,1,2\n1991Q1,3,4\n1990Q7,5,6\n", "1990Q7"),  # newest first
        ("", "holds no data"),
        (b"\x89PNG\r\n\x00\x00\x01\x02\x00" * 9, "is not text"),
    ],
)
def test_bad_files(content, message):
    assert message in refused(content)


def test_rows_with_an_unreadable_date_are_read_in_order():
    Path("in.csv").write_text(CLEAN.replace("1990Q4", "1990Q7"))
    result = run("cal(q) 1990:3\nopen data in.csv\ndata / gdp", None)
    assert list(result["gdp"]) == [1234.5, 987.25, 1234567, 12]
    assert 'line 3: "1990Q7" is not one of' in warned(result)
    assert "read in order" in warned(result)


def test_a_failed_read_changes_nothing():
    Path("in.csv").write_text(CLEAN)
    interpreter = ratslite.Interpreter()
    interpreter.run("set gdp 1 2 = 7.0\nopen data in.csv")
    with pytest.raises(ratslite.DataError):
        interpreter.run("data 1 4 gdp rate absent")
    assert interpreter.run("").workspace.to_dict("list") == {"gdp": [7, 7]}
    assert "rate" not in interpreter.run("")


def test_a_file_past_the_limit(monkeypatch):
    monkeypatch.setattr("ratslite.base.limits.FILE_BYTES", 10)
    assert "larger than the limit" in refused(CLEAN)


def test_mutated_text_never_crashes():
    generator, outcomes = random.Random(2), set()
    samples = [text.encode() if isinstance(text, str) else text for text in VARIANTS.values()]
    samples += [with_dates(*dates.split("|")).encode() for dates in DATES] + [b"1 2\n3 4\n"] * 4
    for _ in range(2500):
        content = bytearray(generator.choice(samples))
        for _ in range(generator.randint(1, 4)):
            at = generator.randrange(len(content) + 1)
            content[at : at + generator.choice([0, 1, 1, 9])] = generator.choice(
                [b"", *(bytes([c]) for c in b'\n,;" 09.-/\xff\0e')]
            )
        try:
            read(
                bytes(content),
                generator.choice(["", "org=rows", "nolabels"]),
                generator.choice(["", "/ gdp"]),
            )
            outcomes.add("read")
        except ratslite.RatsError as error:
            assert not isinstance(error, InternalError), f"{content}\n{error}"
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


def test_a_missing_file_suggests_the_nearest():
    Path("sales.csv").write_text(CLEAN)
    assert fails("open data sale.csv\ndata").hint == "did you mean sales.csv?"
