"""Seasonal ARIMA models."""

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.commands.arguments import Argument
from ratslite.commands.cards import Cards
from ratslite.commands.declaration import NewSeries, Vector, instruction
from ratslite.compiler.formulas import Formula
from ratslite.errors import EstimationError, RatsError
from ratslite.estimators.delivery import Outputs
from ratslite.estimators.iteration import Iteration
from ratslite.instructions.series.transformations import season
from ratslite.instructions.time_series.equation_group import lag_list
from ratslite.results import Sample
from ratslite.session.estimation import Estimation
from ratslite.session.session import Session
from ratslite.stats.arma.model import ArmaModel
from ratslite.stats.arma.process import Orders
from ratslite.stats.arma.starts import estimate
from ratslite.stats.correlation import residual_q
from ratslite.stats.filters import differencing
from ratslite.stats.lags import reaches
from ratslite.values.equations import Equation
from ratslite.values.series import Series, Term
from ratslite.workspace.sampling import spread_over
from ratslite.workspace.spans import Span, asked_range, chosen_entries


def _filtered(term: Term, polynomial: Floats, start: int, end: int) -> Floats:
    lags = np.flatnonzero(polynomial).tolist()
    parts = (
        polynomial[k] * term.series.window(start - term.lag - k, end - term.lag - k) for k in lags
    )
    return sum(parts, np.zeros(end - start + 1))


def _with_presample(asked: Span, panel: int) -> Span:
    """The range, from as far back as its lags may reach."""
    if not panel:
        return Span(1, asked.end)
    if not (asked.start and asked.end and reaches(asked.end, asked.end - asked.start, panel)):
        hint = "give the range of one individual, as in 2//1 2//20"
        raise RatsError("BOXJENK would run across the individuals of the panel", hint)
    return Span(asked.start - (asked.start - 1) % panel, asked.end)


