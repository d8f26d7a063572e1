"""Box and Jenkins' identification step."""

from typing import Literal

import numpy as np

from ratslite.api import (
    Cell,
    EstimationError,
    Graph,
    Series,
    Session,
    Span,
    Table,
    correlogram,
    draw,
    procedure,
    unbroken,
)
from ratslite.stats import correlation
from ratslite.stats.filters import differencing


@procedure(
    "@bjident(diffs=1,number=12) y", cosmetic="separate window", topics="arima, autocorrelation"
)
def bjident(
    session: Session,
    series: Series,
    span: Span,
    *,
    diffs: int = 0,
    sdiffs: int = 0,
    span_: int | None = None,
    transformation: Literal["none", "log", "root"] = "none",
    number: int | None = None,
    method: Literal["yule", "burg"] = "burg",
    qstats: bool = False,
    report: bool = False,
    print: bool = False,
    graph: bool = True,
) -> None:
    """Graph the autocorrelations and partials for each differencing up to DIFFS and SDIFFS."""
    sample, data = unbroken(session, [series], span)
    values = (
        np.log(data[:, 0])
        if transformation == "log"
        else data[:, 0] ** (0.5 if transformation == "root" else 1)
    )
    if not np.isfinite(values).all():
        raise EstimationError(
            f"the {transformation} of {series.label} does not exist at every entry"
        )
    season, plots = max(span_ or sample.calendar.season, 1), []
    if len(differencing(diffs, sdiffs, min(season, len(values)))) + 3 > len(values):
        raise EstimationError(f"{len(values)} observations are too few for these differences")
    for seasonal, regular in np.ndindex(sdiffs + 1, diffs + 1):
        w = np.convolve(values, differencing(regular, seasonal, season), "valid")
        lags = correlation.default_lags(len(w)) if number is None else max(number, 1)
        acf, pacf = correlation.ESTIMATORS[method](correlation.centred(w), lags)
        header = (
            f"{regular} Regular" + (f" and {seasonal} Seasonal" if sdiffs else "") + " Differences"
        )
        q = correlation.q_up_to(lags, acf, len(w))
        note = f"Q({lags}) = {q.value:.2f}, significance level {q.p_value:.5f}" if qstats else ""
        plots.append(correlogram(header, len(w), {"Autocorrelations": acf, "Partials": pacf}, note))
        if report or print:
            rows = tuple(
                (Cell.of(k), Cell.of(float(acf[k]), 5), Cell.of(float(pacf[k]), 5))
                for k in range(1, lags + 1)
            )
            session.emit(
                Table(
                    (f"Correlations of {series.label}, {header}",),
                    ("Lag", "ACF", "PACF"),
                    rows,
                    (note,) * qstats,
                )
            )
    if graph:
        draw(
            session,
            Graph.of(*plots, columns=min(len(plots), 2), header=f"Correlations of {series.label}"),
        )
