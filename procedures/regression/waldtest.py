"""Wald test of non-linear restrictions."""

from typing import Literal

from ratslite.api import Card, Session, TestResult, as_left, function_of_coefficients, procedure
from ratslite.stats.wald import derivatives, wald


@procedure(
    "linreg y\n# constant x z\n@waldtest\n# %beta(2)*%beta(3)-1 %beta(1)", topics="hypothesis tests"
)
def waldtest(
    session: Session,
    expressions: Card,
    *,
    form: Literal["f", "chisquared"] | None = None,
    print: bool = True,
) -> None:
    """Test that expressions in %BETA(i), separated by blanks, are all zero: the delta method.

    The test is chi-squared, and uses the latest covariance matrix, robust or not. With
    FORM=CHISQUARED, a %XX that you changed is that matrix; FORM=F gives an F test.
    """
    fit = as_left(session, form)
    if not expressions.items:
        raise expressions.error("this card lists no expressions")
    values, jacobian = derivatives(function_of_coefficients(session, expressions.items), fit)
    statistic = wald(fit, jacobian, values, form or "chisquared")
    details = tuple(
        f"{item} = {value:.7g}" for item, value in zip(expressions.items, values, strict=True)
    )
    session.report(
        TestResult(
            statistic, "Wald Test by the Delta Method", "The Following Are Zero", fit.nobs, details
        ),
        print,
    )