@instruction(
    "boxjenk",
    "boxjenk(constant,ar=1,ma=1,define=arma) y",
    cosmetic="subiterations trace",
    unbuilt="inputs outliers adjust derives meaneq",
    topics="arima, forecasting",
)
def boxjenk(
    session: Session,
    depvar: Series,
    span: Span,
    resids: NewSeries | None = None,
    *,
    regressor_card: Cards,
    ar: Argument | None = None,
    ma: Argument | None = None,
    sar: Argument | None = None,
    sma: Argument | None = None,
    diffs: int = 0,
    sdiffs: int = 0,
    span_: int | None = None,
    constant: bool = False,
    demean: bool = False,
    regressors: bool = False,
    applydifferences: bool = False,
    gls: bool = False,
    maxl: bool = False,
    initial: Vector | None = None,
    smpl: Formula | None = None,
    iteration: Iteration,
    outputs: Outputs,
) -> None:
    """Estimate a seasonal ARIMA model by conditional least squares, or with MAXL exactly.

    AR=2 means lags 1 and 2, AR=||1,4|| just those. CONSTANT is the mean of the differenced
    series. REGRESSORS reads a card; they are differenced too only with APPLYDIFFERENCES.
    GLS stands for REGRESSORS, APPLYDIFFERENCES and MAXL together, and lists the regressors first.
    """
    workspace, exact = session.workspace, maxl or gls
    length = season(session, span_) if lag_list(sar) or lag_list(sma) or sdiffs else 1
    orders = Orders(
        lag_list(ar),
        [k * length for k in lag_list(sar)],
        lag_list(ma),
        [k * length for k in lag_list(sma)],
    )
    listed = regressor_card.take("the regressors").terms() if regressors or gls else []
    terms = [Term(workspace.constant)] * constant + [
        t for t in listed if not (constant and t.is_constant)
    ]
    polynomial = differencing(diffs, sdiffs, length)
    # The option's constant is the mean after differencing; one on the card is differenced away.
    card_filter = polynomial if applydifferences or gls else np.ones(1)
    filters = [np.ones(1)] * constant + [card_filter] * (len(terms) - constant)
    asked = asked_range(workspace, span)
    held = session.gather([Term(depvar), *terms], _with_presample(asked, workspace.calendar.panel))[
        0
    ]
    lost = 0 if exact else orders.reach
    start, end = (
        max(int(held.rows[0]) + len(polynomial) - 1, (asked.start or 1) - lost),
        int(held.rows[-1]),
    )
    if end - start < max(lost, orders.reach):
        raise EstimationError(
            f"too few observations: {max(end - start + 1, 0)} after differencing, "
            f"for {orders.reach} lags"
        )
    w = _filtered(Term(depvar), polynomial, start, end)
    if (chosen := chosen_entries(workspace, start, end, smpl)) is not None:
        w[~chosen] = np.nan
    mean = float(np.nanmean(w)) if demean and not constant else 0.0
    x = (
        np.array([_filtered(*pair, start, end) for pair in zip(terms, filters, strict=True)])
        .reshape(-1, len(w))
        .T
    )
    model = ArmaModel(w - mean, x, orders, exact)
    if not exact and not model.known.all():
        gap = workspace.calendar.label(start + int(np.argmin(model.known)))
        raise EstimationError(f"there is a missing value at {gap}", "the option MAXL allows gaps")
    entries = (start + np.flatnonzero(model.known))[lost:]
    count, arma = len(terms), len(orders.labels)
    # RATS lists the ARMA terms between the constant and the regressors, but with GLS last.
    ahead = count if gls else int(constant)
    shown = np.array([*range(ahead), *range(count, count + arma), *range(ahead, count)], dtype=int)
    if initial is not None and len(initial) != len(shown):
        raise RatsError(f"INITIAL needs {len(shown)} values")
    guess = None if initial is None else initial[np.argsort(shown)]
    y = depvar.window(start, end)[entries - start]
    fit = estimate(model, y, iteration.search(session), guess)
    beta, (ar_polynomial, ma_polynomial) = fit.beta[:count], orders.polynomials(fit.beta[count:])
    if not orders.is_invertible(fit.beta[count:]):
        session.warn(
            "the moving average is not invertible: the series may be differenced too often"
            + "; MAXL can estimate such a model" * (not exact)
        )
    names = ["CONSTANT"] * constant + [term.label for term in terms[constant:]] + orders.labels
    labels = [names[position] for position in shown]
    sample = Sample(start + lost, asked.end or end, entries, workspace.calendar, asked)
    title = f"Box-Jenkins - Estimation by {'ML' if exact else 'LS'} Gauss-Newton"
    estimation = Estimation(
        fit.reordered(shown), sample, depvar, [], title, extra_labels=tuple(labels), kind="arima"
    )
    name = (
        depvar.label
        + f", differenced {diffs} times" * bool(diffs)
        + f", seasonally differenced {sdiffs} times" * bool(sdiffs)
    )
    estimation.table_options = {"omit": frozenset({"f"}), "dependent": name} | residual_q(
        fit.resid, arma, sample.times
    )

    def as_equation() -> Equation:
        parts = [(Term(depvar, k), -polynomial[k]) for k in np.flatnonzero(polynomial)[1:].tolist()]
        for term, weights, value in zip(terms, filters, beta, strict=True):
            parts += [
                (Term(term.series, term.lag + k), value * weights[k])
                for k in np.flatnonzero(weights).tolist()
            ]
        parts += [(Term(workspace.constant), mean)] * bool(mean)
        static = Equation(
            depvar, [term for term, _ in parts], np.array([value for _, value in parts])
        )
        static.variance = fit.seesq
        static.resid.replace(*spread_over(sample, fit.resid))
        equation = static.with_ar_errors(ar_polynomial)
        equation.moving_average = ma_polynomial[1:]
        return equation

    estimation.equation, estimation.arma_terms = as_equation, arma
    outputs.deliver(session, estimation, resids)
