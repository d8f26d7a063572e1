"""Breusch (1978) and Godfrey (1978)."""

from typing import Literal

from ratslite.api import Session, TestResult, procedure
from ratslite.stats.specification import breusch_godfrey


@procedure("linreg y\n# constant x\n@breuschgodfrey(lags=4)", topics="autocorrelation")
def breuschgodfrey(
    session: Session,
    *,
    lags: int = 1,
    presample: Literal["drop", "zero"] = "drop",
    form: Literal["lm", "f"] = "lm",
    regressors: bool = True,
    print: bool = True,
) -> None:
    """Test the latest regression for autocorrelation: e on its lags and the regressors.

    LM is the rows used times R². A row whose lag falls before the sample or in a gap is dropped,
    or with PRESAMPLE=ZERO given a zero. After instruments, it is a Wald test in a 2SLS regression.
    """
    latest = session.latest()
    fit = latest.testable()[0]
    statistic, rows = breusch_godfrey(
        fit, latest.sample.times, lags, presample == "zero", form, regressors
    )
    variant = [f"{form.upper()} Form", f"Lags 1 to {lags}", f"Presample {presample.title()}"]
    if not regressors:
        variant.append("Without the Regressors")
    if regressors and fit.instruments:
        variant.append("Instrumented")
    title = f"Breusch-Godfrey Test ({', '.join(variant)})"
    session.report(TestResult(statistic, title, "The Errors Are Not Autocorrelated", rows), print)
