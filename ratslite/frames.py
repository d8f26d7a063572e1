"""pandas at the edge: DataFrames into the workspace and out of it."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ratslite.data.columns import Column, Dates, select
from ratslite.data.date_column import dates_of_days
from ratslite.dates import Calendar, Frequency, day_date
from ratslite.errors import DataError, listed
from ratslite.runtime.loading import Placement, load_columns
from ratslite.runtime.series import Series
from ratslite.runtime.spans import Span

if TYPE_CHECKING:
    from ratslite.runtime.session import Session

_PERIOD_CODES = {1: "Y", 4: "Q", 12: "M"}
_EPOCH = 719163  # the day number of 1 January 1970


def load_frame(session: "Session", frame: Any) -> None:
    """Make a series of each numeric column. A period or date index sets the calendar."""
    if isinstance(frame, pd.Series):
        frame = frame.to_frame()
    if not isinstance(frame, pd.DataFrame) or frame.empty:
        raise DataError("data must be a pandas DataFrame with at least one row and column")
    numeric = [dtype.kind in "biuf" for dtype in frame.dtypes]
    names = [
        str(name) if wanted else "" for name, wanted in zip(frame.columns, numeric, strict=True)
    ]
    if not all(numeric):
        skipped = listed(
            str(n) for n, wanted in zip(frame.columns, numeric, strict=True) if not wanted
        )
        session.warn(f"these columns are not numeric and are not loaded: {skipped}")
    workspace = session.workspace
    dates = _dates(frame.index, workspace.calendar.frequency)
    columns = [
        Column(names[i], frame.iloc[:, i].to_numpy(float, na_value=np.nan), dates)
        for i in select(names, [], "the DataFrame")
    ]
    if dates is not None and not (workspace.calendar.frequency and workspace.length):
        workspace.calendar = Calendar(dates.frequency, int(dates.periods.min()))
    load_columns(session, columns, [], Placement(Span(), whole_file=True), "the DataFrame")


def _dates(index: Any, hint: Frequency | None) -> Dates | None:
    if index.inferred_type in ("date", "datetime"):
        index = pd.DatetimeIndex(index)
    if not isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        return None
    if index.hasnans:
        raise DataError("the DataFrame's index has a missing date")
    per_year = None
    if isinstance(index, pd.PeriodIndex):
        per_year = {code: count for count, code in _PERIOD_CODES.items()}.get(index.freqstr[0])
        index = index.to_timestamp(how="end")
    days = index.tz_localize(None).to_numpy().astype("datetime64[D]").astype(np.int64) + _EPOCH
    if len(np.unique(days)) < len(days):
        raise DataError(
            "the DataFrame's index repeats a day", "use reset_index(drop=True) for undated data"
        )
    if per_year is None:
        return dates_of_days(days, hint)
    frequency = Frequency("year", per_year)
    return Dates(frequency, np.array([frequency.period_of(day) for day in days.tolist()]))


def to_frame(series: list[Series], calendar: Calendar) -> Any:
    held = [one for one in series if one.handle and one.last]
    first, last = (
        min((one.first for one in held), default=1),
        max((one.last for one in held), default=0),
    )
    values = np.array([one.window(first, last) for one in series]).reshape(
        len(series), last - first + 1
    )
    names = [one.label.lower() for one in series]
    return pd.DataFrame(values.T, index=_index(calendar, first, last), columns=names)


def _index(calendar: Calendar, first: int, last: int) -> Any:
    frequency, entries = calendar.frequency, range(first, last + 1)
    if frequency is None or calendar.panel:
        return pd.RangeIndex(first, last + 1, name="entry")
    if frequency.unit == "year" and frequency.count in _PERIOD_CODES:
        start = day_date(calendar.day(first)).isoformat()
        return pd.period_range(
            start, periods=len(entries), freq=_PERIOD_CODES[frequency.count], name="date"
        )
    return pd.DatetimeIndex([day_date(calendar.day(entry)) for entry in entries], name="date")
