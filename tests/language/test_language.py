"""The language, tested in the language: see ../scripts.py and programs/."""

import pytest
from helpers import EXAMPLES, TESTS, fails, run, warned
from scripts import cases

PATHS = [TESTS / "fixtures", EXAMPLES]


@pytest.mark.parametrize("case", list(cases()), ids=lambda case: case.name)
def test_program(case):
    assert case.listing or case.error or case.warnings, "the case expects nothing"
    if case.error:
        error = fails(case.text, None, paths=PATHS)
        assert case.error[1] in str(error).replace(error.location.text, "")
        assert error.location.line == case.error[0]
        result = error.partial
    else:
        result = run(case.text, None, paths=PATHS)
    printed = [line.split() for line in result.listing.splitlines() if line]
    assert printed == [line.split() for line in case.listing]
    assert len(result.warnings) == len(case.warnings), warned(result)
    for notice, words in zip(result.warnings, case.warnings, strict=True):
        assert words in notice.message
