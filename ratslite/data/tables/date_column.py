"""A column of cells to dates. One spelling is decided for the whole column."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from ratslite.base.dates import Frequency
from ratslite.data.columns import Dates, ReadOptions
from ratslite.data.tables.date_cells import SPAN_OF_YEARS, Written, written
from ratslite.errors import DataError

_SERIAL_ORIGIN = date(1899, 12, 30).toordinal()
_LAST_YEAR_IN_2000S = 29
LIKELY_YEARS = range(1600, 2200)


class UnreadableDateError(DataError):
    """A cell among the dates that is none."""


class DateColumn:
    def __init__(
        self, cells: Sequence[Any], options: ReadOptions, place: Callable[[int], str], file: str
    ) -> None:
        self.cells, self.options, self.place, self.file = cells, options, place, file
        self.hint = options.calendar.frequency if options.calendar else None

    def read(self) -> Dates:
        """The same date may come twice."""
        if (years := self._spans_of_years()) is not None:
            return years
        parsed = []
        for row, cell in enumerate(self.cells):
            if (one := written(cell, numeric=True)) is None:
                raise self._unreadable(row, "is not a date")
            parsed.append(one)
        forms = {one.form for one in parsed}
        if forms == {"year"}:
            dates = self._years(parsed)
        elif forms == {"period"}:
            dates = self._periods(parsed)
        elif forms == {"serial"}:
            dates = self._serials(np.array([one.numbers[0] for one in parsed]))
        elif forms == {"span"}:
            dates = Dates(Frequency("year", 1), np.array([one.numbers[0] for one in parsed]))
        elif forms <= {"day", "ymd"}:
            dates = self._days(parsed)
        else:
            odd = next(row for row, one in enumerate(parsed) if one.form != parsed[0].form)
            raise self._unreadable(odd, f"is not written like the first date, {self._shown(0)}")
        return dates

    def _spans_of_years(self) -> Dates | None:
        """2001-02, 2002-03 and so on are financial years, not a February and a March."""
        years = []
        for cell in self.cells:
            span = SPAN_OF_YEARS.fullmatch(cell.strip()) if isinstance(cell, str) else None
            if span is None or (int(span[1]) + 1 - int(span[2])) % 10 ** len(span[2]):
                return None
            years.append(int(span[1]))
        if len(set(years)) < 2:
            return None
        self.options.warn(
            f'{self.file}: years such as "{self.cells[0]}" are placed at their first, {years[0]}'
        )
        return Dates(Frequency("year", 1), np.array(years))

    def _shown(self, row: int) -> str:
        cell = self.cells[row]
        return f'"{cell:.10g}"' if isinstance(cell, float) else f'"{str(cell).strip()}"'

    def fault(self, row: int, problem: str, hint: str = "") -> DataError:
        return DataError(f"{self.file}, {self.place(row)}: {self._shown(row)} {problem}", hint)

    def _unreadable(self, row: int, problem: str) -> DataError:
        """Reading in order is no way out if the dates above the bad one do not rise."""
        error = self.fault(row, problem)
        quiet = replace(self.options, warn=lambda message: None)
        with suppress(DataError):
            above = DateColumn(self.cells[: min(row, 50)], quiet, self.place, self.file)
            if row > 1 and (np.diff(above.read().periods) < 0).any():
                return error
        return UnreadableDateError(error.message)

    def _years(self, parsed: list[Written]) -> Dates:
        """1990, or 1990.1 for a quarter, 1990.01 for a month, 1990.25 for part of a year."""
        years, fractions, lengths = np.array([one.numbers for one in parsed]).T
        if not fractions.any():
            return Dates(Frequency("year", 1), years)
        if (
            fractions.all()
            and fractions.max() <= 1200
            and not (fractions % 100).any()
            and lengths.max() == 2
        ):
            return self._numbered(years, fractions // 100)
        if fractions.all() and not (fractions % 1000).any() and fractions.max() <= 4000:
            return Dates(Frequency("year", 4), years * 4 + fractions // 1000 - 1)
        for count in (4, 12):
            parts = fractions * count / 10000
            if np.abs(parts - parts.round()).max() < 0.07:
                return Dates(Frequency("year", count), years * count + parts.round().astype(int))
        if all(isinstance(cell, str) for cell in self.cells) and fractions.all():
            numbers = fractions // 10 ** (4 - np.minimum(lengths, 4))
            return self._numbered(years, numbers)
        raise self._unreadable(
            int(np.argmax(fractions)), "is not a date that can be placed in a year"
        )

    def _numbered(self, years: Any, numbers: Any) -> Dates:
        return self._periods([Written("period", pair) for pair in zip(years, numbers, strict=True)])

    def _serials(self, numbers: Any) -> Dates:
        """Five digits: a year and its quarter, as in 19903, or a spreadsheet's count of days."""
        if _are_quarters(numbers):
            return self._numbered(*np.divmod(numbers, 10))
        self.options.warn(f"the dates of {self.file} are read as days since 30 December 1899")
        return dates_of_days(_SERIAL_ORIGIN + numbers, self.hint)

    def _periods(self, parsed: list[Written]) -> Dates:
        years, numbers = np.array([one.numbers for one in parsed]).T
        years = self._full_years(years)
        marked = {one.per_year for one in parsed} - {0}
        if len(marked) > 1:
            raise DataError(f"{self.file} mixes dates of different frequencies")
        count = marked.pop() if marked else self._periods_per_year(years, int(numbers.max()))
        if (outside := (numbers < 1) | (numbers > count)).any():
            raise self._unreadable(int(outside.argmax()), f"is not one of a year's {count} periods")
        periods = years * count + numbers - 1
        return (
            _by_months(periods, self.hint)
            if count == 12
            else Dates(Frequency("year", count), periods)
        )

    def _periods_per_year(self, years: Any, highest: int) -> int:
        hinted = self.hint.count if self.hint and self.hint.unit == "year" else 0
        if highest > 12:
            return hinted if hinted >= highest else 52 if highest <= 52 else 12
        if hinted >= highest and years.min() == years.max():
            return hinted
        if highest == 2 and hinted == 4:
            return 4
        return 12 if highest > 4 else {1: 1, 2: 2}.get(highest, 4)

    def _full_years(self, years: Any) -> Any:
        """Two-digit years get the century that keeps them together, and near the calendar."""
        short = years < 100
        if not short.any():
            return years
        present = np.unique(years[short])
        gaps = np.diff(present, append=present[0] + 100)
        earliest = int(present[(gaps.argmax() + 1) % len(present)])
        century = 2000 if earliest <= _LAST_YEAR_IN_2000S and earliest == present[0] else 1900
        if self.options.calendar and self.hint and earliest == present[0]:
            near = self.options.calendar.year_and_period(1)[0]
            century = min((1900, 2000), key=lambda start: np.abs(start + present - near).min())
        return np.where(short, century + earliest + (years - earliest) % 100, years)

    def _days(self, parsed: list[Written]) -> Dates:
        orders = ["dmy", "mdy", "ymd"]
        if self.options.dateform:
            orders = ["".join(dict.fromkeys(re.findall("[dmy]", self.options.dateform.lower())))]
            if len(orders[0]) != 3:
                raise DataError(
                    f'DATEFORM="{self.options.dateform}" needs d, m and y, as in "d/m/y"'
                )
        elif all(one.form == "ymd" for one in parsed):
            orders = ["ymd"]
        readings: dict[str, list[int]] = {}
        failures = []
        for order in orders:
            days = self._in_order(parsed, order)
            if isinstance(days, int):
                failures.append(days)
            elif days not in readings.values():
                readings[order] = days
        if not readings:
            raise self._unreadable(max(failures), "is not a date, written as the others are")
        if "dmy" in readings and all(one.dotted for one in parsed):
            return self._from_days(readings["dmy"])  # nobody writes the month first with points
        ranked = sorted(
            ((_density(d := self._from_days(v)), k, d) for k, v in readings.items()), reverse=True
        )
        if len(ranked) > 1 and not (ranked[0][0] > 0.6 and ranked[1][0] < ranked[0][0] / 2):
            hint = 'say which with dateform="d/m/y" or dateform="m/d/y"'
            row = next(
                i
                for i, (a, b) in enumerate(zip(*list(readings.values())[:2], strict=True))
                if a != b
            )
            raise self.fault(row, "is ambiguous: the day or the month may come first", hint)
        return ranked[0][2]

    def _in_order(self, parsed: list[Written], order: str) -> list[int] | int:
        """The day numbers, or the first row that is no date in this order."""
        at = [order.index(part) for part in "ymd"]
        parts = [
            one.numbers if one.form == "ymd" else [one.numbers[i] for i in at] for one in parsed
        ]
        years = self._full_years(np.array([part[0] for part in parts])).tolist()
        days = []
        for year, (_, month, day) in zip(years, parts, strict=True):
            try:
                days.append(date(year, month, day).toordinal())
            except ValueError:
                return len(days)
        return days

    def _from_days(self, days: list[int]) -> Dates:
        return dates_of_days(np.array(days), self.hint)


