"""Aitken's generalised least squares."""

import numpy as np

from ratslite.api import (
    Matrix,
    NewSeries,
    Outputs,
    RatsError,
    Regressors,
    RobustOptions,
    Series,
    Session,
    Span,
    Term,
    procedure,
    weighted_estimation,
)
from ratslite.stats.linear import whiten


@procedure(
    "declare symmetric omega(%allocend(),%allocend())\n"
    "ewise omega(i,j)=0.5^abs(i-j)\n@gls(omega=omega) y\n# constant x",
    topics="heteroskedasticity, autocorrelation",
)
def gls(
    session: Session,
    depvar: Series,
    span: Span,
    resids: NewSeries | None = None,
    *,
    regressors: Regressors,
    omega: Matrix | None = None,
    robust: RobustOptions,
    outputs: Outputs,
) -> None:
    """Estimate with the errors' covariance matrix OMEGA known up to scale. This is a regression.

    OMEGA has a row for each usable observation, or for each entry of the range.
    """
    if omega is None:
        raise RatsError("@GLS needs the errors' covariance matrix", "write: @gls(omega=v) y")
    terms = [Term(depvar), *regressors]
    sample, data = session.gather(terms, span)
    if omega.shape == (sample.total, sample.total):
        used = sample.entries - sample.start
        omega = omega[np.ix_(used, used)]
    if omega.shape != (len(data), len(data)):
        raise RatsError(
            f"OMEGA is {omega.shape[0]}x{omega.shape[1]}, "
            f"but there are {len(data)} usable observations"
        )
    estimation = weighted_estimation(
        "Generalized Least Squares", sample, terms, data, whiten(data, omega), robust
    )
    outputs.deliver(session, estimation, resids)
