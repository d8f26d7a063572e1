"""Sargan (1958) and Hansen (1982)."""

import math

from ratslite.api import Kind, Session, TestResult, Text, assumption, procedure
from ratslite.stats import endogeneity


@procedure(
    "instruments constant z z{1}\nlinreg(instruments) y\n# constant x\n@sargan",
    topics="endogeneity",
)
def sargan(session: Session, *, robust: bool = True, print: bool = True) -> None:
    """After instrumental variables, test the overidentifying restrictions.

    The statistic is T times the R² of the 2SLS residuals on the instruments. After robust errors
    or GMM it is Hansen's J, unless NOROBUST is given.
    """
    latest = session.latest()
    fit = latest.testable(Kind.LINEAR)[0]
    errors = latest.errors if robust else None
    statistic = (
        fit.overidentification if errors and latest.moments else endogeneity.sargan(fit, errors)
    )
    if statistic is not None:
        title = "Sargan Test of Overidentifying Restrictions (T x R**2)"
        if errors:
            title = "Hansen's J Test of Overidentifying Restrictions"
        null = "The Instruments Are Uncorrelated with the Errors"
        session.report(TestResult(statistic, title, null, fit.nobs, (assumption(errors),)), print)
        return
    session.workspace.set_results(cdstat=math.nan, signif=math.nan)
    message = (
        "The Sargan test does not apply: the model is exactly identified, "
        f"with {fit.rank} instruments for {fit.rank} regressors"
    )
    if print:
        session.emit(Text(message))
    else:
        session.warn(message)
