"""Fitted values of the latest regression."""

from typing import Literal

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.commands.declaration import NewSeries, Vector, instruction
from ratslite.compiler.formulas import Formula
from ratslite.errors import RatsError
from ratslite.estimators.latest import as_left
from ratslite.session.session import Session
from ratslite.stats.distributions import special
from ratslite.values.series import Series, check_entries
from ratslite.workspace.spans import Span, chosen_entries, range_or, write_chosen


@instruction(
    "prj",
    "linreg y\n# constant x\nprj(stderrs=se) fitted",
    unbuilt="atmean xvector mills",
    topics="forecasting, fitted values",
)
def prj(
    session: Session,
    series: NewSeries | None = None,
    span: Span = Span(),
    *,
    stderrs: NewSeries | None = None,
    xvx: NewSeries | None = None,
    coeffs: Vector | None = None,
    smpl: Formula | None = None,
    distribution: Literal["probit", "logit"] = "probit",
    cdf: NewSeries | None = None,
    density: NewSeries | None = None,
) -> None:
    """Store the latest regression's fitted values; beyond its sample, static forecasts.

    XVX= gets x %XX x', and STDERRS= the standard error of the forecast, which counts both the
    error's variance and the coefficients'. Without a SMPL, the range is the regression's.
    """
    latest, workspace = session.latest(), session.workspace
    equation = latest.as_equation()
    panel = workspace.calendar.panel
    start, end = range_or(workspace, span, latest.sample.start, latest.sample.end)
    check_entries(start, end)
    if start > end:
        raise RatsError("the range is empty")
    if coeffs is None and latest.equation is None:
        coeffs = workspace.result("beta")  # programs change %BETA to try other coefficients
    if coeffs is not None:
        equation.set_coefficients(coeffs)
    fitted = equation.fitted(start, end, panel)
    made: list[tuple[Series | None, Floats]] = [(series, fitted)]
    if stderrs is not None or xvx is not None:
        if latest.equation is not None:
            raise RatsError(
                "STDERRS and XVX need a LINREG", "use UFORECAST(STDERRS=) for this model"
            )
        fit = as_left(session)
        x = equation.regressors(start, end, panel)
        quadratic = np.einsum("ij,ij->i", x @ fit.xx, x)
        variance = fit.seesq + quadratic * (1.0 if fit.asymptotic else fit.seesq)
        if stderrs is not None and latest.raw_resid is not None:
            session.warn("after weighting, STDERRS are those of a row whose SPREAD or WEIGHT is 1")
        made += [(xvx, quadratic), (stderrs, np.sqrt(variance))]
    if cdf is not None or density is not None:
        probit = distribution == "probit"
        level = special().ndtr(fitted) if probit else special().expit(fitted)
        height = np.exp(-(fitted**2) / 2) / np.sqrt(2 * np.pi) if probit else level * (1 - level)
        made += [(cdf, level), (density, height)]
    kept = True if smpl is None else smpl.is_true(start, end)
    chosen = chosen_entries(workspace, start, end, None)
    for target, values in made:
        if target is not None:
            write_chosen(target, start, np.where(kept, values, np.nan), chosen)
