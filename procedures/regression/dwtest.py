"""Durbin and Watson (1950, 1951), and Durbin (1970)."""

from ratslite.api import (
    Cell,
    EstimationError,
    Kind,
    Session,
    Table,
    TestResult,
    dependent_lags,
    procedure,
)
from ratslite.stats import durbin_watson
from ratslite.stats.specification import durbin_h

_NULL = "The Errors Are Not Autocorrelated"


@procedure("linreg y\n# constant x\n@dwtest", topics="autocorrelation")
def dwtest(session: Session, *, print: bool = True) -> None:
    """The Durbin-Watson test of the latest regression, with its 5% bounds and exact p-value.

    %SIGNIF is the level against positive autocorrelation. With a lagged dependent variable the
    test is invalid, and Durbin's h is given instead.
    """
    latest = session.latest()
    fit, design = latest.testable()
    if fit.instruments is not None or latest.kind in (Kind.AR1, Kind.ARIMA, Kind.RESTRICTED):
        raise EstimationError(
            "the Durbin-Watson test holds only after least squares", "use @breuschgodfrey"
        )
    if lagged := dependent_lags(session, latest, latest.terms):
        invalid = f"The Durbin-Watson test is invalid: {latest.labels[min(lagged)]} is a regressor"
        first = next((at for at, own in lagged.items() if own.lag == 1 and own.is_copy), None)
        h = None if first is None else durbin_h(fit, first)
        if h is None:
            reason = (
                f"T = {fit.nobs} times the variance of its coefficient is 1 or more"
                if first is not None
                else "it needs the first lag"
            )
            raise EstimationError(
                f"{invalid}; nor does Durbin's h exist, as {reason}", "use @breuschgodfrey"
            )
        session.report(
            TestResult(h, "Durbin's h Test (Two-Tailed)", _NULL, fit.nobs, (invalid,)), print
        )
        return
    level = durbin_watson.level(fit.durbin, design, fit.times)
    session.workspace.set_results(cdstat=fit.durbin, signif=level.p_value)
    if print:
        shape = fit.nobs, fit.rank, design.has_intercept
        lower, upper = durbin_watson.bounds(*shape, times=fit.times)
        # Gaps shorten the statistic's sum, so the bounds from above no longer mirror these.
        above = (
            durbin_watson.bounds(*shape, size=0.95, times=fit.times)
            if fit.pairs < fit.nobs - 1
            else None
        )
        figures: dict[str, float] = {
            "Observations Used": fit.nobs,
            "Degrees of Freedom": fit.ndf,
            "Durbin-Watson Statistic": fit.durbin,
            "5% Lower Bound dL": lower,
            "5% Upper Bound dU": upper,
        }
        rows = [(Cell.of(name), Cell.of(value)) for name, value in figures.items()]
        kind = "Exact" if level.is_exact else "Approximate (Beta)"
        rows.append((Cell.of(f"{kind} Significance Level"), Cell.of(level.p_value, 8)))
        title = (
            "Durbin-Watson Test against Positive Autocorrelation",
            f"Null Hypothesis : {_NULL}",
        )
        zone = _zone(fit.durbin, lower, upper, above)
        session.emit(Table(title, (), tuple(rows), (f"Zone: {zone}",)))


def _zone(d: float, lower: float, upper: float, above: tuple[float, float] | None) -> str:
    if d < lower:
        return "positive autocorrelation (DW < dL)"
    if above is not None:
        if d > above[1]:
            return f"negative autocorrelation (DW > {above[1]:.6f})"
        return "no autocorrelation" if upper <= d <= above[0] else "inconclusive"
    if d > 4 - lower:
        return "negative autocorrelation (DW > 4-dL)"
    if upper <= d <= 4 - upper:
        return "no autocorrelation (dU < DW < 4-dU)"
    return f"inconclusive ({'dL < DW < dU' if d < upper else '4-dU < DW < 4-dL'})"
