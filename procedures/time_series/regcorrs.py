"""Residual autocorrelations."""

from typing import Literal

from ratslite.api import (
    Cell,
    EstimationError,
    Series,
    Session,
    Span,
    Table,
    Term,
    TestResult,
    correlogram,
    draw,
    procedure,
)
from ratslite.stats import correlation
from ratslite.stats.descriptive import information_criteria


@procedure(
    "linreg y\n# constant x\n@regcorrs(number=8,report)",
    cosmetic="window",
    topics="autocorrelation",
)
def regcorrs(
    session: Session,
    series: Series | None = None,
    *,
    number: int | None = None,
    dfc: int = 0,
    method: Literal["yule", "burg"] = "yule",
    qstats: bool = True,
    criteria: bool = True,
    report: bool = False,
    print: bool = False,
    graph: bool = True,
    title: str = "",
    header: str = "",
    footer: str = "",
) -> None:
    """Graph the autocorrelations of residuals, by default the latest, with a Ljung-Box Q.

    DFC is the number of ARMA terms. REPORT prints a table too. Sets %QSTAT and %QSIGNIF.
    """
    series = series or session.workspace.result("resids")
    sample, data = session.gather([Term(series)], Span())
    count = len(data)
    deviations = correlation.centred(data[:, 0])
    lags = correlation.default_lags(count, sample.times) if number is None else number
    if not 1 <= lags < count:
        raise EstimationError(f"NUMBER must be from 1 to {count - 1}")
    acf, pacf = correlation.autocorrelations(deviations, sample.times, lags, method)
    tests = [correlation.q_up_to(k, acf, count, dfc) for k in range(1, lags + 1)]
    notes = [
        f"Q({lags}) = {tests[-1].value:.2f}, significance level {tests[-1].p_value:.5f}"
    ] * qstats
    if criteria and session.has_estimated() and (fit := session.latest().fit).instruments is None:
        found = information_criteria(fit.logl, fit.nobs, fit.rank + bool(len(fit.resid)))
        session.workspace.set_results(aic=found["aic"], sbc=found["sbc"])
        notes.append(f"AIC {found['aic']:.3f}, SBC {found['sbc']:.3f}")
    session.workspace.set_results(qstat=tests[-1].value, qsignif=tests[-1].p_value)
    session.report(TestResult(tests[-1]), show=False)
    heading = header or title or "Residual Autocorrelations"
    if report or print:
        rows = tuple(
            (
                Cell.of(k),
                Cell.of(float(acf[k]), 5),
                Cell.of(float(pacf[k]), 5),
                Cell.of(q.value, 3),
                Cell.of(q.p_value),
            )
            for k, q in enumerate(tests, 1)
        )
        session.emit(Table((heading,), ("Lag", "ACF", "PACF", "Ljung-Box Q", "Signif Lvl"), rows))
    if graph:
        draw(
            session,
            correlogram(
                heading,
                count,
                {"Autocorrelations": acf},
                "\n".join(filter(None, ["; ".join(notes), footer])),
            ),
        )
