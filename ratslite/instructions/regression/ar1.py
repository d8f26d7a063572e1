"""Regression with AR(1) errors."""

from dataclasses import replace
from typing import Literal

import numpy as np

from ratslite.commands.cards import Cards
from ratslite.commands.declaration import NewSeries, instruction
from ratslite.compiler.formulas import Formula
from ratslite.errors import EstimationError, RatsError
from ratslite.estimators.delivery import Outputs
from ratslite.estimators.latest import instrument_list
from ratslite.estimators.robust_options import RobustOptions
from ratslite.session.estimation import WITHOUT_F, Estimation, Kind
from ratslite.session.session import Session
from ratslite.stats.ar1 import KEEPS_FIRST, Ar1
from ratslite.stats.correlation import header_q
from ratslite.stats.lags import steps
from ratslite.values.equations import Equation
from ratslite.values.series import Series, Term
from ratslite.workspace.spans import Span

_NAMES = {
    "hilu": "Hildreth-Lu Search",
    "corc": "Cochrane-Orcutt",
    "maxl": "Beach-MacKinnon",
    "search": "Maximum Likelihood Search",
    "pw": "Prais-Winsten",
}


def _suitable_method(
    session: Session, method: str, instruments: bool, rho: float | None, has_gaps: bool
) -> str:
    used = method
    is_explosive = rho is not None and abs(rho) >= 1
    if method in KEEPS_FIRST and (instruments or is_explosive):
        used = "hilu"
    elif has_gaps:
        used = {"maxl": "search", "corc": "hilu"}.get(method, method)
    if used != method:
        session.warn(
            f"METHOD={method.upper()} does not suit these data or options; {used.upper()} is used"
        )
    return used


@instruction(
    "ar1",
    "ar1(method=corc) y\n# constant x",
    unbuilt="spread weight heterogenous wmatrix",
    extensions="hc prewhiten",
    topics="autocorrelation, regression",
)
def ar1(
    session: Session,
    depvar: Series,
    span: Span,
    resids: NewSeries | None = None,
    *,
    regressors: Cards,
    method: Literal["corc", "hilu", "maxl", "search", "pw"] = "hilu",
    rho: float | None = None,
    cvcrit: float = 1e-8,
    iterations: int = 1000,
    instruments: bool = False,
    smpl: Formula | None = None,
    equation: Equation | None = None,
    robust: RobustOptions,
    outputs: Outputs,
) -> None:
    """Estimate a regression whose errors follow u = rho u{1} + e. Sets %RHO.

    HILU and CORC lose the first row; MAXL, SEARCH and PW keep it. RHO= fixes rho.
    """
    terms = equation.terms if equation else regressors.take("the regressors").terms()
    if not terms or not cvcrit > 0:
        raise RatsError("AR1 needs at least one regressor, and a CVCRIT above zero")
    extra = instrument_list(session) if instruments else []
    sample, data = session.gather([Term(depvar), *terms, *extra], span, smpl)
    follows = np.append(0, steps(sample.times))
    if rho is None and not (follows == 1).any():
        raise EstimationError("no two rows follow each other, so rho cannot be estimated")
    used = _suitable_method(session, method, instruments, rho, has_gaps=bool((follows > 1).any()))
    count = len(terms) + 1
    model = Ar1(data[:, :count], follows, used, data[:, count:] if instruments else None)
    how, estimated = None, rho is None
    if rho is None:
        rho, how = model.iterate(cvcrit, iterations) if used == "corc" else model.search(cvcrit)
        if abs(rho) > 1 - 1e-5:
            session.warn(f"rho is {rho:.4f}: the errors may have a unit root, so try differences")
    sample = sample._replace(
        rows=sample.entries[model.rows], start=sample.start + (not model.exact)
    )
    covariance = robust.if_wanted(sample)
    fit = replace(model.fit(rho, estimated, covariance), convergence=how)
    name = _NAMES[used] if estimated else "Input Value of Rho"
    arma_terms = int(estimated)
    q = header_q(fit.resid, arma_terms, sample.times)
    polynomial = np.array([1.0, -rho])

    def as_equation() -> Equation:
        return estimation.fill(Equation(depvar, terms, None)).with_ar_errors(polynomial)

    estimation = Estimation(
        fit,
        sample,
        depvar,
        terms,
        f"Regression with AR1 - Estimation by {name}",
        covariance,
        extra_labels=("RHO",) if estimated else (),
        kind=Kind.AR1,
        equation=as_equation,
        rho=rho,
        arma_terms=arma_terms,
        instruments=list(extra),
        layout=replace(WITHOUT_F, q=q, rule_before=len(terms)),
    )
    outputs.deliver(session, estimation, resids)
