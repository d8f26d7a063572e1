"""The latest estimation: what tests, forecasts and the % variables refer to."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.errors import EstimationError, counted, listed
from ratslite.results import LEAST_SQUARES, Regression, Sample
from ratslite.runtime.publishing import publish_estimation
from ratslite.runtime.sampling import store_rows
from ratslite.runtime.series import Series, Term
from ratslite.stats.covariance import FEW_CLUSTERS, Robust
from ratslite.stats.fit import Fit
from ratslite.stats.least_squares import Design
from ratslite.syntax.tree import Instruction

if TYPE_CHECKING:
    from ratslite.runtime.arguments import Argument
    from ratslite.runtime.session import Session


@dataclass(eq=False)
class Estimation:
    fit: Fit
    sample: Sample
    dependent: Series | None
    terms: list[Term]  # the leading coefficients' regressors
    title: str = LEAST_SQUARES
    robust: Robust | None = None
    raw_resid: Floats | None = None  # y - Xb, where the fit's own residuals are weighted
    extra_labels: tuple[str, ...] = ()  # the coefficients after those of the terms
    table_options: dict[str, Any] = field(default_factory=dict)
    kind: str = "linear"
    equation: Any = None  # for forecasts, where the terms and coefficients are not enough
    statement: Instruction | None = None
    parameters: Any = None  # the variables that hold a non-linear model's estimates
    rho: float | None = None
    arma_terms: int = 0  # the estimated terms that the residuals' Q test allows for
    instruments: list[Term] = field(default_factory=list)
    moments: Robust | None = None  # the covariance that GMM's weights came from

    def __post_init__(self) -> None:
        if self.sample.calendar.panel or not isinstance(self.sample.rows, range):
            self.fit = replace(self.fit, times=self.sample.times)

    @property
    def labels(self) -> tuple[str, ...]:
        return (*(term.label for term in self.terms), *self.extra_labels)

    @property
    def resid(self) -> Floats:
        return self.fit.resid if self.raw_resid is None else self.raw_resid

    @property
    def errors(self) -> Robust | None:
        """What the standard errors allow for, whether by a sandwich or by GMM's weights."""
        return self.moments or self.robust

    @property
    def lagged_dependent(self) -> list[Term]:
        return [term for term in self.terms if term.series is self.dependent and term.lag > 0]

    def table(self) -> Regression:
        shown: dict[str, Any] = {
            "dependent": self.dependent.label if self.dependent else "",
            "labels": self.labels,
            "robust": self.robust.description if self.robust else "",
        }
        if self.moments and (count := self.moments.cluster_count):
            shown["robust"] = f"With Clustered Weights ({count} Clusters)"
        return Regression(
            self.fit, sample=self.sample, title=self.title, **shown | self.table_options
        )

    def testable(self, *kinds: str) -> tuple[Fit, Design]:
        """The fit and its regressors, if its residuals can be tested and it is of such a kind."""
        if self.fit.design is None or (kinds and self.kind not in kinds):
            raise EstimationError(
                f"this needs a LINREG before it; the latest estimation is {self.title}"
            )
        if self.fit.is_perfect:
            rows = self.fit.nobs
            raise EstimationError(
                f"the fit is perfect: all {rows} residuals are zero but for rounding"
            )
        return self.fit, self.fit.design


class Latest:
    estimation: Estimation | None = None
    resids: Series | None = None  # %RESIDS, filled when it is read


def record(
    session: "Session", estimation: Estimation, resids: Series | None = None, show: bool = True
) -> None:
    """Make this the latest estimation, save its residuals and print its table."""
    workspace, fit = session.workspace, estimation.fit
    latest = workspace.state(Latest)
    if latest.resids is None:
        latest.resids = workspace.new_series("%RESIDS")
    latest.estimation = estimation
    publish_estimation(workspace, estimation, latest.resids)
    # A few simplex steps are the usual way to improve starting values.
    if fit.convergence and not fit.convergence.converged and "Simplex" not in estimation.title:
        session.warn(
            "the estimation did not converge: try more ITERATIONS or other starting values"
        )
    if resids is not None:
        store_rows(workspace, resids, estimation.sample, estimation.resid)
    if fit.design is not None and fit.design.dropped:
        warn_dropped(session, fit.design, estimation.labels)
    if fit.asymptotic and (np.diag(fit.xx) < 0).any():
        session.warn("a variance is negative, as a flat lag window allows: use lwindow=neweywest")
    if estimation.errors is not None:
        _warn_of_errors(session, estimation, estimation.errors)
    if show:
        session.emit(estimation.table())


