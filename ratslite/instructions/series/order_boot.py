"""Moves values to other entries: sorting, resampling and thinning."""

from typing import Literal

import numpy as np

from ratslite.commands.arguments import Argument
from ratslite.commands.declaration import NewSeries, SeriesList, instruction
from ratslite.compiler.formulas import Formula
from ratslite.errors import RatsError
from ratslite.session.session import Session
from ratslite.stats.resampling import average_ranks, resampled
from ratslite.values import types
from ratslite.values.series import Series, Term, check_entries
from ratslite.workspace.sampling import store_rows
from ratslite.workspace.spans import Span, chosen_entries, series_range, workspace_range, write_over


@instruction("order", "order(ranks=r) y")
def order(
    session: Session,
    series: Series,
    span: Span,
    carried: SeriesList,
    *,
    all_: bool = False,
    decreasing: bool = False,
    ranks: NewSeries | None = None,
    index: Argument | None = None,
    smpl: Formula | None = None,
) -> None:
    """Sort a series, carrying others along. Rows where it is NA stay where they are.

    RANKS= (ties averaged) and INDEX= (the entries in order) leave the data as they are.
    """
    sample, data = session.gather([Term(series)], span, smpl)
    keys = -data[:, 0] if decreasing else data[:, 0]
    entries = sample.entries
    sorted_entries = entries[np.argsort(keys, kind="stable")]
    session.workspace.set_results(nobs=len(keys))
    if ranks is not None:
        store_rows(session.workspace, ranks, sample, average_ranks(keys))
    if index is not None:
        target = index.new_series(types.INTEGER_SERIES)
        write_over(target, sample.start, sorted_entries.astype(float), *sample.owned)
    if ranks is None and index is None:
        first, last = int(entries[0]), int(entries[-1])
        for one in dict.fromkeys([series, *(session.workspace.all_series() if all_ else carried)]):
            values = one.window(first, last).copy()
            values[entries - first] = values[sorted_entries - first]
            one.write(first, values)


@instruction(
    "boot",
    "boot entries\nset shuffled = y(entries(t))",
    unbuilt="panel",
    own_range="It takes no notice of SMPL(SERIES=), nor of the individuals of a panel.",
    topics="bootstrap",
)
def boot(
    session: Session,
    series: Argument,
    span: Span,
    lower: int | None = None,
    upper: int | None = None,
    *,
    replace: bool = True,
    block: float = 1,
    method: Literal["overlap", "nooverlap", "stationary", "circular"] = "overlap",
) -> None:
    """Fill a SERIES[INTEGER] with random entries from lower to upper: by default, its own range.

    It fills a VECTOR[INTEGER] too. For METHOD=STATIONARY, BLOCK is the mean length of a block.
    """
    start, end = workspace_range(session.workspace, span)
    lower = start if lower is None else lower
    upper = end if upper is None else upper
    check_entries(start, max(end, upper - lower))
    draws = resampled(session.random, end - start + 1, upper - lower + 1, replace, block, method)
    if series.is_new or series.type != types.INTEGERS:
        series.new_series(types.INTEGER_SERIES).write(start, draws + float(lower))
        return
    vector = np.pad(held := series.value(), (0, max(end - len(held), 0)))
    vector[start - 1 : end] = draws + lower
    series.assign(vector)


@instruction("sample", "sample(interval=4) y / yearly")
def sample_(
    session: Session,
    series: Series,
    span: Span,
    newseries: NewSeries | None = None,
    newstart: int | None = None,
    *,
    interval: int = 1,
    smpl: Formula | None = None,
) -> None:
    """Copy every INTERVAL-th entry, or those that SMPL= picks, into consecutive entries.

    Sets %NOBS. Without a new series it is overwritten.
    """
    if interval < 1 or (interval > 1 and smpl is not None):
        raise RatsError("SAMPLE takes an INTERVAL of 1 or more, or else SMPL")
    start, end = series_range(session.workspace, series, span)
    values = series.window(start, end)[::interval]
    if (chosen := chosen_entries(session.workspace, start, end, smpl)) is not None:
        values = values[chosen[::interval]]
    first = newstart or start
    write_over(newseries or series, first, values.copy(), first, first + end - start)
    session.workspace.set_results(nobs=len(values))
