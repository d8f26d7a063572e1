"""Days of the Gregorian calendar, whatever the CALENDAR is."""

from calendar import monthrange

import numpy as np

from ratslite.base.dates import day_date, day_number
from ratslite.compiler.signatures import ArgumentError, IntegerVector, function


@function("%ymdfromjulian")
def ymdfromjulian(day: int) -> IntegerVector:
    """The year, month and day of a day number: the inverse of %julianfromymd."""
    when = day_date(day)
    return np.array([when.year, when.month, when.day])


@function("%floatingdate")
def floatingdate(year: int, month: int, weekday: int, n: int) -> int:
    """The day of the month of its nth such weekday, with Monday as 1. The last has n = -1."""
    if not 1 <= weekday <= 7:
        raise ArgumentError("the weekday must be from 1 to 7")
    first = day_date(day_number(year, month, 1))
    length = monthrange(first.year, month)[1]
    days = range(1 + (weekday - first.isoweekday()) % 7, length + 1, 7)
    if not 1 <= abs(n) <= len(days):
        raise ArgumentError(f"the month has that weekday {len(days)} times")
    return days[n - 1 if n > 0 else n]
