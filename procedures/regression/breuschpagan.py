"""Breusch and Pagan (1979), and Koenker (1981)."""

from typing import Literal

from ratslite.api import (
    Heading,
    Regression,
    Regressors,
    Series,
    Session,
    Span,
    TestResult,
    bootstrap,
    procedure,
    residual_data,
    warn_dropped,
)
from ratslite.stats.heteroskedasticity import VarianceRegression, scaled_squares

_TITLES = {
    "koenker": "Breusch-Pagan Test (Koenker's Form, T x R**2)",
    "original": "Breusch-Pagan Test (Original Form, for Normal Errors)",
}


@procedure(
    "linreg y / res\n# constant x\n@breuschpagan res\n# x",
    extensions="form boot",
    topics="heteroskedasticity",
)
def breuschpagan(
    session: Session,
    resids: Series,
    span: Span,
    variables: Regressors,
    *,
    form: Literal["koenker", "original"] | None = None,
    print: bool = True,
    boot: int = 0,
) -> None:
    """Test whether the error variance depends on the listed variables.

    e²/s² is regressed on a constant and them. Koenker's form, the default, is T times the centred
    R²; the original, which needs Normal errors, is half the explained sum of squares. BOOT
    always resamples Koenker's.
    """
    data = residual_data(session, resids, span, variables)
    auxiliary = VarianceRegression(data.z)
    labels = ("Constant", *data.labels)
    statistic = auxiliary.breusch_pagan(data.resid, original=form == "original")
    # The original form's law depends on the errors' kurtosis, so it bootstraps badly.
    level = bootstrap(session, auxiliary.breusch_pagan, data.resid, data.design, boot)
    warn_dropped(session, auxiliary.design, labels)
    session.emit(Heading((f"Test de Breusch Pagan sur {resids.label}",), tight=not print))
    if print:
        fit = auxiliary.fit(scaled_squares(data.resid))
        session.emit(Regression(fit, f"{resids.label}^2/S2", labels, data.sample))
    # The course's listing names neither the form nor the null, so only FORM= adds them.
    named = (_TITLES[form], "The Error Variance Is Constant") if form else ("", "")
    session.report(TestResult(statistic, *named, bootstrap=level))
