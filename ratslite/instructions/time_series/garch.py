"""Univariate GARCH."""

from dataclasses import replace
from typing import Literal

import numpy as np

from ratslite.base.array_types import Array, Floats
from ratslite.commands.cards import Cards
from ratslite.commands.declaration import NewSeries, SeriesList, Vector, instruction
from ratslite.compiler.formulas import Formula
from ratslite.errors import EstimationError, RatsError, UnsupportedError
from ratslite.estimators.delivery import Outputs, warn_dropped
from ratslite.estimators.iteration import METHOD_NAMES, Iteration
from ratslite.estimators.robust_options import RobustOptions
from ratslite.session.estimation import Estimation
from ratslite.session.session import Session
from ratslite.stats.fit import Fit, require_rows
from ratslite.stats.garch.model import NORMAL_SHAPE, GarchModel
from ratslite.stats.least_squares import Design
from ratslite.values.equations import Equation
from ratslite.values.series import Series, Term
from ratslite.workspace.sampling import require_no_gaps, store_rows
from ratslite.workspace.spans import Span
from ratslite.workspace.workspace import Workspace


class _Mean:
    """The mean's terms: data, and lags of the two series that the model itself generates."""

    def __init__(self, workspace: Workspace, terms: list[Term], moving_average: Floats) -> None:
        self.variance = workspace.series_named("%GARCHV")
        self.error = workspace.series_named("%MVGAVGE")
        # An equation keeps zeros for the lags that it skips; all zeros are just a start.
        lags = np.flatnonzero(moving_average if moving_average.any() else moving_average + 1) + 1
        self.terms = terms + [Term(self.error, lag) for lag in lags.tolist()]
        self.data = [term for term in self.terms if not self.generates(term)]
        self.variance_lags = self._lags_of(self.variance, earliest=0)
        self.error_lags = self._lags_of(self.error, earliest=1)

    def generates(self, term: Term) -> bool:
        return term.series in (self.variance, self.error)

    def _lags_of(self, series: Series, earliest: int) -> tuple[int, ...]:
        lags = tuple(term.lag for term in self.terms if term.series is series)
        if min(lags, default=earliest) < earliest or len(set(lags)) < len(lags):
            raise RatsError(f"the lags of {series.label} must be {earliest} or more, each once")
        return lags

    @property
    def labels(self) -> list[str]:
        names = {self.variance: "GARCH-V", self.error: "Mvg Avge"}
        return [
            term.label.replace(term.series.label, names.get(term.series, term.series.label))
            for term in self.terms
        ]

    def positions(self, count: int) -> Array:
        """Where the model keeps each of the coefficients that are shown."""
        groups = [(t.series is self.variance) + 2 * (t.series is self.error) for t in self.terms]
        return np.argsort(np.argsort(groups + [3] * (count - len(groups)), kind="stable"))


def _given_start(initial: Floats, model: GarchModel, positions: Array) -> Floats:
    """INITIAL lists every coefficient, or leaves out those that I= fixes."""
    start, is_free = np.zeros(len(positions)), model.is_free
    if len(initial) == len(positions):
        start[positions] = initial
    elif len(initial) == is_free.sum():
        start[positions[is_free[positions]]] = initial
    else:
        raise RatsError(f"INITIAL needs {len(positions)} values")
    return model.expanded(start[is_free])


