"""White's test and its relatives, on the latest regression."""

from typing import Literal

from ratslite.api import Session, TestResult, procedure
from ratslite.stats.heteroskedasticity import VarianceRegression, White

_TITLES = {
    "full": "White Heteroscedasticity Test",
    "nocrossterms": "White Heteroscedasticity Test, without Cross Products",
    "fittedonly": "White Heteroscedasticity Test, on the Fitted Values",
    "bp": "Breusch-Pagan Heteroscedasticity Test",
}


@procedure(
    "linreg y\n# constant x z\n@regwhitetest(type=nocrossterms)",
    unbuilt="robust",
    topics="heteroskedasticity",
)
def regwhitetest(
    session: Session,
    *,
    type: Literal["full", "nocrossterms", "fittedonly", "bp"] = "full",
    print: bool = True,
    title: str = "",
) -> None:
    """Test the latest regression for heteroskedasticity, by T times the centred R².

    e² is regressed on a constant and the regressors with their squares and products (FULL), with
    their squares only, or alone (BP); or on the fitted value and its square. After weighting,
    the weighted data are tested.
    """
    fit, design = session.latest().testable()
    x = (fit.y - fit.resid)[:, None] if type == "fittedonly" else design.x[:, design.kept]
    if type == "bp":
        statistic = VarianceRegression(x).breusch_pagan(fit.resid)
    else:
        statistic = White(x, products=type == "full").test(fit.resid)[0]
    title = title or f"{_TITLES[type]} (T x R**2)"
    session.report(TestResult(statistic, title, "The Error Variance Is Constant", fit.nobs), print)
