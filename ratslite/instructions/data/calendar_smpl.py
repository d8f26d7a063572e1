"""The calendar, the length of the workspace, and the default sample."""

from dataclasses import dataclass

import numpy as np

from ratslite.base import limits
from ratslite.base.dates import Calendar, Frequency, day_number, full_year
from ratslite.commands.arguments import Argument
from ratslite.commands.cards import Cards
from ratslite.commands.declaration import Items, instruction
from ratslite.compiler.formulas import Formula
from ratslite.errors import RatsError
from ratslite.session.session import Session
from ratslite.syntax import tree
from ratslite.values.series import Series, check_entries
from ratslite.workspace.spans import Span, workspace_range


@dataclass(frozen=True)
class Scheme:
    a: bool = False
    q: bool = False
    m: bool = False
    w: bool = False
    b: bool = False
    d: bool = False
    _7: bool = False
    annual: bool = False
    quarterly: bool = False
    monthly: bool = False
    weekly: bool = False
    biweekly: bool = False
    daily: bool = False
    sevenday: bool = False
    ppy: int | None = None
    ppw: int | None = None
    dpp: int | None = None

    def frequency(self) -> Frequency | None:
        chosen = [
            Frequency(unit, count)  # type: ignore[arg-type]
            for unit, count, given in (
                ("year", 1, self.a or self.annual),
                ("year", 4, self.q or self.quarterly),
                ("year", 12, self.m or self.monthly),
                ("year", self.ppy, self.ppy is not None),
                ("days", 7, self.w or self.weekly or self.ppw == 1),
                ("days", 14, self.b or self.biweekly),
                ("days", self.dpp, self.dpp is not None),
                ("week", 5, self.d or self.daily),
                ("week", 7, self._7 or self.sevenday),
                ("week", self.ppw, self.ppw not in (None, 1)),
            )
            if given
        ]
        if len(chosen) > 1:
            raise RatsError("a CALENDAR has one frequency")
        return chosen[0] if chosen else None


@instruction(
    "calendar",
    "calendar(q) 1980:1",
    unbuilt="ppd ypp julian perday save recall",
    topics="dates, panel",
)
def calendar(
    session: Session, start: Items, *, scheme: Scheme, panelobs: int = 0, irregular: bool = False
) -> None:
    """Tie entry 1 to a date, and set the frequency.

    The old form is `calendar year period per-year`. PANELOBS is the entries per individual.
    """
    frequency, numbers = scheme.frequency(), []
    for item in start:
        parts = item.node.parts if isinstance(item.node, tree.Date) else [item.node]
        numbers += [Argument(part, item.scope).integer() for part in parts]
    if panelobs < 0 or len(numbers) > 3:
        raise RatsError("this is not a calendar", "write one like: calendar(q) 1980:1")
    if not numbers or irregular:
        if frequency:
            raise RatsError(
                "the CALENDAR needs its first date", "write one like: calendar(q) 1980:1"
            )
        session.workspace.calendar = Calendar(panel=panelobs, irregular=irregular)
        return
    year, period, last = [*numbers, 1, 1][:3]
    if frequency is None:
        frequency, numbers = Frequency("year", last), numbers[:2]
    if not 1 <= frequency.count <= (7 if frequency.unit == "week" else 366):
        raise RatsError(f"a calendar cannot have {frequency.count} periods to its cycle")
    day = day_number(year, 1, 1)
    if len(numbers) == 3 or frequency.unit != "year":
        day = day_number(year, period, last)
        frequency = Frequency(frequency.unit, frequency.count, day * (frequency.unit == "days"))
        origin = frequency.period_of(day)
        if frequency.last_day(origin) < day:
            session.warn("that date is not a working day, so entry 1 is the next that is")
            origin += 1
    elif 1 <= period <= frequency.count:
        origin = frequency.period_in_year(full_year(year), period)
    else:
        message = f"there is no period {period} in a year of {frequency.count}"
        raise RatsError(message, "name the frequency, as in: calendar(q) 1980:2")
    session.workspace.calendar = Calendar(frequency, origin, panelobs)


@instruction("allocate", "allocate 200")
def allocate(session: Session, first: int, second: int | None = None) -> None:
    """Set the default length of the workspace.

    In the old form, `allocate n end`, the series numbered 1 to n are made too.
    """
    workspace = session.workspace
    length = first if second is None else second
    if length < 1:
        hint = "with a calendar a year is written 1990:1, and must not lie before the start"
        raise RatsError(f"the workspace cannot end at entry {length}", hint)
    check_entries(1, length)
    if second is not None:
        if first > limits.LIST_ITEMS:
            raise RatsError(f"at most {limits.LIST_ITEMS:,} numbered series can be made")
        while len(workspace.handles) <= first:
            workspace.new_numbered_series()
    workspace.length = length


@instruction("smpl", "smpl 1985:1 1995:4", topics="dates")
def smpl(
    session: Session,
    span: Span,
    regressors: Cards,
    *,
    series: Formula | None = None,
    reglist: bool = False,
) -> None:
    """Set the default range. Alone, it clears it.

    SERIES= leaves out the entries where it is zero or NA; REGLIST those where a regressor on
    the card is missing.
    """
    workspace = session.workspace
    if span.start is not None and span.end is not None and span.start > span.end:
        first, last = map(workspace.calendar.label, (span.start, span.end))
        raise RatsError(f"the sample is empty: {first} comes after {last}")
    before = workspace.smpl_start, workspace.smpl_end, workspace.smpl_filter
    workspace.smpl_start, workspace.smpl_end, workspace.smpl_filter = *span, None
    kept = Series("SMPL")
    try:
        if series is not None:
            start, end = workspace_range(workspace, span)
            kept.write(start, series.is_true(start, end).astype(float))
        elif reglist:
            sample = session.gather(regressors.take("the regressors").terms(), span)[0]
            kept.write(1, np.bincount(sample.entries - 1).astype(float))
            workspace.smpl_start, workspace.smpl_end = sample.start, sample.end
    except RatsError:
        workspace.smpl_start, workspace.smpl_end, workspace.smpl_filter = before
        raise
    workspace.smpl_filter = kept if kept.last else None
