"""Dates in pieces: a column of years, beside one of quarters or months and perhaps one of days."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.base.dates import Frequency, day_number
from ratslite.data.columns import Dates, folded
from ratslite.data.tables.date_cells import period_named
from ratslite.data.tables.date_column import LIKELY_YEARS, UnreadableDateError, dates_of_days
from ratslite.data.tables.grid import Grid, heading_text
from ratslite.data.tables.number_cells import to_number, unflagged
from ratslite.errors import RatsError

SAMPLE = 50  # rows from which a column's kind is judged


def _names(words: str) -> frozenset[str]:
    return frozenset(map(folded, words.split()))


QUARTER_NAMES = _names("quarter qtr trimestre trim quartal kwartaal kvartal kwartał квартал 季度")
MONTH_NAMES = _names("month mois monat mes mese maand månad måned miesiąc месяц 月 月份")
DAY_NAMES = _names("day jour tag día giorno dag dzień день 日")
YEAR_NAMES = _names(
    "year years yr année an jahr año anno jaar år rok vuosi év yıl год рік έτος 年 年份 연도"
)
DATE_NAMES = _names(
    "date dates time period période periodo perioden obs observation_date time_period datum dato "
    "fecha zeit zeitraum tid tarih дата период 日期 日付 날짜 entry dateid sasdate yyyymm yyyymmdd "
    "quarter month trimestre mois"
)


def headed(grid: Grid, names: frozenset[str]) -> int | None:
    return next((i for i, name in enumerate(grid.headings) if folded(name) in names), None)


def year_column(grid: Grid, dated: int | None) -> int | None:
    """Where there is a column of dates, only it can be the one."""
    named = headed(grid, YEAR_NAMES)
    candidates = [named] if named is not None else range(min(len(grid.columns), 3))
    for index in candidates if dated is None else [dated]:
        years = _years(grid.columns[index][:SAMPLE])
        is_steady = index == named or (np.abs(np.diff(years)) <= 1).all()
        if is_steady and np.isin(years, LIKELY_YEARS).all():
            return index
    return None


def from_parts(grid: Grid, year: int, hint: Frequency | None) -> Dates | None:
    """None if no column gives the period within the year."""
    if (part := _part_column(grid, year, hint)) is None:
        return None
    index, count = part
    years = _years(grid.columns[year])
    periods = period_numbers(grid.columns[index])
    if hint == Frequency("year", 1) and 2 < len(years) == len(np.unique(years)):
        return None  # one row a year, in whichever month it was taken
    _require(grid, year, np.isin(years, LIKELY_YEARS), "a year")
    _require(grid, index, np.isin(periods, range(1, count + 1)), f"one of a year's {count} periods")
    if count == 12 and (day := headed(grid, DAY_NAMES)) is not None:
        with suppress(RatsError, ValueError, OverflowError):  # then it is no day of the month
            parts = zip(years, periods, numbers_of(grid.columns[day]), strict=True)
            return dates_of_days(np.array([day_number(*map(int, part)) for part in parts]), hint)
    return Dates(Frequency("year", count), (years * count + periods - 1).astype(np.int64))


def _require(grid: Grid, index: int, fits: Any, kind: str) -> None:
    if not fits.all():
        row = int(fits.argmin())
        cell = heading_text(grid.columns[index][row])
        raise UnreadableDateError(f'{grid.file}, {grid.place(row)}: "{cell}" is not {kind}')


def _part_column(grid: Grid, year: int, hint: Frequency | None) -> tuple[int, int] | None:
    """The column of quarters or months, and how many a year has."""
    for names, count in ((MONTH_NAMES, 12), (QUARTER_NAMES, 4)):
        if (index := headed(grid, names)) is not None and index != year:
            return index, count
    years = _years(grid.columns[year][:SAMPLE])
    own = [hint.count] if hint and hint.unit == "year" and hint.count > 1 else []
    for beside in (year + 1, year - 1):
        if not 0 <= beside < len(grid.columns):
            continue
        cells = grid.columns[beside][:SAMPLE]
        named = [period_named(cell) for cell in cells if isinstance(cell, str)]
        counts = [one[1] for one in named if one]
        if 2 * len(counts) > len(cells):
            steps = np.abs(np.diff(years * counts[0] + period_numbers(cells)))
            if len(cells) == 1 or 2 * np.count_nonzero(steps <= 3) >= len(steps):
                return beside, counts[0]
        for count in (*own, 4, 12):
            if _advances(years, numbers_of(cells), count):
                return beside, count
    return None


def _advances(years: Floats, numbers: Floats, count: int) -> bool:
    """Under an unknown heading, numbers are periods only if they go on one by one."""
    steps = set(np.diff(years * count + numbers).tolist())
    return steps in ({1}, {-1}) and bool(np.isin(numbers, range(1, count + 1)).all())


def numbers_of(cells: Sequence[Any]) -> Floats:
    """NA for a missing cell, and infinite for text."""
    if isinstance(cells, np.ndarray):
        return cells
    known = {}
    for cell in set(cells):
        number = to_number(unflagged(cell) if isinstance(cell, str) else cell)
        known[cell] = np.inf if number is None else number
    return np.array([known[cell] for cell in cells])


def period_numbers(cells: Sequence[Any]) -> Floats:
    if isinstance(cells, np.ndarray):
        return cells
    named = {cell: period_named(cell) for cell in set(cells) if isinstance(cell, str)}
    return numbers_of([found[0] if (found := named.get(cell)) else cell for cell in cells])


def _years(cells: Sequence[Any]) -> Floats:
    """Printed tables give a year only in its first row."""
    years = numbers_of(cells)
    rows = np.where(np.isnan(years), 0, np.arange(len(years)))
    return years[np.maximum.accumulate(rows)]