@instruction(
    "garch",
    "garch(p=1,q=1,hseries=h) / y",
    cosmetic="subiterations trace hessian",
    unbuilt=(
        "mv model hmatrices rvectors mvhseries variances dcc "
        "condition presample uadjust hadjust derives"
    ),
    topics="heteroskedasticity, volatility",
)
def garch(
    session: Session,
    span: Span,
    series: SeriesList,
    regressor_cards: Cards,
    *,
    p: int = 0,
    q: int = 0,
    asymmetric: bool = False,
    exponential: bool = False,
    i: Literal["none", "nodrift", "drift"] = "none",
    distribution: Literal["normal", "t", "ged"] = "normal",
    shape: float | None = None,
    mean: bool = True,
    regressors: bool = False,
    xregressors: bool = False,
    equation: Equation | None = None,
    resids: NewSeries | None = None,
    hseries: NewSeries | None = None,
    stdresids: NewSeries | None = None,
    initial: Vector | None = None,
    smpl: Formula | None = None,
    iteration: Iteration,
    robust: RobustOptions,
    print: bool = True,
    vcv: bool = False,
    title: str | None = None,
) -> None:
    """Estimate a GARCH model of one series. The range comes first.

    Q counts lagged squared residuals and P lagged variances. REGRESSORS reads the mean's card,
    on which %GARCHV is the variance itself and lags of %MVGAVGE are moving average terms.
    XREGRESSORS then reads one for the variance.
    """
    workspace = session.workspace
    series = series or ([equation.dependent] if equation and equation.dependent else [])
    if len(series) > 1:
        raise UnsupportedError("ratslite does not have multivariate GARCH")
    if not (series and q >= 1):
        raise RatsError("GARCH needs a series, and Q of 1 or more", "write: garch(p=1,q=1) / y")
    if not (0 <= p <= 50 and q <= 50):
        raise RatsError("P must be from 0 to 50, and Q from 1 to 50")
    if shape is not None and not shape > 0:
        raise RatsError("SHAPE must be above zero")
    if i != "none" and exponential and not p:
        raise RatsError("with EXPONENTIAL, I= makes the B terms sum to one, so it needs P")
    if regressors:
        means = _Mean(workspace, regressor_cards.take("the mean's regressors").terms(), np.empty(0))
    elif equation:
        means = _Mean(workspace, equation.terms, equation.moving_average)
    else:
        means = _Mean(workspace, [Term(workspace.constant)] * mean, np.empty(0))
    shifts = regressor_cards.take("the variance's regressors").terms() if xregressors else []
    if any(map(means.generates, shifts)):
        raise RatsError("%GARCHV and %MVGAVGE belong on the mean's card, not the variance's")
    sample, data = session.gather([Term(series[0]), *means.data, *shifts], span, smpl)
    require_no_gaps(sample, "GARCH")
    y, (x, z) = data[:, 0], np.hsplit(data[:, 1:], [len(means.data)])
    generated = means.variance_lags, means.error_lags
    model = GarchModel(y, x, z, p, q, asymmetric, exponential, *generated, distribution, shape, i)
    names = means.labels if regressors or equation else [f"Mean({series[0].label})"] * mean
    names += [label for group in "CABD" for label in model.labels(group)]
    names += [term.label for term in shifts] + model.labels("Shape")
    positions, free = means.positions(len(names)), int(model.is_free.sum())
    require_rows(len(y), free, "the model")
    if not free:
        raise RatsError("I=NODRIFT leaves this model nothing to estimate")
    warn_dropped(session, Design(x), [term.label for term in means.data])
    starts = model.guesses() if initial is None else [_given_start(initial, model, positions)]
    if not (is_finite := np.isfinite(model.terms(starts[0]))).all():
        where = workspace.calendar.label(int(sample.entries[is_finite.argmin()]))
        raise EstimationError(
            f"at the starting values the likelihood is NA at entry {where}: "
            "the variance or the shape is out of range"
        )
    search, covariance = iteration.search(session), robust.if_wanted(sample)
    found = model.estimate(starts, search, covariance)
    if model.looks_normal(found.beta):
        session.warn(
            f"the errors have no fatter tails than the Normal: Shape stops at {NORMAL_SHAPE:g}"
        )
    has_failed = found.how is not None and not found.converged and search.method != "simplex"
    if has_failed and model.has_negative_weight(found.beta):
        session.warn("A or B is negative: the data may not support this many GARCH terms")
    fit = Fit.of_likelihood(found.beta, found.covariance, len(y), found.value, found.how)
    fit = replace(fit.reordered(positions), y=y, rank=free)
    resid, variances = model.filtered(found.beta)
    family = "GARCH" if i == "none" else "IGARCH"
    heading = f"{family} Model - Estimation by {METHOD_NAMES.get(search.method, 'BFGS')}"
    estimation = Estimation(
        fit, sample, series[0], [], heading, covariance, resid, tuple(names), kind="garch"
    )
    for target in filter(None, (hseries, means.variance if means.variance_lags else None)):
        store_rows(workspace, target, sample, variances)
    if stdresids is not None:
        store_rows(workspace, stdresids, sample, resid / np.sqrt(variances))
    Outputs(print, vcv, title).deliver(session, estimation, resids)
