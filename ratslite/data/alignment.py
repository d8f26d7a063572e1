"""Places a dated column on the calendar, changing its frequency where the two differ."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ratslite.base.array_types import Floats, Integers
from ratslite.base.dates import Frequency
from ratslite.data.columns import Column, Dates

_COMPACTORS: dict[str, Callable[[Floats], Any]] = {
    "average": np.mean,
    "sum": np.sum,
    "geometric": lambda values: np.exp(np.log(values).mean()),
    "first": lambda values: values[0],
    "last": lambda values: values[-1],
    "maximum": np.max,
    "minimum": np.min,
}


def converted(column: Column, target: Frequency, compact: str, select: int | None) -> Column:
    """The column at the target frequency.

    A lower frequency is repeated over its subperiods. A higher one is compacted; a period that
    lacks a month or quarter is then NA, while days without data, such as holidays, are left out.
    """
    assert column.dates is not None
    source, periods = column.dates
    if source == target or not len(periods):
        return column
    first, values = column.consecutive()
    if source.per_year < target.per_year and not source.unit == target.unit == "week":
        ends = (source.first_day(first), source.last_day(first + len(values) - 1))
        wanted = np.arange(target.period_of(ends[0]), target.period_of(ends[1]) + 1)
        holders = _holders(wanted, target, source) - first
        inside = (holders >= 0) & (holders < len(values))
        return Column(column.name, values[holders[inside]], Dates(target, wanted[inside]))
    periods = first + np.arange(len(values))
    if source.unit == target.unit == "week":
        weeks, weekdays = np.divmod(periods, source.count)
        working = weekdays < target.count
        return Column(
            column.name, values[working], Dates(target, (weeks * target.count + weekdays)[working])
        )
    if (sparser := _sparser(column.name, values, periods, source)) is not None:
        return converted(sparser, target, compact, select)
    return _compacted(Column(column.name, values, Dates(source, periods)), target, compact, select)


def _holders(periods: Integers, source: Frequency, target: Frequency) -> Integers:
    """The target period in which each period ends."""
    if source.unit == target.unit == "year":
        return ((periods + 1) * target.count - 1) // source.count
    return np.array([target.period_of(source.last_day(period)) for period in periods.tolist()])


def _sparser(name: str, values: Floats, periods: Integers, source: Frequency) -> Column | None:
    """A quarterly or annual series that shares a monthly table has one value in each period."""
    valid = ~np.isnan(values)
    if source.unit != "year" or valid.sum() < 4:
        return None
    step = int(np.gcd.reduce(np.append(np.diff(periods[valid]), source.count)))
    if step == 1:
        return None
    return Column(
        name, values[valid], Dates(Frequency("year", source.count // step), periods[valid] // step)
    )


def _compacted(column: Column, target: Frequency, compact: str, select: int | None) -> Column:
    assert column.dates is not None
    source, periods = column.dates
    # Pad with the neighbouring periods, so that a part-filled period at either end shows as such.
    margin = int(source.per_year / target.per_year) + 2
    periods = np.arange(periods[0] - margin, periods[-1] + margin + 1)
    values = np.pad(column.values, margin, constant_values=np.nan)
    holders = _holders(periods, source, target)
    wanted, starts = np.unique(holders, return_index=True)
    results = np.full(len(wanted), np.nan)
    for index, group in enumerate(np.split(values, starts[1:])):
        if select is not None:
            results[index] = group[select - 1] if select <= len(group) else np.nan
            continue
        if source.unit != "year":
            group = group[~np.isnan(group)]
        if len(group):
            results[index] = _COMPACTORS[compact](group)
    covered = (wanted >= holders[margin]) & (wanted <= holders[-margin - 1])
    return Column(column.name, results[covered], Dates(target, wanted[covered]))
