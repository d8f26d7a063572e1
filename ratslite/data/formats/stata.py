"""Stata's .dta files, through pandas."""

import io
import re
import warnings
from contextlib import suppress
from datetime import datetime
from typing import Any

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.base.dates import Frequency, day_date
from ratslite.data.columns import Dates, ReadOptions, Warn, identifier
from ratslite.data.disk import reading_as
from ratslite.data.formats.frame_grid import frame_grid
from ratslite.data.tables.grid import Grid
from ratslite.errors import DataError

_EPOCH = 1960
_FORMATS = {1: "ty", 2: "th", 4: "tq", 12: "tm"}
_LONGEST_NAME, _LONGEST_LABEL = 32, 80


def read(content: bytes, options: ReadOptions, file: str) -> Grid:
    import pandas as pd

    with reading_as(file, "a Stata file"):
        frame = pd.read_stata(io.BytesIO(content), convert_categoricals=False, convert_dates=False)
        dated = frame
        with suppress(ValueError, OverflowError):  # a date format on numbers that are no dates
            dated = pd.read_stata(io.BytesIO(content), convert_categoricals=False)
        times = [
            name
            for name in frame
            if dated[name].dtype.kind in "MO" and frame[name].dtype.kind in "iuf"
        ]
        for name in times:
            frame[name] = _spelled(frame[name], dated[name])
        grid = frame_grid(frame, file)
    if len(times) == 1 and frame[times[0]].dtype.kind in "iuf" and frame[times[0]].is_unique:
        grid.dated = grid.headings.index(times[0])
    return grid


def _spelled(numbers: Any, days: Any) -> Any:
    """pandas gives every time format as days, so the stored numbers must tell which it was."""
    stored, days = numbers.dropna(), days[numbers.notna()]
    years = days.map(lambda day: day.year)
    if (stored == years).all():
        return numbers
    months = days.map(lambda day: day.month - 1)
    weeks = days.map(lambda day: min((day.timetuple().tm_yday - 1) // 7, 51))
    kinds = (("H", 2, months // 6), ("Q", 4, months // 3), ("M", 12, months), ("W", 52, weeks))
    for letter, count, periods in kinds:
        if (stored == (years - _EPOCH) * count + periods).all():
            return years.astype(str) + letter + (periods + 1).astype(str)
    return days.map(lambda day: f"{day.year:04d}-{day.month:02d}-{day.day:02d}")


def write(labels: list[str], table: list[Floats], dates: Dates | None, warn: Warn) -> bytes:
    """Version 118, which Stata 14 and later read. The dates get one of Stata's time formats."""
    import pandas as pd

    names = [re.sub(r"\W", "_", identifier(label)).lower()[:_LONGEST_NAME] for label in labels]
    dates_name = "dates" if "date" in names else "date"
    if len({*names, dates_name}) <= len(names):
        hint = f"a name keeps its first {_LONGEST_NAME} letters"
        raise DataError("two series would have the same name in a Stata file", hint)
    for label, name in zip(labels, names, strict=True):
        if len(identifier(label)) > _LONGEST_NAME:
            warn(f"{label} is written as {name}, as Stata's names have {_LONGEST_NAME} letters")
    frame = pd.DataFrame(dict(zip(names, table, strict=True)))
    formats = {}
    if dates is not None:
        frame.insert(0, dates_name, _days(dates))
        formats[dates_name] = _format(dates.frequency)
    buffer = io.BytesIO()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of a reserved word, which gets a leading underscore
            frame.to_stata(
                buffer,
                convert_dates=formats,
                write_index=False,
                version=118,
                time_stamp=datetime(_EPOCH, 1, 1),  # so that the same data give the same file
                variable_labels={
                    n: label[:_LONGEST_LABEL] for n, label in zip(names, labels, strict=True)
                },
            )
    except ValueError as error:
        raise DataError(
            f"Stata's format cannot hold these data: {str(error).strip()[:150]}"
        ) from None
    return buffer.getvalue()


def _format(frequency: Frequency) -> str:
    if frequency.unit != "year":
        return "td"
    if frequency.count not in _FORMATS:
        raise DataError(
            f"{frequency.name} dates are not written to Stata files", "write it without DATES"
        )
    return _FORMATS[frequency.count]


def _days(dates: Dates) -> Any:
    days = [day_date(dates.frequency.last_day(period)) for period in dates.periods.tolist()]
    return np.array(days, "datetime64[s]")
