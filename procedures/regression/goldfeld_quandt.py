"""Goldfeld and Quandt (1965)."""

from ratslite.api import (
    Heading,
    Regression,
    Regressors,
    Sample,
    Series,
    Session,
    Span,
    Term,
    TestResult,
    bootstrap,
    procedure,
    warn_dropped,
)
from ratslite.stats.heteroskedasticity import GoldfeldQuandt
from ratslite.stats.linear import ols


@procedure("@goldfeld_quandt y / x\n# constant x", extensions="boot", topics="heteroskedasticity")
def goldfeld_quandt(
    session: Session,
    depvar: Series,
    span: Span,
    sort_by: Series,
    regressors: Regressors,
    *,
    ngq: int | None = None,
    lags: bool = False,
    print: bool = True,
    boot: int = 0,
) -> None:
    """Test whether the error variance differs between low and high values of a series.

    The rows are sorted, NGQ of them (by default a third) are left out in the middle, and each
    end is estimated. F is the larger residual variance over the smaller; it needs Normal errors.
    Lags are formed before sorting.
    """
    sample, data = session.gather([Term(depvar), Term(sort_by), *regressors], span)
    y, key, x = data[:, 0], data[:, 1], data[:, 2:]
    test = GoldfeldQuandt(x, key, ngq)
    statistic = test.test(y)
    if test.ties_cross_a_cut:
        session.warn(
            f"ties in {sort_by.label} cross a cut, so the groups depend on the order of the rows"
        )
    level = None
    if boot:
        whole = ols(y, x)
        level = bootstrap(session, test.test, whole.resid, None, boot)

    culprit = f"variable eventuellement responsable de l heteroscedasticite {sort_by.label}"
    session.emit(Heading(("TEST DE GOLDFELD et QUANDT", culprit), ruled=True, tight=not print))
    by_position = lags or any(term.lag for term in regressors)
    labels = tuple(
        "constant" if term.is_constant else f"vargq{number}" if by_position else f"{term.label}GQ"
        for number, term in enumerate(regressors, 1)
    )
    # The course labels each group with the entries that it would fill in the sorted sample.
    size, entries = len(test.groups[0]), sample.entries
    for fit, design, rows in zip(
        test.fits(y), test.designs, (entries[:size], entries[-size:]), strict=True
    ):
        warn_dropped(session, design, [term.label for term in regressors])
        if print:
            group = Sample(int(rows[0]), int(rows[-1]), rows, sample.calendar)
            session.emit(Regression(fit, f"{depvar.label}GQ", labels, group))
    session.report(TestResult(statistic, bootstrap=level))
