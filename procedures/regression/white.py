"""White (1980)."""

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
)
from ratslite.stats.heteroskedasticity import White
from ratslite.stats.linear import ols


@procedure(
    "linreg y / res\n# constant x z\n@white res\n# x z",
    extensions="ftest boot",
    topics="heteroskedasticity",
)
def white(
    session: Session,
    resids: Series,
    span: Span,
    regressors: Regressors,
    *,
    ftest: bool = False,
    print: bool = True,
    boot: int = 0,
) -> None:
    """Test for heteroskedasticity of unknown form.

    e² is regressed on a constant, the regressors, their squares and their products, without
    the redundant ones. The statistic is T times the centred R²; FTEST adds the F form.
    """
    data = residual_data(session, resids, span, regressors)
    terms = White(data.z)
    statistic, f_form, kept = terms.test(data.resid)
    level = bootstrap(session, lambda resid: terms.test(resid)[0], data.resid, data.design, boot)
    heading = (
        f"Performing White's Test for Heteroskedasticity on {resids.label}",
        "using the regressors, their squares, and non-redundant cross-products",
    )
    session.emit(Heading(heading, tight=not print))
    if print:
        labels = tuple(_label([data.labels[i] for i in terms.terms[position]]) for position in kept)
        fit = ols(data.resid**2, terms.columns(data.z)[:, kept])
        session.emit(Regression(fit, f"{resids.label}^2", labels, data.sample))
    result = TestResult(statistic, bootstrap=level)
    session.report(result)
    if ftest:
        session.emit(TestResult(f_form, "White's Test (F Form)", "The Error Variance Is Constant"))


def _label(factors: list[str]) -> str:
    if len(factors) == 2 and factors[0] == factors[1]:
        return f"{factors[0]}^2"
    return "*".join(factors) or "Constant"
