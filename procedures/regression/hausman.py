"""Hausman (1978), Wu (1973) and Wooldridge (1995)."""

from typing import Literal

from ratslite.api import Kind, Session, TestResult, assumption, procedure
from ratslite.stats import endogeneity

_FORMS = {"contrast": "Contrast of 2SLS and OLS", "regression": "Wu's Regression Form"}


@procedure(
    "instruments constant z\nlinreg(instruments) y\n# constant x\n@hausman", topics="endogeneity"
)
def hausman(
    session: Session,
    *,
    form: Literal["contrast", "regression"] = "contrast",
    robust: bool = True,
    print: bool = True,
) -> None:
    """After instrumental variables, test whether least squares would have done.

    CONTRAST compares the two estimates, with least squares' SEE² in both covariance matrices.
    REGRESSION is Wu's F test. After robust errors or GMM, the first-stage fits are added to the
    regression and tested with the same kind of errors, unless NOROBUST is given.
    """
    latest = session.latest()
    fit = latest.testable(Kind.LINEAR)[0]
    errors = latest.errors if robust else None
    statistic = endogeneity.hausman(fit, form, errors)
    suspects = ", ".join(latest.labels[position] for position in endogeneity.instrumented(fit))
    title = f"Hausman Test ({'Robust Regression Form' if errors else _FORMS[form]})"
    null = f"The Following Are Exogenous: {suspects}"
    session.report(TestResult(statistic, title, null, fit.nobs, (assumption(errors),)), print)
