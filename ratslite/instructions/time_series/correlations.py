"""Autocorrelations and cross correlations."""

from typing import Literal

import numpy as np

from ratslite.base.array_types import Array
from ratslite.commands.declaration import NewSeries, instruction
from ratslite.compiler.formulas import Formula
from ratslite.errors import EstimationError, RatsError
from ratslite.results import Cell, Table
from ratslite.session.session import Session
from ratslite.stats import correlation
from ratslite.stats.distributions import Statistic
from ratslite.stats.lags import longest_lag, spaced
from ratslite.values.series import Series, Term
from ratslite.workspace.spans import Span


def _report_q(session: Session, tests: list[tuple[str | int, Statistic]], show: bool) -> None:
    last = tests[-1][1]
    session.workspace.set_results(
        qstat=last.value, qsignif=last.p_value, cdstat=last.value, signif=last.p_value
    )
    session.workspace.set_results(ndfq=int(np.nan_to_num(last.df[0])))
    if show:
        rows = tuple((Cell.of(lags), Cell.of(q.value, 3), Cell.of(q.p_value)) for lags, q in tests)
        session.emit(
            Table(
                ("Ljung-Box Q-Statistics",),
                ("Lags", "Statistic", "Signif Lvl"),
                rows,
                gap=1,
                widths=(4, 10),
            )
        )


def _warn_beyond(session: Session, times: Array, lags: int) -> None:
    if lags > (longest := longest_lag(times)):
        session.warn(f"no two entries are more than {longest} apart, so later lags are given as 0")


@instruction(
    "correlate",
    "correlate(number=8,qstats,partial=pacf) y / acf",
    cosmetic="window picture organization",
    unbuilt="inverse",
    topics="autocorrelation, correlation",
)
def correlate(
    session: Session,
    series: Series,
    span: Span,
    saved: NewSeries | None = None,
    *,
    number: int | None = None,
    method: Literal["yule", "burg"] = "burg",
    results: NewSeries | None = None,
    partial: NewSeries | None = None,
    stderrs: NewSeries | None = None,
    covariances: bool = False,
    center: bool = True,
    qstats: bool = False,
    span_: int | None = None,
    dfc: int = 0,
    print: bool = True,
    title: str | None = None,
    smpl: Formula | None = None,
) -> None:
    """Autocorrelations, partials and Ljung-Box Q tests. Saved series hold lag 0 in entry 1.

    As in RATS the default is Burg's estimator; METHOD=YULE is that of most other programs.
    NUMBER defaults to the smaller of T/4 and twice the root of T.
    """
    sample, data = session.gather([Term(series)], span, smpl)
    count = len(data)
    deviations = correlation.centred(data[:, 0], center)
    times = sample.times
    usual = min(count // 4, round(2 * count**0.5), longest_lag(times))
    lags = max(usual, 1) if number is None else number
    if not 1 <= lags < count or (span_ or 1) < 1:
        raise RatsError(f"NUMBER must be from 1 to {count - 1}, and SPAN at least 1")
    if method == "burg" and correlation.has_gaps(times):
        session.warn("Burg's method cannot have gaps or a panel, so METHOD=YULE is used")
        method = "yule"
    _warn_beyond(session, times, lags)
    acf, pacf = correlation.autocorrelations(deviations, times, lags, method)
    values = acf
    if covariances:
        variance = float(deviations @ deviations) / count
        values = acf * variance
        pacf = correlation.partial_covariances(pacf, variance)
    errors = correlation.standard_errors(acf, count)
    for target, made in ((saved or results, values), (partial, pacf), (stderrs, errors)):
        if target is not None:
            target.replace(1, made)
    session.workspace.set_results(nobs=count)
    if print:
        columns = {"Covariance" if covariances else "ACF": values} | (
            {"Partial" if covariances else "PACF": pacf} if partial else {}
        )
        rows = tuple(
            (Cell.of(k), *(Cell.of(float(c[k]), 5) for c in columns.values()))
            for k in range(1 - covariances, lags + 1)
        )
        heading = filter(
            None, (title or f"Correlations of Series {series.label}", sample.description)
        )
        session.emit(Table(tuple(heading), ("Lag", *columns), rows, widths=(4, 9, 9)))
    if qstats:
        orders = dict.fromkeys([*range(span_ or lags, lags + 1, span_ or lags), lags])
        tests = [(k, correlation.q_up_to(k, acf, count, dfc)) for k in orders]
        _report_q(session, list(tests), print)


@instruction("cross", "cross(from=-4,to=4) y x", cosmetic="window picture organization")
def cross(
    session: Session,
    first: Series,
    second: Series,
    span: Span,
    lowest: int | None = None,
    highest: int | None = None,
    saved: NewSeries | None = None,
    *,
    from_: int | None = None,
    to: int | None = None,
    results: NewSeries | None = None,
    corrs: NewSeries | None = None,
    covariances: bool = False,
    center: bool = True,
    qstats: bool = False,
    dfc: int = 0,
    print: bool = True,
    title: str | None = None,
    smpl: Formula | None = None,
) -> None:
    """Cross correlations: lag k pairs the first series with the second, k entries earlier."""
    sample, data = session.gather([Term(first), Term(second)], span, smpl)
    count, times = len(data), sample.times
    reach = int(min(count / 4, 2 * count**0.5, longest_lag(times)))
    low, high = (
        next(v for v in given if v is not None)
        for given in ((from_, lowest, -reach), (to, highest, reach))
    )
    if low > high:
        raise RatsError(f"the lags run from {low} to {high}, which is none")
    lags, farthest = range(low, high + 1), max(-low, high)
    if farthest >= count:
        raise EstimationError(f"{count} observations have no lag beyond {count - 1}")
    x, y = (spaced(correlation.centred(column, center), times, farthest) for column in data.T)
    _warn_beyond(session, times, farthest)
    products = correlation.cross_products(x, y, lags)
    correlations = products / np.sqrt((x @ x) * (y @ y))
    values = products / count if covariances else correlations
    if target := saved or results or corrs:
        target.replace(1, values)
    session.workspace.set_results(nobs=count)
    if print:
        noun = "Covariance" if covariances else "Correlation"
        heading = filter(
            None,
            (
                title or f"Cross {noun}s of Series {first.label} and {second.label}",
                sample.description,
            ),
        )
        rows = tuple(
            (Cell.of(lag), Cell.of(value, 5))
            for lag, value in zip(lags, values.tolist(), strict=True)
        )
        session.emit(Table(tuple(heading), ("Lag", noun), rows, widths=(4,)))
    if qstats:
        parts = dict.fromkeys((range(max(low, 1), high + 1), range(low, min(high, -1) + 1), lags))
        tests = [
            (
                f"{p[0]} to {p[-1]}",
                correlation.ljung_box(correlations[np.array(p) - low], np.array(p), count, dfc),
            )
            for p in parts
            if p
        ]
        _report_q(session, list(tests), print)
