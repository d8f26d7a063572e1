"""Harvey (1976)."""

from ratslite.api import Regressors, Series, Session, Span, TestResult, procedure, residual_data
from ratslite.stats.heteroskedasticity import VarianceRegression, lagrange_multiplier, log_squares


@procedure("linreg y / res\n# constant x\n@harvey res\n# x", topics="heteroskedasticity")
def harvey(
    session: Session, resids: Series, span: Span, variables: Regressors, *, print: bool = True
) -> None:
    """Test for multiplicative heteroskedasticity: T times the R² of log e² on the variables."""
    data = residual_data(session, resids, span, variables)
    fit = VarianceRegression(data.z).fit(log_squares(data.resid))
    title = f"Harvey Test (T x R**2) on {resids.label}, with {', '.join(data.labels)}"
    session.report(
        TestResult(lagrange_multiplier(fit), title, "The Error Variance Is Constant", fit.nobs),
        print,
    )
