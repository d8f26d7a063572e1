"""Makes series of a DataFrame's columns, and a calendar of its index."""

from typing import Any

import numpy as np
import pandas as pd

from ratslite.base.array_types import Integers
from ratslite.base.dates import Calendar, Frequency
from ratslite.data.columns import Column, Dates, ReadOptions, Warn, folded, select
from ratslite.data.tables.date_cells import written
from ratslite.data.tables.date_column import LIKELY_YEARS, DateColumn, dates_of_days
from ratslite.data.tables.date_parts import DATE_NAMES, YEAR_NAMES
from ratslite.driver.frame_rows import PERIOD_CODES, FrameRows, LatestFrame
from ratslite.errors import DataError, counted, listed
from ratslite.session.loading import Placement, load_columns
from ratslite.session.session import Session
from ratslite.values.series import check_entries
from ratslite.workspace.spans import Span

_EPOCH = 719163  # the day number of 1 January 1970
_FILE = "the DataFrame"


def load_frame(session: Session, frame: Any) -> None:
    if isinstance(frame, pd.Series):
        frame = frame.to_frame()
    if not isinstance(frame, pd.DataFrame) or frame.empty:
        raise DataError("data must be a pandas DataFrame with at least one row and column")
    columns = _numeric_columns(frame, session.warn)
    index = frame.index.copy()
    latest = session.workspace.state(LatestFrame)
    earlier = session.workspace.all_series()
    rows: FrameRows | None
    if index.nlevels == 2:
        rows = _load_panel(session, columns, index)
    else:
        if index.nlevels > 2:
            session.warn("a panel's index has two levels, so these rows are loaded in order")
        rows = _load_flat(session, columns, index)
    loaded = {column.series_name for column in columns}
    kept = [series.label for series in earlier if series.label not in loaded]
    if kept and rows is not None and latest.rows is not None and not _line_up(latest.rows, rows):
        session.warn(
            f"the DataFrame has other rows than the one before, so {listed(kept, 5)} no longer "
            "line up with its index: make them again, or start a new workspace"
        )
    latest.rows = rows


def _line_up(old: FrameRows, new: FrameRows) -> bool:
    """Whether each entry that both frames fill has the same label in both."""
    if old.dated_by is not None and old.dated_by == new.dated_by:
        return True
    _, in_old, in_new = np.intersect1d(old.entries, new.entries, return_indices=True)
    return bool(old.index[in_old].equals(new.index[in_new]))


def _numeric_columns(frame: Any, warn: Warn) -> list[Column]:
    numeric = {i: str(name) for i, name in enumerate(frame) if frame.dtypes.iloc[i].kind in "biuf"}
    if skipped := [str(name) for i, name in enumerate(frame) if i not in numeric]:
        warn(f"these columns are not numeric and are not loaded: {listed(skipped)}")
    names = [numeric.get(i, "") for i in range(frame.shape[1])]
    return [
        Column(names[i], frame.iloc[:, i].to_numpy(float, na_value=np.nan))
        for i in select(names, [], _FILE)
    ]


def _load(session: Session, columns: list[Column]) -> None:
    load_columns(session, columns, [], Placement(Span(), whole_file=True), _FILE)


def _load_flat(session: Session, columns: list[Column], index: Any) -> FrameRows | None:
    workspace = session.workspace
    dates = _index_dates(index, workspace.calendar.frequency)
    if dates is None:
        before = workspace.state(LatestFrame).rows
        if before is not None and before.is_panel and workspace.calendar.panel:
            _set_calendar(session, Calendar())
        _load(session, columns)
        return FrameRows(index, np.arange(1, len(index) + 1))
    if workspace.calendar.panel or not (workspace.calendar.frequency and workspace.length):
        _set_calendar(session, Calendar(dates.frequency, int(dates.periods.min())))
    _load(session, [Column(column.name, column.values, dates) for column in columns])
    calendar = workspace.calendar
    frequency = calendar.dated()
    if frequency.name != dates.frequency.name:
        return None  # the rows were converted, and have no entries of their own
    periods = dates.periods
    if frequency != dates.frequency:  # weeks that end on another day
        periods = np.array(
            [frequency.period_of(dates.frequency.last_day(p)) for p in periods.tolist()]
        )
    entries = periods - calendar.origin + 1
    if early := int((entries < 1).sum()):
        session.warn(
            f"the calendar starts at {calendar.label(1)}, so the DataFrame's "
            f"{counted(early, 'earlier row')} cannot be loaded: start a new workspace"
        )
    if len(entries) > 2 and np.diff(np.sort(entries)).min() > 1:
        session.warn(
            f"the index is read as {frequency.name.lower()} dates with a gap after each, "
            "so first lags are NA"
        )
    return FrameRows(index, entries, calendar)


def _set_calendar(session: Session, calendar: Calendar) -> None:
    workspace, old = session.workspace, session.workspace.calendar
    if workspace.length and old != calendar and (old.panel or old.frequency):
        session.warn("the DataFrame sets another calendar; earlier series keep their entry numbers")
    workspace.calendar = calendar


