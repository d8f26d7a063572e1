"""The one rule for the range that an instruction works on.

Each end is the one written, else the SMPL's, else the instruction's own default. SMPL(SERIES=)
then takes entries out. What lies outside, or was taken out, is neither read nor changed. An
instruction that departs from this says so in its declaration, as `own_range`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ratslite.base.array_types import Array, Floats
from ratslite.errors import RatsError
from ratslite.results import Sample
from ratslite.values.protocols import Frml
from ratslite.values.series import Series, check_entries
from ratslite.workspace.workspace import Workspace


class Span(NamedTuple):
    """The `start end` of a statement. None leaves that end to the default."""

    start: int | None = None
    end: int | None = None


def asked_range(workspace: Workspace, span: Span) -> Span:
    """The explicit range, else the SMPL range."""
    start, end = span
    return Span(
        workspace.smpl_start if start is None else start,
        workspace.smpl_end if end is None else end,
    )


def range_or(workspace: Workspace, span: Span, first: int, last: int) -> tuple[int, int]:
    start, end = asked_range(workspace, span)
    return first if start is None else start, last if end is None else end


def estimation_span(span: Span, sample: Sample) -> Span:
    """For the option LASTREG: the ends that are written, else those of the estimation."""
    return Span(
        sample.start if span.start is None else span.start,
        sample.end if span.end is None else span.end,
    )


def workspace_range(workspace: Workspace, span: Span) -> tuple[int, int]:
    """The range of an instruction that is driven by a formula."""
    start, end = span
    if start is None:
        start = 1 if workspace.smpl_start is None else workspace.smpl_start
    if end is None:
        end = workspace.length if workspace.smpl_end is None else workspace.smpl_end
        if not end:
            hint = "give a range, or start with ALLOCATE or DATA"
            raise RatsError("the length of the workspace is not known yet", hint)
    return start, end


def union_range(workspace: Workspace, span: Span, series: Sequence[Series]) -> tuple[int, int]:
    """The range that covers all the data of the series."""
    held = [one for one in series if one.handle and one.last]
    first = min((one.first for one in held), default=1)
    last = max((one.last for one in held), default=workspace.length)
    start, end = range_or(workspace, span, first, last)
    check_entries(1, end - start + 1)
    return start, end


def chosen_entries(workspace: Workspace, start: int, end: int, smpl: Frml | None) -> Array | None:
    """Which entries pass SMPL(SERIES=) and the SMPL option; None if neither is in force."""
    chosen = None if smpl is None else smpl.is_true(start, end)
    if workspace.smpl_filter is not None:
        kept = workspace.smpl_filter.window(start, end) > 0
        chosen = kept if chosen is None else chosen & kept
    return chosen


def write_chosen(target: Series, start: int, values: Floats, chosen: Array | None) -> None:
    """Store values from `start` on, leaving the entries that are not chosen as they are."""
    if chosen is not None:
        values = np.where(chosen, values, target.window(start, start + len(values) - 1))
    target.write(start, values)


def write_over(target: Series, start: int, values: Floats, low: int, high: int) -> None:
    """Store values from `start` on, as all that the entries low to high now hold."""
    if low <= target.first and target.last <= high:
        target.replace(start, values)
        return
    check_entries(start, start + len(values) - 1)
    low, high = max(low, target.first), min(high, target.last)
    target.write(low, np.full(max(high - low + 1, 0), np.nan))
    target.write(start, values)


def series_range(
    workspace: Workspace, series: Series, span: Span, lags: int = 0, leads: int = 0
) -> tuple[int, int]:
    """By default, the entries at which the series has data for these lags and leads."""
    first, last = series.valid_range() if series.handle else (1, workspace.length)
    start, end = range_or(workspace, span, first + lags, last - leads)
    if start > end:
        raise RatsError(
            f"the range is empty: {series.label} has {last - first + 1} entries with data"
        )
    check_entries(start, end)
    return start, end
