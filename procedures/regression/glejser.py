"""Glejser (1969)."""

import numpy as np

from ratslite.api import (
    EstimationError,
    Regressors,
    Series,
    Session,
    Span,
    TestResult,
    procedure,
    residual_data,
)
from ratslite.stats.heteroskedasticity import VarianceRegression


@procedure(
    "linreg y / res\n# constant x\n@glejser(power=0.5) res\n# x", topics="heteroskedasticity"
)
def glejser(
    session: Session,
    resids: Series,
    span: Span,
    variables: Regressors,
    *,
    power: float = 1.0,
    print: bool = True,
) -> None:
    """Test for heteroskedasticity: the F test of |e| on a constant and the variables to a POWER."""
    data = residual_data(session, resids, span, variables)
    z, rows = data.z**power, len(data.resid)
    if undefined := int((~np.isfinite(z)).any(axis=1).sum()):
        raise EstimationError(
            f"the power {power:g} of the variables does not exist in {undefined} of the {rows} rows"
        )
    statistic = VarianceRegression(z).fit(np.abs(data.resid)).f
    assert statistic is not None
    title = (
        f"Glejser Test (F Form) on {resids.label}, with Power {power:g} of {', '.join(data.labels)}"
    )
    session.report(TestResult(statistic, title, "The Error Variance Is Constant", rows), print)
