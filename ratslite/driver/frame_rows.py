"""Which entry each row of a caller's DataFrame went to. It needs no pandas until one is given."""

from dataclasses import dataclass
from typing import Any

from ratslite.base.array_types import Integers
from ratslite.base.dates import Calendar

PERIOD_CODES = {1: "Y", 4: "Q", 12: "M"}


@dataclass(frozen=True, eq=False)
class FrameRows:
    """`dated_by` is the calendar that tied a date index to the entries."""

    index: Any
    entries: Integers
    dated_by: Calendar | None = None
    is_panel: bool = False

    def fits(self, calendar: Calendar) -> bool:
        """False once a program has given the entries other dates than the index has."""
        return self.dated_by is None or self.dated_by.label(1) == calendar.label(1)


class LatestFrame:
    rows: FrameRows | None = None
