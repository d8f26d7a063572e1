"""Tests after instrumental variables."""

from dataclasses import replace

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.errors import EstimationError
from ratslite.stats.covariance import Robust
from ratslite.stats.distributions import Statistic, f_test
from ratslite.stats.fit import Fit, require_rows
from ratslite.stats.least_squares import Design
from ratslite.stats.linear import gmm, ols, tsls
from ratslite.stats.specification import added_variables

WEAK_F = 10.0  # Staiger and Stock's (1997) rule of thumb


def iv_parts(fit: Fit) -> tuple[Design, Design]:
    if fit.design is None or fit.instruments is None:
        hint = "set INSTRUMENTS, then run linreg(instruments)"
        raise EstimationError("the latest regression did not use instruments", hint)
    return fit.design, fit.instruments


def instrumented(fit: Fit) -> list[int]:
    """The positions of the regressors that are not among the instruments, judged by value."""
    design, instruments = iv_parts(fit)
    return [int(i) for i in design.kept if not instruments.spans(design.x[:, i])]


def exogenous_columns(design: Design, positions: list[int]) -> Floats:
    """The regressors other than the instrumented ones, which are at these positions."""
    return design.x[:, [i for i in design.kept if i not in positions]]


def excluded_test(
    column: Floats, given: Floats, instruments: Design, robust: Robust | None
) -> Statistic:
    """The F test that the instruments explain no more of a column than `given`, which they span."""
    if robust is None:
        full, short = ols(column, instruments), ols(column, given)
        return f_test(short.rss, full.rss, full.rank - short.rank, full.ndf)
    scaled = replace(robust, hc=max(robust.hc, 1))  # so that it is an F, as Stata has it
    return added_variables(column, Design(given), instruments.x, scaled)


def first_stages(fit: Fit, robust: Robust | None = None) -> dict[int, Statistic]:
    """For each instrumented regressor, the F test of the excluded instruments."""
    design, instruments = iv_parts(fit)
    positions = instrumented(fit)
    given = exogenous_columns(design, positions)
    return {at: excluded_test(design.x[:, at], given, instruments, robust) for at in positions}


def hausman(fit: Fit, form: str = "contrast", robust: Robust | None = None) -> Statistic:
    """Both forms, from the fall in OLS's residual sum when the first-stage fits are added.

    That fall equals SEE² d'(V_IV - V_OLS)⁻d, with no generalised inverse to depend on units.
    With robust errors, both forms are Wald tests of those fits (Wooldridge 1995).
    """
    design, instruments = iv_parts(fit)
    positions = instrumented(fit)
    if not positions:
        raise EstimationError("every regressor is an instrument, so IV and OLS do not differ")
    require_rows(fit.nobs, fit.rank + len(positions), "the auxiliary regression")
    fits = instruments.project(design.x[:, positions])
    if robust is not None:
        test = added_variables(fit.y, design, fits, robust)
        if form == "regression":
            return test
        return Statistic(test.value * test.df[0], "Chi-Squared", test.df[:1])
    plain = ols(fit.y, design)
    wider = ols(fit.y, np.column_stack([design.x, fits]))
    df = wider.rank - plain.rank
    if form == "regression":
        return f_test(plain.rss, wider.rss, df, wider.ndf)
    return Statistic(max(plain.rss - wider.rss, 0.0) / plain.seesq, "Chi-Squared", (df,))


def sargan(fit: Fit, robust: Robust | None = None) -> Statistic | None:
    """With robust errors, Hansen's J of two-step GMM. None for an exactly identified model."""
    design, instruments = iv_parts(fit)
    if instruments.rank == design.rank:
        return None
    first = tsls(fit.y, design, instruments)
    if robust is not None:
        return gmm(first, robust).overidentification
    auxiliary = ols(first.resid, instruments)
    value = fit.nobs * auxiliary.uncentered_rsquared
    return Statistic(value, "Chi-Squared", (instruments.rank - design.rank,))
