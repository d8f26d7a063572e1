"""The files and slips that the first release got wrong, exactly as they were reported."""

import runpy
import shutil
from pathlib import Path

import pytest
from helpers import EXAMPLES, SHARED, command, needs_shared

pytestmark = needs_shared

# What a case's listing and warnings must hold, with runs of blanks as one.
SHOWN = {
    "01": ["2017:01 17.5 17 2018:01 18.5 18", "2020:01 20.5 NA"],
    "03": ["2015:01 15.5", "2020:01 20.5"],
    "04": ["2019:02 NA NA 2019:03 3 30"],
    "05": ["line 91 opens a quotation mark"],
    "06": ["missing=-99.99"],
    "08": ["1 101 2 102"],
    "13": ["so -o may not replace it"],
    "14": ["14a.csv is left as it was", "14b.xlsx is left as it was"],
    "15": ["text cannot be added"],
    "17": ["value 2.50000"],
    "18": ["1 1.5 2 2.5"],
    "19": ["starts at line 8", "BOTTOM=6", "2019:03 0.5 0.3"],
    "20": ["2017:01 1.7 2018:01 1.8 2019:01 1.9"],
    "21": ["2019:01 1.1 2019:02 1.2 2019:03 1.3"],
    "22": ["1 2015 1 2 2016 2 3 2017 3"],
    "23": ["2018:12:31 3", "2019:01:14 5", "Stata"],
    "24": ["Y 60000", "skipped as a note"],
    "25": ["4 2 4"],
    "29": ["1900.00000"],
    "bare": ["s{0}"],
    "decimal": ["WAGE*0 is thrown away", "IQ==100"],
    "forgotten": ["needs a # in front"],
    "help": ["@white("],
    "logit": ["read as LOG,", "read as EXP,"],
    "matplotlib": ["warnings.prg:5:1: warning", "warnings.prg:7:1: warning"],
}


@pytest.fixture
def originals():
    files = [*(SHARED / "cases" / "files").iterdir(), *(SHARED / "cases" / "slips").iterdir()]
    for file in files:
        shutil.copyfile(file, file.name)
    return files


@pytest.mark.parametrize("case", SHOWN)
def test_the_case_holds_and_changes_no_file(case, originals):
    (program,) = Path().glob(f"{case}-*.prg")
    ran = command(program, "--path", EXAMPLES, *(["-o", "13.csv"] if case == "13" else []))
    shown = " ".join((ran.stdout + ran.stderr).split())
    assert [words for words in SHOWN[case] if words not in shown] == []
    assert [file for file in originals if Path(file.name).read_bytes() != file.read_bytes()] == []


def test_the_data_frame_case(originals, capsys):
    shutil.copy(EXAMPLES / "wage2.csv", ".")
    names = runpy.run_path("30-dataframe-index.py")
    assert float(capsys.readouterr().out.split()[2]) < 1e-12
    assert names["r"].workspace.l.isna().tolist() == [True, False, False] * 2
