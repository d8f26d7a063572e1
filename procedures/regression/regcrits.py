"""Information criteria."""

from ratslite.api import Cell, EstimationError, Session, Table, procedure
from ratslite.stats.descriptive import information_criteria

_NAMES = {"aic": "AIC", "sbc": "SBC", "hqcrit": "Hannan-Quinn", "logfpe": "(log) FPE"}


@procedure("linreg y\n# constant x\n@regcrits")
def regcrits(
    session: Session,
    *,
    t: int | None = None,
    k: int | None = None,
    print: bool = True,
    title: str = "",
) -> None:
    """The latest estimation's AIC, SBC, Hannan-Quinn and log FPE, each divided by T.

    K counts the variance too. Sets %AIC, %SBC, %HQCRIT and %LOGFPE.
    """
    if session.latest().fit.instruments is not None:
        raise EstimationError(
            "instrumental variables have no likelihood, and so no information criteria"
        )
    result = session.workspace.result
    nobs = result("nobs") if t is None else t
    if t is None and nobs != (estimated := session.latest().fit.nobs):
        session.warn(f"%NOBS is {nobs} now, but the estimation had {estimated}: give t={estimated}")
    if nobs < 1:
        raise EstimationError("T must be at least 1")
    criteria = information_criteria(result("logl"), nobs, result("nfree") if k is None else k)
    session.workspace.set_results(**criteria)
    if print:
        rows = tuple((Cell.of(_NAMES[name]), Cell.of(value)) for name, value in criteria.items())
        session.emit(Table((title or "Information Criteria",), (), rows))