def _warn_of_errors(session: "Session", estimation: Estimation, robust: Robust) -> None:
    count, rank = robust.cluster_count, estimation.fit.rank
    is_sandwich = estimation.moments is None and estimation.fit.design is not None
    if robust.hc and not is_sandwich:
        session.warn("HC has no effect on GMM or maximum likelihood")
    if 0 < count <= rank and estimation.fit.design is not None:
        rank -= _own_intercepts(estimation.fit.design, robust)
    if 0 < count <= rank:
        session.warn(
            f"{count} clusters cannot support {counted(rank, 'coefficient')}: "
            "these standard errors and tests mean little"
        )
    elif 0 < count < FEW_CLUSTERS:
        session.warn(
            f"there are only {count} clusters, so the tests reject too often"
            + ": hc=3 helps" * (is_sandwich and robust.hc < 3)
        )


def _own_intercepts(design: Design, robust: Robust) -> int:
    """The number of clusters, if each has an intercept: those ask nothing of the scores."""
    firsts = np.unique(robust.groups, return_index=True)[1]
    x = design.x[:, design.kept]
    constant_within = int((x == x[firsts][robust.groups]).all(axis=0).sum())
    return robust.cluster_count if constant_within >= robust.cluster_count else 0


def warn_dropped(session: "Session", design: Design, labels: tuple[str, ...] | list[str]) -> None:
    if dropped := design.dropped:
        names = listed(labels[position] for position in dropped)
        session.warn(f"dropped as collinear with earlier regressors: {names}")


def function_of_coefficients(
    session: "Session", expressions: "list[Argument]"
) -> Callable[[Floats], Floats]:
    """Expressions in %BETA, or in a non-linear model's parameters, as a function of a vector."""
    latest, beta = session.latest(), session.workspace.find("%BETA")
    assert beta is not None

    def evaluate(coefficients: Floats) -> Floats:
        held, parameters = beta.value, latest.parameters
        before = parameters.read() if parameters else None
        try:
            beta.value = coefficients
            if parameters:
                parameters.write(coefficients)
            return np.array([expression.real() for expression in expressions])
        finally:
            beta.value = held
            if parameters:
                parameters.write(before)

    return evaluate


def as_left(session: "Session", form: str | None = None) -> Fit:
    """The latest fit, with %BETA, %XX, %SEESQ and %NDF as the program has left them.

    A changed %XX is the covariance matrix itself where the chi-squared form is asked for.
    """
    fit, result = session.latest().fit, session.workspace.result
    beta, xx = result("beta"), result("xx")
    if xx.shape != (len(beta),) * 2:
        sizes = f"%BETA has {len(beta)} elements, but %XX is {len(xx)}x{len(xx)}"
        raise EstimationError(sizes, "the program has changed one of them")
    changed: dict[str, Any] = {}
    if not np.array_equal(beta, fit.beta, equal_nan=True):
        changed["beta"] = beta.copy()
    # %XX holds the lower triangle, and rounding can make the fit's upper one differ.
    if not np.array_equal(np.tril(xx), np.tril(fit.xx), equal_nan=True):
        changed |= {"xx": xx.copy(), "asymptotic": fit.asymptotic or form == "chisquared"}
    if result("ndf") != fit.ndf:
        changed["dfc"] = fit.nobs - fit.rank - result("ndf")
    if not fit.asymptotic and (result("seesq") != fit.seesq or "dfc" in changed):
        changed["given_seesq"] = result("seesq")
    return replace(fit, **changed) if changed else fit


class Instruments(list[Term]):
    """The list that INSTRUMENTS has set."""


def instrument_list(session: "Session") -> list[Term]:
    terms = session.workspace.state(Instruments)
    if not terms:
        raise EstimationError("there are no instruments", "list them first: instruments constant z")
    return terms
