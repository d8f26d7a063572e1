"""For procedures that set estimates out for a paper."""

import math

from ratslite.results import Regression
from ratslite.results.comparison import Coefficient, Estimates
from ratslite.session.estimation import Estimation, Kind, Latest
from ratslite.session.session import Session
from ratslite.stats.distributions import ratio

# Where a title starts so, it is the method that tells the estimators apart.
_FAMILIES = (
    "Linear Regression",
    "Linear Model",
    "Linear Systems",
    "Panel Regression",
    "Robust Regression",
    "Cointegrating Regression",
    "VAR/System",
)
_SHORT = {
    "Least Squares": "OLS",
    "Pooled Least Squares": "Pooled OLS",
    "Weighted Least Squares": "WLS",
    "Instrumental Variables": "2SLS",
    "Three-Stage Least Squares": "3SLS",
    "Seemingly Unrelated Regressions": "SUR",
    "Least Absolute Deviations": "LAD",
    "Nonlinear Least Squares": "NLS",
    "Regression with AR1": "AR(1) errors",
    "Box-Jenkins": "ARIMA",
}


class KeptEstimates(list[list[Estimates]]):
    """What @REGKEEP has kept: the equations of each estimation."""


def latest_estimations(session: Session) -> list[Estimation]:
    """The latest estimation; after a VAR, that of each equation."""
    latest, state = session.latest(), session.workspace.state(Latest)
    if state.before_failure is latest:
        where = f", at line {latest.statement.location.line}" if latest.statement else ""
        session.warn(f"a statement has failed, so this is the estimation before it{where}")
    return list(state.equations) if latest in state.equations else [latest]


def latest_estimates(session: Session) -> list[Estimates]:
    """The same for a table. A system's equations are titled by their names."""
    estimations, latest = latest_estimations(session), session.workspace.state(Latest)
    found = [own for estimation in estimations for own in _equations(estimation)]
    if latest.before_failure is latest.estimation and latest.failure_went_unseen:
        found = [one._replace(facts=one.facts | {"Kept after an error": "YES"}) for one in found]
    if len(estimations) == 1:
        return found
    return [one._replace(title=one.facts["Dependent"]) for one in found]


def _estimator(estimation: Estimation) -> str:
    family, _, method = estimation.title.partition(" - Estimation by ")
    name = method if family in _FAMILIES else family
    is_instrumented_panel = family == "Panel Regression" and estimation.instruments
    return _SHORT.get(name, name) + (", 2SLS" if is_instrumented_panel else "")


def _errors(estimation: Estimation) -> str:
    if not (estimation.fit.stderrs > 0).any():
        return "None"
    if estimation.errors is not None:
        name = estimation.errors.name
        return name.replace("White", "Powell") if estimation.kind == Kind.QUANTILE else name
    return "Long-run" if estimation.kind == Kind.COINTEGRATING else "Ordinary"


def _coefficients(estimation: Estimation, table: Regression) -> list[Coefficient]:
    fit, found = table.fit, []
    has_errors = bool((fit.stderrs > 0).any())
    columns = (own.tolist() for own in (fit.beta, fit.stderrs, fit.tstats, fit.p_values))
    sources = estimation.terms if estimation.sources is None else estimation.sources
    knows_regressors = bool(sources) or estimation.sources is not None
    for at, (label, beta, error, t, level) in enumerate(zip(table.labels, *columns, strict=True)):
        term = sources[at] if at < len(sources) else None
        if not error > 0:  # RATS prints zeros, which would earn stars
            if term is not None and has_errors and beta == error == 0 and _may_drop(estimation, at):
                beta = math.nan
            error = t = level = math.nan
        name = "Constant" if label == "CONSTANT" else label
        handle = None if term is None else term.series.handle
        is_parameter = knows_regressors and term is None
        found.append(Coefficient(name, beta, error, t, level, handle, is_parameter))
    return found


def _may_drop(estimation: Estimation, position: int) -> bool:
    """After restrictions, an exact zero may as well be one that was asked for."""
    design = estimation.design
    return estimation.kind != Kind.RESTRICTED or (design is not None and position in design.dropped)


def _figures(estimation: Estimation, table: Regression) -> dict[str, float]:
    figures, fit = table.figures, table.fit
    if estimation.kind == Kind.SEARCH:  # whose function need be no likelihood
        return {}
    if estimation.kind == Kind.QUANTILE:  # whose R² measures squares that it does not minimise
        return {"nobs": fit.nobs}
    if estimation.kind == Kind.VAR:
        figures |= {"rsquared": fit.rsquared, "rbarsq": fit.rbarsq}
    if "pseudo_rsquared" in figures:
        figures["mcfadden"] = 1 - ratio(fit.logl, figures["base_logl"])
    return figures


def _equations(estimation: Estimation) -> list[Estimates]:
    table = estimation.table()
    coefficients, figures = _coefficients(estimation, table), _figures(estimation, table)
    facts = {
        "Dependent": table.dependent,
        "Estimator": _estimator(estimation),
        "Standard errors": _errors(estimation),
        **estimation.layout.facts,
    }
    if estimation.panel is not None and estimation.panel.method in ("fixed", "random"):
        facts["Effects"] = " and ".join(estimation.panel.kinds).capitalize()
    if estimation.failed_to_converge:
        facts["Converged"] = "NO"
    if not table.sections:
        return [Estimates("", tuple(coefficients), facts, figures)]
    found, first = [], 0
    for name, _, size, own in table.sections:
        part = coefficients[first : first + size]
        named = tuple(one._replace(label=one.label.removeprefix(f"{name}:")) for one in part)
        dependent = {"Dependent": table.dependent or name}
        found.append(Estimates(name, named, facts | dependent, figures | dict(own)))
        first += size
    return found
