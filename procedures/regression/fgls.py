"""Feasible generalised least squares for heteroskedasticity."""

from typing import Literal

import numpy as np

from ratslite.api import (
    Cards,
    EstimationError,
    Formula,
    NewSeries,
    Outputs,
    RatsError,
    RobustOptions,
    Series,
    Session,
    Span,
    Term,
    procedure,
    weighted_estimation,
)
from ratslite.stats.heteroskedasticity import log_squares
from ratslite.stats.linear import ols, require_positive, with_constant


@procedure("@fgls y / res\n# constant x", topics="heteroskedasticity")
def fgls(
    session: Session,
    depvar: Series,
    span: Span,
    resids: NewSeries | None = None,
    *,
    regressors: Cards,
    form: Literal["exponential", "linear", "fitted"] = "exponential",
    zlist: bool = False,
    smpl: Formula | None = None,
    robust: RobustOptions,
    outputs: Outputs,
) -> None:
    """Estimate the error variance from least squares, then weight by it. This is a regression.

    The variance is exp of the fit of log e² on Z (EXPONENTIAL), the fit of e² on Z (LINEAR), or
    the squared fitted value. Z is a constant and the regressors, or with ZLIST a second card.
    """
    if zlist and form == "fitted":
        raise RatsError("FORM=FITTED uses no Z, so it takes no ZLIST")
    terms = [Term(depvar), *regressors.take("the regressors").terms()]
    listed = regressors.take("the variance's variables").terms() if zlist else []
    sample, every = session.gather([*terms, *listed], span, smpl)
    data = every[:, : len(terms)]
    first = ols(data[:, 0], data[:, 1:])
    z = with_constant(every[:, len(terms) :] if zlist else data[:, 1:])
    if first.is_perfect:
        raise EstimationError(
            f"the fit is perfect in all {first.nobs} rows, so there is no variance to estimate"
        )
    if form == "fitted":
        variances = (first.y - first.resid) ** 2
    else:
        second = ols(log_squares(first.resid) if form == "exponential" else first.resid**2, z)
        variances = (
            np.exp(second.y - second.resid) if form == "exponential" else second.y - second.resid
        )
    require_positive(variances, "the fitted variance", "form=exponential is always positive")
    whitened = data / np.sqrt(variances)[:, None], -float(np.log(variances).sum()) / 2
    title = f"Feasible GLS ({form.title()} Variance)"
    outputs.deliver(
        session, weighted_estimation(title, sample, terms, data, whitened, robust), resids
    )
