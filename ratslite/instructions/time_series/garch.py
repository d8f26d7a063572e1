"""GARCH: the instruction, and its models of one series."""

from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from ratslite.base.array_types import Array, Floats
from ratslite.commands.cards import Cards
from ratslite.commands.declaration import NewSeries, Output, SeriesList, Vector, instruction
from ratslite.compiler.formulas import Formula
from ratslite.errors import RatsError, UnsupportedError
from ratslite.estimators.delivery import Outputs, warn_dropped
from ratslite.estimators.iteration import Iteration
from ratslite.estimators.likelihood import Likelihood, estimate_likelihood
from ratslite.estimators.robust_options import RobustOptions
from ratslite.instructions.time_series import multivariate_garch as multivariate
from ratslite.instructions.time_series.multivariate_garch import Multivariate
from ratslite.session.estimation import Estimation, Kind
from ratslite.session.session import Session
from ratslite.stats.fit import require_rows
from ratslite.stats.garch.forecasts import VarianceModel
from ratslite.stats.garch.forms import Setting
from ratslite.stats.garch.model import NORMAL_SHAPE, GarchModel
from ratslite.stats.garch.multivariate import MultivariateGarch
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
        rank = {self.variance: 1, self.error: 2}  # after the data, and before the variance's own
        groups = [rank.get(term.series, 0) for term in self.terms]
        groups += [3] * (count - len(groups))
        kept_order = np.argsort(groups, kind="stable")
        return np.argsort(kept_order)


def _check_options(
    series: list[Series], p: int, q: int, shape: float | None, is_integrated_egarch: bool
) -> None:
    if not (series and q >= 1):
        raise RatsError("GARCH needs a series, and Q of 1 or more", "write: garch(p=1,q=1) / y")
    if not (0 <= p <= 50 and q <= 50):
        raise RatsError("P must be from 0 to 50, and Q from 1 to 50")
    if shape is not None and not shape > 0:
        raise RatsError("SHAPE must be above zero")
    if is_integrated_egarch and not p:
        raise RatsError("with EXPONENTIAL, I= makes the B terms sum to one, so it needs P")