def _are_quarters(numbers: Any) -> bool:
    years, quarters = np.divmod(numbers, 10)
    is_recent = years.min() >= 1800 and years.max() < 2100
    return bool(len(numbers) > 4 and is_recent and set(quarters) <= {1, 2, 3, 4})


def dates_of_days(days: Any, hint: Frequency | None = None) -> Dates:
    """The coarsest frequency at which the days fall in different periods, evenly enough."""
    gaps = np.diff(np.unique(days))
    if not len(gaps) and hint:
        return Dates(hint, np.array([hint.period_of(int(day)) for day in days]))
    months = (days - date(1970, 1, 1).toordinal()).astype("datetime64[D]").astype("datetime64[M]")
    months = months.astype(np.int64) + 1970 * 12
    if len(gaps) and gaps.min() >= 25 and len(np.unique(months)) == len(gaps) + 1:
        return _by_months(months, hint)
    if len(gaps) and (step := int(np.gcd.reduce(gaps))) % 7 == 0:
        frequency = Frequency("days", 14 if step == 14 else 7, int(days[0]) % 14)
        return Dates(frequency, (days - frequency.phase) // frequency.count)
    weeks, weekdays = np.divmod(days - 1, 7)
    count = 7 if weekdays.max() > 4 else 5
    return Dates(Frequency("week", count), weeks * count + weekdays)


def _by_months(months: Any, hint: Frequency | None) -> Dates:
    step = int(np.gcd.reduce(np.diff(np.unique(months)))) if months.max() > months.min() else 1
    if hint == Frequency("year", 12) and len(months) < 4:
        step = 1  # too few rows to tell a lower frequency from gaps
    length = next(length for length in (12, 6, 3, 1) if step % length == 0)
    return Dates(Frequency("year", 12 // length), months // length)


def _density(dates: Dates) -> float:
    return len(np.unique(dates.periods)) / float(np.ptp(dates.periods) + 1)


def run_like_dates(cells: Sequence[Any]) -> bool:
    """Whether cells are dates by their look alone. Plain numbers must advance as dates do."""
    forms = [written(cell, numeric=True) for cell in cells]
    if len(cells) < 2 or None in forms:
        return False
    if serials := [form.numbers[0] for form in forms if form and form.form == "serial"]:
        years, quarters = np.divmod(serials, 10)  # as in 19903
        advances = set(np.diff(years * 4 + quarters).tolist()) in ({1}, {-1})
        return len(serials) == len(cells) and _are_quarters(np.array(serials)) and advances
    if all(map(written, cells)):
        return True
    if not all(form and form.numbers[0] in LIKELY_YEARS for form in forms):
        return False
    try:
        dates = DateColumn(cells, ReadOptions(), str, "").read()
    except DataError:
        return False
    steps = np.diff(dates.periods)
    if not ((steps > 0).all() or (steps < 0).all()):
        return False
    is_every_few_years = len(steps) > 1 and np.ptp(steps) == 0 and abs(steps[0]) in (2, 5, 10)
    return is_every_few_years or _density(dates) > 0.7
