"""Frequencies and calendars: the tie between entry numbers and dates.

Days are numbered as `date.toordinal` numbers them, which is also how RATS does.
"""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from ratslite.errors import RatsError

_NAMES = {
    ("year", 1): "Annual",
    ("year", 2): "Semiannual",
    ("year", 4): "Quarterly",
    ("year", 12): "Monthly",
    ("week", 5): "Daily(5)",
    ("week", 7): "Daily(7)",
    ("days", 7): "Weekly",
    ("days", 14): "Biweekly",
}


def day_number(year: int, month: int, day: int) -> int:
    try:
        return date(full_year(year), month, day).toordinal()
    except (ValueError, OverflowError):
        raise RatsError(f"{year}:{month}:{day} is not a date") from None


def day_date(day: int) -> date:
    if not 1 <= day <= date.max.toordinal():
        raise RatsError("this entry's date lies outside the years 1 to 9999")
    return date.fromordinal(day)


def full_year(year: int) -> int:
    return year + 1900 if 0 <= year < 100 else year


@dataclass(frozen=True)
class Frequency:
    """So many periods a year, so many days a week, or one period every so many days.

    Periods carry running numbers; `phase` is a day on which a period of several days ends.
    """

    unit: Literal["year", "week", "days"]
    count: int
    phase: int = 0

    @property
    def name(self) -> str:
        pattern = {"year": "{}/Year", "week": "Daily({})", "days": "{}-Day"}[self.unit]
        return _NAMES.get((self.unit, self.count), pattern.format(self.count))

    @property
    def per_year(self) -> float:
        if self.unit == "year":
            return self.count
        return 365.25 / 7 * self.count if self.unit == "week" else 365.25 / self.count

    def period_of(self, day: int) -> int:
        """The period that holds a day; for a day off, the working day before it."""
        if self.unit == "days":
            return -((self.phase - day) // self.count)
        if self.unit == "week":
            week, weekday = divmod(day - 1, 7)
            return week * self.count + min(weekday, self.count - 1)
        when = day_date(day)
        if 12 % self.count == 0:
            return when.year * self.count + (when.month - 1) * self.count // 12
        elapsed = day - date(when.year, 1, 1).toordinal()
        return when.year * self.count + min(elapsed * self.count // 365, self.count - 1)

    def first_day(self, period: int) -> int:
        if self.unit == "days":
            return self.phase + (period - 1) * self.count + 1
        whole, part = divmod(period, self.count)
        if self.unit == "week":
            return whole * 7 + part + 1
        if not 1 <= whole <= date.max.year:
            raise RatsError("this entry's date lies outside the years 1 to 9999")
        if 12 % self.count == 0:
            return date(whole, part * 12 // self.count + 1, 1).toordinal()
        return date(whole, 1, 1).toordinal() - (-part * 365 // self.count)

    def last_day(self, period: int) -> int:
        return self.first_day(period) if self.unit == "week" else self.first_day(period + 1) - 1

    def period_in_year(self, year: int, number: int) -> int:
        if self.unit == "year":
            return year * self.count + number - 1
        new_year = day_number(year, 1, 1)
        first = self.period_of(new_year)
        return first + (self.last_day(first) < new_year) + number - 1

    def label(self, period: int) -> str:
        if self.unit == "year":
            year, part = divmod(period, self.count)
            return f"{year}:{part + 1:02d}"
        when = day_date(self.last_day(period))
        return f"{when.year}:{when.month:02d}:{when.day:02d}"


@dataclass(frozen=True)
class Calendar:
    """`origin` is the period of entry 1; `panel` the number of entries per individual."""

    frequency: Frequency | None = None
    origin: int = 1
    panel: int = 0
    irregular: bool = False

    @property
    def is_time_series(self) -> bool:
        return self.frequency is not None or self.irregular

    @property
    def season(self) -> int:
        """Entries in one seasonal cycle."""
        if self.frequency is None:
            return 1
        unit, count = self.frequency.unit, self.frequency.count
        return max(1, 364 // count) if unit == "days" else count

    def dated(self) -> Frequency:
        if self.frequency is None:
            raise RatsError("a date needs a calendar", "set one first, such as: cal(q) 1980:1")
        return self.frequency

    def entry(self, year: int, period: int, day: int | None = None) -> int:
        """The entry of year:period or year:month:day. Without dates, n:1 is entry n."""
        if self.frequency is None and period == 1 and day is None:
            return year
        frequency = self.dated()
        if day is not None:
            return frequency.period_of(day_number(year, period, day)) - self.origin + 1
        return frequency.period_in_year(full_year(year), period) - self.origin + 1

    def panel_entry(self, individual: int, period: int) -> int:
        if not self.panel:
            raise RatsError("// needs a panel calendar", "set one first: cal(panelobs=20)")
        return (individual - 1) * self.panel + period

    def period(self, entry: int) -> int:
        return self.origin + ((entry - 1) % self.panel if self.panel else entry - 1)

    def day(self, entry: int) -> int:
        return self.dated().last_day(self.period(entry))

    def year_and_period(self, entry: int) -> tuple[int, int]:
        frequency, period = self.dated(), self.period(entry)
        if frequency.unit == "year":
            return period // frequency.count, period % frequency.count + 1
        year = day_date(self.day(entry)).year
        return year, period - frequency.period_in_year(year, 1) + 1

    def label(self, entry: int) -> str:
        period = self.period(entry)
        text = str(period) if self.frequency is None else self.frequency.label(period)
        return f"{(entry - 1) // self.panel + 1}//{text}" if self.panel else text

    def describe(self, start: int, end: int) -> str:
        """The range line of a table; empty for undated data."""
        name = f"{self.frequency.name} " if self.frequency else ""
        if self.panel:
            name = f"Panel({self.panel}) {'of ' + name if name else ''}"
        return f"{name}Data From {self.label(start)} To {self.label(end)}" if name else ""
