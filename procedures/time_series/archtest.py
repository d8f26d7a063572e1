"""Engle (1982)."""

from typing import Literal

from ratslite.api import RatsError, Series, Session, Span, Term, TestResult, procedure
from ratslite.stats.specification import arch


@procedure(
    "linreg y / res\n# constant x\n@archtest(lags=2,form=lm) res",
    topics="heteroskedasticity, volatility",
)
def archtest(
    session: Session,
    series: Series,
    span: Span,
    *,
    lags: int = 4,
    span_: int | None = None,
    dfc: int = 0,
    form: Literal["f", "lm"] = "f",
    print: bool = True,
    title: str = "",
) -> None:
    """Test for ARCH: the squared series on a constant and its own lags.

    SPAN=1 tests each order up to LAGS.
    """
    step = lags if span_ is None else span_
    if min(step, lags) < 1:
        raise RatsError("LAGS and SPAN must be at least 1")
    sample, data = session.gather([Term(series)], span)
    longest = arch(data[:, 0], sample.times, lags, form, dfc)
    for order in [*(k for k in range(step, lags, step) if k > dfc), lags]:
        statistic, rows = (
            longest if order == lags else arch(data[:, 0], sample.times, order, form, dfc)
        )
        heading = title or f"{form.upper()} Test for ARCH({order}) in {series.label}"
        session.report(TestResult(statistic, heading, "There Is No ARCH", rows), print)
