"""Chooses the lag lengths of an autoregressive distributed lag model."""

from typing import Literal

from ratslite.api import (
    Cell,
    Estimation,
    Outputs,
    RatsError,
    Regressors,
    Series,
    Session,
    Span,
    Table,
    Term,
    procedure,
)
from ratslite.stats.lag_search import best_lengths
from ratslite.stats.linear import ols


@procedure("@retards(maxlag=3,crit=bic) y\n# constant x", topics="lags, autocorrelation")
def retards(
    session: Session,
    depvar: Series,
    span: Span,
    regressors: Regressors,
    *,
    maxlag: int = 4,
    crit: Literal["aic", "bic"] = "aic",
    outputs: Outputs,
) -> None:
    """Choose how many lags of the dependent variable and of each regressor to use, and estimate.

    All lengths from 0 to MAXLAG are compared on the rows that the longest leaves. Beyond 20,000
    combinations, one length at a time is improved until none can be. The chosen model is then
    estimated on all the rows that it can use, and becomes the latest regression.
    """
    if not 0 <= maxlag <= 200:
        raise RatsError("MAXLAG must be from 0 to 200")
    listed = list(dict.fromkeys(term.series for term in regressors if term.series is not depvar))
    if any(term.lag for term in regressors):
        raise RatsError("@RETARDS chooses the lags itself: list the regressors without any")
    fixed = [Term(series) for series in listed if Term(series).is_constant]
    blocks = [[Term(depvar, lag) for lag in range(1, maxlag + 1)]]
    blocks += [
        [Term(one, lag) for lag in range(maxlag + 1)] for one in listed if Term(one) not in fixed
    ]
    common, data = session.gather(
        [*fixed, *(term for block in blocks for term in block), Term(depvar)], span
    )
    lengths, value, exhaustive = best_lengths(data, len(fixed), len(blocks) - 1, maxlag, crit)
    terms = fixed + [
        term
        for block, length in zip(blocks, lengths, strict=True)
        for term in block
        if term.lag <= length
    ]
    if outputs.print:
        names = [depvar.label, *(block[0].series.label for block in blocks[1:])]
        rows = tuple(
            (Cell.of(name), Cell.of(length)) for name, length in zip(names, lengths, strict=True)
        )
        search = "all combinations" if exhaustive else "one series at a time"
        title = (
            f"Lag Lengths Chosen by {crit.upper()}, from 0 to {maxlag} ({search})",
            f"Common Observations {len(common.rows)}",
        )
        session.emit(
            Table(title, ("Series", "Longest Lag"), rows, (f"{crit.upper()} {value:.6f}",))
        )
    sample, data = session.gather([Term(depvar), *terms], span)
    outputs.deliver(session, Estimation(ols(data[:, 0], data[:, 1:]), sample, depvar, terms))