def _index_dates(index: Any, hint: Frequency | None) -> Dates | None:
    if index.inferred_type in ("date", "datetime"):
        index = pd.DatetimeIndex(index)
    if not isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        return None
    if index.hasnans:
        raise DataError("the DataFrame's index has a missing date")
    per_year = None
    if isinstance(index, pd.PeriodIndex):
        per_year = {code: count for count, code in PERIOD_CODES.items()}.get(index.freqstr[0])
        index = index.to_timestamp(how="end")
    days = index.tz_localize(None).to_numpy().astype("datetime64[D]").astype(np.int64) + _EPOCH
    if len(np.unique(days)) < len(days):
        raise DataError(
            "the DataFrame's index repeats a day",
            "use reset_index(drop=True) for undated data, or index a panel by (individual, period)",
        )
    if per_year is None:
        return dates_of_days(days, hint)
    frequency = Frequency("year", per_year)
    return Dates(frequency, np.array([frequency.period_of(day) for day in days.tolist()]))


def _load_panel(session: Session, columns: list[Column], index: Any) -> FrameRows:
    """Every individual gets the same periods, with NA where it has no row."""
    if index.has_duplicates:
        raise DataError(f"the DataFrame's index has {index[index.duplicated()][0]} twice")
    (individuals, names), (times, labels) = (
        pd.factorize(index.get_level_values(n)) for n in (0, 1)
    )
    if min(individuals.min(), times.min()) < 0:
        raise DataError("the DataFrame's index has a missing individual or period")
    if _has_time_first(index.names, names, labels):
        session.warn("the DataFrame's index is read as (period, individual)")
        individuals, times, labels = times, individuals, names
    frequency, periods = _panel_periods(labels, session.warn)
    first, length = int(periods.min()), int(np.ptp(periods)) + 1
    total = (int(individuals.max()) + 1) * length
    check_entries(1, total)
    entries = individuals * length + periods[times] - first + 1
    padded = []
    for column in columns:
        padded.append(Column(column.name, np.full(total, np.nan)))
        padded[-1].values[entries - 1] = column.values
    _set_calendar(session, Calendar(frequency, first if frequency else 1, length))
    _load(session, padded)
    return FrameRows(index, entries, is_panel=True)


def _has_time_first(names: list[Any], first: Any, second: Any) -> bool:
    is_named = [folded(str(name)) in DATE_NAMES | YEAR_NAMES for name in names]
    if any(is_named):
        return not is_named[1]
    return _is_time(first) and not _is_time(second)


def _is_time(labels: Any) -> bool:
    """Whether labels are surely no names or numbers of individuals."""
    is_dated = labels.inferred_type in ("date", "datetime", "datetime64", "period")
    return is_dated or _are_years(labels) or all(map(written, labels))


def _are_years(labels: Any) -> bool:
    return labels.dtype.kind in "iuf" and bool(np.isin(labels, LIKELY_YEARS).all())


def _panel_periods(labels: Any, warn: Warn) -> tuple[Frequency | None, Integers]:
    """The frequency, and the number of each label's period."""
    if isinstance(labels, pd.CategoricalIndex) and not labels.ordered:
        labels = pd.Index(labels.tolist())
    if all(isinstance(label, str) and label.isdecimal() for label in labels):
        labels = labels.astype(np.int64)
    frequency, periods = _index_dates(labels, None) or _written_dates(labels) or (None, None)
    if periods is None and labels.dtype.kind in "iuf" and not (labels % 1).any():
        frequency = Frequency("year", 1) if _are_years(labels) else None
        periods = labels.to_numpy(np.int64)
    if periods is None:
        is_ordered = labels.dtype.kind == "f" or isinstance(labels, pd.CategoricalIndex)
        order = labels.argsort() if is_ordered else np.arange(len(labels))
        warn(f"the panel's periods are taken in this order: {listed(map(str, labels[order]), 8)}")
        return None, np.argsort(order)
    step = int(np.gcd.reduce(periods - periods.min()))
    if step <= 1:
        return frequency, periods
    warn(f"the panel's periods are {step} apart, so a lag reaches back by {step}")
    return None, (periods - periods.min()) // step


def _written_dates(labels: Any) -> Dates | None:
    """Labels such as 2019Q1, 201901 or 20191."""
    if (
        labels.dtype.kind in "iu"
        and _are_years(labels // 10)
        and (labels % 10).isin(range(1, 5)).all()
    ):
        labels = (labels // 10).astype(str) + "Q" + (labels % 10).astype(str)
    forms = [written(label, numeric=True) for label in labels.tolist()]
    if not all(form and form.form != "serial" for form in forms):
        return None
    try:
        dates = DateColumn(labels.tolist(), ReadOptions(), lambda _: "index", _FILE).read()
    except DataError as error:
        raise DataError(error.message, "make the periods dates, with pandas.to_datetime") from None
    return dates if len(set(dates.periods.tolist())) == len(labels) else None