def _warn_of_estimates(session: Session, model: GarchModel, estimation: Estimation) -> None:
    """While the coefficients are still in the model's own order."""
    beta = estimation.fit.beta
    if model.looks_normal(beta):
        session.warn(
            f"the errors have no fatter tails than the Normal: Shape stops at {NORMAL_SHAPE:g}"
        )
    if estimation.failed_to_converge and model.has_negative_weight(beta):
        session.warn("A or B is negative: the data may not support this many GARCH terms")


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
    unbuilt="condition uadjust hadjust derives factorby",
    topics="heteroskedasticity, volatility",
)
def garch(
    session: Session,
    span: Span,
    series: SeriesList,
    regressor_cards: Cards,
    *,
    p: int | None = None,
    q: int | None = None,
    several: Multivariate,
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
    hseries: Output | None = None,
    stdresids: Output | None = None,
    initial: Vector | None = None,
    smpl: Formula | None = None,
    iteration: Iteration,
    robust: RobustOptions,
    print: bool = True,
    vcv: bool = False,
    title: str | None = None,
) -> None:
    """Estimate a GARCH model of one series, or of several. The range comes first.

    Q counts lagged squared residuals and P lagged variances; with neither, both are 1. REGRESSORS
    reads the mean's card, on which, for one series, %GARCHV is the variance itself and lags of
    %MVGAVGE are moving average terms. XREGRESSORS then reads one for the variance.

    For several series MV= is the form of their covariance matrix, and MODEL= may give the means.
    HMATRICES= saves the matrices as a SERIES[SYMMETRIC] and MVHSERIES= as a SYMMETRIC[SERIES];
    RVECTORS= and RSERIES= save the residuals likewise.
    """
    workspace = session.workspace
    p, q = (1, 1) if p is None and q is None else (p or 0, q or 0)
    if several.model is not None:
        if series and series != several.model.dependents:
            raise RatsError("the series that are listed are not the dependent variables of MODEL")
        series = several.model.dependents
    series = series or ([equation.dependent] if equation and equation.dependent else [])
    _check_options(series, p, q, shape, is_integrated_egarch=exponential and i != "none")
    outputs = Outputs(print, vcv, title)
    if len(series) == 1 and several.mv == "dcc":
        raise RatsError("MV=DCC models correlations, so it needs two series or more")
    if len(series) > 1 or several.is_used:
        if i != "none" or distribution == "ged":
            raise UnsupportedError("ratslite has I= and DISTRIBUTION=GED for one series only")
        if resids is not None:
            raise RatsError("RESIDS= is for one series", "use RSERIES= or RVECTORS=")
        if exponential:
            several = replace(several, variances="exponential")
        lists = _mean_lists(
            session, several, len(series), regressor_cards, regressors, equation, mean
        )
        shifts = regressor_cards.take("the variance's regressors").terms() if xregressors else []
        needed = [*map(Term, series), *multivariate.data_terms(several, lists), *shifts]
        sample = session.gather(needed, span, smpl)[0]
        y, mean_models = multivariate.mean_models(session, several, sample, series, lists)
        presample = multivariate.presample_of(several, y)
        form = several.form(Setting(presample, p, q, asymmetric, session.columns(shifts, sample).T))
        joint = MultivariateGarch(y, mean_models, form, distribution == "t", shape)
        problem = multivariate.Problem(joint, sample, series, lists, shifts)
        likelihood = multivariate.likelihood_of(problem, several, initial)
        estimation = estimate_likelihood(session, likelihood, sample, iteration, robust)
        outputs.deliver(session, multivariate.laid_out(estimation, problem, several))
        multivariate.save(session, problem, several, estimation.fit.beta, hseries, stdresids)
        _publish_shape(session, distribution, shape, estimation)
        return
    if regressors:
        means = _Mean(workspace, regressor_cards.take("the mean's regressors").terms(), np.empty(0))
    elif equation:
        means = _Mean(workspace, equation.terms, equation.moving_average)
    else:
        means = _Mean(workspace, ([Term(workspace.constant)] if mean else []), np.empty(0))
    shifts = regressor_cards.take("the variance's regressors").terms() if xregressors else []
    if any(map(means.generates, shifts)):
        raise RatsError("%GARCHV and %MVGAVGE belong on the mean's card, not the variance's")
    sample, data = session.gather([Term(series[0]), *means.data, *shifts], span, smpl)
    require_no_gaps(sample, "GARCH")
    y = data[:, 0]
    x, z = np.hsplit(data[:, 1:], [len(means.data)])
    generated = means.variance_lags, means.error_lags
    model = GarchModel(y, x, z, p, q, asymmetric, exponential, *generated, distribution, shape, i)
    names = means.labels
    if mean and not (regressors or equation):
        names = [f"Mean({series[0].label})"]
    names += [label for group in "CABD" for label in model.labels(group)]
    names += [term.label for term in shifts] + model.labels("Shape")
    positions = means.positions(len(names))
    free = int(model.is_free.sum())
    require_rows(len(y), free, "the model")
    if not free:
        raise RatsError("I=NODRIFT leaves this model nothing to estimate")
    warn_dropped(session, Design(x), [term.label for term in means.data])
    starts = model.guesses() if initial is None else [_given_start(initial, model, positions)]
    likelihood = Likelihood(
        "GARCH Model" if i == "none" else "IGARCH Model",
        model.terms,
        starts[0],
        labels=names,
        dependent=series[0],
        fixed=len(names) - free,
        why_undefined="the variance or the shape is out of range",
        maximizer=partial(model.estimate, starts),
    )
    estimation = estimate_likelihood(session, likelihood, sample, iteration, robust)
    _warn_of_estimates(session, model, estimation)
    resid, variances = model.filtered(estimation.fit.beta)
    fit = replace(estimation.fit.reordered(positions), y=y)
    estimation = replace(estimation, fit=fit, raw_resid=resid, kind=Kind.GARCH, sources=means.terms)
    if not (exponential or shifts):
        values = dict(
            zip(estimation.labels[len(means.labels) :], fit.beta[len(means.labels) :], strict=True)
        )
        c, *lags = (np.array([values[name] for name in model.labels(group)]) for group in "CABD")
        estimation.variance_model = VarianceModel(float(c.sum()), *lags)
    if hseries is not None:
        store_rows(workspace, hseries.new_series(), sample, variances)
    if means.variance_lags:
        store_rows(workspace, means.variance, sample, variances)
    if stdresids is not None:
        store_rows(workspace, stdresids.new_series(), sample, resid / np.sqrt(variances))
    outputs.deliver(session, estimation, resids)
    _publish_shape(session, distribution, shape, estimation)


def _publish_shape(
    session: Session, distribution: str, given: float | None, estimation: Estimation
) -> None:
    if distribution != "normal":
        session.workspace.set_results(shape=given or float(estimation.fit.beta[-1]))


def _mean_lists(
    session: Session,
    several: Multivariate,
    count: int,
    cards: Cards,
    has_card: bool,
    equation: Equation | None,
    has_constant: bool,
) -> list[list[Term]]:
    """Each series' regressors. A card or an equation gives the same ones to all."""
    if several.model is not None:
        if has_card or equation or several.model.error_correction:
            raise RatsError("MODEL= gives the means, without REGRESSORS, EQUATION= or ECT terms")
        equations = several.model.equations
    elif has_card:
        equations = [Equation(None, cards.take("the mean's regressors").terms(), None)] * count
    else:
        constant = [Term(session.workspace.constant)] * has_constant
        equations = [equation or Equation(None, constant, None)] * count
    for one in equations:
        if len(one.moving_average) or any(
            t.series.label in ("%GARCHV", "%MVGAVGE") for t in one.terms
        ):
            hint = "for a variance in the mean, list an element of MVHSERIES"
            raise UnsupportedError("%GARCHV and moving averages are for one series only", hint)
    return [one.terms for one in equations]
