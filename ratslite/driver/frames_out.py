"""Series as DataFrames."""

from typing import Any

import numpy as np
import pandas as pd

from ratslite.base.dates import Calendar, day_date
from ratslite.driver.frame_rows import PERIOD_CODES, FrameRows
from ratslite.values.series import Series


def on_calendar(series: list[Series], calendar: Calendar) -> Any:
    """By date, or by entry number."""
    first, last = _held_range(series)
    return _frame(series, np.arange(first, last + 1), _calendar_index(calendar, first, last))


def on_callers_rows(series: list[Series], rows: FrameRows) -> Any:
    """On the index of the caller's frame, which goes on where a series runs past its end."""
    first, last = _held_range(series)
    index, entries = rows.index, rows.entries
    if last > entries.max() and not rows.is_panel:
        later = np.arange(entries.max() + 1, last + 1)
        index = index.append(_later_labels(rows, later)).set_names(index.names)
        entries = np.append(entries, later)
    held = (entries >= first) & (entries <= last)
    if held.all() or not index.is_unique:  # pandas aligns repeated labels only with the same index
        return _frame(series, entries, index.copy())
    return _frame(series, entries[held], index[held])


def _held_range(series: list[Series]) -> tuple[int, int]:
    held = [one for one in series if one.handle and one.last]
    return min((one.first for one in held), default=1), max((one.last for one in held), default=0)


def _frame(series: list[Series], entries: Any, index: Any) -> Any:
    values = np.empty((len(series), len(entries)))
    if len(entries):
        first, last = int(entries.min()), int(entries.max())
        for row, one in zip(values, series, strict=True):
            row[:] = one.window(first, last)[entries - first]
    return pd.DataFrame(values.T, index=index, columns=[one.label.lower() for one in series])


def _later_labels(rows: FrameRows, entries: Any) -> Any:
    index, calendar = rows.index, rows.dated_by
    if calendar is None:
        if index.dtype.kind in "iu":
            return pd.Index(index.max() + np.arange(1, len(entries) + 1))
        names = [f"entry {entry}" for entry in entries]
        return (
            pd.Index(names)
            if index.nlevels == 1
            else pd.MultiIndex.from_arrays([names] * index.nlevels)
        )
    frequency = calendar.dated()
    latest = index[rows.entries.argmax()]
    if isinstance(latest, pd.Period):
        ends = (pd.Timestamp(day_date(calendar.day(entry))) for entry in entries.tolist())
        return pd.PeriodIndex([end.to_period(latest.freq) for end in ends])
    ahead = (entries - rows.entries.max()).tolist()
    if frequency.unit == "year":  # the frame's own day of the month is kept
        start = pd.Timestamp(latest)
        days = [start + pd.DateOffset(months=step * 12 // frequency.count) for step in ahead]
        days = [day + pd.offsets.MonthEnd(0) for day in days] if start.is_month_end else days
    else:
        gaps = (calendar.day(entry) - latest.toordinal() for entry in entries.tolist())
        days = [pd.Timestamp(latest) + pd.DateOffset(days=gap) for gap in gaps]
    if isinstance(index, pd.DatetimeIndex):
        return pd.DatetimeIndex(days)
    return pd.Index([day.date() for day in days])


def _calendar_index(calendar: Calendar, first: int, last: int) -> Any:
    frequency = calendar.frequency
    entries = range(first, last + 1)
    if frequency is None or calendar.panel:
        return pd.RangeIndex(first, last + 1, name="entry")
    if frequency.unit == "year" and frequency.count in PERIOD_CODES:
        start = day_date(calendar.day(first)).isoformat()
        return pd.period_range(
            start, periods=len(entries), freq=PERIOD_CODES[frequency.count], name="date"
        )
    return pd.DatetimeIndex([day_date(calendar.day(entry)) for entry in entries], name="date")
