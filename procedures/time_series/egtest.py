"""Engle and Granger (1987)."""

from typing import Literal

import numpy as np

from ratslite.api import (
    AugmentingLags,
    EstimationError,
    Regressors,
    Session,
    Span,
    critical_table,
    procedure,
    unbroken,
)
from ratslite.stats import unit_roots
from ratslite.stats.linear import ols


@procedure("@egtest(lags=1)\n# y x", topics="cointegration, unit root")
def egtest(
    session: Session,
    span: Span,
    series: Regressors,
    *,
    det: Literal["none", "constant", "trend"] = "constant",
    augmenting: AugmentingLags,
    print: bool = True,
    title: str = "",
) -> None:
    """The Engle-Granger test: Dickey-Fuller on the residuals of the first series on the rest.

    The null is no cointegration. Critical values cover up to six series, with DET=CONSTANT or
    TREND. Sets %CDSTAT, %NOBS, %NVAR and %%AUTOP.
    """
    if len(series) < 2 or any(term.lag or term.is_constant for term in series):
        raise EstimationError("the card takes two or more series, with no lags and no CONSTANT")
    sample, data = unbroken(session, [term.series for term in series], span)
    fit = ols(data[:, 0], np.column_stack([data[:, 1:], unit_roots.deterministic(det, len(data))]))
    if fit.is_perfect:
        raise EstimationError("the series are exactly collinear, so the test does not apply")
    lags, how = augmenting.choose(fit.resid, "none")
    test = unit_roots.dickey_fuller(fit.resid, "none", lags)
    nobs, label = test.fit.nobs + 1, sample.calendar.label
    session.workspace.set_results(
        cdstat=test.t, signif=float("nan"), nobs=nobs, nvar=len(series), **{"%autop": lags}
    )
    if print:
        heading = [
            title or "Engle-Granger Cointegration Test",
            "Null is no cointegration (residual has unit root). Reject in left tail.",
            f"Regression Run From {label(sample.start + lags + 1)} to {label(sample.end)}",
            f"Observations {nobs:10d}",
            unit_roots.DESCRIPTIONS[det],
            how,
        ]
        critical = unit_roots.critical_values(det, nobs, len(series))
        session.emit(critical_table(heading, critical, {"T-Statistic": test.t}))
