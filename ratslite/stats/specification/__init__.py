"""Tests of a fitted regression: serial correlation, ARCH and functional form."""

import numpy as np

from ratslite.base.array_types import Array, Floats
from ratslite.errors import EstimationError, counted
from ratslite.stats.covariance import Robust, group_sums
from ratslite.stats.distributions import Statistic, f_test
from ratslite.stats.fit import Fit, require_rows
from ratslite.stats.lags import earlier
from ratslite.stats.least_squares import Design
from ratslite.stats.linear import ols, projected, tsls, with_constant
from ratslite.stats.wald import exclusion


def lags_of(values: Floats, times: Array, count: int) -> Floats:
    """Lags 1 to `count`, found by time and not by position: NA where a row is not there."""
    if count < 1:
        raise EstimationError(f"the number of lags must be at least 1, not {count}")
    if count >= len(values):
        raise EstimationError(f"{count} lags are too many for {counted(len(values), 'row')}")
    return earlier(values, times, np.arange(1, count + 1))


def breusch_godfrey(
    fit: Fit, times: Array, lags: int, zero: bool = False, form: str = "lm", regressors: bool = True
) -> tuple[Statistic, int]:
    """The test, and the rows it used."""
    assert fit.design is not None
    past = lags_of(fit.resid, times, lags)
    rows = np.full(fit.nobs, True) if zero else ~np.isnan(past).any(axis=1)
    resid, past = fit.resid[rows], np.nan_to_num(past[rows])
    x = fit.design.x[rows][:, fit.design.kept if regressors else []]
    count = len(resid)
    require_rows(count, x.shape[1] + lags, "the auxiliary regression")
    design = Design(np.column_stack([x, past]))
    if fit.instruments is not None and regressors:
        # Godfrey (1994): the lagged residuals serve as their own instruments.
        full = tsls(resid, design, Design(np.column_stack([fit.instruments.x[rows], past])))
        tested = list(range(x.shape[1], x.shape[1] + lags))
        return exclusion(full, tested, "f" if form == "f" else "chisquared"), count
    full, short = ols(resid, design), ols(resid, x)
    if (df := full.rank - short.rank) == 0:
        raise EstimationError("the lagged residuals add nothing to the regressors")
    if form == "f":
        return f_test(short.rss, full.rss, df, full.ndf), count
    rsquared = full.rsquared if design.has_intercept else full.uncentered_rsquared
    return Statistic(count * rsquared, "Chi-Squared", (df,)), count


def durbin_h(fit: Fit, position: int) -> Statistic | None:
    """Durbin's h for the lagged dependent variable at a position; None where it is undefined."""
    assert fit.design is not None
    count = fit.pairs + 1
    rest = 1 - count * fit.seesq * fit.design.xx[position, position]
    if rest <= 0 or not fit.pairs:
        return None
    rho = 1 - fit.durbin / 2 * (fit.nobs - 1) / fit.pairs  # gaps take terms out of DW's sum
    return Statistic(rho * float(np.sqrt(count / rest)), "Normal")


def arch(values: Floats, times: Array, lags: int, form: str, dfc: int = 0) -> tuple[Statistic, int]:
    squares = values * values
    past = lags_of(squares, times, lags)
    rows = ~np.isnan(past).any(axis=1)
    require_rows(int(rows.sum()), lags + 1, "the auxiliary regression")
    fit = ols(squares[rows], with_constant(past[rows]))
    df = fit.rank - 1 - dfc
    if df < 1 or not fit.tss:
        raise EstimationError(f"the test has no degrees of freedom: {fit.rank - 1} lags less {dfc}")
    if form == "f":
        return f_test(fit.tss, fit.rss, df, fit.ndf), fit.nobs
    return Statistic(fit.nobs * fit.rsquared, "Chi-Squared", (df,)), fit.nobs


def _new_columns(design: Design, added: Floats) -> tuple[Design, list[int]]:
    wider = Design(np.column_stack([design.x, added]))
    new = [int(i) for i in wider.kept if i >= design.x.shape[1]]
    if not new:
        raise EstimationError("these variables add nothing to the regressors")
    return wider, new


def omitted_variables(
    y: Floats, design: Design, added: Floats, groups: Array | None, instruments: Design | None
) -> Statistic:
    """Wooldridge's (1990) robust LM test. It keeps its size where a few rows dominate the added
    variables, as with powers, and a Wald test does not."""
    wider, new = _new_columns(design, added)
    stage = projected(design, instruments) if instruments else design
    added = wider.x[:, new]
    resid = y - design.x @ stage.solve(y)[0]
    explained = (
        stage.x @ (stage.xx @ (design.x.T @ added)) if instruments else design.project(added)
    )
    rest = added - explained
    scores: Floats = Design(rest).basis() * resid[:, None]
    if groups is not None:
        scores = group_sums(scores, np.unique(groups, return_inverse=True)[1])
    require_rows(len(scores), len(new), "the auxiliary regression")
    ones = ols(np.ones(len(scores)), scores)
    return Statistic(max(len(scores) - ones.rss, 0.0), "Chi-Squared", (ones.rank,))


def added_variables(
    y: Floats, design: Design, added: Floats, robust: Robust, instruments: Design | None = None
) -> Statistic:
    """The robust F test that more regressors, which are their own instruments, have no effect."""
    wider, tested = _new_columns(design, added)
    if instruments is None:
        full = ols(y, wider, robust)
    else:
        full = tsls(y, wider, Design(np.column_stack([instruments.x, added])), robust)
    test = exclusion(full, tested, "f")
    if test.df[0] < len(tested) or 0 < robust.cluster_count <= len(tested):
        raise EstimationError(f"the covariance matrix is too poor to test {len(tested)} variables")
    left = robust.cluster_count - 1 if robust.cluster_count else full.ndf
    return Statistic(test.value, "F", (len(tested), left))


def reset(fit: Fit, highest: int = 2) -> Statistic:
    """Ramsey's test on powers of the fitted values; after IV, Pesaran and Taylor's (1999)."""
    assert fit.design is not None
    if not 2 <= highest <= 20:
        raise EstimationError(f"the highest power must be from 2 to 20, not {highest}")
    design, columns = fit.design, len(fit.beta)
    fitted = (projected(design, fit.instruments) if fit.instruments else design).x @ fit.beta
    if design.has_intercept:
        fitted = fitted - fitted.mean()
    scale = np.abs(fitted).max()
    require_rows(fit.nobs, fit.rank + highest - 1, "the auxiliary regression")
    powers = (fitted[:, None] / (scale or 1.0)) ** np.arange(2, highest + 1)
    wider = Design(np.column_stack([design.x, powers]))
    if wider.rank == design.rank or scale <= 1e-13 * np.abs(fit.y).max():
        raise EstimationError("the powers of the fitted values add nothing to the regressors")
    if fit.instruments is not None:
        full = tsls(fit.y, wider, Design(np.column_stack([fit.instruments.x, powers])))
        return exclusion(full, [int(i) for i in wider.kept if i >= columns])
    full = ols(fit.y, wider)
    return f_test(ols(fit.y, design).rss, full.rss, wider.rank - design.rank, full.ndf)
